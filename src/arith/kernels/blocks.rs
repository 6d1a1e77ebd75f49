//! Cutting a loop into blocks whose size is a constant, so that their sums stay in registers.

use crate::arith::simd::Lanes;

/// Long sums take this many vectors at a time, which fill half of AVX2's registers.
pub(super) const TILE: usize = 4;

/// Evaluates `$body` for each tile of `$len` words, with `$start` its first and `$vectors` a constant.
macro_rules! each_tile {
    ($len:expr, $lanes:expr, |$start:ident, $vectors:ident| $body:expr) => {
        for $start in (0..$len).step_by(TILE * $lanes) {
            each_tile!(@ ($len - $start).div_ceil($lanes).min(TILE), $vectors, $body, 1 2 3 4)
        }
    };
    (@ $count:expr, $vectors:ident, $body:expr, $($size:literal)*) => {
        match $count {
            $($size => {
                const $vectors: usize = $size;
                $body
            })*
            _ => unreachable!("a tile has from 1 to TILE vectors"),
        }
    };
}
pub(super) use each_tile;

/// Evaluates `$body` with the constant `$name` equal to `$count`, which is from 1 to 8.
macro_rules! with_block {
    ($name:ident = $count:expr, $body:expr) => {
        with_block!(@ $name, $count, $body, 1 2 3 4 5 6 7 8)
    };
    (@ $name:ident, $count:expr, $body:expr, $($size:literal)*) => {
        match $count {
            $($size if $size <= S::SUMS => {
                const $name: usize = $size;
                $body
            })*
            _ => unreachable!("a block has from 1 to SUMS sums"),
        }
    };
}
pub(super) use with_block;

/// The size of the next block, when `left` sums are to be done in even blocks that fit registers.
#[inline(always)]
pub(super) fn block_size<S: Lanes>(left: usize) -> usize {
    if left <= S::SUMS {
        left
    } else if left < 2 * S::SUMS {
        left / 2
    } else {
        S::SUMS
    }
}
