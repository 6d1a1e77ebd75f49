//! Ending a count early if the curve has complex multiplication by a small discriminant.
//!
//! If `4p = t² + dv²`, then `t² − 4p` has the Legendre symbol of `−d` at every prime that does not divide
//! it. So each of the first primes of a count, Elkies or Atkin, halves the possible `d`, which are bits
//! in words. Cornacchia's algorithm gives the traces of the few that are left, and the residues sift
//! those. A trace counts only once it is proved: by a point of large prime order, or else by `j` being
//! a root of a class polynomial. Failing both, the count goes on.
//!
//! A curve without such a `d` pays once, for a pass over the words and about one square root in `F_p`.

use std::sync::{Mutex, OnceLock, PoisonError};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use super::candidates::{order, single_out};
use super::certificate::{self, Evidence};
use super::direct::cornacchia::{self, Frobenius};
use crate::curve::CurveRef;
use crate::modular::class_polynomial;
use crate::{Curve, Options, Residue, Result};

/// A count over a smaller field takes a few milliseconds, and is nearly over when the sieve has its primes.
const LEAST_BITS: u32 = 160;

/// The bound on `d` is the fourth power of the bits of `p` over this, so that it grows as the time of a
/// count does: 2¹⁶ at 256 bits, and 2²⁰ at 512. It stops at `LARGEST_BOUND`, which takes 2 MiB.
const BITS_A_UNIT: f64 = 16.0;
const LARGEST_BOUND: f64 = (1 << 24) as f64;

/// The sieve runs when its primes leave 2^this many integers. Of those 3/π² are fundamental
/// discriminants, and `p` splits for half of them: about one square root.
const SURVIVOR_BITS: u32 = 3;

/// A class polynomial is computed up to the bound over this, where it costs a fraction of a count; and up
/// to `LARGEST_CLASS_POLYNOMIAL`, which takes seconds and cannot be cancelled.
const CLASS_POLYNOMIAL_RATIO: u32 = 16;
const LARGEST_CLASS_POLYNOMIAL: u32 = 1 << 18;

/// The bits whose places are 0 or 3 modulo 4, as `d` is.
const DISCRIMINANTS: u64 = 0x9999_9999_9999_9999;

/// The sieve of one count. Threads may share it.
pub(super) struct Sieve<'a> {
    curve: &'a Curve,
    bound: u32,
    /// Those of the count, with a switch of their own, which a proof triggers.
    pub(super) options: Options,
    /// `None` once the sieve has run.
    clues: Mutex<Option<Vec<Clue>>>,
    proved: OnceLock<Integer>,
}

/// The residue at an odd prime, and the symbol `(−d/ℓ) = ±1` that it shows.
struct Clue {
    residue: Residue,
    symbol: i32,
}

impl<'a> Sieve<'a> {
    /// `None` unless the field is prime and large enough to gain by one.
    pub(super) fn new(curve: CurveRef<'a>, options: &Options) -> Option<Self> {
        let CurveRef::Prime(curve) = curve else { return None };
        let bits = curve.p().significant_bits();
        (bits >= LEAST_BITS).then(|| Self {
            curve,
            bound: (f64::from(bits) / BITS_A_UNIT).powi(4).min(LARGEST_BOUND) as u32,
            options: Options { cancel: options.cancel.child(), ..options.clone() },
            clues: Mutex::new(Some(Vec::new())),
            proved: OnceLock::new(),
        })
    }

    /// The trace, if it has been proved.
    pub(super) fn trace(&self) -> Option<Integer> {
        self.proved.get().cloned()
    }

    /// Takes note of the first residue at a prime, and sieves if that makes enough of them.
    pub(super) fn learn(&self, residue: &Residue) -> Result<()> {
        let Some(clues) = self.enough_clues(residue) else { return Ok(()) };
        for d in survivors(&clues, self.bound) {
            if let Some(trace) = self.try_discriminant(d, &clues)? {
                self.proved.get_or_init(|| trace);
                self.options.cancel.cancel();
                break;
            }
        }
        Ok(())
    }

    /// All the clues, for the one caller whose residue completes them.
    fn enough_clues(&self, residue: &Residue) -> Option<Vec<Clue>> {
        let mut clues = self.clues.lock().unwrap_or_else(PoisonError::into_inner);
        let known = clues.as_mut().filter(|_| residue.ell > 2)?;
        // All the traces of an Atkin prime give the same symbol.
        let discriminant = Integer::from(residue.traces[0]).square() - Integer::from(self.curve.p() * 4u32);
        let symbol = discriminant.jacobi(&residue.ell.into());
        known.extend((symbol != 0).then(|| Clue { residue: residue.clone(), symbol }));
        clues.take_if(|known| known.len() as u32 + SURVIVOR_BITS > self.bound.ilog2())
    }

    /// The trace, if Frobenius is proved to lie in the field of discriminant `−d`.
    fn try_discriminant(&self, d: u32, clues: &[Clue]) -> Result<Option<Integer>> {
        let Self { curve, options, .. } = self;
        let frobenius = is_fundamental(d).then(|| cornacchia::solve(curve.field(), d)).flatten();
        let Some(frobenius) = frobenius else { return Ok(None) };
        let traces = frobenius.associate_traces(d);
        let allows = |Clue { residue, .. }: &Clue, trace: &Integer| {
            residue.traces.contains(&trace.mod_u(residue.modulus as u32).into())
        };
        for trace in traces.iter().filter(|trace| clues.iter().all(|clue| allows(clue, trace))) {
            match certificate::examine(curve, &order(curve.field(), trace, false), &[], options)? {
                Evidence::Proved { .. } => return Ok(Some(trace.clone())),
                Evidence::Undecided if self.has_class_invariant(d, trace)? => {
                    return single_out(curve, traces, &mut ChaCha8Rng::seed_from_u64(options.seed)).map(Some);
                }
                Evidence::Undecided | Evidence::Refuted { .. } => {}
            }
        }
        Ok(None)
    }

    /// Whether `j` is a root of the class polynomial of a small order that holds the element of norm `p`
    /// with this trace. The curve is then the reduction of one with complex multiplication in that field.
    fn has_class_invariant(&self, d: u32, trace: &Integer) -> Result<bool> {
        let field = self.curve.field();
        let Frobenius { index, .. } = Frobenius::with_trace(field, d, trace);
        let j = self.curve.j_invariant();
        let largest = (self.bound / CLASS_POLYNOMIAL_RATIO).min(LARGEST_CLASS_POLYNOMIAL);
        for conductor in (1..=(largest / d).isqrt()).filter(|&conductor| index.is_divisible_u(conductor)) {
            self.options.cancel.check()?;
            let polynomial = class_polynomial((d * conductor * conductor).into())?;
            if polynomial.iter().rev().fold(Integer::new(), |sum, c| field.reduce(sum * &j + c)) == 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The `d ≡ 0, 3 mod 4` that agree with every clue, increasing, up to the end of the word of `bound`.
fn survivors(clues: &[Clue], bound: u32) -> Vec<u32> {
    let mut words = vec![DISCRIMINANTS; bound as usize / 64 + 1];
    for clue in clues {
        let masks = clue.masks();
        for period in words.chunks_mut(masks.len()) {
            period.iter_mut().zip(&masks).for_each(|(word, mask)| *word &= mask);
        }
    }
    let occupied = (0..).zip(words).filter(|&(_, word)| word != 0);
    occupied
        .flat_map(|(i, word)| (0..64).filter(move |bit| word >> bit & 1 == 1).map(move |bit| 64 * i + bit))
        .collect()
}

impl Clue {
    /// The first `ℓ` words of the `d` that it allows, after which they repeat.
    fn masks(&self) -> Vec<u64> {
        let ell = self.residue.ell as usize;
        let mut allowed = vec![self.symbol == -1; ell];
        allowed[0] = false;
        (1..=ell / 2).for_each(|x| allowed[ell - x * x % ell] = self.symbol == 1);
        // The 64 bits from each `d < ℓ` on.
        let windows = allowed.iter().cycle().scan(0, |window: &mut u64, &bit| {
            *window = *window >> 1 | u64::from(bit) << 63;
            Some(*window)
        });
        let windows: Vec<u64> = windows.skip(63).take(ell).collect();
        (0..ell).map(|word| windows[64 * word % ell]).collect()
    }
}

/// Whether `−d`, which is 0 or 1 modulo 4, is the discriminant of a field.
fn is_fundamental(d: u32) -> bool {
    (d % 4 == 3 || matches!(d % 16, 4 | 8)) && (3..=d.isqrt()).step_by(2).all(|f| !d.is_multiple_of(f * f))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ResidueKind;

    #[test]
    fn the_words_keep_exactly_the_discriminants_with_the_symbols() {
        let clue = |(ell, symbol): (u32, i32)| {
            let (modulus, time) = (ell.into(), std::time::Duration::ZERO);
            Clue {
                residue: Residue { ell, kind: ResidueKind::Atkin, modulus, traces: vec![0], time },
                symbol,
            }
        };
        for symbols in [[(3, 1), (5, -1), (61, 1), (67, -1)], [(3, -1), (7, 1), (13, 1), (131, 1)]] {
            let agrees = |d: &u32| {
                symbols.iter().all(|&(ell, symbol)| (-Integer::from(*d)).jacobi(&ell.into()) == symbol)
            };
            let expected: Vec<u32> =
                (0..64 * 300).filter(|d| matches!(d % 4, 0 | 3)).filter(agrees).collect();
            assert_eq!(survivors(&symbols.map(clue), 64 * 300 - 1), expected);
        }
    }

    #[test]
    fn fundamental_discriminants_are_those_of_pari() {
        let found: Vec<u32> = (0..53).filter(|&d| matches!(d % 4, 0 | 3) && is_fundamental(d)).collect();
        assert_eq!(found, [3, 4, 7, 8, 11, 15, 19, 20, 23, 24, 31, 35, 39, 40, 43, 47, 51, 52]);
    }
}
