//! The traces of the curves with complex multiplication by one of the eleven orders of class number one
//! whose only units are `±1`, and of their twists.
//!
//! Each order has one `j`, an integer. If `p` is inert the curve is supersingular (Deuring). Otherwise
//! `4p = t² + dv²` gives `±t`, and the Hecke character of the curve gives the sign: a symbol of `t`
//! modulo the ramified prime equals the Jacobi symbol `(k·ab/p)`, in which `ab` tells the twists apart.
//! Costs a square root. Any other curve pays for a cube, a square and eleven products by a word.

use rug::Integer;

use super::cornacchia;
use crate::arith::gcd::wrapping_inverse;
use crate::field::{Arithmetic, Operations};
use crate::{Curve, Method};

/// The order of discriminant `−d`.
pub(super) struct Order {
    d: u32,
    j: i64,
    /// The `k` of the sign: the least positive squarefree divisor of `6j(1728 − j)` that gives the traces
    /// of PARI's `ellap` at the primes from 300 to 3,000.
    k: u32,
}

const ORDERS: [Order; 11] = [
    Order { d: 7, j: -3375, k: 70 },
    Order { d: 8, j: 8000, k: 35 },
    Order { d: 11, j: -32_768, k: 14 },
    Order { d: 12, j: 54_000, k: 110 },
    Order { d: 16, j: 287_496, k: 77 },
    Order { d: 19, j: -884_736, k: 2 },
    Order { d: 27, j: -12_288_000, k: 2530 },
    Order { d: 28, j: 16_581_375, k: 67_830 },
    Order { d: 43, j: -884_736_000, k: 105 },
    Order { d: 67, j: -147_197_952_000, k: 23_870 },
    Order { d: 163, j: -262_537_412_640_768_000, k: 619_646_335 },
];

impl Order {
    /// The order whose `j` is that of `curve`: `j·(4a³ + 27b²) = 1728·4a³`. It inverts nothing.
    pub(super) fn of(curve: &Curve) -> Option<&'static Self> {
        if let Some(p) = curve.p().to_u64() {
            return Self::of_words(p, curve.a().to_u64_wrapping(), curve.b().to_u64_wrapping());
        }
        let field = curve.field();
        let cube = field.mul(&field.square(curve.a()), curve.a());
        let denominator = field.combination(&[(4, &cube), (27, &field.square(curve.b()))]);
        let numerator = cube * (4 * 1728u32);
        ORDERS.iter().find(|order| Integer::from(&denominator * order.j).is_congruent(&numerator, curve.p()))
    }

    /// The same without allocating, since a whole count over such a field may take microseconds.
    fn of_words(p: u64, a: u64, b: u64) -> Option<&'static Self> {
        let modulus = u128::from(p);
        let [a, b] = [a, b].map(u128::from);
        let cube = a * a % modulus * a % modulus;
        let denominator = (4 * cube + 27 * (b * b % modulus)) % modulus;
        let inverse = wrapping_inverse(p);
        ORDERS.iter().find(|order| {
            // This is below 2⁵⁹·p in size. So if p divides it, the quotient is that modulo 2⁶⁴.
            let difference = i128::from(order.j) * denominator as i128 - 4 * 1728 * cube as i128;
            i128::from((difference as u64).wrapping_mul(inverse) as i64) * i128::from(p) == difference
        })
    }

    /// The trace of `curve`, which has this order's `j`. `p > 163` and `ab ≠ 0`.
    pub(super) fn trace(&self, curve: &Curve) -> (Integer, Method) {
        let field = curve.field();
        let Some(frobenius) = cornacchia::solve(field, self.d) else {
            return (Integer::new(), Method::Supersingular);
        };
        let twist = field.character(&(field.mul(curve.a(), curve.b()) * self.k));
        let sign = twist * self.symbol(&frobenius.trace, curve.p());
        (frobenius.trace * sign, Method::ComplexMultiplication)
    }

    /// The symbol of an element of norm `p` with this trace, which changes sign with it.
    fn symbol(&self, trace: &Integer, p: &Integer) -> i32 {
        let half_modulo_four = if trace.mod_u(8) == 2 { 1 } else { -1 };
        let ramified = match self.d {
            8 if p.mod_u(16) > 8 => return -half_modulo_four,
            8 | 16 => return half_modulo_four,
            12 | 27 => 3,
            28 => 7,
            prime => prime,
        };
        Integer::from(trace * 2u32).jacobi(&ramified.into())
    }
}
