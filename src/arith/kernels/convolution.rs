//! Sums of a few products of long rows: a truncated product in every lane, and a weighted sum.

use super::{MAX_TERMS, Strided, StridedMut};
use crate::arith::Prime;
use crate::arith::simd::{Column, Lanes};

/// How many vectors of each row go together. Their sums fill half of the registers of AVX2.
const VECTORS: usize = 4;

#[inline(always)]
pub(super) fn convolve<S: Lanes>(
    s: S,
    prime: &Prime,
    (out, stride): StridedMut<'_>,
    left: Strided<'_>,
    right: Strided<'_>,
    [terms, width]: [usize; 2],
) {
    assert!(terms <= MAX_TERMS);
    let m = &s.modulus(prime);
    let words = VECTORS * S::LANES;
    for at in (0..width).step_by(words) {
        let left = Column::new(&left.words[at..], left.stride, terms, words);
        let right = Column::new(&right.words[at..], right.stride, terms, words);
        let mut out = Column::new(&mut out[at..], stride, terms, words);
        for t in 0..terms {
            let mut sums = [s.start_short(s.splat(0)); VECTORS];
            for k in 0..t + 1 {
                if k > 0 && k.is_multiple_of(S::SHORT_TERMS) {
                    for sum in &mut sums {
                        *sum = s.start_short(s.reduce_short(*sum, m));
                    }
                }
                let (left, right) = (left.row(k), right.row(t - k));
                for (i, sum) in sums.iter_mut().enumerate() {
                    *sum = s.mac_short(*sum, s.load(&left[i * S::LANES..]), s.load(&right[i * S::LANES..]));
                }
            }
            let out = out.row(t);
            for (i, &sum) in sums.iter().enumerate() {
                s.store(&mut out[i * S::LANES..], s.reduce_short(sum, m));
            }
        }
    }
}

#[inline(always)]
pub(super) fn weigh<S: Lanes>(s: S, prime: &Prime, out: &mut [u64], weights: &[u64], rows: Strided<'_>) {
    /// A strip has two of the widest vectors.
    const PAIR: usize = 2;
    assert!(weights.len() <= S::SHORT_TERMS.min(MAX_TERMS));
    let m = &s.modulus(prime);
    let (&constant, weights) = weights.split_last().expect("the row of ones has a weight");
    let first = s.mac_short(s.start_short(s.splat(0)), s.splat(S::encode(1)), s.splat(constant));
    for (index, out) in out.chunks_exact_mut(PAIR * S::LANES).enumerate() {
        let rows = Column::new(&rows.words[index * out.len()..], rows.stride, weights.len(), out.len());
        let mut sums = [first; PAIR];
        for (k, &weight) in weights.iter().enumerate() {
            for (i, sum) in sums.iter_mut().enumerate() {
                *sum = s.mac_short(*sum, s.load(&rows.row(k)[i * S::LANES..]), s.splat(weight));
            }
        }
        for (i, &sum) in sums.iter().enumerate() {
            s.store(&mut out[i * S::LANES..], s.reduce_short(sum, m));
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::arith::{Rows, available_backends, kernels, word_primes};

    #[test]
    fn it_is_the_schoolbook_product_even_of_the_largest_residues() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let prime = word_primes(1)[0];
        let (terms, width) = (19, 64);
        let mut residue = |index| {
            if index % 2 == 0 { prime.m - rng.random_range(1..1 << 30) } else { rng.random_range(0..prime.m) }
        };
        let plain = [(); 2].map(|()| (0..terms * width).map(&mut residue).collect::<Vec<u64>>());
        for backend in available_backends() {
            let kernels = kernels(backend).unwrap();
            let mut factors = plain.clone();
            factors.iter_mut().for_each(|words| kernels.encode(words));
            let [left, right] = factors.each_ref().map(|words| Strided { words, stride: width });
            let mut product = Rows::new(terms, width);
            kernels.convolve_rows(&prime, product.onto(0), left, right, [terms, width]);
            for t in 0..terms {
                let row = &mut product.row_mut(t)[..width];
                kernels.decode(&prime, row);
                for (x, &found) in row.iter().enumerate() {
                    let term = |k| prime.mul(plain[0][k * width + x], plain[1][(t - k) * width + x]);
                    let expected = (0..=t).map(term).fold(0, |sum, term| prime.add(sum, term));
                    assert_eq!(
                        prime.mul(found, prime.power_of_two(kernels.radix_bits())),
                        expected,
                        "{backend} {t} {x}"
                    );
                }
            }
        }
    }
}
