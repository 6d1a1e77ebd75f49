//! The traces of the curves with `j = 0` and `j = 1728`, and of all their twists (Gauss).
//!
//! Frobenius is a prime `π` of `Z[i]` or `Z[ω]` above `p`, found by Cornacchia's algorithm, times a
//! unit that a residue symbol gives. Modulo `π` the symbol is a power in `F_p`, so `t mod p` is
//! that power times the trace of the primary `π`. Costs a square root and an exponentiation.
//!
//! Over an extension Frobenius is `πⁿ` times a unit, which leaves four or six traces for points to choose from.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use super::cornacchia::{self, Frobenius};
use super::subfield::trace_of_power;
use crate::count::candidates::single_out;
use crate::field::{Arithmetic, Operations};
use crate::{Curve, ExtensionCurve, Field, PrimeField, Result};

/// The trace if `j` is 0 or 1728. `p > 16`, so that `t mod p` determines `t`.
pub(super) fn trace(curve: &Curve) -> Option<Integer> {
    let field = curve.field();
    let p = curve.p();
    let (units, twisting) = match (curve.a().is_zero(), curve.b().is_zero()) {
        (true, _) => (6, Integer::from(curve.b() * 4u32)),
        (_, true) => (4, field.neg(curve.a())),
        _ => return None,
    };
    if p.mod_u(units) != 1 {
        return Some(Integer::new());
    }
    let primary = if units == 6 { eisenstein_trace(field) } else { gaussian_trace(field) };
    let trace = field.mul(&primary, &field.pow(&twisting, p / units));
    Some(field.centred(&trace))
}

/// The same over an extension with `p > 3` and `q > 49`.
pub(super) fn trace_over_extension(curve: &ExtensionCurve, seed: u64) -> Result<Option<Integer>> {
    let field = curve.field();
    let base = field.prime_field();
    let units = match (field.is_zero(curve.a()), field.is_zero(curve.b())) {
        (true, _) => 6,
        (_, true) => 4,
        _ => return Ok(None),
    };
    let primary = match units {
        _ if base.p().mod_u(units) != 1 => Integer::new(),
        6 => eisenstein_trace(base),
        _ => gaussian_trace(base),
    };
    if primary == 0 && field.degree() % 2 == 1 {
        return Ok(Some(primary));
    }
    // πⁿ is (t + s√−3)/2 or (t + s√−1)/2.
    let t = trace_of_power(&primary, base.p(), field.degree() as u32);
    let s = ((Integer::from(field.size() * 4u32) - t.clone().square()) / if units == 6 { 3u32 } else { 1 })
        .sqrt();
    let traces = match units {
        6 => vec![(t.clone() + &s * 3u32) / 2u32, (t.clone() - &s * 3u32) / 2u32, t],
        _ => vec![s, t],
    };
    let signed = traces.into_iter().flat_map(|trace| [-trace.clone(), trace]).collect();
    single_out(curve, signed, &mut ChaCha8Rng::seed_from_u64(seed)).map(Some)
}

/// The trace of `y² = x³ − x`: `2u`, where `p = u² + v²` with `v` even and `u + v ≡ 1 mod 4`.
fn gaussian_trace(field: &PrimeField) -> Integer {
    let Frobenius { trace, index: half_v } = cornacchia::solve(field, 16).expect("p splits");
    if (trace.mod_u(8) == 2) == half_v.is_even() { trace } else { -trace }
}

/// The trace of `y² = x³ + 1/4`: the `t ≡ 2 mod 3` with `4p = t² + 27s²`.
fn eisenstein_trace(field: &PrimeField) -> Integer {
    let trace = cornacchia::solve(field, 27).expect("p splits").trace;
    if trace.mod_u(3) == 2 { trace } else { -trace }
}
