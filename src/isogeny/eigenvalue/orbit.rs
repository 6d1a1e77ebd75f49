//! A small factor of a kernel polynomial, once the eigenvalue is known (Couveignes, Dewaghe and Morain).
//!
//! Frobenius takes `x(P)` to `x([λ]P)`, so every factor has as its degree the order `s` of `λ` in
//! `F_ℓ*/±1`. The sum of the abscissas of an orbit lies in `F_q`, and its quadratic character, after a random
//! shift, parts the orbits about evenly. A chain of isogenies then needs the preimages of one orbit only.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::curve::division::Division;
use crate::poly::{Poly, Quotient, Ring};
use crate::{Cancel, Curve, Field, Result};

/// Two orbits may have the same sum, so a search gives up after this many shifts that part nothing.
const FAILURES: u32 = 12;

/// The powers of `lambda` modulo the odd prime `ell`, up to sign.
fn orbit(ell: u32, lambda: u64) -> impl Iterator<Item = u64> {
    let ell = u64::from(ell);
    let next = move |power: &u64| {
        Some(power * lambda % ell).map(|next| next.min(ell - next)).filter(|&next| next != 1)
    };
    std::iter::successors(Some(1), next)
}

/// The degree of the factors of a kernel polynomial with this eigenvalue.
pub(crate) fn orbit_length(ell: u32, lambda: u64) -> usize {
    orbit(ell, lambda).count()
}

/// A factor of the polynomial of a `kernel` of `curve` with the eigenvalue `lambda`. It is nearly always
/// irreducible.
pub(crate) fn small_factor<F: Field>(
    ring: &Ring<F>,
    curve: &Curve<F>,
    ell: u32,
    kernel: &Poly,
    lambda: u64,
    cancel: &Cancel,
) -> Result<Poly> {
    let length = orbit_length(ell, lambda);
    let mut quotient = Quotient::new(ring, kernel);
    let period = {
        let mut division = Division::new(&quotient, curve, None);
        let start = [quotient.x(), quotient.one()];
        let [numerator, denominator] =
            orbit(ell, lambda).skip(1).fold(start, |[numerator, denominator], k| {
                let [top, bottom] = division.abscissa(k);
                let sum = quotient.add(&quotient.mul(&numerator, &bottom), &quotient.mul(&top, &denominator));
                [sum, quotient.mul(&denominator, &bottom)]
            });
        quotient.divide(&numerator, &denominator).map(|period| quotient.leave(&period))
    };
    let Some(period) = period else { return Ok(kernel.clone()) };
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut failures = 0;
    while quotient.degree() > length && failures < FAILURES {
        let whole = quotient.modulus();
        let shifted = quotient.enter(&ring.add(&period, &ring.constant(&ring.field.random(&mut rng))));
        let symbol = quotient.symbol(&shifted, cancel)?;
        let squares = ring.gcd(whole, quotient.associate(&quotient.sub(&symbol, &quotient.one())));
        let parts = [ring.div_rem(whole, &squares).0, squares];
        match parts.into_iter().min_by_key(Poly::len).filter(|part| part.len() > 1) {
            Some(smaller) => quotient = Quotient::new(ring, &smaller),
            None => failures += 1,
        }
    }
    Ok(quotient.modulus().clone())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Backend, Integer, Options};

    #[test]
    fn the_factor_has_the_degree_of_an_orbit() {
        let options = Options { cache_dir: None, ..Options::default() };
        let mut parted = 0;
        for (ell, b) in [5, 13, 19, 37].into_iter().flat_map(|ell| (2..14).map(move |b| (ell, b))) {
            let curve = Curve::new((1u64 << 61) - 1, 5, b).unwrap();
            let ring = &Ring::new(curve.field(), Backend::Auto).unwrap();
            for isogeny in crate::isogeny::list(&curve, ell, &options).unwrap().isogenies {
                let (kernel, lambda) = (ring.poly(&isogeny.kernel), isogeny.eigenvalue.into());
                let factor = small_factor(ring, &curve, ell, &kernel, lambda, &options.cancel).unwrap();
                let is_sign =
                    |k: &u32| Integer::from(lambda).pow_mod(&(2 * k).into(), &ell.into()).unwrap() == 1;
                assert_eq!((1..).find(is_sign), Some(factor.len() as u32 - 1), "ℓ = {ell}, b = {b}");
                assert!(ring.is_zero(&ring.rem(&kernel, &factor)));
                parted += usize::from(factor.len() < kernel.len());
            }
        }
        assert!(parted > 15, "{parted}");
    }
}
