//! What a count returns.

use std::fmt;
use std::time::Duration;

use rug::Integer;

/// The number of points of a curve, and how it was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Count {
    /// The number of points, the one at infinity included.
    pub order: Integer,
    /// The trace of Frobenius, `p + 1 − order`.
    pub trace: Integer,
    /// The number of points of the quadratic twist, `p + 1 + trace`.
    pub twist_order: Integer,
    /// The algorithm that gave the order.
    pub method: Method,
    /// What each small prime said about the trace, by increasing prime. Which primes are used
    /// may vary from run to run.
    pub residues: Vec<Residue>,
}

/// An algorithm that counts points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Every abscissa was tried.
    Enumeration,
    /// Baby steps and giant steps on the curve and its twist.
    Mestre,
    /// The formula for `j = 0` or `j = 1728`.
    ComplexMultiplication,
    /// The curve was proved supersingular.
    Supersingular,
    /// Schoof–Elkies–Atkin.
    Sea,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Enumeration => "enumeration",
            Self::Mestre => "mestre",
            Self::ComplexMultiplication => "cm",
            Self::Supersingular => "supersingular",
            Self::Sea => "sea",
        })
    }
}

/// What one prime `ℓ` says about the trace.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Residue {
    /// The prime.
    pub ell: u32,
    /// How it was learned.
    pub kind: ResidueKind,
    /// A power of `ell`.
    pub modulus: u64,
    /// The trace is one of these modulo `modulus`. Increasing, and never empty.
    pub traces: Vec<u64>,
    /// The time that one thread spent on this prime.
    pub time: Duration,
}

/// How a [`Residue`] was learned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ResidueKind {
    /// From an eigenvalue of Frobenius, which fixes the trace.
    Elkies,
    /// Frobenius has no eigenvalue; its order in `PGL₂(F_ℓ)` narrows the trace.
    Atkin,
    /// From the whole `ℓ`-torsion, which fixes the trace.
    Schoof,
}

impl fmt::Display for ResidueKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Elkies => "elkies",
            Self::Atkin => "atkin",
            Self::Schoof => "schoof",
        })
    }
}
