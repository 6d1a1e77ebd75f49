//! The arithmetic of a level `N`: its primes, the index `ψ(N)`, and the size of its polynomials.

use super::Family;

/// The primes that divide `n`, in increasing order.
pub(crate) fn prime_divisors(n: u32) -> Vec<u32> {
    let mut rest = n;
    let mut primes = Vec::new();
    for divisor in 2..=n.isqrt() {
        if rest.is_multiple_of(divisor) {
            primes.push(divisor);
            while rest.is_multiple_of(divisor) {
                rest /= divisor;
            }
        }
    }
    primes.extend((rest > 1).then_some(rest));
    primes
}

/// `ψ(N) = N ∏ (1 + 1/p)`: the number of cyclic subgroups of order `N` of a curve.
pub(crate) fn index(level: u32) -> usize {
    prime_divisors(level)
        .into_iter()
        .fold(level as usize, |psi, p| (psi / p as usize).saturating_mul(p as usize + 1))
}

/// The pairs `(a, d)` with `ad = N`.
pub(crate) fn factor_pairs(level: u32) -> impl Iterator<Item = (u32, u32)> {
    (1..=level).filter(move |&a| level.is_multiple_of(a)).map(move |a| (a, level / a))
}

/// About how many bits the largest coefficient has. The factors are the relative heights near
/// level 100, rounded up; nothing but estimates and first guesses depends on them.
pub(crate) fn expected_bits(family: Family, level: u32) -> f64 {
    let relative_height = match family {
        Family::U | Family::A | Family::B => 0.85,
        Family::V | Family::E4 => 2.6,
        Family::W | Family::E6 => 3.6,
        Family::Delta => 7.0,
        Family::Eta => 0.45,
    };
    relative_height * index(level) as f64 * f64::from(level).log2()
}

/// The number of coefficients in the longest row.
pub(crate) fn longest_row(family: Family, level: u32) -> usize {
    family.row_weight(family.degree(level)) / 6 + 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_index_is_dedekinds_function() {
        assert_eq!([2, 3, 4, 6, 9, 12, 49, 100, 101].map(index), [3, 4, 6, 12, 12, 24, 56, 180, 102]);
        assert_eq!(prime_divisors(u32::MAX), [3, 5, 17, 257, 65537]);
    }
}
