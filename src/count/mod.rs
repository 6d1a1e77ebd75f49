//! Point counting.

mod checkpoint;
mod condition;
pub(crate) mod direct;
mod outcome;

pub use condition::{Condition, Rejection, Screened};
pub use outcome::{Count, Method, Residue, ResidueKind};

use crate::{Curve, Error, Options, Result};

/// Counts the points of `curve`.
pub fn count(curve: &Curve, options: &Options) -> Result<Count> {
    Counter::new(options.clone())?.count(curve)
}

/// One of several shares of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(crate) index: u32,
    pub(crate) total: u32,
}

impl Shard {
    /// Share number `index`, counted from 0, of `total`.
    pub fn new(index: u32, total: u32) -> Result<Self> {
        if index >= total {
            return Err(Error::InvalidArgument(format!(
                "there is no shard {index}/{total}: shards are numbered from 0 to N − 1"
            )));
        }
        Ok(Self { index, total })
    }
}

/// Counts many curves, keeping polynomials and tables between them. Threads may share one.
pub struct Counter {
    options: Options,
}

impl Counter {
    /// A counter with these options. Fails if they cannot be honoured.
    pub fn new(options: Options) -> Result<Self> {
        options.backend.resolve()?;
        Ok(Self { options })
    }

    /// The options that it was made with.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Counts the points of `curve`.
    pub fn count(&self, _curve: &Curve) -> Result<Count> {
        Err(Error::InvalidArgument("counting is not implemented".into()))
    }

    /// Counts the points of `curve`, but stops as soon as `condition` cannot hold.
    pub fn count_if(&self, curve: &Curve, _condition: &Condition) -> Result<Screened> {
        self.count(curve).map(Screened::Accepted)
    }

    /// What the prime `ell` says about the trace; `None` if `U_ℓ` degenerates on this curve.
    pub fn trace(&self, curve: &Curve, _ell: u32) -> Result<Option<Residue>> {
        self.count(curve).map(|_| None)
    }

    /// Does one share of the primes of a count, into the options' checkpoint folder, and
    /// returns what it computed.
    pub fn count_shard(&self, curve: &Curve, _shard: Shard) -> Result<Vec<Residue>> {
        self.count(curve).map(|count| count.residues)
    }
}
