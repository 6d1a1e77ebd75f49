//! Every kind of residue against a trace that Mestre's method found.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::count::planner::cost::Costs;
use crate::count::planner::step::Step;
use crate::count::planner::value::Price;
use crate::count::prime::{Examiner, Finding, families};
use crate::field::Operations;
use crate::fricke::supply::{Stock, Supply};
use crate::poly::Ring;
use crate::{Polynomials, PrimeField};
use rug::Integer;

/// Every way from a polynomial to an isogeny.
pub(super) const ROUTES: [(IsogenyMethod, Polynomials); 3] = [
    (IsogenyMethod::Atkin, Polynomials::Fricke),
    (IsogenyMethod::Fractions, Polynomials::Fricke),
    (IsogenyMethod::Atkin, Polynomials::Eta),
];

fn options() -> Options {
    Options { cache_dir: None, ..Options::default() }
}

/// A curve with `j ≠ 0, 1728` over a field of about `bits` bits, and its trace.
fn random_curve(bits: u32, rng: &mut ChaCha8Rng) -> (Curve, Integer) {
    loop {
        let field = PrimeField::new((crate::integer::random_bits(bits, rng) + 100u32).next_prime()).unwrap();
        let Ok(curve) = Curve::over(&field, field.random(rng), field.random(rng)) else { continue };
        if *curve.a() != 0 && *curve.b() != 0 {
            let trace = 1u32 - direct::count_directly(&curve, 0).unwrap().unwrap().0 + curve.p();
            return (curve, trace);
        }
    }
}

/// For each of `primes`, its residue and then each refinement of it that pays at `per_bit`, as a count of 256
/// bits would price them. A prime that degenerates has none.
pub(super) fn all_residues<F: Field>(
    curve: &Curve<F>,
    primes: &[u32],
    (isogeny, polynomials): (IsogenyMethod, Polynomials),
    per_bit: f64,
) -> Vec<Vec<Residue>> {
    static SUPPLY: LazyLock<Supply> = LazyLock::new(|| Supply::new(&options()));
    let ring = Ring::new(curve.field(), crate::Backend::Auto).unwrap();
    let costs =
        Costs::new(crate::Backend::Ifma, &PrimeField::new((Integer::from(1) << 255u32) + 95u32).unwrap());
    let memory = 1 << 30;
    let residues = |&ell: &u32| {
        let step = if ell == 2 {
            Step::two()
        } else {
            Step::new(ell, &costs, families(isogeny, polynomials), &mut Stock::roomy(), memory)
        };
        let options = Options { isogeny, polynomials, ..options() };
        let examiner =
            Examiner { curve, ring: &ring, supply: &SUPPLY, options, costs, step, memory, announce: &|_| {} };
        let context = format!("ℓ = {ell}, {isogeny:?}, {polynomials:?}, {curve:?}");
        let mut residues = Vec::new();
        let mut next = examiner.examine().expect(&context);
        while let Some(Finding { residue, refinement }) = next {
            residues.push(residue);
            next = refinement.and_then(|refinement| {
                let technique = refinement.best(Price { per_bit, cutoff: 0.8 })?.offer.technique;
                Some(refinement.take(technique).expect(&context))
            });
        }
        residues
    };
    primes.iter().map(residues).collect()
}

#[test]
fn every_residue_and_refinement_holds_the_trace() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut seen = BTreeSet::new();
    for round in 0..360 {
        // Over the small fields U_ℓ often has repeated roots, and chains meet j = 0 and 1728.
        let (curve, trace) = random_curve([8, 11, 40][round % 3], &mut rng);
        let route = ROUTES[round / 12 % 3];
        let per_bit = [3e4, 2.5e5, 2e6, 2e6][round / 3 % 4];
        let context = format!("{route:?}, trace {trace} of {curve:?}");
        for residues in all_residues(&curve, &[2, 3, 5, 7, 11, 13, 17, 29, 47], route, per_bit) {
            assert!(!residues.is_empty() || curve.p().significant_bits() < 20, "{context}");
            for residue in residues {
                assert!(
                    residue.traces.contains(&trace.mod_u(residue.modulus as u32).into()),
                    "{residue:?}, {context}"
                );
                // The prime 2 needs no polynomial, and so stands for both families.
                for is_eta in [false, true] {
                    if residue.ell == 2 || is_eta == (route.1 == Polynomials::Eta) {
                        seen.insert((is_eta, residue.kind.to_string(), residue.modulus));
                    }
                }
            }
        }
    }
    let kinds =
        [("schoof", &[4, 8, 7, 9][..]), ("elkies", &[8, 64, 81, 25, 49, 121, 169, 47]), ("atkin", &[47])];
    for (is_eta, (kind, moduli)) in kinds.into_iter().flat_map(|kind| [(false, kind), (true, kind)]) {
        assert!(
            moduli.iter().all(|&modulus| seen.contains(&(is_eta, kind.into(), modulus))),
            "{kind} {moduli:?} in {seen:?}"
        );
    }
}

#[test]
fn a_trace_at_one_prime_is_the_same_by_polynomial_and_by_count() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let counter = Counter::new(options()).unwrap();
    for _ in 0..20 {
        let (curve, _) = random_curve(44, &mut rng);
        for ell in [2, 3, 5, 23, 59, 71] {
            let summary = |residue: Option<Residue>| {
                residue.map(|residue| (residue.kind, residue.modulus, residue.traces))
            };
            let by_polynomial = counter.engine.residue(&curve, ell, &counter.options).unwrap();
            assert_eq!(
                summary(by_polynomial),
                summary(counter.trace(&curve, ell).unwrap()),
                "ℓ = {ell}, {curve:?}"
            );
        }
    }
}

#[test]
fn the_eta_product_falls_back_and_so_says_all_that_u_does() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    let [by_u, by_eta] = [Polynomials::Fricke, Polynomials::Eta]
        .map(|polynomials| Counter::new(Options { polynomials, ..options() }).unwrap());
    // Over fields this small, one polynomial in ten has a repeated factor.
    for _ in 0..400 {
        let (curve, trace) = random_curve(6, &mut rng);
        for ell in [5, 7, 11, 13, 19, 29] {
            let [u, eta] = [&by_u, &by_eta]
                .map(|counter| counter.engine.residue(&curve, ell, &counter.options).unwrap());
            let context = format!("{u:?} and {eta:?} for {curve:?}");
            assert!(eta.iter().all(|eta| eta.traces.contains(&trace.mod_u(ell).into())), "{context}");
            assert!(u.is_none_or(|u| eta.is_some_and(|eta| eta.traces.len() <= u.traces.len())), "{context}");
        }
    }
}

#[test]
fn the_engine_alone_counts_the_curves_that_have_a_formula() {
    let counter = Counter::new(options()).unwrap();
    for row in include_str!("../../fixtures/counts.tsv").lines().skip(1) {
        let numbers: Vec<Integer> = row.split('\t').skip(1).map(|number| number.parse().unwrap()).collect();
        let curve = Curve::new(&numbers[0], &numbers[1], &numbers[2]).unwrap();
        if direct::has_formula(&curve) {
            let outcome = counter.engine.pursue(&curve, Goal::Order(None), None, &counter.options).unwrap();
            let expected = 1u32 - numbers[3].clone() + curve.p();
            assert!(matches!(outcome, Outcome::Trace { trace, .. } if trace == expected), "{row}");
        }
    }
}

#[test]
fn an_early_abort_agrees_with_factoring_the_order() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let counter = Counter::new(options()).unwrap();
    let sieve = primal::Sieve::new(1 << 21);
    let cofactor = |order: &Integer| {
        order.to_usize().unwrap() / sieve.factor(order.to_usize().unwrap()).unwrap().last().unwrap().0
    };
    let mut verdicts = [0; 3];
    for _ in 0..1500 {
        let (curve, trace) = random_curve(rng.random_range(20..40), &mut rng);
        let limit = [1, 4, 12, 60, 5000, 1 << 30][rng.random_range(0..6)];
        let twist = rng.random_bool(0.3).then_some(100);
        let condition = Condition {
            sifted_to: None,
            max_twist_cofactor: twist.map(Integer::from),
            exact: rng.random(),
            ..Condition::new(limit)
        };
        let [own, twisted] = [-trace.clone(), trace].map(|offset| cofactor(&(offset + curve.p() + 1u32)));
        let expected =
            (own == limit || (own < limit && !condition.exact)) && twist.is_none_or(|limit| twisted <= limit);
        let accepted = matches!(counter.count_if(&curve, &condition).unwrap(), Screened::Accepted(_));
        assert_eq!(accepted, expected, "{condition:?}, {curve:?}");
        let outcome =
            counter.engine.pursue(&curve, Goal::Order(Some(&condition)), None, &counter.options).unwrap();
        let aborted = matches!(outcome, Outcome::Rejected(_));
        assert!(!(aborted && expected), "{condition:?}, {curve:?}");
        verdicts[if aborted { 0 } else { 1 + usize::from(expected) }] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}
