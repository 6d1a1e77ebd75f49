//! The series generator against printed polynomials and against Vélu's formulas.

use rug::Integer;

use super::*;
use crate::arith::available_backends;
use crate::field::{Arithmetic, Operations};
use crate::fricke::Polynomial;
use crate::fricke::specialise::{EtaCurve, Moments, Scaled};
use crate::{Curve, PrimeField};

const FAMILIES: [Family; 5] = [Family::U, Family::V, Family::W, Family::A, Family::B];

fn rows(polynomial: &Polynomial) -> Vec<Vec<i64>> {
    polynomial.rows.iter().map(|row| row.iter().map(|c| c.to_i64().unwrap()).collect()).collect()
}

#[test]
fn the_smallest_levels_are_the_printed_ones() {
    let options = Options::default();
    // Morain: U₅ = X⁶ + 20AX⁴ + 160BX³ − 80A²X² − 128ABX − 80B², and 3U₃ is the division polynomial.
    let five = generate(Family::U, 5, &options).unwrap();
    assert_eq!(rows(&five), [&[1][..], &[], &[20], &[160], &[-80], &[-128], &[-80, 0]]);
    let three = generate(Family::U, 3, &options).unwrap();
    assert_eq!(rows(&three), [&[3][..], &[], &[6], &[12], &[-1]]);
    assert_eq!((five.denominator, three.denominator), (1.into(), 3.into()));
}

#[test]
fn back_ends_agree_and_the_first_guess_of_the_height_suffices() {
    for (family, ell) in FAMILIES.into_iter().flat_map(|family| [3, 7, 23, 47, 73].map(|ell| (family, ell))) {
        let generated = available_backends()
            .into_iter()
            .map(|backend| generate(family, ell, &Options { backend, ..Options::default() }));
        let generated: Vec<_> = generated.map(Result::unwrap).collect();
        assert!(generated.iter().all(|polynomial| *polynomial == generated[0]), "{family:?} {ell}");
        let bits = generated[0].rows.iter().flatten().map(Integer::significant_bits).max().unwrap();
        assert!(f64::from(bits) <= Shape::new(family, ell).height() + 1.0, "{family:?} {ell}: {bits} bits");
    }
}

/// `(κ, A*, B*)` by Vélu's formulas, for a curve with a rational point of order `ell`.
fn velu(field: &PrimeField, ell: u32) -> (Curve, [Integer; 3]) {
    let rng = &mut <rand_chacha::ChaCha8Rng as rand::SeedableRng>::seed_from_u64(ell.into());
    loop {
        let curve = Curve::over(field, field.random(rng), field.random(rng)).unwrap();
        let order = crate::count::direct::count_directly(&curve, 0).unwrap().unwrap().0;
        let generator = curve.multiply(&curve.random_point(rng), &Integer::from(&order / ell));
        if order.is_divisible_u(ell) && !generator.is_infinity() {
            let mut sums = [Integer::new(), curve.a().clone(), curve.b().clone()];
            for k in 1..=ell / 2 {
                let point = curve.multiply(&generator, &k.into());
                let (x, y) = point.coordinates().unwrap();
                let slope = field.square(x) * 6u32 + curve.a() * 2u32;
                sums[0] += x;
                sums[1] -= &slope * 5u32;
                sums[2] -= (field.square(y) * 4u32 + slope * x) * 7u32;
            }
            return (curve, sums);
        }
    }
}

#[test]
fn every_family_vanishes_on_velus_isogenies_by_either_route() {
    let field = PrimeField::new((1u64 << 32) - 5).unwrap();
    let options = Options::default();
    for ell in [3, 5, 11, 29, 97] {
        let (curve, [kappa, a, b]) = velu(&field, ell);
        let ring = crate::poly::Ring::new(&field, options.backend).unwrap();
        let scaled = Scaled::new(&curve).unwrap();
        let [kappa, a, b] =
            [(kappa, 1), (a, 2), (b, 3)].map(|(value, weight)| value * field.pow(&scaled.scale, weight));
        let [u, v, w, numerator_a, numerator_b] = FAMILIES.map(|family| {
            let stored = scaled.weights(family, ell).specialise(&generate(family, ell, &options).unwrap());
            let direct =
                moments_directly(&Shape::new(family, ell), &scaled.weights(family, ell), 0, &options)
                    .unwrap();
            let coefficients =
                |moments: &Moments, order| ring.coefficients(&moments.polynomial(&ring, order));
            (0..3).for_each(|order| assert_eq!(coefficients(&stored, order), coefficients(&direct, order)));
            coefficients(&stored, 0)
        });
        let at = |poly: &[Integer], x: &Integer| {
            poly.iter().rev().fold(Integer::new(), |sum, c| field.reduce(sum * x + c))
        };
        assert_eq!([at(&u, &kappa), at(&v, &a), at(&w, &b)], [0, 0, 0], "level {ell}");
        let derivative: Vec<Integer> =
            u.iter().enumerate().skip(1).map(|(i, c)| Integer::from(c * i)).collect();
        let slope = at(&derivative, &kappa);
        assert_eq!(
            [at(&numerator_a, &kappa), at(&numerator_b, &kappa)],
            [field.mul(&a, &slope), field.mul(&b, &slope)]
        );
    }
}

#[test]
fn the_eta_product_is_the_same_on_every_back_end_and_by_either_route() {
    let field = PrimeField::new((1u64 << 61) - 1).unwrap();
    let scaled = Scaled::new(&Curve::over(&field, 3, 5).unwrap()).unwrap();
    for ell in [5, 7, 11, 13, 17, 23, 61, 97, 103, 131, 223] {
        let shape = Shape::new(Family::Eta, ell);
        let expected = generate(Family::Eta, ell, &Options::default()).unwrap();
        let bits = expected.rows.iter().flatten().map(Integer::significant_bits).max().unwrap();
        assert!(f64::from(bits) <= shape.height() + 1.0, "level {ell}: {bits} bits");
        let weights = EtaCurve::new(&scaled, ell).weights(&field);
        let sums = |moments: Moments| -> Vec<_> {
            let row = |k| [0, 1, 2, 3].map(|order| moments.weighted_row(&field, k, [1, 12], order));
            (0..expected.rows.len()).map(row).collect()
        };
        for backend in available_backends() {
            let options = Options { backend, ..Options::default() };
            assert!(generate(Family::Eta, ell, &options).unwrap() == expected, "level {ell}, {backend}");
            let direct = moments_directly(&shape, &weights, 0, &options).unwrap();
            assert!(sums(direct) == sums(weights.specialise(&expected)), "level {ell}, {backend}");
        }
    }
}

#[test]
fn the_greatest_level_is_within_the_transforms() {
    for family in [Family::B, Family::Eta] {
        let top = (0..=Shape::max_level(family)).rfind(|&ell| primal::is_prime(ell.into())).unwrap();
        assert!(Shape::new(family, top).check().is_ok());
    }
    for ell in [0, 3, 25, 11_213] {
        assert!(generate(Family::Eta, ell, &Options::default()).unwrap_err().is_bad_input());
    }
    for (family, ell) in
        [(Family::U, 8009), (Family::W, 5003), (Family::U, 9), (Family::U, 2), (Family::Delta, 5)]
    {
        assert!(generate(family, ell, &Options::default()).unwrap_err().is_bad_input());
    }
}
