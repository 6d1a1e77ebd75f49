//! Long Weierstrass equations: their invariants, and the change of variables to the short one.

use rug::Integer;

use crate::PrimeField;

/// `y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆`, as `[a₁, a₂, a₃, a₄, a₆]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LongModel(pub(crate) [Integer; 5]);

impl LongModel {
    fn is_short(&self) -> bool {
        self.0[..3].iter().all(Integer::is_zero)
    }

    /// `[b₂, b₄, b₆]` over the integers: `(2y + a₁x + a₃)² = 4x³ + b₂x² + 2b₄x + b₆`.
    fn b_invariants(&self) -> [Integer; 3] {
        let [a1, a2, a3, a4, a6] = &self.0;
        [a2.clone() * 4u32 + a1 * a1, a4.clone() * 2u32 + a1 * a3, a6.clone() * 4u32 + a3 * a3]
    }

    /// `[c₄, c₆]` over the integers.
    fn c_invariants(&self) -> [Integer; 2] {
        let [b2, b4, b6] = self.b_invariants();
        let square = b2.clone().square();
        [square.clone() - &b4 * 24u32, (b4 * 36u32 - square) * b2 - b6 * 216u32]
    }

    pub(super) fn discriminant(&self, field: &PrimeField) -> Integer {
        if self.is_short() {
            let [.., a, b] = &self.0;
            return field.reduce(
                (Integer::from(a.square_ref()) * a * 4u32 + Integer::from(b.square_ref()) * 27u32) * -16,
            );
        }
        let [c4, c6] = self.c_invariants();
        field.reduce((c4.clone().square() * c4 - c6.square()).div_exact_u(1728))
    }

    pub(super) fn j_invariant(&self, field: &PrimeField) -> Integer {
        let [c4, _] = self.c_invariants();
        field.div(field.pow(&c4, 3), self.discriminant(field)).expect("the curve is not singular")
    }

    /// The coefficients of the short equation; `None` for `p ≤ 3`, unless this one is short.
    pub(super) fn to_short(&self, field: &PrimeField) -> Option<(Integer, Integer)> {
        if self.is_short() {
            return Some((self.0[3].clone(), self.0[4].clone()));
        }
        let [c4, c6] = self.c_invariants();
        Some((field.div(-c4, 48)?, field.div(-c6, 864)?))
    }

    /// Moves a point to the short equation. `p > 3`.
    pub(super) fn point_to_short(&self, field: &PrimeField, [x, y]: [Integer; 2]) -> [Integer; 2] {
        [field.add(&x, &self.x_shift(field)), field.add(&y, &self.y_shift(field, &x))]
    }

    /// Brings a point back from the short equation. `p > 3`.
    pub(super) fn point_from_short(&self, field: &PrimeField, x: &Integer, y: &Integer) -> [Integer; 2] {
        let x = field.sub(x, &self.x_shift(field));
        let y = field.sub(y, &self.y_shift(field, &x));
        [x, y]
    }

    fn x_shift(&self, field: &PrimeField) -> Integer {
        let [b2, ..] = self.b_invariants();
        field.div(b2, 12).expect("p > 3")
    }

    fn y_shift(&self, field: &PrimeField, x: &Integer) -> Integer {
        field.div(field.mul(&self.0[0], x) + &self.0[2], 2).expect("p > 3")
    }

    /// The sum of two points of this equation; `None` for the identity.
    pub(super) fn add(
        &self,
        field: &PrimeField,
        (x1, y1): (&Integer, &Integer),
        (x2, y2): (&Integer, &Integer),
    ) -> Option<[Integer; 2]> {
        let [a1, a2, a3, a4, _] = &self.0;
        let slope = if x1 == x2 {
            let rise = (x1.clone() * 3u32 + a2 + a2) * x1 + a4 - a1 * y1;
            field.div(rise, field.mul(a1, x1) + a3 + y1 + y2)?
        } else {
            field.div(y2 - y1, x2 - x1)?
        };
        let x = field.reduce((slope.clone() + a1) * &slope - a2 - x1 - x2);
        let y = field.reduce(slope * Integer::from(x1 - &x) - y1 - a1 * &x - a3);
        Some([x, y])
    }

    /// The quadratic twist over `F₂` or `F₃`.
    pub(super) fn small_twist(&self, field: &PrimeField) -> Self {
        let [a1, a2, a3, a4, a6] = self.0.clone();
        if *field.p() == 2 {
            // Adding (a₁x + a₃)² to the right-hand side flips the trace of each quadratic in y.
            return Self([a1.clone(), a2 + a1, a3.clone(), a4, a6 + a3]);
        }
        // Modulo 3 the curve is y² = x³ + b₂x² − b₄x + b₆, and −1 is not a square.
        let [b2, b4, b6] = self.b_invariants();
        Self([Integer::new(), -b2, Integer::new(), -b4, -b6])
    }
}
