//! The butterflies of the transforms described in [`Transform`].
//!
//! Levels are taken two at a time, depth first once a block outgrows the first-level cache. The
//! last levels, whose butterflies lie within a vector, shuffle pairs of vectors instead, and
//! leave their lanes in the order that the inverse transform expects.

use crate::arith::simd::{Lanes, Modulus, Multiplier};
use crate::arith::{Transform, Wrap};

type Mod<S> = Modulus<<S as Lanes>::Num>;

/// Blocks of up to this many words are finished level by level.
const LEAF: usize = 2048;

/// The length, at most `LEAF`, to which double levels bring a block of `length`.
#[inline(always)]
fn leaf_length(length: usize) -> usize {
    let mut leaf = length;
    while leaf > LEAF {
        leaf /= 4;
    }
    leaf
}

#[inline(always)]
pub(super) fn forward<S: Lanes>(s: S, transform: &Transform, row: &mut [u64]) {
    let m = &s.modulus(&transform.prime);
    let (size, table) = (transform.size, &transform.forward.levels[..]);
    odd_level::<S, false>(s, m, transform, row);
    let branch = 1 << size.trailing_zeros();
    let leaf = leaf_length(branch);
    // A short transform is one chunk, so that the shuffled levels have many vectors to overlap.
    let chunk = if size <= LEAF { size } else { leaf };
    let mut start = 0;
    while start < size {
        let mut length = branch;
        while length > leaf {
            if start & (length - 1) == 0 {
                double_level::<S, false>(s, m, table, row, size, start, length, length);
            }
            length /= 4;
        }
        if (length / S::LANES).trailing_zeros() % 2 == 1 {
            single_level::<S, false>(s, m, table, row, size, start, chunk, length);
            length /= 2;
        }
        while length > S::LANES {
            double_level::<S, false>(s, m, table, row, size, start, chunk, length);
            length /= 4;
        }
        shuffled_levels::<S, false>(s, m, table, row, size, start, chunk);
        start += chunk;
    }
}

#[inline(always)]
pub(super) fn inverse<S: Lanes>(s: S, transform: &Transform, row: &mut [u64]) {
    let m = &s.modulus(&transform.prime);
    let (size, table) = (transform.size, &transform.inverse.levels[..]);
    let branch = 1 << size.trailing_zeros();
    let leaf = leaf_length(branch);
    let chunk = if size <= LEAF { size } else { leaf };
    let mut start = 0;
    while start < size {
        if S::LANES > 1 {
            shuffled_levels::<S, true>(s, m, table, row, size, start, chunk);
        }
        let mut length = S::LANES;
        while 4 * length <= leaf {
            length *= 4;
            double_level::<S, true>(s, m, table, row, size, start, chunk, length);
        }
        if length < leaf {
            length *= 2;
            single_level::<S, true>(s, m, table, row, size, start, chunk, length);
        }
        start += chunk;
        while length < branch && start & (4 * length - 1) == 0 {
            length *= 4;
            double_level::<S, true>(s, m, table, row, size, start - length, length, length);
        }
    }
    odd_level::<S, true>(s, m, transform, row);
}

/// `(x + wy, x − wy)`. It adds 2 to the bound of `x`.
#[inline(always)]
fn spread<S: Lanes>(s: S, m: &Mod<S>, x: S::Num, y: S::Num, w: Multiplier<S::Num>) -> (S::Num, S::Num) {
    let product = s.mul(y, w, m);
    (s.add(x, product), s.sub(x, product, m.twice))
}

/// `(x + y, w(x − y))`, from bound 2 to bounds 4 and 2.
#[inline(always)]
fn merge<S: Lanes>(s: S, m: &Mod<S>, x: S::Num, y: S::Num, w: Multiplier<S::Num>) -> (S::Num, S::Num) {
    (s.add(x, y), s.mul(s.sub(x, y, m.twice), w, m))
}

/// One level on the blocks of `length` in `start..start + extent`. Forward levels keep bound 8,
/// inverse ones bound 2.
#[inline(always)]
#[expect(clippy::too_many_arguments)]
fn single_level<S: Lanes, const INVERSE: bool>(
    s: S,
    m: &Mod<S>,
    table: &[u64],
    row: &mut [u64],
    size: usize,
    start: usize,
    extent: usize,
    length: usize,
) {
    let shift = length.trailing_zeros();
    let mut rest = &mut row[start..start + extent];
    for &twiddle in &table[(size + start) >> shift..][..extent >> shift] {
        let w = s.multiplier(s.splat(twiddle), m);
        let block;
        (block, rest) = rest.split_at_mut(length);
        let (low, high) = block.split_at_mut(length / 2);
        for (low, high) in low.chunks_exact_mut(S::LANES).zip(high.chunks_exact_mut(S::LANES)) {
            let (x, y) = if INVERSE {
                let (sum, difference) = merge(s, m, s.load(low), s.load(high), w);
                (s.fold(sum, m.twice, m), difference)
            } else {
                spread(s, m, s.fold(s.load(low), m.four, m), s.load(high), w)
            };
            s.store(low, x);
            s.store(high, y);
        }
    }
}

/// The level on blocks of `length` and the one on their halves, in one pass.
#[inline(always)]
#[expect(clippy::too_many_arguments)]
fn double_level<S: Lanes, const INVERSE: bool>(
    s: S,
    m: &Mod<S>,
    table: &[u64],
    row: &mut [u64],
    size: usize,
    start: usize,
    extent: usize,
    length: usize,
) {
    let shift = length.trailing_zeros();
    let (first, count) = ((size + start) >> shift, extent >> shift);
    let mut rest = &mut row[start..start + extent];
    for (&outer, inner) in table[first..][..count].iter().zip(table[2 * first..].chunks_exact(2)) {
        let w = s.multiplier(s.splat(outer), m);
        let (w0, w1) = (s.multiplier(s.splat(inner[0]), m), s.multiplier(s.splat(inner[1]), m));
        let block;
        (block, rest) = rest.split_at_mut(length);
        let (low, high) = block.split_at_mut(length / 2);
        let ((a, b), (c, d)) = (low.split_at_mut(length / 4), high.split_at_mut(length / 4));
        let low = a.chunks_exact_mut(S::LANES).zip(b.chunks_exact_mut(S::LANES));
        let high = c.chunks_exact_mut(S::LANES).zip(d.chunks_exact_mut(S::LANES));
        for ((a, b), (c, d)) in low.zip(high) {
            let (x0, x1, x2, x3) = (s.load(a), s.load(b), s.load(c), s.load(d));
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
}

/// The levels within vectors. Going forward they end at bound 2. An odd last vector is paired
/// with the padding after it.
#[inline(always)]
fn shuffled_levels<S: Lanes, const INVERSE: bool>(
    s: S,
    m: &Mod<S>,
    table: &[u64],
    row: &mut [u64],
    size: usize,
    start: usize,
    extent: usize,
) {
    let pair = 2 * S::LANES;
    let (mut at, end) = (start, start + extent.next_multiple_of(pair));
    while S::SUMS >= 8 && at + 4 * pair <= end {
        shuffled_pairs::<S, INVERSE, 4>(s, m, table, &mut row[at..at + 4 * pair], size + at);
        at += 4 * pair;
    }
    while at + 2 * pair <= end {
        shuffled_pairs::<S, INVERSE, 2>(s, m, table, &mut row[at..at + 2 * pair], size + at);
        at += 2 * pair;
    }
    if at < end {
        shuffled_pairs::<S, INVERSE, 1>(s, m, table, &mut row[at..at + pair], size + at);
    }
}

/// `PAIRS` pairs of vectors at once, since the levels of one pair wait on each other.
#[inline(always)]
fn shuffled_pairs<S: Lanes, const INVERSE: bool, const PAIRS: usize>(
    s: S,
    m: &Mod<S>,
    table: &[u64],
    words: &mut [u64],
    position: usize,
) {
    let levels = S::LANES.ilog2();
    let mut pairs = [(m.once, m.once); PAIRS];
    for (i, pair) in pairs.iter_mut().enumerate() {
        *pair = (s.load(&words[2 * i * S::LANES..]), s.load(&words[(2 * i + 1) * S::LANES..]));
    }
    for step in 0..levels {
        let level = if INVERSE { levels - 1 - step } else { step };
        let blocks = 2 << level;
        let twiddles = &table[position >> (levels - level)..][..blocks * PAIRS];
        for (i, pair) in pairs.iter_mut().enumerate() {
            let w = s.multiplier(s.load_cycle(&twiddles[i * blocks..], blocks), m);
            *pair = if INVERSE {
                let (sum, difference) = merge(s, m, pair.0, pair.1, w);
                s.unzip(s.fold(sum, m.twice, m), difference)
            } else {
                let (x, y) = s.zip(pair.0, pair.1);
                spread(s, m, if level % 2 == 0 { s.fold(x, m.four, m) } else { x }, y, w)
            };
        }
    }
    for (i, &(x, y)) in pairs.iter().enumerate() {
        s.store(&mut words[2 * i * S::LANES..], if INVERSE { x } else { s.settle(x, m) });
        s.store(&mut words[(2 * i + 1) * S::LANES..], if INVERSE { y } else { s.settle(y, m) });
    }
}

/// The level of radix 3 or 5, if there is one. It takes bound 2, and gives bound 8 going forward
/// and bound 2 going back.
#[inline(always)]
fn odd_level<S: Lanes, const INVERSE: bool>(s: S, m: &Mod<S>, transform: &Transform, row: &mut [u64]) {
    match transform.radix {
        3 => odd_butterflies::<S, INVERSE, 3>(s, m, transform, row),
        5 => odd_butterflies::<S, INVERSE, 5>(s, m, transform, row),
        _ => {}
    }
}

#[inline(always)]
fn odd_butterflies<S: Lanes, const INVERSE: bool, const RADIX: usize>(
    s: S,
    m: &Mod<S>,
    transform: &Transform,
    row: &mut [u64],
) {
    let constants = if INVERSE { &transform.inverse.odd } else { &transform.forward.odd };
    let mut w = [s.multiplier(m.once, m); 5];
    for i in 0..if RADIX == 3 { 1 } else { 5 } {
        w[i] = s.multiplier(s.splat(constants[i]), m);
    }
    // The roots of Yʳ + 1 are minus those of Yʳ − 1, so the odd powers of Y change sign.
    let negate = transform.wrap == Wrap::Negacyclic;
    let (zero, branch) = (s.splat(0), transform.size / RADIX);
    let row = &mut row[..RADIX * branch];
    for at in (0..branch).step_by(S::LANES) {
        let mut x = [zero; 5];
        for i in 0..RADIX {
            x[i] = s.load(&row[i * branch + at..]);
            if !INVERSE && negate && i % 2 == 1 {
                x[i] = s.sub(zero, x[i], m.twice);
            }
        }
        let y = if RADIX == 3 { radix_three(s, m, x, w[0]) } else { radix_five(s, m, x, &w) };
        for i in 0..RADIX {
            let mut value = if INVERSE { s.settle(y[i], m) } else { y[i] };
            if INVERSE && negate && i % 2 == 1 {
                value = s.sub(zero, value, m.twice);
            }
            s.store(&mut row[i * branch + at..], value);
        }
    }
}

/// Uses `ω² = −1 − ω` to need one product.
#[inline(always)]
fn radix_three<S: Lanes>(
    s: S,
    m: &Mod<S>,
    [a, b, c, ..]: [S::Num; 5],
    omega: Multiplier<S::Num>,
) -> [S::Num; 5] {
    let turned = s.mul(s.sub(b, c, m.twice), omega, m);
    let first = s.add(s.sub(a, c, m.twice), turned);
    [s.add(a, s.add(b, c)), first, s.sub(a, s.add(b, turned), m.four), a, a]
}

/// Winograd's butterfly: the symmetric parts take two products, the antisymmetric ones three.
#[inline(always)]
fn radix_five<S: Lanes>(s: S, m: &Mod<S>, x: [S::Num; 5], w: &[Multiplier<S::Num>; 5]) -> [S::Num; 5] {
    let (sum1, sum2) = (s.add(x[1], x[4]), s.add(x[2], x[3]));
    let (difference1, difference2) = (s.sub(x[1], x[4], m.twice), s.sub(x[2], x[3], m.twice));
    let total = s.add(sum1, sum2);
    let centre = s.fold(s.add(x[0], s.mul(total, w[0], m)), m.twice, m);
    let (even1, even2) = spread(s, m, centre, s.sub(sum1, sum2, m.four), w[1]);
    let shared = s.mul(s.add(difference1, difference2), w[2], m);
    let odd1 = s.add(shared, s.mul(difference1, w[3], m));
    let odd2 = s.sub(shared, s.mul(difference2, w[4], m), m.twice);
    [
        s.add(x[0], s.fold(total, m.four, m)),
        s.add(even1, odd1),
        s.add(even2, odd2),
        s.sub(even2, odd2, m.four),
        s.sub(even1, odd1, m.four),
    ]
}
