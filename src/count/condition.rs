//! Early abort: conditions on the order that small primes can refute.

use rug::Integer;

use super::Count;

/// The demand that an order be a prime times a small cofactor.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Condition {
    /// The largest cofactor allowed.
    pub max_cofactor: Integer,
    /// The largest cofactor allowed on the quadratic twist; `None` for no demand on it.
    pub max_twist_cofactor: Option<Integer>,
    /// Whether the curve's cofactor must equal `max_cofactor`.
    pub exact: bool,
}

impl Condition {
    /// The order is a prime times at most `max_cofactor`.
    pub fn new(max_cofactor: impl Into<Integer>) -> Self {
        Self { max_cofactor: max_cofactor.into(), max_twist_cofactor: None, exact: false }
    }
}

/// The result of a count under a [`Condition`].
#[derive(Clone, Debug)]
pub enum Screened {
    /// The condition holds.
    Accepted(Count),
    /// It does not.
    Rejected(Rejection),
}

/// Why a curve fails a [`Condition`]. It displays as a sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rejection {
    /// Whether the twist is at fault rather than the curve.
    pub twist: bool,
    /// The count, if it had to be finished.
    pub count: Option<Count>,
    reason: String,
}

impl std::fmt::Display for Rejection {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.reason)
    }
}
