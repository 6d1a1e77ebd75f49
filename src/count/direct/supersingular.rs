//! A proof that a curve is supersingular, by a walk down its 2-isogeny volcano over `F_p²`.
//!
//! If `t = 0`, Frobenius squared is the integer `−p`, so every curve on the walk has all its
//! 2-torsion over `F_p²`. If not, an isogeny whose kernel is not defined over `F_p` descends, a
//! walk that never turns back keeps descending, and after `v₂(t) ≤ log₂ 2√p` steps it meets the
//! floor, where the 2-torsion is cyclic (Sutherland; Banegas, Gilchrist and Smith).
//!
//! The walk costs `log₂ p` square roots in `F_p`. One scalar multiplication spares nearly all
//! ordinary curves from it.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use super::{ENUMERATION_LIMIT, enumeration};
use crate::{Curve, PrimeField};

/// Whether `p` divides the trace. The answer is proved, and does not depend on `seed`.
pub(crate) fn is_supersingular(curve: &Curve, seed: u64) -> bool {
    if *curve.p() < ENUMERATION_LIMIT {
        return (enumeration::order(curve) - 1u32).is_divisible(curve.p());
    }
    // p + 1 is even, and for p ≡ 1 mod 4 only twice an odd number: exactly one point of order 2.
    if curve.p().mod_u(4) == 1 && curve.field().legendre(&curve.discriminant()) == 1 {
        return false;
    }
    let order = Integer::from(curve.p() + 1u32);
    curve.kills_random_point(&order, false, &mut ChaCha8Rng::seed_from_u64(seed)) && walk(curve).is_some()
}

/// `Some` if the walk finds no floor. `p > 3`.
pub(super) fn walk(curve: &Curve) -> Option<()> {
    let plane = Quadratic::new(curve.field());
    // With the kernel moved to (0, 0), the curve is y² = x(x² + ax + b).
    let kernel = descending_kernel(curve, &plane)?;
    let mut a = plane.combine(&kernel, &kernel, 2);
    let mut b = plane.combine(&[curve.a().clone(), Integer::new()], &plane.mul(&kernel, &kernel), 3);
    for _ in 0..curve.p().significant_bits() / 2 + 3 {
        // The quotient is y² = x(x − a − 2√b)(x − a + 2√b), and (0, 0) leads back.
        let root = plane.sqrt(&b)?;
        let kernel = plane.combine(&a, &root, 2);
        a = plane.combine(&kernel, &root, 4);
        b = plane.mul(&kernel, &root.map(|x| x * 4u32));
    }
    Some(())
}

/// A point of order 2 that is not rational, or else one whose quotient has no rational point of
/// order 2 but the way back. Every supersingular curve has one or the other.
fn descending_kernel(curve: &Curve, plane: &Quadratic) -> Option<Element> {
    let field = curve.field();
    let first = curve.two_torsion_abscissa()?;
    let gap = plane
        .sqrt(&[field.reduce(field.square(&first) * -3 - curve.a() * Integer::from(4)), Integer::new()])?;
    let others = [1, -1]
        .map(|sign| plane.combine(&[field.neg(&first), Integer::new()], &gap, sign).map(|x| plane.half(x)));
    let descends = |[x, irrational]: &Element| {
        *irrational != 0 || field.legendre(&(field.square(x) * 3u32 + curve.a())) == -1
    };
    others.into_iter().chain([[first, Integer::new()]]).find(descends)
}

/// `[x, y]` stands for `x + y√n`.
type Element = [Integer; 2];

/// The field `F_p(√n)`.
struct Quadratic<'a> {
    field: &'a PrimeField,
    n: Integer,
}

impl<'a> Quadratic<'a> {
    fn new(field: &'a PrimeField) -> Self {
        Self { field, n: field.non_residue() }
    }

    fn half(&self, x: Integer) -> Integer {
        (if x.is_odd() { x + self.field.p() } else { x }) >> 1u32
    }

    /// `u + kv`.
    fn combine(&self, u: &Element, v: &Element, k: i32) -> Element {
        [0, 1].map(|i| self.field.reduce(&u[i] + &v[i] * k))
    }

    fn mul(&self, [x, y]: &Element, [u, v]: &Element) -> Element {
        [Integer::from(y * v) * &self.n + x * u, Integer::from(x * v) + y * u].map(|z| self.field.reduce(z))
    }

    /// `(u + v√n)² = x + y√n` when `u² = (x ± √norm)/2` and `2uv = y`.
    fn sqrt(&self, [x, y]: &Element) -> Option<Element> {
        let field = self.field;
        if *y == 0 {
            return match field.sqrt(x) {
                Some(u) => Some([u, Integer::new()]),
                None => Some([Integer::new(), field.sqrt(&field.div(x, &self.n)?)?]),
            };
        }
        let root = field.sqrt(&(field.square(x) - field.square(y) * &self.n))?;
        let u =
            [field.add(x, &root), field.sub(x, &root)].into_iter().find_map(|z| field.sqrt(&self.half(z)))?;
        let v = self.half(field.div(y, &u)?);
        Some([u, v])
    }
}
