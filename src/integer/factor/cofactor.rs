//! Whether a number is a prime times a cofactor of at most some limit.
//!
//! Trial division settles a limit below 2¹⁶. For a larger one, elliptic curves split what is left until the
//! answer is certain, or until they would have found any factor within the limit but for a chance of 2⁻³⁰.
//! So a yes is always proved, and a no is proved or that unlikely to be wrong. The curves are always the
//! same, and so is the answer. The cost is that of finding some twenty factors as large as the limit.

use std::f64::consts::LN_2;

use rug::Integer;

use super::trial::{TEST_FROM, TRIAL_BOUND, small_primes};
use super::{Factoring, Factorisation, ecm};
use crate::integer::is_prime;
use crate::{Event, Options, Result};

/// A factor within the limit is missed with a probability of 2^−this.
const CERTAINTY_BITS: f64 = 30.0;

/// After this many curves, a fraction of a second, a search that may need `LONG` nanoseconds more says so.
const QUIET_CURVES: usize = 40;
const LONG: f64 = 1e10;

/// Whether the positive `n` is a prime times at most `limit`.
pub(crate) fn is_nearly_prime(n: &Integer, limit: &Integer, options: &Options) -> Result<bool> {
    let mut rest = n.clone();
    let mut allowance = limit.clone();
    let mut is_composite = false;
    for prime in small_primes() {
        if allowance < prime || rest < prime * prime {
            return Ok(!is_composite && is_prime(&rest));
        }
        // The least prime of a composite lies in its cofactor.
        while rest.is_divisible_u(prime) {
            if rest == prime || allowance < prime {
                return Ok(rest == prime);
            }
            rest.div_exact_u_mut(prime);
            allowance /= prime;
            is_composite = false;
        }
        if prime >= TEST_FROM && !is_composite && rest.significant_bits() <= u64::BITS {
            if is_prime(&rest) {
                return Ok(true);
            }
            is_composite = true;
        }
    }
    by_elliptic_curves(&rest, &allowance, options)
}

/// The same for an `n > 1` with no prime below the bound of trial division.
fn by_elliptic_curves(n: &Integer, limit: &Integer, options: &Options) -> Result<bool> {
    let cancel = &options.cancel;
    let mut factoring = Factoring::without_small_factors(Factorisation::default(), n.clone(), &[]);
    loop {
        let Factorisation { primes, composites } = &factoring.found;
        // The limit that is left for a factor, once all the rest of `n` is in the cofactor.
        let allowance = |factor: &Integer| limit / Integer::from(n / factor);
        let any_prime_will_do = |composite: &Integer| allowance(composite) * TRIAL_BOUND >= *composite;
        if primes.iter().any(|(prime, _)| allowance(prime) >= 1)
            || composites.iter().any(|(composite, _)| any_prime_will_do(composite))
        {
            return Ok(true);
        }
        let searches =
            composites.iter().map(|(composite, _)| Search { composite, largest: allowance(composite) });
        let Some(search) = searches.into_iter().find(|search| search.is_open(factoring.curves)) else {
            return Ok(false);
        };
        if factoring.curves == QUIET_CURVES && search.may_be_long() {
            options.emit(Event::Warning(&format!(
                "a composite of {} bits is being searched for a cofactor of up to {} bits, which may take over \
                 ten seconds, or far longer; a smaller limit is settled sooner",
                search.composite.significant_bits(),
                search.largest.significant_bits()
            )));
        }
        factoring.advance(1, &|| cancel.is_cancelled());
        cancel.check()?;
    }
}

/// The search of a composite for a factor of at most `largest`.
struct Search<'a> {
    composite: &'a Integer,
    largest: Integer,
}

impl Search<'_> {
    /// Whether such a factor may exist although so many curves have missed it.
    fn is_open(&self, curves: usize) -> bool {
        // There is always one up to the square root.
        let is_certain = self.largest.clone().square() >= *self.composite;
        let log_factor = f64::from(self.largest.significant_bits()) * LN_2;
        let log_missed = || (0..curves).map(|index| (-ecm::chance(index, log_factor)).ln_1p()).sum::<f64>();
        self.largest >= TRIAL_BOUND && (is_certain || log_missed() > -CERTAINTY_BITS * LN_2)
    }

    fn may_be_long(&self) -> bool {
        let mut time = 0.0;
        let affordable = (QUIET_CURVES..).find(|&index| {
            time += ecm::time(index, self.composite);
            time > LONG
        });
        affordable.is_some_and(|curves| self.is_open(curves))
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::integer::random_bits;

    #[test]
    fn small_numbers_agree_with_their_largest_prime() {
        let options = Options::default();
        let sieve = primal::Sieve::new(100);
        assert!(!is_nearly_prime(&1.into(), &5.into(), &options).unwrap());
        for n in 2..5000 {
            let cofactor = n / sieve.factor(n).unwrap().last().unwrap().0;
            for limit in [1, 2, 7, 60, cofactor, cofactor.max(2) - 1, 1 << 40] {
                let found = is_nearly_prime(&n.into(), &limit.into(), &options).unwrap();
                assert_eq!(found, cofactor <= limit, "{n} with the limit {limit}");
            }
        }
    }

    #[test]
    fn products_of_known_primes_are_judged_on_both_sides_of_their_cofactor() {
        let options = Options::default();
        let mut rng = ChaCha8Rng::seed_from_u64(5);
        for _ in 0..200 {
            let mut primes = Vec::new();
            for _ in 0..rng.random_range(0..4) {
                let prime = random_bits([4, 15, 18, 26, 34][rng.random_range(0..5)], &mut rng).next_prime();
                primes.extend(vec![prime; rng.random_range(1..3)]);
            }
            primes.push(random_bits([20, 50, 150][rng.random_range(0..3)], &mut rng).next_prime());
            let n: Integer = primes.iter().product();
            let cofactor = Integer::from(&n / primes.iter().max().unwrap());
            for limit in [cofactor.clone(), (cofactor.clone() - 1u32).max(1.into()), 70_000.into(), n.clone()]
            {
                let found = is_nearly_prime(&n, &limit, &options).unwrap();
                assert_eq!(found, cofactor <= limit, "{primes:?} with the limit {limit}");
            }
        }
    }

    #[test]
    fn a_composite_that_cannot_be_split_is_settled_by_a_modest_limit_or_a_vast_one() {
        let [p, q] = [127u32, 521].map(|bits| (Integer::from(1) << bits) - 1u32);
        let n = p * q * 6u32;
        for (bits, expected) in [(10u32, false), (36, false), (640, true)] {
            let limit = Integer::from(1) << bits;
            assert_eq!(is_nearly_prime(&n, &limit, &Options::default()).unwrap(), expected, "{bits}");
        }
    }
}
