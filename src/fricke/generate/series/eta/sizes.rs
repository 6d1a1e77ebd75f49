//! How the work on one level is cut up, and what it costs.

use std::ops::Range;

use super::blocks::Blocks;
use super::integer_babies::IntegerBabies;
use super::traces::Traces;
use crate::arith::{LINE, STRIP, transform_size};
use crate::fricke::eta::EtaRow;

/// The babies over `√ℓ` if they are integers. This and the next two were timed with AVX2 on an AMD EPYC
/// (Zen 3), at levels from 200 to 600; the optima are flat.
const BABY_SHARE: f64 = 1.2;

/// Into how many blocks a long series is cut, at most.
const MOST_BLOCKS: usize = 16;

/// How many classes of exponents modulo `ℓ` are transformed at a time, at most.
const TILE: usize = 64;

/// The babies over `√ℓ` if each prime computes its own. A giant is then the cheaper, being shorter on average.
const OWN_BABY_SHARE: f64 = 0.8;

/// The most memory for integer babies. Their size grows as `ℓ³`, and reaches this near level 1,100, where
/// a coefficient has five digits of the seven that a kernel can weigh.
const INTEGER_BABY_BYTES: usize = 128 << 20;

/// The part of a full series that an average giant has, those that others are made from included.
const GIANT_LENGTH: f64 = 0.7;

/// The sizes of one generation.
#[derive(Clone, Copy)]
pub(in crate::fricke::generate::series) struct Sizes {
    pub(super) ell: usize,
    /// The exponents of the babies are 1 to `babies`, a whole number of strips. Those of the giants are its
    /// multiples from 0.
    pub(super) babies: usize,
    pub(super) giants: usize,
    pub(super) has_integer_babies: bool,
    /// How many stretches of `ℓ` terms a baby is seen as: one more than a power sum can need.
    pub(super) stretches: usize,
    /// The terms of a block of a long series, and how many blocks the longest has.
    pub(super) block: usize,
    pub(super) blocks: usize,
    pub(super) tile: usize,
}

/// How many terms of `g` the power sums up to the `k`-th need.
pub(super) fn length(ell: usize, k: usize) -> usize {
    (ell - 1) * k.min(ell) / 12 + 1
}

impl Sizes {
    pub(in crate::fricke::generate::series) fn new(ell: usize) -> Self {
        let sizes = Self::with_babies(ell, true);
        if 8 * IntegerBabies::words(&sizes) <= INTEGER_BABY_BYTES {
            sizes
        } else {
            Self::with_babies(ell, false)
        }
    }

    pub(super) fn with_babies(ell: usize, has_integer_babies: bool) -> Self {
        let share = if has_integer_babies { BABY_SHARE } else { OWN_BABY_SHARE };
        let babies = ((share * (ell as f64).sqrt() / STRIP as f64).round() as usize).max(1) * STRIP;
        let length = length(ell, ell);
        let block = transform_size(2 * length.div_ceil(MOST_BLOCKS).next_multiple_of(STRIP)) / 2;
        Self {
            ell,
            babies,
            giants: ell.div_ceil(babies),
            has_integer_babies,
            stretches: ell / 12 + 2,
            block,
            blocks: length.div_ceil(block),
            tile: ell.div_ceil(ell.div_ceil(TILE)).next_multiple_of(STRIP),
        }
    }

    pub(super) fn strips(&self) -> usize {
        self.babies / STRIP
    }

    pub(super) fn tiles(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let Self { ell, tile, .. } = *self;
        (0..ell).step_by(tile).map(move |start| start..ell.min(start + tile))
    }

    /// The terms of the longest series, in whole blocks.
    pub(super) fn long_words(&self) -> usize {
        self.blocks * self.block
    }

    /// The zeros before a series, which its first window and its first stretch reach into.
    pub(super) fn margin(&self) -> usize {
        self.block.max(self.ell).next_multiple_of(LINE)
    }

    /// The words of a row that holds a series.
    pub(super) fn series_words(&self) -> usize {
        self.margin() + self.long_words().max(self.stretches * self.ell + STRIP)
    }

    pub(super) fn row(&self, k: usize) -> EtaRow {
        EtaRow::new(self.ell as u32, k)
    }

    /// The exponent of the first term of `gᵏ` that the sum of the conjugates keeps, for `k < ℓ`. It is below `ℓ`.
    fn first_kept(&self, k: usize) -> usize {
        (self.ell * self.row(k).order - k) / 12
    }

    /// The last exponent in the first stretch of baby `i`.
    pub(super) fn baby_shift(&self, i: usize) -> usize {
        self.first_kept((i + 1) % self.ell)
    }

    /// How many zeros come before giant `j` in its first stretch.
    pub(super) fn giant_shift(&self, j: usize) -> usize {
        (self.ell - self.first_kept(j * self.babies)) % self.ell
    }

    /// 1 if the product of the shifted factors of power `k` has a constant term of negative exponent.
    pub(super) fn delay(&self, k: usize) -> usize {
        usize::from(self.baby_shift((k - 1) % self.babies) < self.giant_shift((k - 1) / self.babies))
    }

    /// For each prime: the terms times the levels of all transforms, and the products in all matrices.
    pub(in crate::fricke::generate::series) fn work(&self) -> (f64, f64) {
        /// What an integer baby costs a prime, its share in making it included, over one that is computed.
        const INTEGER_BABY: f64 = 0.35;
        let [ell, babies, giants, stretches, blocks] =
            [self.ell, self.babies, self.giants, self.stretches, self.blocks].map(|size| size as f64);
        let size = 2.0 * self.block as f64;
        let baby = if self.has_integer_babies { INTEGER_BABY } else { 1.0 };
        let products = baby * babies + GIANT_LENGTH * giants;
        let forward = 2.0 * (baby * babies.sqrt() + giants.sqrt());
        let long = (products + forward) * blocks * size * size.log2();
        let short = (babies + giants) * ell * 2.0 * stretches * stretches.log2();
        let by_blocks = products * size * blocks * (blocks + 1.0) / 2.0;
        // An average giant has 3/2 nodes a stretch. Half a dozen triangular matrices follow.
        (long + short, by_blocks + ell * stretches * (1.5 * ell + 6.0 * stretches))
    }

    /// The bytes that one thread needs, with those that all share.
    pub(in crate::fricke::generate::series) fn bytes(&self) -> u64 {
        /// The short series or lists of values that are held for each power sum.
        const SHORT_ROWS: usize = 14;
        let long = match self.has_integer_babies {
            true => IntegerBabies::words(self) + self.babies.max(self.giants) * self.series_words(),
            false => (self.babies + self.giants) * self.series_words(),
        };
        8 * (long + Blocks::words(self) + Traces::words(self) + SHORT_ROWS * self.ell * self.stretches) as u64
    }
}
