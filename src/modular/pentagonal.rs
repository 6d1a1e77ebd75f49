//! The terms that the series `T₂ₖ(q) = 1 + Σ (−1)ⁿ (6n ± 1)²ᵏ q^(n(3n ± 1)/2)` share.
//!
//! Every generalised pentagonal number is `2a`, `a + b` or `2a + b` for smaller ones (Enge, Hart
//! and Johansson), so each power of `q` costs one or two products. At `P` bits there are
//! `O(√(P / log |1/q|))` of them.

use rug::{Complex, Float};

/// One term of `T₀`, and the factor that takes it from each `T₂ₖ` to the next.
pub(super) struct Term {
    /// The generalised pentagonal number `c = n(3n ± 1)/2`.
    pub exponent: u64,
    /// `(6n ± 1)²`, which is `24c + 1`.
    pub factor: u64,
    /// `(−1)ⁿ qᶜ`.
    pub value: Complex,
}

/// The terms, the constant included, that matter to `T₀ … T₆` at the precision of `q`; `|q| < 1`.
pub(super) fn terms(q: &Complex) -> Vec<Term> {
    let precision = q.prec().0;
    let bits_per_power = -Float::with_val(64, q.abs_ref()).log2().to_f64();
    let matters =
        |c: &u64| *c as f64 * bits_per_power - 3.0 * ((24 * c + 1) as f64).log2() < f64::from(precision);
    let later = (2..).flat_map(|n: u64| [n * (3 * n - 1) / 2, n * (3 * n + 1) / 2]).take_while(matters);
    let exponents: Vec<u64> = [0, 1, 2].into_iter().chain(later).collect();

    let mut powers = vec![Complex::with_val(precision, 1), q.clone()];
    for known in 2..exponents.len() {
        let power = match Step::to(exponents[known], &exponents[..known]) {
            Step::Double(a) => powers[a].clone().square(),
            Step::Add(a, b) => powers[a].clone() * &powers[b],
            Step::DoubleAndAdd(a, b) => powers[a].clone().square() * &powers[b],
        };
        powers.push(power);
    }
    let term = |(index, (exponent, power)): (usize, (u64, Complex))| {
        let n = index.div_ceil(2);
        Term { exponent, factor: 24 * exponent + 1, value: if n % 2 == 1 { -power } else { power } }
    };
    exponents.into_iter().zip(powers).enumerate().map(term).collect()
}

/// A step of the addition sequence, on indices of earlier exponents.
enum Step {
    Double(usize),
    Add(usize, usize),
    DoubleAndAdd(usize, usize),
}

impl Step {
    /// The cheapest step to `target` from `known`, all the generalised pentagonal numbers below it.
    fn to(target: u64, known: &[u64]) -> Self {
        let pair = |multiple: u64| {
            let rest = |a: usize| known.binary_search(&target.checked_sub(multiple * known[a])?).ok();
            (1..known.len()).find_map(|a| Some((a, rest(a)?)))
        };
        if let (0, Ok(half)) = (target % 2, known.binary_search(&(target / 2))) {
            return Self::Double(half);
        }
        pair(1)
            .map(|(a, b)| Self::Add(a, b))
            .or_else(|| pair(2).map(|(a, b)| Self::DoubleAndAdd(a, b)))
            .expect("a generalised pentagonal number from 5 on is 2a + b for smaller ones")
    }
}

#[cfg(test)]
mod tests {
    use rug::ops::Pow;

    use super::*;

    #[test]
    fn the_addition_sequence_gives_the_plain_powers() {
        let q = Complex::with_val(400, (0.9, 0.4));
        let terms = terms(&q);
        assert!(terms.len() > 200);
        for term in terms {
            // 6n ± 1 gives n back.
            let sign = if (term.factor.isqrt() + 1) / 6 % 2 == 1 { -1 } else { 1 };
            let ratio = term.value / q.clone().pow(term.exponent) - sign;
            assert!(*Complex::abs(ratio).real() < 1e-100, "exponent {}", term.exponent);
        }
    }
}
