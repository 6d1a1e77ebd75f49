//! A proof that a curve is supersingular, by a walk down its 2-isogeny volcano over `F_p²`.
//!
//! Over `F_p²` a supersingular curve with `j ≠ 0, 1728` has `±p` for its Frobenius, so every curve on the
//! walk has all its 2-torsion there. For an ordinary curve, a walk that starts downward and never turns
//! back keeps descending, and within `log₂ 2p` steps meets the floor, where the 2-torsion is cyclic. One
//! of the three ways from any curve leads down (Sutherland). For a curve over `F_p` it is one whose kernel
//! is not rational, and the floor comes within `v₂(t) ≤ log₂ 2√p` steps (Banegas, Gilchrist and Smith).
//!
//! Each step costs two square roots in `F_p`. One scalar multiplication spares nearly all ordinary
//! curves the walk.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use crate::count::candidates::single_out;
use crate::count::forecast::announce_products;
use crate::curve::CurveRef;
use crate::field::{Arithmetic, Operations};
use crate::{
    Cancel, Curve, ExtensionCurve, ExtensionElement, ExtensionField, Field, Options, Residue, Result,
};

/// Steps beyond the bound on the depth of a volcano: the `log₂ 2`, and the rounding of the logarithm.
const SPARE_STEPS: u32 = 3;

/// Whether a supersingular curve may have this residue at the prime 2. Its trace is 0 over `F_p` and `±2p`
/// over `F_p²`, and its `j` generates no larger field.
pub(in crate::count) fn is_possible(field: &impl Field, residue: &Residue) -> bool {
    match field.degree() {
        1 => residue.traces == [0],
        2 => residue.traces[0] % 4 == 2,
        _ => false,
    }
}

/// `p + 1` is even, and for `p ≡ 1 mod 4` only twice an odd number: there is exactly one point of order 2.
fn has_wrong_two_torsion(curve: &Curve) -> bool {
    curve.p().mod_u(4) == 1 && curve.field().character(&curve.discriminant()) != -1
}

/// Whether a curve without a formula is ordinary by a Jacobi symbol, or all but surely so because its `j` is a
/// fraction of small numbers. Such a `j` is supersingular at about `1/√p` of the primes (Lang and Trotter), and
/// no quick way is known to find a large one of them. It takes no exponentiation, and `p` may be composite.
pub(in crate::count) fn is_plainly_ordinary(curve: &Curve) -> bool {
    /// The numerator and the denominator have at most one part in this of the bits of `p`.
    const SHORTER: u32 = 8;
    let field = curve.field();
    let cube = field.product(&[curve.a(); 3]);
    let Some(ratio) = field.div(&cube, &field.square(curve.b())) else { return false };
    // Each remainder of Euclid's algorithm is its cofactor times the ratio, which fixes j.
    let most = curve.p().significant_bits() / SHORTER;
    let (mut earlier, mut last) = ([curve.p().clone(), Integer::new()], [ratio, Integer::from(1)]);
    while last[0].significant_bits() > most && last[1].significant_bits() <= most {
        let quotient = Integer::from(&earlier[0] / &last[0]);
        earlier.iter_mut().zip(&last).for_each(|(earlier, last)| *earlier -= &quotient * last);
        std::mem::swap(&mut earlier, &mut last);
    }
    last[1].significant_bits() <= most || has_wrong_two_torsion(curve)
}

/// The trace of `curve` if it is supersingular. The answer is proved, and does not depend on the seed.
/// The field is too large to enumerate, and `j` generates it and is not 0 or 1728.
pub(in crate::count) fn trace<F: Field>(curve: &Curve<F>, options: &Options) -> Result<Option<Integer>> {
    let p = curve.field().characteristic();
    let rng = &mut ChaCha8Rng::seed_from_u64(options.seed);
    match curve.by_field() {
        CurveRef::Prime(curve) => {
            let possible = !has_wrong_two_torsion(curve)
                && curve.kills_random_point(&Integer::from(p + 1u32), false, rng);
            if possible {
                // Two square roots for every two bits, at a product for each bit.
                announce_products(p.significant_bits().into(), curve.field(), options);
            }
            Ok((possible && walk_from_prime_field(curve, &options.cancel)?).then(Integer::new))
        }
        CurveRef::Extension(curve) => {
            // The group is that of the points of order p − 1, or of order p + 1.
            let possible = curve.field().degree() == 2
                && curve.kills_random_point(&(p.clone().square() - 1u32), false, rng);
            if !possible {
                return Ok(None);
            }
            // Three walks, each twice as long as over F_p.
            announce_products(6.0 * f64::from(p.significant_bits()), curve.field().prime_field(), options);
            if !walk_all_ways(curve, &options.cancel)? {
                return Ok(None);
            }
            single_out(curve, [2, -2].map(|sign| Integer::from(p * sign)).into(), rng).map(Some)
        }
    }
}

/// Whether the walk finds no floor. `p > 3`.
pub(super) fn walk_from_prime_field(curve: &Curve, cancel: &Cancel) -> Result<bool> {
    let base = curve.field();
    let Some(first) = curve.two_torsion_abscissa() else { return Ok(false) };
    let plane = &ExtensionField::quotient_ring(base, vec![base.neg(&base.non_residue()), 0.into(), 1.into()]);
    let lifted = Curve::over(plane, plane.integer(curve.a()), plane.integer(curve.b()))?;
    let first = plane.integer(first);
    let others = lifted.other_two_torsion(&first).expect("a quadratic over F_p splits in F_p²");
    // A point of order 2 that is not rational, or else one whose quotient has no rational point of
    // order 2 but the way back. Every supersingular curve has one or the other.
    let descends = |x: &ExtensionElement| {
        plane.degree_of(x) == 2 || base.character(&curve.cubic_slope(&plane.coordinates(x)[0])) == -1
    };
    match others.into_iter().chain([first]).find(descends) {
        Some(kernel) => walk(&lifted, &kernel, curve.p().significant_bits() / 2 + SPARE_STEPS, cancel),
        None => Ok(false),
    }
}

/// Whether none of the three walks from a curve over `F_p²` finds a floor.
pub(in crate::count) fn walk_all_ways(curve: &ExtensionCurve, cancel: &Cancel) -> Result<bool> {
    let Some(first) = curve.two_torsion_abscissa() else { return Ok(false) };
    let Some(others) = curve.other_two_torsion(&first) else { return Ok(false) };
    let steps = curve.field().characteristic().significant_bits() + SPARE_STEPS;
    others
        .into_iter()
        .chain([first])
        .try_fold(true, |all, kernel| Ok(all && walk(curve, &kernel, steps, cancel)?))
}

/// Whether the walk that starts by the point of order 2 with the abscissa `kernel` goes on for `steps`.
fn walk(curve: &ExtensionCurve, kernel: &ExtensionElement, steps: u32, cancel: &Cancel) -> Result<bool> {
    let f = curve.field();
    // With the kernel moved to (0, 0), the curve is y² = x(x² + ax + b).
    let (mut a, mut b) = (f.triple(kernel), curve.cubic_slope(kernel));
    for _ in 0..steps {
        cancel.check()?;
        // The quotient is y² = x(x − a − 2√b)(x − a + 2√b), and (0, 0) leads back.
        let Some(root) = f.sqrt(&b) else { return Ok(false) };
        let kernel = f.add(&a, &f.double(&root));
        let gap = f.double(&f.double(&root));
        (a, b) = (f.add(&kernel, &gap), f.mul(&kernel, &gap));
    }
    Ok(true)
}
