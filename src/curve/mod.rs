//! Elliptic curves over prime fields: their models and their points.

use rug::Integer;
use rug::integer::IsPrime;
use rug::ops::RemRounding;

use crate::{Error, Result};

/// A non-singular elliptic curve over a prime field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Curve {
    p: Integer,
    a: Integer,
    b: Integer,
}

impl Curve {
    /// The curve `y² = x³ + ax + b` over `F_p`. The coefficients are reduced modulo `p`.
    pub fn new(p: impl Into<Integer>, a: impl Into<Integer>, b: impl Into<Integer>) -> Result<Self> {
        let p: Integer = p.into();
        if p < 3 || p.is_probably_prime(24) == IsPrime::No {
            return Err(Error::InvalidField(format!("{p} is not an odd prime")));
        }
        let (a, b) = (a.into().rem_euc(&p), b.into().rem_euc(&p));
        if (a.clone().square() * &a * 4u32 + b.clone().square() * 27u32).is_divisible(&p) {
            return Err(Error::SingularCurve("the curve is singular: 4a³ + 27b² = 0 mod p".into()));
        }
        Ok(Self { p, a, b })
    }

    /// The characteristic.
    pub fn p(&self) -> &Integer {
        &self.p
    }

    /// The coefficient `a` of the short Weierstrass model, in `[0, p)`.
    pub fn a(&self) -> &Integer {
        &self.a
    }

    /// The coefficient `b` of the short Weierstrass model, in `[0, p)`.
    pub fn b(&self) -> &Integer {
        &self.b
    }
}
