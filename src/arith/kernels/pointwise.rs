//! Sums of products of transformed rows.

use super::{Factor, Strided, StridedMut, Term};
use crate::arith::Transform;
use crate::arith::simd::{Column, Lanes};

#[inline(always)]
pub(super) fn sum_of_products<S: Lanes>(
    s: S,
    transforms: &[Transform],
    out: StridedMut<'_>,
    terms: &[Term<'_>],
    factor: Factor<'_>,
) {
    // A transform leaves its values in pairs of vectors, and has at least eight.
    if const { S::LANES > 4 } {
        in_rounds::<S, 16>(s, transforms, out, terms, factor);
    } else {
        in_rounds::<S, 8>(s, transforms, out, terms, factor);
    }
}

/// The same, `ROUND` words at a time.
#[inline(always)]
fn in_rounds<S: Lanes, const ROUND: usize>(
    s: S,
    transforms: &[Transform],
    out: StridedMut<'_>,
    terms: &[Term<'_>],
    factor: Factor<'_>,
) {
    // Each case is matched anew, so that its loop knows the factor and the signs.
    match (terms, factor) {
        (&[a], Factor::Rows(rows)) => {
            fixed::<S, ROUND, _>(s, transforms, out, [a], false, Factor::Rows(rows))
        }
        (&[a, b], Factor::Rows(rows)) if b.negated => {
            fixed::<S, ROUND, _>(s, transforms, out, [a, b], true, Factor::Rows(rows))
        }
        (&[a], Factor::Constants(words)) => {
            fixed::<S, ROUND, _>(s, transforms, out, [a], false, Factor::Constants(words))
        }
        (&[a, b], Factor::Constants(words)) if !b.negated => {
            fixed::<S, ROUND, _>(s, transforms, out, [a, b], false, Factor::Constants(words))
        }
        (&[a, b, c], Factor::Constants(words)) if c.negated => {
            fixed::<S, ROUND, _>(s, transforms, out, [a, b, c], true, Factor::Constants(words))
        }
        _ => unreachable!("no caller forms another kind of sum"),
    }
}

#[inline(always)]
fn fixed<S: Lanes, const ROUND: usize, const TERMS: usize>(
    s: S,
    transforms: &[Transform],
    out: StridedMut<'_>,
    terms: [Term<'_>; TERMS],
    last_negated: bool,
    factor: Factor<'_>,
) {
    let rows = transforms.len();
    let rounds = transforms[0].size().div_ceil(ROUND);
    let width = rounds * ROUND;
    let mut out = Column::new(out.0, out.1, rows, width);
    let mut operands = [[column(terms[0].left, rows, width); 2]; TERMS];
    for (operands, term) in operands.iter_mut().zip(terms) {
        *operands = [column(term.left, rows, width), column(term.right, rows, width)];
    }
    let factors =
        if let Factor::Rows(factors) = factor { column(factors, rows, width) } else { operands[0][0] };
    for (row, transform) in transforms.iter().enumerate() {
        let m = &s.modulus(&transform.prime);
        let constant =
            s.multiplier(s.splat(if let Factor::Constants(words) = factor { words[row] } else { 0 }), m);
        for round in 0..rounds {
            for lane in (0..ROUND / S::LANES).map(|vector| vector * S::LANES) {
                let mut sum = m.once;
                for (i, [left, right]) in operands.iter().enumerate() {
                    let right = s.load(&right.row(row).as_chunks::<ROUND>().0[round][lane..]);
                    let product =
                        s.mul_once(s.load(&left.row(row).as_chunks::<ROUND>().0[round][lane..]), right, m);
                    sum = match i {
                        0 => product,
                        _ if last_negated && i == TERMS - 1 => s.sub(sum, product, m.twice),
                        _ => s.add(sum, product),
                    };
                }
                let value = match factor {
                    Factor::Constants(_) => s.mul(sum, constant, m),
                    Factor::Rows(_) => {
                        s.mul_once(sum, s.load(&factors.row(row).as_chunks::<ROUND>().0[round][lane..]), m)
                    }
                };
                s.store(&mut out.row(row).as_chunks_mut::<ROUND>().0[round][lane..], value);
            }
        }
    }
}

#[inline(always)]
fn column(matrix: Strided<'_>, rows: usize, width: usize) -> Column<&[u64]> {
    Column::new(matrix.words, matrix.stride, rows, width)
}
