//! Factoring that can be left unfinished: trial division, perfect powers, then one round of
//! elliptic curves at a time, for as long as the caller cares to go on.

pub(crate) mod cofactor;
mod ecm;
pub(crate) mod trial;

use std::fmt;

use rayon::prelude::*;
use rug::Integer;
use rug::ops::Pow;

use crate::integer::{is_prime, perfect_power};
pub(crate) use trial::TRIAL_BOUND;
use trial::{TEST_FROM, small_primes};

/// Composites of up to this many bits take milliseconds, and are split whatever the budget.
const ALWAYS_SPLIT_BITS: u32 = 80;

/// A positive integer as a product of powers. It displays as `2^3 * 7 * [composite]`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factorisation {
    /// The primes that were found, increasing, each with its full exponent.
    pub primes: Vec<(Integer, u32)>,
    /// The composites that were not split in time, with their exponents. They are coprime to each
    /// other and to `primes`.
    pub composites: Vec<(Integer, u32)>,
}

impl Factorisation {
    /// The largest prime factor, unless a composite could hide a larger one.
    pub(crate) fn largest_prime(&self) -> Option<&Integer> {
        let (prime, _) = self.primes.last()?;
        self.composites
            .iter()
            .all(|(composite, _)| Integer::from(composite / TRIAL_BOUND) < *prime)
            .then_some(prime)
    }

    /// The product of the composites, with their exponents.
    pub(crate) fn unsplit(&self) -> Integer {
        self.composites.iter().map(|(base, exponent)| base.clone().pow(exponent)).product()
    }

    /// Multiplies by `base^exponent`, which has no small factor, keeping all bases coprime.
    fn insert(&mut self, mut base: Integer, mut exponent: u32) {
        for (prime, known) in &mut self.primes {
            *known += base.remove_factor_mut(prime) * exponent;
        }
        if base == 1 {
            return;
        }
        if self.split_by(&base) {
            return self.insert(base, exponent);
        }
        // A composite that is not split by `base` is coprime to it, or divides it.
        for (composite, known) in &mut self.composites {
            let removed = base.remove_factor_mut(composite);
            if removed > 0 {
                *known += removed * exponent;
                return self.insert(base, exponent);
            }
        }
        if let Some((root, power)) = perfect_power(&base) {
            (base, exponent) = (root, exponent * power);
        }
        let list = if is_prime(&base) { &mut self.primes } else { &mut self.composites };
        list.push((base, exponent));
        list.sort();
    }

    /// Splits a composite of which `other` holds a proper part, if there is one.
    fn split_by(&mut self, other: &Integer) -> bool {
        let proper = |(index, (composite, _)): (usize, &(Integer, u32))| {
            let common = Integer::from(composite.gcd_ref(other));
            (common != 1 && common != *composite).then_some((index, common))
        };
        let Some((index, common)) = self.composites.iter().enumerate().find_map(proper) else { return false };
        let (composite, exponent) = self.composites.remove(index);
        let rest = composite.div_exact(&common);
        self.insert(common, exponent);
        self.insert(rest, exponent);
        true
    }
}

impl fmt::Display for Factorisation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let primes = self.primes.iter().map(|(prime, exponent)| (prime.to_string(), exponent));
        let composites = self.composites.iter().map(|(base, exponent)| (format!("[{base}]"), exponent));
        let power = |(base, &exponent)| if exponent == 1 { base } else { format!("{base}^{exponent}") };
        let powers: Vec<String> = primes.chain(composites).map(power).collect();
        f.write_str(&if powers.is_empty() { "1".into() } else { powers.join(" * ") })
    }
}

/// A factorisation in progress.
#[derive(Clone, Debug)]
pub(crate) struct Factoring {
    pub(crate) found: Factorisation,
    /// How many curves have been tried on each composite.
    pub(crate) curves: usize,
}

impl Factoring {
    /// Starts on the positive `n`. Each of `hints` may share a factor with it.
    pub(crate) fn new(n: &Integer, hints: &[&Integer]) -> Self {
        let mut rest = n.clone();
        let mut found = Factorisation::default();
        let mut is_composite = false;
        for prime in small_primes() {
            if rest.is_divisible_u(prime) {
                found.primes.push((prime.into(), rest.remove_factor_mut(&prime.into())));
                is_composite = false;
            }
            if prime >= TEST_FROM && !is_composite && rest.significant_bits() <= u64::BITS {
                if rest == 1 || is_prime(&rest) {
                    break;
                }
                is_composite = true;
            }
        }
        Self::without_small_factors(found, rest, hints)
    }

    /// Starts on `found` times `rest`, which is 1, or prime, or has no prime below [`TRIAL_BOUND`].
    fn without_small_factors(mut found: Factorisation, rest: Integer, hints: &[&Integer]) -> Self {
        found.insert(rest, 1);
        while hints.iter().any(|hint| found.split_by(hint)) {}
        let mut factoring = Self { found, curves: 0 };
        factoring.split_small_composites();
        factoring
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.found.composites.is_empty()
    }

    /// About how many nanoseconds `curves` more curves on each composite take, if none splits it.
    pub(crate) fn time(&self, curves: usize) -> f64 {
        let time = |n| (self.curves..self.curves + curves).map(|index| ecm::time(index, n)).sum::<f64>();
        self.found.composites.iter().map(|(composite, _)| time(composite)).sum()
    }

    /// Tries `curves` more curves on each composite, in parallel, unless `stop` says otherwise.
    pub(crate) fn advance(&mut self, curves: usize, stop: &(dyn Fn() -> bool + Sync)) {
        for (composite, _) in self.found.composites.clone() {
            let attempt = |index| ecm::find_factor(&composite, index, stop);
            let divisor = match curves {
                1 => attempt(self.curves),
                _ => (self.curves..self.curves + curves).into_par_iter().find_map_first(attempt),
            };
            if let Some(divisor) = divisor {
                self.found.split_by(&divisor);
            }
        }
        self.curves += curves;
        self.split_small_composites();
    }

    fn split_small_composites(&mut self) {
        for index in 0.. {
            let small =
                self.found.composites.first().filter(|(n, _)| n.significant_bits() <= ALWAYS_SPLIT_BITS);
            let Some((composite, _)) = small else { return };
            if let Some(divisor) = ecm::find_factor(composite, index, &|| false) {
                self.found.split_by(&divisor);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::integer::random_bits;

    #[test]
    fn products_of_known_primes_come_apart() {
        let mut rng = ChaCha8Rng::seed_from_u64(4);
        for round in 0..150 {
            let mut primes = std::collections::BTreeMap::new();
            for _ in 0..rng.random_range(0..6) {
                let bits = [5, 17, 18, 24, 36][rng.random_range(0..5)];
                primes.insert(random_bits(bits, &mut rng).next_prime(), rng.random_range(1..4u32));
            }
            if round % 10 == 0 {
                primes.insert(random_bits(4 * round + 50, &mut rng).next_prime(), 1);
            }
            let n: Integer = primes.iter().map(|(prime, exponent)| prime.clone().pow(exponent)).product();
            let mut factoring = Factoring::new(&n, &[]);
            while !factoring.is_finished() {
                assert!(factoring.curves < 60, "{n} is stuck at {}", factoring.found);
                factoring.advance(2, &|| false);
            }
            assert_eq!(factoring.found.primes, Vec::from_iter(primes), "{n}");
        }
    }

    #[test]
    fn what_is_not_split_is_marked_and_a_hint_splits_it() {
        let [p, q] = [89u32, 107].map(|bits| (Integer::from(1) << bits) - 1u32);
        let n = Integer::from(&p * &q).square() * 12u32;
        let mut factoring = Factoring::new(&n, &[]);
        factoring.advance(1, &|| true);
        assert_eq!(factoring.found.to_string(), format!("2^2 * 3 * [{}]^2", Integer::from(&p * &q)));
        assert_eq!(factoring.found.largest_prime(), None);
        assert_eq!(Factoring::new(&n, &[&p]).found.largest_prime(), Some(&q));
    }
}
