//! The polynomials of odd prime level from `q`-expansions, modulo word-size primes.
//!
//! Modulo each prime, [`sections`] finds the power sums of the roots as `q`-series, and [`coefficients`]
//! writes their symmetric functions in `A` and `B`. [`explicit_crt`] joins the primes into the integer
//! polynomial, or straight into its value on one curve. Level `ℓ` needs about `ℓ·log₂ℓ/49` primes,
//! each costing `2√ℓ` products of `ℓ²/6` terms and `ℓ³/2` word products. The family `Eta` needs half
//! the primes, and has its own, cheaper work modulo each: see [`eta`].

mod coefficients;
mod eta;
mod expansions;
mod explicit_crt;
mod sections;
mod short_series;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

pub(crate) use explicit_crt::{generate, generate_quietly, moments_directly};

use crate::arith::{MAX_CYCLIC_SIZE, PRIME_BITS, Prime, kernels, transform_size};
use crate::fricke::Family;
use crate::fricke::eta::LEAST_LEVEL;
use crate::{Error, Options, Result};
use coefficients::FormBasis;
use expansions::IntegerRoots;
use sections::Sections;
use short_series::ShortSeries;

/// The sizes of one generation.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    family: Family,
    ell: usize,
    /// How many terms of a `q`-series fix a form of the greatest weight.
    terms: usize,
    /// How many baby powers of the root series are taken, and how many giant ones.
    babies: usize,
    giants: usize,
    coefficients: usize,
}

impl Shape {
    /// The greatest level of `U`, `𝒜` and `ℬ` that the word-size primes have transforms for.
    const MAX_FRICKE_LEVEL: u32 = 7_900;

    /// The greatest level of any family: that at which the series of `Eta` are as long as those of `U` at its
    /// own. A thread then needs some 20 GiB.
    pub(crate) const MAX_LEVEL: u32 = 11_200;

    /// The greatest level of a family that counts use.
    pub(crate) fn max_level(family: Family) -> u32 {
        if family == Family::Eta { Self::MAX_LEVEL } else { Self::MAX_FRICKE_LEVEL }
    }

    pub(crate) fn new(family: Family, ell: u32) -> Self {
        let ell = ell as usize;
        let top = family.row_weight(if family.is_numerator() { ell } else { ell + 1 });
        let babies = ell.isqrt() + 1;
        let shape = Self {
            family,
            ell,
            terms: top / 6 + 1,
            babies,
            giants: (ell + 1).div_ceil(babies),
            coefficients: 0,
        };
        Self { coefficients: shape.row_lengths().sum(), ..shape }
    }

    pub(crate) fn key(&self) -> (Family, u32) {
        (self.family, self.ell as u32)
    }

    fn eta(&self) -> Option<eta::Sizes> {
        (self.family == Family::Eta).then(|| eta::Sizes::new(self.ell))
    }

    /// For each word-size prime: the terms times the levels of all its transforms, and the
    /// products in all its matrices.
    pub(crate) fn work_per_prime(&self) -> (f64, f64) {
        if let Some(sizes) = self.eta() {
            return sizes.work();
        }
        let (long, short) = (self.transform_size() as f64, transform_size(2 * self.terms - 1).max(16) as f64);
        let ell = self.ell as f64;
        let terms = self.terms as f64;
        let series = (self.babies + self.giants) as f64;
        let passes = if self.family.is_numerator() { 2.0 } else { 1.0 };
        let transforms = (series + 3.0 * series.sqrt()) * long * long.log2()
            + series * ell * short * (short.log2() + 12.0);
        (passes * transforms, passes * ell * (1.5 * ell * short + 4.0 * terms * terms + ell * terms))
    }

    /// How many powers of `X` the polynomial has.
    fn rows(&self) -> usize {
        self.ell + if self.family.is_numerator() { 1 } else { 2 }
    }

    fn row_lengths(&self) -> impl Iterator<Item = usize> {
        (0..self.rows()).map(|row| self.family.row_len(self.ell as u32, row))
    }

    pub(crate) fn coefficients(&self) -> usize {
        self.coefficients
    }

    /// How many terms of the series in `z = q^(1/ℓ)` are needed.
    fn length(&self) -> usize {
        self.ell * (self.terms - 1) + 1
    }

    /// The size of the transform for a product of such series.
    pub(crate) fn transform_size(&self) -> usize {
        transform_size(2 * self.length() - 1)
    }

    /// The bits of the largest coefficient, fitted to the levels up to 1,009. It need not be a
    /// bound: a lift that is not confirmed is repeated with more primes.
    fn height(&self) -> f64 {
        let roots = self.ell as f64 + 1.0;
        let bits = (self.ell as f64).log2();
        match self.family {
            Family::V => roots * (2.0 * bits + 3.3) + 10.0,
            Family::W => roots * (3.0 * bits + 3.7) + 10.0,
            Family::Eta => roots * (0.5 * bits - 1.13) + 4.1 * roots.sqrt() - 2.0,
            _ => roots * (bits - 1.45) + 10.0 + self.family.row_weight(0) as f64 * 1.5 * bits,
        }
    }

    /// How many primes a lift starts with, the one that confirms it included.
    pub(crate) fn primes(&self) -> usize {
        (self.height() / f64::from(PRIME_BITS)).ceil() as usize + 1
    }

    /// The bytes of the integer polynomial: heights grow with the weight, and so do the rows.
    pub(crate) fn polynomial_bytes(&self) -> u64 {
        (self.coefficients() as f64 * (self.height() * 0.7 / 8.0 + 16.0)) as u64
    }

    /// The bytes that building the integer polynomial takes, beside the workspaces.
    pub(crate) fn lift_bytes(&self) -> u64 {
        8 * (self.coefficients() * self.primes()) as u64 + 2 * self.polynomial_bytes()
    }

    /// The bytes that each thread needs.
    pub(crate) fn workspace_bytes(&self) -> u64 {
        let fricke = || Sections::bytes(self) + 8 * 8 * (self.ell * self.terms) as u64;
        self.eta().map_or_else(fricke, |sizes| sizes.bytes())
    }

    pub(crate) fn check(&self) -> Result<()> {
        let Self { family, ell, .. } = *self;
        if !matches!(family, Family::U | Family::V | Family::W | Family::A | Family::B | Family::Eta)
            || ell < if family == Family::Eta { LEAST_LEVEL as usize } else { 3 }
            || !primal::is_prime(ell as u64)
        {
            return Err(Error::InvalidArgument(format!(
                "the series of prime level do not give {family:?} at {ell}"
            )));
        }
        let is_too_large = match family {
            Family::Eta => ell > Self::MAX_LEVEL as usize,
            _ => 2 * self.length() > MAX_CYCLIC_SIZE,
        };
        if is_too_large {
            return Err(Error::InvalidArgument(format!(
                "level {ell} is too large for the series of {family:?}"
            )));
        }
        Ok(())
    }
}

/// Calls `take(i, coefficients)` with the polynomial modulo `primes[i]`, row after row in one
/// list, on as many threads as there are and as `memory` has workspaces for.
fn for_each_prime(
    shape: &Shape,
    primes: &[Prime],
    memory: u64,
    options: &Options,
    take: impl Fn(usize, Vec<u64>) + Sync,
) -> Result<()> {
    let kernels = kernels(options.backend)?;
    let roots = LazyLock::new(|| IntegerRoots::new(shape));
    let workers = (memory / shape.workspace_bytes()).clamp(1, rayon::current_num_threads() as u64);
    let shared = shape.eta().map(|sizes| eta::Shared::new(sizes, kernels, workers as usize, &options.cancel));
    let shared = shared.transpose()?;
    let next = AtomicUsize::new(0);
    (0..workers).into_par_iter().try_for_each(|_| {
        // Each is made at the first prime, if the family needs it.
        let mut sections = None;
        let mut workspace = None;
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(&prime) = primes.get(index) else { return Ok(()) };
            options.cancel.check()?;
            let words = ShortSeries::new(kernels, prime);
            if let Some(shared) = &shared {
                let workspace = workspace.get_or_insert_with(|| eta::Workspace::new(shared));
                take(index, workspace.coefficients(&words, &options.cancel)?);
                continue;
            }
            let basis = FormBasis::new(&words, shape.terms);
            let sections = sections.get_or_insert_with(|| Sections::new(shape));
            let (sums, traces) = sections.power_sums(&words, &roots.expand(&words, &basis));
            take(index, basis.coefficients(shape, &sums, traces.as_ref())?);
        }
    })
}
