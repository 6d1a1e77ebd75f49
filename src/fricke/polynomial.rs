//! A modular polynomial in `X`, `A`, `B`, and the layout of its coefficients.
//!
//! Weights are halved throughout: `A` has weight 2 and `B` weight 3. The coefficient of each
//! power of `X` is homogeneous, so it is a short list, one integer for each monomial `AⁱBʲ` of
//! its weight, by increasing `i`. The family `Eta` is the exception: see [`eta`].

use std::fmt;
use std::str::FromStr;

use rug::{Integer, Rational};

use super::eta::{self, EtaRow};
use super::level::index;
use crate::{Error, Result};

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
    /// Its roots are the η-product `±ℓ·η(ℓτ)²·η(τ)^(2a)` and its conjugates, for a prime `ℓ > 3` and
    /// `a = −ℓ mod 12`. It is a fifth the size of `U`.
    Eta,
}

impl Family {
    /// The weight of the coefficient that stands `row` places after the leading one. For `Eta`, whose
    /// weights depend on the level, it bounds what is left when the power of `Δ` is taken out.
    pub(crate) fn row_weight(self, row: usize) -> usize {
        match self {
            Self::U => row,
            Self::V | Self::E4 => 2 * row,
            Self::W | Self::E6 => 3 * row,
            Self::Delta => 6 * row,
            Self::A => row + 2,
            Self::B => row + 3,
            Self::Eta => row / 2,
        }
    }

    /// The whole weight of that coefficient.
    pub(crate) fn weight(self, level: u32, row: usize) -> usize {
        if self == Self::Eta { eta::exponent(level).div_ceil(2) * row } else { self.row_weight(row) }
    }

    /// How many integers are held for it.
    pub(crate) fn row_len(self, level: u32, row: usize) -> usize {
        if self == Self::Eta { EtaRow::new(level, row).len } else { monomials(self.row_weight(row)).len() }
    }

    /// The variables that it is held in.
    #[cfg(feature = "cli")]
    pub(crate) fn basis(self) -> super::Basis {
        if self == Self::Eta { super::Basis::Eisenstein } else { super::Basis::Weierstrass }
    }

    /// Whether it is one of the numerators `𝒜` and `ℬ`, which are not monic.
    pub(crate) fn is_numerator(self) -> bool {
        matches!(self, Self::A | Self::B)
    }

    /// Whether the rows of this level have a layout.
    pub(crate) fn has_level(self, level: u32) -> bool {
        if self == Self::Eta {
            level >= eta::LEAST_LEVEL && primal::is_prime(level.into())
        } else {
            level >= 2
        }
    }

    /// The degree in `X` at this level.
    pub(crate) fn degree(self, level: u32) -> usize {
        index(level) - usize::from(self.is_numerator())
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}"))
    }
}

/// Reads the name that `Display` writes, in any letter case, or the paper's symbol.
impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name.to_uppercase().as_str() {
            "U" => Self::U,
            "V" => Self::V,
            "W" => Self::W,
            "A" | "𝒜" => Self::A,
            "B" | "ℬ" => Self::B,
            "E4" => Self::E4,
            "E6" => Self::E6,
            "DELTA" | "Δ" => Self::Delta,
            "ETA" => Self::Eta,
            _ if name == "η" => Self::Eta,
            _ => {
                let known = "choose U, V, W, A, B, E4, E6, Delta or Eta";
                return Err(Error::InvalidArgument(format!("there is no family {name:?}: {known}")));
            }
        })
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
    /// `monomials(family.row_weight(r))`, or for `Eta` of [`EtaRow::monomials`].
    pub(crate) rows: Vec<Vec<Integer>>,
    /// The least common denominator.
    pub(crate) denominator: Integer,
}

impl Polynomial {
    /// Its family.
    pub fn family(&self) -> Family {
        self.family
    }

    /// Its level: the degree of the isogenies that it describes.
    pub fn level(&self) -> u32 {
        self.level
    }

    /// Its degree in `X`.
    pub fn degree(&self) -> usize {
        self.rows.len() - 1
    }

    /// The polynomial with these coefficients, laid out as `rows` is.
    pub(crate) fn from_fractions(family: Family, level: u32, rows: Vec<Vec<Rational>>) -> Self {
        let denominator = rows.iter().flatten().fold(Integer::from(1), |lcm, c| lcm.lcm(c.denom()));
        let numerator = |c: Rational| (c * &denominator).into_numer_denom().0;
        let rows = rows.into_iter().map(|row| row.into_iter().map(numerator).collect()).collect();
        Self { family, level, rows, denominator }
    }

    /// The polynomial with the coefficients `rows / denominator`.
    pub(crate) fn from_multiple(
        family: Family,
        level: u32,
        rows: Vec<Vec<Integer>>,
        denominator: u32,
    ) -> Self {
        let divide = |row: Vec<Integer>| row.into_iter().map(|c| Rational::from((c, denominator))).collect();
        Self::from_fractions(family, level, rows.into_iter().map(divide).collect())
    }

    /// The member of `family`, of the same weights, whose roots are `factor` times these.
    pub(crate) fn with_scaled_roots(self, family: Family, factor: &Rational) -> Self {
        let mut scale = Rational::from((1, self.denominator));
        let mut rows = Vec::new();
        for row in self.rows {
            rows.push(row.into_iter().map(|c| scale.clone() * c).collect());
            scale *= factor;
        }
        Self::from_fractions(family, self.level, rows)
    }
}
