//! Deciding whether a number is the order of a curve, without counting where a proof is at hand.
//!
//! Points refute it, or prove it by a large prime factor ([`certificate`]). Failing that, the curve is counted.

use std::fmt;

use rug::Integer;

use crate::count::certificate::{self, Evidence};
use crate::curve::hasse;
use crate::field::Field;
use crate::tasks::design::claims::subgroup_remark;
use crate::{Count, Counter, Curve, Options, Result};

/// Fields of at most this many bits are counted faster than an order is factored.
const COUNT_AT_ONCE_BITS: u32 = 48;

/// Up to this size a count takes about a second, which is worth spending to explain a refusal.
const COUNT_TO_EXPLAIN_BITS: u32 = 256;

/// The answer of [`verify`]. It displays as the reason for it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verification {
    /// Whether the number is the order.
    pub correct: bool,
    /// The true order, if it took a count to decide.
    pub counted: Option<Integer>,
    /// The true order, if it is known in any way.
    pub order: Option<Integer>,
    reason: String,
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)
    }
}

impl Verification {
    fn refuted(reason: String) -> Self {
        Self { correct: false, counted: None, order: None, reason }
    }

    fn by_count(claimed: &Integer, counted: Integer) -> Self {
        Self {
            correct: counted == *claimed,
            reason: format!("a count gives {counted}"),
            order: Some(counted.clone()),
            counted: Some(counted),
        }
    }

    /// Adds to the reason if `claimed` is the order of a proper subgroup.
    fn naming_subgroup(mut self, claimed: &Integer) -> Self {
        if let Some(remark) = self.order.as_ref().and_then(|order| subgroup_remark(claimed, order)) {
            self.reason = format!("{}; {remark}", self.reason);
        }
        self
    }
}

/// Decides whether `curve` has exactly `order` points.
///
/// `hint`, such as a published subgroup order, may share a factor with `order`; it is not trusted.
pub fn verify<F: Field>(
    counter: &Counter,
    curve: &Curve<F>,
    order: &Integer,
    hint: Option<&Integer>,
) -> Result<Verification> {
    verify_with_hints(counter, curve, order, hint.as_slice())
}

/// Decides whether `curve` has exactly `order` points over the extension of this `degree` of its
/// field. It counts the curve over its own.
pub fn verify_over_extension<F: Field>(
    counter: &Counter,
    curve: &Curve<F>,
    degree: u32,
    order: &Integer,
) -> Result<Verification> {
    Count::check_extension(curve.field().size(), degree)?;
    let counted = counter.count(curve)?.over_extension(degree)?.order;
    Ok(Verification::by_count(order, counted).naming_subgroup(order))
}

pub(super) fn verify_with_hints<F: Field>(
    counter: &Counter,
    curve: &Curve<F>,
    order: &Integer,
    hints: &[&Integer],
) -> Result<Verification> {
    counter.options().cancel.check()?;
    let size = curve.field().size();
    if hasse::contains(size, order) {
        let verification = match decide(curve, order, hints, counter.options())? {
            Some(verification) => verification,
            None => Verification::by_count(order, counter.count(curve)?.order),
        };
        return Ok(verification.naming_subgroup(order));
    }
    let mut verification = Verification::refuted("it lies outside Hasse's interval".into());
    if *order > 1 && order <= size {
        match true_order_if_cheap(counter, curve, order)? {
            Some(whole) => verification.order = whole.is_divisible(order).then_some(whole),
            None if hints.contains(&order) => {
                verification.reason += "; the input gives it as a subgroup's order"
            }
            None => {}
        }
    }
    Ok(verification.naming_subgroup(order))
}

/// The order of `curve`, if it is the one multiple of `n` in Hasse's interval, or if a count is quick.
fn true_order_if_cheap<F: Field>(
    counter: &Counter,
    curve: &Curve<F>,
    n: &Integer,
) -> Result<Option<Integer>> {
    let size = curve.field().size();
    let found = match only_multiple(size, n) {
        Some(multiple) if !hasse::contains(size, &multiple) => Ok(None),
        Some(multiple) => verify(counter, curve, &multiple, Some(n)).map(|verification| verification.order),
        None if size.significant_bits() <= COUNT_TO_EXPLAIN_BITS => {
            counter.count(curve).map(|count| Some(count.order))
        }
        None => Ok(None),
    };
    // A curve that cannot be counted has its answer all the same.
    found.or_else(|error| if error.is_bad_input() { Ok(None) } else { Err(error) })
}

/// If `n` exceeds the width of Hasse's interval, the only multiple of it that may lie there.
pub(super) fn only_multiple(size: &Integer, n: &Integer) -> Option<Integer> {
    let bound = hasse::bound(size);
    (*n > Integer::from(&bound * 2u32)).then(|| (bound + size + 1u32) / n * n)
}

/// The verdict on an `order` in Hasse's interval, if no count is needed.
fn decide<F: Field>(
    curve: &Curve<F>,
    order: &Integer,
    hints: &[&Integer],
    options: &Options,
) -> Result<Option<Verification>> {
    if curve.field().size().significant_bits() <= COUNT_AT_ONCE_BITS || !curve.has_short_model() {
        return Ok(None);
    }
    let side = |twist| if twist { "twist" } else { "curve" };
    Ok(match certificate::examine(curve, order, hints, options)? {
        Evidence::Refuted { twist } => {
            Some(Verification::refuted(format!("a point of the {} rules it out", side(twist))))
        }
        Evidence::Proved { twist, prime } => {
            let letter = if curve.field().degree() == 1 { 'p' } else { 'q' };
            let reason =
                format!("the {} has a point of prime order {prime}, which exceeds 4√{letter}", side(twist));
            Some(Verification { correct: true, counted: None, order: Some(order.clone()), reason })
        }
        Evidence::Undecided => None,
    })
}
