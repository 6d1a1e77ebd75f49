//! The η-product polynomial modulo one word-size prime.
//!
//! Divided by `η(τ)^(2a)`, all roots but one are the conjugates of `η(z)²`, where `z = q^(1/ℓ)`. The last
//! root vanishes to so high an order that no term which fixes a power sum sees it. [`powers`] takes baby
//! and giant powers of `g = ∏(1 − zⁿ)²`, [`traces`] finds every `ℓ`-th term of each of their products, and
//! [`coefficients`] turns those power sums into the polynomial. Power `k` needs only `k/12` terms in `q`,
//! so the giants are short at first. A prime costs about `1.4√ℓ` products of `ℓ²/12` terms and `ℓ³/8`
//! word products.

mod coefficients;
mod interpolation;
mod newton;
mod powers;
mod traces;

use super::short_series::ShortSeries;
use crate::arith::{LINE, STRIP, transform_size};
use crate::fricke::eta::EtaRow;
use crate::{Cancel, Result};
use powers::Powers;
use traces::Traces;

/// The babies over `√ℓ`. A giant is the cheaper, being shorter on average. This and the next two were timed
/// with AVX2 on an AMD EPYC (Zen 3), at levels from 250 to 430; the optima are flat.
const BABY_SHARE: f64 = 0.8;

/// Into how many blocks a long series is cut, at most.
const MOST_BLOCKS: usize = 16;

/// How many classes of exponents modulo `ℓ` are transformed at a time, at most.
const TILE: usize = 64;

/// The sizes of one generation.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    ell: usize,
    /// The exponents of the babies are 1 to `babies`, and those of the giants multiples of it from 0.
    babies: usize,
    giants: usize,
    /// How many stretches of `ℓ` terms the longest series is seen as.
    stretches: usize,
    /// The terms of a block of a long series, and how many blocks the longest has.
    block: usize,
    blocks: usize,
    tile: usize,
}

impl Sizes {
    pub(super) fn new(ell: usize) -> Self {
        let babies = ((BABY_SHARE * (ell as f64).sqrt() / LINE as f64).round() as usize).max(1) * LINE;
        let length = length(ell, ell);
        let block = transform_size(2 * length.div_ceil(MOST_BLOCKS).max(STRIP).next_multiple_of(STRIP)) / 2;
        Self {
            ell,
            babies,
            giants: ell.div_ceil(babies),
            stretches: ell / 12 + 2,
            block,
            blocks: length.div_ceil(block),
            tile: ell.div_ceil(ell.div_ceil(TILE)).next_multiple_of(STRIP),
        }
    }

    fn row(&self, k: usize) -> EtaRow {
        EtaRow::new(self.ell as u32, k)
    }

    /// The exponent of the first term of `gᵏ` that the sum of the conjugates keeps. It is below `ℓ`.
    fn first_kept(&self, k: usize) -> usize {
        (self.ell * self.row(k).order - k) / 12
    }

    /// The terms times the levels of all transforms, and the products in all matrices.
    pub(super) fn work(&self) -> (f64, f64) {
        /// The part of a full series that an average giant has, those that others are made from included.
        const GIANT_LENGTH: f64 = 0.7;
        let [ell, babies, giants, stretches, blocks] =
            [self.ell, self.babies, self.giants, self.stretches, self.blocks].map(|size| size as f64);
        let size = 2.0 * self.block as f64;
        let products = babies + GIANT_LENGTH * giants;
        let forward = 2.0 * (babies.sqrt() + giants.sqrt());
        let long = (products + forward) * blocks * size * size.log2();
        let short = (babies + giants) * ell * 2.0 * stretches * stretches.log2();
        let by_blocks = products * size * blocks * (blocks + 1.0) / 2.0;
        // An average giant has 3/2 nodes a stretch. Half a dozen triangular matrices follow.
        (long + short, by_blocks + ell * stretches * (1.5 * ell + 6.0 * stretches))
    }

    /// The bytes that each thread needs.
    pub(super) fn bytes(&self) -> u64 {
        /// The short series or lists of values that [`coefficients`] holds for each power sum.
        const SHORT_ROWS: usize = 14;
        8 * (Powers::words(self) + Traces::words(self) + SHORT_ROWS * self.ell * self.stretches) as u64
    }
}

/// How many terms of `g` the power sums up to the `k`-th need.
fn length(ell: usize, k: usize) -> usize {
    (ell - 1) * k.min(ell) / 12 + 1
}

/// The buffers of one thread, kept from prime to prime.
pub(super) struct Workspace {
    sizes: Sizes,
    powers: Powers,
    traces: Traces,
}

impl Workspace {
    pub(super) fn new(sizes: Sizes) -> Self {
        Self { sizes, powers: Powers::new(sizes), traces: Traces::new(sizes) }
    }

    /// The plain coefficients of the polynomial, row after row.
    pub(super) fn coefficients(&mut self, words: &ShortSeries, cancel: &Cancel) -> Result<Vec<u64>> {
        self.powers.compute(words, cancel)?;
        let sums = self.traces.compute(words, &self.powers, cancel)?;
        Ok(coefficients::from_power_sums(words, &self.sizes, &sums, &self.powers.corrections(words)))
    }
}
