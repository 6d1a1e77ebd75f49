//! Big integers: arithmetic modulo an odd number, primality and factoring.

mod arithmetic;
pub(crate) mod factor;
mod montgomery;
mod primality;

use rand::RngCore;
use rug::Integer;
use rug::integer::Order;

pub(crate) use arithmetic::{Arithmetic, Multiprecision, Representation, product_time, with_arithmetic};
pub(crate) use montgomery::Montgomery;
pub(crate) use primality::{is_prime, perfect_power};

/// A uniform integer below `2^bits`.
pub(crate) fn random_bits(bits: u32, rng: &mut impl RngCore) -> Integer {
    let words: Vec<u64> = (0..bits.div_ceil(64)).map(|_| rng.next_u64()).collect();
    Integer::from_digits(&words, Order::Lsf).keep_bits(bits)
}
