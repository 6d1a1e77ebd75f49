//! The baby and giant powers of `g = ∏(1 − zⁿ)²`, by products in blocks.
//!
//! One factor is transformed block by block, padded with zeros, and the other in windows of two blocks
//! (overlap-save). A block of the product is then one inverse transform of a short sum. The transforms
//! stay in the cache, and the same ones serve a product of any length. No product is scaled: each power
//! is right up to a factor, which its constant term shows.

use super::{Sizes, length};
use crate::arith::{LINE, Rows, STRIP, Transform, Wrap};
use crate::fricke::generate::series::short_series::ShortSeries;
use crate::{Cancel, Result};

pub(super) struct Powers {
    sizes: Sizes,
    /// `g` over the integers.
    base: Vec<i32>,
    /// Each row is a series, after [`margin`] zeros.
    babies: Rows,
    giants: Rows,
    blocks: Blocks,
}

/// Transformed blocks.
struct Blocks {
    sizes: Sizes,
    /// A few padded factors.
    kept: Rows,
    /// The factor in windows.
    current: Rows,
    product: Rows,
}

/// The zeros before a series, which its first window and its first stretch reach into.
fn margin(sizes: &Sizes) -> usize {
    sizes.block.max(sizes.ell).next_multiple_of(LINE)
}

fn row_words(sizes: &Sizes) -> usize {
    margin(sizes) + (sizes.blocks * sizes.block).max(sizes.stretches * sizes.ell + STRIP)
}

fn kept_factors(sizes: &Sizes) -> usize {
    sizes.babies.max(sizes.giants).isqrt()
}

/// `∏(1 − zⁿ)²`, as the square of Euler's pentagonal series.
fn eta_squared(len: usize) -> Vec<i32> {
    let pairs =
        (1..).flat_map(|n: usize| [3 * n - 1, 3 * n + 1].map(|m| (n * m / 2, 1 - 2 * (n % 2) as i32)));
    let terms: Vec<(usize, i32)> =
        std::iter::once((0, 1)).chain(pairs).take_while(|&(exponent, _)| exponent < len).collect();
    let mut series = vec![0; len];
    for &(first, first_sign) in &terms {
        for &(second, second_sign) in terms.iter().take_while(|&&(second, _)| first + second < len) {
            series[first + second] += first_sign * second_sign;
        }
    }
    series
}

impl Powers {
    pub(super) fn new(sizes: Sizes) -> Self {
        let spectra = |count| Rows::new(count * sizes.blocks, 2 * sizes.block);
        Self {
            sizes,
            base: eta_squared(length(sizes.ell, sizes.ell)),
            babies: Rows::new(sizes.babies, row_words(&sizes)),
            giants: Rows::new(sizes.giants, row_words(&sizes)),
            blocks: Blocks {
                sizes,
                kept: spectra(kept_factors(&sizes)),
                current: spectra(1),
                product: spectra(1),
            },
        }
    }

    pub(super) fn words(sizes: &Sizes) -> usize {
        (sizes.babies + sizes.giants + 1) * row_words(sizes)
            + (kept_factors(sizes) + 3) * sizes.blocks * 2 * sizes.block
    }

    /// The power `i + 1`, after `ℓ` zeros.
    pub(super) fn baby(&self, i: usize) -> &[u64] {
        &self.babies.row(i)[margin(&self.sizes) - self.sizes.ell..]
    }

    /// The power `j·babies`, after `ℓ` zeros. Past the terms that its products need it holds other residues.
    pub(super) fn giant(&self, j: usize) -> &[u64] {
        &self.giants.row(j)[margin(&self.sizes) - self.sizes.ell..]
    }

    pub(super) fn compute(&mut self, words: &ShortSeries, cancel: &Cancel) -> Result<()> {
        let Sizes { ell, babies, giants, block, blocks, .. } = self.sizes;
        let transform = &Transform::new(words.kernels, words.prime, 2 * block, Wrap::Cyclic);
        let margin = margin(&self.sizes);
        let first = &mut self.babies.row_mut(0)[margin..][..self.base.len()];
        for (word, &term) in first.iter_mut().zip(&self.base) {
            *word = (i64::from(term) as u64).wrapping_add(if term < 0 { words.prime.m } else { 0 });
        }
        words.kernels.encode(first);
        self.blocks.powers(words, transform, &mut self.babies, 0, |_| blocks, cancel)?;
        self.giants.row_mut(0)[margin] = words.residue(1);
        if giants > 1 {
            self.giants.row_mut(1).copy_from_slice(self.babies.row(babies - 1));
            let needed = |j| length(ell, (j + 1) * babies).div_ceil(block);
            self.blocks.powers(words, transform, &mut self.giants, 1, needed, cancel)?;
        }
        Ok(())
    }

    /// For each `k` from 1 to `ℓ`, the plain value that takes the kernels' product of a giant and a baby to `gᵏ`.
    pub(super) fn corrections(&self, words: &ShortSeries) -> Vec<u64> {
        let prime = &words.prime;
        let Sizes { ell, babies, giants, .. } = self.sizes;
        let series = (0..babies).map(|i| self.baby(i)).chain((0..giants).map(|j| self.giant(j)));
        let mut constants: Vec<u64> = series.map(|series| series[ell]).collect();
        words.kernels.decode(prime, &mut constants);
        let inverses: Vec<u64> = prime.inv_all(&constants).iter().map(|&c| prime.mul(c, words.one)).collect();
        let (of_babies, of_giants) = inverses.split_at(babies);
        let products =
            of_giants.iter().flat_map(|&giant| of_babies.iter().map(move |&baby| prime.mul(giant, baby)));
        products.take(ell).collect()
    }
}

impl Blocks {
    /// Fills the rows after `first` with the powers of row `first`, row `r` to `needed(r)` blocks or more.
    /// Only the first `s` powers and every `s`-th after them are transformed: each other one is a product
    /// of two of those.
    fn powers(
        &mut self,
        words: &ShortSeries,
        transform: &Transform,
        series: &mut Rows,
        first: usize,
        needed: impl Fn(usize) -> usize,
        cancel: &Cancel,
    ) -> Result<()> {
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
        for (index, terms) in series[margin(&self.sizes)..].chunks_exact(block).take(blocks).enumerate() {
            let row = self.kept.row_mut(slot * blocks + index);
            row[..block].copy_from_slice(terms);
            row[block..].fill(0);
            words.kernels.forward(std::slice::from_ref(transform), (row, 0), 1);
        }
    }

    fn load(&mut self, words: &ShortSeries, transform: &Transform, series: &[u64]) {
        let Sizes { block, blocks, .. } = self.sizes;
        let series = &series[margin(&self.sizes) - block..];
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
        for (index, terms) in out[margin(&self.sizes)..].chunks_exact_mut(block).take(count).enumerate() {
            let row = self.product.row_mut(index);
            words.kernels.inverse(std::slice::from_ref(transform), (row, 0), 1);
            terms.copy_from_slice(&row[block..2 * block]);
        }
    }
}
