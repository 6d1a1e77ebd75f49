//! Counts that need no modular polynomial, and the final check of any count.

mod cm;
mod enumeration;
mod mestre;
mod progression;
mod supersingular;
#[cfg(test)]
mod tests;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

pub(crate) use supersingular::is_supersingular;

use crate::{Curve, Error, Method, Result};

/// Fields smaller than this are enumerated. Mestre's theorem needs `p > 229`.
const ENUMERATION_LIMIT: u32 = 230;

/// Mestre's method counts over fields of up to this many bits. It is valid up to 63.
const MESTRE_BITS: u32 = 54;

/// The order of `curve` if `p` is small or `j` is 0 or 1728, and otherwise `None`.
pub(crate) fn count_directly(curve: &Curve, seed: u64) -> Result<Option<(Integer, Method)>> {
    Ok(if *curve.p() < ENUMERATION_LIMIT {
        Some((enumeration::order(curve), Method::Enumeration))
    } else if let Some(trace) = cm::trace(curve) {
        Some((1u32 - trace + curve.p(), Method::ComplexMultiplication))
    } else if curve.p().significant_bits() <= MESTRE_BITS {
        Some((mestre::order(curve, seed)?, Method::Mestre))
    } else {
        None
    })
}

/// Fails unless `order` lies in Hasse's interval, kills a random point of the curve, and implies
/// an order that kills one of the twist. This catches faults; it does not prove the order.
pub(crate) fn check_order(curve: &Curve, order: &Integer, seed: u64) -> Result<()> {
    let fail = |why: &str| Err(Error::Inconsistent(format!("the order {order} {why}")));
    let trace = Integer::from(curve.p() - order) + 1u32;
    if trace.clone().square() > Integer::from(curve.p() * 4u32) {
        return fail("is outside Hasse's interval");
    }
    if *curve.p() < ENUMERATION_LIMIT {
        return if *order == enumeration::order(curve) { Ok(()) } else { fail("disagrees with enumeration") };
    }
    // A stream of its own, so that these are not the points that chose the order.
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(u64::MAX);
    let twist_order = trace + curve.p() + 1u32;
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
