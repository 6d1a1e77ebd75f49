//! Limbs to residues and back, by the matrices of [`Crt`].

use super::field::quotient_digit;
use super::{Strided, block_size, with_block};
use crate::arith::crt::QUOTIENT_BITS;
use crate::arith::simd::Lanes;
use crate::arith::{Crt, LimbModulus, Rows, View};

/// Columns are converted this many words at a time, so that they stay in the first-level cache.
const TILE: usize = 32;

#[inline(always)]
pub(super) fn to_residues<S: Lanes>(
    s: S,
    crt: &Crt,
    limbs: usize,
    out: &mut Rows,
    source: View<'_>,
    len: usize,
    span: usize,
) {
    let (count, len) = (crt.primes.len(), len.next_multiple_of(S::LANES));
    for start in (0..len).step_by(4 * TILE) {
        let mut done = 0;
        while done < count {
            let block = block_size::<S>(count - done);
            let columns = start..len.min(start + 4 * TILE);
            with_block!(N = block, residue_block::<S, N>(s, crt, limbs, out, source, done, columns));
            done += block;
        }
    }
    if len < span {
        for i in 0..count {
            for padding in out.row_mut(i)[len..span].chunks_exact_mut(S::LANES) {
                s.store(padding, s.splat(0));
            }
        }
    }
}

/// The residues of `columns` modulo the `N` primes from `first` on.
#[inline(always)]
fn residue_block<S: Lanes, const N: usize>(
    s: S,
    crt: &Crt,
    limbs: usize,
    out: &mut Rows,
    source: View<'_>,
    first: usize,
    columns: std::ops::Range<usize>,
) {
    let (count, primes, stride) = (crt.primes.len(), &crt.primes[first..first + N], out.stride());
    let out = out.tail_mut(first);
    for at in columns.step_by(S::LANES) {
        let mut sums = [s.zero_sum(); N];
        for j in 0..limbs {
            let limb = s.num(s.load_int(&source.words[j * source.stride + at..]));
            let weights = &crt.limb_weights[j * count + first..][..N];
            for i in 0..N {
                sums[i] = s.mac(sums[i], limb, s.splat(weights[i]));
            }
        }
        for i in 0..N {
            s.store(&mut out[i * stride + at..], s.reduce(sums[i], &s.modulus(&primes[i])));
        }
    }
}

#[inline(always)]
pub(super) fn lift<S: Lanes>(
    s: S,
    modulus: &LimbModulus,
    crt: &Crt,
    out: &mut Rows,
    residues: Strided<'_>,
    len: usize,
) {
    // For each vector of a tile: the quotient's column, the limbs' columns, and two zero ones.
    let (outputs, width) = (modulus.limbs + 1, modulus.limbs + 3);
    let zero = s.splat_int(0);
    let mut columns = vec![(zero, zero); width * TILE.min(len).div_ceil(S::LANES)];
    for start in (0..len).step_by(TILE) {
        let vectors = TILE.min(len - start).div_ceil(S::LANES);
        let mut done = 0;
        while done < outputs {
            let block = block_size::<S>(outputs - done);
            for v in 0..vectors {
                let residues =
                    Strided { words: &residues.words[start + v * S::LANES..], stride: residues.stride };
                let columns = &mut columns[v * width + done..];
                with_block!(N = block, column_block::<S, N>(s, crt, outputs, columns, residues, done));
            }
            done += block;
        }
        for v in 0..vectors {
            reduce_columns(s, modulus, crt, out, start + v * S::LANES, &columns[v * width..][..width]);
        }
    }
}

/// `N` columns of `Σ yᵢ·cofactors[i]`, from column `first` on.
#[inline(always)]
fn column_block<S: Lanes, const N: usize>(
    s: S,
    crt: &Crt,
    outputs: usize,
    columns: &mut [(S::Int, S::Int)],
    residues: Strided<'_>,
    first: usize,
) {
    let mut sums = [s.zero_sum(); N];
    for (i, prime) in crt.primes.iter().enumerate() {
        let residue = s.load_positive(&residues.words[i * residues.stride..], prime);
        let cofactor = &crt.cofactors[i * outputs + first..][..N];
        for j in 0..N {
            sums[j] = s.mac(sums[j], residue, s.splat(cofactor[j]));
        }
    }
    for (column, &sum) in columns[..N].iter_mut().zip(&sums) {
        *column = s.split(sum);
    }
}

/// Takes off the multiple of `M`, divides by two limbs modulo `p`, and carries.
#[inline(always)]
fn reduce_columns<S: Lanes>(
    s: S,
    modulus: &LimbModulus,
    crt: &Crt,
    out: &mut Rows,
    at: usize,
    columns: &[(S::Int, S::Int)],
) {
    let limbs = modulus.limbs;
    let (p, wrap, sums) = (&modulus.encoded[..limbs + 2], &crt.wrap[..limbs + 2], &columns[1..limbs + 3]);
    let wraps = s.num(s.shift(s.add_int(columns[0].1, s.splat_int(1 << (QUOTIENT_BITS - 1))), QUOTIENT_BITS));

    let (low, high) = s.split(s.mac(s.zero_sum(), wraps, s.splat(wrap[0])));
    let (first, carry) = quotient_digit(s, modulus, s.add_int(sums[0].0, low));
    let carry = s.add_int(carry, s.add_int(sums[0].1, high));

    let (low, high) = s.split(s.mac(s.mac(s.zero_sum(), wraps, s.splat(wrap[1])), first, s.splat(p[1])));
    let (second, carry) = quotient_digit(s, modulus, s.add_int(s.add_int(sums[1].0, low), carry));
    let mut carry = s.add_int(carry, s.add_int(sums[1].1, high));

    let stride = out.stride();
    let out = &mut out.tail_mut(0)[at..];
    for j in 2..limbs + 1 {
        let sum = s.mac(s.mac(s.zero_sum(), wraps, s.splat(wrap[j])), first, s.splat(p[j]));
        let (low, high) = s.split(s.mac(sum, second, s.splat(p[j - 1])));
        let total = s.add_int(s.add_int(sums[j].0, low), carry);
        s.store_int(&mut out[(j - 2) * stride..], s.low(total));
        carry = s.add_int(s.carry(total), s.add_int(sums[j].1, high));
    }
    s.store_int(&mut out[(limbs - 1) * stride..], carry);
}
