//! The matching stage on residues made from a known trace.

use rand::Rng;

use super::*;
use crate::arith::available_backends;
use crate::count::atkin::Orders;
use crate::count::direct::count_directly;
use crate::count::knowledge::bits_needed;
use crate::{PrimeField, Residue, ResidueKind};

/// What each of `primes` says about a curve with this trace.
fn residues(p: &Integer, trace: &Integer, primes: impl Iterator<Item = u32>) -> Vec<Residue> {
    let residue = |ell: u32| {
        let trace = u64::from(trace.mod_u(ell));
        let traces = Orders::new(ell, p).alike(trace).unwrap_or(vec![trace]);
        Residue {
            ell,
            kind: ResidueKind::Atkin,
            modulus: ell.into(),
            traces,
            time: std::time::Duration::ZERO,
        }
    };
    primes.map(residue).collect()
}

fn matched(curve: &Curve, residues: &[Residue], capacity: f64, backend: crate::Backend) -> Result<Integer> {
    let ring = Ring::new(curve.field(), backend)?;
    trace(&ring, curve, &Selection::new(bits_needed(curve.p()), residues), capacity, &Options::default())
}

#[test]
fn any_mix_of_residues_and_any_table_give_the_trace() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for round in 0..400 {
        // Small fields meet every exceptional sum. Curves with j = 0 have a known trace at any size.
        let bits = if round % 8 == 0 { 70 } else { rng.random_range(9..48) };
        let field =
            PrimeField::new((crate::field::random_bits(bits, &mut rng) + 300u32).next_prime()).unwrap();
        let a = if bits > 48 { Integer::new() } else { field.random(&mut rng) };
        let Ok(curve) = Curve::over(&field, a, field.random(&mut rng)) else { continue };
        let expected = 1u32 - count_directly(&curve, 0).unwrap().unwrap().0 + curve.p();
        let primes =
            [3, 5, 7, 11, 13, 17, 19, 23, 29, 31].into_iter().filter(|_| bits > 48 || rng.random_bool(0.5));
        let residues = residues(curve.p(), &expected, primes);
        for (backend, capacity) in available_backends().into_iter().zip([1e9, 300.0, 1e9]) {
            assert_eq!(
                matched(&curve, &residues, capacity, backend).unwrap(),
                expected,
                "{curve:?}, {residues:?}"
            );
        }
    }
}

#[test]
fn a_square_group_is_told_from_its_neighbours() {
    // Over p = n² + 1 one twist of y² = x³ + x is Z/n × Z/n, and n kills it: five orders would do.
    let n = 1_048_600u64;
    let n = (n..).step_by(4).find(|n| primal::is_prime(n * n + 1)).unwrap();
    let curves = (1..20).map(|a| Curve::new(n * n + 1, a, 0).unwrap());
    let square =
        curves.into_iter().find(|curve| count_directly(curve, 0).unwrap().unwrap().0 == n * n).unwrap();
    assert_eq!(matched(&square, &[], 1e9, crate::Backend::Auto).unwrap(), 2);
}

#[test]
fn a_wrong_residue_is_an_error() {
    let curve = Curve::new((1u64 << 40) - 87, 5, 7).unwrap();
    let wrong = 2u32 - count_directly(&curve, 0).unwrap().unwrap().0 + curve.p();
    let residue = Residue {
        traces: vec![wrong.mod_u(5).into()],
        ..residues(curve.p(), &wrong, [5].into_iter()).remove(0)
    };
    assert!(matches!(matched(&curve, &[residue], 1e9, crate::Backend::Auto), Err(Error::Inconsistent(_))));
}
