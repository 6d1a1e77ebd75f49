//! A polynomial modulo a number, or on a curve. Costs a product or two for each coefficient.

use rug::Integer;
use rug::ops::RemRounding;

use super::eta::EtaRow;
use super::polynomial::monomials;
use super::{Basis, Family, Polynomial, Term};
use crate::{Curve, Error, Field, Result};

impl Polynomial {
    /// Its terms with coefficients reduced to `[1, modulus)`; those that vanish are left out.
    /// Fails if `modulus` is below 2 or shares a factor with a denominator.
    pub fn terms_modulo(&self, basis: Basis, modulus: &Integer) -> Result<Vec<Term>> {
        if *modulus < 2 {
            return Err(Error::InvalidArgument(format!(
                "cannot reduce modulo {modulus}: the least modulus is 2"
            )));
        }
        let mut terms = self.terms(basis);
        for term in &mut terms {
            let (numerator, denominator) = std::mem::take(&mut term.coefficient).into_numer_denom();
            term.coefficient = (numerator * self.invert(&denominator, modulus)?).rem_euc(modulus).into();
        }
        terms.retain(|term| term.coefficient != 0);
        Ok(terms)
    }

    /// Its coefficients in `[0, p)`, from the constant term up, when `A` and `B` are those of the
    /// short model of `curve`. Fails if there is no such model, or if `p` divides a denominator,
    /// as 2 and 3 do for [`Family::Eta`].
    pub fn specialise(&self, curve: &Curve) -> Result<Vec<Integer>> {
        let p = curve.p();
        if *p <= 3 && curve.a_invariants()[..3].iter().any(|a| *a != 0) {
            return Err(Error::InvalidArgument(format!(
                "over F_{p} the curve must be given as y² = x³ + ax + b"
            )));
        }
        self.derivative_on(curve, [0, 0])
    }

    /// The same for its partial derivative of these orders by `A` and by `B`, over any field. The
    /// family `Eta` has only the orders 0.
    pub(crate) fn derivative_on<F: Field>(
        &self,
        curve: &Curve<F>,
        [by_a, by_b]: [usize; 2],
    ) -> Result<Vec<F::Element>> {
        if self.family == Family::Eta {
            assert_eq!([by_a, by_b], [0, 0], "its isogenies come from its moments");
            return self.eta_on(curve);
        }
        let field = curve.field();
        let top = self.family.row_weight(self.degree());
        // `scale` times the derivative of `xᵏ`, for each `k` up to `last`.
        let derivatives = |scale: F::Element, x: &F::Element, order: usize, last: usize| -> Vec<F::Element> {
            let powers = std::iter::successors(Some(scale), |power| Some(field.mul(power, x)));
            let falling = |k: usize| (k + 1 - order..=k).product::<usize>() as i64;
            let nonzero = (order..).zip(powers).map(|(k, power)| field.times(&power, falling(k)));
            std::iter::repeat_n(field.zero(), order).chain(nonzero).take(last + 1).collect()
        };
        let scale = field.integer(self.invert(&self.denominator, field.characteristic())?);
        let of_a = derivatives(scale, curve.a(), by_a, top / 2);
        let of_b = derivatives(field.one(), curve.b(), by_b, top / 3);
        let evaluate = |(r, row): (usize, &Vec<Integer>)| {
            let mut sums = vec![Integer::new(); field.degree()];
            for (c, (i, j)) in row.iter().zip(monomials(self.family.row_weight(r))) {
                field.with_coordinates(&field.mul(&of_a[i], &of_b[j]), |monomial| {
                    sums.iter_mut().zip(monomial).for_each(|(sum, coordinate)| *sum += coordinate * c);
                });
            }
            field.element(&sums)
        };
        Ok(self.rows.iter().enumerate().rev().map(evaluate).collect())
    }

    /// The coefficients of a member of the family `Eta` on any curve, even with `j` 0 or 1728.
    fn eta_on<F: Field>(&self, curve: &Curve<F>) -> Result<Vec<F::Element>> {
        let field = curve.field();
        let scale =
            field.integer(self.invert(&(&self.denominator * Integer::from(6)), field.characteristic())? * 6);
        let (e4, e6) = (field.div_small(&field.neg(curve.a()), 3), field.div_small(&field.neg(curve.b()), 2));
        let delta = field.div_small(&field.sub(&field.pow(&e4, 3), &field.square(&e6)), 1728);
        let powers = |first: F::Element, x: &F::Element| -> Vec<F::Element> {
            std::iter::successors(Some(first), |power| Some(field.mul(power, x)))
                .take(self.rows.len())
                .collect()
        };
        let (of_e4, of_delta) = (powers(field.one(), &e4), powers(scale, &delta));
        let evaluate = |(r, row): (usize, &Vec<Integer>)| {
            let layout = EtaRow::new(self.level, r);
            let sum = row.iter().zip(layout.monomials()).fold(field.zero(), |sum, (c, [i, _, m])| {
                field.add(&sum, &field.product(&[&field.integer(c), &of_e4[i], &of_delta[m]]))
            });
            if layout.e6 == 1 { field.mul(&sum, &e6) } else { sum }
        };
        Ok(self.rows.iter().enumerate().rev().map(evaluate).collect())
    }

    /// The inverse of one of its denominators.
    fn invert(&self, denominator: &Integer, modulus: &Integer) -> Result<Integer> {
        denominator.clone().invert(modulus).map_err(|_| {
            let name = format!("{}_{}", self.family, self.level);
            let common = denominator.clone().gcd(modulus);
            Error::InvalidArgument(format!(
                "{name} cannot be reduced modulo {modulus}: one of its denominators is a multiple of {common}"
            ))
        })
    }
}
