//! Residues to limbs, with half the products by Winograd's inner product, as in [`residues`](super::residues).
//!
//! Each column of the result is the inner product of the residues with signed limbs of the cofactors, so
//! that a pair's product is below 2¹⁰⁰. Two more pairs follow: a residue that is left over with the
//! multiple of `M` to take off, and the two quotient digits of Montgomery's reduction. Those come from the
//! two lowest columns, and are signed, so `p/2` is added to the result.

use super::{LANES, LIMB_BITS, double};
use crate::arith::crt::QUOTIENT_BITS;
use crate::arith::kernels::{Strided, StridedMut};
use crate::arith::simd::{Column, Doubles, Floating, Lanes, RAISE, Sum};
use crate::arith::{Crt, LimbModulus};

/// Signed residues may leave a negative sum, but none below `−2^(LIMB_BITS + this)·p`.
const NEGATIVE_BITS: u32 = 11;

/// The words of a column in the table: the low and high halves of a constant, the limbs for the two last
/// pairs, and those for the others.
fn column_words(primes: usize) -> usize {
    HEAD + primes / 2 * 2
}
const HEAD: usize = 6;

/// Limbs of at most half their range in size, for a number that has room to spare in the last.
fn signed(limbs: &[u64]) -> impl Iterator<Item = i64> {
    limbs.iter().scan(0, |carry, &limb| {
        let sum = limb as i64 + *carry;
        *carry = (sum + (1 << (LIMB_BITS - 1))) >> LIMB_BITS;
        Some(sum - (*carry << LIMB_BITS))
    })
}

/// The table, from the plain limbs of each cofactor.
pub(super) fn arrange(modulus: &LimbModulus, primes: usize, plain: &[u64]) -> Vec<u64> {
    let limbs = modulus.limbs;
    let cofactors: Vec<i64> = plain.chunks_exact(limbs).flat_map(signed).collect();
    let p: Vec<i64> = signed(&modulus.once).collect();
    let mut table = Vec::with_capacity(limbs * column_words(primes));
    for j in 0..limbs {
        let cofactor = |i: usize| cofactors[i * limbs + j];
        let left_over = if primes % 2 == 1 { cofactor(primes - 1) } else { 0 };
        let for_digits = if j < 2 { [0, 0] } else { [p[j], p[j - 1]] };
        let column: Vec<i64> = [left_over, cofactor(primes)]
            .into_iter()
            .chain(for_digits)
            .chain((0..primes / 2 * 2).map(cofactor))
            .collect();
        let excess: i128 = column.chunks_exact(2).map(|c| i128::from(c[0]) * i128::from(c[1])).sum();
        let half = j.checked_sub(1).map_or(0, |below| i128::from(p[below]) << (LIMB_BITS - 1));
        let constant = (i128::from(p[j]) << (LIMB_BITS + NEGATIVE_BITS)) + half - excess;
        let halves = [constant as i64 & ((1 << LIMB_BITS) - 1), (constant >> LIMB_BITS) as i64];
        table.extend([0, 1].map(|i| (halves[i] + RAISE[i]) as u64));
        table.extend(column.into_iter().map(double));
    }
    // For the second column, and for one past the last.
    let top = p[limbs - 1];
    let half = [(top & 1) << (LIMB_BITS - 1), top >> 1];
    table.extend([double(p.get(1).copied().unwrap_or(0)), double(top), double(p[0])]);
    table.extend([0, 1].map(|i| (half[i] + RAISE[i]) as u64));
    table
}

/// `sum + y₁c₁ + y₂c₂`, and the excess `y₁y₂ + c₁c₂`.
#[inline(always)]
fn add_pair<D: Doubles>(
    s: Floating<D>,
    sum: Sum<D::Int>,
    [y1, y2]: [D::Num; 2],
    [c1, c2]: [u64; 2],
) -> Sum<D::Int> {
    s.mac(sum, s.add(y1, s.splat(c2)), s.add(y2, s.splat(c1)))
}

/// The limbs of the first `V` vectors of `residues`.
#[inline(always)]
pub(super) fn tile<D: Doubles, const V: usize>(
    s: Floating<D>,
    modulus: &LimbModulus,
    crt: &Crt,
    (out, stride): StridedMut<'_>,
    residues: Strided<'_>,
) {
    let primes = crt.primes.len();
    let pairs = primes / 2;
    let limbs = modulus.limbs;
    let reciprocals = &crt.conversions.reciprocals[..primes];
    let first = Column::new(residues.words, 2 * residues.stride, pairs, V * LANES);
    let second =
        Column::new(&residues.words[residues.stride * pairs.min(1)..], 2 * residues.stride, pairs, V * LANES);

    let zero = s.splat(0);
    let mut last = [[zero; 2]; V];
    let mut excess = [s.zero_sum(); V];
    let mut quotients = [[zero; 2]; V];
    for (i, &[r1, r2]) in reciprocals.as_chunks().0[..pairs].iter().enumerate() {
        for v in 0..V {
            let (y1, y2) = (s.load(&first.row(i)[v * LANES..]), s.load(&second.row(i)[v * LANES..]));
            quotients[v] =
                [s.mac_high(quotients[v][0], y1, s.splat(r1)), s.mac_high(quotients[v][1], y2, s.splat(r2))];
            excess[v] = s.mac(excess[v], y1, y2);
        }
    }
    for v in 0..V {
        let mut quotient = s.add(quotients[v][0], quotients[v][1]);
        if primes % 2 == 1 {
            last[v][0] = s.load(&residues.words[(primes - 1) * residues.stride + v * LANES..]);
            quotient = s.mac_high(quotient, last[v][0], s.splat(reciprocals[primes - 1]));
        }
        last[v][1] = s.round_off(quotient, QUOTIENT_BITS);
        excess[v] = s.mac(excess[v], last[v][0], last[v][1]);
    }

    let width = column_words(primes);
    let (table, ends) = crt.conversions.cofactors.split_at(limbs * width);
    let &[p1, top, p0, top_low, top_high] = ends else { unreachable!("the table ends so") };
    let table = Column::new(table, width, limbs, width);
    let mut out = Column::new(out, stride, limbs, V * LANES);
    let mut digits = [[zero; 2]; V];
    let mut carries = [s.splat_int(0); V];
    for j in 0..limbs {
        let (&[low, high, c1, c2, p_j, p_below], cofactors) =
            table.row(j).split_first_chunk().expect("it has a head");
        let mut sums = [s.zero_sum(); V];
        for (sum, &excess) in sums.iter_mut().zip(&excess) {
            *sum = s.less_sum(s.splat_int(low), s.splat_int(high), excess);
        }
        for (i, &c) in cofactors.as_chunks().0[..pairs].iter().enumerate() {
            for (v, sum) in sums.iter_mut().enumerate() {
                *sum = add_pair(
                    s,
                    *sum,
                    [s.load(&first.row(i)[v * LANES..]), s.load(&second.row(i)[v * LANES..])],
                    c,
                );
            }
        }
        for (sum, &last) in sums.iter_mut().zip(&last) {
            *sum = add_pair(s, *sum, last, [c1, c2]);
        }
        if j == 0 {
            for v in 0..V {
                let (low, high) = s.end_column(sums[v]);
                let (digit, carry) = signed_digit(s, modulus, p0, low);
                (digits[v][0], carries[v]) = (digit, s.add_int(carry, high));
            }
        } else if j == 1 {
            for v in 0..V {
                let (low, high) = plus_product(s, s.end_column(sums[v]), digits[v][0], p1);
                let (digit, carry) = signed_digit(s, modulus, p0, s.add_int(low, carries[v]));
                (digits[v][1], carries[v]) = (digit, s.add_int(carry, high));
                excess[v] = s.mac(excess[v], digits[v][0], digit);
            }
        } else {
            for v in 0..V {
                let (low, high) = s.end_column(add_pair(s, sums[v], digits[v], [p_j, p_below]));
                let total = s.add_int(low, carries[v]);
                s.store_int(&mut out.row(j - 2)[v * LANES..], s.low(total));
                carries[v] = s.add_int(s.carry_column(total), high);
            }
        }
    }
    for v in 0..V {
        let start = (s.splat_int(top_low), s.splat_int(top_high));
        let limb = if limbs == 1 {
            // The column past the last is the second.
            let (low, high) = start;
            s.add_int(signed_digit(s, modulus, p0, s.add_int(low, carries[v])).1, high)
        } else {
            let (low, high) = plus_product(s, start, digits[v][1], top);
            let total = s.add_int(low, carries[v]);
            s.store_int(&mut out.row(limbs - 2)[v * LANES..], s.low(total));
            s.add_int(s.carry_column(total), high)
        };
        s.store_int(&mut out.row(limbs - 1)[v * LANES..], limb);
    }
}

/// The halves of a column, plus `digit·limb`.
#[inline(always)]
fn plus_product<S: Lanes>(s: S, (low, high): (S::Int, S::Int), digit: S::Num, limb: u64) -> (S::Int, S::Int) {
    let (more_low, more_high) = s.split(s.mac(s.zero_sum(), digit, s.splat(limb)));
    (s.add_int(low, more_low), s.add_int(high, more_high))
}

/// The digit `q` of least size for which `column + q·p₀` ends in a zero limb, and the carry out of that sum.
#[inline(always)]
fn signed_digit<D: Doubles>(
    s: Floating<D>,
    modulus: &LimbModulus,
    p0: u64,
    column: D::Int,
) -> (D::Num, D::Int) {
    let digit = s.low_product(s.num(s.low(column)), s.splat(modulus.neg_inverse));
    let (low, high) = plus_product(s, (column, s.splat_int(0)), digit, p0);
    (digit, s.add_int(high, s.carry_column(low)))
}
