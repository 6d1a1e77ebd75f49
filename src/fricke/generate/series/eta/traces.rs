//! Every `ℓ`-th term of each product of a giant and a baby.
//!
//! Cut into stretches of `ℓ` terms, a series is a matrix whose columns are polynomials in `q = zˡ`. The
//! wanted terms are the sum over `r` of column `r` of the giant times column `−r` of the baby, if each is
//! first shifted by what its exponent adds to the power of `z`. At each of a few nodes `q` that is one
//! matrix product for all the powers. A short giant needs only the first nodes.

use super::Sizes;
use super::interpolation::Interpolation;
use super::powers::Powers;
use crate::arith::{LINE, Nodes, Rows, Strided};
use crate::fricke::generate::series::short_series::ShortSeries;
use crate::{Cancel, Result};

/// The buffers, each for one tile of columns.
pub(super) struct Traces {
    sizes: Sizes,
    /// For each giant, how many stretches its products need. It never falls.
    stretches: Vec<usize>,
    /// A row for each stretch. The babies are interleaved, so that they fill the lanes.
    columns: Rows,
    /// A row for each node.
    baby_values: Rows,
    giant_values: Rows,
    products: Rows,
    /// The sum of the `products` of all tiles. Power `k` has column `k − 1`.
    sums: Rows,
}

impl Sizes {
    /// The last exponent in the first stretch of baby `i`.
    fn baby_shift(&self, i: usize) -> usize {
        self.first_kept((i + 1) % self.ell)
    }

    /// How many zeros come before giant `j` in its first stretch.
    fn giant_shift(&self, j: usize) -> usize {
        (self.ell - self.first_kept(j * self.babies)) % self.ell
    }

    /// 1 if the product of the shifted factors of power `k` has a constant term of negative exponent.
    fn delay(&self, k: usize) -> usize {
        usize::from(self.baby_shift((k - 1) % self.babies) < self.giant_shift((k - 1) / self.babies))
    }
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
            columns: Rows::new(most, tile * babies),
            baby_values: Rows::new(points, tile * babies),
            giant_values: Rows::new(points, tile * giants),
            products: Rows::new(1, giants * babies),
            sums: Rows::new(points, giants * babies),
        }
    }

    pub(super) fn words(&Sizes { babies, giants, stretches, tile, .. }: &Sizes) -> usize {
        stretches * (tile * (3 * babies + 2 * giants) + 2 * giants * babies + 6 * stretches)
    }

    /// Row `t`, column `k − 1` is kept term `t` of the product for power `k`, for the terms that fix its sum.
    pub(super) fn compute(&mut self, words: &ShortSeries, powers: &Powers, cancel: &Cancel) -> Result<Rows> {
        let Sizes { ell, babies, giants, tile, .. } = self.sizes;
        let ShortSeries { kernels, prime, .. } = words;
        let (most, points) = (self.columns.rows(), self.sums.rows());
        let nodes = Nodes::new(*kernels, *prime, points);
        (0..points).for_each(|point| self.sums.row_mut(point).fill(0));
        for start in (0..ell).step_by(tile) {
            cancel.check()?;
            let width = tile.min(ell - start);
            self.cut_babies(powers, start, width);
            let shape = [most, points, width * babies];
            kernels.evaluate_columns(&nodes, self.baby_values.onto(0), self.columns.from(0), shape);
            for j in 0..giants {
                let columns = Strided {
                    words: &powers.giant(j)[ell + start - self.sizes.giant_shift(j)..],
                    stride: ell,
                };
                let shape = [self.stretches[j], most + self.stretches[j] - 1, width];
                let values = self.giant_values.onto_column(j * tile);
                kernels.evaluate_columns(&nodes, values, columns, shape);
            }
            for point in 0..points {
                let first = self.stretches.partition_point(|&stretches| most + stretches - 1 <= point);
                let left = Strided { words: &self.giant_values.row(point)[first * tile..], stride: tile };
                let right = Strided { words: self.baby_values.row(point), stride: babies };
                let products = &mut self.products.row_mut(0)[..(giants - first) * babies];
                kernels.matrix_product(
                    prime,
                    (products, babies),
                    left,
                    right,
                    [giants - first, width, babies],
                );
                kernels.add_residues(prime, &mut self.sums.row_mut(point)[first * babies..], products);
            }
        }

        let interpolation = Interpolation::new(words, &nodes.values[..points], most);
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
        Ok(terms)
    }

    /// Copies `width` columns of every baby, from `start` on, a line of babies at a time. Their stretches
    /// run backward.
    fn cut_babies(&mut self, powers: &Powers, start: usize, width: usize) {
        let Sizes { ell, babies, .. } = self.sizes;
        for first in (0..babies).step_by(LINE) {
            let series: [&[u64]; LINE] = std::array::from_fn(|i| {
                &powers.baby(first + i)[ell + self.sizes.baby_shift(first + i) + 1 - start - width..]
            });
            for t in 0..self.columns.rows() {
                let sources = series.map(|series| &series[t * ell..][..width]);
                let columns = self.columns.row_mut(t)[..width * babies].rchunks_exact_mut(babies);
                for (r, column) in (0..width).zip(columns) {
                    for (word, source) in column[first..][..LINE].iter_mut().zip(&sources) {
                        *word = source[r];
                    }
                }
            }
        }
    }
}
