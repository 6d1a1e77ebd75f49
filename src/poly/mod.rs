//! Polynomials over `F_p`, for any odd `p`.
//!
//! A [`Poly`] is a bare array of coefficients from the constant term up, and may end in zeros.
//! The [`Ring`] that made it does all the arithmetic.

mod by_schoolbook;
mod by_transforms;
mod compose;
mod division;
mod euclid;
mod product;
mod quotient;
mod relaxed;
mod ring;
mod roots;
#[cfg(test)]
mod tests;

pub(crate) use compose::Substitution;
pub(crate) use quotient::{Element, Quotient, Spectrum};
pub(crate) use relaxed::Relaxed;
pub(crate) use ring::Ring;

/// A polynomial, or any other array of field elements.
pub(crate) type Poly = crate::arith::Packed;
