//! Counts that need no modular polynomial, and the final check of any count.

mod class_one;
mod cm;
pub(super) mod cornacchia;
mod enumeration;
mod mestre;
mod progression;
pub(super) mod subfield;
pub(super) mod supersingular;
#[cfg(test)]
mod tests;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use crate::curve::{CurveRef, hasse};
use crate::{Curve, Error, Field, Method, Result};

/// Fields smaller than this are enumerated. Mestre's theorem needs `p > 229`.
const ENUMERATION_LIMIT: u32 = 230;

/// In characteristic 2 and 3 there is no other method, so fields of up to this size are: about a second.
pub(super) const LAST_RESORT_SIZE: u32 = 1 << 17;

/// Mestre's method counts over prime fields of up to this many bits. It is valid up to 63.
const MESTRE_BITS: u32 = 54;

/// The order of `curve` if its field is small or a formula gives it, and otherwise `None`.
pub(crate) fn count_directly<F: Field>(curve: &Curve<F>, seed: u64) -> Result<Option<(Integer, Method)>> {
    let size = curve.field().size();
    if *size < ENUMERATION_LIMIT || !curve.has_short_model() {
        return Ok((*size <= LAST_RESORT_SIZE).then(|| (enumeration::order(curve), Method::Enumeration)));
    }
    let trace = match curve.by_field() {
        CurveRef::Prime(curve) => cm::trace(curve),
        CurveRef::Extension(curve) => cm::trace_over_extension(curve, seed)?,
    };
    if let Some(trace) = trace {
        return Ok(Some((1u32 - trace + size, Method::ComplexMultiplication)));
    }
    let CurveRef::Prime(curve) = curve.by_field() else { return Ok(None) };
    if let Some((trace, method)) = class_one::Order::of(curve).map(|order| order.trace(curve)) {
        return Ok(Some((1u32 - trace + size, method)));
    }
    let is_small = size.significant_bits() <= MESTRE_BITS;
    is_small.then(|| Ok((mestre::order(curve, seed)?, Method::Mestre))).transpose()
}

/// Whether `j` is one of the thirteen of class number one. `p > 3` is odd, but need not be prime.
pub(super) fn has_formula(curve: &Curve) -> bool {
    curve.a().is_zero() || curve.b().is_zero() || class_one::Order::of(curve).is_some()
}

/// Fails unless `order` lies in Hasse's interval, kills a random point of the curve, and implies
/// an order that kills one of the twist. This catches faults; it does not prove the order. In
/// characteristic 2 and 3 no point is tried.
pub(crate) fn check_order<F: Field>(curve: &Curve<F>, order: &Integer, seed: u64) -> Result<()> {
    let fail = |why: &str| Err(Error::Inconsistent(format!("the order {order} {why}")));
    let size = curve.field().size();
    if !hasse::contains(size, order) {
        return fail("is outside Hasse's interval");
    }
    if *size < ENUMERATION_LIMIT {
        return if *order == enumeration::order(curve) { Ok(()) } else { fail("disagrees with enumeration") };
    }
    if !curve.has_short_model() {
        return Ok(());
    }
    // A stream of its own, so that these are not the points that chose the order.
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(u64::MAX);
    let twist_order = Integer::from(size + 1u32) * 2u32 - order;
    for (twist, order) in [(false, order), (true, &twist_order)] {
        if !curve.kills_random_point(order, twist, &mut rng) {
            return fail(if twist {
                "fails on a point of the twist"
            } else {
                "fails on a point of the curve"
            });
        }
    }
    Ok(())
}
