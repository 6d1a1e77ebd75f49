//! Early abort: conditions on the order that small primes can refute.

use rug::Integer;

use super::Count;
use crate::Residue;
use crate::integer::factor::cofactor::is_nearly_prime;
use crate::integer::is_prime;
use crate::{Error, Options, Result};

/// The demand that an order be a prime times a small cofactor.
///
/// An order that meets it is proved to. If a cofactor may exceed 2¹⁶, a rejection can rest on the elliptic
/// curve method finding no factor, which errs with a probability of about 2⁻³⁰.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Condition {
    /// The largest cofactor allowed.
    pub max_cofactor: Integer,
    /// The largest cofactor allowed on the quadratic twist; `None` for no demand on it.
    pub max_twist_cofactor: Option<Integer>,
    /// Whether the curve's cofactor must equal `max_cofactor`.
    pub exact: bool,
    /// For the candidates of a search, the largest prime that they have passed already. Nobody asks why they fail.
    pub(super) sifted_to: Option<u32>,
}

impl Condition {
    /// The order is a prime times at most `max_cofactor`.
    pub fn new(max_cofactor: impl Into<Integer>) -> Self {
        Self { max_cofactor: max_cofactor.into(), max_twist_cofactor: None, exact: false, sifted_to: None }
    }

    pub(crate) fn check(&self) -> Result<()> {
        match self.demands().find(|demand| *demand.limit < 1) {
            Some(demand) => {
                Err(Error::InvalidArgument(format!("a cofactor is at least 1, not {}", demand.limit)))
            }
            None => Ok(()),
        }
    }

    fn demands(&self) -> impl Iterator<Item = Demand<'_>> {
        let twist = self.max_twist_cofactor.iter().map(|limit| Demand { twist: true, limit, exact: false });
        std::iter::once(Demand { twist: false, limit: &self.max_cofactor, exact: self.exact }).chain(twist)
    }

    /// Why no order with these residues can meet the condition, if that is so.
    pub(super) fn refute<'r>(
        &self,
        size: &Integer,
        residues: impl Iterator<Item = &'r Residue> + Clone,
    ) -> Option<Rejection> {
        self.demands().find_map(|demand| {
            Some(Rejection {
                twist: demand.twist,
                count: None,
                reason: demand.refute(size, residues.clone())?,
            })
        })
    }

    /// Whether knowing the trace modulo a higher power of this prime could refute the condition.
    pub(super) fn is_at_stake(&self, size: &Integer, residue: &Residue) -> bool {
        self.demands().any(|demand| demand.divisor(size, residue) == residue.modulus)
    }

    /// About the proportion of random curves that the prime `ell` does not reject.
    pub(super) fn survival(&self, ell: u32) -> f64 {
        let is_barred = |demand: &Demand<'_>| {
            if demand.exact { !demand.limit.is_divisible_u(ell) } else { *demand.limit < ell }
        };
        match (ell, self.demands().filter(is_barred).count()) {
            (_, 0) => 1.0,
            // A third of the orders are odd, and the twist's is then odd too.
            (2, _) => 1.0 / 3.0,
            // An odd prime divides about ℓ/(ℓ² − 1) of them.
            (_, sides) => 1.0 - sides as f64 * f64::from(ell) / (f64::from(ell).powi(2) - 1.0),
        }
    }

    /// The cofactor `h`, if a search may reject a curve by the first order in Hasse's interval that kills a point
    /// which `h` does not. Were the true order `h` times a prime, it would be the only multiple of that prime there.
    pub(super) fn shortcut_cofactor(&self, size: &Integer) -> Option<&Integer> {
        // The prime would exceed q/2h, and the interval is 4√q wide.
        let is_small = Integer::from(&self.max_cofactor * 8u32).square() < *size;
        (self.sifted_to.is_some() && self.exact && is_small).then_some(&self.max_cofactor)
    }

    /// The verdict on a finished count.
    pub(crate) fn judge(&self, count: Count, options: &Options) -> Result<Screened> {
        for demand in self.demands() {
            if let Some(reason) =
                demand.judge(if demand.twist { &count.twist_order } else { &count.order }, options)?
            {
                return Ok(Screened::Rejected(Rejection { twist: demand.twist, count: Some(count), reason }));
            }
        }
        Ok(Screened::Accepted(count))
    }
}

/// The part of a condition that bears on one order.
struct Demand<'a> {
    twist: bool,
    limit: &'a Integer,
    exact: bool,
}

impl Demand<'_> {
    fn subject(&self) -> &'static str {
        if self.twist { "the order of the twist" } else { "the order" }
    }

    fn aim(&self) -> String {
        match (self.exact, self.limit) {
            (_, limit) if *limit == 1 => "prime".into(),
            (true, limit) => format!("a prime times {limit}"),
            (false, limit) => format!("a prime times a cofactor of at most {limit}"),
        }
    }

    /// The greatest power of the residue's prime, up to its modulus, that each trace puts in the order.
    fn divisors<'r>(&self, size: &Integer, residue: &'r Residue) -> impl Iterator<Item = u64> + use<'r> {
        let modulus = residue.modulus;
        let ell = u64::from(residue.ell);
        let twist = self.twist;
        let base = u64::from(size.mod_u(modulus as u32)) + 1;
        residue.traces.iter().map(move |&trace| {
            let order = if twist { base + trace } else { base + modulus - trace };
            let powers = std::iter::successors(Some(1), |power| Some(power * ell));
            powers.take_while(|&power| power <= modulus && order.is_multiple_of(power)).last().unwrap_or(1)
        })
    }

    fn divisor(&self, size: &Integer, residue: &Residue) -> u64 {
        self.divisors(size, residue).min().unwrap_or(1)
    }

    fn refute<'r>(&self, size: &Integer, residues: impl Iterator<Item = &'r Residue>) -> Option<String> {
        // The prime part exceeds q/(2·limit), so any smaller prime lies in the cofactor.
        let least_prime = Integer::from(size >> 1u32) / self.limit;
        let mut known = Integer::from(1);
        for residue in residues.filter(|residue| least_prime > residue.ell) {
            known *= self.divisor(size, residue);
            let most = self.divisors(size, residue).max().unwrap_or(1);
            let lacking = Integer::from(most) * residue.ell;
            if self.exact && most < residue.modulus && self.limit.is_divisible(&lacking) {
                return Some(format!(
                    "{} is not divisible by {lacking}, so it is not {}",
                    self.subject(),
                    self.aim()
                ));
            }
        }
        let fits = if self.exact { self.limit.is_divisible(&known) } else { known <= *self.limit };
        (!fits).then(|| format!("{} is divisible by {known}, so it is not {}", self.subject(), self.aim()))
    }

    /// Why `order` fails, if it does.
    fn judge(&self, order: &Integer, options: &Options) -> Result<Option<String>> {
        let is_exact = || order.is_divisible(self.limit) && is_prime(&Integer::from(order / self.limit));
        let holds = match self.exact || *self.limit == 1 {
            true => is_exact(),
            false => is_exact() || is_nearly_prime(order, self.limit, options)?,
        };
        Ok((!holds).then(|| format!("{}, {order}, is not {}", self.subject(), self.aim())))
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
