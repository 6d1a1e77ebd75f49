//! Elliptic curves over prime fields: their models and their points.

pub(crate) mod division;
pub(crate) mod jacobian;
mod model;
mod pairing;
mod point;
pub(crate) mod two_torsion;
mod weierstrass;

use rug::Integer;

pub use model::Model;
pub(crate) use point::Point;
use weierstrass::LongModel;

use crate::{PrimeField, Result};

/// A non-singular elliptic curve over a prime field.
///
/// It remembers the [`Model`] in which it was given, and computes in short Weierstrass form.
///
/// ```
/// use sea::{Curve, Model, PrimeField};
///
/// let field = PrimeField::new(1009)?;
/// let curve = Curve::from_model(&field, Model::Montgomery { a: 6.into(), b: 1.into() })?;
/// assert_eq!(*curve.a(), 1009 - 11);
/// assert_eq!(curve.j_invariant(), 287496 % 1009);
/// # Ok::<(), sea::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Curve {
    field: PrimeField,
    a: Integer,
    b: Integer,
    model: Model,
    long: LongModel,
}

impl Curve {
    /// The curve `y² = x³ + ax + b` over `F_p`. The coefficients are reduced modulo `p`.
    ///
    /// Each call tests `p`. For many curves over one field use [`from_model`](Self::from_model).
    pub fn new(p: impl Into<Integer>, a: impl Into<Integer>, b: impl Into<Integer>) -> Result<Self> {
        Self::over(&PrimeField::new(p)?, a, b)
    }

    /// The curve with this equation. The coefficients are reduced modulo `p`.
    pub fn from_model(field: &PrimeField, model: Model) -> Result<Self> {
        let model = model.reduced(field);
        let long = model.to_long(field)?;
        let (a, b) = long.to_short(field).unwrap_or_else(|| (long.0[3].clone(), long.0[4].clone()));
        Ok(Self { field: field.clone(), a, b, model, long })
    }

    /// The curve `y² = x³ + ax + b`.
    pub(crate) fn over(field: &PrimeField, a: impl Into<Integer>, b: impl Into<Integer>) -> Result<Self> {
        Self::from_model(field, Model::Weierstrass { a: a.into(), b: b.into() })
    }

    /// The field of definition.
    pub fn field(&self) -> &PrimeField {
        &self.field
    }

    /// The characteristic.
    pub fn p(&self) -> &Integer {
        self.field.p()
    }

    /// The coefficient `a` of the short Weierstrass model, in `[0, p)`. For `p ≤ 3`, where there
    /// may be no such model, it is `a₄` of [`a_invariants`](Self::a_invariants).
    pub fn a(&self) -> &Integer {
        &self.a
    }

    /// The coefficient `b` of the short Weierstrass model, in `[0, p)`. For `p ≤ 3`, where there
    /// may be no such model, it is `a₆` of [`a_invariants`](Self::a_invariants).
    pub fn b(&self) -> &Integer {
        &self.b
    }

    /// The equation as it was given, with its coefficients in `[0, p)`.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// `[a₁, a₂, a₃, a₄, a₆]` of a long Weierstrass model: the given one, if it is Weierstrass.
    pub fn a_invariants(&self) -> &[Integer; 5] {
        &self.long.0
    }

    /// The `j`-invariant, in `[0, p)`.
    pub fn j_invariant(&self) -> Integer {
        self.long.j_invariant(&self.field)
    }

    /// The discriminant of the Weierstrass models: `−16(4a³ + 27b²)` for `p > 3`.
    pub(crate) fn discriminant(&self) -> Integer {
        self.long.discriminant(&self.field)
    }

    /// The quadratic twist, whose trace is the opposite of this curve's.
    pub fn quadratic_twist(&self) -> Self {
        if *self.p() > 3 {
            return self.twist_by(&self.field.non_residue());
        }
        let model = Model::LongWeierstrass(self.long.small_twist(&self.field).0);
        Self::from_model(&self.field, model).expect("a twist is not singular")
    }

    /// `y² = x³ + ad²x + bd³`, for `d ≠ 0`.
    fn twist_by(&self, d: &Integer) -> Self {
        let square = self.field.square(d);
        Self::over(&self.field, &square * &self.a, self.field.mul(&square, d) * &self.b)
            .expect("a twist is not singular")
    }

    /// The image on the short model (for `p ≤ 3`, on the long one) of a point that satisfies
    /// [`model`](Self::model); `None` for the identity of an Edwards curve.
    pub(crate) fn point_from_model(&self, x: &Integer, y: &Integer) -> Option<[Integer; 2]> {
        let point = self.model.point_to_long(&self.field, x, y)?;
        Some(if *self.p() <= 3 { point } else { self.long.point_to_short(&self.field, point) })
    }

    /// The inverse of [`point_from_model`](Self::point_from_model); `None` for a point that lies
    /// at infinity on an Edwards model.
    pub(crate) fn point_to_model(&self, x: &Integer, y: &Integer) -> Option<[Integer; 2]> {
        let point = if *self.p() <= 3 {
            [x.clone(), y.clone()]
        } else {
            self.long.point_from_short(&self.field, x, y)
        };
        self.model.point_from_long(&self.field, point)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(field: &PrimeField, model: &Model) -> Vec<[Integer; 2]> {
        let p = field.p().to_u32().unwrap();
        let plane = (0..p * p).map(|i| [Integer::from(i / p), Integer::from(i % p)]);
        plane.filter(|[x, y]| model.contains(field, x, y)).collect()
    }

    #[test]
    fn every_model_maps_its_points_to_the_short_model_and_back() {
        let field = PrimeField::new(13).unwrap();
        for (s, t) in (0..169).map(|i| (Integer::from(i / 13), Integer::from(i % 13))) {
            for model in [
                Model::LongWeierstrass([s.clone(), 2.into(), t.clone(), 5.into(), 7.into()]),
                Model::Montgomery { a: s.clone(), b: t.clone() },
                Model::Edwards { c: s.clone(), d: t.clone() },
                Model::TwistedEdwards { a: s.clone(), d: t.clone() },
            ] {
                let Ok(curve) = Curve::from_model(&field, model.clone()) else { continue };
                let short = Curve::over(&field, curve.a(), curve.b()).unwrap();
                assert_eq!(short.j_invariant(), curve.j_invariant());
                for [x, y] in points(&field, &model) {
                    let Some([u, v]) = curve.point_from_model(&x, &y) else {
                        assert!(x == 0, "{model:?}");
                        continue;
                    };
                    assert!(short.model().contains(&field, &u, &v), "{model:?}");
                    assert_eq!(curve.point_to_model(&u, &v), Some([x, y]), "{model:?}");
                }
            }
        }
    }

    #[test]
    fn a_curve_and_its_twist_have_2p_affine_points_between_them() {
        for p in [2u32, 3, 5] {
            let field = PrimeField::new(p).unwrap();
            let mut curves = 0;
            for index in 0..p.pow(5) {
                let model = Model::LongWeierstrass([0, 1, 2, 3, 4].map(|i| (index / p.pow(i)).into()));
                let Ok(curve) = Curve::from_model(&field, model) else { continue };
                let both = [curve.quadratic_twist(), curve].map(|curve| points(&field, curve.model()).len());
                assert_eq!(both[0] + both[1], 2 * p as usize, "p = {p}, curve {index}");
                curves += 1;
            }
            assert_eq!(curves, p.pow(5) - p.pow(4));
        }
    }

    #[test]
    fn a_singular_equation_is_refused_in_its_own_terms() {
        for (p, model, cause) in [
            (101, Model::Weierstrass { a: (-3).into(), b: 2.into() }, "4a³ + 27b²"),
            (2, Model::Weierstrass { a: 1.into(), b: 1.into() }, "F₂"),
            (2, Model::Montgomery { a: 1.into(), b: 1.into() }, "F₂"),
            (101, Model::Montgomery { a: (-2).into(), b: 1.into() }, "B(A² − 4)"),
            (101, Model::Montgomery { a: 5.into(), b: 101.into() }, "B(A² − 4)"),
            (101, Model::Edwards { c: 0.into(), d: 3.into() }, "cd(1 − c⁴d)"),
            (101, Model::TwistedEdwards { a: 3.into(), d: 104.into() }, "ad(a − d)"),
        ] {
            let message = Curve::from_model(&PrimeField::new(p).unwrap(), model).unwrap_err().to_string();
            assert!(message.contains("singular") && message.contains(cause), "{message}");
        }
    }
}
