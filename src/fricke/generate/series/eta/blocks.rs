//! The powers of a long series, by products in blocks.
//!
//! One factor is transformed block by block, padded with zeros, and the other in windows of two blocks
//! (overlap-save). A block of the product is then one inverse transform of a short sum. The transforms
//! stay in the cache, and the same ones serve a product of any length. No product is scaled: each power
//! is right up to a factor, which its constant term shows.

use super::Sizes;
use crate::arith::{Rows, Transform, Wrap};
use crate::fricke::generate::series::short_series::ShortSeries;
use crate::{Cancel, Result};

/// Transformed blocks. A series is a row that starts with [`Sizes::margin`] zeros.
pub(super) struct Blocks {
    sizes: Sizes,
    /// A few padded factors.
    kept: Rows,
    /// The factor in windows.
    current: Rows,
    product: Rows,
}

fn kept_factors(sizes: &Sizes) -> usize {
    sizes.babies.max(sizes.giants).isqrt()
}

impl Blocks {
    pub(super) fn new(sizes: Sizes) -> Self {
        let spectra = |count| Rows::new(count * sizes.blocks, 2 * sizes.block);
        Self { sizes, kept: spectra(kept_factors(&sizes)), current: spectra(1), product: spectra(1) }
    }

    pub(super) fn words(sizes: &Sizes) -> usize {
        (kept_factors(sizes) + 3) * sizes.blocks * 2 * sizes.block
    }

    /// Fills the rows after `first` with the powers of row `first`, row `r` to `needed(r)` blocks or more.
    /// Only the first `s` powers and every `s`-th after them are transformed: each other one is a product
    /// of two of those.
    pub(super) fn powers(
        &mut self,
        words: &ShortSeries,
        series: &mut Rows,
        first: usize,
        needed: impl Fn(usize) -> usize,
        cancel: &Cancel,
    ) -> Result<()> {
        let transform = &Transform::new(words.kernels, words.prime, 2 * self.sizes.block, Wrap::Cyclic);
        let count = series.rows() - first;
        let step = count.isqrt();
        for known in 1..count {
            cancel.check()?;
            let last = series.row(first + known - 1);
            if known <= step {
                self.keep(words, transform, last, known - 1);
            }
            if known == 1 || known.is_multiple_of(step) {
                self.load(words, transform, last);
            }
            let slot = if known < step { known - 1 } else { known % step };
            let is_factor = known < step || (known + 1).is_multiple_of(step);
            let blocks = if is_factor { self.sizes.blocks } else { needed(first + known) };
            self.multiply(words, transform, slot, blocks, series.row_mut(first + known));
        }
        Ok(())
    }

    fn keep(&mut self, words: &ShortSeries, transform: &Transform, series: &[u64], slot: usize) {
        let Sizes { block, blocks, .. } = self.sizes;
        for (index, terms) in series[self.sizes.margin()..].chunks_exact(block).take(blocks).enumerate() {
            let row = self.kept.row_mut(slot * blocks + index);
            row[..block].copy_from_slice(terms);
            row[block..].fill(0);
            words.kernels.forward(std::slice::from_ref(transform), (row, 0), 1);
        }
    }

    fn load(&mut self, words: &ShortSeries, transform: &Transform, series: &[u64]) {
        let Sizes { block, blocks, .. } = self.sizes;
        let series = &series[self.sizes.margin() - block..];
        for index in 0..blocks {
            let row = self.current.row_mut(index);
            row[..2 * block].copy_from_slice(&series[index * block..][..2 * block]);
            words.kernels.forward(std::slice::from_ref(transform), (row, 0), 1);
        }
    }

    /// Sets `count` blocks of `out` to the current factor times the one kept in `slot`.
    fn multiply(
        &mut self,
        words: &ShortSeries,
        transform: &Transform,
        slot: usize,
        count: usize,
        out: &mut [u64],
    ) {
        let Sizes { block, blocks, .. } = self.sizes;
        let [left, right] = [self.current.from(0), self.kept.from(slot * blocks)];
        words.kernels.convolve_rows(&words.prime, self.product.onto(0), left, right, [count, 2 * block]);
        for (index, terms) in out[self.sizes.margin()..].chunks_exact_mut(block).take(count).enumerate() {
            let row = self.product.row_mut(index);
            words.kernels.inverse(std::slice::from_ref(transform), (row, 0), 1);
            terms.copy_from_slice(&row[block..2 * block]);
        }
    }
}
