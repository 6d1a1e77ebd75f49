//! Sums of products in `F_p` of any length and size, one element in each lane, reduced once.
//!
//! It is Montgomery's method, column by column. The limbs of the factors are first copied out as
//! multiplicands, so that the loop over a column only loads and multiplies.

use super::{StridedMut, TILE, each_tile, vectorised};
use crate::arith::buffer::with_scratch;
use crate::arith::simd::{Column, Lanes};
use crate::arith::{LimbModulus, View};

/// Sets `len` elements to the sum of `products`, of which the last is subtracted if `difference` is set.
pub(super) fn sum<S: Lanes>(
    s: S,
    modulus: &LimbModulus,
    (out, stride): StridedMut<'_>,
    len: usize,
    products: &[[View<'_>; 2]],
    difference: bool,
) {
    // There is room for the limbs of each factor, of the quotient and of p.
    with_scratch(2 * (products.len() + 1) * modulus.limbs * TILE * S::LANES, |scratch| {
        vectorised!(s, {
            each_tile!(len, S::LANES, |at, V| {
                copy_factors::<S, V>(s, modulus, scratch, products, difference, at);
                multiply::<S, V>(s, modulus, (&mut out[at..], stride), scratch, products.len() + 1);
            })
        })
    });
}

/// Copies the `V` vectors from `at` on of each factor, and the repeated ones only if `at` is 0.
///
/// The left factors fill the first half of `scratch`, limb by limb, and the right ones the second, from the
/// top limb down. So a column is one inner product. The last product is that of the quotient and `p`.
#[inline(always)]
fn copy_factors<S: Lanes, const V: usize>(
    s: S,
    modulus: &LimbModulus,
    scratch: &mut [u64],
    products: &[[View<'_>; 2]],
    difference: bool,
    at: usize,
) {
    let limbs = modulus.limbs;
    let width = TILE * S::LANES;
    let stride = (products.len() + 1) * width;
    for (k, factors) in products.iter().enumerate() {
        for (side, view) in factors.iter().enumerate().filter(|(_, view)| !view.repeated || at == 0) {
            let mut target =
                Column::new(&mut scratch[side * limbs * stride + k * width..], stride, limbs, width);
            let negated = difference && side == 0 && k + 1 == products.len();
            if !view.repeated && !negated {
                let source = Column::new(&view.words[at..], view.stride, limbs, V * S::LANES);
                for j in 0..limbs {
                    let target = target.row(if side == 0 { j } else { limbs - 1 - j });
                    for v in 0..V {
                        s.store(
                            &mut target[v * S::LANES..],
                            s.num(s.load_int(&source.row(j)[v * S::LANES..])),
                        );
                    }
                }
                continue;
            }
            let mut borrows = [s.splat_int(0); V];
            for (j, &twice) in modulus.twice[..limbs].iter().enumerate() {
                let words = &view.words[j * view.stride..];
                let target = target.row(if side == 0 { j } else { limbs - 1 - j });
                let mut limb = s.splat(0);
                for (v, borrow) in borrows.iter_mut().enumerate() {
                    if v == 0 || !view.repeated {
                        let mut int = if view.repeated {
                            s.splat_int(words[0])
                        } else {
                            s.load_int(&words[at + v * S::LANES..])
                        };
                        if negated {
                            // 2p less the factor keeps the sum positive.
                            int = s.add_int(s.sub_int(s.splat_int(twice), int), *borrow);
                            (int, *borrow) = (s.low(int), s.carry(int));
                        }
                        limb = s.num(int);
                    }
                    s.store(&mut target[v * S::LANES..], limb);
                }
            }
        }
    }
    if at == 0 {
        let mut target = Column::new(&mut scratch[(limbs + 1) * stride - width..], stride, limbs, width);
        for (j, &limb) in modulus.encoded[..limbs].iter().enumerate() {
            for v in 0..V {
                s.store(&mut target.row(limbs - 1 - j)[v * S::LANES..], s.splat(limb));
            }
        }
    }
}

/// Stores `V` vectors of the reduced sum of the products in `scratch`, which has this many `terms`.
#[inline(always)]
fn multiply<S: Lanes, const V: usize>(
    s: S,
    modulus: &LimbModulus,
    (out, stride): StridedMut<'_>,
    scratch: &mut [u64],
    terms: usize,
) {
    let limbs = modulus.limbs;
    let width = TILE * S::LANES;
    let (left, right) = scratch.split_at_mut(terms * limbs * width);
    let (neg_inverse, p0) = (s.splat(modulus.neg_inverse), s.splat(modulus.encoded[0]));
    let mut out = Column::new(out, stride, limbs, V * S::LANES);
    let mut carries = [s.splat_int(0); V];
    for index in 0..2 * limbs - 1 {
        let first = index.saturating_sub(limbs - 1);
        // In the low half the last quotient digit is not known yet.
        let count = if index < limbs { (index + 1) * terms - 1 } else { (limbs - first) * terms };
        let xs = Column::new(&left[first * terms * width..], width, count, width);
        let ys = Column::new(&right[(limbs - 1 + first - index) * terms * width..], width, count, width);
        let mut sums = [s.start_column(count); V];
        for term in 0..count {
            let (x, y) = (xs.row(term), ys.row(term));
            for (v, sum) in sums.iter_mut().enumerate() {
                *sum = s.mac(*sum, s.load(&x[v * S::LANES..]), s.load(&y[v * S::LANES..]));
            }
        }
        if index < limbs {
            let digits = &mut left[count * width..][..width];
            for v in 0..V {
                let (low, high) = s.end_column(sums[v]);
                let low = s.add_int(low, carries[v]);
                let digit = s.num(s.low(s.split(s.mac(s.zero_sum(), s.num(s.low(low)), neg_inverse)).0));
                s.store(&mut digits[v * S::LANES..], digit);
                let (more_low, more_high) = s.split(s.mac(s.zero_sum(), digit, p0));
                carries[v] = s.add_int(s.carry_column(s.add_int(low, more_low)), s.add_int(high, more_high));
            }
        } else {
            for v in 0..V {
                let (low, high) = s.end_column(sums[v]);
                let low = s.add_int(low, carries[v]);
                s.store_int(&mut out.row(index - limbs)[v * S::LANES..], s.low(low));
                carries[v] = s.add_int(s.carry_column(low), high);
            }
        }
    }
    for (v, carry) in carries.into_iter().enumerate() {
        s.store_int(&mut out.row(limbs - 1)[v * S::LANES..], carry);
    }
}
