//! Checks of a polynomial against what it is for, none of which uses a generator.
//!
//! On a curve with all its quotients known, their `ψ` equations fix every coefficient of `X`. A
//! wrong integer coefficient escapes them only if the random prime `p`, of about 128 bits or more,
//! divides the error. The random choices depend on the polynomial, so no error can be fitted to them.

mod torsion;
mod trace;

use std::hash::{DefaultHasher, Hash, Hasher};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rug::Integer;
use rug::ops::Pow;

use self::torsion::{IsogenousPair, delta};
use crate::field::{Arithmetic, Operations};
use crate::fricke::eta::exponent;
use crate::fricke::generate::check_level;
use crate::fricke::{Basis, Family, Polynomial, Term};
use crate::isogeny::kernel::Isogeny;
use crate::{Curve, Options, PrimeField, Result};

/// How many random curves the equations are tried on.
const CURVES: usize = 2;

/// What one check of a [`Validation`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The polynomial behaves as it must.
    Passed,
    /// It does not, for this reason.
    Failed(String),
    /// The check does not apply to this level, or needs a polynomial of the right shape.
    Skipped,
}

/// What [`validate`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Validation {
    /// The degree, the weight of each term, and the leading coefficient.
    pub shape: Outcome,
    /// The equations at every quotient, by Vélu's formulas, of random curves over large fields.
    pub velu: Outcome,
    /// The equation at the dual of such a quotient.
    pub dual: Outcome,
    /// What the polynomial says about the trace modulo a prime level, against an independent count.
    pub trace: Outcome,
}

impl Validation {
    /// The reason given by the first check that failed; `None` if the polynomial is right.
    pub fn failure(&self) -> Option<&str> {
        [&self.shape, &self.velu, &self.dual, &self.trace].into_iter().find_map(|outcome| match outcome {
            Outcome::Failed(reason) => Some(reason.as_str()),
            _ => None,
        })
    }
}

/// Checks that the sum of `terms` is the polynomial of this family and level.
///
/// A wrong polynomial is a [`Validation`] with a [`failure`](Validation::failure), not an error.
///
/// ```
/// use sea::fricke::{Basis, Family, Term, validate};
///
/// let options = sea::Options::default();
/// let u2 = |c| [Term::new(1, [3, 0, 0, 0]), Term::new(1, [1, 1, 0, 0]), Term::new(c, [0, 0, 1, 0])];
/// assert!(validate(Family::U, 2, Basis::Weierstrass, &u2(1), &options)?.failure().is_none());
/// assert!(validate(Family::U, 2, Basis::Weierstrass, &u2(2), &options)?.failure().is_some());
/// # Ok::<(), sea::Error>(())
/// ```
pub fn validate(
    family: Family,
    level: u32,
    basis: Basis,
    terms: &[Term],
    options: &Options,
) -> Result<Validation> {
    check_level(family, level, options)?;
    let polynomial = Polynomial::from_terms(family, level, basis, terms).and_then(|polynomial| {
        let monic = polynomial.rows[0][0] == polynomial.denominator;
        if monic || family.is_numerator() { Ok(polynomial) } else { Err("it is not monic".into()) }
    });
    let polynomial = match polynomial {
        Ok(polynomial) => polynomial,
        Err(reason) => {
            let [velu, dual, trace] = [const { Outcome::Skipped }; 3];
            return Ok(Validation { shape: Outcome::Failed(reason), velu, dual, trace });
        }
    };
    let mut hasher = DefaultHasher::new();
    (options.seed, &polynomial.rows, &polynomial.denominator).hash(&mut hasher);
    let mut rng = ChaCha8Rng::seed_from_u64(hasher.finish());

    let [shape, mut velu, mut dual] = [const { Outcome::Passed }; 3];
    let mut trace = match family.is_numerator() {
        false if primal::is_prime(level.into()) => trace::through_roots(&polynomial, &mut rng, options)?,
        true if level > 2 => Outcome::Passed,
        _ => Outcome::Skipped,
    };
    for _ in 0..CURVES {
        options.cancel.check()?;
        let pair = IsogenousPair::random(level, &mut rng);
        let curve = &pair.domain.curve;
        let quotients = if family == Family::Eta { Vec::new() } else { pair.domain.quotients() };
        let holds = match family {
            Family::Eta => vanishes_at(&polynomial, curve, &pair.domain.eta_products())?,
            _ => holds_at(&polynomial, curve, &quotients, &quotients)?,
        };
        if !holds {
            velu = Outcome::Failed(format!("it contradicts Vélu's formulas on {}", describe(curve)));
        }
        if !holds_at_dual(&polynomial, &pair)? {
            dual = Outcome::Failed(format!("the dual equation fails on {}", describe(&pair.codomain.curve)));
        }
        if family.is_numerator() && trace == Outcome::Passed {
            trace = trace::through_numerator(&polynomial, &pair, &quotients, &mut rng, options)?;
        }
    }
    Ok(Validation { shape, velu, dual, trace })
}

fn describe(curve: &Curve) -> String {
    format!("p = {}, a = {}, b = {}", curve.p(), curve.a(), curve.b())
}

/// The dual of `(κ, A*, B*)` is the quotient `(−Nκ, N⁴A, N⁶B)` of the codomain. Where the η-product
/// is `f`, that of the dual is `(−1)^((ℓ−1)/2)·ℓ·fᵃ/Δ^((a²−1)/12)`.
fn holds_at_dual(polynomial: &Polynomial, pair: &IsogenousPair) -> Result<bool> {
    let curve = &pair.domain.curve;
    let level = Integer::from(polynomial.level);
    if polynomial.family == Family::Eta {
        let (field, a) = (curve.field(), exponent(polynomial.level));
        let signed = if polynomial.level % 4 == 1 { level } else { -level };
        let numerator = field.mul(&field.pow(&pair.domain.first_eta_product(), a), &signed);
        let denominator = field.pow(&delta(field, curve.a(), curve.b()), (a * a - 1) / 12);
        let root = field.div(&numerator, &denominator).expect("the curve is not singular");
        return vanishes_at(polynomial, &pair.codomain.curve, &[root]);
    }
    let scaled = |x: &Integer, weight: u32| curve.field().mul(x, &(-level.clone()).pow(weight));
    let dual =
        Isogeny { kappa: scaled(&pair.quotient.kappa, 1), a: scaled(curve.a(), 4), b: scaled(curve.b(), 6) };
    let all = if polynomial.family.is_numerator() { pair.codomain.quotients() } else { Vec::new() };
    holds_at(polynomial, &pair.codomain.curve, &[dual], &all)
}

/// Whether the polynomial's defining equation holds at each of `chosen`. A numerator needs `all`
/// the quotients of the curve, which give `U′`.
fn holds_at(polynomial: &Polynomial, curve: &Curve, chosen: &[Isogeny], all: &[Isogeny]) -> Result<bool> {
    let field = curve.field();
    let coefficients = polynomial.specialise(curve)?;
    let over = |x: Integer, divisor: i32| field.div(&x, &divisor.into()).expect("p is large");
    Ok(chosen.iter().all(|Isogeny { kappa, a, b }| {
        let (x, value) = match polynomial.family {
            Family::U => (kappa.clone(), Integer::ZERO),
            Family::V => (a.clone(), Integer::ZERO),
            Family::W => (b.clone(), Integer::ZERO),
            Family::A => (kappa.clone(), field.mul(a, &derivative_of_u(field, kappa, all))),
            Family::B => (kappa.clone(), field.mul(b, &derivative_of_u(field, kappa, all))),
            Family::E4 => (over(a.clone(), -3), Integer::ZERO),
            Family::E6 => (over(b.clone(), -2), Integer::ZERO),
            Family::Delta => (delta(field, a, b), Integer::ZERO),
            Family::Eta => unreachable!("its roots come from the points of the subgroups"),
        };
        evaluate(field, &coefficients, &x) == value
    }))
}

fn vanishes_at(polynomial: &Polynomial, curve: &Curve, roots: &[Integer]) -> Result<bool> {
    let coefficients = polynomial.specialise(curve)?;
    Ok(roots.iter().all(|root| evaluate(curve.field(), &coefficients, root) == 0))
}

fn evaluate(field: &PrimeField, coefficients: &[Integer], x: &Integer) -> Integer {
    coefficients.iter().rev().fold(Integer::new(), |sum, c| field.reduce(sum * x + c))
}

/// `U′(κ)` at a root of `U`, as the product of its distances to the others.
fn derivative_of_u(field: &PrimeField, kappa: &Integer, all: &[Isogeny]) -> Integer {
    let others = all.iter().filter(|other| other.kappa != *kappa);
    others.fold(Integer::from(1), |product, other| field.mul(&product, &field.sub(kappa, &other.kappa)))
}
