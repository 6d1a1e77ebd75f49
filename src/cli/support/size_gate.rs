//! Refusing a curve that is too large to count, before `p` is tested.
//!
//! At such a size the test of primality takes seconds, and so does telling a supersingular curve, which
//! could be counted, from an ordinary one. So for a curve that is plainly ordinary, neither is done unless the
//! user asks.

use super::{Failure, Result};
use crate::count::forecast::{check_curve_size, check_field_size};
use crate::formats::description::Description;
use crate::formats::{self, Radix};
use crate::integer::factor::trial::small_primes;
use crate::{Integer, PrimeField};

/// A prime of up to this many bits is tested in a tenth of a second, and is left to the count.
const QUICKLY_TESTED_BITS: u32 = 4096;

#[derive(clap::Args, Clone, Copy)]
pub struct SizeGate {
    /// Test a curve that is too large to count for being supersingular, instead of refusing it at once
    #[arg(long)]
    try_supersingular: bool,
}

impl SizeGate {
    /// For the jobs that need no count.
    pub const OPEN: Self = Self { try_supersingular: true };

    /// Fails if the curve is too large. Any other fault is left for its evaluation to report.
    pub fn admit(self, description: &Description, radix: Radix) -> Result<()> {
        if self.try_supersingular || description.extension.is_some() {
            return Ok(());
        }
        let field = large_field(&description.p, description.radix(radix));
        let Some(Ok(curve)) = field.map(|field| description.curve(&field, radix)) else { return Ok(()) };
        check_curve_size(&curve).map_err(|error| {
            Failure::BadInput(format!("{error}; if the curve may be supersingular, pass --try-supersingular"))
        })
    }
}

/// Fails if the text `p` gives a field too large for general curves.
pub fn admit_field(p: &str, radix: Radix) -> Result<()> {
    large_field(p, radix).map_or(Ok(()), |field| Ok(check_field_size(&field)?))
}

/// Fails if primes of this many bits are.
pub fn admit_bits(bits: u32) -> Result<()> {
    if !is_large(bits) {
        return Ok(());
    }
    Ok(check_field_size(&PrimeField::presumed((Integer::from(1) << (bits - 1)) + 1u32))?)
}

fn is_large(bits: u32) -> bool {
    (QUICKLY_TESTED_BITS + 1..=PrimeField::MAX_BITS).contains(&bits)
}

/// The integers modulo `p`, if that is large and has no small factor.
fn large_field(p: &str, radix: Radix) -> Option<PrimeField> {
    // The rows of a batch mostly have a short numeral, which is not worth reading twice.
    if p.len() <= QUICKLY_TESTED_BITS as usize / 4 && p.bytes().all(|c| c.is_ascii_hexdigit() || c == b'x') {
        return None;
    }
    let p = formats::integer(p, radix).ok().filter(|p| *p > 0 && is_large(p.significant_bits()))?;
    small_primes().all(|prime| !p.is_divisible_u(prime)).then(|| PrimeField::presumed(p))
}
