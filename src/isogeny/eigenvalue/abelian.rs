//! The eigenvalue up to sign by abelian lifts (Mihăilescu, Morain and Schost), for `ℓ ≡ 3 mod 4`.
//!
//! The cyclic group `F_ℓ*/±1`, of order `d`, acts on `F_q[x]/h` by `x(P) ↦ x([c]P)`. For `d = mr`, the
//! sum `η` of `x` over the subgroup of order `r` has a minimal polynomial `M` of degree `m`, and
//! `T^q mod M` tells the logarithm of `λ` modulo `m`. So two exponentiations of coprime small degrees
//! replace one of degree `d`, for about `10·√d·log₂ d` modular products more. That pays only past a
//! thousand bits.

use crate::Curve;
use crate::Field;
use crate::arith::gcd::gcd;
use crate::arith::transform_size;
use crate::curve::division::Division;
use crate::poly::{Element, Quotient, Substitution};
use crate::{Cancel, Result};

/// The coprime factors of `degree` with the least sum, if it is not a prime power.
fn split(degree: u64) -> Option<[u64; 2]> {
    let coprime = |&m: &u64| degree.is_multiple_of(m) && gcd(m, degree / m) == 1;
    (2..=degree.isqrt()).rev().find(coprime).map(|m| [m, degree / m])
}

/// The periods cost this many modular products for each `√d·log₂ d`; an exponentiation of small degree
/// this many times what its size suggests; and lifts are taken if they cost under this part of the
/// plain method. Fitted to the times of both methods from 256 to 1,658 bits, on an AMD EPYC (Zen 5).
const PERIOD_PRODUCTS: f64 = 9.5;
const SMALL_DEGREE_PENALTY: f64 = 1.3;
const MARGIN: f64 = 0.9;

/// The factors to lift by, if that beats Frobenius modulo a kernel polynomial of this degree, which takes
/// `products` modular products.
pub(super) fn worthwhile_split(degree: u64, products: f64) -> Option<[u64; 2]> {
    let size = |degree: u64| transform_size(degree as usize).max(16) as f64;
    split(degree).filter(|&[m, n]| {
        let periods = PERIOD_PRODUCTS * (degree as f64).sqrt() * (degree as f64).log2();
        periods + SMALL_DEGREE_PENALTY * products * (size(m) + size(n)) / size(degree) < MARGIN * products
    })
}

/// `±λ` on the kernel whose polynomial is the modulus of `quotient`, of degree the product of
/// `factors`. `None` if a period has too small a degree, as may happen over a small field.
pub(super) fn eigenvalue_up_to_sign<F: Field>(
    quotient: &Quotient<'_, F>,
    curve: &Curve<F>,
    factors: [u64; 2],
    cancel: &Cancel,
) -> Result<Option<u64>> {
    let degree = factors[0] * factors[1];
    let ell = 2 * degree + 1;
    let powers =
        |c: u64| std::iter::successors(Some(1), move |power| Some(power * c % ell)).take(degree as usize);
    let generator = (2..ell).find(|&c| powers(c).skip(1).all(|power| power != 1 && power != ell - 1));
    let powers: Vec<u64> = powers(generator.expect("the group is cyclic")).collect();
    let mut division = Division::new(quotient, curve, None);
    let mut multiple = |k: u64| {
        let [numerator, denominator] = division.abscissa(k.min(ell - k));
        quotient.divide(&numerator, &denominator)
    };
    let Some(step) = multiple(powers[1]) else { return Ok(None) };
    let step = Substitution::new(quotient, &step, 2 * quotient.degree());

    let mut logarithms = [0; 2];
    for (m, logarithm) in factors.into_iter().zip(&mut logarithms) {
        let Some(stride) = multiple(powers[m as usize]) else { return Ok(None) };
        let period = period(quotient, &stride, degree / m);
        let next = step.apply(&quotient.leave(&period));
        let Some(steps) = steps_to_frobenius(quotient, [period, next], m as usize, cancel)? else {
            return Ok(None);
        };
        *logarithm = steps;
    }
    Ok((0..degree).find(|k| factors.map(|m| k % m) == logarithms).map(|k| powers[k as usize]))
}

/// The sum of the first `count ≥ 2` iterates of `x ↦ stride`, `x` included, by doubling.
fn period<F: Field>(quotient: &Quotient<'_, F>, stride: &Element, count: u64) -> Element {
    let compose = |by: &Substitution<'_, F>, element: &Element| by.apply(&quotient.leave(element));
    let once = Substitution::new(quotient, stride, 2 * count.count_ones() as usize * quotient.degree());
    // After k iterates have been summed, `leap` is the k-th.
    let mut sum = quotient.x();
    let mut leap = stride.clone();
    for bit in (0..count.ilog2()).rev() {
        let fresh =
            (bit + 1 < count.ilog2()).then(|| Substitution::new(quotient, &leap, 2 * quotient.degree()));
        let (by, odd) = (fresh.as_ref().unwrap_or(&once), count >> bit & 1 == 1);
        sum = quotient.add(&sum, &compose(by, &sum));
        if odd {
            sum = quotient.add(&quotient.x(), &compose(&once, &sum));
        }
        if bit > 0 {
            leap = compose(by, &leap);
            leap = if odd { compose(&once, &leap) } else { leap };
        }
    }
    sum
}

/// How often the step from `period` to `next` is taken to reach `period^q`; `None` unless the
/// period has degree `m`, and so generates the ring that holds both.
fn steps_to_frobenius<F: Field>(
    quotient: &Quotient<'_, F>,
    [period, next]: [Element; 2],
    m: usize,
    cancel: &Cancel,
) -> Result<Option<u64>> {
    let ring = quotient.ring;
    let babies = std::iter::successors(Some(quotient.one()), |power| Some(quotient.mul(power, &period)));
    let mut babies: Vec<Element> = babies.take((3 * m).isqrt() + 2).collect();
    let giant = babies.pop().expect("there are several");
    // One linear form of `first·periodⁱ`, for each i below `count`.
    let project = |first: Element, count: usize| -> Vec<F::Element> {
        let giants = std::iter::successors(Some(first), |power| Some(quotient.mul(power, &giant)));
        let forms = giants.map(|power| quotient.linear_form(&power));
        forms
            .flat_map(|form| babies.iter().map(move |baby| ring.dot(&form, quotient.associate(baby))))
            .take(count)
            .collect()
    };
    let plain = project(quotient.one(), 2 * m);
    let stepped = project(next, m);
    let recurrence = ring.poly(&shortest_recurrence(&ring.field, &plain));
    if recurrence.len() != m + 1 {
        return Ok(None);
    }
    // Each sequence expands a fraction over M, and the two numerators differ by the factor `next`.
    let small = &Quotient::new(ring, &recurrence.reversed());
    let numerator =
        |sequence: &[F::Element]| small.enter(&ring.mul_low(&recurrence, &ring.poly(sequence), m).reversed());
    let Some(step) = small.divide(&numerator(&stepped), &numerator(&plain)) else { return Ok(None) };
    let frobenius = small.frobenius(cancel)?;
    let step = Substitution::new(small, &step, m * m / 2);
    let conjugates = std::iter::successors(Some(small.x()), |last| Some(step.apply(&small.leave(last))));
    Ok((0..m as u64)
        .zip(conjugates)
        .find(|(_, conjugate)| small.equal(conjugate, &frobenius))
        .map(|(steps, _)| steps))
}

/// Berlekamp and Massey's `c`, with `c₀ = 1` and `Σ cᵢ·sequence[n − i] = 0`. It has one coefficient
/// more than the order of the recurrence.
fn shortest_recurrence<F: Field>(f: &F, sequence: &[F::Element]) -> Vec<F::Element> {
    let mut current = vec![f.one()];
    let mut order = 0;
    // The recurrence before the order last grew, how far it missed by, and how many terms ago.
    let mut earlier = current.clone();
    let mut earlier_miss = f.one();
    let mut since = 0;
    for n in 0..sequence.len() {
        since += 1;
        let miss = f.dot(current.iter().zip(sequence[..=n].iter().rev()));
        if f.is_zero(&miss) {
            continue;
        }
        let before = current.clone();
        let factor = f.div(&miss, &earlier_miss).expect("a miss is not zero");
        current.resize(current.len().max(earlier.len() + since), f.zero());
        for (c, old) in current[since..].iter_mut().zip(&earlier) {
            *c = f.sub(c, &f.mul(&factor, old));
        }
        if 2 * order <= n {
            order = n + 1 - order;
            earlier = before;
            earlier_miss = miss;
            since = 0;
        }
    }
    current.resize(order + 1, f.zero());
    current
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::Ring;
    use crate::{Backend, Curve, Options};

    #[test]
    fn a_large_field_takes_the_lift_by_itself() {
        // A curve with j = −3375, whose trace PARI's `ellap` gives at once.
        let curve = Curve::new((crate::Integer::from(1) << 1279u32) - 1u32, -35, 98).unwrap();
        let products = crate::poly::FrobeniusCost::new(curve.field()).products(105, false);
        assert_eq!(worthwhile_split(105, products), Some([7, 15]));
        let found = crate::isogeny::list(&curve, 211, &Options { cache_dir: None, ..Options::default() });
        let eigenvalues = found.unwrap().isogenies.into_iter().map(|isogeny| isogeny.eigenvalue);
        assert_eq!(eigenvalues.sum::<u32>() % 211, 26);
    }

    #[test]
    fn lifts_agree_with_the_plain_search() {
        let options = Options { cache_dir: None, ..Options::default() };
        let mut lifted = 0;
        // Over the small field some periods degenerate.
        for (p, ell, b) in [277u64, (1 << 61) - 1].into_iter().flat_map(|p| {
            [31, 43, 127, 211].into_iter().flat_map(move |ell| (2..8).map(move |b| (p, ell, b)))
        }) {
            let Ok(curve) = Curve::new(p, 5, b) else { continue };
            let ring = Ring::new(curve.field(), Backend::Auto).unwrap();
            for isogeny in crate::isogeny::list(&curve, ell, &options).unwrap().isogenies {
                let quotient = Quotient::new(&ring, &ring.poly(&isogeny.kernel));
                let ell = u64::from(ell);
                let found =
                    eigenvalue_up_to_sign(&quotient, &curve, split(ell / 2).unwrap(), &options.cancel)
                        .unwrap();
                assert!(found.is_some() || p == 277, "ℓ = {ell}, {curve:?}");
                assert!(
                    found.is_none_or(|lambda| [lambda, ell - lambda].contains(&isogeny.eigenvalue.into())),
                    "ℓ = {ell}, {curve:?}"
                );
                lifted += usize::from(found.is_some());
            }
        }
        assert!(lifted > 20, "{lifted}");
    }
}
