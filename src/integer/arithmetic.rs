//! Modular arithmetic for inner loops, written once over a representation chosen by size.

use rug::Integer;
use rug::ops::RemRounding;

/// A finite field, or the integers modulo an odd number. Equal elements have equal values.
pub(crate) trait Arithmetic {
    type Value: Clone + PartialEq;

    fn zero(&self) -> Self::Value;
    fn one(&self) -> Self::Value;
    fn add(&self, x: &Self::Value, y: &Self::Value) -> Self::Value;
    fn sub(&self, x: &Self::Value, y: &Self::Value) -> Self::Value;
    fn mul(&self, x: &Self::Value, y: &Self::Value) -> Self::Value;
    /// `1/x`, or `None` if `x` is not a unit.
    fn inverse(&self, x: &Self::Value) -> Option<Self::Value>;

    fn square(&self, x: &Self::Value) -> Self::Value {
        self.mul(x, x)
    }

    fn is_zero(&self, x: &Self::Value) -> bool {
        *x == self.zero()
    }

    fn neg(&self, x: &Self::Value) -> Self::Value {
        self.sub(&self.zero(), x)
    }

    fn double(&self, x: &Self::Value) -> Self::Value {
        self.add(x, x)
    }

    fn triple(&self, x: &Self::Value) -> Self::Value {
        self.add(&self.double(x), x)
    }

    /// Inverts all of `values` at once, by Montgomery's trick: one inversion, and three products
    /// for each. The modulus is prime; zeros stay zero.
    fn invert_all(&self, values: &mut [Self::Value]) {
        let mut prefixes = Vec::with_capacity(values.len());
        let mut product = self.one();
        for value in values.iter().filter(|value| !self.is_zero(value)) {
            let next = self.mul(&product, value);
            prefixes.push(std::mem::replace(&mut product, next));
        }
        let mut inverse = self.inverse(&product).expect("a product of units is a unit");
        let units = values.iter_mut().rev().filter(|value| !self.is_zero(value));
        for (value, prefix) in units.zip(prefixes.iter().rev()) {
            let next = self.mul(&inverse, value);
            *value = self.mul(&inverse, prefix);
            inverse = next;
        }
    }
}

/// An arithmetic whose values stand for the elements `E` of some ring.
pub(crate) trait Representation<E = Integer>: Arithmetic {
    /// The value for `x`, which is reduced.
    fn import(&self, x: &E) -> Self::Value;
    fn export(&self, x: &Self::Value) -> E;
}

/// Evaluates `$body` with `$name` bound to the fastest [`Arithmetic`] modulo the odd `$modulus`.
macro_rules! with_arithmetic {
    ($modulus:expr, |$name:ident| $body:expr) => {
        $crate::integer::with_arithmetic!($modulus, $name, $body, 1 2 3 4 5 6 7 8 9)
    };
    ($modulus:expr, $name:ident, $body:expr, $($limbs:literal)*) => {{
        let modulus: &rug::Integer = $modulus;
        match modulus.significant_bits().div_ceil(64) {
            $($limbs => {
                let $name = &$crate::integer::Montgomery::<$limbs>::new(modulus);
                $body
            })*
            _ => {
                let $name = &$crate::integer::Multiprecision(modulus);
                $body
            }
        }
    }};
}
pub(crate) use with_arithmetic;

/// About how many nanoseconds a product takes modulo `n`.
pub(crate) fn product_time(n: &Integer) -> f64 {
    /// Karatsuba's exponent, and the factor that fits 4 to 312 words on an AMD EPYC.
    const EXPONENT: f64 = 1.6;
    const FACTOR: f64 = 5.0;
    FACTOR * f64::from(n.significant_bits().div_ceil(u64::BITS)).powf(EXPONENT)
}

/// Arithmetic of any size, on GMP's integers.
pub(crate) struct Multiprecision<'a>(pub(crate) &'a Integer);

impl Arithmetic for Multiprecision<'_> {
    type Value = Integer;

    fn zero(&self) -> Integer {
        Integer::new()
    }

    fn one(&self) -> Integer {
        Integer::from(1)
    }

    fn add(&self, x: &Integer, y: &Integer) -> Integer {
        let sum = Integer::from(x + y);
        if sum >= *self.0 { sum - self.0 } else { sum }
    }

    fn sub(&self, x: &Integer, y: &Integer) -> Integer {
        let difference = Integer::from(x - y);
        if difference < 0 { difference + self.0 } else { difference }
    }

    fn mul(&self, x: &Integer, y: &Integer) -> Integer {
        Integer::from(x * y).rem_euc(self.0)
    }

    fn inverse(&self, x: &Integer) -> Option<Integer> {
        x.invert_ref(self.0).map(Integer::from)
    }
}

impl Representation for Multiprecision<'_> {
    fn import(&self, x: &Integer) -> Integer {
        x.clone()
    }

    fn export(&self, x: &Integer) -> Integer {
        x.clone()
    }
}
