//! What the kernels are given.

use crate::arith::{LimbMatrix, View};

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
    pub(super) left: Strided<'a>,
    pub(super) right: Strided<'a>,
    pub(super) negated: bool,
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
