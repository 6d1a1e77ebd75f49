//! What a count returns.

use std::fmt;

use rug::Integer;
use rug::ops::Pow;

use super::direct::subfield::trace_of_power;
use crate::{Error, Residue, Result};

/// The number of points of a curve, and how it was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Count {
    /// The number of points, the one at infinity included.
    pub order: Integer,
    /// The trace of Frobenius, `q + 1 − order` over a field of `q` elements.
    pub trace: Integer,
    /// The number of points of the quadratic twist, `q + 1 + trace`.
    pub twist_order: Integer,
    /// The algorithm that gave the order.
    pub method: Method,
    /// What each small prime said about the trace, by increasing prime. Which primes are used
    /// may vary from run to run.
    pub residues: Vec<Residue>,
}

impl Count {
    /// The largest field of [`over_extension`](Self::over_extension), in bits.
    pub const MAX_EXTENSION_BITS: u32 = 1 << 24;

    pub(super) fn new(size: &Integer, trace: Integer, method: Method, residues: Vec<Residue>) -> Self {
        let middle = Integer::from(size + 1u32);
        Self { order: Integer::from(&middle - &trace), twist_order: middle + &trace, trace, method, residues }
    }

    /// The count of the same curve over the extension of this degree of its field, from the trace. Fails
    /// if the degree is 0, or that field has more than [`MAX_EXTENSION_BITS`](Self::MAX_EXTENSION_BITS) bits.
    ///
    /// ```
    /// let count = sea::count(&sea::Curve::new(1123, 0, 19)?, &sea::Options::default())?;
    /// assert_eq!(count.over_extension(3)?.order, 1416322908);
    /// # Ok::<(), sea::Error>(())
    /// ```
    pub fn over_extension(&self, degree: u32) -> Result<Self> {
        let size = Integer::from(&self.order + &self.trace) - 1u32;
        Self::check_extension(&size, degree)?;
        if degree == 1 {
            return Ok(self.clone());
        }
        let trace = trace_of_power(&self.trace, &size, degree);
        Ok(Self::new(&size.pow(degree), trace, self.method, Vec::new()))
    }

    /// Fails as [`over_extension`](Self::over_extension) would for a field of this size, before any count.
    pub(crate) fn check_extension(size: &Integer, degree: u32) -> Result<()> {
        let (mantissa, exponent) = size.to_f64_exp();
        let bits = (f64::from(degree) * (f64::from(exponent) + mantissa.log2())).ceil();
        let limit = Self::MAX_EXTENSION_BITS;
        let refusal = match degree {
            0 => "the degree of an extension is at least 1".into(),
            _ if bits > f64::from(limit) => {
                format!("the extension of degree {degree} has {bits} bits; the limit is {limit} bits")
            }
            _ => return Ok(()),
        };
        Err(Error::InvalidArgument(refusal))
    }
}

/// An algorithm that counts points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Every abscissa was tried.
    Enumeration,
    /// Baby steps and giant steps on the curve and its twist.
    Mestre,
    /// The curve has complex multiplication by a small discriminant: by formula for the thirteen
    /// `j`-invariants of class number one, and otherwise by a candidate that was proved.
    ComplexMultiplication,
    /// The curve was proved supersingular.
    Supersingular,
    /// Schoof–Elkies–Atkin.
    Sea,
    /// `j` lies in a subfield, over which a twist of the curve was counted.
    Subfield,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Enumeration => "enumeration",
            Self::Mestre => "mestre",
            Self::ComplexMultiplication => "cm",
            Self::Supersingular => "supersingular",
            Self::Sea => "sea",
            Self::Subfield => "subfield",
        })
    }
}
