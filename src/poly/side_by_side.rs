//! `X^p` modulo many polynomials of one small degree at once, each in a vector lane of its own.
//!
//! One such polynomial fills the lanes badly, and pays for a long wait on each reduction. Here a squaring
//! takes `3d²/2` products in `F_p` and `2d` reductions for each, on full vectors.

use super::{Poly, Ring};
use crate::arith::{Operation, View};
use crate::{Cancel, Field, Result};

/// The most products that one coefficient sums modulo polynomials of this degree.
pub(crate) const fn products_side_by_side(degree: usize) -> usize {
    degree.div_ceil(2) + degree
}

impl<F: Field> Ring<F> {
    /// `X^p` modulo each of `moduli`, which are monic, of one degree above 1, and given by their other
    /// coefficients. The field is prime, and the ring has room for [`products_side_by_side`].
    pub(crate) fn frobenius_side_by_side(
        &self,
        moduli: &[Vec<F::Element>],
        cancel: &Cancel,
    ) -> Result<Vec<Poly>> {
        let Some(degree) = moduli.first().map(Vec::len) else { return Ok(Vec::new()) };
        let lanes = moduli.len();
        // An element of the rings is one array for each coefficient, in Montgomery form.
        let coefficient = |i: usize| {
            let mut array = self.zeros(lanes);
            moduli.iter().enumerate().for_each(|(lane, modulus)| self.set(&mut array, lane, &modulus[i]));
            self.neg(&self.scale(&array, self.radix()))
        };
        let zeros = || vec![self.zeros(lanes); degree];
        // X^(degree + j), for each j below the degree.
        let mut matrix: Vec<Vec<Poly>> = vec![(0..degree).map(coefficient).collect()];
        for j in 1..degree {
            let (first, last) = (&matrix[0], &matrix[j - 1]);
            let times_x = |i: usize| {
                let wrapped = self.apply(lanes, Operation::Mul(last[degree - 1].view(0), first[i].view(0)));
                if i == 0 { wrapped } else { self.add(&wrapped, &last[i - 1]) }
            };
            matrix.push((0..degree).map(times_x).collect());
        }

        let [mut power, mut doubled, mut high, mut next] = [0; 4].map(|_| zeros());
        power[1].fill(0..lanes, self.unit(), 0);
        let exponent = self.field.characteristic();
        for bit in (0..exponent.significant_bits() - 1).rev() {
            cancel.check()?;
            let shift = usize::from(exponent.get_bit(bit));
            for (twice, once) in doubled.iter_mut().zip(&power).skip(1) {
                self.apply_into(twice, lanes, Operation::Add(once.view(0), once.view(0)));
            }
            let mut products: Vec<[View<'_>; 2]> = Vec::with_capacity(products_side_by_side(degree));
            // Those of the coefficient `k` of the square, shifted.
            let square = |k: usize| {
                let k = k.checked_sub(shift);
                let pairs = k
                    .into_iter()
                    .flat_map(|k| ((k + 1).saturating_sub(degree)..=k / 2).map(move |i| (i, k - i)));
                pairs.map(|(i, j)| [power[i].view(0), if i == j { &power[j] } else { &doubled[j] }.view(0)])
            };
            let high = &mut high[..degree - 1 + shift];
            for (j, out) in high.iter_mut().enumerate() {
                products.clear();
                products.extend(square(degree + j));
                self.apply_into(out, lanes, Operation::Sum(&products));
            }
            for (i, out) in next.iter_mut().enumerate() {
                products.clear();
                products.extend(square(i));
                products.extend(high.iter().zip(&matrix).map(|(high, row)| [high.view(0), row[i].view(0)]));
                self.apply_into(out, lanes, Operation::Sum(&products));
            }
            std::mem::swap(&mut power, &mut next);
        }

        let one = self.monomial(0);
        let plain: Vec<Poly> = power
            .iter()
            .map(|array| self.apply(lanes, Operation::Mul(array.view(0), one.repeat(0))))
            .collect();
        let in_lane = |lane: usize| {
            let mut poly = self.zeros(degree);
            plain.iter().enumerate().for_each(|(i, array)| poly.copy_from(i, array, lane..lane + 1));
            poly
        };
        Ok((0..lanes).map(in_lane).collect())
    }
}
