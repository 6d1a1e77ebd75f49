//! Limbs to residues and back, by the matrices of [`Crt`].

use crate::arith::crt::QUOTIENT_BITS;
use crate::arith::kernels::field::quotient_digit;
use crate::arith::kernels::{Strided, StridedMut, block_size, with_block};
use crate::arith::simd::{Column, Lanes};
use crate::arith::{Crt, LimbModulus, View};

/// Vectors are lifted this many at a time.
const TILE: usize = 4;

/// Limbs become residues this many words at a time, so that they stay in the first-level cache.
const STRIP: usize = 128;

#[inline(always)]
pub(super) fn to_residues<S: Lanes>(
    s: S,
    crt: &Crt,
    limbs: usize,
    (out, stride): StridedMut<'_>,
    source: View<'_>,
    len: usize,
) {
    let count = crt.primes.len();
    let len = len.next_multiple_of(S::LANES);
    for start in (0..len).step_by(STRIP) {
        let mut done = 0;
        while done < count {
            let block = block_size::<S>(count - done);
            let columns = start..len.min(start + STRIP);
            with_block!(
                N = block,
                residue_block::<S, N>(s, crt, limbs, (out, stride), source, done, columns)
            );
            done += block;
        }
    }
}

/// The residues of `columns` modulo the `N` primes from `first` on.
#[inline(always)]
fn residue_block<S: Lanes, const N: usize>(
    s: S,
    crt: &Crt,
    limbs: usize,
    (out, stride): StridedMut<'_>,
    source: View<'_>,
    first: usize,
    columns: std::ops::Range<usize>,
) {
    let count = crt.primes.len();
    let primes = &crt.primes[first..first + N];
    let out = &mut out[first * stride..];
    let weights = Column::new(&crt.conversions.limb_weights[first..], count, limbs, N);
    let mut moduli = [s.modulus(&primes[0]); N];
    for i in 0..N {
        moduli[i] = s.modulus(&primes[i]);
    }
    for at in columns.step_by(S::LANES) {
        let source = Column::new(&source.words[at..], source.stride, limbs, S::LANES);
        let mut out = Column::new(&mut out[at..], stride, N, S::LANES);
        let mut sums = [s.zero_sum(); N];
        for j in 0..limbs {
            let limb = s.num(s.load_int(source.row(j)));
            for (sum, &weight) in sums.iter_mut().zip(weights.row(j)) {
                *sum = s.mac(*sum, limb, s.splat(weight));
            }
        }
        for i in 0..N {
            s.store(out.row(i), s.reduce(sums[i], &moduli[i]));
        }
    }
}

#[inline(always)]
pub(super) fn lift<S: Lanes>(
    s: S,
    modulus: &LimbModulus,
    crt: &Crt,
    (out, stride): StridedMut<'_>,
    residues: Strided<'_>,
    len: usize,
) {
    // The limbs' columns and a zero one, each for every vector of a tile.
    let outputs = modulus.limbs;
    let zero = [(s.splat_int(0), s.splat_int(0)); TILE];
    let (mut few, mut more, mut many);
    let columns: &mut [Halves<S>] = if outputs < 8 {
        few = [zero; 8];
        &mut few
    } else if outputs < 16 {
        more = [zero; 16];
        &mut more
    } else {
        many = vec![zero; outputs + 1];
        &mut many
    };
    for start in (0..len).step_by(TILE * S::LANES) {
        let vectors = TILE.min((len - start).div_ceil(S::LANES));
        let mut done = 0;
        let mut wraps = [s.splat(0); TILE];
        while done < outputs {
            let block = block_size::<S>(outputs - done);
            let cofactors = Strided { words: &crt.conversions.cofactors[done..], stride: outputs };
            let residues = Strided { words: &residues.words[start..], ..residues };
            let columns = &mut columns[done..];
            let wraps = &mut wraps[..vectors];
            if done == 0 {
                with_block!(
                    N = block,
                    column_block::<S, N, true>(s, crt, columns, cofactors, residues, wraps)
                );
            } else {
                with_block!(
                    N = block,
                    column_block::<S, N, false>(s, crt, columns, cofactors, residues, wraps)
                );
            }
            done += block;
        }
        let out = (&mut out[start..], stride);
        match vectors {
            1 => reduce_columns::<S, 1>(s, modulus, out, columns),
            2 => reduce_columns::<S, 2>(s, modulus, out, columns),
            3 => reduce_columns::<S, 3>(s, modulus, out, columns),
            _ => reduce_columns::<S, TILE>(s, modulus, out, columns),
        }
    }
}

/// The low and high halves of one column, for each vector of a tile.
type Halves<S> = [(<S as Lanes>::Int, <S as Lanes>::Int); TILE];

/// `N` columns of `Σ yᵢ·cofactors[i]`, less the multiples of `M` in `wraps`, one for each vector. The
/// `FIRST` block finds those.
#[inline(always)]
fn column_block<S: Lanes, const N: usize, const FIRST: bool>(
    s: S,
    crt: &Crt,
    columns: &mut [Halves<S>],
    cofactors: Strided<'_>,
    residues: Strided<'_>,
    wraps: &mut [S::Num],
) {
    let count = crt.primes.len();
    let columns = &mut columns[..N];
    let cofactors = Column::new(cofactors.words, cofactors.stride, count + 1, N);
    let reciprocals = &crt.conversions.reciprocals[..count];
    for (v, wraps) in wraps.iter_mut().enumerate().take(TILE) {
        let residues = Column::new(&residues.words[v * S::LANES..], residues.stride, count, S::LANES);
        let mut sums = [s.zero_sum(); N];
        let mut quotient = s.splat(0);
        for (i, &reciprocal) in reciprocals.iter().enumerate() {
            let residue = s.load(residues.row(i));
            if FIRST {
                quotient = s.mac_high(quotient, residue, s.splat(reciprocal));
            }
            for (sum, &cofactor) in sums.iter_mut().zip(cofactors.row(i)) {
                *sum = s.mac(*sum, residue, s.splat(cofactor));
            }
        }
        if FIRST {
            *wraps = s.round_off(quotient, QUOTIENT_BITS);
        }
        for ((column, &sum), &cofactor) in columns.iter_mut().zip(&sums).zip(cofactors.row(count)) {
            column[v] = s.split(s.mac(sum, *wraps, s.splat(cofactor)));
        }
    }
}

/// Divides by two limbs modulo `p`, and carries. Each step waits on the one before, so `N` vectors
/// go together.
#[inline(always)]
fn reduce_columns<S: Lanes, const N: usize>(
    s: S,
    modulus: &LimbModulus,
    (out, stride): StridedMut<'_>,
    columns: &[Halves<S>],
) {
    let limbs = modulus.limbs;
    let p = &modulus.encoded[..limbs + 1];
    let sums = &columns[..limbs + 1];
    let mut digits = [[s.splat(0); 2]; N];
    let mut carries = [s.splat_int(0); N];
    for v in 0..N {
        let (first, carry) = quotient_digit(s, modulus, sums[0][v].0);
        (digits[v][0], carries[v]) = (first, s.add_int(carry, sums[0][v].1));
    }
    for v in 0..N {
        let (low, high) = s.split(s.mac(s.zero_sum(), digits[v][0], s.splat(p[1])));
        let (digit, carry) = quotient_digit(s, modulus, s.add_int(s.add_int(sums[1][v].0, low), carries[v]));
        (digits[v][1], carries[v]) = (digit, s.add_int(carry, s.add_int(sums[1][v].1, high)));
    }
    let mut out = Column::new(out, stride, limbs, N * S::LANES);
    for j in 2..limbs + 1 {
        for (v, [first, second]) in digits.into_iter().enumerate() {
            let sum = s.mac(s.zero_sum(), first, s.splat(p[j]));
            let (low, high) = s.split(s.mac(sum, second, s.splat(p[j - 1])));
            let total = s.add_int(s.add_int(sums[j][v].0, low), carries[v]);
            s.store_int(&mut out.row(j - 2)[v * S::LANES..], s.low(total));
            carries[v] = s.add_int(s.carry(total), s.add_int(sums[j][v].1, high));
        }
    }
    for (v, carry) in carries.into_iter().enumerate() {
        s.store_int(&mut out.row(limbs - 1)[v * S::LANES..], carry);
    }
}
