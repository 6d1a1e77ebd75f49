//! Element-wise arithmetic in `F_p`, one element in each lane, on values in `[0, 2p)`.
//!
//! Products are Montgomery's, column by column. For the common sizes the count of limbs is a
//! constant and the columns are unrolled; the others go to [`products`].

use super::{Operation, StridedMut, products, vectorised};
use crate::arith::simd::{Column, Lanes};
use crate::arith::{LimbModulus, View};

/// An upper bound on [`Lanes::INTERLEAVED`].
const MOST_INTERLEAVED: usize = 4;

pub(super) fn apply<S: Lanes>(
    s: S,
    modulus: &LimbModulus,
    (out, stride): StridedMut<'_>,
    len: usize,
    operation: Operation<'_>,
) {
    let is_long = modulus.limbs > S::UNROLLED_LIMBS;
    let multiplies = match operation {
        Operation::Sum(products) => return products::sum(s, modulus, (out, stride), len, products, false),
        Operation::Mul(a, b) if is_long => {
            return products::sum(s, modulus, (out, stride), len, &[[a, b]], false);
        }
        Operation::Cross(a, b, c, d) if is_long => {
            return products::sum(s, modulus, (out, stride), len, &[[a, b], [c, d]], true);
        }
        _ => matches!(operation, Operation::Mul(..) | Operation::Cross(..)),
    };
    macro_rules! unrolled {
        ($($limbs:literal)*) => {$(
            if modulus.limbs == $limbs && !multiplies {
                return vectorised!(s, add(s, modulus, (out, stride), len, operation, &mut [s.splat_int(0); $limbs]));
            }
            if const { $limbs <= S::UNROLLED_LIMBS } && modulus.limbs == $limbs {
                return vectorised!(s, {
                    let mut nums = [[s.splat(0); 5 * $limbs]; MOST_INTERLEAVED];
                    let nums = nums[..S::INTERLEAVED].as_flattened_mut();
                    multiply(s, modulus, (out, stride), len, operation, nums);
                });
            }
        )*};
    }
    unrolled!(1 2 3 4 5 6 7 8 9 10 11);
    vectorised!(s, add(s, modulus, (out, stride), len, operation, &mut vec![s.splat_int(0); modulus.limbs]));
}

/// The operations without a product. `ints` is scratch of one element.
#[inline(always)]
fn add<S: Lanes>(
    s: S,
    modulus: &LimbModulus,
    (out, stride): StridedMut<'_>,
    len: usize,
    operation: Operation<'_>,
    ints: &mut [S::Int],
) {
    let limbs = ints.len();
    let (once, twice) = (&modulus.once[..limbs], &modulus.twice[..limbs]);
    macro_rules! each_vector {
        (|$at:ident, $column:ident| $body:block) => {
            for vector in 0..len.div_ceil(S::LANES) {
                let $at = vector * S::LANES;
                let $column = &mut Column::new(&mut out[$at..], stride, limbs, S::LANES);
                $body
            }
        };
    }
    match operation {
        Operation::Add(a, b) => each_vector!(|at, out| {
            let (a, b) = (array::<S>(a, limbs, at), array::<S>(b, limbs, at));
            for j in 0..limbs {
                ints[j] =
                    s.sub_int(s.add_int(s.load_int(a.row(j)), s.load_int(b.row(j))), s.splat_int(twice[j]));
            }
            store_positive(s, out, ints, twice);
        }),
        Operation::Sub(a, b) => each_vector!(|at, out| {
            let (a, b) = (array::<S>(a, limbs, at), array::<S>(b, limbs, at));
            for (j, int) in ints.iter_mut().enumerate() {
                *int = s.sub_int(s.load_int(a.row(j)), s.load_int(b.row(j)));
            }
            store_positive(s, out, ints, twice);
        }),
        Operation::Canonical(a) => each_vector!(|at, out| {
            let a = array::<S>(a, limbs, at);
            for j in 0..limbs {
                ints[j] = s.sub_int(s.load_int(a.row(j)), s.splat_int(once[j]));
            }
            store_positive(s, out, ints, once);
        }),
        _ => unreachable!("products go to `multiply`"),
    }
}

/// The operations with a product. `nums` is scratch of five elements for each interleaved one.
#[inline(always)]
fn multiply<S: Lanes>(
    s: S,
    modulus: &LimbModulus,
    (out, stride): StridedMut<'_>,
    len: usize,
    operation: Operation<'_>,
    nums: &mut [S::Num],
) {
    let limbs = nums.len() / (5 * S::INTERLEAVED);
    let twice = &modulus.twice[..limbs];
    // The body loads the factors of one vector.
    macro_rules! each_product {
        ($terms:literal, |$at:ident, $nums:ident| $body:block) => {
            for start in (0..len).step_by(S::INTERLEAVED * S::LANES) {
                let count = if S::INTERLEAVED == 1 {
                    1
                } else {
                    S::INTERLEAVED.min((len - start).div_ceil(S::LANES))
                };
                for v in 0..count {
                    let $at = start + v * S::LANES;
                    let $nums = &mut nums[v * 5 * limbs..][..5 * limbs];
                    $body
                }
                let out = &mut Column::new(&mut out[start..], stride, limbs, count * S::LANES);
                montgomery::<S, $terms>(s, modulus, out, nums, [limbs, count]);
            }
        };
    }
    match operation {
        Operation::Mul(a, b) => each_product!(1, |at, nums| {
            load(s, &mut nums[limbs..2 * limbs], a, at);
            load(s, &mut nums[2 * limbs..3 * limbs], b, at);
        }),
        Operation::Cross(a, b, c, d) => each_product!(2, |at, nums| {
            load(s, &mut nums[limbs..2 * limbs], a, at);
            load(s, &mut nums[2 * limbs..3 * limbs], b, at);
            load(s, &mut nums[4 * limbs..5 * limbs], d, at);
            // 2p − c, which keeps the sum positive.
            if !c.repeated || at < S::INTERLEAVED * S::LANES {
                let mut borrow = s.splat_int(0);
                for j in 0..limbs {
                    let words = &c.words[j * c.stride..];
                    let limb = if c.repeated { s.splat_int(words[0]) } else { s.load_int(&words[at..]) };
                    let negated = s.add_int(s.sub_int(s.splat_int(twice[j]), limb), borrow);
                    (nums[3 * limbs + j], borrow) = (s.num(s.low(negated)), s.carry(negated));
                }
            }
        }),
        _ => unreachable!("the others go to `add`"),
    }
}

/// The limbs of one vector of an operand that is not repeated.
#[inline(always)]
fn array<S: Lanes>(view: View<'_>, limbs: usize, at: usize) -> Column<&[u64]> {
    assert!(!view.repeated);
    Column::new(&view.words[at..], view.stride, limbs, S::LANES)
}

/// Loads the limbs of one vector of a factor.
#[inline(always)]
fn load<S: Lanes>(s: S, nums: &mut [S::Num], view: View<'_>, at: usize) {
    let column =
        Column::new(&view.words[if view.repeated { 0 } else { at }..], view.stride, nums.len(), S::LANES);
    if view.repeated {
        for (j, num) in nums.iter_mut().enumerate() {
            *num = s.num(s.splat_int(column.row(j)[0]));
        }
    } else {
        for (j, num) in nums.iter_mut().enumerate() {
            *num = s.num(s.load_int(column.row(j)));
        }
    }
}

/// Stores the number whose uncarried limbs are `ints`, plus `addend` where it is negative.
#[inline(always)]
fn store_positive<S: Lanes>(s: S, out: &mut Column<&mut [u64]>, ints: &[S::Int], addend: &[u64]) {
    let mut sign = s.splat_int(0);
    for &int in ints {
        sign = s.carry(s.add_int(int, sign));
    }
    let mut carry = s.splat_int(0);
    for (j, &int) in ints.iter().enumerate() {
        let total = s.add_int(s.add_int(int, s.and(sign, s.splat_int(addend[j]))), carry);
        s.store_int(out.row(j), s.low(total));
        carry = s.carry(total);
    }
}

/// The digit `q` for which `column + q·p₀` ends in a zero limb, and the carry out of that sum.
#[inline(always)]
pub(super) fn quotient_digit<S: Lanes>(s: S, modulus: &LimbModulus, column: S::Int) -> (S::Num, S::Int) {
    let product = s.mac(s.zero_sum(), s.num(s.low(column)), s.splat(modulus.neg_inverse));
    let digit = s.num(s.low(s.split(product).0));
    let (low, high) = s.split(s.mac(s.zero_sum(), digit, s.splat(modulus.encoded[0])));
    (digit, s.add_int(high, s.carry(s.add_int(column, low))))
}

/// Stores `count` vectors, each the reduced sum of `TERMS` products. For each, `nums` holds room for
/// the quotient, then the factors.
#[inline(always)]
fn montgomery<S: Lanes, const TERMS: usize>(
    s: S,
    modulus: &LimbModulus,
    out: &mut Column<&mut [u64]>,
    nums: &mut [S::Num],
    [limbs, count]: [usize; 2],
) {
    let mut carries = [s.splat_int(0); MOST_INTERLEAVED];
    let carries = &mut carries[..count];
    macro_rules! columns {
        ($($index:expr),*) => {$(
            if $index < 2 * limbs - 1 {
                for (v, carry) in carries.iter_mut().enumerate() {
                    let nums = &mut nums[v * 5 * limbs..][..5 * limbs];
                    *carry = column::<S, TERMS>(s, modulus, (out, v * S::LANES), nums, [limbs, $index], *carry);
                }
            }
        )*};
    }
    columns!(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20);
    for (v, &carry) in carries.iter().enumerate() {
        s.store_int(&mut out.row(limbs - 1)[v * S::LANES..], carry);
    }
}

/// One column of a Montgomery product: a digit of the quotient in the low half, a limb of the
/// result in the high half. Returns the carry.
#[inline(always)]
fn column<S: Lanes, const TERMS: usize>(
    s: S,
    modulus: &LimbModulus,
    (out, at): (&mut Column<&mut [u64]>, usize),
    nums: &mut [S::Num],
    [limbs, index]: [usize; 2],
    carry: S::Int,
) -> S::Int {
    let (first, last) = (index.saturating_sub(limbs - 1), index.min(limbs - 1));
    let count = last + 1 - first;
    let (digits, factors) = nums.split_at_mut(limbs);
    let known = &digits[first..][..count];
    let p = &modulus.encoded[first..][..count];
    let (a, b) = (&factors[first..][..count], &factors[limbs + first..][..count]);
    let (c, d) = (&factors[2 * limbs + first..][..count], &factors[3 * limbs + first..][..count]);
    let mut sums = [s.zero_sum(); 3];
    for i in 0..count {
        let j = count - 1 - i;
        sums[0] = s.mac(sums[0], a[i], b[j]);
        if TERMS == 2 {
            sums[2] = s.mac(sums[2], c[i], d[j]);
        }
        if j > 0 || index >= limbs {
            sums[1] = s.mac(sums[1], known[i], s.splat(p[j]));
        }
    }
    let (mut low, mut high) = s.split(sums[0]);
    for &sum in sums[1..=TERMS].iter().rev() {
        let (more_low, more_high) = s.split(sum);
        (low, high) = (s.add_int(low, more_low), s.add_int(high, more_high));
    }
    let total = s.add_int(low, carry);
    if index < limbs {
        let (digit, carry) = quotient_digit(s, modulus, total);
        digits[index] = digit;
        s.add_int(high, carry)
    } else {
        s.store_int(&mut out.row(index - limbs)[at..], s.low(total));
        s.add_int(high, s.carry(total))
    }
}
