//! What a running computation reports.

use std::time::Duration;

use crate::Residue;

/// What a count is busy with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Making the modular polynomial of this level.
    Generating(u32),
    /// Finding the trace modulo this prime.
    Counting(u32),
    /// Searching the candidates that the residues leave.
    Matching,
}

/// A report from a running computation. It may come from any thread.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A count has made its plan, or other work on a curve has an estimate of its time.
    #[non_exhaustive]
    Planned {
        /// The expected wall-clock time still to go.
        expected: Duration,
        /// How many primes a checkpoint supplied.
        resumed: usize,
    },
    /// A count has begun a step.
    #[non_exhaustive]
    Progress {
        /// The step.
        stage: Stage,
        /// Bits of the trace known so far.
        bits_known: f64,
        /// Bits of the trace in all.
        bits_needed: f64,
    },
    /// A count has finished with a prime.
    Residue(&'a Residue),
    /// A job other than a count has done `done` of about `total` units of work.
    #[non_exhaustive]
    Work {
        /// Units finished.
        done: u64,
        /// Units expected.
        total: u64,
    },
    /// Something went wrong that costs time but not the answer.
    Warning(&'a str),
}
