//! A modular polynomial on one curve, with what its derivatives in `A` and `B` need.
//!
//! For `AB ≠ 0`, scaling abscissas by `s = A/B` gives the model with `A = B = u = A³/B²`. There a
//! monomial `AⁱBʲ` is `uᵉ` with `e = i + j`, and by homogeneity `u·∂/∂u` and `∂/∂X` give every
//! derivative. So each coefficient of the polynomial costs one product by a power of `u`. The
//! coefficients are integers, so over an extension the coordinates never meet.

use std::ops::{AddAssign, Mul};

use rug::{Assign, Integer};

use super::polynomial::monomials;
use super::{Family, Polynomial};
use crate::field::Arithmetic;
use crate::poly::{Poly, Ring};
use crate::{Curve, Field, PrimeField};

/// A curve with `AB ≠ 0`, as its model with `A = B`.
pub(crate) struct Scaled<F: Field = PrimeField> {
    pub(crate) curve: Curve<F>,
    /// What abscissas are multiplied by. The model is the twist by it.
    pub(crate) scale: F::Element,
}

impl<F: Field> Scaled<F> {
    /// `None` if `j` is 0 or 1728.
    pub(crate) fn new(curve: &Curve<F>) -> Option<Self> {
        let field = curve.field();
        let scale = field.div(curve.a(), curve.b()).filter(|scale| !field.is_zero(scale))?;
        Some(Self { curve: curve.twist_by(&scale), scale })
    }

    /// Both coefficients of the model.
    pub(crate) fn u(&self) -> &F::Element {
        self.curve.a()
    }

    /// The powers of `u` for the polynomial of this family and level.
    pub(crate) fn weights(&self, family: Family, level: u32) -> Weights {
        let field = self.curve.field();
        let count = family.row_weight(family.degree(level)) / 2 + 1;
        let mut powers = vec![Vec::with_capacity(count); field.degree()];
        for power in
            std::iter::successors(Some(field.one()), |power| Some(field.mul(power, self.u()))).take(count)
        {
            field.with_coordinates(&power, |coordinates| {
                powers
                    .iter_mut()
                    .zip(coordinates)
                    .for_each(|(list, coordinate)| list.push(coordinate.clone()));
            });
        }
        Weights { base: field.prime_field().clone(), family, powers }
    }
}

/// All that specialising needs of a curve.
pub(crate) struct Weights {
    pub(crate) base: PrimeField,
    family: Family,
    /// For each coordinate, that of each power of `u`.
    powers: Vec<Vec<Integer>>,
}

impl Weights {
    pub(crate) fn specialise(&self, polynomial: &Polynomial) -> Moments {
        self.moments(polynomial.rows.iter().map(Vec::as_slice)).over(&self.base, &polynomial.denominator)
    }

    /// The moments of the polynomial with these rows, of big integers or of words.
    pub(crate) fn moments<'a, T: 'a>(&'a self, rows: impl Iterator<Item = &'a [T]>) -> Moments
    where
        &'a Integer: Mul<&'a T>,
        Integer: AddAssign<<&'a Integer as Mul<&'a T>>::Output>,
    {
        let mut moments = Moments::default();
        let mut sums = [0; 3].map(|_| Integer::new());
        for (row, coefficients) in rows.enumerate() {
            for powers in &self.powers {
                let [first, second, third] = &mut sums;
                // The exponent rises by one along a row. Summing the running sums, and those again,
                // weighs the term d places from the end by d + 1 and by (d + 1)(d + 2)/2.
                let mut after = 0;
                for ((i, j), coefficient) in monomials(self.family.row_weight(row)).zip(coefficients) {
                    *first += &powers[i + j] * coefficient;
                    <Integer as AddAssign<&Integer>>::add_assign(second, first);
                    <Integer as AddAssign<&Integer>>::add_assign(third, second);
                    after = i + j + 1;
                }
                moments.rows.push(Row { sums: sums.clone(), after: after as u64 });
                sums.iter_mut().for_each(|sum| sum.assign(0));
            }
        }
        moments
    }
}

/// The coefficients in `X` of `F(X, u)`, the polynomial on the scaled model, and of its first two
/// derivatives by `θ = u·∂/∂u`.
#[derive(Default)]
pub(crate) struct Moments {
    /// The coordinates of each coefficient, from the leading coefficient down.
    rows: Vec<Row>,
}

/// With `n = after − e`: the sums of the terms times 1, `n` and `n(n + 1)/2`, unreduced.
#[derive(Clone, Default)]
struct Row {
    sums: [Integer; 3],
    after: u64,
}

impl Moments {
    /// `θ^order F`, for `order ≤ 2`.
    pub(crate) fn polynomial<F: Field>(&self, ring: &Ring<F>, order: usize) -> Poly {
        let coordinate = |Row { sums: [first, second, third], after }: &Row| match order {
            0 => first.clone(),
            1 => Integer::from(first * after) - second,
            _ => Integer::from(first * (after * after)) - second * (2 * after + 1) + third * 2u32,
        };
        let mut poly = ring.zeros(self.rows.len() / ring.field.degree());
        for (index, rows) in self.rows.rchunks_exact(ring.field.degree()).enumerate() {
            ring.set(&mut poly, index, &ring.field.assemble(|i| coordinate(&rows[i])));
        }
        poly
    }

    pub(crate) fn add_multiple(&mut self, other: &Self, factor: &Integer) {
        self.rows.resize(other.rows.len(), Row::default());
        for (row, other) in self.rows.iter_mut().zip(&other.rows) {
            row.sums.iter_mut().zip(&other.sums).for_each(|(sum, term)| *sum += term * factor);
            row.after = other.after;
        }
    }

    /// Divides by `denominator`, which `p` does not divide.
    pub(crate) fn over(self, base: &PrimeField, denominator: &Integer) -> Self {
        if *denominator == 1 {
            return self;
        }
        let mut quotient = Self::default();
        quotient.add_multiple(&self, &base.inverse(denominator).expect("p is above 3"));
        quotient
    }
}
