//! The butterflies that the transforms share. Those of radix 3 and 5 take bound 2, and give bounds 6 and 8.

use crate::arith::simd::{Lanes, Modulus, Multiplier};

type Mod<S> = Modulus<<S as Lanes>::Num>;

/// `(x + wy, x − wy)`. It adds 2 to the bound of `x`.
#[inline(always)]
pub(super) fn spread<S: Lanes>(
    s: S,
    m: &Mod<S>,
    x: S::Num,
    y: S::Num,
    w: Multiplier<S::Num>,
) -> (S::Num, S::Num) {
    let product = s.mul(y, w, m);
    (s.add(x, product), s.sub(x, product, m.twice))
}

/// Uses `ω² = −1 − ω` to need one product.
#[inline(always)]
pub(super) fn radix_three<S: Lanes>(
    s: S,
    m: &Mod<S>,
    [a, b, c, ..]: [S::Num; 5],
    omega: Multiplier<S::Num>,
) -> [S::Num; 5] {
    let turned = s.mul(s.sub(b, c, m.twice), omega, m);
    let first = s.add(s.sub(a, c, m.twice), turned);
    [s.add(a, s.add(b, c)), first, s.sub(a, s.add(b, turned), m.four), a, a]
}

/// Winograd's butterfly: the symmetric parts take two products, the antisymmetric ones three.
#[inline(always)]
pub(super) fn radix_five<S: Lanes>(
    s: S,
    m: &Mod<S>,
    x: [S::Num; 5],
    w: &[Multiplier<S::Num>; 5],
) -> [S::Num; 5] {
    let (sum1, sum2) = (s.add(x[1], x[4]), s.add(x[2], x[3]));
    let (difference1, difference2) = (s.sub(x[1], x[4], m.twice), s.sub(x[2], x[3], m.twice));
    let total = s.add(sum1, sum2);
    let centre = s.fold(s.add(x[0], s.mul(total, w[0], m)), m.twice, m);
    let (even1, even2) = spread(s, m, centre, s.sub(sum1, sum2, m.four), w[1]);
    let shared = s.mul(s.add(difference1, difference2), w[2], m);
    let odd1 = s.add(shared, s.mul(difference1, w[3], m));
    let odd2 = s.sub(shared, s.mul(difference2, w[4], m), m.twice);
    [
        s.add(x[0], s.fold(total, m.four, m)),
        s.add(even1, odd1),
        s.add(even2, odd2),
        s.sub(even2, odd2, m.four),
        s.sub(even1, odd1, m.four),
    ]
}
