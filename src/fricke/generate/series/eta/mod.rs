//! The η-product polynomial modulo one word-size prime.
//!
//! Divided by `η(τ)^(2a)`, all roots but one are the conjugates of `η(z)²`, where `z = q^(1/ℓ)`. The last
//! root vanishes to so high an order that no term which fixes a power sum sees it. Each power of
//! `g = ∏(1 − zⁿ)²` is a giant times one of the [`babies`], [`traces`] finds every `ℓ`-th term of these
//! products, and [`coefficients`] turns those power sums into the polynomial. Power `k` needs only `k/12`
//! terms in `q`, so the giants are short at first. Where there is room, [`integer_babies`] serve all primes.
//! A prime then costs about `0.6√ℓ` products of `ℓ²/12` terms, and `ℓ³/8` word products.

mod babies;
mod blocks;
mod coefficients;
mod integer_babies;
mod interpolation;
mod newton;
mod sizes;
mod traces;

use std::ops::Range;

pub(super) use sizes::Sizes;

use super::short_series::ShortSeries;
use crate::arith::{Kernels, Rows};
use crate::{Cancel, Result};
use babies::Babies;
use blocks::Blocks;
use integer_babies::IntegerBabies;
use sizes::length;
use traces::Traces;

/// What all primes and threads share.
pub(super) struct Shared {
    sizes: Sizes,
    babies: Option<IntegerBabies>,
}

impl Shared {
    /// On at most this many `threads`.
    pub(super) fn new(
        sizes: Sizes,
        kernels: &'static dyn Kernels,
        threads: usize,
        cancel: &Cancel,
    ) -> Result<Self> {
        let babies = sizes.has_integer_babies.then(|| IntegerBabies::new(sizes, kernels, threads, cancel));
        Ok(Self { sizes, babies: babies.transpose()? })
    }
}

enum BabySource<'a> {
    Shared(&'a IntegerBabies),
    Own(Babies),
}

/// The buffers of one thread, kept from prime to prime.
pub(super) struct Workspace<'a> {
    sizes: Sizes,
    babies: BabySource<'a>,
    /// Row `j` is the power `j·babies`. Past the terms that its products need it holds other residues.
    giants: Rows,
    blocks: Blocks,
    traces: Traces,
}

impl<'a> Workspace<'a> {
    pub(super) fn new(&Shared { sizes, ref babies }: &'a Shared) -> Self {
        Self {
            sizes,
            babies: babies.as_ref().map_or_else(|| BabySource::Own(Babies::new(sizes)), BabySource::Shared),
            giants: Rows::new(sizes.giants, sizes.series_words()),
            blocks: Blocks::new(sizes),
            traces: Traces::new(sizes),
        }
    }

    /// The plain coefficients of the polynomial, row after row.
    pub(super) fn coefficients(&mut self, words: &ShortSeries, cancel: &Cancel) -> Result<Vec<u64>> {
        if let BabySource::Own(babies) = &mut self.babies {
            babies.compute(words, &mut self.blocks, cancel)?;
        }
        self.compute_giants(words, cancel)?;
        let cut = |strip, columns: Range<usize>, out: &mut [u64]| match &self.babies {
            BabySource::Shared(babies) => babies.cut(words, strip, columns, out),
            BabySource::Own(babies) => babies.cut(strip, columns, out),
        };
        let sums = self.traces.compute(words, cut, &self.giants, cancel)?;
        Ok(coefficients::from_power_sums(words, &self.sizes, &sums, &self.corrections(words)))
    }

    fn compute_giants(&mut self, words: &ShortSeries, cancel: &Cancel) -> Result<()> {
        let Sizes { ell, babies, giants, block, .. } = self.sizes;
        self.giants.row_mut(0)[self.sizes.margin()] = words.residue(1);
        if giants == 1 {
            return Ok(());
        }
        let first = &mut self.giants.row_mut(1)[self.sizes.margin()..][..self.sizes.long_words()];
        match &self.babies {
            BabySource::Shared(babies) => babies.last(words, first),
            BabySource::Own(babies) => first.copy_from_slice(babies.last()),
        }
        let needed = |j| length(ell, (j + 1) * babies).div_ceil(block);
        self.blocks.powers(words, &mut self.giants, 1, needed, cancel)
    }

    /// For each `k` from 1 to `ℓ`, the plain value that takes the kernels' product of a giant and a baby to `gᵏ`.
    fn corrections(&self, words: &ShortSeries) -> Vec<u64> {
        let Sizes { ell, babies, giants, .. } = self.sizes;
        let prime = &words.prime;
        let mut constants: Vec<u64> = (0..giants).map(|j| self.giants.row(j)[self.sizes.margin()]).collect();
        words.kernels.decode(prime, &mut constants);
        let square = prime.mul(words.one, words.one);
        let factors = prime.inv_all(&constants).into_iter().map(|inverse| prime.mul(inverse, square));
        factors.flat_map(|factor| std::iter::repeat_n(factor, babies)).take(ell).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{available_backends, kernels, word_primes};

    #[test]
    fn integer_babies_give_what_those_of_each_prime_do() {
        let cancel = &Cancel::default();
        for backend in available_backends() {
            let words = ShortSeries::new(kernels(backend).unwrap(), word_primes(20)[19]);
            for ell in [5, 13, 47, 131, 409, 907] {
                let [shared, own] = [true, false].map(|has_integer_babies| {
                    let sizes = Sizes::with_babies(ell, has_integer_babies);
                    let shared = Shared::new(sizes, words.kernels, 2, cancel).unwrap();
                    Workspace::new(&shared).coefficients(&words, cancel).unwrap()
                });
                assert!(shared == own, "level {ell}, {backend}");
            }
        }
    }
}
