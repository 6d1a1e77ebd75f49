//! A modular polynomial on one curve, with what its derivatives in `A` and `B` need.
//!
//! For `AB ≠ 0`, scaling abscissas by `s = A/B` gives the model with `A = B = u = A³/B²`. There a
//! monomial `AⁱBʲ` is `uᵉ` with `e = i + j`, and by homogeneity `u·∂/∂u` and `∂/∂X` give every
//! derivative. So each coefficient of the polynomial costs one product by a power of `u`.

use std::ops::{AddAssign, Mul};

use rug::{Assign, Integer};

use super::polynomial::monomials;
use super::{Family, Polynomial};
use crate::PrimeField;

/// A curve with `AB ≠ 0`, as its model with `A = B`.
pub(crate) struct Scaled {
    pub(crate) field: PrimeField,
    /// What abscissas are multiplied by.
    pub(crate) scale: Integer,
    /// Both coefficients of the scaled model.
    pub(crate) u: Integer,
}

impl Scaled {
    /// `None` if `j` is 0 or 1728.
    pub(crate) fn new(field: &PrimeField, a: &Integer, b: &Integer) -> Option<Self> {
        let scale = field.div(a, b).filter(|scale| *scale != 0)?;
        Some(Self { field: field.clone(), u: field.mul(&field.square(&scale), a), scale })
    }

    /// The powers of `u` for a polynomial of `rows` rows.
    pub(crate) fn weights(&self, family: Family, rows: usize) -> Weights {
        let powers =
            std::iter::successors(Some(Integer::from(1)), |power| Some(self.field.mul(power, &self.u)));
        Weights { family, powers: powers.take(family.row_weight(rows - 1) / 2 + 1).collect() }
    }

    pub(crate) fn moments(&self, polynomial: &Polynomial) -> Moments {
        let weights = self.weights(polynomial.family, polynomial.rows.len());
        weights.moments(polynomial.rows.iter().map(Vec::as_slice)).over(&self.field, &polynomial.denominator)
    }
}

pub(crate) struct Weights {
    family: Family,
    powers: Vec<Integer>,
}

impl Weights {
    /// The moments of the polynomial with these rows, of big integers or of words.
    pub(crate) fn moments<'a, T: 'a>(&'a self, rows: impl Iterator<Item = &'a [T]>) -> Moments
    where
        &'a Integer: Mul<&'a T>,
        Integer: AddAssign<<&'a Integer as Mul<&'a T>>::Output>,
    {
        let mut moments = Moments::default();
        let mut sums = [0; 3].map(|_| Integer::new());
        for (row, coefficients) in rows.enumerate() {
            let [first, second, third] = &mut sums;
            // The exponent rises by one along a row. Summing the running sums, and those again,
            // weighs the term d places from the end by d + 1 and by (d + 1)(d + 2)/2.
            let mut after = 0;
            for ((i, j), coefficient) in monomials(self.family.row_weight(row)).zip(coefficients) {
                *first += &self.powers[i + j] * coefficient;
                <Integer as AddAssign<&Integer>>::add_assign(second, first);
                <Integer as AddAssign<&Integer>>::add_assign(third, second);
                after = i + j + 1;
            }
            moments.rows.push(Row { sums: sums.clone(), after: after as u64 });
            sums.iter_mut().for_each(|sum| sum.assign(0));
        }
        moments
    }
}

/// The coefficients in `X` of `F(X, u)`, the polynomial on the scaled model, and of its first two
/// derivatives by `θ = u·∂/∂u`.
#[derive(Default)]
pub(crate) struct Moments {
    /// From the leading coefficient down.
    rows: Vec<Row>,
}

/// With `n = after − e`: the sums of the terms times 1, `n` and `n(n + 1)/2`, unreduced.
#[derive(Clone, Default)]
struct Row {
    sums: [Integer; 3],
    after: u64,
}

impl Moments {
    /// The coefficients of `θ^order F`, for `order ≤ 2`, from the constant term up. Unreduced.
    pub(crate) fn coefficients(&self, order: usize) -> Vec<Integer> {
        let coefficient = |Row { sums: [first, second, third], after }: &Row| match order {
            0 => first.clone(),
            1 => Integer::from(first * after) - second,
            _ => Integer::from(first * (after * after)) - second * (2 * after + 1) + third * 2u32,
        };
        self.rows.iter().rev().map(coefficient).collect()
    }

    pub(crate) fn add_multiple(&mut self, other: &Self, factor: &Integer) {
        self.rows.resize(other.rows.len(), Row::default());
        for (row, other) in self.rows.iter_mut().zip(&other.rows) {
            row.sums.iter_mut().zip(&other.sums).for_each(|(sum, term)| *sum += term * factor);
            row.after = other.after;
        }
    }

    /// Divides by `denominator`, which `p` does not divide.
    pub(crate) fn over(self, field: &PrimeField, denominator: &Integer) -> Self {
        if *denominator == 1 {
            return self;
        }
        let mut quotient = Self::default();
        quotient.add_multiple(&self, &field.inverse(denominator).expect("p is above 3"));
        quotient
    }
}
