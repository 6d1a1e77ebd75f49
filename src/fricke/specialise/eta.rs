//! The η-product polynomial on one curve.
//!
//! On the model with `E₄ = E₆ = ρ`, a row is its [leading monomial](leading_ratios) times a polynomial in
//! `1/j`. That costs one product for each coefficient, and two for each row.

use super::{Moments, Scaled, Weights};
use crate::Field;
use crate::fricke::Family;
use crate::fricke::eta::leading_ratios;
use crate::poly::{Poly, Ring};

/// What the polynomial of one level needs of a curve with `j ≠ 0, 1728`, in characteristic above 3. Its
/// roots are those on the model with `E₄ = E₆ = ρ`, divided by `ρ^⌊(a+1)/4⌋`.
pub(crate) struct EtaCurve<F: Field> {
    pub(crate) ell: u32,
    /// `E₄³/E₆²`.
    pub(crate) rho: F::Element,
    pub(crate) inverse_j: F::Element,
    /// The leading monomial of each row.
    pub(crate) leading: Vec<F::Element>,
}

impl<F: Field> EtaCurve<F> {
    pub(crate) fn new(scaled: &Scaled<F>, ell: u32) -> Self {
        let field = scaled.curve.field();
        let rho = field.div_small(&field.times(scaled.u(), -4), 27);
        let rho_over_j = field.div_small(&field.sub(&rho, &field.one()), 1728);
        let inverse_j = field.div(&rho_over_j, &rho).expect("j is not 0");
        let ratios = [None, Some(&inverse_j), Some(&rho), Some(&rho_over_j)];
        let mut leading = Vec::with_capacity(ell as usize + 2);
        leading.push(field.one());
        for (k, place) in leading_ratios(ell).enumerate() {
            leading.push(
                ratios[place].map_or_else(|| leading[k].clone(), |ratio| field.mul(&leading[k], ratio)),
            );
        }
        Self { ell, rho, inverse_j, leading }
    }

    pub(crate) fn weights(&self, field: &F) -> Weights {
        Weights::new(field, &self.inverse_j, Family::Eta, self.ell)
    }

    /// The polynomial in `X`, given its moments by these [`weights`](Self::weights).
    pub(crate) fn polynomial(&self, ring: &Ring<F>, moments: &Moments) -> Poly {
        let field = &ring.field;
        let mut poly = ring.zeros(self.leading.len());
        for (index, (k, leading)) in self.leading.iter().enumerate().rev().enumerate() {
            ring.set(&mut poly, index, &field.mul(&moments.weighted_row(field, k, [0, 1], 0), leading));
        }
        poly
    }
}
