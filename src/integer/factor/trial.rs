//! The primes of trial division, which are sieved once for the process.

use std::sync::LazyLock;

/// No number that is left unsplit has a factor below this.
pub(crate) const TRIAL_BOUND: u32 = 1 << 16;

/// The primes below [`TRIAL_BOUND`], increasing.
pub(crate) fn small_primes() -> impl Iterator<Item = u32> {
    /// Most cofactors and small orders need no more, and so no sieve.
    const FIRST: [u32; 11] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31];
    static ALL: LazyLock<Vec<u32>> = LazyLock::new(|| {
        let sieve = primal::Sieve::new(TRIAL_BOUND as usize);
        sieve.primes_from(2).map(|prime| prime as u32).take_while(|&prime| prime < TRIAL_BOUND).collect()
    });
    FIRST.into_iter().chain(std::iter::once(()).flat_map(|()| ALL[FIRST.len()..].iter().copied()))
}

/// Trial division tests what is left for primality from this prime on. Over a word, the divisions up to
/// here cost about as much as the test.
pub(super) const TEST_FROM: u32 = 31;

#[cfg(test)]
mod tests {
    #[test]
    fn the_primes_are_all_there() {
        assert!(super::small_primes().eq((0..super::TRIAL_BOUND).filter(|&n| primal::is_prime(n.into()))));
    }
}
