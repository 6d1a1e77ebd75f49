//! The baby powers `g, g², …` of `g = ∏(1 − zⁿ)²` modulo one prime, and how they are laid out in lanes.

use std::ops::Range;

use super::blocks::Blocks;
use super::{Sizes, length};
use crate::arith::{LINE, Rows, STRIP, Strided};
use crate::fricke::generate::series::short_series::ShortSeries;
use crate::{Cancel, Result};

pub(super) struct Babies {
    sizes: Sizes,
    /// `g` over the integers.
    base: Vec<i32>,
    series: Rows,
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

impl Babies {
    pub(super) fn new(sizes: Sizes) -> Self {
        let series = Rows::new(sizes.babies, sizes.series_words());
        Self { sizes, base: eta_squared(length(sizes.ell, sizes.ell)), series }
    }

    /// Each word comes to be congruent to its coefficient, with no factor.
    pub(super) fn compute(
        &mut self,
        words: &ShortSeries,
        blocks: &mut Blocks,
        cancel: &Cancel,
    ) -> Result<()> {
        let ShortSeries { kernels, prime, .. } = words;
        let margin = self.sizes.margin();
        let first = &mut self.series.row_mut(0)[margin..][..self.base.len()];
        for (word, &term) in first.iter_mut().zip(&self.base) {
            *word = prime.reduce(term.into());
        }
        kernels.encode(first);
        blocks.powers(words, &mut self.series, 0, |_| self.sizes.blocks, cancel)?;
        let mut scaled = Rows::new(1, self.sizes.block);
        for i in 1..self.sizes.babies {
            let series = &mut self.series.row_mut(i)[margin..];
            let mut constant = [series[0]];
            kernels.decode(prime, &mut constant);
            let weights = [words.residue(prime.inv(constant[0])), 0];
            for terms in series.chunks_exact_mut(self.sizes.block).take(self.sizes.blocks) {
                let scaled = &mut scaled.row_mut(0)[..terms.len()];
                kernels.weigh_rows(prime, scaled, &weights, Strided { words: terms, stride: 0 });
                terms.copy_from_slice(scaled);
            }
        }
        Ok(())
    }

    /// The highest power, which is the first giant after 1.
    pub(super) fn last(&self) -> &[u64] {
        &self.series.row(self.sizes.babies - 1)[self.sizes.margin()..][..self.sizes.long_words()]
    }

    /// Copies these `columns` of each stretch to `out`, for a strip of babies, which come to lie side by side.
    /// The stretches run backward.
    pub(super) fn cut(&self, strip: usize, columns: Range<usize>, out: &mut [u64]) {
        let width = columns.len();
        for lane in (0..STRIP).step_by(LINE) {
            let series: [&[u64]; LINE] = std::array::from_fn(|i| {
                let baby = strip * STRIP + lane + i;
                &self.series.row(baby)[self.sizes.margin() + self.sizes.baby_shift(baby) + 1 - columns.end..]
            });
            for (t, stretch) in out.chunks_exact_mut(width * STRIP).enumerate() {
                let sources = series.map(|series| &series[t * self.sizes.ell..][..width]);
                for (r, column) in (0..width).zip(stretch.rchunks_exact_mut(STRIP)) {
                    for (word, source) in column[lane..][..LINE].iter_mut().zip(&sources) {
                        *word = source[r];
                    }
                }
            }
        }
    }
}
