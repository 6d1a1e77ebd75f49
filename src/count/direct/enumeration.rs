//! Counting by trying every abscissa, in O(p) word operations.

use rug::Integer;

use crate::Curve;

/// The order of a curve over a field small enough to list.
pub(super) fn order(curve: &Curve) -> Integer {
    let p = curve.p().to_usize_wrapping();
    let [a1, a2, a3, a4, a6] = curve.a_invariants().each_ref().map(Integer::to_usize_wrapping);
    // The equation is y² + linear(x)·y = cubic(x).
    let sides = (0..p).map(|x| (a1 * x + a3, ((x + a2) * x + a4) % p * x + a6));
    let affine: usize = if p == 2 {
        sides.map(|(linear, cubic)| (0..2).filter(|y| (y * y + linear * y) % 2 == cubic % 2).count()).sum()
    } else {
        let mut square_roots = vec![0; p];
        for y in 0..p {
            square_roots[y * y % p] += 1;
        }
        sides.map(|(linear, cubic)| square_roots[(linear * linear + 4 * cubic) % p]).sum()
    };
    Integer::from(affine + 1)
}
