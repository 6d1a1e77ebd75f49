//! The prime 2. The order is even exactly when `x³ + ax + b` has a root.
//!
//! Then it is known modulo 4 as well, and a chain of 2-isogenies may give more. If it is odd,
//! Frobenius has no eigenvalue modulo 2, and Schoof's method applies modulo 4, 8 and so on.

use super::elkies::{Map, Way};
use super::{Examiner, Finding};
use crate::count::planner::value::Technique;
use crate::isogeny::eigenvalue::prime_power::Congruence;
use crate::{Curve, Field, Residue, ResidueKind, Result};

/// A curve with a point `(root, 0)`.
#[derive(Clone)]
struct Marked<F: Field> {
    curve: Curve<F>,
    root: F::Element,
}

/// A point whose double is the marked one, and whose abscissa is rational.
struct Half<F: Field> {
    of: Marked<F>,
    abscissa: F::Element,
}

impl<F: Field> Marked<F> {
    /// The slope of the cubic at the root.
    fn slope(&self) -> F::Element {
        self.curve.cubic_slope(&self.root)
    }

    /// The marked point and the other rational points of order 2.
    fn all(self) -> Vec<Self> {
        let others = self.curve.other_two_torsion(&self.root).into_iter().flatten();
        others.chain([self.root]).map(|root| Self { curve: self.curve.clone(), root }).collect()
    }

    /// A longest path of at most `steps` halvings. Each half, taken to the quotient by its double, is the
    /// next marked point.
    ///
    /// Paths that descend the volcano end at its floor, so the search takes at most `2^steps` square
    /// roots, less than the exponentiation that a complete path leads to.
    fn longest_path(self, steps: u32) -> Vec<Half<F>> {
        let field = self.curve.field();
        let Some(offset) = (steps > 0).then(|| field.sqrt(&self.slope())).flatten() else {
            return Vec::new();
        };
        let quotient = self.curve.quotient_by_two_torsion(&self.root);
        let mut longest = Vec::new();
        for offset in [field.neg(&offset), offset] {
            let abscissa = field.add(&self.root, &offset);
            let rest =
                Self { curve: quotient.clone(), root: field.add(&abscissa, &offset) }.longest_path(steps - 1);
            if rest.len() >= longest.len() {
                longest = std::iter::once(Half { of: self.clone(), abscissa }).chain(rest).collect();
            }
            if longest.len() == steps as usize {
                break;
            }
        }
        longest
    }
}

impl<'a, F: Field> Examiner<'a, F> {
    /// What the prime 2 says about the trace.
    pub(super) fn examine_two(self) -> Finding<'a> {
        let curve = self.curve;
        let field = curve.field();
        let Some(root) = curve.two_torsion_abscissa() else {
            let first = self.residue(ResidueKind::Schoof, 2, vec![1]);
            return self.refine_by_schoof(first);
        };
        // 4 divides the order if there are three roots, or if the one point of order 2 is a double.
        let fourfold =
            field.character(&curve.discriminant()) == 1 || field.character(&curve.cubic_slope(&root)) == 1;
        let trace = (field.size().mod_u(4) + if fourfold { 1 } else { 3 }) % 4;
        let residue = self.residue(ResidueKind::Schoof, 4, vec![trace.into()]);
        // About half of the curves have a long chain.
        let offers = if fourfold {
            self.chain_offers(2, self.costs.frobenius(1), 0.5, &[Way::default()])
        } else {
            Vec::new()
        };
        let known = residue.clone();
        Finding::new(residue, offers, move |technique| {
            let Technique::Chain { length } = technique else { unreachable!("only chains are offered") };
            Ok(Finding::last(
                self.follow_halvings(Marked { curve: curve.clone(), root }, length)?.unwrap_or(known),
            ))
        })
    }

    /// The trace modulo the order of a rational cyclic subgroup of at most `2^length` points, if
    /// there is one of more than 4.
    fn follow_halvings(&self, marked: Marked<F>, length: u32) -> Result<Option<Residue>> {
        let ring = self.ring;
        let field = &ring.field;
        let paths = marked.all().into_iter().map(|start| start.longest_path(length - 1));
        let mut path = paths.max_by_key(Vec::len).unwrap_or_default();
        let Some(last) = path.pop().filter(|_| !path.is_empty()) else { return Ok(None) };
        // λ is 1 modulo 4 if the last point, of order 4, is rational.
        let rational = field.character(&last.of.curve.cubic(&last.abscissa)) == 1;
        let known = Congruence { value: if rational { 1 } else { 3 }, modulus: 4 };
        let vanishing_at = |x: &F::Element| ring.poly(&[field.neg(x), field.one()]);
        let map = |half: &Half<F>| Map {
            numerator: ring.poly(&[half.of.slope(), field.neg(&half.of.root), field.one()]),
            denominator: vanishing_at(&half.of.root),
        };
        let maps: Vec<Map> = path.iter().map(map).collect();
        let lambda = self.eigenvalue_behind(&maps, &vanishing_at(&last.abscissa), known)?;
        Ok(Some(self.residue_of_eigenvalue(lambda)))
    }
}
