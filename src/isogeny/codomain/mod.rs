//! From a root of a modular polynomial to the isogenous curve: three routes for `U_ℓ`, and one for the η-product.

pub(crate) mod derivatives;
pub(crate) mod eta;
pub(crate) mod fractions;
pub(crate) mod triple;

use super::kernel::Isogeny;
use crate::Field;
use crate::fricke::specialise::Scaled;

impl<E> Isogeny<E> {
    /// This isogeny of the model `scaled`, carried to the curve that the model was made from.
    pub(crate) fn unscaled<F: Field<Element = E>>(self, scaled: &Scaled<F>) -> Self {
        let field = scaled.curve.field();
        let back = field.inverse(&scaled.scale).expect("the scale is a unit");
        let square = field.square(&back);
        Self {
            kappa: field.mul(&self.kappa, &back),
            a: field.mul(&self.a, &square),
            b: field.mul(&field.mul(&self.b, &back), &square),
        }
    }
}
