//! What a polynomial of prime level says about the trace of Frobenius, against counts made without it.
//!
//! Costs a few exponentiations modulo the polynomial, over small fields.

use rand::RngCore;
use rug::Integer;

use super::torsion::IsogenousPair;
use super::{Outcome, derivative_of_u, describe};
use crate::count::direct::count_directly;
use crate::field::{Arithmetic, Operations};
use crate::fricke::specialise::{EtaCurve, Scaled};
use crate::fricke::{Family, Polynomial};
use crate::integer::{is_prime, random_bits};
use crate::isogeny::codomain::eta;
use crate::isogeny::kernel::Isogeny;
use crate::poly::Ring;
use crate::tasks::isogenies::{Lister, Pattern};
use crate::{Curve, Error, Options, PrimeField, Result};

/// Small enough for Mestre's method, and large enough that two roots hardly ever meet.
const FIELD_BITS: u32 = 40;
/// How many curves are tried for which the level is an Elkies prime, and how many Atkin.
const CURVES_OF_EACH_KIND: usize = 3;
/// About a quarter or more of all curves are of either kind.
const MAX_DRAWS: usize = 300;

/// For a monic family, on random curves that Mestre's method counts.
pub(super) fn through_roots(
    polynomial: &Polynomial,
    rng: &mut impl RngCore,
    options: &Options,
) -> Result<Outcome> {
    let ell = polynomial.level;
    let mut p = random_bits(FIELD_BITS - 1, rng) + (1u64 << (FIELD_BITS - 1));
    // If p ≡ 1 mod 3, then t² − 4p is never a non-zero square modulo 3.
    while p.mod_u(3) != 2 || !is_prime(&p) {
        p += 1;
    }
    let field = PrimeField::new(p)?;
    let ring = &Ring::new(&field, options.backend)?;
    let mut tried = [0; 2];
    for _ in 0..MAX_DRAWS {
        let Ok(curve) = Curve::over(&field, field.random(rng), field.random(rng)) else { continue };
        let Some((order, _)) = count_directly(&curve, options.seed)? else { continue };
        let trace = 1u32 - order + field.p();
        let symbol = match ell {
            2 => {
                if trace.is_even() {
                    1
                } else {
                    -1
                }
            }
            _ => (trace.clone().square() - field.p() * Integer::from(4)).jacobi(&ell.into()),
        };
        let is_elkies = symbol == 1;
        if symbol == 0 || tried[usize::from(is_elkies)] == CURVES_OF_EACH_KIND {
            continue;
        }
        let on_curve = ring.poly(&polynomial.specialise(&curve)?);
        if ring.significant_len(&ring.gcd(&on_curve, &ring.derivative(&on_curve))) > 1 {
            continue;
        }
        let lister = Lister { ring, curve: &curve, ell, options };
        let agrees = if ell == 2 {
            ring.roots(&on_curve, &options.cancel)?.is_empty() != is_elkies
        } else {
            match lister.pattern(&on_curve) {
                Ok(Pattern::Rootless(orders)) => orders.traces().contains(&trace.mod_u(ell).into()),
                Ok(Pattern::Roots(roots)) if !is_elkies || roots.len() != 2 => false,
                Ok(Pattern::Roots(roots)) if polynomial.family == Family::U => {
                    gives_trace(&lister, &lister.by_derivatives(polynomial, &roots)?, &trace)?
                }
                Ok(Pattern::Roots(_)) if polynomial.family == Family::Eta => {
                    eta_gives_trace(&lister, polynomial, &trace)?
                }
                Ok(Pattern::Roots(_)) => true,
                // Its factors have degrees that no curve allows.
                Err(Error::Inconsistent(_)) => false,
                Err(error) => return Err(error),
            }
        };
        if !agrees {
            return Ok(disagreement(&curve));
        }
        tried[usize::from(is_elkies)] += 1;
        if tried == [CURVES_OF_EACH_KIND; 2] {
            return Ok(Outcome::Passed);
        }
    }
    Ok(Outcome::Failed("it has a repeated factor on random curves".into()))
}

/// For `𝒜` or `ℬ` of odd level, on a random twist of the domain of `pair`, whose `quotients` supply
/// `κ`, `U′(κ)` and the other coefficient of the codomain.
pub(super) fn through_numerator(
    polynomial: &Polynomial,
    pair: &IsogenousPair,
    quotients: &[Isogeny],
    rng: &mut impl RngCore,
    options: &Options,
) -> Result<Outcome> {
    let original = &pair.domain.curve;
    let ell = polynomial.level;
    let field = original.field();
    let d = field.random(rng).max(Integer::from(1));
    let twisted = |x: &Integer, weight: u32| field.mul(x, &field.pow(&d, weight));
    let curve = Curve::over(field, twisted(original.a(), 2), twisted(original.b(), 3))?;
    let trace = (1u32 - pair.order.clone() + field.p()) * field.character(&d);

    let Isogeny { kappa, a, b } = &pair.quotient;
    let mut isogeny = Isogeny { kappa: twisted(kappa, 1), a: twisted(a, 2), b: twisted(b, 3) };
    let ring = &Ring::new(field, options.backend)?;
    let numerator = ring.evaluate(&ring.poly(&polynomial.specialise(&curve)?), &isogeny.kappa);
    let coefficient = if polynomial.family == Family::A { &mut isogeny.a } else { &mut isogeny.b };
    let slope = twisted(&derivative_of_u(field, kappa, quotients), ell);
    *coefficient =
        field.div(&numerator, &slope).expect("a product of differences of distinct roots is not zero");
    let agrees = gives_trace(&Lister { ring, curve: &curve, ell, options }, &[isogeny], &trace)?;
    Ok(if agrees { Outcome::Passed } else { disagreement(&curve) })
}

/// Whether the η-product's polynomial, specialised as a count does it, has two isogenies that give `trace`.
fn eta_gives_trace(lister: &Lister<'_>, polynomial: &Polynomial, trace: &Integer) -> Result<bool> {
    let ring = lister.ring;
    let Some(scaled) = Scaled::new(lister.curve) else { return Ok(true) };
    let curve = EtaCurve::new(&scaled, lister.ell);
    let moments = curve.weights(&ring.field).specialise(polynomial);
    let roots = ring.roots(&curve.polynomial(ring, &moments), &lister.options.cancel)?;
    let found = roots.iter().filter_map(|root| eta::isogeny(&ring.field, &curve, &moments, root).ok()?);
    let isogenies: Vec<Isogeny> = found.map(|isogeny| isogeny.unscaled(&scaled)).collect();
    Ok(isogenies.len() == 2 && gives_trace(lister, &isogenies, trace)?)
}

/// Whether each is an isogeny, whose eigenvalue `λ` has `λ + p/λ ≡ trace`.
fn gives_trace(lister: &Lister<'_>, isogenies: &[Isogeny], trace: &Integer) -> Result<bool> {
    for isogeny in isogenies {
        let Some(lambda) = lister.complete(isogeny)?.map(|found| found.eigenvalue) else { return Ok(false) };
        if !((lambda - trace.clone()) * lambda + lister.curve.p()).is_divisible_u(lister.ell) {
            return Ok(false);
        }
    }
    Ok(true)
}

fn disagreement(curve: &Curve) -> Outcome {
    Outcome::Failed(format!("it contradicts the number of points of {}", describe(curve)))
}
