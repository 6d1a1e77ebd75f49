//! A truncated transform down the columns of a matrix, whose rows are coefficients.
//!
//! Each lane has a polynomial of its own, so nothing is shuffled and one twiddle serves a whole row.
//! With the [`Nodes`] `νᵢ`, block `i` of any level holds the remainder by `Xⁿ − νᵢ`, and splits into blocks
//! `2i` and `2i + 1`. Blocks that hold no wanted value are left out.

use super::butterflies::spread;
use super::{Kernels, Strided, StridedMut};
use crate::arith::Prime;
use crate::arith::prime::ROOT_ORDER;
use crate::arith::simd::{Lanes, Modulus, Multiplier};

/// How many columns go through all the levels together. A hundred such rows fit the first-level cache.
pub(crate) const STRIP: usize = 16;

/// The roots of unity of order a power of two, in bit-reversed order: `ν₀ = 1`, `ν₂ᵢ² = νᵢ`, `ν₂ᵢ₊₁ = −ν₂ᵢ`.
pub(crate) struct Nodes {
    prime: Prime,
    pub(crate) values: Vec<u64>,
    multipliers: Vec<u64>,
}

impl Nodes {
    /// At least `count` of them, for `count ≤ 2²²`.
    pub(crate) fn new(kernels: &dyn Kernels, prime: Prime, count: usize) -> Self {
        let mut values = vec![1];
        while values.len() < count {
            let root = prime.pow(prime.root, ROOT_ORDER / (2 * values.len() as u64));
            (0..values.len()).for_each(|i| values.push(prime.mul(values[i], root)));
        }
        let one = prime.power_of_two(kernels.radix_bits());
        let mut multipliers: Vec<u64> = values.iter().map(|&value| prime.mul(value, one)).collect();
        kernels.encode_residues(&prime, &mut multipliers);
        Self { prime, values, multipliers }
    }

    #[inline(always)]
    fn multiplier<S: Lanes>(&self, s: S, m: &Modulus<S::Num>, index: usize) -> Multiplier<S::Num> {
        s.multiplier(s.splat(self.multipliers[index]), m)
    }
}

#[inline(always)]
pub(super) fn evaluate<S: Lanes>(
    s: S,
    nodes: &Nodes,
    (out, out_stride): StridedMut<'_>,
    input: Strided<'_>,
    [terms, points, width]: [usize; 3],
) {
    let m = &s.modulus(&nodes.prime);
    let vectors = STRIP / S::LANES;
    let size = 1 << terms.ilog2();
    let mut strip = vec![m.once; size * vectors];
    for at in (0..width).step_by(STRIP) {
        for block in 0..points.div_ceil(size) {
            let wanted = size.min(points - block * size);
            let node = nodes.multiplier(s, m, block);
            for (t, row) in strip.chunks_exact_mut(vectors).enumerate() {
                let low = &input.words[t * input.stride + at..][..STRIP];
                if t + size < terms {
                    let high = &input.words[(t + size) * input.stride + at..][..STRIP];
                    for (i, x) in row.iter_mut().enumerate() {
                        *x = s
                            .add(s.load(&low[i * S::LANES..]), s.mul(s.load(&high[i * S::LANES..]), node, m));
                    }
                } else {
                    for (i, x) in row.iter_mut().enumerate() {
                        *x = s.load(&low[i * S::LANES..]);
                    }
                }
            }
            let mut rows = size;
            if size.ilog2() % 2 == 1 {
                let w = nodes.multiplier(s, m, 2 * block);
                rows /= 2;
                let (low, high) = strip.split_at_mut(rows * vectors);
                for (x, y) in low.iter_mut().zip(high) {
                    (*x, *y) = spread(s, m, *x, *y, w);
                }
            }
            while rows > 1 {
                let first = block * (size >> rows.ilog2());
                for part in 0..(wanted + rows - 1) >> rows.ilog2() {
                    let words = &mut strip[part * rows * vectors..][..rows * vectors];
                    // The last pass is matched anew, so that its short loop is unrolled.
                    if rows == 4 {
                        two_levels(s, m, nodes, &mut words[..4 * vectors], first + part);
                    } else {
                        two_levels(s, m, nodes, words, first + part);
                    }
                }
                rows /= 4;
            }
            for (t, row) in strip.chunks_exact(vectors).take(wanted).enumerate() {
                let out = &mut out[(block * size + t) * out_stride + at..][..STRIP];
                for (i, &x) in row.iter().enumerate() {
                    s.store(&mut out[i * S::LANES..], s.settle(x, m));
                }
            }
        }
    }
}

/// Splits block `index` into four. It keeps bound 8.
#[inline(always)]
fn two_levels<S: Lanes>(s: S, m: &Modulus<S::Num>, nodes: &Nodes, block: &mut [S::Num], index: usize) {
    let whole = nodes.multiplier(s, m, 2 * index);
    let halves = [nodes.multiplier(s, m, 4 * index), nodes.multiplier(s, m, 4 * index + 2)];
    let quarter = block.len() / 4;
    let (low, high) = block.split_at_mut(2 * quarter);
    let ((a, b), (c, d)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
    for i in 0..quarter {
        let (x0, x2) = spread(s, m, s.fold(a[i], m.four, m), c[i], whole);
        let (x1, x3) = spread(s, m, s.fold(b[i], m.four, m), d[i], whole);
        (a[i], b[i]) = spread(s, m, x0, x1, halves[0]);
        (c[i], d[i]) = spread(s, m, x2, x3, halves[1]);
    }
}

#[inline(always)]
pub(super) fn add<S: Lanes>(s: S, prime: &Prime, sum: &mut [u64], term: &[u64]) {
    let m = &s.modulus(prime);
    for (sum, term) in sum.chunks_exact_mut(S::LANES).zip(term.chunks_exact(S::LANES)) {
        s.store(sum, s.fold(s.add(s.load(sum), s.load(term)), m.twice, m));
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::arith::{Rows, available_backends, kernels, word_primes};

    #[test]
    fn the_values_are_those_of_horners_rule() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let prime = word_primes(3)[2];
        let width = 2 * STRIP;
        for backend in available_backends() {
            let kernels = kernels(backend).unwrap();
            for (terms, points) in [(1, 1), (1, 3), (2, 2), (3, 5), (7, 9), (8, 15), (19, 33), (70, 139)] {
                let mut coefficient = |x| if x == 0 { prime.m - 1 } else { rng.random_range(0..prime.m) };
                let plain: Vec<u64> = (0..terms * width).map(|index| coefficient(index % width)).collect();
                let mut words = plain.clone();
                kernels.encode(&mut words);
                let nodes = Nodes::new(kernels, prime, points);
                let mut values = Rows::new(points, width);
                let input = Strided { words: &words, stride: width };
                kernels.evaluate_columns(&nodes, values.onto(0), input, [terms, points, width]);
                for point in 0..points {
                    let row = &mut values.row_mut(point)[..width];
                    kernels.decode(&prime, row);
                    for (x, &value) in row.iter().enumerate() {
                        let step =
                            |sum, t| prime.add(prime.mul(sum, nodes.values[point]), plain[t * width + x]);
                        assert_eq!(value, (0..terms).rev().fold(0, step), "{backend} {terms} {point} {x}");
                    }
                }
            }
        }
    }
}
