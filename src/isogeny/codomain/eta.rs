//! The isogenous curve from the η-product polynomial, by implicit differentiation.
//!
//! With `α = log(f/(η^(2a)·E₄^(1/4)))` and `β = −(log j)/12`, a term of row `k` is `exp(Jβ − kα)` for an
//! integer `J`, times `γ = E₆/E₄^(3/2)` if the row has `E₆`. So the sums of the terms times `kʳJˢ` give the
//! derivatives of `α` by `β`. Then `f′/f = (2κ/ℓ + (a + 1)E₂)/12` makes the first of them `κ`, and
//! Ramanujan's equations make the second `Ẽ₄` and the third `Ẽ₆`. Costs about ten products a row.

use crate::fricke::eta::{EtaRow, exponent};
use crate::fricke::specialise::{EtaCurve, Moments};
use crate::isogeny::kernel::Isogeny;
use crate::{Error, Field, Result};

/// `[r][s]` is the derivative of order `r` by `α` and `s` by `β`, for `r + s ≤ 3`.
type Partials<E> = [Vec<E>; 4];

/// The isogeny at `root`, from the [scaled](crate::fricke::specialise::Scaled) model; `None` if the root is
/// repeated. Fails unless the codomain has the discriminant `f¹²/Δᵃ`, which no right polynomial can cause.
pub(crate) fn isogeny<F: Field>(
    f: &F,
    curve: &EtaCurve<F>,
    moments: &Moments,
    root: &F::Element,
) -> Result<Option<Isogeny<F::Element>>> {
    let Some([first, second, third]) = &implicit_derivatives(f, &partials(f, curve, moments, root)) else {
        return Ok(None);
    };
    // On the model with E₄ = E₆ = ρ, twelve times Serre's derivative is s·∂/∂β at s = E₆/E₄ = 1, and
    // ∂s/∂β = σs. Take h = 2κ/ℓ = s(∂α/∂β − 1) through it twice.
    let (one, rho) = (&f.one(), &curve.rho);
    let sigma = &f.combination(&[(4, one), (-6, rho)]);
    let sigma_slope = &f.combination(&[(72, rho), (-72, &f.square(rho))]);
    let h = &f.sub(first, one);
    let dh = &f.add(&f.mul(sigma, h), second);
    let ddh = &f.add(&f.dot([(sigma, &f.add(&f.double(dh), second)), (sigma_slope, h)]), third);
    // ℓ²Ẽ₄, and 4ℓ³Ẽ₆.
    let e4 = &f.combination(&[(1, &f.square(h)), (1, rho), (-1, dh)]);
    let e6 = &f.combination(&[(4, &f.mul(h, e4)), (-2, &f.mul(h, dh)), (4, rho), (1, ddh)]);

    let (ell, a) = (i64::from(curve.ell), exponent(curve.ell));
    let discriminant = f.combination(&[(16, &f.product(&[e4, e4, e4])), (-1, &f.square(e6))]);
    let delta = f.product(&[&curve.inverse_j, rho, rho, rho]);
    let product = f.mul(root, &f.pow(rho, (a + 1) / 4));
    let found = f.product(&[&discriminant, &f.pow(&delta, a), &f.pow(&f.integer(ell), 6)]);
    if found != f.times(&f.pow(&product, 12), 16 * 1728) {
        return Err(Error::Inconsistent(format!(
            "Eta_{ell} gives an isogenous curve of the wrong discriminant"
        )));
    }
    // The scaled model has s = 3/2.
    Ok(Some(Isogeny {
        kappa: f.div_small(&f.times(h, 3 * ell), 4),
        a: f.div_small(&f.times(e4, -27 * ell * ell), 4),
        b: f.div_small(&f.times(e6, -27 * ell.pow(3)), 16),
    }))
}

/// The derivatives of the equation at `root`.
fn partials<F: Field>(
    f: &F,
    curve: &EtaCurve<F>,
    moments: &Moments,
    root: &F::Element,
) -> Partials<F::Element> {
    // For the rows without E₆ and those with it: −k, and the sums of the terms times 1, J, J² and J³.
    let mut rows = [Vec::new(), Vec::new()];
    let mut power = f.one();
    for (k, leading) in curve.leading.iter().enumerate().rev() {
        let row = EtaRow::new(curve.ell, k);
        if row.len > 0 {
            let weight = f.mul(&power, leading);
            let sum = |order| f.mul(&weight, &moments.weighted_row(f, k, [row.order as i64, 12], order));
            rows[row.e6].push((-(k as i64), [0, 1, 2, 3].map(sum)));
        }
        power = f.mul(&power, root);
    }
    let [plain, with_gamma] = rows.map(|rows| {
        let sum = |r: u32, s: usize| {
            f.combination(&rows.iter().map(|(minus_k, sums)| (minus_k.pow(r), &sums[s])).collect::<Vec<_>>())
        };
        [0, 1, 2, 3].map(|r| (0..4 - r as usize).map(|s| sum(r, s)).collect::<Vec<_>>())
    });

    // The derivatives of γ, over γ. They follow from γ² = 1/ρ = 1 − 1728/j.
    let (one, rho) = (&f.one(), &curve.rho);
    let (gap, square) = (&f.sub(one, rho), &f.square(rho));
    let gamma = [
        f.one(),
        f.times(gap, 6),
        f.combination(&[(36, one), (-36, square)]),
        f.mul(gap, &f.combination(&[(216, one), (648, square)])),
    ];
    const BINOMIALS: [&[i64]; 4] = [&[1], &[1, 1], &[1, 2, 1], &[1, 3, 3, 1]];
    let leibniz = |r: usize, s: usize| {
        let products: Vec<_> = (0..=s).map(|m| f.mul(&gamma[m], &with_gamma[r][s - m])).collect();
        let terms = BINOMIALS[s].iter().copied().zip(&products).chain([(1, &plain[r][s])]);
        f.combination(&terms.collect::<Vec<_>>())
    };
    [0, 1, 2, 3].map(|r| (0..4 - r).map(|s| leibniz(r, s)).collect())
}

/// The first three derivatives of `α` by `β`; `None` if the equation does not fix them.
fn implicit_derivatives<F: Field>(f: &F, n: &Partials<F::Element>) -> Option<[F::Element; 3]> {
    let factor = &f.neg(&f.inverse(&n[1][0])?);
    let first = f.mul(factor, &n[0][1]);
    let in_first = |terms: &[(i64, &F::Element)]| {
        terms.iter().fold(f.zero(), |sum, &term| f.combination(&[(1, &f.mul(&sum, &first)), term]))
    };
    let second = f.mul(factor, &in_first(&[(1, &n[2][0]), (2, &n[1][1]), (1, &n[0][2])]));
    let cubic = in_first(&[(1, &n[3][0]), (3, &n[2][1]), (3, &n[1][2]), (1, &n[0][3])]);
    let mixed = f.mul(&second, &in_first(&[(3, &n[2][0]), (3, &n[1][1])]));
    let third = f.mul(factor, &f.add(&cubic, &mixed));
    Some([first, second, third])
}
