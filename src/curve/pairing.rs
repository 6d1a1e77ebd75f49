//! The Weil pairing on rational points, by Miller's algorithm, in O(log n) inversions. `p > 3`.

use rug::Integer;

use super::{Curve, Point};

impl Curve {
    /// `e_n(P, Q) = (−1)ⁿ f_P(Q)/f_Q(P)`, for two points that `n` kills.
    pub(crate) fn weil_pairing(&self, first: &Point, second: &Point, n: &Integer) -> Integer {
        let quotient = || self.field.div(self.miller(first, second, n)?, self.miller(second, first, n)?);
        // A line through multiples of one point meets the other only if they are dependent.
        match quotient() {
            None => Integer::from(1),
            Some(value) if n.is_odd() => self.field.neg(&value),
            Some(value) => value,
        }
    }

    /// The monic function with divisor `n(point) − n(O)`, at `at`; `None` if a line meets `at`.
    fn miller(&self, point: &Point, at: &Point, n: &Integer) -> Option<Integer> {
        let (field, (x, y)) = (&self.field, at.coordinates()?);
        point.coordinates()?;
        // The function with divisor (P) + (Q) − (P + Q) − (O), and P + Q.
        let step = |first: &Point, second: &Point| {
            let sum = self.add(first, second);
            let value = match (first.coordinates().zip(second.coordinates()), sum.coordinates()) {
                (None, _) => Integer::from(1),
                (Some(((x1, _), _)), None) => field.sub(x, x1),
                (Some(((x1, y1), other)), Some((x3, _))) => {
                    field.div(field.sub(y, y1) - self.slope((x1, y1), other)? * field.sub(x, x1), x - x3)?
                }
            };
            (value != 0).then_some((value, sum))
        };
        let (mut value, mut multiple) = (Integer::from(1), point.clone());
        for bit in (0..n.significant_bits() - 1).rev() {
            let (line, double) = step(&multiple, &multiple)?;
            (value, multiple) = (field.mul(&field.square(&value), &line), double);
            if n.get_bit(bit) {
                let (line, sum) = step(&multiple, point)?;
                (value, multiple) = (field.mul(&value, &line), sum);
            }
        }
        Some(value)
    }
}
