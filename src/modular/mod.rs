//! Modular forms of level one as complex numbers, at any precision.

mod class_polynomial;
mod classical;
mod eisenstein;
mod pentagonal;

pub(crate) use class_polynomial::{class_number, class_polynomial};
pub(crate) use classical::agrees_with_classical_formulas;
pub(crate) use eisenstein::{Eisenstein, roots_of_unity};

use rug::{Float, Integer};

/// How many zero bits must follow the binary point before a number passes for an integer.
const CERTAIN_BITS: i32 = 64;

/// The integer that `x` approximates, or `None` if the rounding is open to doubt: `x` is not
/// within 2⁻⁶⁴ of an integer, or is too large for its precision to show whether it is.
pub(crate) fn round_beyond_doubt(x: &Float) -> Option<Integer> {
    let nearest = x.to_integer()?;
    let visible = i64::from(x.prec()) - i64::from(nearest.significant_bits());
    let distance = Float::with_val(x.prec(), x - &nearest);
    let close = distance.get_exp().is_none_or(|exponent| exponent <= -CERTAIN_BITS);
    (close && visible >= 2 * i64::from(CERTAIN_BITS)).then_some(nearest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubtful_roundings_are_refused() {
        let near = |bits: u32| Float::with_val(300, -7) + (Float::with_val(300, 1) >> bits);
        assert_eq!(round_beyond_doubt(&near(70)), Some(Integer::from(-7)));
        assert_eq!(round_beyond_doubt(&near(60)), None);
        assert_eq!(round_beyond_doubt(&(Float::with_val(300, 1) << 250u32)), None);
        assert_eq!(round_beyond_doubt(&Float::with_val(300, f64::NAN)), None);
    }
}
