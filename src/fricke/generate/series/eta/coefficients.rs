//! From the `q`-series of the power sums to the coefficients in `E₄`, `E₆`, `Δ`, modulo one prime.
//!
//! A power sum has the shape of the row of the same number: a monomial times a polynomial in `1/j`. With
//! one power sum in each lane, the series are divided by their monomials and rewritten in `1/j`. Newton's
//! identities then run on their values at a few curves, one in each lane, and the results are interpolated.

use super::interpolation::Interpolation;
use super::{Sizes, newton};
use crate::arith::{Rows, STRIP, Strided};
use crate::fricke::eta::leading_ratios;
use crate::fricke::generate::series::expansions::divisor_series;
use crate::fricke::generate::series::short_series::ShortSeries;

/// The plain coefficients, row after row. Column `k − 1` of `sums`, times `corrections[k − 1]`, has the kept
/// terms of `gᵏ`.
pub(super) fn from_power_sums(
    words: &ShortSeries,
    sizes: &Sizes,
    sums: &Rows,
    corrections: &[u64],
) -> Vec<u64> {
    let ShortSeries { kernels, prime, .. } = words;
    let ell = sizes.ell;
    let lens: Vec<usize> = (1..=ell).map(|k| sizes.row(k).len).collect();
    let terms = lens.iter().copied().fold(1, usize::max);
    let inverses = prime.small_inverses(ell + 1);
    let in_j = in_inverse_j(words, sizes, sums, corrections, &inverses[..terms]);

    // The curves have 1/j = 1, 2, 3, …
    let nodes: Vec<u64> = (1..=terms as u64).collect();
    let mut vandermonde = Rows::new(terms, terms);
    let mut powers = vec![1; terms];
    for t in 0..terms {
        words.enter(vandermonde.row_mut(t), powers.iter().copied());
        powers.iter_mut().zip(&nodes).for_each(|(power, &node)| *power = prime.mul(*power, node));
    }
    let [monomials, reciprocals] = leading_monomials(words, ell, &nodes);
    let mut values = newton::power_sums(ell, terms);
    let mut row = Rows::new(1, terms);
    let mut polynomial = Vec::with_capacity(terms);
    for (column, &len) in lens.iter().enumerate().filter(|&(_, &len)| len > 0) {
        polynomial.clear();
        polynomial.extend((0..len).map(|t| in_j.row(t)[column]));
        words.combine(row.row_mut(0), &polynomial, vandermonde.from(0), terms);
        kernels.lane_dot(
            prime,
            values.row_mut(column + 1),
            row.from(0),
            monomials.from(column + 1),
            [1, terms],
        );
    }

    let symmetric = newton::coefficients(words, &values, terms, &inverses);
    let mut by_curve = Rows::new(terms, ell);
    for (column, &len) in lens.iter().enumerate().filter(|&(_, &len)| len > 0) {
        let [left, right] = [symmetric.from(column + 1), reciprocals.from(column + 1)];
        kernels.lane_dot(prime, row.row_mut(0), left, right, [1, terms]);
        // The neighbours that are interpolated with it may be longer.
        let wanted = terms.min(len + STRIP / 12 + 2);
        row.row(0)[..wanted].iter().enumerate().for_each(|(t, &word)| by_curve.row_mut(t)[column] = word);
    }
    let interpolation = Interpolation::new(words, &nodes, terms);
    let mut solved = Rows::new(terms, STRIP);
    let mut coefficients = Vec::with_capacity(1 + lens.iter().sum::<usize>() + terms + 1);
    coefficients.push(words.residue(1));
    for (strip, lens) in lens.chunks(STRIP).enumerate() {
        let most = lens.iter().copied().fold(0, usize::max);
        let values = by_curve.from(0).columns_from(strip * STRIP);
        interpolation.apply(solved.onto(0), values, [most, most, lens.len()]);
        for (column, &len) in lens.iter().enumerate() {
            coefficients.extend((0..len).map(|t| solved.row(t)[column]));
        }
    }
    // The product of the roots is ±ℓ times a power of Δ.
    coefficients.extend(std::iter::repeat_n(0, sizes.row(ell + 1).len - 1));
    coefficients.push(words.residue(if ell % 4 == 1 { ell as u64 } else { prime.neg(ell as u64) }));
    kernels.decode(prime, &mut coefficients);
    if words.one != 1 {
        let plain = prime.inv(words.one);
        coefficients.iter_mut().for_each(|word| *word = prime.mul(*word, plain));
    }
    coefficients
}

/// Row `t`, column `k − 1` is the coefficient of `j⁻ᵗ` in power sum `k` over its monomial. There are as many
/// rows as `inverses`.
fn in_inverse_j(
    words: &ShortSeries,
    sizes: &Sizes,
    sums: &Rows,
    corrections: &[u64],
    inverses: &[u64],
) -> Rows {
    let ShortSeries { kernels, prime, .. } = words;
    let (ell, terms) = (sizes.ell, inverses.len());
    let series = |constant, factor, power| -> Vec<u64> {
        divisor_series(constant, factor, power, terms).into_iter().map(|term| prime.reduce(term)).collect()
    };
    // The logarithmic derivatives of g(q), E₄ and E₆, and minus their exponents in each monomial.
    let slopes = [
        series(0, -2, 1),
        log_derivative(words, &series(1, 240, 3)),
        log_derivative(words, &series(1, -504, 5)),
    ];
    let mut exponents = Rows::new(3, ell);
    for which in 0..3 {
        let exponent = |k| Some(sizes.row(k)).map_or(0, |row| [row.order, row.e4, row.e6][which] as u64);
        words.enter(exponents.row_mut(which), (1..=ell).map(|k| prime.neg(exponent(k))));
    }
    // y = q·g¹²/E₄³.
    let slope_of_y = |t: usize| prime.sub(prime.mul(12, slopes[0][t]), prime.mul(3, slopes[1][t]));
    let mut y = vec![0, 1];
    for t in 1..terms - 1 {
        let sum = (1..=t).map(|s| i128::from(slope_of_y(s)) * i128::from(y[t + 1 - s])).sum();
        y.push(prime.mul(prime.reduce(sum), inverses[t]));
    }
    let mut minus_one = vec![0; terms];
    minus_one[0] = prime.neg(1);
    let minus_powers = words.geometric(&minus_one, &words.toeplitz(&y[..terms]), terms);

    // The reciprocals of the monomials have their last term first, so that a convolution is a dot product.
    let [mut slope, mut reciprocal, mut result] = [0; 3].map(|_| Rows::new(terms, ell));
    let mut row = Rows::new(1, ell);
    words.enter(reciprocal.row_mut(terms - 1), corrections.iter().map(|&c| prime.mul(c, ell as u64)));
    for t in 0..terms {
        if t > 0 {
            let weights = slopes.each_ref().map(|series| words.residue(series[t]));
            words.combine(slope.row_mut(t), &weights, exponents.from(0), ell);
            kernels.lane_dot(prime, row.row_mut(0), slope.from(1), reciprocal.from(terms - t), [t, ell]);
            words.combine(reciprocal.row_mut(terms - 1 - t), &[words.residue(inverses[t])], row.from(0), ell);
        }
        // Only the power sums past 12t have this term.
        let (first, width) = (12 * t, ell - 12 * t);
        let [left, right] =
            [sums.from(0), reciprocal.from(terms - 1 - t)].map(|rows| rows.columns_from(first));
        kernels.lane_dot(prime, &mut result.row_mut(t)[first..], left, right, [t + 1, width]);
        let weights: Vec<u64> = (0..t).map(|s| minus_powers.row(s)[t]).chain([words.residue(1)]).collect();
        words.combine(row.row_mut(0), &weights, result.from(0).columns_from(first), width);
        result.row_mut(t)[first..ell].copy_from_slice(&row.row(0)[..width]);
    }
    result
}

/// `q·f′/f`, for plain values with the constant term 1.
fn log_derivative(words: &ShortSeries, series: &[u64]) -> Vec<u64> {
    let mut slope = vec![0];
    for t in 1..series.len() {
        let known: i128 = (1..t).map(|s| i128::from(slope[s]) * i128::from(series[t - s])).sum();
        slope.push(words.prime.reduce(t as i128 * i128::from(series[t]) - known));
    }
    slope
}

/// Row `k` of the first is the monomial of row `k` on the curves with these values of `1/j`. The second has
/// the reciprocals.
fn leading_monomials(words: &ShortSeries, ell: usize, inverse_j: &[u64]) -> [Rows; 2] {
    let ShortSeries { kernels, prime, .. } = words;
    let count = inverse_j.len();
    // 1/ρ = E₆²/E₄³.
    let inverse_rho: Vec<u64> = inverse_j.iter().map(|&y| prime.sub(1, 1728 * y)).collect();
    let (j, rho) = (prime.inv_all(inverse_j), prime.inv_all(&inverse_rho));
    [(inverse_j, &rho), (&j, &inverse_rho)].map(|(first, second)| {
        let mut ratios = Rows::new(4, count);
        words.enter(ratios.row_mut(0), std::iter::repeat_n(1, count));
        words.enter(ratios.row_mut(1), first.iter().copied());
        words.enter(ratios.row_mut(2), second.iter().copied());
        words.enter(ratios.row_mut(3), first.iter().zip(second).map(|(&a, &b)| prime.mul(a, b)));
        let mut monomials = Rows::new(ell + 2, count);
        monomials.row_mut(0).copy_from_slice(ratios.row(0));
        for (k, ratio) in leading_ratios(ell as u32).enumerate() {
            let stride = monomials.stride();
            let (last, next) = monomials.tail_mut(k).split_at_mut(stride);
            kernels.lane_dot(prime, next, Strided { words: last, stride }, ratios.from(ratio), [1, count]);
        }
        monomials
    })
}
