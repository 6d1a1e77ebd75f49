//! Proving or refuting an order by points, without counting.
//!
//! Over a field of `q` elements Hasse's interval is `4√q` wide, so it holds at most one multiple of a
//! prime `n > 4√q`. If `n` divides the claim and some point has order `n`, the claim is the order.
//! The twist serves as well. A point that the claim fails to kill refutes it. Costs a few scalar
//! multiplications and a brief attempt to factor.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use super::forecast::{MULTIPLICATION_PRODUCTS, announce, announce_products};
use crate::curve::Point;
use crate::curve::interruptible::multiply;
use crate::integer::factor::Factoring;
use crate::{Curve, Field, Options, Result};

/// One factoring curve is tried for this many bits of `q`, which costs a small part of a count.
const BITS_A_CURVE: u32 = 64;

/// What points say about a claimed order.
pub(crate) enum Evidence {
    /// It fails to kill a point of the curve, or implies an order that fails on the twist.
    Refuted { twist: bool },
    /// The curve or its twist has a point of this prime order, above `4√q`.
    Proved { twist: bool, prime: Integer },
    /// It kills the points that were tried, but no such prime was found.
    Undecided,
}

/// The curve or its twist, with the order that the claim implies for it and a point that this kills.
struct Side<F: Field> {
    twist: bool,
    order: Integer,
    model: Curve<F>,
    point: Point<F::Element>,
    factoring: Option<Factoring>,
}

/// The evidence on an `order` in Hasse's interval, for `p > 3` and `q > 7`. Each of `hints` may share a
/// factor with it.
pub(crate) fn examine<F: Field>(
    curve: &Curve<F>,
    order: &Integer,
    hints: &[&Integer],
    options: &Options,
) -> Result<Evidence> {
    let size = curve.field().size();
    let cancel = &options.cancel;
    let mut rng = ChaCha8Rng::seed_from_u64(options.seed);
    let twist_order = Integer::from(size + 1u32) * 2u32 - order;
    announce_products(2.0 * MULTIPLICATION_PRODUCTS, curve.field(), options);
    let mut sides = Vec::new();
    for (twist, order) in [(false, order.clone()), (true, twist_order)] {
        let (model, point) = curve.random_model_with_point(twist, &mut rng);
        if !multiply(&model, &point, &order, cancel)?.is_infinity() {
            return Ok(Evidence::Refuted { twist });
        }
        sides.push(Side { twist, order, model, point, factoring: None });
    }
    let width = Integer::from(size * 16u32).sqrt();
    let curves = (size.significant_bits() / BITS_A_CURVE) as usize;
    for round in 0..=curves {
        if round == 1 {
            announce(
                sides.iter().flat_map(|side| &side.factoring).map(|factoring| factoring.time(curves)).sum(),
                options,
            );
        }
        for side in &mut sides {
            cancel.check()?;
            if let Some(factoring) = &mut side.factoring {
                factoring.advance(1, &|| cancel.is_cancelled());
            }
            let factoring = side.factoring.get_or_insert_with(|| Factoring::new(&side.order, hints));
            if let Some((prime, _)) = factoring.found.primes.last()
                && *prime > width
                && !multiply(&side.model, &side.point, &Integer::from(&side.order / prime), cancel)?
                    .is_infinity()
            {
                return Ok(Evidence::Proved { twist: side.twist, prime: prime.clone() });
            }
        }
    }
    Ok(Evidence::Undecided)
}
