//! Single points: finding them, listing them in a fixed order, and their orders.

use rug::Integer;
use rug::ops::Pow;

use super::Factorisation;
use crate::curve::Point;
pub(super) use crate::curve::interruptible::multiply;
use crate::field::Field;
use crate::{Cancel, Curve, Error, Result};

/// The order of a point, which may depend on an unfinished factorisation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PointOrder {
    /// The order.
    Exactly(Integer),
    /// The least multiple of the order that the known factors give.
    Divides(Integer),
}

impl PointOrder {
    /// The number of either variant, which kills the point.
    pub fn multiple(&self) -> &Integer {
        let (Self::Exactly(n) | Self::Divides(n)) = self;
        n
    }

    /// The order, if it is known.
    pub fn exact(&self) -> Option<&Integer> {
        matches!(self, Self::Exactly(_)).then(|| self.multiple())
    }
}

/// Whether points can be added over `field`.
pub(super) fn has_arithmetic(field: &impl Field) -> bool {
    field.degree() == 1 || *field.characteristic() > 3
}

/// Refuses `job` unless points can be added over `field`.
pub(super) fn require_arithmetic(field: &impl Field, job: &str) -> Result<()> {
    if has_arithmetic(field) {
        return Ok(());
    }
    Err(Error::InvalidArgument(format!(
        "{job} needs the group law, which is not implemented over proper extensions of characteristic {}; \
         PARI/GP has it",
        field.characteristic()
    )))
}

/// The point `(x, y)` of [`Curve::model`] on the short model; `None` if it is not on the curve.
/// Without `y` either ordinate is taken: the two points have the same order.
pub(super) fn locate<F: Field>(
    curve: &Curve<F>,
    x: &F::Element,
    y: Option<&F::Element>,
) -> Option<Point<F::Element>> {
    let field = curve.field();
    let x = field.reduced(x.clone());
    let y = y.map(|y| field.reduced(y.clone())).or_else(|| curve.model().ordinate(field, &x))?;
    let image = || curve.point_from_model(&x, &y).map_or(Point::Infinity, |[x, y]| Point::Affine { x, y });
    curve.model().contains(field, &x, &y).then(image)
}

/// Each element of the field once: `0, 1, 2, …` in a prime field, and `z, z + 1, …` in an extension.
///
/// The prime subfield would not do for a start. If the curve is defined over it, all points with
/// an abscissa there lie in a small subgroup.
pub(super) fn elements<F: Field>(field: &F) -> impl Iterator<Item = F::Element> {
    let start = if field.degree() > 1 { field.element(&[0.into(), 1.into()]) } else { field.zero() };
    (0u64..).take_while(|index| index < field.size()).map(move |index| field.add(&start, &field.nth(index)))
}

/// One of each pair `±P` of affine points, in the order of [`elements`].
pub(super) fn in_order<F: Field>(curve: &Curve<F>) -> impl Iterator<Item = Point<F::Element>> {
    elements(curve.field()).filter_map(|x| curve.lift_x(x))
}

/// The order of `point`, from the `factors` of a number that kills it.
pub(super) fn order_of<F: Field>(
    curve: &Curve<F>,
    point: &Point<F::Element>,
    factors: &Factorisation,
    cancel: &Cancel,
) -> Result<PointOrder> {
    let powers = || factors.primes.iter().chain(&factors.composites);
    let mut multiple: Integer = powers().map(|(base, exponent)| base.clone().pow(exponent)).product();
    for (base, exponent) in powers() {
        multiple /= base.clone().pow(exponent);
        let mut rest = multiply(curve, point, &multiple, cancel)?;
        for left in (0..*exponent).rev() {
            if rest.is_infinity() {
                break;
            }
            multiple *= base;
            if left > 0 {
                rest = multiply(curve, &rest, base, cancel)?;
            }
        }
    }
    let is_exact = factors.unsplit().gcd(&multiple) == 1;
    Ok(if is_exact { PointOrder::Exactly(multiple) } else { PointOrder::Divides(multiple) })
}
