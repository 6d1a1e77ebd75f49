//! How long it takes to make and to check modular polynomials, so that a long job can say so.
//!
//! The series of prime level have the planner's costs. The other rates, in nanoseconds, are fitted to
//! `sea poly` and `sea validate` on one thread of an AMD EPYC with AVX2, at levels that take up to ten
//! seconds. They are good to a factor of about two. `ψ` is the degree, and `n` the length of the longest row.

use super::{Result, RunArgs, progress};
use crate::count::forecast::{duration, generation_time};
use crate::fricke::generate::series::Shape;
use crate::fricke::level::{expected_bits, index, longest_row};
use crate::fricke::{Family, Generator};
use crate::{Backend, Options};

/// The series of any level `N` take, for each bit of the coefficients, this for each of the `ψ²n²` word
/// products of Newton's identities, and this for each of the `√ψ·Nn` terms of the long products. They work
/// in `E₄`, `E₆` and `Δ`, where a coefficient has `EISENSTEIN_BITS` more for each root.
const NEWTON_PRODUCT: f64 = 0.033;
const LONG_TERM: f64 = 10.6;
const EISENSTEIN_BITS: f64 = 4.0;

/// The other generators take this for each bit of the coefficients, times `ψ²n`.
const FLOAT_BIT: f64 = 2.5;
const VOLCANO_BIT: f64 = 1.1;

/// The checks of a polynomial take this times `ψ²`, on one thread however many there are.
const CHECK: f64 = 5000.0;

/// The expected wall-clock time of a job, as its parts are added.
pub struct Forecast {
    backend: Backend,
    threads: f64,
    time: f64,
}

impl Forecast {
    pub fn new(options: &Options) -> Self {
        let threads = options.threads.or_else(|| std::thread::available_parallelism().ok().map(usize::from));
        Self { backend: options.backend, threads: threads.unwrap_or(1) as f64, time: 0.0 }
    }

    /// Adds the making of a polynomial that `generator` accepts.
    pub fn add_generation(&mut self, family: Family, level: u32, generator: Generator) -> Result<()> {
        let degree = index(level) as f64;
        let row = longest_row(family, level) as f64;
        let bits = expected_bits(family, level);
        let time = match generator {
            Generator::Float => FLOAT_BIT * bits * degree * degree * row,
            Generator::Volcano => VOLCANO_BIT * bits * degree * degree * row,
            _ if family == Family::Delta || level == 2 || !primal::is_prime(level.into()) => {
                let long_terms = degree.sqrt() * f64::from(level) * row;
                (bits + EISENSTEIN_BITS * degree)
                    * (NEWTON_PRODUCT * (degree * row).powi(2) + LONG_TERM * long_terms)
            }
            // These have the polynomials of V and W, with the roots scaled.
            _ if family == Family::E4 => generation_time(&Shape::new(Family::V, level), self.backend)?,
            _ if family == Family::E6 => generation_time(&Shape::new(Family::W, level), self.backend)?,
            _ => generation_time(&Shape::new(family, level), self.backend)?,
        };
        self.time += time / self.threads;
        Ok(())
    }

    /// Adds the checks of a polynomial of this level.
    pub fn add_checks(&mut self, level: u32) {
        self.time += CHECK * (index(level) as f64).powi(2);
    }

    /// Says how long the job will take, if that is long.
    pub fn announce(&self, run: &RunArgs) {
        if !run.quiet {
            progress::announce("this job", duration(self.time));
        }
    }
}
