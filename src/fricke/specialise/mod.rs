//! A modular polynomial on one curve, with what its derivatives in `A` and `B` need.
//!
//! For `AB ≠ 0`, scaling abscissas by `s = A/B` gives the model with `A = B = u = A³/B²`. There a
//! monomial `AⁱBʲ` is `uᵉ` with `e = i + j`, and by homogeneity `u·∂/∂u` and `∂/∂X` give every
//! derivative. So each coefficient of the polynomial costs one product by a power of `u`. The
//! coefficients are integers, so over an extension the coordinates never meet. The family
//! `Eta` has `1/j` in the place of `u`: see [`eta`].

mod eta;

use std::ops::{AddAssign, Mul};

use rug::{Assign, Integer};

pub(crate) use eta::EtaCurve;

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

    /// The powers of `u` for the polynomial of this level and family, which is not `Eta`.
    pub(crate) fn weights(&self, family: Family, level: u32) -> Weights {
        Weights::new(self.curve.field(), self.u(), family, level)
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
    /// For `Eta`, `u` is `1/j`.
    fn new<F: Field>(field: &F, u: &F::Element, family: Family, level: u32) -> Self {
        let top = family.row_weight(family.degree(level));
        let count = if family == Family::Eta { top / 6 } else { top / 2 } + 1;
        let mut powers = vec![Vec::with_capacity(count); field.degree()];
        for power in std::iter::successors(Some(field.one()), |power| Some(field.mul(power, u))).take(count) {
            field.with_coordinates(&power, |coordinates| {
                powers
                    .iter_mut()
                    .zip(coordinates)
                    .for_each(|(list, coordinate)| list.push(coordinate.clone()));
            });
        }
        Self { base: field.prime_field().clone(), family, powers }
    }

    pub(crate) fn specialise(&self, polynomial: &Polynomial) -> Moments {
        self.moments(polynomial.rows.iter().map(Vec::as_slice)).over(&self.base, &polynomial.denominator)
    }

    /// The moments of the polynomial with these rows, of big integers or of words.
    pub(crate) fn moments<'a, T: 'a>(&'a self, rows: impl Iterator<Item = &'a [T]>) -> Moments
    where
        &'a Integer: Mul<&'a T>,
        Integer: AddAssign<<&'a Integer as Mul<&'a T>>::Output>,
    {
        let is_eta = self.family == Family::Eta;
        let add = |sum: &mut Integer, term: &Integer| <Integer as AddAssign<&Integer>>::add_assign(sum, term);
        let mut moments = Moments { rows: Vec::with_capacity(rows.size_hint().0 * self.powers.len()) };
        let mut sums = [0; 4].map(|_| Integer::new());
        for (row, coefficients) in rows.enumerate() {
            let lowest = monomials(self.family.row_weight(row)).next().filter(|_| !is_eta);
            let exponent = lowest.map_or(0, |(i, j)| i + j);
            for powers in &self.powers {
                let [first, second, third, fourth] = &mut sums;
                // The exponent rises by one along a row. Summing the running sums, and those again,
                // weighs the term d places from the end by d + 1, by (d + 1)(d + 2)/2, and so on.
                for (power, coefficient) in powers[exponent..].iter().zip(coefficients) {
                    *first += power * coefficient;
                    add(second, first);
                    add(third, second);
                    if is_eta {
                        add(fourth, third);
                    }
                }
                // A clone allocates even for zero.
                let kept =
                    sums.each_ref().map(|sum| if sum.is_zero() { Integer::new() } else { sum.clone() });
                moments.rows.push(Row { sums: kept, after: (exponent + coefficients.len()) as i64 });
                sums.iter_mut().for_each(|sum| sum.assign(0));
            }
        }
        moments
    }
}

/// The coefficients in `X` of `F(X, u)`, the polynomial on the scaled model, and of its first two
/// derivatives by `θ = u·∂/∂u`. For `Eta` there are three, and each row lacks its leading monomial.
#[derive(Default)]
pub(crate) struct Moments {
    /// The coordinates of each coefficient, from the leading coefficient down.
    rows: Vec<Row>,
}

/// With `n = after − e`: the sums of the terms times 1, `n`, `n(n + 1)/2` and `n(n + 1)(n + 2)/6`, unreduced.
#[derive(Clone, Default)]
struct Row {
    sums: [Integer; 4],
    after: i64,
}

impl Moments {
    /// `θ^order F`, for `order ≤ 2`.
    pub(crate) fn polynomial<F: Field>(&self, ring: &Ring<F>, order: usize) -> Poly {
        let len = self.rows.len() / ring.field.degree();
        let mut poly = ring.zeros(len);
        for row in 0..len {
            ring.set(&mut poly, len - 1 - row, &self.weighted_row(&ring.field, row, [0, 1], order));
        }
        poly
    }

    /// The sum over one row of each term times `(offset + step·e)^order`, where `e` is its exponent of `u`.
    pub(crate) fn weighted_row<F: Field>(
        &self,
        field: &F,
        row: usize,
        [offset, step]: [i64; 2],
        order: usize,
    ) -> F::Element {
        let coordinates = &self.rows[row * field.degree()..];
        if order == 0 {
            return field.assemble(|i| coordinates[i].sums[0].clone());
        }
        // If Bᵣ is the weight of sum r, then n·Bᵣ = (r + 1)·Bᵣ₊₁ − r·Bᵣ.
        let top = offset + step * coordinates[0].after;
        let mut factors = [1, 0, 0, 0];
        for _ in 0..order {
            for r in (0..factors.len()).rev() {
                let lower = if r == 0 { 0 } else { factors[r - 1] };
                factors[r] = top * factors[r] + step * r as i64 * (factors[r] - lower);
            }
        }
        field.assemble(|i| {
            let terms = coordinates[i].sums[..=order].iter().zip(factors);
            terms.fold(Integer::new(), |total, (sum, factor)| total + sum * factor)
        })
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
