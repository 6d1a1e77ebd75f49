//! The equations in which curves are published, and the maps from them to Weierstrass form.
//!
//! An Edwards curve is a twisted Edwards curve with scaled coordinates, that is a Montgomery curve
//! (Bernstein, Birkner, Joye, Lange, Peters), and that is a long Weierstrass curve.

use rug::Integer;

use super::weierstrass::LongModel;
use crate::{Error, PrimeField, Result};

/// An equation of an elliptic curve.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is the coefficient of that name in the equation")]
pub enum Model {
    /// `y² = x³ + ax + b`.
    Weierstrass { a: Integer, b: Integer },
    /// `y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆`, given as `[a₁, a₂, a₃, a₄, a₆]`.
    LongWeierstrass([Integer; 5]),
    /// `by² = x³ + ax² + x`.
    Montgomery { a: Integer, b: Integer },
    /// `x² + y² = c²(1 + dx²y²)`.
    Edwards { c: Integer, d: Integer },
    /// `ax² + y² = 1 + dx²y²`.
    TwistedEdwards { a: Integer, d: Integer },
}

impl Model {
    pub(super) fn reduced(self, field: &PrimeField) -> Self {
        let r = |x: Integer| field.reduce(x);
        match self {
            Self::Weierstrass { a, b } => Self::Weierstrass { a: r(a), b: r(b) },
            Self::LongWeierstrass(coefficients) => Self::LongWeierstrass(coefficients.map(r)),
            Self::Montgomery { a, b } => Self::Montgomery { a: r(a), b: r(b) },
            Self::Edwards { c, d } => Self::Edwards { c: r(c), d: r(d) },
            Self::TwistedEdwards { a, d } => Self::TwistedEdwards { a: r(a), d: r(d) },
        }
    }

    /// An isomorphic long Weierstrass equation. Fails if the curve is singular.
    pub(super) fn to_long(&self, field: &PrimeField) -> Result<LongModel> {
        let zero = Integer::new;
        let coefficients = match self {
            Self::Weierstrass { a, b } => Some([zero(), zero(), zero(), a.clone(), b.clone()]),
            Self::LongWeierstrass(coefficients) => Some(coefficients.clone()),
            _ => self.to_montgomery(field).and_then(|(a, b)| {
                let scale = field.inverse(&b)?;
                Some([zero(), field.mul(&a, &scale), zero(), field.square(&scale), zero()])
            }),
        };
        let long = coefficients.map(LongModel).filter(|long| long.discriminant(field) != 0);
        long.ok_or_else(|| {
            Error::SingularCurve(format!("the curve is singular: {}", self.singularity(field)))
        })
    }

    fn singularity(&self, field: &PrimeField) -> &'static str {
        match self {
            Self::LongWeierstrass(_) => "its discriminant is 0 mod p",
            _ if *field.p() == 2 => "over F₂ only a long Weierstrass equation gives an elliptic curve",
            Self::Weierstrass { .. } => "4a³ + 27b² = 0 mod p",
            Self::Montgomery { .. } => "B(A² − 4) = 0 mod p",
            Self::Edwards { .. } => "cd(1 − c⁴d) = 0 mod p",
            Self::TwistedEdwards { .. } => "ad(a − d) = 0 mod p",
        }
    }

    /// The coefficients of the Montgomery curve, for the models that have one.
    fn to_montgomery(&self, field: &PrimeField) -> Option<(Integer, Integer)> {
        let (a, d) = match self {
            Self::Montgomery { a, b } => return Some((a.clone(), b.clone())),
            Self::Edwards { c, d } => (Integer::from(1), field.pow(c, 4) * d),
            Self::TwistedEdwards { a, d } => (a.clone(), d.clone()),
            _ => return None,
        };
        let scale = field.inverse(&field.sub(&a, &d))?;
        Some((field.reduce((a + d) * 2u32 * &scale), field.reduce(scale * 4u32)))
    }

    /// Whether `(x, y)` satisfies the equation.
    pub(crate) fn contains(&self, field: &PrimeField, x: &Integer, y: &Integer) -> bool {
        self.defect(field, x, y) == 0
    }

    /// The least `y` for which `(x, y)` satisfies the equation.
    pub(crate) fn ordinate(&self, field: &PrimeField, x: &Integer) -> Option<Integer> {
        if *field.p() == 2 {
            return (0..2).map(Integer::from).find(|y| self.contains(field, x, y));
        }
        // Every model is quadratic in y, so three values give twice its coefficients.
        let [below, at_zero, above] = [-1, 0, 1].map(|y| self.defect(field, x, &y.into()));
        let (linear, constant) = (field.sub(&above, &below), at_zero * 2u32);
        let leading = above + below - &constant;
        let root = field.sqrt(&(field.square(&linear) - constant * &leading * 4u32))?;
        [-root.clone(), root].into_iter().filter_map(|root| field.div(root - &linear, &leading * 2u32)).min()
    }

    /// One side of the equation less the other.
    fn defect(&self, field: &PrimeField, x: &Integer, y: &Integer) -> Integer {
        let (xx, yy) = (field.square(x), field.square(y));
        let difference = match self {
            Self::Weierstrass { a, b } => (xx + a) * x + b - yy,
            Self::LongWeierstrass([a1, a2, a3, a4, a6]) => {
                (xx + a2 * x + a4) * x + a6 - yy - (field.mul(a1, x) + a3) * y
            }
            Self::Montgomery { a, b } => (xx + a * x + 1u32) * x - yy * b,
            Self::Edwards { c, d } => (field.mul(&xx, &yy) * d + 1u32) * c * c - xx - yy,
            Self::TwistedEdwards { a, d } => field.mul(&xx, &yy) * d + 1u32 - xx * a - yy,
        };
        field.reduce(difference)
    }

    /// The image on [`to_long`](Self::to_long) of a point of this model; `None` for the identity.
    pub(super) fn point_to_long(&self, field: &PrimeField, x: &Integer, y: &Integer) -> Option<[Integer; 2]> {
        let from_edwards = |x: Integer, y: Integer| {
            let u = field.div(y.clone() + 1u32, 1u32 - y)?;
            // (0, −1), of order 2, goes to (0, 0).
            let v = field.div(&u, x).unwrap_or_default();
            Some([u, v])
        };
        let [u, v] = match self {
            Self::Weierstrass { .. } | Self::LongWeierstrass(_) => {
                return Some([field.reduce(x), field.reduce(y)]);
            }
            Self::Montgomery { .. } => [x.clone(), y.clone()],
            Self::Edwards { c, .. } => from_edwards(field.div(x, c)?, field.div(y, c)?)?,
            Self::TwistedEdwards { .. } => from_edwards(x.clone(), y.clone())?,
        };
        let (_, b) = self.to_montgomery(field)?;
        Some([field.div(u, &b)?, field.div(v, &b)?])
    }

    /// The inverse of [`point_to_long`](Self::point_to_long); `None` for the points of order 2
    /// and 4 that lie at infinity on an Edwards model.
    pub(super) fn point_from_long(&self, field: &PrimeField, [x, y]: [Integer; 2]) -> Option<[Integer; 2]> {
        let Some((_, b)) = self.to_montgomery(field) else { return Some([x, y]) };
        let (u, v) = (field.mul(&x, &b), field.mul(&y, &b));
        let scale = match self {
            Self::Montgomery { .. } => return Some([u, v]),
            Self::Edwards { c, .. } => c,
            _ => Integer::ONE,
        };
        let x = if u == 0 { Integer::new() } else { field.div(&u * scale, v)? };
        Some([x, field.div((u.clone() - 1u32) * scale, u + 1u32)?])
    }
}
