//! Newton's interpolation as two triangular matrices, which serve any number of the first nodes.

use crate::arith::{Rows, Strided};
use crate::fricke::generate::series::short_series::ShortSeries;

pub(super) struct Interpolation<'a> {
    words: &'a ShortSeries,
    /// Row `p` takes the first `p + 1` values to their divided difference.
    differences: Rows,
    /// Row `t` has the coefficient of `Xᵗ` in each of `1, X − x₀, (X − x₀)(X − x₁), …`.
    monomials: Rows,
}

impl<'a> Interpolation<'a> {
    /// For distinct `nodes`, and the first `terms` coefficients.
    pub(super) fn new(words: &'a ShortSeries, nodes: &[u64], terms: usize) -> Self {
        let prime = &words.prime;
        let count = nodes.len();
        let mut weights = vec![1; count];
        for (p, &node) in nodes.iter().enumerate() {
            for (i, (weight, &own)) in weights.iter_mut().zip(nodes).enumerate() {
                *weight = prime.mul(*weight, if i == p { 1 } else { prime.sub(own, node) });
            }
        }
        weights = prime.inv_all(&weights).iter().map(|&weight| prime.mul(weight, words.one)).collect();
        let mut differences = Rows::new(count, count);
        for (p, &node) in nodes.iter().enumerate().rev() {
            differences.row_mut(p)[..=p].copy_from_slice(&weights[..=p]);
            words.kernels.encode(&mut differences.row_mut(p)[..=p]);
            for (weight, &own) in weights[..p].iter_mut().zip(nodes) {
                *weight = prime.mul(*weight, prime.sub(own, node));
            }
        }

        let mut monomials = Rows::new(terms, count);
        let mut product = vec![0; terms];
        product[0] = words.one;
        for (p, &node) in nodes.iter().enumerate() {
            let mut lower = 0;
            for (t, coefficient) in product.iter_mut().enumerate().take(p + 2) {
                monomials.row_mut(t)[p] = *coefficient;
                (*coefficient, lower) = (prime.sub(lower, prime.mul(*coefficient, node)), *coefficient);
            }
        }
        (0..terms).for_each(|t| words.kernels.encode(monomials.row_mut(t)));
        Self { words, differences, monomials }
    }

    /// Each of `width` columns of `values` is a polynomial of `points` terms at as many nodes. Writes its
    /// first `terms` coefficients to that column of `out`.
    pub(super) fn apply(
        &self,
        (out, stride): (&mut [u64], usize),
        values: Strided<'_>,
        [terms, points, width]: [usize; 3],
    ) {
        let mut newton = Rows::new(points, width);
        for p in 0..points {
            self.words.combine(newton.row_mut(p), &self.differences.row(p)[..=p], values, width);
        }
        for t in 0..terms {
            self.words.combine(
                &mut out[t * stride..],
                &self.monomials.row(t)[t..points],
                newton.from(t),
                width,
            );
        }
    }
}
