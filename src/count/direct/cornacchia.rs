//! The elements of norm `p` in an imaginary quadratic order, by Cornacchia's algorithm.
//!
//! Costs a square root in `F_p`, and half of a gcd.

use rug::Integer;

use crate::PrimeField;
use crate::curve::hasse;
use crate::field::Operations;

/// The element `(trace + index·√−d)/2`, with neither number negative.
pub(in crate::count) struct Frobenius {
    pub(in crate::count) trace: Integer,
    pub(in crate::count) index: Integer,
}

/// A solution of `4p = trace² + d·index²`, if there is one. `−d` is a discriminant, `d < 4p`, and `p` is
/// odd and does not divide `d`. The solution is unique for `d > 4`.
pub(in crate::count) fn solve(field: &PrimeField, d: u32) -> Option<Frobenius> {
    let p = field.p();
    let root = field.sqrt(&-Integer::from(d))?;
    let mut trace = if root.is_odd() == (d % 2 == 1) { root } else { p - root };
    let mut previous = Integer::from(p * 2u32);
    let bound = hasse::bound(p);
    while trace > bound {
        previous %= &trace;
        std::mem::swap(&mut previous, &mut trace);
    }
    let (square, remainder) = (Integer::from(p * 4u32) - trace.clone().square()).div_rem(d.into());
    (remainder == 0 && square.is_perfect_square()).then(|| Frobenius { trace, index: square.sqrt() })
}

impl Frobenius {
    /// The element of norm `p` with this trace, which is one of the [`associate_traces`](Self::associate_traces).
    pub(in crate::count) fn with_trace(field: &PrimeField, d: u32, trace: &Integer) -> Self {
        let index = ((Integer::from(field.p() * 4u32) - trace.clone().square()) / d).sqrt();
        Self { trace: trace.clone().abs(), index }
    }

    /// The traces of its products with the units of the order of discriminant `−d`.
    pub(in crate::count) fn associate_traces(&self, d: u32) -> Vec<Integer> {
        let Self { trace, index } = self;
        let others = match d {
            3 => [3, -3].map(|factor| (Integer::from(index * factor) + trace) / 2u32).into(),
            4 => vec![Integer::from(index * 2u32)],
            _ => Vec::new(),
        };
        others.into_iter().chain([trace.clone()]).flat_map(|trace| [-trace.clone(), trace]).collect()
    }
}
