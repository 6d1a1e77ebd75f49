//! Counts over small extensions, against a search of the plane.

use std::collections::{BTreeSet, HashMap};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use super::*;
use crate::field::{Arithmetic, Operations};
use crate::{Cancel, ExtensionElement, ExtensionField, Model, PrimeField};

fn counter(isogeny: IsogenyMethod) -> Counter {
    Counter::new(Options { cache_dir: None, isogeny, ..Options::default() }).unwrap()
}

fn field(p: u32, degree: usize) -> ExtensionField {
    ExtensionField::sparse(&PrimeField::new(p).unwrap(), degree, &Cancel::default()).unwrap()
}

/// The elements of a field, and how many square roots each has.
struct Squares {
    elements: Vec<ExtensionElement>,
    roots: HashMap<ExtensionElement, usize>,
}

impl Squares {
    fn new(field: &ExtensionField) -> Self {
        let elements: Vec<_> = (0..field.size().to_u64().unwrap()).map(|index| field.nth(index)).collect();
        let mut roots = HashMap::new();
        elements.iter().for_each(|y| *roots.entry(field.square(y)).or_default() += 1);
        Self { elements, roots }
    }

    fn order(&self, curve: &ExtensionCurve) -> usize {
        1 + self.elements.iter().filter_map(|x| self.roots.get(&curve.cubic(x))).sum::<usize>()
    }
}

#[test]
fn every_curve_over_25_and_49_elements_has_the_order_that_a_search_gives() {
    let counter = counter(IsogenyMethod::Atkin);
    for field in [field(5, 2), field(7, 2)] {
        let squares = Squares::new(&field);
        let pairs = squares.elements.iter().flat_map(|a| squares.elements.iter().map(move |b| (a, b)));
        let curves: Vec<_> =
            pairs.filter_map(|(a, b)| Curve::over(&field, a.clone(), b.clone()).ok()).collect();
        assert_eq!(curves.len(), squares.elements.len() * (squares.elements.len() - 1));
        for curve in curves {
            assert_eq!(counter.count(&curve).unwrap().order, squares.order(&curve), "{curve:?}");
        }
    }
}

#[test]
fn every_j_and_every_twist_just_past_enumeration() {
    let counter = counter(IsogenyMethod::Atkin);
    let mut methods = BTreeSet::new();
    // 37 is the least p with a supersingular j outside F_p. 5⁴ has a middle field.
    for field in [field(17, 2), field(19, 2), field(37, 2), field(7, 3), field(5, 4)] {
        let squares = Squares::new(&field);
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for c in &squares.elements {
            let general = Curve::over(&field, c.clone(), c.clone()).map(|curve| {
                let d = field.random(&mut rng);
                if field.is_zero(&d) { curve } else { curve.twist_by(&d) }
            });
            let special = [[c.clone(), field.zero()], [field.zero(), c.clone()]]
                .map(|[a, b]| Curve::over(&field, a, b));
            let wanted = if *field.size() < 400 { 3 } else { 1 };
            for curve in std::iter::once(general).chain(special).take(wanted).flatten() {
                let count = counter.count(&curve).unwrap();
                assert_eq!(count.order, squares.order(&curve), "{curve:?}");
                methods.insert(count.method.to_string());
            }
        }
    }
    assert_eq!(Vec::from_iter(methods), ["cm", "sea", "subfield", "supersingular"]);
}

#[test]
fn the_walk_alone_tells_supersingular_from_ordinary() {
    let field = field(37, 2);
    let squares = Squares::new(&field);
    for curve in squares.elements.iter().filter_map(|u| Curve::over(&field, u.clone(), u.clone()).ok()) {
        let found = direct::supersingular::walk_all_ways(&curve, &Cancel::default()).unwrap();
        assert_eq!(found, squares.order(&curve) % 37 == 1, "{curve:?}");
    }
}

#[test]
fn long_equations_in_characteristic_two_and_three_match_a_search_of_the_plane() {
    let counter = counter(IsogenyMethod::Atkin);
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for field in [field(2, 2), field(2, 3), field(2, 4), field(3, 2), field(3, 3)] {
        let elements = Squares::new(&field).elements;
        for round in 0..30 {
            // Every third equation is over the prime field.
            let mut draw = |_| {
                if round % 3 == 0 {
                    field.integer(field.prime_field().random(&mut rng))
                } else {
                    field.random(&mut rng)
                }
            };
            let Ok(curve) = Curve::with_model(&field, Model::LongWeierstrass(std::array::from_fn(&mut draw)))
            else {
                continue;
            };
            let plane = elements.iter().flat_map(|x| elements.iter().map(move |y| (x, y)));
            let expected = 1 + plane.filter(|(x, y)| curve.model().contains(&field, x, y)).count();
            let count = counter.count(&curve).unwrap();
            assert_eq!(count.order, expected, "{curve:?}");
            assert_eq!(
                counter.count(&curve.quadratic_twist()).unwrap().order,
                count.twist_order,
                "{curve:?}"
            );
        }
    }
}

#[test]
fn every_residue_and_refinement_holds_the_trace() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let mut seen = BTreeSet::new();
    for field in [field(53, 2), field(31, 3), field(65537, 2), field(1009, 4), field(251, 5)] {
        for round in 0..18 {
            let curve = Curve::over(&field, field.random(&mut rng), field.random(&mut rng)).unwrap();
            // Points alone give the trace.
            let ring = crate::poly::Ring::new(&field, crate::Backend::Auto).unwrap();
            let selection =
                matching::selection::Selection::new(crate::curve::hasse::width_bits(field.size()), []);
            let trace = matching::trace(&ring, &curve, &selection, 1e9, &Options::default()).unwrap();
            let route = tests::ROUTES[round % 3];
            let residues =
                tests::all_residues(&curve, &[2, 3, 5, 7, 11, 13, 29], route, [2.5e5, 2e6][round / 2 % 2]);
            for residue in residues.into_iter().flatten() {
                let expected = trace.mod_u(residue.modulus as u32).into();
                assert!(
                    residue.traces.contains(&expected),
                    "{residue:?}, {route:?}, trace {trace} of {curve:?}"
                );
                seen.insert(format!("{} {}", residue.kind, residue.modulus));
            }
        }
    }
    for kind in ["schoof 8", "schoof 7", "elkies 32", "elkies 27", "elkies 121", "elkies 29", "atkin 29"] {
        assert!(seen.contains(kind), "{kind} in {seen:?}");
    }
}

#[test]
fn a_small_characteristic_is_refused_at_once_unless_the_curve_descends() {
    let counter = counter(IsogenyMethod::Atkin);
    for field in [field(2, 127), field(3, 40), field(5, 90), field(101, 64)] {
        let curve = |a6| {
            Curve::with_model(
                &field,
                Model::LongWeierstrass([field.one(), field.zero(), field.zero(), field.zero(), a6]),
            )
        };
        let error = counter.count(&curve(field.generator()).unwrap()).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains("PARI"), "{error}");
        let over_prime = Curve::from_model(
            field.prime_field(),
            Model::LongWeierstrass([1, 0, 0, 0, 1].map(Integer::from)),
        );
        let expected =
            counter.count(&over_prime.unwrap()).unwrap().over_extension(field.degree() as u32).unwrap();
        assert_eq!(counter.count(&curve(field.one()).unwrap()).unwrap().order, expected.order);
    }
}

#[test]
fn extending_a_count_gives_the_koblitz_curves() {
    // K-163 of FIPS 186-4 has twice this prime order.
    let curve = Curve::from_model(
        &PrimeField::new(2).unwrap(),
        Model::LongWeierstrass([1, 1, 0, 0, 1].map(Integer::from)),
    );
    let count = counter(IsogenyMethod::Atkin).count(&curve.unwrap()).unwrap();
    let order = count.over_extension(163).unwrap().order;
    assert_eq!((order / 2u32).to_string(), "5846006549323611672814741753598448348329118574063");
    assert!([0, u32::MAX].iter().all(|&degree| count.over_extension(degree).unwrap_err().is_bad_input()));
}
