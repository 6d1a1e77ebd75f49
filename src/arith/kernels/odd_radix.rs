//! The butterflies of radix 3 and 5. They take bound 2, and give bounds 6 and 8.

use crate::arith::simd::{Lanes, Modulus, Multiplier};

type Mod<S> = Modulus<<S as Lanes>::Num>;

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
    let turned = s.mul(s.sub(sum1, sum2, m.four), w[1], m);
    let (even1, even2) = (s.add(centre, turned), s.sub(centre, turned, m.twice));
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
