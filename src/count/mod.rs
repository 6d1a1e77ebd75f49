//! Point counting.
//!
//! [`direct`] settles small fields and special curves. For the rest, the [`engine`] has the [`planner`]
//! choose the work, learns the trace modulo each [`prime`], and finds it by [`matching`] among the
//! candidates that are left.

mod candidates;
mod checkpoint;
mod condition;
pub(crate) mod direct;
mod engine;
#[cfg(test)]
mod extension_tests;
mod matching;
mod outcome;
mod planner;
mod prime;
#[cfg(test)]
mod tests;
pub(crate) mod torsion;

use std::sync::OnceLock;
use std::time::Instant;

pub use condition::{Condition, Rejection, Screened};
pub use outcome::{Count, Method};
#[cfg(feature = "internals")]
pub(crate) use {matching::rehearsal, planner::calibration};

use crate::curve::CurveRef;
use crate::fricke::generate::series::Shape;
use crate::fricke::specialise::Scaled;
use crate::isogeny::splitting::Orders;
use crate::{AnyCurve, ExtensionCurve, Field};
use crate::{Curve, Error, IsogenyMethod, Options, Residue, ResidueKind, Result};
use checkpoint::Checkpoint;
use direct::subfield::Descent;
use engine::{Engine, Goal, Outcome};
use planner::plan::characteristic_too_small;

/// Counts the points of `curve`.
///
/// To count many curves, make one [`Counter`].
pub fn count<F: Field>(curve: &Curve<F>, options: &Options) -> Result<Count> {
    Counter::new(options.clone())?.count(curve)
}

/// One of several parts of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(crate) index: u32,
    pub(crate) total: u32,
}

impl Shard {
    /// Shard number `index`, counted from 0, of `total`.
    pub fn new(index: u32, total: u32) -> Result<Self> {
        if index >= total {
            return Err(Error::InvalidArgument(format!(
                "there is no shard {index}/{total}: shards are numbered from 0 to N − 1"
            )));
        }
        Ok(Self { index, total })
    }
}

/// An [`Outcome`] whose trace has been checked.
enum Answer {
    Count(Count),
    Rejected(Rejection),
    Shard(Vec<Residue>),
}

/// Over an extension of up to this many bits, a residue is read off a count, which never degenerates.
const COUNTED_BITS: u32 = 54;

/// Counts many curves, keeping polynomials and tables between them. Threads may share one.
pub struct Counter {
    options: Options,
    engine: Engine,
    /// Started by the first count that needs it.
    pool: OnceLock<rayon::ThreadPool>,
}

impl Counter {
    /// A counter with these options. Fails if they cannot be honoured.
    pub fn new(options: Options) -> Result<Self> {
        options.backend.resolve()?;
        options.check_threads()?;
        if options.isogeny == IsogenyMethod::Triple {
            return Err(Error::InvalidArgument(
                "the triple method lists isogenies; count with atkin or fractions".into(),
            ));
        }
        Ok(Self { engine: Engine::new(&options), options, pool: OnceLock::new() })
    }

    /// The options that it was made with.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Counts the points of `curve`.
    pub fn count<F: Field>(&self, curve: &Curve<F>) -> Result<Count> {
        match self.answer(curve.by_field(), Goal::Order(None))? {
            Answer::Count(count) => Ok(count),
            _ => unreachable!("a plain count ends in a trace"),
        }
    }

    /// Counts the points of `curve`, but stops as soon as `condition` cannot hold.
    pub fn count_if<F: Field>(&self, curve: &Curve<F>, condition: &Condition) -> Result<Screened> {
        condition.check()?;
        match self.answer(curve.by_field(), Goal::Order(Some(condition)))? {
            Answer::Count(count) => condition.judge(count, &self.options.cancel),
            Answer::Rejected(rejection) => Ok(Screened::Rejected(rejection)),
            Answer::Shard(_) => unreachable!("no shard was asked for"),
        }
    }

    /// Does one shard of the primes of a count, into the options' checkpoint folder, and
    /// returns what it computed. It skips primes that the folder has, or no longer needs.
    pub fn count_shard<F: Field>(&self, curve: &Curve<F>, shard: Shard) -> Result<Vec<Residue>> {
        if self.options.checkpoint.is_none() {
            return Err(Error::InvalidArgument(
                "a shard needs a checkpoint folder to put its results in".into(),
            ));
        }
        match self.answer(curve.by_field(), Goal::Shard(shard))? {
            Answer::Shard(residues) => Ok(residues),
            _ => Ok(Vec::new()),
        }
    }

    /// What the prime `ell` says about the trace; `None` if `U_ℓ` degenerates on this curve.
    pub fn trace<F: Field>(&self, curve: &Curve<F>, ell: u32) -> Result<Option<Residue>> {
        let refuse = |why: String| Err(Error::InvalidArgument(format!("ℓ = {ell} {why}")));
        if !primal::is_prime(ell.into()) {
            return refuse("is not prime".into());
        } else if *curve.field().characteristic() == ell {
            return refuse("is the characteristic; choose another prime".into());
        } else if ell > Shape::MAX_LEVEL {
            return refuse(format!("is past {}, the largest level that can be generated", Shape::MAX_LEVEL));
        }
        self.residue(curve.by_field(), ell)
    }

    // The two functions that take a `CurveRef` are not generic, so the counter is compiled once, here,
    // with this crate's optimisation.

    fn residue(&self, curve: CurveRef<'_>, ell: u32) -> Result<Option<Residue>> {
        let start = Instant::now();
        let options = &self.options;
        let (trace, size) = match curve {
            CurveRef::Prime(curve) => match direct::count_directly(curve, options.seed)? {
                Some((order, _)) => (1u32 - order + curve.p(), curve.p()),
                None => return self.install(|| self.engine.residue(curve, ell, options)),
            },
            CurveRef::Extension(curve) => {
                let field = curve.field();
                // Otherwise the formulas do not hold, or a count is quicker.
                let by_polynomial = *field.characteristic() > ell.max(3)
                    && field.size().significant_bits() > COUNTED_BITS
                    && Scaled::new(curve).is_some_and(|scaled| field.degree_of(scaled.u()) > 1);
                if by_polynomial {
                    return self.install(|| self.engine.residue(curve, ell, options));
                }
                (self.count(curve)?.trace, field.size())
            }
        };
        let trace = u64::from(trace.mod_u(ell));
        let (kind, traces) = match ell {
            2 => (ResidueKind::Schoof, vec![trace]),
            _ => (Orders::new(ell, size).alike(trace))
                .map_or((ResidueKind::Elkies, vec![trace]), |traces| (ResidueKind::Atkin, traces)),
        };
        Ok(Some(Residue { ell, kind, modulus: ell.into(), traces, time: start.elapsed() }))
    }

    fn answer(&self, curve: CurveRef<'_>, goal: Goal<'_>) -> Result<Answer> {
        self.options.cancel.check()?;
        match curve {
            CurveRef::Prime(curve) => self.checked(curve, self.pursue(curve, goal)?),
            CurveRef::Extension(curve) => self.checked(curve, self.pursue_over_extension(curve, goal)?),
        }
    }

    fn pursue<F: Field>(&self, curve: &Curve<F>, goal: Goal<'_>) -> Result<Outcome> {
        let options = &self.options;
        let checkpoint = options.checkpoint.as_deref().map(|dir| Checkpoint::open(dir, curve)).transpose()?;
        match direct::count_directly(curve, options.seed)? {
            Some((order, method)) => Ok(Outcome::direct(1u32 - order + curve.field().size(), method)),
            None => self.install(|| self.engine.pursue(curve, goal, checkpoint.as_ref(), options)),
        }
    }

    /// Counts over a subfield where it can. The checkpoint and the shards are then those of that count.
    fn pursue_over_extension(&self, curve: &ExtensionCurve, goal: Goal<'_>) -> Result<Outcome> {
        let field = curve.field();
        let Some(descent) = Descent::new(curve) else {
            if !curve.has_short_model() && *field.size() > direct::LAST_RESORT_SIZE {
                return Err(characteristic_too_small(field));
            }
            return self.pursue(curve, goal);
        };
        let goal = if let Goal::Order(_) = goal { Goal::Order(None) } else { goal };
        let outcome = match &descent.curve {
            AnyCurve::Prime(curve) => self.pursue(curve, goal)?,
            AnyCurve::Extension(curve) => self.pursue(curve, goal)?,
        };
        Ok(match outcome {
            Outcome::Trace { trace, .. } => Outcome::direct(descent.lift(&trace), Method::Subfield),
            other => other,
        })
    }

    fn checked<F: Field>(&self, curve: &Curve<F>, outcome: Outcome) -> Result<Answer> {
        Ok(match outcome {
            Outcome::Trace { trace, method, residues } => {
                let count = Count::new(curve.field().size(), trace, method, residues);
                direct::check_order(curve, &count.order, self.options.seed)?;
                Answer::Count(count)
            }
            Outcome::Rejected(rejection) => Answer::Rejected(rejection),
            Outcome::Shard(residues) => Answer::Shard(residues),
        })
    }

    fn install<T: Send>(&self, job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        if self.options.suits_current_pool() {
            return job();
        }
        if self.pool.get().is_none()
            && let Some(pool) = self.options.thread_pool()?
        {
            self.pool.get_or_init(|| pool);
        }
        self.pool.get().expect("the current pool does not suit").install(job)
    }
}
