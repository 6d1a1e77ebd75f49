//! A modular polynomial in `X`, `A`, `B`, and the layout of its coefficients.
//!
//! Weights are halved throughout: `A` has weight 2 and `B` weight 3. The coefficient of each
//! power of `X` is homogeneous, so it is a short list, one integer for each monomial `AⁱBʲ` of
//! its weight, by increasing `i`.

use rug::Integer;

/// A family of modular polynomials, indexed by the level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Family {
    /// Its roots are the sums `κ` of the roots of the kernel polynomials.
    U,
    /// Its roots are the coefficients `A*` of the isogenous curves.
    V,
    /// Its roots are the coefficients `B*` of the isogenous curves.
    W,
    /// The numerator `𝒜` of `A* = 𝒜(κ)/U′(κ)`.
    A,
    /// The numerator `ℬ` of `B* = ℬ(κ)/U′(κ)`.
    B,
    /// `Φ[E₄(Nτ)]`, its roots scaled by `N⁴`.
    E4,
    /// `Φ[E₆(Nτ)]`, its roots scaled by `N⁶`.
    E6,
    /// `Φ[Δ(Nτ)]`, its roots scaled by `N¹²`.
    Delta,
}

impl Family {
    /// The weight of the coefficient that stands `row` places after the leading one.
    pub(crate) fn row_weight(self, row: usize) -> usize {
        match self {
            Self::U => row,
            Self::V | Self::E4 => 2 * row,
            Self::W | Self::E6 => 3 * row,
            Self::Delta => 6 * row,
            Self::A => row + 2,
            Self::B => row + 3,
        }
    }
}

/// The exponents `(i, j)` of the monomials `AⁱBʲ` with `2i + 3j = weight`, by increasing `i`.
pub(crate) fn monomials(weight: usize) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone {
    (2 * weight % 3..weight / 2 + 1).step_by(3).map(move |i| (i, (weight - 2 * i) / 3))
}

/// A modular polynomial in `X`, `A`, `B`, with rational coefficients.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial {
    pub(crate) family: Family,
    pub(crate) level: u32,
    /// `rows[r]` is the numerator of the coefficient of `X^(degree − r)`: one integer for each of
    /// `monomials(family.row_weight(r))`.
    pub(crate) rows: Vec<Vec<Integer>>,
    /// The least common denominator.
    pub(crate) denominator: Integer,
}
