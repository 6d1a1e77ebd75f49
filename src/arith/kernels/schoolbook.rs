//! Schoolbook products modulo a polynomial of small degree, on limbs.
//!
//! Each vector of the result is a sum of broadcast coefficients times shifted vectors, kept in
//! registers and reduced once. The high half of the product is reduced first, and comes back in
//! through the matrix of `X^(d+j) mod f`. Sums are divided by one limb more than `p` has.

use super::field::quotient_digit;
use super::{Schoolbook, vectorised};
use crate::arith::simd::{Column, Lanes};
use crate::arith::{LimbModulus, Rows, View};

pub(super) fn product<S: Lanes>(
    s: S,
    modulus: &LimbModulus,
    out: &mut Rows,
    high: &mut Rows,
    job: &Schoolbook<'_>,
) {
    macro_rules! unrolled {
        ($($limbs:literal)*) => {
            match modulus.limbs {
                $($limbs => vectorised!(s, fixed::<S, $limbs, { 2 * $limbs + 1 }>(s, modulus, out, high, job)),)*
                _ => unreachable!("the caller asks for `schoolbook_degree` first"),
            }
        };
    }
    unrolled!(1 2 3 4 5 6);
}

#[inline(always)]
fn fixed<S: Lanes, const LIMBS: usize, const COLUMNS: usize>(
    s: S,
    modulus: &LimbModulus,
    out: &mut Rows,
    high: &mut Rows,
    job: &Schoolbook<'_>,
) {
    let (degree, shift, pad) = (job.degree, usize::from(job.shift), Schoolbook::PADDING);
    let (high_len, width) = (degree - 1 + shift, degree.next_multiple_of(pad));
    for half in [degree, 0] {
        for at in (0..if half == 0 { degree } else { high_len }).step_by(S::LANES) {
            let mut sums = [s.zero_sum(); COLUMNS];
            // Coefficient i of one factor meets those of the other from `top − i` on, counting its padding.
            let top = half + at + pad - shift;
            let range = (top + 1).saturating_sub(pad + degree)..degree.min(top + S::LANES - pad);
            for [a, b] in job.products {
                let (a, b) = (
                    Column::new(a.words, a.stride, LIMBS, pad + degree),
                    Column::new(b.words, b.stride, LIMBS, 2 * pad + degree),
                );
                for i in range.clone() {
                    accumulate::<S, LIMBS, COLUMNS>(s, &mut sums, a, pad + i, b, top - i);
                }
            }
            if half == 0 {
                let View { words, stride, .. } = job.matrix;
                let (a, b) = (
                    Column::new(high.tail(0), high.stride(), LIMBS, degree),
                    Column::new(words, stride, LIMBS, degree * width),
                );
                for j in 0..high_len {
                    accumulate::<S, LIMBS, COLUMNS>(s, &mut sums, a, j, b, j * width + at);
                }
            }
            let (words, stride) = if half == 0 { out.onto(0) } else { high.onto(0) };
            reduce::<S, LIMBS, COLUMNS>(
                s,
                modulus,
                Column::new(&mut words[at..], stride, LIMBS, S::LANES),
                sums,
            );
        }
    }
}

/// Adds element `index` of `scalars` times the vector of `vectors` that starts at `at`.
#[inline(always)]
fn accumulate<S: Lanes, const LIMBS: usize, const COLUMNS: usize>(
    s: S,
    sums: &mut [S::Sum; COLUMNS],
    scalars: Column<&[u64]>,
    index: usize,
    vectors: Column<&[u64]>,
    at: usize,
) {
    let mut vector = [s.splat(0); LIMBS];
    for (j, limb) in vector.iter_mut().enumerate() {
        *limb = s.num(s.load_int(&vectors.row(j)[at..]));
    }
    for i in 0..LIMBS {
        let scalar = s.num(s.splat_int(scalars.row(i)[index]));
        for j in 0..LIMBS {
            sums[i + j] = s.mac(sums[i + j], scalar, vector[j]);
        }
    }
}

/// Stores the columns over `LIMBS + 1` limbs, modulo `p`.
#[inline(always)]
fn reduce<S: Lanes, const LIMBS: usize, const COLUMNS: usize>(
    s: S,
    modulus: &LimbModulus,
    mut out: Column<&mut [u64]>,
    mut sums: [S::Sum; COLUMNS],
) {
    let p = &modulus.encoded[..LIMBS];
    let mut carry = s.splat_int(0);
    macro_rules! columns {
        ($($index:literal)*) => {$(
            if let Some(&sum) = sums.get($index) {
                let (low, high) = s.split(sum);
                let total = s.add_int(low, carry);
                if let Some(limb) = usize::checked_sub($index, LIMBS + 1) {
                    s.store_int(out.row(limb), s.low(total));
                    carry = s.add_int(high, s.carry(total));
                } else {
                    let (digit, rest) = quotient_digit(s, modulus, total);
                    carry = s.add_int(high, rest);
                    for j in 1..LIMBS {
                        sums[$index + j] = s.mac(sums[$index + j], digit, s.splat(p[j]));
                    }
                }
            }
        )*};
    }
    columns!(0 1 2 3 4 5 6 7 8 9 10 11 12);
    // The result is below 2p, so nothing is carried out of the last column.
    let _ = carry;
}
