//! A scalar multiplication that can be cancelled, for fields over which one takes seconds.

use rug::Integer;

use super::{Curve, Point};
use crate::{Cancel, Field, Result};

/// Over a field of up to this many bits a whole multiplication takes about a tenth of a second.
const UNINTERRUPTED_BITS: u32 = 2048;

/// Over a larger field, the bits of a scalar between two looks at the cancel switch.
const DIGIT_BITS: u32 = 128;

/// `scalar·point` for a scalar that is not negative, unless `cancel` is triggered meanwhile.
pub(crate) fn multiply<F: Field>(
    curve: &Curve<F>,
    point: &Point<F::Element>,
    scalar: &Integer,
    cancel: &Cancel,
) -> Result<Point<F::Element>> {
    cancel.check()?;
    if curve.field().size().significant_bits() <= UNINTERRUPTED_BITS
        || scalar.significant_bits() <= DIGIT_BITS
    {
        return Ok(curve.multiply(point, scalar));
    }
    let base = Integer::from(1) << DIGIT_BITS;
    let mut product = Point::Infinity;
    for place in (0..scalar.significant_bits().div_ceil(DIGIT_BITS)).rev() {
        cancel.check()?;
        let digit = Integer::from(scalar >> (place * DIGIT_BITS)).keep_bits(DIGIT_BITS);
        product = curve.add(&curve.multiply(&product, &base), &curve.multiply(point, &digit));
    }
    Ok(product)
}

#[cfg(test)]
mod tests {
    use rug::ops::Pow;

    use super::*;
    use crate::Error;

    #[test]
    fn a_multiplication_by_digits_agrees_with_a_whole_one_and_can_be_cancelled() {
        let curve = Curve::new((Integer::from(1) << 2203u32) - 1u32, -3, 5).unwrap();
        let point = (0..).find_map(|x| curve.lift_x(x.into())).unwrap();
        let cancel = Cancel::default();
        for scalar in [Integer::from(3).pow(250), Integer::from(1) << 256u32] {
            assert_eq!(multiply(&curve, &point, &scalar, &cancel).unwrap(), curve.multiply(&point, &scalar));
        }
        cancel.cancel();
        assert!(matches!(multiply(&curve, &point, curve.p(), &cancel), Err(Error::Cancelled)));
    }
}
