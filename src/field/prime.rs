//! The prime field `F_p`.
//!
//! Elements are plain integers. Every operation but `is_zero` accepts any integers, and returns one
//! in `[0, p)`.

use std::sync::Arc;

use rand::RngCore;
use rug::Integer;
use rug::ops::RemRounding;

use super::{Arithmetic, Computation, ExtensionField, Field, Operations, characteristic};
use crate::Result;
use crate::arith::gcd::invert_word;
use crate::integer::{random_bits, with_arithmetic};

/// A prime field. Making one tests `p`; cloning it, and making curves over it, do not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PrimeField {
    p: Arc<Integer>,
}

impl PrimeField {
    /// The largest size of `p`, in bits.
    pub const MAX_BITS: u32 = 20_000;

    /// The field of `p` elements. Fails unless `p` has at most [`MAX_BITS`](Self::MAX_BITS) bits
    /// and passes the Baillie–PSW test, as every prime and no known composite does.
    pub fn new(p: impl Into<Integer>) -> Result<Self> {
        let p = p.into();
        characteristic::check_characteristic(&p)?;
        Ok(Self { p: Arc::new(p) })
    }

    /// The integers modulo a `p` that has not been tested. It serves to refuse a job, and for no answer.
    #[cfg(feature = "cli")]
    pub(crate) fn presumed(p: Integer) -> Self {
        Self { p: Arc::new(p) }
    }

    /// The characteristic.
    pub fn p(&self) -> &Integer {
        &self.p
    }

    pub(crate) fn reduce(&self, x: impl Into<Integer>) -> Integer {
        x.into().rem_euc(self.p())
    }

    /// The representative of least size, the positive one for `p = 2`, of an `x` in `[0, p)`.
    pub(crate) fn centred(&self, x: &Integer) -> Integer {
        if Integer::from(x << 1u32) > *self.p { Integer::from(x - self.p()) } else { x.clone() }
    }

    /// As [`reduce`](Self::reduce), without a division if `x` is within `p` of its residue.
    fn reduce_sum(&self, mut x: Integer) -> Integer {
        if x.is_negative() {
            x += self.p();
        } else if x >= *self.p {
            x -= self.p();
        }
        if x.is_negative() || x >= *self.p { self.reduce(x) } else { x }
    }

    /// Müller's method, two products a bit whatever power of 2 divides `p − 1`: if `xt² − 4` is
    /// not a square, the Lucas number `V_((p−1)/4)(xt² − 2, 1)` is a square root of `xt²`.
    fn sqrt_by_lucas_sequence(&self, x: &Integer) -> Integer {
        let mut t = 1u64;
        while self.character(&(Integer::from(x * t) * t - 4u32)) != -1 {
            t += 1;
        }
        let first = self.reduce(Integer::from(x * t) * t - 2u32);
        let (mut low, mut high) = (Integer::from(2), first.clone());
        for bit in (2..self.p.significant_bits()).rev() {
            let (mixed, doubled) =
                if self.p.get_bit(bit) { (&mut low, &mut high) } else { (&mut high, &mut low) };
            *mixed *= &*doubled;
            *mixed -= &first;
            *mixed %= self.p();
            doubled.square_mut();
            *doubled -= 2u32;
            *doubled %= self.p();
        }
        self.div(&low, &t.into()).expect("half of all t will do, so the first is below p")
    }
}

impl Field for PrimeField {
    type Element = Integer;

    fn characteristic(&self) -> &Integer {
        self.p()
    }

    fn size(&self) -> &Integer {
        self.p()
    }

    fn degree(&self) -> usize {
        1
    }

    fn element(&self, coefficients: &[Integer]) -> Integer {
        coefficients.first().map_or_else(Integer::new, |constant| self.reduce(constant))
    }

    fn coordinates(&self, x: &Integer) -> Vec<Integer> {
        vec![self.reduce(x)]
    }

    fn format(&self, x: &Integer) -> String {
        x.to_string()
    }
}

impl Arithmetic for PrimeField {
    type Value = Integer;

    fn zero(&self) -> Integer {
        Integer::new()
    }

    fn one(&self) -> Integer {
        Integer::from(1)
    }

    fn add(&self, x: &Integer, y: &Integer) -> Integer {
        self.reduce_sum(Integer::from(x + y))
    }

    fn sub(&self, x: &Integer, y: &Integer) -> Integer {
        self.reduce_sum(Integer::from(x - y))
    }

    fn mul(&self, x: &Integer, y: &Integer) -> Integer {
        self.reduce(x * y)
    }

    fn square(&self, x: &Integer) -> Integer {
        self.reduce(x.square_ref())
    }

    fn inverse(&self, x: &Integer) -> Option<Integer> {
        x.invert_ref(self.p()).map(Integer::from)
    }
}

impl Operations for PrimeField {
    fn prime_field(&self) -> &Self {
        self
    }

    fn as_extension(&self) -> Option<&ExtensionField> {
        None
    }

    fn integer(&self, n: impl Into<Integer>) -> Integer {
        self.reduce_sum(n.into())
    }

    fn reduced(&self, x: Integer) -> Integer {
        self.reduce_sum(x)
    }

    fn with_coordinates<T>(&self, x: &Integer, look: impl FnOnce(&[Integer]) -> T) -> T {
        look(std::slice::from_ref(x))
    }

    fn assemble(&self, mut coordinate: impl FnMut(usize) -> Integer) -> Integer {
        self.reduce_sum(coordinate(0))
    }

    fn combination(&self, terms: &[(i64, &Integer)]) -> Integer {
        self.reduce(terms.iter().fold(Integer::new(), |sum, &(factor, x)| sum + x * factor))
    }

    fn dot<'a>(&self, pairs: impl IntoIterator<Item = (&'a Integer, &'a Integer)>) -> Integer {
        self.reduce(pairs.into_iter().fold(Integer::new(), |sum, (x, y)| sum + x * y))
    }

    /// Adds the multiple of `p` that makes the division exact.
    fn div_small(&self, x: &Integer, divisor: u32) -> Integer {
        if divisor == 1 {
            return self.reduce(x);
        }
        let modulus = u64::from(divisor);
        let inverse = invert_word(self.p.mod_u(divisor).into(), modulus).expect("the divisor is prime to p");
        let multiple = (modulus - inverse) * u64::from(x.mod_u(divisor)) % modulus;
        self.reduce_sum((Integer::from(self.p() * multiple) + x).div_exact_u(divisor))
    }

    fn pow(&self, x: &Integer, exponent: impl Into<Integer>) -> Integer {
        x.clone().pow_mod(&exponent.into(), self.p()).expect("the exponent is not negative")
    }

    fn frobenius(&self, x: &Integer, _: usize) -> Integer {
        self.reduce(x)
    }

    fn character(&self, x: &Integer) -> i32 {
        x.jacobi(self.p())
    }

    fn non_residue(&self) -> Integer {
        (2u64..).map(Integer::from).find(|x| self.character(x) == -1).expect("half of the units will do")
    }

    fn sqrt(&self, x: &Integer) -> Option<Integer> {
        let x = self.reduce(x);
        if x <= 1 {
            return Some(x);
        }
        if self.character(&x) != 1 {
            return None;
        }
        let root = match self.p.mod_u(8) {
            1 => self.sqrt_by_lucas_sequence(&x),
            5 => {
                // Atkin: 2 is not a square, so i = (2x)^((p − 1)/4) is a square root of −1.
                let twice = self.add(&x, &x);
                let v = self.pow(&twice, self.p() >> 3u32);
                let i = self.mul(&twice, &self.square(&v));
                self.reduce((i - 1u32) * v * x)
            }
            _ => self.pow(&x, Integer::from(self.p() >> 2u32) + 1u32),
        };
        Some(self.neg(&root).min(root))
    }

    fn random(&self, rng: &mut impl RngCore) -> Integer {
        self.reduce(random_bits(self.p.significant_bits() + 64, rng))
    }

    fn nth(&self, index: u64) -> Integer {
        self.integer(index)
    }

    fn compute<C: Computation<Integer>>(&self, computation: C) -> C::Output {
        with_arithmetic!(self.p(), |arithmetic| computation.run(arithmetic))
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn square_roots_match_a_search() {
        for p in primal::Primes::all().take_while(|&p| p < 300) {
            let field = PrimeField::new(p).unwrap();
            for x in 0..p {
                let expected = (0..p).find(|r| r * r % p == x).map(Integer::from);
                assert_eq!(field.sqrt(&x.into()), expected, "p = {p}, x = {x}");
            }
        }
    }

    #[test]
    fn square_roots_exist_when_a_large_power_of_two_divides_p_minus_one() {
        let field = PrimeField::new((Integer::from(3) << 534u32) + 1u32).unwrap();
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..20 {
            let x = field.random(&mut rng);
            assert_eq!(field.sqrt(&field.square(&x)), Some(field.neg(&x).min(x)));
        }
    }
}
