//! The transforms described in [`Transform`], in short passes over memory.
//!
//! A butterfly on doubles waits some twenty cycles for its product. Several levels in registers would
//! wait on each other, so a pass takes only two, and its rounds overlap. The last pass transposes 4 × 4
//! words, and leaves them so for the inverse.
//!
//! Sizes here are in units of the prime. A product of `x` and a twiddle is at most `1/2 + 3|x|/32` and 1, and
//! needs `|x| ≤ 8`: see [`Lanes::mul_once`]. Going forward a level adds that much, so up to nine need no
//! reduction. Going back, one reduction of four keeps every value within 8/5.

use std::ops::Range;

use super::passes::{SQUARE, Twiddles, double_pass, last_pass, odd_pass, single_pass};
use crate::arith::kernels::method::Batch;
use crate::arith::simd::{Column, Lanes};
use crate::arith::{Transform, Wrap};

/// Blocks of up to this many words, a power of 4, go through all their passes in the first-level cache.
const CACHED: usize = 1024;

/// A forward pass reduces if it would otherwise leave more than this. The last pass then multiplies at most 8.
const LARGEST: f32 = 7.0;

/// The passes of one shape of transform, between that of the odd radix and the last.
struct Passes {
    /// The length of a branch.
    branch: usize,
    /// The longest block that takes two levels at once: a branch, or half of one.
    longest: usize,
    /// The lengths of the blocks that are reduced going forward, added up.
    reduced: usize,
}

impl Passes {
    #[inline(always)]
    fn new(transform: &Transform) -> Self {
        let depth = transform.size.trailing_zeros();
        let level = |size: f32| size + (0.5 + size * (3.0 / 32.0)).min(1.0);
        let mut size = [1.0, 3.0, 4.0][transform.radix / 2];
        if depth % 2 == 1 {
            size = level(size);
        }
        let mut passes = Self { branch: 1 << depth, longest: 1 << (depth & !1), reduced: 0 };
        let mut length = passes.longest;
        while length >= SQUARE {
            size = level(level(size));
            if size > LARGEST {
                passes.reduced += length;
                size = level(1.5);
            }
            length /= 4;
        }
        passes
    }
}

/// Runs `$body` on each of the `$rows` of `$words`, with its modulus and twiddles.
macro_rules! each_row {
    ($s:ident, $batch:ident, $words:ident, $rows:ident, $direction:ident, |$m:ident, $w:ident, $row:ident| $body:expr) => {
        for index in $rows.clone() {
            let transform = &$batch.transforms[index.min($batch.transforms.len() - 1)];
            let $m = &$s.modulus(&transform.prime);
            // With lengths that are the same for all rows, most checks of bounds leave the loop.
            let $w = Twiddles {
                levels: &transform.$direction.levels[..$words.width() + 8],
                odd: &transform.$direction.odd,
            };
            let $row = $words.row(index);
            $body
        }
    };
}

/// Short rows go through each pass together, or it would wait for the pass before.
#[inline(always)]
fn groups(rows: usize, size: usize) -> impl Iterator<Item = Range<usize>> {
    let group = (CACHED >> size.ilog2()).max(1);
    (0..rows).step_by(group).map(move |first| first..rows.min(first + group))
}

#[inline(always)]
pub(super) fn forward<S: Lanes>(s: S, batch: Batch<'_>) {
    let Transform { size, radix, wrap, .. } = batch.transforms[0];
    let Passes { branch, longest, reduced } = Passes::new(&batch.transforms[0]);
    let mut all = Column::new(batch.words, batch.stride, batch.rows, size);
    for rows in groups(batch.rows, size) {
        macro_rules! pass {
            (|$m:ident, $twiddles:ident, $row:ident| $body:expr) => {
                each_row!(s, batch, all, rows, forward, |$m, $twiddles, $row| $body)
            };
        }
        match (radix, wrap) {
            (3, Wrap::Cyclic) => {
                pass!(|m, w, row| odd_pass::<S, false, 3, false, false>(s, m, w, row, branch))
            }
            (3, Wrap::Negacyclic) => {
                pass!(|m, w, row| odd_pass::<S, false, 3, true, false>(s, m, w, row, branch))
            }
            (5, Wrap::Cyclic) => {
                pass!(|m, w, row| odd_pass::<S, false, 5, false, false>(s, m, w, row, branch))
            }
            (5, Wrap::Negacyclic) => {
                pass!(|m, w, row| odd_pass::<S, false, 5, true, false>(s, m, w, row, branch))
            }
            _ => {}
        }
        match branch {
            _ if longest == branch => {}
            8 => pass!(|m, w, row| single_pass::<S, false>(s, m, &w.levels[radix..2 * radix], row, 8)),
            32 => pass!(|m, w, row| single_pass::<S, false>(s, m, &w.levels[radix..2 * radix], row, 32)),
            _ => pass!(|m, w, row| single_pass::<S, false>(s, m, &w.levels[radix..2 * radix], row, branch)),
        }
        for start in (0..size).step_by(CACHED) {
            let end = size.min(start + CACHED);
            let at = size + start;
            let mut length = longest;
            while length >= SQUARE {
                let words = start..end.max(start + length);
                // With its length known, the shortest block needs no loop.
                match (length, reduced & length != 0) {
                    _ if start & (length - 1) != 0 => {}
                    (SQUARE, false) => {
                        pass!(|m, w, row| double_pass::<S, false, false>(
                            s,
                            m,
                            w,
                            &mut row[words.clone()],
                            at,
                            SQUARE
                        ))
                    }
                    (_, false) => {
                        pass!(|m, w, row| double_pass::<S, false, false>(
                            s,
                            m,
                            w,
                            &mut row[words.clone()],
                            at,
                            length
                        ))
                    }
                    (_, true) => {
                        pass!(|m, w, row| double_pass::<S, false, true>(
                            s,
                            m,
                            w,
                            &mut row[words.clone()],
                            at,
                            length
                        ))
                    }
                }
                length /= 4;
            }
            let words = start..end;
            if batch.loose {
                pass!(|m, w, row| last_pass::<S, false, true>(s, m, w, &mut row[words.clone()], at));
            } else {
                pass!(|m, w, row| last_pass::<S, false, false>(s, m, w, &mut row[words.clone()], at));
            }
        }
    }
}

#[inline(always)]
pub(super) fn inverse<S: Lanes>(s: S, batch: Batch<'_>) {
    let Transform { size, radix, wrap, .. } = batch.transforms[0];
    let Passes { branch, longest, .. } = Passes::new(&batch.transforms[0]);
    let mut all = Column::new(batch.words, batch.stride, batch.rows, size);
    for rows in groups(batch.rows, size) {
        macro_rules! pass {
            (|$m:ident, $twiddles:ident, $row:ident| $body:expr) => {
                each_row!(s, batch, all, rows, inverse, |$m, $twiddles, $row| $body)
            };
        }
        for start in (0..size).step_by(CACHED) {
            let end = size.min(start + CACHED);
            let words = start..end;
            pass!(|m, w, row| last_pass::<S, true, false>(s, m, w, &mut row[words.clone()], size + start));
            let mut length = SQUARE;
            while length <= longest && end & (length - 1) == 0 {
                let words = start.min(end - length)..end;
                let at = size + words.start;
                // Whichever pass comes last leaves at most 1.
                match length {
                    _ if length == size => {
                        pass!(|m, w, row| double_pass::<S, true, true>(
                            s,
                            m,
                            w,
                            &mut row[words.clone()],
                            at,
                            length
                        ))
                    }
                    SQUARE => {
                        pass!(|m, w, row| double_pass::<S, true, false>(
                            s,
                            m,
                            w,
                            &mut row[words.clone()],
                            at,
                            SQUARE
                        ))
                    }
                    _ => pass!(|m, w, row| double_pass::<S, true, false>(
                        s,
                        m,
                        w,
                        &mut row[words.clone()],
                        at,
                        length
                    )),
                }
                length *= 4;
            }
        }
        match branch {
            _ if longest == branch => {}
            8 => pass!(|m, w, row| single_pass::<S, true>(s, m, &w.levels[radix..2 * radix], row, 8)),
            32 => pass!(|m, w, row| single_pass::<S, true>(s, m, &w.levels[radix..2 * radix], row, 32)),
            _ => pass!(|m, w, row| single_pass::<S, true>(s, m, &w.levels[radix..2 * radix], row, branch)),
        }
        macro_rules! odd {
            ($(($radix:literal, $negate:literal, $settle:literal))*) => {
                match (radix, wrap == Wrap::Negacyclic, !batch.loose) {
                    $(($radix, $negate, $settle) => {
                        pass!(|m, w, row| odd_pass::<S, true, $radix, $negate, $settle>(s, m, w, row, branch))
                    })*
                    _ => {}
                }
            };
        }
        odd! {
            (3, false, false) (3, false, true) (3, true, false) (3, true, true)
            (5, false, false) (5, false, true) (5, true, false) (5, true, true)
        }
    }
}
