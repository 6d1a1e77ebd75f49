//! Hilbert's class polynomial `H_D`, as the product of `X − j(τ)` over the reduced forms.
//!
//! The factors are multiplied one by one: `O(h²)` products for class number `h`, at a precision
//! that bounds every coefficient. Here `D = −d`. Forms that are not primitive count too, so a `D` that
//! is not fundamental gives the product over all the orders that contain its own.

use std::f64::consts::{LN_2, PI};

use rug::float::Constant;
use rug::{Complex, Float, Integer};

use super::eisenstein::j_invariant;
use super::round_beyond_doubt;
use crate::{Error, Result};

/// The `(a, b)` of the reduced forms `ax² + bxy + cy²` of discriminant `−d`.
fn reduced_forms(d: u64) -> Vec<(i64, i64)> {
    let d = d as i64;
    let pairs = (1..=(d / 3).isqrt()).flat_map(|a| (1 - a..=a).map(move |b| (a, b)));
    let is_reduced = |&(a, b): &(i64, i64)| {
        let c = (b * b + d) / (4 * a);
        b * b + d == 4 * a * c && (c > a || (c == a && b >= 0))
    };
    pairs.filter(is_reduced).collect()
}

/// The class number of the discriminant `−d`.
pub(crate) fn class_number(d: u64) -> usize {
    reduced_forms(d).len()
}

/// The coefficients of the class polynomial of discriminant `−d`, from the constant term up.
pub(crate) fn class_polynomial(d: u64) -> Result<Vec<Integer>> {
    let forms = reduced_forms(d);
    // In the fundamental domain 1 + |j| < |1/q| + 2116, and |1/q| > 230: four bits more than 1/q.
    let bound: f64 = forms.iter().map(|&(a, _)| PI * (d as f64).sqrt() / a as f64 / LN_2 + 4.0).sum();
    let precision = bound as u32 + 192;
    let pi = Float::with_val(precision, Constant::Pi);
    let root = Float::with_val(precision, d).sqrt();

    let mut product = vec![Complex::with_val(precision, 1)];
    for (a, b) in forms {
        let q = (Complex::with_val(precision, (-root.clone(), -b)) * &pi / a).exp();
        let j = j_invariant(&q);
        product.insert(0, Complex::new(precision));
        for i in 1..product.len() {
            let term = product[i].clone() * &j;
            product[i - 1] -= term;
        }
    }
    let rounded: Option<_> =
        product.iter().map(|coefficient| round_beyond_doubt(coefficient.real())).collect();
    rounded.ok_or_else(|| Error::Inconsistent(format!("the class polynomial of −{d} is not integral")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_discriminants_match_pari() {
        assert_eq!([7, 23, 47, 71, 163, 5279].map(class_number), [1, 3, 5, 7, 1, 87]);
        assert_eq!(class_polynomial(23).unwrap(), [12771880859375i64, -5151296875, 3491750, 1]);
        assert_eq!(class_polynomial(163).unwrap(), [640320i64.pow(3), 1]);
    }
}
