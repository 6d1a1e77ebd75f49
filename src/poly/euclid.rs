//! Euclid's algorithm without inversions, and Lehmer's method for long operands.
//!
//! Each step cancels one leading coefficient by cross-multiplying, in one pass of the vector lanes: `n²`
//! products for degree `n`. The next `b` quotients depend only on the top `2b` coefficients, so for a large
//! `n` the steps are taken on those, and their matrix is applied to the rest by transforms. With `b` near `√n`
//! that is as quick as the half-gcd at the degrees of a count.

use super::{Poly, Ring};
use crate::Field;
use crate::arith::{Factor, Operation, Term, transform_size};

/// Lehmer's method takes over from this many coefficients, with `√(LEHMER_STEPS·n)` quotients at a time. Timed
/// from 256 to 1,024 bits on an AMD EPYC (Zen 3), with AVX2.
const LEHMER_LENGTH: usize = 128;
const LEHMER_STEPS: f64 = 0.8;

/// A remainder, stored from its leading coefficient down, and its cofactors, whose coefficients take turns.
struct Remainder {
    top: Poly,
    cofactors: Poly,
}

impl<F: Field> Ring<F> {
    /// The monic greatest common divisor; zero if both are zero.
    pub(crate) fn gcd(&self, a: &Poly, b: &Poly) -> Poly {
        let shortened;
        let mut pair = [a, b];
        if a.len().min(b.len()) >= LEHMER_LENGTH {
            shortened = self.shorten([a, b].map(|poly| self.trim(self.canonical(poly))));
            pair = shortened.each_ref();
        }
        let [last, _] = self.remainders(pair, [0; 2].map(|_| self.zeros(0)), 0, 0);
        self.monic(&last.top.reversed())
    }

    /// `1/a` modulo `modulus`, which has positive degree; `None` if they share a factor.
    pub(crate) fn inverse_mod(&self, a: &Poly, modulus: &Poly) -> Option<Poly> {
        let [last, _] = self.remainders([modulus, a], [self.zeros(0), self.monomial(0)], 1, 0);
        if last.top.len() != 1 {
            return None;
        }
        let inverse = self.scale(&last.cofactors, &self.field.inverse(&self.get(&last.top, 0))?);
        Some(self.rem(&inverse, modulus))
    }

    /// A pair with the same gcd, of which one is shorter than `LEHMER_LENGTH`. Both pairs are canonical and
    /// trimmed.
    fn shorten(&self, mut pair: [Poly; 2]) -> [Poly; 2] {
        loop {
            pair.sort_by_key(|poly| std::cmp::Reverse(poly.len()));
            let [long, short] = &pair;
            if short.len() < LEHMER_LENGTH {
                return pair;
            }
            let len = long.len();
            let steps = (LEHMER_STEPS * len as f64).sqrt() as usize;
            if short.len() + steps <= len {
                pair[0] = self.trim(self.canonical(&self.rem(long, short)));
                continue;
            }
            let [long_top, short_top] = [long, short].map(|poly| poly.slice(len - 2 * steps..len));
            let rows = self.remainders([&long_top, &short_top], [0, 1].map(|i| self.monomial(i)), 2, steps);
            // The leading coefficients cancel, so they may wrap around.
            let plan = self.cyclic_plan(transform_size(len));
            let [long, short] = [long, short].map(|poly| self.values(&plan, poly));
            let mut sums = plan.rows();
            pair = rows.map(|Remainder { cofactors, .. }| {
                let cofactors = self.canonical(&cofactors);
                let [u, v] = [0, 1].map(|i| {
                    self.values(&plan, &cofactors.gather(cofactors.len().div_ceil(2), |j| 2 * j + i))
                });
                self.invert_sum(&plan, &mut sums, 2, |i| {
                    let terms = [Term::plus(u.from(i), long.from(i)), Term::plus(v.from(i), short.from(i))];
                    (terms, Factor::Constants(&plan.scales[i..]))
                });
                let mut remainder = self.zeros(len);
                self.lift(&plan, &mut remainder, &sums, len);
                self.trim(remainder)
            });
        }
    }

    /// The first remainder of at most `least` coefficients, after the one before it. `cofactors` are those of
    /// the two operands, `count` for each.
    fn remainders(
        &self,
        [a, b]: [&Poly; 2],
        cofactors: [Poly; 2],
        count: usize,
        least: usize,
    ) -> [Remainder; 2] {
        // Every buffer has room for the longer operand, so that the shorter reads as zeros.
        let room = a.len().max(b.len());
        let start = |poly: &Poly, cofactors: Poly| {
            let len = self.significant_len(poly);
            let mut top = poly.gather(room, |i| len.wrapping_sub(i + 1));
            top.resize(len);
            Remainder { top, cofactors }
        };
        let [of_a, of_b] = cofactors;
        let (mut long, mut short) = (start(a, of_a), start(b, of_b));
        let mut spare = self.zeros(room);
        while short.top.len() > least {
            while long.top.len() >= short.top.len() {
                let (long_lead, short_lead) = (long.top.repeat(0), short.top.repeat(0));
                if count > 0 {
                    let mut other = short.cofactors.shifted(count * (long.top.len() - short.top.len()));
                    let len = long.cofactors.len().max(other.len());
                    long.cofactors.resize(len);
                    other.resize(len);
                    long.cofactors = self.apply(
                        len,
                        Operation::Cross(short_lead, long.cofactors.view(0), long_lead, other.view(0)),
                    );
                }
                let operation = Operation::Cross(short_lead, long.top.view(1), long_lead, short.top.view(1));
                self.apply_into(&mut spare, long.top.len() - 1, operation);
                std::mem::swap(&mut long.top, &mut spare);
            }
            let len = long.top.len();
            let zeros = (0..len).take_while(|&i| self.is_zero_at(&long.top, i)).count();
            if zeros > 0 {
                long.top = long.top.slice(zeros..zeros + room);
                long.top.resize(len - zeros);
            }
            std::mem::swap(&mut long, &mut short);
        }
        [long, short]
    }
}
