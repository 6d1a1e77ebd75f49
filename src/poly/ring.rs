//! The ring `F_p[X]`: conversions, and the operations that go coefficient by coefficient.

use rug::Integer;

use super::Poly;
use super::product::Plans;
use crate::arith::{Kernels, LimbModulus, Operation, kernels};
use crate::{Backend, PrimeField, Result};

/// `F_p[X]` on one back end, with the tables made so far. Threads may share one.
pub(crate) struct Ring {
    pub(crate) field: PrimeField,
    pub(crate) kernels: &'static dyn Kernels,
    pub(super) modulus: LimbModulus,
    /// `R mod p`, where `R` is what the element-wise products divide by.
    radix: Integer,
    pub(super) plans: Plans,
}

impl Ring {
    /// `p` must be odd.
    pub(crate) fn new(field: &PrimeField, backend: Backend) -> Result<Self> {
        let kernels = kernels(backend)?;
        let modulus = LimbModulus::new(kernels, field.p());
        let radix = field.reduce(Integer::from(1) << (modulus.limbs as u32 * modulus.limb_bits));
        Ok(Self { field: field.clone(), kernels, modulus, radix, plans: Plans::default() })
    }

    pub(crate) fn p(&self) -> &Integer {
        self.field.p()
    }

    pub(crate) fn limbs(&self) -> usize {
        self.modulus.limbs
    }

    /// `R mod p`, where `R` is what [`Operation::Mul`] and [`Operation::Cross`] divide by.
    pub(crate) fn radix(&self) -> &Integer {
        &self.radix
    }

    pub(crate) fn zeros(&self, len: usize) -> Poly {
        Poly::zeros(self.modulus.limbs, len)
    }

    /// The polynomial with these coefficients, from the constant term up. Any integers will do.
    pub(crate) fn poly(&self, coefficients: &[Integer]) -> Poly {
        let mut poly = self.zeros(coefficients.len());
        for (index, coefficient) in coefficients.iter().enumerate() {
            self.set(&mut poly, index, coefficient);
        }
        poly
    }

    pub(crate) fn constant(&self, value: &Integer) -> Poly {
        self.poly(std::slice::from_ref(value))
    }

    /// `X^degree`.
    pub(crate) fn monomial(&self, degree: usize) -> Poly {
        let mut poly = self.zeros(degree + 1);
        poly.plane_mut(0)[degree] = 1;
        poly
    }

    pub(crate) fn set(&self, poly: &mut Poly, index: usize, value: &Integer) {
        if value.is_negative() || value >= self.p() {
            self.modulus.set(poly, index, &self.field.reduce(value));
        } else {
            self.modulus.set(poly, index, value);
        }
    }

    /// Coefficient `index`, in `[0, p)`; zero past the end.
    pub(crate) fn get(&self, poly: &Poly, index: usize) -> Integer {
        self.modulus.get(poly, index)
    }

    /// All the coefficients up to the last that is not zero.
    pub(crate) fn coefficients(&self, poly: &Poly) -> Vec<Integer> {
        (0..self.significant_len(poly)).map(|index| self.get(poly, index)).collect()
    }

    pub(crate) fn is_zero_at(&self, poly: &Poly, index: usize) -> bool {
        self.modulus.is_zero(poly, index)
    }

    /// The degree plus one; 0 for the zero polynomial.
    pub(crate) fn significant_len(&self, poly: &Poly) -> usize {
        (0..poly.len()).rfind(|&index| !self.is_zero_at(poly, index)).map_or(0, |degree| degree + 1)
    }

    pub(crate) fn is_zero(&self, poly: &Poly) -> bool {
        self.significant_len(poly) == 0
    }

    /// Drops the zeros at the end.
    pub(crate) fn trim(&self, mut poly: Poly) -> Poly {
        poly.resize(self.significant_len(&poly));
        poly
    }

    /// Sets `out` to `len` results of an element-wise operation.
    pub(crate) fn apply_into(&self, out: &mut Poly, len: usize, operation: Operation<'_>) {
        self.kernels.apply(&self.modulus, out, len, operation);
    }

    pub(crate) fn apply(&self, len: usize, operation: Operation<'_>) -> Poly {
        let mut out = self.zeros(len);
        self.apply_into(&mut out, len, operation);
        out
    }

    /// Applies `operation` to `a` and `b`, the shorter one padded with zeros.
    fn zip(
        &self,
        a: &Poly,
        b: &Poly,
        operation: impl for<'a> Fn(&'a Poly, &'a Poly) -> Operation<'a>,
    ) -> Poly {
        match a.len().cmp(&b.len()) {
            std::cmp::Ordering::Equal => self.apply(a.len(), operation(a, b)),
            std::cmp::Ordering::Less => self.apply(b.len(), operation(&a.slice(0..b.len()), b)),
            std::cmp::Ordering::Greater => self.apply(a.len(), operation(a, &b.slice(0..a.len()))),
        }
    }

    pub(crate) fn add(&self, a: &Poly, b: &Poly) -> Poly {
        self.zip(a, b, |a, b| Operation::Add(a.view(0), b.view(0)))
    }

    pub(crate) fn sub(&self, a: &Poly, b: &Poly) -> Poly {
        self.zip(a, b, |a, b| Operation::Sub(a.view(0), b.view(0)))
    }

    pub(crate) fn neg(&self, a: &Poly) -> Poly {
        self.sub(&self.zeros(a.len()), a)
    }

    /// `factor·R`: the element by which [`Operation::Mul`] multiplies by `factor`.
    pub(crate) fn multiplier(&self, factor: &Integer) -> Poly {
        self.constant(&self.field.mul(factor, &self.radix))
    }

    pub(crate) fn scale(&self, a: &Poly, factor: &Integer) -> Poly {
        self.apply(a.len(), Operation::Mul(a.view(0), self.multiplier(factor).repeat(0)))
    }

    /// `a` over its leading coefficient, trimmed. Zero stays zero.
    pub(crate) fn monic(&self, a: &Poly) -> Poly {
        let len = self.significant_len(a);
        match self.field.inverse(&self.get(a, len.saturating_sub(1))) {
            Some(inverse) => self.apply(len, Operation::Mul(a.view(0), self.multiplier(&inverse).repeat(0))),
            None => self.zeros(0),
        }
    }

    pub(crate) fn derivative(&self, a: &Poly) -> Poly {
        let len = a.len().saturating_sub(1);
        let mut exponents = self.zeros(len);
        let p = self.p().to_u64().unwrap_or(u64::MAX);
        for (exponent, word) in (1..).zip(exponents.plane_mut(0)) {
            *word = exponent % p;
        }
        self.scale(&self.apply(len, Operation::Mul(a.view(1), exponents.view(0))), &self.radix)
    }

    /// The sum of the coefficients.
    pub(crate) fn sum(&self, a: &Poly) -> Integer {
        self.modulus.sum(a)
    }

    /// `xⁱ·R` for `i < len`, by doubling the list: what [`dot`](Self::dot) evaluates with.
    pub(crate) fn powers(&self, x: &Integer, len: usize) -> Poly {
        let mut powers = self.multiplier(&Integer::from(1));
        let mut step = self.multiplier(x);
        while powers.len() < len {
            let known = powers.len();
            let next = self.apply(known.min(len - known), Operation::Mul(powers.view(0), step.repeat(0)));
            powers.resize(known + next.len());
            powers.copy_from(known, &next, 0..next.len());
            step = self.apply(1, Operation::Mul(step.view(0), step.view(0)));
        }
        powers
    }

    /// `Σ aᵢbᵢ / R`.
    pub(crate) fn dot(&self, a: &Poly, b: &Poly) -> Integer {
        self.sum(&self.apply(a.len().min(b.len()), Operation::Mul(a.view(0), b.view(0))))
    }

    pub(crate) fn evaluate(&self, a: &Poly, x: &Integer) -> Integer {
        self.dot(a, &self.powers(x, a.len()))
    }
}
