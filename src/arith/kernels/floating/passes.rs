//! The passes of a [transform on doubles](super::ntt), each over one row. Sizes are in units of the prime.

use super::LANES;
use crate::arith::kernels::butterflies::{radix_five, radix_three};
use crate::arith::simd::{Column, Lanes, Modulus};

type Mod<S> = Modulus<<S as Lanes>::Num>;

/// The words of one round of the last pass.
pub(super) const SQUARE: usize = LANES * LANES;

/// The twiddles of one prime and one direction.
#[derive(Clone, Copy)]
pub(super) struct Twiddles<'a> {
    pub(super) levels: &'a [u64],
    pub(super) odd: &'a [u64; 5],
}

/// Puts the twiddles of the first halves of four blocks before those of their second halves.
pub(super) fn arrange(last_level: &mut [u64]) {
    for group in last_level.as_chunks_mut::<{ 2 * LANES }>().0 {
        *group = std::array::from_fn(|i| group[2 * (i % LANES) + i / LANES]);
    }
}

#[inline(always)]
fn sum_and_difference<S: Lanes>(s: S, m: &Mod<S>, x: S::Num, y: S::Num) -> (S::Num, S::Num) {
    (s.add(x, y), s.sub(x, y, m.twice))
}

/// Two levels on the quarters of a block, with its twiddle and those of its halves. Going forward,
/// `REDUCE` brings any input of at most 8 to about 2. Going back, it leaves at most 1.
#[inline(always)]
fn butterflies<S: Lanes, const INVERSE: bool, const REDUCE: bool>(
    s: S,
    m: &Mod<S>,
    [x0, x1, x2, x3]: [S::Num; 4],
    [w, w0, w1]: [S::Num; 3],
) -> [S::Num; 4] {
    if INVERSE {
        let ((x0, x1), (x2, x3)) = (sum_and_difference(s, m, x0, x1), sum_and_difference(s, m, x2, x3));
        let (x1, x3) = (s.mul_once(x1, w0, m), s.mul_once(x3, w1, m));
        let (y0, y2) = sum_and_difference(s, m, x0, x2);
        let (y0, y2) = (s.settle(y0, m), s.mul_once(y2, w, m));
        let (y1, y3) = sum_and_difference(s, m, x1, x3);
        [y0, if REDUCE { s.settle(y1, m) } else { y1 }, y2, s.mul_once(y3, w, m)]
    } else {
        let (x3, x2) = (s.mul_once(x3, w, m), s.mul_once(x2, w, m));
        let (x0, x1) = if REDUCE { (s.settle(x0, m), s.settle(x1, m)) } else { (x0, x1) };
        let ((x1, x3), (x0, x2)) = (sum_and_difference(s, m, x1, x3), sum_and_difference(s, m, x0, x2));
        let (x1, x3) = (s.mul_once(x1, w0, m), s.mul_once(x3, w1, m));
        let ((y0, y1), (y2, y3)) = (sum_and_difference(s, m, x0, x1), sum_and_difference(s, m, x2, x3));
        [y0, y1, y2, y3]
    }
}

/// One level on blocks of `length` words, one for each twiddle of `table`.
#[inline(always)]
pub(super) fn single_pass<S: Lanes, const INVERSE: bool>(
    s: S,
    m: &Mod<S>,
    table: &[u64],
    mut words: &mut [u64],
    length: usize,
) {
    for &w in table {
        let block = words.split_off_mut(..length).expect("there is a block for each twiddle");
        let w = s.splat(w);
        let (low, high) = block.split_at_mut(length / 2);
        for (low, high) in low.as_chunks_mut::<LANES>().0.iter_mut().zip(high.as_chunks_mut::<LANES>().0) {
            let (x, y) = if INVERSE {
                let (x, y) = sum_and_difference(s, m, s.load(low), s.load(high));
                (s.settle(x, m), s.mul_once(y, w, m))
            } else {
                sum_and_difference(s, m, s.load(low), s.mul_once(s.load(high), w, m))
            };
            s.store(low, x);
            s.store(high, y);
        }
    }
}

/// Two levels on blocks of `length` words. `position` is the size of the transform plus where they start.
#[inline(always)]
pub(super) fn double_pass<S: Lanes, const INVERSE: bool, const REDUCE: bool>(
    s: S,
    m: &Mod<S>,
    Twiddles { levels: table, .. }: Twiddles<'_>,
    words: &mut [u64],
    position: usize,
    length: usize,
) {
    let bits = length.trailing_zeros();
    let (first, count) = (position >> bits, words.len() >> bits);
    let whole = &table[first..][..count];
    let halves = &table[2 * first..].as_chunks::<2>().0[..count];
    let quarter = length / 4;
    for block in 0..count {
        let w = [s.splat(whole[block]), s.splat(halves[block][0]), s.splat(halves[block][1])];
        let (low, high) = words[block << bits..][..4 * quarter].split_at_mut(2 * quarter);
        let ((a, b), (c, d)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
        let low = a.as_chunks_mut::<LANES>().0.iter_mut().zip(b.as_chunks_mut::<LANES>().0);
        let high = c.as_chunks_mut::<LANES>().0.iter_mut().zip(d.as_chunks_mut::<LANES>().0);
        for ((a, b), (c, d)) in low.zip(high) {
            let y = butterflies::<S, INVERSE, REDUCE>(s, m, [s.load(a), s.load(b), s.load(c), s.load(d)], w);
            s.store(a, y[0]);
            s.store(b, y[1]);
            s.store(c, y[2]);
            s.store(d, y[3]);
        }
    }
}

#[inline(always)]
fn transpose<S: Lanes>(s: S, [a, b, c, d]: [S::Num; 4]) -> [S::Num; 4] {
    let ((a, c), (b, d)) = (s.zip(a, c, 2), s.zip(b, d, 2));
    let ((a, b), (c, d)) = (s.zip(a, b, 4), s.zip(c, d, 4));
    [a, b, c, d]
}

/// The two levels within each vector, on four vectors at a time. Going forward it leaves at most 1/2, or
/// 3/2 if it is `LOOSE`: then it reduces half as many values, and no product waits for them.
#[inline(always)]
pub(super) fn last_pass<S: Lanes, const INVERSE: bool, const LOOSE: bool>(
    s: S,
    m: &Mod<S>,
    Twiddles { levels: table, .. }: Twiddles<'_>,
    words: &mut [u64],
    position: usize,
) {
    let (squares, rest) = words.as_chunks_mut::<SQUARE>();
    if let Some(pair) = rest.first_chunk_mut() {
        let position = position + squares.len() * SQUARE;
        last_pair::<S, INVERSE>(s, m, [s.load(&table[position / 4..]), s.load(&table[position / 2..])], pair);
    }
    let whole = &table[position / 4..].as_chunks::<LANES>().0[..squares.len()];
    let halves = &table[position / 2..].as_chunks::<{ 2 * LANES }>().0[..squares.len()];
    for ((square, whole), halves) in squares.iter_mut().zip(whole).zip(halves) {
        let w = [s.load(whole), s.load(halves), s.load(&halves[LANES..])];
        let mut x = [w[0]; 4];
        for (i, x) in x.iter_mut().enumerate() {
            *x = s.load(&square[i * LANES..]);
        }
        let y = if INVERSE {
            transpose(s, butterflies::<S, true, false>(s, m, x, w))
        } else if LOOSE {
            let [x0, x1, x2, x3] = transpose(s, x);
            let (x1, x3) = sum_and_difference(s, m, x1, s.mul_once(x3, w[0], m));
            let (x0, x2) = sum_and_difference(s, m, x0, s.mul_once(x2, w[0], m));
            let (y0, y1) = sum_and_difference(s, m, s.settle(x0, m), s.mul_once(x1, w[1], m));
            let (y2, y3) = sum_and_difference(s, m, s.settle(x2, m), s.mul_once(x3, w[2], m));
            [y0, y1, y2, y3]
        } else {
            butterflies::<S, false, false>(s, m, transpose(s, x), w)
        };
        for (i, &y) in y.iter().enumerate() {
            s.store(&mut square[i * LANES..], if INVERSE || LOOSE { y } else { s.settle(y, m) });
        }
    }
}

/// The same on two vectors that are left over, given the twiddles from theirs on of both levels. Going forward it
/// leaves at most 1/2.
#[inline(always)]
fn last_pair<S: Lanes, const INVERSE: bool>(
    s: S,
    m: &Mod<S>,
    [whole, halves]: [S::Num; 2],
    words: &mut [u64; 2 * LANES],
) {
    let (even, odd) = s.zip(whole, whole, 4);
    let whole = s.zip(even, odd, 2).0;
    let (x, y) = (s.load(words), s.load(&words[LANES..]));
    let (x, y) = if INVERSE {
        let (x, y) = sum_and_difference(s, m, x, y);
        let (x, y) = s.zip(x, s.mul_once(y, halves, m), 4);
        let (x, y) = sum_and_difference(s, m, x, y);
        s.zip(s.settle(x, m), s.mul_once(y, whole, m), 2)
    } else {
        let (x, y) = s.zip(x, y, 2);
        let (x, y) = sum_and_difference(s, m, x, s.mul_once(y, whole, m));
        let (x, y) = s.zip(x, y, 4);
        let (x, y) = sum_and_difference(s, m, x, s.mul_once(y, halves, m));
        (s.settle(x, m), s.settle(y, m))
    };
    s.store(words, x);
    s.store(&mut words[LANES..], y);
}

/// The level of radix 3 or 5. Going forward it leaves at most 3 or 4, and with `SETTLE` at most 1/2.
///
/// The roots of `Yʳ + 1` are minus those of `Yʳ − 1`, so with `NEGATE` the odd powers of `Y` change sign.
#[inline(always)]
pub(super) fn odd_pass<
    S: Lanes,
    const INVERSE: bool,
    const RADIX: usize,
    const NEGATE: bool,
    const SETTLE: bool,
>(
    s: S,
    m: &Mod<S>,
    Twiddles { odd: constants, .. }: Twiddles<'_>,
    row: &mut [u64],
    branch: usize,
) {
    let mut w = [s.multiplier(m.once, m); 5];
    for i in 0..if RADIX == 3 { 1 } else { 5 } {
        w[i] = s.multiplier(s.splat(constants[i]), m);
    }
    // A difference from −0 is a change of sign, which the compiler merges into the next sum.
    let zero = s.splat((-0.0f64).to_bits());
    let vectors = branch / LANES;
    let mut branches = Column::new(row, branch, RADIX, vectors * LANES);
    for vector in 0..vectors {
        let mut x = [zero; 5];
        for (i, x) in x[..RADIX].iter_mut().enumerate() {
            *x = s.load(&branches.row(i).as_chunks::<LANES>().0[vector]);
            if !INVERSE && NEGATE && i % 2 == 1 {
                *x = s.sub(zero, *x, m.twice);
            }
        }
        let y = if RADIX == 3 { radix_three(s, m, x, w[0]) } else { radix_five(s, m, x, &w) };
        for (i, &y) in y[..RADIX].iter().enumerate() {
            let value = if SETTLE { s.settle(y, m) } else { y };
            let value = if INVERSE && NEGATE && i % 2 == 1 { s.sub(zero, value, m.twice) } else { value };
            s.store(&mut branches.row(i).as_chunks_mut::<LANES>().0[vector], value);
        }
    }
}
