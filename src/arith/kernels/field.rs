//! Element-wise arithmetic in `F_p`, one element in each lane, on values in `[0, 2p)`.
//!
//! Products are Montgomery's, column by column. Up to 11 limbs (569 bits with 52-bit limbs) the
//! count is a constant and the columns are unrolled.

use super::{Operation, vectorised};
use crate::arith::simd::Lanes;
use crate::arith::{LimbModulus, Rows, View};

pub(super) fn apply<S: Lanes>(
    s: S,
    modulus: &LimbModulus,
    out: &mut Rows,
    len: usize,
    operation: Operation<'_>,
) {
    macro_rules! by_limbs {
        ($($limbs:literal)*) => {
            match modulus.limbs {
                $($limbs => vectorised!(s, {
                    let (mut nums, mut ints) = ([[s.splat(0); $limbs]; 5], [s.splat_int(0); $limbs]);
                    run::<S, true>(s, modulus, out, len, operation, nums.as_flattened_mut(), &mut ints)
                }),)*
                limbs => vectorised!(s, {
                    let (mut nums, mut ints) = (vec![s.splat(0); 5 * limbs], vec![s.splat_int(0); limbs]);
                    run::<S, false>(s, modulus, out, len, operation, &mut nums, &mut ints)
                }),
            }
        };
    }
    by_limbs!(2 3 4 5 6 7 8 9 10 11);
}

/// `ints` is scratch of one element, and `nums` of five.
#[inline(always)]
fn run<S: Lanes, const UNROLL: bool>(
    s: S,
    modulus: &LimbModulus,
    out: &mut Rows,
    len: usize,
    operation: Operation<'_>,
    nums: &mut [S::Num],
    ints: &mut [S::Int],
) {
    let limbs = ints.len();
    let (once, twice) = (&modulus.once[..limbs], &modulus.twice[..limbs]);
    let stride = out.stride();
    let out = out.tail_mut(0);
    let positions = (0..len).step_by(S::LANES);
    match operation {
        Operation::Add(a, b) => {
            for at in positions {
                for j in 0..limbs {
                    ints[j] =
                        s.sub_int(s.add_int(limb(s, a, j, at), limb(s, b, j, at)), s.splat_int(twice[j]));
                }
                store_positive(s, &mut out[at..], stride, ints, twice);
            }
        }
        Operation::Sub(a, b) => {
            for at in positions {
                for (j, int) in ints.iter_mut().enumerate() {
                    *int = s.sub_int(limb(s, a, j, at), limb(s, b, j, at));
                }
                store_positive(s, &mut out[at..], stride, ints, twice);
            }
        }
        Operation::Canonical(a) => {
            for at in positions {
                for j in 0..limbs {
                    ints[j] = s.sub_int(limb(s, a, j, at), s.splat_int(once[j]));
                }
                store_positive(s, &mut out[at..], stride, ints, once);
            }
        }
        Operation::Mul(a, b) => {
            for at in positions {
                for j in 0..limbs {
                    nums[limbs + j] = s.num(limb(s, a, j, at));
                    nums[2 * limbs + j] = s.num(limb(s, b, j, at));
                }
                montgomery::<S, UNROLL, 1>(s, modulus, &mut out[at..], stride, nums, limbs);
            }
        }
        Operation::Cross(a, b, c, d) => {
            for at in positions {
                let mut borrow = s.splat_int(0);
                for j in 0..limbs {
                    let negated = s.add_int(s.sub_int(s.splat_int(twice[j]), limb(s, c, j, at)), borrow);
                    borrow = s.carry(negated);
                    nums[limbs + j] = s.num(limb(s, a, j, at));
                    nums[2 * limbs + j] = s.num(limb(s, b, j, at));
                    nums[3 * limbs + j] = s.num(s.low(negated));
                    nums[4 * limbs + j] = s.num(limb(s, d, j, at));
                }
                montgomery::<S, UNROLL, 2>(s, modulus, &mut out[at..], stride, nums, limbs);
            }
        }
    }
}

#[inline(always)]
fn limb<S: Lanes>(s: S, view: View<'_>, index: usize, at: usize) -> S::Int {
    if view.repeated {
        s.splat_int(view.words[index * view.stride])
    } else {
        s.load_int(&view.words[index * view.stride + at..])
    }
}

/// Stores the number whose uncarried limbs are `ints`, plus `addend` where it is negative.
#[inline(always)]
fn store_positive<S: Lanes>(s: S, out: &mut [u64], stride: usize, ints: &[S::Int], addend: &[u64]) {
    let mut sign = s.splat_int(0);
    for &int in ints {
        sign = s.carry(s.add_int(int, sign));
    }
    let mut carry = s.splat_int(0);
    for (j, &int) in ints.iter().enumerate() {
        let total = s.add_int(s.add_int(int, s.and(sign, s.splat_int(addend[j]))), carry);
        s.store_int(&mut out[j * stride..], s.low(total));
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

/// Stores the reduced sum of `TERMS` products. `nums` holds room for the quotient, then the factors.
#[inline(always)]
fn montgomery<S: Lanes, const UNROLL: bool, const TERMS: usize>(
    s: S,
    modulus: &LimbModulus,
    out: &mut [u64],
    stride: usize,
    nums: &mut [S::Num],
    limbs: usize,
) {
    let mut carry = s.splat_int(0);
    macro_rules! columns {
        ($($index:literal)*) => {$(
            if $index < 2 * limbs - 1 {
                carry = column::<S, TERMS>(s, modulus, out, stride, nums, [limbs, $index], carry);
            }
        )*};
    }
    if UNROLL {
        columns!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20);
    } else {
        for index in 0..2 * limbs - 1 {
            carry = column::<S, TERMS>(s, modulus, out, stride, nums, [limbs, index], carry);
        }
    }
    s.store_int(&mut out[(limbs - 1) * stride..], carry);
}

/// One column of a Montgomery product: a digit of the quotient in the low half, a limb of the
/// result in the high half. Returns the carry.
#[inline(always)]
fn column<S: Lanes, const TERMS: usize>(
    s: S,
    modulus: &LimbModulus,
    out: &mut [u64],
    stride: usize,
    nums: &mut [S::Num],
    [limbs, index]: [usize; 2],
    carry: S::Int,
) -> S::Int {
    let (first, last) = (index.saturating_sub(limbs - 1), index.min(limbs - 1));
    let count = last + 1 - first;
    let (digits, factors) = nums.split_at_mut(limbs);
    let (known, p) = (&digits[first..][..count], &modulus.encoded[first..][..count]);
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
        s.store_int(&mut out[(index - limbs) * stride..], s.low(total));
        s.add_int(high, s.carry(total))
    }
}
