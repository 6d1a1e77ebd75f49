//! The η-product family, and where its coefficients stand.
//!
//! For a prime `ℓ > 3` and `a = −ℓ mod 12`, the form `f = (−1)^((ℓ−1)/2)·ℓ·η(ℓτ)²·η(τ)^(2a)` has weight
//! `a + 1` on `Γ₀(ℓ)`. Its conjugates vanish at the cusp, so the coefficient of `X^(ℓ+1−k)` in its
//! polynomial is a high power of `Δ` times a form of weight below `k`, where `U_ℓ` has weight `2k`. In
//! `E₄`, `E₆`, `Δ` the coefficients are integers, and a tenth shorter than in `A` and `B`.

/// The least level. At 2 and 3 no power of `η` cancels the character of `η(ℓτ)²`.
pub(crate) const LEAST_LEVEL: u32 = 5;

/// The exponent `a`: 1, 5, 7 or 11.
pub(crate) fn exponent(ell: u32) -> usize {
    12 - ell as usize % 12
}

/// The coefficient of `X^(ℓ+1−k)`: `Δ^delta·E₄^e4·E₆^e6` times a polynomial of `len` terms in `1/j = Δ/E₄³`.
#[derive(Clone, Copy)]
pub(crate) struct EtaRow {
    /// The exponent of `η²` that is left of `Δ^delta` if every root is divided by `η^(2a)`: `ℓk mod 12`,
    /// from 1 to 12 except in row 0.
    pub(crate) order: usize,
    pub(crate) delta: usize,
    /// It means nothing in an empty row.
    pub(crate) e4: usize,
    /// 0 or 1.
    pub(crate) e6: usize,
    pub(crate) len: usize,
}

impl EtaRow {
    pub(crate) fn new(ell: u32, k: usize) -> Self {
        let order = if k == 0 { 0 } else { (ell as usize % 12 * k + 11) % 12 + 1 };
        let e6 = (k + 12 - order) / 2 % 2;
        let e4 = k.checked_sub(order + 6 * e6).map(|weight| weight / 4);
        let delta = (exponent(ell) * k + order) / 12;
        Self { order, delta, e4: e4.unwrap_or(0), e6, len: e4.map_or(0, |e4| e4 / 3 + 1) }
    }

    /// The exponents of `E₄`, `E₆` and `Δ` in each term.
    pub(crate) fn monomials(self) -> impl Iterator<Item = [usize; 3]> {
        (0..self.len).map(move |t| [self.e4 - 3 * t, self.e6, self.delta + t])
    }
}

/// How the monomial that leads a row follows from that of the row before.
///
/// On the model with `E₄ = E₆ = ρ`, and with the roots divided by `ρ^⌊(a+1)/4⌋`, that monomial is
/// `j^(−delta)`, times `ρ^⌊k/2⌋` if `ℓ ≡ 3 mod 4`. For `k` from 1 to `ℓ + 1`, this gives the place of the
/// ratio in the list `1, 1/j, ρ, ρ/j`.
pub(crate) fn leading_ratios(ell: u32) -> impl Iterator<Item = usize> {
    (1..=ell as usize + 1).map(move |k| {
        let over_j = EtaRow::new(ell, k).delta - EtaRow::new(ell, k - 1).delta;
        over_j + 2 * usize::from(ell % 4 == 3 && k % 2 == 0)
    })
}
