//! The butterflies of the transforms described in [`Transform`].
//!
//! Levels are taken two at a time, depth first, down to a leaf that fits the registers; a short
//! transform is one such leaf. The last levels, whose butterflies lie within a vector, shuffle
//! pairs of vectors instead, and leave their lanes in the order that the inverse expects.

use crate::arith::kernels::butterflies::{radix_five, radix_three, spread};
use crate::arith::kernels::method::Batch;
use crate::arith::kernels::vectorised;
use crate::arith::simd::{Column, IntegerLanes, Lanes, Modulus, Multiplier};
use crate::arith::{Transform, Wrap};

type Mod<S> = Modulus<<S as Lanes>::Num>;

pub(super) fn transform<S: IntegerLanes, const INVERSE: bool>(s: S, batch: Batch<'_>) {
    let Transform { size, radix, .. } = batch.transforms[0];
    let mut branch = (1 << size.trailing_zeros()) / S::LANES;
    macro_rules! short {
        ($(($radix:literal, $branch:literal, $vectors:literal))*) => {$(
            if const { $vectors <= S::VECTORS && $branch * S::LANES >= 8 } && (radix, branch) == ($radix, $branch) {
                return vectorised!(s, short::<S, INVERSE, $radix, $branch, $vectors>(s, batch));
            }
        )*};
    }
    short!((1, 1, 2)(1, 2, 2)(1, 4, 4)(1, 8, 8)(1, 16, 16)(3, 1, 4)(3, 2, 6)(3, 4, 12)(5, 1, 6)(5, 2, 10)(
        5, 4, 20
    )(3, 8, 24));
    while branch > S::VECTORS {
        branch /= 4;
    }
    // The smaller leaf goes two at a time, or its levels would wait on each other.
    if const { S::VECTORS >= 16 } {
        match branch {
            16 => vectorised!(s, long::<S, INVERSE, 16, 16>(s, batch)),
            _ => vectorised!(s, long::<S, INVERSE, 8, 16>(s, batch)),
        }
    } else {
        match branch {
            8 => vectorised!(s, long::<S, INVERSE, 8, 8>(s, batch)),
            _ => vectorised!(s, long::<S, INVERSE, 4, 8>(s, batch)),
        }
    }
}

/// A transform of `RADIX` branches of `BRANCH` vectors, padded to an even number of `VECTORS`.
#[inline(always)]
fn short<
    S: IntegerLanes,
    const INVERSE: bool,
    const RADIX: usize,
    const BRANCH: usize,
    const VECTORS: usize,
>(
    s: S,
    batch: Batch<'_>,
) {
    let size = RADIX * BRANCH * S::LANES;
    let mut rows = Column::new(batch.words, batch.stride, batch.rows, VECTORS * S::LANES);
    for index in 0..batch.rows {
        let transform = &batch.transforms[index.min(batch.transforms.len() - 1)];
        let (m, row) = (&s.modulus(&transform.prime), rows.row(index));
        let table = &(if INVERSE { &transform.inverse } else { &transform.forward }).levels[..size + 16];
        if !INVERSE && RADIX > 1 {
            odd_butterflies::<S, INVERSE, RADIX>(s, m, transform, row, size / RADIX);
        }
        leaf::<S, INVERSE, BRANCH, VECTORS>(s, m, table, row, size, [2, 6, 8][RADIX / 2]);
        if INVERSE && RADIX > 1 {
            odd_butterflies::<S, INVERSE, RADIX>(s, m, transform, row, size / RADIX);
        }
    }
}

/// A transform whose branches are a power of 4 times `LEAF` vectors, finished `VECTORS` at a time.
#[inline(always)]
fn long<S: IntegerLanes, const INVERSE: bool, const LEAF: usize, const VECTORS: usize>(
    s: S,
    batch: Batch<'_>,
) {
    for index in 0..batch.rows {
        let transform = &batch.transforms[index.min(batch.transforms.len() - 1)];
        let m = &s.modulus(&transform.prime);
        let size = transform.size;
        let table = &(if INVERSE { &transform.inverse } else { &transform.forward }).levels[..];
        let row = &mut batch.words[index * batch.stride..][..size];
        let branch = 1 << size.trailing_zeros();
        let words = LEAF * S::LANES;
        if !INVERSE {
            odd_level::<S, INVERSE>(s, m, transform, row, branch);
        }
        for start in (0..size).step_by(VECTORS * S::LANES) {
            let end = size.min(start + VECTORS * S::LANES);
            // The blocks that start with this leaf are split before it, the largest first.
            let mut length = words << (((start | branch) / words).trailing_zeros() & !1);
            while !INVERSE && length > words {
                double_level::<S, false>(s, m, table, &mut row[start..start + length], size + start);
                length /= 4;
            }
            if LEAF == VECTORS || end - start > words {
                leaf::<S, INVERSE, LEAF, VECTORS>(
                    s,
                    m,
                    table,
                    &mut row[start..][..VECTORS * S::LANES],
                    size + start,
                    8,
                );
            } else {
                leaf::<S, INVERSE, LEAF, LEAF>(s, m, table, &mut row[start..][..words], size + start, 8);
            }
            // The blocks that end with it are merged after it, the smallest first.
            let mut length = 4 * words;
            while INVERSE && length <= branch && end & (length - 1) == 0 {
                double_level::<S, true>(s, m, table, &mut row[end - length..end], size + end - length);
                length *= 4;
            }
        }
        if INVERSE {
            odd_level::<S, INVERSE>(s, m, transform, row, branch);
        }
    }
}

/// `(x + y, w(x − y))`, from bound 2 to bounds 4 and 2.
#[inline(always)]
fn merge<S: IntegerLanes>(s: S, m: &Mod<S>, x: S::Num, y: S::Num, w: Multiplier<S::Num>) -> (S::Num, S::Num) {
    (s.add(x, y), s.mul(s.sub(x, y, m.twice), w, m))
}

/// The level on `block` and the one on its halves, in one pass. `position` is the size of the
/// transform plus where the block starts. Forward it keeps bound 8, and back bound 2.
#[inline(always)]
fn double_level<S: IntegerLanes, const INVERSE: bool>(
    s: S,
    m: &Mod<S>,
    table: &[u64],
    block: &mut [u64],
    position: usize,
) {
    let index = position >> block.len().trailing_zeros();
    let quarter = block.len() / 4;
    let w = s.multiplier(s.splat(table[index]), m);
    let (w0, w1) =
        (s.multiplier(s.splat(table[2 * index]), m), s.multiplier(s.splat(table[2 * index + 1]), m));
    let (low, high) = block.split_at_mut(2 * quarter);
    let ((a, b), (c, d)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
    let low = a.chunks_exact_mut(S::LANES).zip(b.chunks_exact_mut(S::LANES));
    let high = c.chunks_exact_mut(S::LANES).zip(d.chunks_exact_mut(S::LANES));
    for ((a, b), (c, d)) in low.zip(high) {
        let x0 = s.load(a);
        let x1 = s.load(b);
        let x2 = s.load(c);
        let x3 = s.load(d);
        let (y0, y1, y2, y3) = if INVERSE {
            let ((x0, x1), (x2, x3)) = (merge(s, m, x0, x1, w0), merge(s, m, x2, x3, w1));
            let (y1, y3) = merge(s, m, x1, x3, w);
            (s.settle(s.add(x0, x2), m), s.fold(y1, m.twice, m), s.mul(s.sub(x0, x2, m.four), w, m), y3)
        } else {
            let (x0, x2) = spread(s, m, s.fold(x0, m.four, m), x2, w);
            let (x1, x3) = spread(s, m, s.fold(x1, m.four, m), x3, w);
            let ((y0, y1), (y2, y3)) = (spread(s, m, x0, x1, w0), spread(s, m, x2, x3, w1));
            (y0, y1, y2, y3)
        };
        s.store(a, y0);
        s.store(b, y1);
        s.store(c, y2);
        s.store(d, y3);
    }
}

/// All the remaining levels on `VECTORS` vectors, in blocks of `BRANCH`, without leaving the
/// registers. It takes `bound` going forward and bound 2 going back, and gives bound 2.
#[inline(always)]
fn leaf<S: IntegerLanes, const INVERSE: bool, const BRANCH: usize, const VECTORS: usize>(
    s: S,
    m: &Mod<S>,
    table: &[u64],
    words: &mut [u64],
    position: usize,
    mut bound: u32,
) {
    let mut x = [m.once; VECTORS];
    for (i, x) in x.iter_mut().enumerate() {
        *x = s.load(&words[i * S::LANES..]);
    }
    macro_rules! levels {
        ($($length:literal)*) => {$(
            if const { $length <= BRANCH * S::LANES } {
                let table = &table[position / $length..];
                level::<S, INVERSE, $length, VECTORS>(s, m, table, &mut x, &mut bound);
            }
        )*};
    }
    if INVERSE {
        levels!(2 4 8 16 32 64 128);
    } else {
        levels!(128 64 32 16 8 4 2);
    }
    for (i, &x) in x.iter().enumerate() {
        s.store(&mut words[i * S::LANES..], x);
    }
}

/// The level on blocks of `LENGTH` words, with their twiddles from the start of `table`.
#[inline(always)]
fn level<S: IntegerLanes, const INVERSE: bool, const LENGTH: usize, const VECTORS: usize>(
    s: S,
    m: &Mod<S>,
    table: &[u64],
    x: &mut [S::Num; VECTORS],
    bound: &mut u32,
) {
    let table = &table[..VECTORS * S::LANES / LENGTH];
    let shuffled = LENGTH <= S::LANES;
    let distance = (LENGTH / S::LANES / 2).max(1);
    let folds = *bound == 8;
    for butterfly in 0..VECTORS / 2 {
        let block = butterfly / distance;
        let blocks = 2 * S::LANES / LENGTH;
        let (i, j) = (butterfly + block * distance, butterfly + (block + 1) * distance);
        let w = s.multiplier(
            if shuffled { s.load_blocks(&table[block * blocks..], blocks) } else { s.splat(table[block]) },
            m,
        );
        (x[i], x[j]) = if INVERSE {
            let (sum, difference) = merge(s, m, x[i], x[j], w);
            let sum = s.fold(sum, m.twice, m);
            if shuffled { s.unzip(sum, difference, blocks) } else { (sum, difference) }
        } else {
            let (low, high) = if shuffled { s.zip(x[i], x[j], blocks) } else { (x[i], x[j]) };
            if LENGTH == 2 {
                let (low, high) = spread(s, m, s.settle(low, m), high, w);
                (s.fold(low, m.twice, m), s.fold(high, m.twice, m))
            } else {
                spread(s, m, if folds { s.fold(low, m.four, m) } else { low }, high, w)
            }
        };
    }
    if !INVERSE {
        *bound = if folds { 6 } else { *bound + 2 };
    }
}

/// The level of radix 3 or 5, if there is one. It takes bound 2, and gives bound 8 going forward
/// and bound 2 going back.
#[inline(always)]
fn odd_level<S: IntegerLanes, const INVERSE: bool>(
    s: S,
    m: &Mod<S>,
    transform: &Transform,
    row: &mut [u64],
    branch: usize,
) {
    match transform.radix {
        3 => odd_butterflies::<S, INVERSE, 3>(s, m, transform, row, branch),
        5 => odd_butterflies::<S, INVERSE, 5>(s, m, transform, row, branch),
        _ => {}
    }
}

#[inline(always)]
fn odd_butterflies<S: IntegerLanes, const INVERSE: bool, const RADIX: usize>(
    s: S,
    m: &Mod<S>,
    transform: &Transform,
    row: &mut [u64],
    branch: usize,
) {
    let constants = if INVERSE { &transform.inverse.odd } else { &transform.forward.odd };
    let mut w = [s.multiplier(m.once, m); 5];
    for i in 0..if RADIX == 3 { 1 } else { 5 } {
        w[i] = s.multiplier(s.splat(constants[i]), m);
    }
    // The roots of Yʳ + 1 are minus those of Yʳ − 1, so the odd powers of Y change sign.
    let negate = transform.wrap == Wrap::Negacyclic;
    let zero = s.splat(0);
    for vector in 0..branch / S::LANES {
        let mut column = Column::new(&mut row[vector * S::LANES..], branch, RADIX, S::LANES);
        let mut x = [zero; 5];
        for (i, x) in x[..RADIX].iter_mut().enumerate() {
            *x = s.load(column.row(i));
            if !INVERSE && negate && i % 2 == 1 {
                *x = s.sub(zero, *x, m.twice);
            }
        }
        let y = if RADIX == 3 { radix_three(s, m, x, w[0]) } else { radix_five(s, m, x, &w) };
        for (i, &y) in y[..RADIX].iter().enumerate() {
            let mut value = if INVERSE { s.settle(y, m) } else { y };
            if INVERSE && negate && i % 2 == 1 {
                value = s.sub(zero, value, m.twice);
            }
            s.store(column.row(i), value);
        }
    }
}
