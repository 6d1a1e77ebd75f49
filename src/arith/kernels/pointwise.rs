//! Sums of products of transformed rows.

use super::{Factor, Term};
use crate::arith::Prime;
use crate::arith::simd::Lanes;

#[inline(always)]
pub(super) fn sum_of_products<S: Lanes>(
    s: S,
    prime: &Prime,
    out: &mut [u64],
    terms: &[Term<'_>],
    factor: Factor<'_>,
) {
    match *terms {
        [a] => fixed(s, prime, out, [a], factor),
        [a, b] => fixed(s, prime, out, [a, b], factor),
        [a, b, c] => fixed(s, prime, out, [a, b, c], factor),
        _ => unreachable!("a sum has one to three terms"),
    }
}

#[inline(always)]
fn fixed<S: Lanes, const TERMS: usize>(
    s: S,
    prime: &Prime,
    out: &mut [u64],
    mut terms: [Term<'_>; TERMS],
    factor: Factor<'_>,
) {
    let m = &s.modulus(prime);
    let len = out.len();
    debug_assert!(len.is_multiple_of(S::LANES) && !terms[0].negated);
    for term in &mut terms {
        (term.left, term.right) = (&term.left[..len], &term.right[..len]);
    }
    let constant = s.multiplier(s.splat(if let Factor::Constant(word) = factor { word } else { 0 }), m);
    for index in 0..len / S::LANES {
        let lanes = index * S::LANES..(index + 1) * S::LANES;
        let mut sum = m.once;
        for (i, term) in terms.iter().enumerate() {
            let right = s.multiplier(s.load(&term.right[lanes.clone()]), m);
            let product = s.mul(s.load(&term.left[lanes.clone()]), right, m);
            sum = match (i, term.negated) {
                (0, _) => product,
                (_, false) => s.add(sum, product),
                (_, true) => s.sub(sum, product, m.twice),
            };
        }
        let value = match factor {
            Factor::None if TERMS == 1 => sum,
            Factor::None => s.settle(sum, m),
            Factor::Constant(_) => s.mul(sum, constant, m),
            Factor::Each(words) => s.mul(sum, s.multiplier(s.load(&words[lanes.clone()]), m), m),
        };
        s.store(&mut out[lanes], value);
    }
}
