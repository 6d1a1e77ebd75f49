//! Which generator makes which polynomial, and which requests are refused.

mod any_level;
mod float;
mod incremental_crt;
mod interpolate;
pub(crate) mod series;
mod small_field;
mod volcano;

use std::fmt;
use std::sync::Arc;

use super::eta;
use super::level::{expected_bits, longest_row};
use super::supply::Supply;
use super::{Family, Polynomial};
use crate::{Error, Options, Result};

/// A method of computing the polynomials. All three give the same result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Generator {
    /// q-expansions modulo word-size primes. The fastest, and the only one for every family and level.
    #[default]
    Series,
    /// Floating-point values of the Eisenstein series.
    Float,
    /// Vélu's formulas on isogeny volcanoes modulo word-size primes.
    Volcano,
}

impl Generator {
    /// Fails, with the reason, if the level is below 2, if it is composite for `𝒜` or `ℬ`, if it is
    /// not a prime above 3 for `Eta`, if the work is expected to pass [`Options::max_memory`], or if a generator other than the series
    /// is asked for anything but `U`, `V`, `W`, `𝒜` or `ℬ` at an odd prime level.
    pub fn accepts(self, family: Family, level: u32, options: &Options) -> Result<()> {
        check_level(family, level, options)?;
        options.backend.resolve()?;
        let limit = any_level::MAX_SERIES_LENGTH;
        let refusal = match self {
            Self::Series
                if needs_any_level(family, level) && any_level::series_length(family, level) > limit =>
            {
                format!("{family}_{level} needs series of more than the limit of {limit} terms")
            }
            Self::Series if family == Family::Eta => return series::Shape::new(family, level).check(),
            Self::Series => return Ok(()),
            _ if needs_any_level(family, level)
                || matches!(family, Family::E4 | Family::E6 | Family::Eta) =>
            {
                format!(
                    "the {self} method makes only U, V, W, A and B at odd prime levels; use series for {family}_{level}"
                )
            }
            // Two complex samples and one complex result for each coefficient.
            Self::Float => {
                return check_memory(family, level, 6.0 * float::first_precision(family, level), options);
            }
            Self::Volcano => return Ok(()),
        };
        Err(Error::InvalidArgument(refusal))
    }
}

impl fmt::Display for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Series => "series",
            Self::Float => "float",
            Self::Volcano => "volcano",
        })
    }
}

/// The polynomial of this family and level, from the cache if it is there, and else by series.
/// Those that counts use, `U`, `𝒜`, `ℬ` and `Eta` at odd prime levels, are then stored.
///
/// Fails as [`generate`] does.
///
/// ```
/// use sea::fricke::{self, Family};
///
/// let mut options = sea::Options::default();
/// options.cache_dir = None;
/// let u5 = fricke::polynomial(Family::U, 5, &options)?;
/// // X⁶ + 20AX⁴ + 160BX³ − 80A²X² − 128ABX − 80B², with A = 1 and B = 3 modulo 1009.
/// assert_eq!(u5.specialise(&sea::Curve::new(1009, 1, 3)?)?, [289, 625, 929, 480, 20, 0, 1]);
/// # Ok::<(), sea::Error>(())
/// ```
pub fn polynomial(family: Family, level: u32, options: &Options) -> Result<Polynomial> {
    if !is_odd_prime(level) || !(matches!(family, Family::U | Family::Eta) || family.is_numerator()) {
        return generate(family, level, Generator::Series, options);
    }
    Generator::Series.accepts(family, level, options)?;
    options.install(|| Supply::new(options).polynomial(family, level, options)).map(Arc::unwrap_or_clone)
}

/// Computes the polynomial of this family and level with `generator`, leaving the cache alone.
///
/// Fails at once unless the generator [`accepts`](Generator::accepts) the request.
pub fn generate(family: Family, level: u32, generator: Generator, options: &Options) -> Result<Polynomial> {
    generator.accepts(family, level, options)?;
    options.install(|| match (generator, family) {
        (Generator::Float, _) => float::generate(family, level, options),
        (Generator::Volcano, _) => volcano::generate(family, level, options),
        (_, Family::A | Family::B) if level == 2 => Ok(numerator_of_level_two(family)),
        _ if needs_any_level(family, level) => any_level::generate(family, level, options),
        (_, Family::E4) => {
            Ok(series::generate(Family::V, level, options)?.with_scaled_roots(family, &(-1, 3).into()))
        }
        (_, Family::E6) => {
            Ok(series::generate(Family::W, level, options)?.with_scaled_roots(family, &(-1, 2).into()))
        }
        _ => series::generate(family, level, options),
    })
}

/// Whether the faster series generator, for odd prime levels, does not cover this polynomial.
fn needs_any_level(family: Family, level: u32) -> bool {
    family == Family::Delta || !is_odd_prime(level)
}

/// At a root `x` of `U₂ = X³ + AX + B`, Vélu's formulas give `A* = −15x² − 4A` and
/// `B* = 14Ax + 22B`. The numerators are their products with `U₂′`, reduced modulo `U₂`.
fn numerator_of_level_two(family: Family) -> Polynomial {
    let rows = if family == Family::A { [18, 45, -4] } else { [66, -28, -20] };
    Polynomial::from_multiple(family, 2, rows.map(|c| vec![c.into()]).into(), 1)
}

fn is_odd_prime(level: u32) -> bool {
    level > 2 && primal::is_prime(level.into())
}

/// Fails unless the family has a member at this level, and one small enough to work with.
pub(crate) fn check_level(family: Family, level: u32, options: &Options) -> Result<()> {
    if level < 2 {
        return Err(Error::InvalidArgument(format!("there is no level {level}: levels begin at 2")));
    }
    if family.is_numerator() && !primal::is_prime(level.into()) {
        return Err(Error::InvalidArgument(format!(
            "the family {family} has only prime levels, and {level} is not prime"
        )));
    }
    if !family.has_level(level) {
        return Err(Error::InvalidArgument(format!(
            "the family {family} has only prime levels from {}, and {level} is not one",
            eta::LEAST_LEVEL
        )));
    }
    // The polynomial, its terms, and one change of basis.
    check_memory(family, level, 3.0 * expected_bits(family, level), options)
}

/// Fails if the terms in `basis` would pass the bound on memory, though the polynomial itself does not.
#[cfg(feature = "cli")]
pub(crate) fn check_basis(family: Family, level: u32, basis: super::Basis, options: &Options) -> Result<()> {
    /// `Δ = −(4A³ + 27B²)/186624` brings this many bits to a numerator and a denominator together.
    const DELTA_BITS: f64 = 22.5;
    check_level(family, level, options)?;
    if family != Family::Eta || basis == family.basis() {
        return Ok(());
    }
    let times_longer = (eta::exponent(level) + 1) as f64;
    let bits = expected_bits(family, level) + DELTA_BITS * times_longer * f64::from(level) / 12.0;
    check_memory(family, level, times_longer * bits, options)
}

/// Fails if holding so many bits for each coefficient would pass the bound on memory.
fn check_memory(family: Family, level: u32, bits: f64, options: &Options) -> Result<()> {
    /// The headers of the numbers and terms that one coefficient passes through.
    const OVERHEAD_BYTES: f64 = 200.0;
    let coefficients = family.degree(level) as f64 * longest_row(family, level) as f64 / 2.0;
    let needed = coefficients * (bits / 8.0 + OVERHEAD_BYTES);
    let allowed = options.memory_budget() as f64;
    if needed <= allowed {
        return Ok(());
    }
    let size = |bytes: f64| match bytes / f64::from(1 << 20) {
        mebibytes if mebibytes < 1024.0 => format!("{mebibytes:.1} MiB"),
        mebibytes => format!("{:.1} GiB", mebibytes / 1024.0),
    };
    Err(Error::InvalidArgument(format!(
        "{family}_{level} needs about {} of memory, past the limit of {}; choose a lower level or raise the limit",
        size(needed),
        size(allowed)
    )))
}
