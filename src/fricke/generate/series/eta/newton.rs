//! Newton's identities `k·eₖ = −Σ pᵢ·eₖ₋ᵢ`, with one polynomial in each lane.
//!
//! The terms are taken in blocks. What all earlier blocks add to the next comes from transforms down the
//! columns, so only the sums within a block are term by term: `O(n√n)` products for `n` terms.

use crate::arith::{Nodes, Rows, STRIP};
use crate::fricke::generate::series::short_series::ShortSeries;

/// Up to this many terms, one block is the quicker.
const SINGLE_BLOCK: usize = 128;

fn block_size(terms: usize) -> usize {
    if terms <= SINGLE_BLOCK { terms } else { (2 * terms.isqrt()).next_power_of_two() }
}

/// Zeroed room for the power sums up to `p_last`, one a row from `p₀`, which is to stay zero.
pub(super) fn power_sums(last: usize, width: usize) -> Rows {
    Rows::new((last + 1).next_multiple_of(block_size(last + 1)), width.next_multiple_of(STRIP))
}

/// Row `k` is `eₖ`, the coefficient `k` places after the leading 1, for each `k` that has one of `inverses`.
pub(super) fn coefficients(words: &ShortSeries, sums: &Rows, width: usize, inverses: &[u64]) -> Rows {
    let ShortSeries { kernels, prime, .. } = words;
    let block = block_size(inverses.len());
    let mut earlier = (sums.rows() > block).then(|| EarlierBlocks::new(words, sums, block, width));
    // The first power sums, last first, so that a convolution is a dot product. In the place of p₀ stands the
    // factor for what the earlier blocks have left in the place of eₖ.
    let mut head = Rows::new(block, width);
    (1..block).for_each(|i| head.row_mut(block - 1 - i)[..width].copy_from_slice(&sums.row(i)[..width]));
    let scale = prime.inv_divisor(2 * block.next_power_of_two() as u64);
    head.row_mut(block - 1)[..width].fill(words.residue(scale));

    let mut result = Rows::new(sums.rows(), width.next_multiple_of(STRIP));
    result.row_mut(0)[..width].fill(words.residue(1));
    let mut sum = Rows::new(1, width);
    for (k, &inverse) in inverses.iter().enumerate().skip(1) {
        let offset = k % block;
        if let Some(earlier) = earlier.as_mut().filter(|_| offset == 0) {
            earlier.start_block(words, &mut result, k / block);
        }
        let [left, right] = [result.from(k - offset), head.from(block - 1 - offset)];
        kernels.lane_dot(prime, sum.row_mut(0), left, right, [offset + 1, width]);
        words.combine(result.row_mut(k), &[words.residue(prime.neg(inverse))], sum.from(0), width);
    }
    result
}

/// The values at `2·block` nodes of the finished blocks, and of the power sums in windows of two blocks.
struct EarlierBlocks {
    nodes: Nodes,
    block: usize,
    blocks: usize,
    width: usize,
    /// For each node, a row for each block.
    finished: Rows,
    /// The same for each window, last first.
    windows: Rows,
    product: Rows,
    terms: Rows,
}

impl EarlierBlocks {
    fn new(words: &ShortSeries, sums: &Rows, block: usize, width: usize) -> Self {
        let blocks = sums.rows() / block - 1;
        let size = 2 * block;
        let nodes = Nodes::new(words.kernels, words.prime, size);
        let [finished, mut windows, product, terms] =
            [blocks, blocks, 1, 1].map(|count| Rows::new(count * size, width.next_multiple_of(STRIP)));
        for index in 0..blocks {
            let (out, stride) = windows.onto(blocks - 1 - index);
            let window = sums.from(index * block);
            words.kernels.evaluate_columns(&nodes, (out, blocks * stride), window, [size, size, width]);
        }
        Self { nodes, block, blocks, width, finished, windows, product, terms }
    }

    /// Sets block `index` of `result` to `2·block` times what all blocks before it add to its sums.
    fn start_block(&mut self, words: &ShortSeries, result: &mut Rows, index: usize) {
        let ShortSeries { kernels, prime, .. } = words;
        let Self { block, blocks, width, .. } = *self;
        let size = 2 * block;
        let (out, stride) = self.finished.onto(index - 1);
        let last = result.from((index - 1) * block);
        kernels.evaluate_columns(&self.nodes, (out, blocks * stride), last, [block, size, width]);
        // The inverse transform is the forward one on the values in their natural order, read backward.
        let reversed = |place: usize| place.reverse_bits() >> (usize::BITS - size.ilog2());
        for node in 0..size {
            let [left, right] =
                [self.finished.from(node * blocks), self.windows.from((node + 1) * blocks - index)];
            kernels.lane_dot(prime, self.product.row_mut(reversed(node)), left, right, [index, width]);
        }
        kernels.evaluate_columns(&self.nodes, self.terms.onto(0), self.product.from(0), [size, size, width]);
        for offset in 0..block {
            result.row_mut(index * block + offset).copy_from_slice(self.terms.row(reversed(block - offset)));
        }
    }
}
