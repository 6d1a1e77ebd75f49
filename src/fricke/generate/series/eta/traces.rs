//! Every `ℓ`-th term of each product of a giant and a baby.
//!
//! Cut into stretches of `ℓ` terms, a series is a matrix whose columns are polynomials in `q = zˡ`. The
//! wanted terms are the sum over `r` of column `r` of the giant times column `−r` of the baby, if each is
//! first shifted by what its exponent adds to the power of `z`. At each of a few nodes `q` that is one
//! matrix product for all the powers. A short giant needs only the first nodes.

use std::ops::Range;

use super::Sizes;
use super::interpolation::Interpolation;
use crate::arith::{Nodes, Rows, STRIP, Strided};
use crate::fricke::generate::series::short_series::ShortSeries;
use crate::{Cancel, Result};

/// The buffers, each for one tile of columns.
pub(super) struct Traces {
    sizes: Sizes,
    /// For each giant, how many stretches its products need. It never falls.
    stretches: Vec<usize>,
    /// The stretches of one strip of babies.
    columns: Rows,
    /// A row for each node.
    baby_values: Rows,
    giant_values: Rows,
    products: Rows,
    /// The sum of the `products` of all tiles. Power `k` has column `k − 1`.
    sums: Rows,
}

impl Traces {
    pub(super) fn new(sizes: Sizes) -> Self {
        let Sizes { ell, babies, giants, tile, .. } = sizes;
        let mut most = 1;
        let needed = |j: usize| {
            let exponents = j * babies + 1..=ell.min((j + 1) * babies);
            most = exponents.map(|k| sizes.row(k).len + sizes.delay(k)).fold(most, usize::max);
            most
        };
        let stretches: Vec<usize> = (0..giants).map(needed).collect();
        let points = 2 * most - 1;
        Self {
            sizes,
            stretches,
            columns: Rows::new(1, sizes.stretches * tile * STRIP),
            baby_values: Rows::new(points, tile * babies),
            giant_values: Rows::new(points, tile * giants),
            products: Rows::new(1, giants * babies),
            sums: Rows::new(points, giants * babies),
        }
    }

    pub(super) fn words(&Sizes { babies, giants, stretches, tile, .. }: &Sizes) -> usize {
        stretches * (tile * (STRIP + 2 * babies + 2 * giants) + 2 * giants * babies + 6 * stretches)
    }

    /// Row `t`, column `k − 1` is kept term `t` of the product for power `k`, for the terms that fix its sum.
    /// `cut_babies` does what [`Babies::cut`](super::babies::Babies::cut) does.
    pub(super) fn compute(
        &mut self,
        words: &ShortSeries,
        cut_babies: impl Fn(usize, Range<usize>, &mut [u64]),
        giants: &Rows,
        cancel: &Cancel,
    ) -> Result<Rows> {
        let Sizes { ell, tile, .. } = self.sizes;
        let ShortSeries { kernels, prime, .. } = words;
        let points = self.sums.rows();
        let most = points.div_ceil(2);
        let nodes = Nodes::new(*kernels, *prime, points);
        (0..points).for_each(|point| self.sums.row_mut(point).fill(0));
        for columns in self.sizes.tiles() {
            cancel.check()?;
            let width = columns.len();
            for strip in 0..self.sizes.strips() {
                let cut = &mut self.columns.row_mut(0)[..most * width * STRIP];
                cut_babies(strip, columns.clone(), cut);
                let cut = Strided { words: cut, stride: width * STRIP };
                let values = self.baby_values.onto_column(strip * tile * STRIP);
                kernels.evaluate_columns(&nodes, values, cut, [most, points, width * STRIP]);
            }
            for (j, &stretches) in self.stretches.iter().enumerate() {
                let start = self.sizes.margin() + columns.start - self.sizes.giant_shift(j);
                let cut = Strided { words: &giants.row(j)[start..], stride: ell };
                let values = self.giant_values.onto_column(j * tile);
                kernels.evaluate_columns(&nodes, values, cut, [stretches, most + stretches - 1, width]);
            }
            (0..points).for_each(|point| self.add_products(words, point, width));
        }
        Ok(self.interpolate(words, &nodes.values[..points]))
    }

    /// Adds the matrix product of a tile of `width` columns at one node, for the giants that need that node.
    fn add_products(&mut self, ShortSeries { kernels, prime, .. }: &ShortSeries, point: usize, width: usize) {
        let Sizes { babies, giants, tile, .. } = self.sizes;
        let most = self.stretches[giants - 1];
        let first = self.stretches.partition_point(|&stretches| most + stretches - 1 <= point);
        let left = Strided { words: &self.giant_values.row(point)[first * tile..], stride: tile };
        let products = &mut self.products.row_mut(0)[..(giants - first) * babies];
        for strip in 0..self.sizes.strips() {
            let right =
                Strided { words: &self.baby_values.row(point)[strip * tile * STRIP..], stride: STRIP };
            let out = (&mut products[strip * STRIP..], babies);
            kernels.matrix_product(prime, out, left, right, [giants - first, width, STRIP]);
        }
        kernels.add_residues(prime, &mut self.sums.row_mut(point)[first * babies..], products);
    }

    fn interpolate(&self, words: &ShortSeries, nodes: &[u64]) -> Rows {
        let Sizes { ell, babies, giants, .. } = self.sizes;
        let most = self.stretches[giants - 1];
        let interpolation = Interpolation::new(words, nodes, most);
        let mut terms = Rows::new(most, giants * babies);
        for (j, &stretches) in self.stretches.iter().enumerate() {
            let values = self.sums.from(0).columns_from(j * babies);
            interpolation.apply(
                terms.onto_column(j * babies),
                values,
                [stretches, most + stretches - 1, babies],
            );
        }
        for k in (1..=ell).filter(|&k| self.sizes.delay(k) == 1) {
            (0..self.sizes.row(k).len).for_each(|t| terms.row_mut(t)[k - 1] = terms.row(t + 1)[k - 1]);
        }
        terms
    }
}
