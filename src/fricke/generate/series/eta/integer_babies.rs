//! The baby powers over the integers, which serve every prime.
//!
//! A coefficient of `gⁱ` has only about `7i` bits. So the babies are computed modulo a few primes `mₗ`, and
//! kept in Garner's mixed radix: `c + (M − 1)/2 = d₀ + d₁m₀ + d₂m₀m₁ + …`, with `M` their product. Any other
//! prime then gets a coefficient from a few word products, and already in its lane.

use std::f64::consts::{E, PI};
use std::ops::Range;

use rayon::prelude::*;

use super::Sizes;
use super::babies::Babies;
use super::blocks::Blocks;
use crate::arith::{Kernels, PRIME_BITS, Prime, Rows, STRIP, word_primes};
use crate::fricke::generate::series::short_series::ShortSeries;
use crate::{Cancel, Result};

/// `√(Im τ)·|η(τ)|²` is invariant, and below this at its maximum `τ = exp(2πi/3)`.
const ETA_BOUND: f64 = 0.5966;

pub(in crate::fricke::generate::series) struct IntegerBabies {
    sizes: Sizes,
    primes: Vec<Prime>,
    /// A row for each digit: the highest power, then each strip as [`Babies::cut`] gives it, tile after tile.
    /// A strip does not touch the rows past its own digits.
    digits: Rows,
}

/// How many digits the babies of this strip take. Cauchy's bound on the line `Im τ = i/4πn` gives
/// `(ETA_BOUND·√(4πe·n/i))ⁱ` for the coefficient of `zⁿ` in `η²ⁱ`.
fn digit_count(sizes: &Sizes, strip: usize) -> usize {
    let power = ((strip + 1) * STRIP) as f64;
    let exponent = super::length(sizes.ell, sizes.ell) as f64 + power;
    let bits = power * (ETA_BOUND * (4.0 * PI * E * exponent / power).sqrt()).log2();
    // One bit for the sign, and one for the primes' shortfall.
    ((bits + 2.0) / f64::from(PRIME_BITS)).ceil() as usize
}

/// Where these columns of a strip lie in a row of digits.
fn place(sizes: &Sizes, strip: usize, columns: Range<usize>) -> Range<usize> {
    let at = |column| sizes.long_words() + (strip * sizes.ell + column) * sizes.stretches * STRIP;
    at(columns.start)..at(columns.end)
}

/// The weights of the digits by these `primes`, and then minus what was added, as plain values modulo `prime`.
fn radices(prime: &Prime, primes: &[Prime]) -> Vec<u64> {
    let mut radices = vec![1];
    primes.iter().enumerate().for_each(|(l, m)| radices.push(prime.mul(radices[l], m.m % prime.m)));
    radices[primes.len()] = prime.mul(prime.sub(1, radices[primes.len()]), prime.inv_divisor(2));
    radices
}

impl IntegerBabies {
    pub(super) fn words(sizes: &Sizes) -> usize {
        let strip = |strip| digit_count(sizes, strip) * place(sizes, strip, 0..sizes.ell).len();
        (0..sizes.strips()).map(strip).sum::<usize>()
            + digit_count(sizes, sizes.strips() - 1) * sizes.long_words()
    }

    /// On at most this many `threads`.
    pub(super) fn new(
        sizes: Sizes,
        kernels: &'static dyn Kernels,
        threads: usize,
        cancel: &Cancel,
    ) -> Result<Self> {
        let top = sizes.strips() - 1;
        let primes = word_primes(digit_count(&sizes, top));
        let mut digits = Rows::new(primes.len(), place(&sizes, top, 0..sizes.ell).end);
        let (words, stride) = digits.onto(0);
        let rows = words
            .par_chunks_mut(stride)
            .zip(&primes)
            .enumerate()
            .with_min_len(primes.len().div_ceil(threads));
        let buffers = || (Babies::new(sizes), Blocks::new(sizes));
        rows.try_for_each_init(buffers, |(babies, blocks), (digit, (row, &prime))| {
            babies.compute(&ShortSeries::new(kernels, prime), blocks, cancel)?;
            row[..sizes.long_words()].copy_from_slice(babies.last());
            for strip in (0..=top).filter(|&strip| digit < digit_count(&sizes, strip)) {
                sizes
                    .tiles()
                    .for_each(|tile| babies.cut(strip, tile.clone(), &mut row[place(&sizes, strip, tile)]));
            }
            Ok::<(), crate::Error>(())
        })?;
        let mut babies = Self { sizes, primes, digits };
        babies.residues_to_digits(kernels, top, 0..sizes.long_words());
        (0..=top)
            .for_each(|strip| babies.residues_to_digits(kernels, strip, place(&sizes, strip, 0..sizes.ell)));
        Ok(babies)
    }

    /// Garner's algorithm on a range of the rows, with as many primes as this strip has.
    fn residues_to_digits(&mut self, kernels: &'static dyn Kernels, strip: usize, range: Range<usize>) {
        let primes = &self.primes[..digit_count(&self.sizes, strip)];
        let weights = |(l, prime): (usize, &Prime)| -> Vec<u64> {
            let radices = radices(prime, primes);
            let (words, inverse) = (ShortSeries::new(kernels, *prime), prime.inv(radices[l]));
            let lower = radices[..l].iter().map(|&radix| prime.neg(radix));
            let terms = lower.chain([1, prime.neg(radices[primes.len()])]);
            terms.map(|term| words.residue(prime.mul(term, inverse))).collect()
        };
        let weights: Vec<Vec<u64>> = primes.iter().enumerate().map(weights).collect();
        let mut buffer = Rows::new(1, self.sizes.tile * STRIP);
        for start in range.clone().step_by(self.sizes.tile * STRIP) {
            let digit = &mut buffer.row_mut(0)[..(self.sizes.tile * STRIP).min(range.end - start)];
            for (l, prime) in primes.iter().enumerate() {
                kernels.weigh_rows(prime, digit, &weights[l], self.digits.from(0).columns_from(start));
                kernels.decode(prime, digit);
                kernels.encode(digit);
                self.digits.row_mut(l)[start..][..digit.len()].copy_from_slice(digit);
            }
        }
    }

    fn reduce(&self, words: &ShortSeries, strip: usize, start: usize, out: &mut [u64]) {
        let radices = radices(&words.prime, &self.primes[..digit_count(&self.sizes, strip)]);
        let weights: Vec<u64> = radices.into_iter().map(|radix| words.residue(radix)).collect();
        words.kernels.weigh_rows(&words.prime, out, &weights, self.digits.from(0).columns_from(start));
    }

    /// Writes [`Babies::last`] for this prime to `out`.
    pub(super) fn last(&self, words: &ShortSeries, out: &mut [u64]) {
        self.reduce(words, self.sizes.strips() - 1, 0, out);
    }

    /// As [`Babies::cut`] for this prime, if `columns` is one of [`Sizes::tiles`].
    pub(super) fn cut(&self, words: &ShortSeries, strip: usize, columns: Range<usize>, out: &mut [u64]) {
        self.reduce(words, strip, place(&self.sizes, strip, columns).start, out);
    }
}
