//! The hot loops, written once over [`Lanes`]. None uses a big integer or a division.
//!
//! Every function under this module inlines into the one call of [`Lanes::run`] that enables the
//! back end's instructions, so they use plain loops and no closures.

mod columns;
mod convolution;
mod extension;
mod field;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod floating;
mod integer;
mod matrix;
mod method;
mod odd_radix;
mod pointwise;
mod products;
mod schoolbook;

use std::ops::Range;

pub(crate) use columns::{Nodes, STRIP};
pub(crate) use extension::residues::Folding;

use method::{Batch, Method};

use super::crt::Conversions;
use super::simd::Lanes;
use super::{Crt, LimbMatrix, LimbModulus, Packed, Prime, Rebasing, Rows, Transform, View};
use crate::Backend;

/// The most products of residues that one call may sum.
pub(crate) const MAX_TERMS: usize = 480;

/// A matrix of words whose row `i` starts at `i·stride`.
#[derive(Clone, Copy)]
pub(crate) struct Strided<'a> {
    pub(crate) words: &'a [u64],
    pub(crate) stride: usize,
}

impl Strided<'_> {
    /// The columns from `first` on.
    pub(crate) fn columns_from(self, first: usize) -> Self {
        Self { words: &self.words[first..], ..self }
    }
}

/// The words of such a matrix to be written, and its stride.
pub(crate) type StridedMut<'a> = (&'a mut [u64], usize);

/// One product in a pointwise sum, with a row for each prime.
#[derive(Clone, Copy)]
pub(crate) struct Term<'a> {
    left: Strided<'a>,
    right: Strided<'a>,
    negated: bool,
}

impl<'a> Term<'a> {
    pub(crate) fn plus(left: Strided<'a>, right: Strided<'a>) -> Self {
        Self { left, right, negated: false }
    }

    /// Only the last of several terms may be subtracted.
    pub(crate) fn minus(left: Strided<'a>, right: Strided<'a>) -> Self {
        Self { left, right, negated: true }
    }
}

/// What a pointwise sum is multiplied by.
#[derive(Clone, Copy)]
pub(crate) enum Factor<'a> {
    /// For a single term.
    None,
    /// One word for each prime, reduced below it.
    Constants(&'a [u64]),
    /// For one or two terms.
    Rows(Strided<'a>),
}

/// An element-wise operation in the field. Products are divided by `R = 2^(limbs·limb_bits)`, and only
/// their factors may be repeated elements.
#[derive(Clone, Copy)]
pub(crate) enum Operation<'a> {
    Add(View<'a>, View<'a>),
    Sub(View<'a>, View<'a>),
    Mul(View<'a>, View<'a>),
    /// `ab − cd`.
    Cross(View<'a>, View<'a>, View<'a>, View<'a>),
    /// A sum of products over `F_p`, of no more than the modulus has room for.
    Sum(&'a [[View<'a>; 2]]),
    /// The representative in `[0, p)`.
    Canonical(View<'a>),
    /// A linear map of the coordinates, over an extension.
    Linear(View<'a>, &'a LimbMatrix),
}

/// A sum of products modulo a monic `f` of small degree.
pub(crate) struct Schoolbook<'a> {
    pub(crate) degree: usize,
    /// Pairs of factors, each `degree` coefficients after `PADDING` zeros.
    pub(crate) products: &'a [[View<'a>; 2]],
    /// Whether to multiply by `X` as well.
    pub(crate) shift: bool,
    /// `X^(degree+j) mod f` for `j < degree`, each padded to a multiple of `PADDING`, times what
    /// the sum is divided by: `2^(limb_bits·(limbs + 1))`.
    pub(crate) matrix: View<'a>,
}

impl Schoolbook<'_> {
    pub(crate) const PADDING: usize = 8;
}

/// The operations of one back end.
///
/// Residues are words in the back end's own encoding, of bound 2 (see [`Lanes`]) on the way in
/// and out. Each product of residues is divided by `2^radix_bits`. Lengths are rounded up to whole
/// vectors, which [`Rows`] leaves room for.
pub(crate) trait Kernels: Send + Sync {
    fn backend(&self) -> Backend;
    fn limb_bits(&self) -> u32;
    fn radix_bits(&self) -> u32;

    /// Turns limbs, or integers below a prime, into the back end's multiplicands.
    fn encode(&self, words: &mut [u64]);
    /// Turns integers below `prime` into multiplicands of bound 1.
    fn encode_residues(&self, prime: &Prime, words: &mut [u64]);
    /// Turns residues into integers in `[0, m)`.
    fn decode(&self, prime: &Prime, words: &mut [u64]);
    /// Puts the twiddles of a transform's last level in the back end's own order.
    fn arrange_twiddles(&self, last_level: &mut [u64]);
    /// Turns the plain tables of a [`Crt`] into the back end's own.
    fn arrange_conversions(&self, modulus: &LimbModulus, primes: &[Prime], plain: Conversions)
    -> Conversions;

    /// Coefficients to values, in an order of the back end's own, in `count` rows that span the
    /// transforms. Row `i` takes transform `i`, or else the last.
    fn forward(&self, transforms: &[Transform], rows: StridedMut<'_>, count: usize);
    /// The same for values that only [`pointwise`](Self::pointwise) will read. On a floating-point back end
    /// they have bound 3.
    fn forward_loosely(&self, transforms: &[Transform], rows: StridedMut<'_>, count: usize);
    /// Values to coefficients, multiplied by the size.
    fn inverse(&self, transforms: &[Transform], rows: StridedMut<'_>, count: usize);
    /// The same for coefficients that only [`rebase`](Self::rebase) will read, which may be larger.
    fn inverse_loosely(&self, transforms: &[Transform], rows: StridedMut<'_>, count: usize);
    /// `out = (Σ ± left·right)·factor` for one to three terms, in one row for each transform.
    fn pointwise(
        &self,
        transforms: &[Transform],
        out: StridedMut<'_>,
        terms: &[Term<'_>],
        factor: Factor<'_>,
    );
    /// The same over an extension, on rows of `n` spans. The rows of a factor have `n` spans too.
    fn pointwise_in_z(
        &self,
        transforms: &[Transform],
        folding: Folding<'_>,
        out: StridedMut<'_>,
        terms: &[Term<'_>],
        factor: Factor<'_>,
    );

    /// The matrix product `out[i][x] = Σ_k scalars[i][k]·rows[k][x]`, with
    /// `shape = [i, k, x]`.
    fn matrix_product(
        &self,
        prime: &Prime,
        out: StridedMut<'_>,
        scalars: Strided<'_>,
        rows: Strided<'_>,
        shape: [usize; 3],
    );
    /// `out[x] = Σ_k left[k][x]·right[k][x]`, with `shape = [k, x]`: a dot product in every lane.
    fn lane_dot(
        &self,
        prime: &Prime,
        out: &mut [u64],
        left: Strided<'_>,
        right: Strided<'_>,
        shape: [usize; 2],
    );
    /// A matrix product in every lane: adds `Σ_k left[i·K + k][x]·right[j·K + k][x]` to line
    /// `i·J + j` of row `x/LINE` of `out`. `shape = [I, J, K, x]`, and `K` is at most [`MAX_TERMS`].
    fn lane_products(
        &self,
        prime: &Prime,
        out: &mut Rows,
        left: Strided<'_>,
        right: Strided<'_>,
        shape: [usize; 4],
    );
    /// Row `p` of `out` gets the polynomials in the columns of `input` at node `p`, with
    /// `shape = [terms, nodes, columns]` and `terms ≤ nodes`. Columns are rounded up to a [`STRIP`].
    fn evaluate_columns(&self, nodes: &Nodes, out: StridedMut<'_>, input: Strided<'_>, shape: [usize; 3]);
    /// `out[t][x] = Σ_k left[k][x]·right[t − k][x]`, with `shape = [t, x]` and `x` a multiple of two strips.
    fn convolve_rows(
        &self,
        prime: &Prime,
        out: StridedMut<'_>,
        left: Strided<'_>,
        right: Strided<'_>,
        shape: [usize; 2],
    );
    /// `out[x] = Σ_k weights[k]·rows[k][x]`, for up to seven rows of residues or integers below `2^PRIME_BITS`, and a
    /// last one, not stored, of ones. `out` is a whole number of strips.
    fn weigh_rows(&self, prime: &Prime, out: &mut [u64], weights: &[u64], rows: Strided<'_>);
    /// Adds `term`, a whole number of lines, to the start of `sum`.
    fn add_residues(&self, prime: &Prime, sum: &mut [u64], term: &[u64]);

    /// Writes the residues of `source` modulo prime `i` of `crt` to row `i` of `out`. Each coordinate
    /// takes `span` words there, which end in zeros.
    fn to_residues(&self, modulus: &LimbModulus, crt: &Crt, out: &mut Rows, source: &Packed, span: usize);
    /// Sets `out` to the integers modulo `p` whose scaled residues are the first `len` columns of each
    /// `span` of `residues`. They come out below `(1 + 2⁻³⁰)·p`.
    fn lift(
        &self,
        modulus: &LimbModulus,
        crt: &Crt,
        out: &mut Packed,
        residues: Strided<'_>,
        len: usize,
        span: usize,
    );

    /// The table for [`rebase`](Self::rebase) over `F_p`, if that is quicker than a lift and a conversion.
    fn rebasing(&self, modulus: &LimbModulus, from: &Crt, to: &Crt) -> Option<Rebasing>;
    /// As [`to_residues`](Self::to_residues) of a [`lift`](Self::lift), but of integers between `−p` and `p`.
    fn rebase(&self, table: &Rebasing, out: &mut Rows, residues: Strided<'_>, len: usize, span: usize);

    /// Sets `out` to `len` results of `operation`.
    fn apply(&self, modulus: &LimbModulus, out: &mut Packed, len: usize, operation: Operation<'_>);

    /// Up to which degree [`schoolbook`](Self::schoolbook) beats the transforms over `F_p`, if at all.
    fn schoolbook_degree(&self, limbs: usize) -> usize;
    /// Sets `out` to the sum. `scratch` has as many coefficients as the degree.
    fn schoolbook(&self, modulus: &LimbModulus, out: &mut Packed, scratch: &mut Packed, job: &Schoolbook<'_>);
}

/// Runs a kernel with the instructions of the back end `$s`.
macro_rules! vectorised {
    ($s:expr, $body:expr) => {
        $s.run(
            #[inline(always)]
            || $body,
        )
    };
}
use vectorised;

impl<S: Method> Kernels for S {
    fn backend(&self) -> Backend {
        S::BACKEND
    }

    fn limb_bits(&self) -> u32 {
        S::LIMB_BITS
    }

    fn radix_bits(&self) -> u32 {
        S::RADIX_BITS
    }

    fn encode(&self, words: &mut [u64]) {
        words.iter_mut().for_each(|word| *word = S::encode(*word));
    }

    fn encode_residues(&self, prime: &Prime, words: &mut [u64]) {
        words.iter_mut().for_each(|word| *word = S::encode_residue(*word, prime));
    }

    fn decode(&self, prime: &Prime, words: &mut [u64]) {
        words.iter_mut().for_each(|word| *word = S::decode(*word, prime));
    }

    fn arrange_twiddles(&self, last_level: &mut [u64]) {
        S::order_twiddles(last_level);
    }

    fn arrange_conversions(
        &self,
        modulus: &LimbModulus,
        primes: &[Prime],
        plain: Conversions,
    ) -> Conversions {
        S::conversion_tables(modulus, primes, plain)
    }

    fn forward(&self, transforms: &[Transform], (words, stride): StridedMut<'_>, rows: usize) {
        self.transform::<false>(Batch { transforms, words, stride, rows, loose: false });
    }

    fn forward_loosely(&self, transforms: &[Transform], (words, stride): StridedMut<'_>, rows: usize) {
        self.transform::<false>(Batch { transforms, words, stride, rows, loose: true });
    }

    fn inverse(&self, transforms: &[Transform], (words, stride): StridedMut<'_>, rows: usize) {
        self.transform::<true>(Batch { transforms, words, stride, rows, loose: false });
    }

    fn inverse_loosely(&self, transforms: &[Transform], (words, stride): StridedMut<'_>, rows: usize) {
        self.transform::<true>(Batch { transforms, words, stride, rows, loose: true });
    }

    fn pointwise(
        &self,
        transforms: &[Transform],
        out: StridedMut<'_>,
        terms: &[Term<'_>],
        factor: Factor<'_>,
    ) {
        self.multiply_values(transforms, out, terms, factor);
    }

    fn pointwise_in_z(
        &self,
        transforms: &[Transform],
        folding: Folding<'_>,
        out: StridedMut<'_>,
        terms: &[Term<'_>],
        factor: Factor<'_>,
    ) {
        vectorised!(
            self,
            extension::residues::sum_of_products(*self, transforms, folding, out, terms, factor)
        );
    }

    fn matrix_product(
        &self,
        prime: &Prime,
        out: StridedMut<'_>,
        scalars: Strided<'_>,
        rows: Strided<'_>,
        shape: [usize; 3],
    ) {
        vectorised!(self, matrix::product::<S, false>(*self, prime, out, scalars, rows, shape));
    }

    fn lane_dot(
        &self,
        prime: &Prime,
        out: &mut [u64],
        left: Strided<'_>,
        right: Strided<'_>,
        shape: [usize; 2],
    ) {
        let shape = [1, shape[0], shape[1]];
        vectorised!(self, matrix::product::<S, true>(*self, prime, (out, 0), left, right, shape));
    }

    fn lane_products(
        &self,
        prime: &Prime,
        out: &mut Rows,
        left: Strided<'_>,
        right: Strided<'_>,
        shape: [usize; 4],
    ) {
        vectorised!(self, matrix::lane_products(*self, prime, out, left, right, shape));
    }

    fn evaluate_columns(&self, nodes: &Nodes, out: StridedMut<'_>, input: Strided<'_>, shape: [usize; 3]) {
        vectorised!(self, columns::evaluate(*self, nodes, out, input, shape));
    }

    fn convolve_rows(
        &self,
        prime: &Prime,
        out: StridedMut<'_>,
        left: Strided<'_>,
        right: Strided<'_>,
        shape: [usize; 2],
    ) {
        vectorised!(self, convolution::convolve(*self, prime, out, left, right, shape));
    }

    fn weigh_rows(&self, prime: &Prime, out: &mut [u64], weights: &[u64], rows: Strided<'_>) {
        vectorised!(self, convolution::weigh(*self, prime, out, weights, rows));
    }

    fn add_residues(&self, prime: &Prime, sum: &mut [u64], term: &[u64]) {
        vectorised!(self, columns::add(*self, prime, sum, term));
    }

    fn to_residues(&self, modulus: &LimbModulus, crt: &Crt, out: &mut Rows, source: &Packed, span: usize) {
        let limbs = modulus.limbs;
        for coordinate in 0..modulus.relation.degree {
            let view = source.view(0).planes_from(coordinate * limbs);
            let (words, stride) = out.onto_column(coordinate * span);
            self.limbs_to_residues(crt, limbs, (words, stride), view, source.len());
            clear((words, stride), crt.primes.len(), source.len().next_multiple_of(S::LANES)..span);
        }
    }

    fn lift(
        &self,
        modulus: &LimbModulus,
        crt: &Crt,
        out: &mut Packed,
        residues: Strided<'_>,
        len: usize,
        span: usize,
    ) {
        out.make_room(len);
        for coordinate in 0..modulus.relation.degree {
            let planes = out.planes.onto(coordinate * modulus.limbs);
            self.residues_to_limbs(modulus, crt, planes, residues.columns_from(coordinate * span), len);
        }
        out.set_written(len, len.next_multiple_of(S::LANES));
    }

    fn rebasing(&self, modulus: &LimbModulus, from: &Crt, to: &Crt) -> Option<Rebasing> {
        S::rebasing_table(modulus, from, to).filter(|_| modulus.relation.degree == 1)
    }

    fn rebase(&self, table: &Rebasing, out: &mut Rows, residues: Strided<'_>, len: usize, span: usize) {
        self.residues_to_residues(table, out.onto(0), residues, len);
        clear(out.onto(0), table.targets, len.next_multiple_of(S::LANES)..span);
    }

    fn apply(&self, modulus: &LimbModulus, out: &mut Packed, len: usize, operation: Operation<'_>) {
        out.make_room(len);
        if modulus.relation.degree == 1 {
            field::apply(*self, modulus, out.planes.onto(0), len, operation);
            return out.set_written(len, len.next_multiple_of(S::LANES));
        }
        for first in (0..out.planes()).step_by(modulus.limbs) {
            let part = match operation {
                Operation::Add(a, b) => Operation::Add(a.planes_from(first), b.planes_from(first)),
                Operation::Sub(a, b) => Operation::Sub(a.planes_from(first), b.planes_from(first)),
                Operation::Canonical(a) => Operation::Canonical(a.planes_from(first)),
                Operation::Mul(..) | Operation::Cross(..) | Operation::Sum(..) | Operation::Linear(..) => {
                    extension::limbs::apply(*self, modulus, out.planes.onto(0), len, operation);
                    break;
                }
            };
            field::apply(*self, modulus, out.planes.onto(first), len, part);
        }
        out.set_written(len, len.next_multiple_of(S::LANES));
    }

    fn schoolbook_degree(&self, limbs: usize) -> usize {
        S::SCHOOLBOOK_DEGREES.get(limbs - 1).copied().unwrap_or(0)
    }

    fn schoolbook(
        &self,
        modulus: &LimbModulus,
        out: &mut Packed,
        scratch: &mut Packed,
        job: &Schoolbook<'_>,
    ) {
        out.make_room(job.degree);
        schoolbook::product(*self, modulus, &mut out.planes, &mut scratch.planes, job);
        out.set_written(job.degree, job.degree.next_multiple_of(S::LANES));
    }
}

/// Long sums take this many vectors at a time, which fill half of AVX2's registers.
const TILE: usize = 4;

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
use each_tile;

/// Zeroes `columns` of each row.
fn clear((words, stride): StridedMut<'_>, rows: usize, columns: Range<usize>) {
    // The common lengths need no call to fill memory.
    let starts = (0..rows).map(|row| row * stride + columns.start);
    match columns.len() {
        0 => {}
        4 => starts.for_each(|start| words[start..][..4].fill(0)),
        8 => starts.for_each(|start| words[start..][..8].fill(0)),
        12 => starts.for_each(|start| words[start..][..12].fill(0)),
        len => starts.for_each(|start| words[start..][..len].fill(0)),
    }
}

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
use with_block;

/// The size of the next block, when `left` sums are to be done in even blocks that fit registers.
#[inline(always)]
fn block_size<S: Lanes>(left: usize) -> usize {
    if left <= S::SUMS {
        left
    } else if left < 2 * S::SUMS {
        left / 2
    } else {
        S::SUMS
    }
}
