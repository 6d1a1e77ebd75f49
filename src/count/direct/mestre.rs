//! Mestre's method: baby steps and giant steps on the curve and its twist, for `229 < p < 2⁶³`.
//!
//! The possible traces always form an arithmetic progression. The 2-torsion fixes it modulo 2 or
//! 4; then each point keeps exactly the terms that kill it, until one is left. By Mestre's theorem
//! some point of the curve or of its twist leaves only one. Costs about `2p^(1/4)` affine
//! additions of six word products each, with a logarithmic number of inversions.

use rug::Integer;

use crate::curve::jacobian::{Affine, Group};
use crate::curve::two_torsion::{Cubic, Roots};
use crate::field::{Arithmetic, Montgomery};
use crate::{Curve, Error, Result};

type Word = Montgomery<1>;
type Point = Affine<Word>;

/// The traces `first + k·step` for `k < count`.
#[derive(Clone, Copy)]
struct Candidates {
    first: i64,
    step: i64,
    count: i64,
}

pub(super) fn order(curve: &Curve, seed: u64) -> Result<Integer> {
    let (p, field) = (curve.p().to_u64_wrapping(), &Word::new(curve.p()));
    let cubic = Cubic { field, a: field.import(curve.a()), b: field.import(curve.b()) };
    let mut candidates = initial_candidates(curve, &cubic);
    // Consecutive abscissae from an arbitrary start, so that none is missed.
    let start = seed.wrapping_add(1).wrapping_mul(FIBONACCI_MULTIPLIER) % p;
    let mut abscissae = (start..p).chain(0..start);
    while candidates.count > 1 {
        let x = [abscissae.next().ok_or_else(|| inconsistent("no point singles out an order"))?];
        let d = cubic.evaluate(&x);
        // (xd, d²) lies on y² = x³ + ad²x + bd³, whose trace is (d/p)·t.
        let sign = i64::from(legendre(curve, &d));
        if sign == 0 {
            continue;
        }
        let group = Group { field, a: field.mul(&cubic.a, &field.square(&d)) };
        let point = Some([field.mul(&x, &d), field.square(&d)]);
        candidates = narrow(&group, &point, p, sign, candidates)
            .ok_or_else(|| inconsistent("no order in Hasse's interval kills a point"))?;
    }
    Ok(Integer::from(curve.p() + 1u32) - candidates.first)
}

fn inconsistent(why: &str) -> Error {
    Error::Inconsistent(format!("Mestre's method: {why}"))
}

/// `R = 2⁶⁴` is a square, so an element has the symbol of its Montgomery form.
fn legendre(curve: &Curve, x: &[u64; 1]) -> i32 {
    curve.field().legendre(&x[0].into())
}

/// The traces in Hasse's interval that the points of order 2 allow.
fn initial_candidates(curve: &Curve, cubic: &Cubic<Word>) -> Candidates {
    let (p, field) = (curve.p().to_i64_wrapping(), cubic.field);
    let (order, step) = match cubic.roots(curve.p()) {
        Roots::None => (1, 2),
        Roots::Three => (0, 4),
        // The one point of order 2 is a double exactly when the cubic's slope there is a square.
        Roots::One(x) => (1 - legendre(curve, &field.add(&field.triple(&field.square(&x)), &cubic.a)), 4),
    };
    let bound = (4 * p as u128).isqrt() as i64;
    let first = (p % 4 + 1 - i64::from(order) + bound).rem_euclid(step) - bound;
    Candidates { first, step, count: (bound - first) / step + 1 }
}

/// The candidates `t` for which `p + 1 − sign·t` kills `point`; `None` if there are none.
fn narrow(
    group: &Group<Word>,
    point: &Point,
    p: u64,
    sign: i64,
    candidates: Candidates,
) -> Option<Candidates> {
    let Candidates { first, step, count } = candidates;
    // The unknown k solves k·unit = target. A giant step at c tests every k with |k − c| ≤ reach.
    let reach = (count / 2).isqrt();
    let stride = 2 * reach + 1;
    let scalars = [Integer::from(sign * step), Integer::from(p + 1) - sign * (first + reach * step)];
    let ends = group.normalise(&scalars.map(|scalar| group.multiply(point, &scalar)));
    let (unit, first_giant) = (ends[0], ends[1]);
    let babies = progression(group, None, unit, reach as usize + 1);

    // The solutions are a residue class modulo the order of `unit`, so two of them give all.
    let (least, period) = if let Some(period) = (1..babies.len()).find(|&j| babies[j].is_none()) {
        let j = babies.iter().position(|baby| *baby == first_giant)?;
        ((reach + j as i64) % period as i64, period as i64)
    } else {
        let leap = group.add(&group.double(&group.lift(&babies[reach as usize])), &unit);
        let leap = group.negate(&group.normalise(&[leap])[0]);
        let giants = progression(group, first_giant, leap, ((count - 1) / stride + 1) as usize);
        let table = Table::new(&babies);
        let mut solutions = Vec::new();
        for (giant, centre) in giants.iter().zip((0..).map(|i| reach + i * stride)) {
            for j in table.find(giant) {
                solutions.extend((babies[j] == *giant).then_some(centre + j as i64));
                solutions.extend((j > 0 && group.negate(&babies[j]) == *giant).then_some(centre - j as i64));
            }
            if solutions.len() > 1 {
                break;
            }
        }
        solutions.sort_unstable();
        let least = *solutions.first()?;
        (least, solutions.get(1).map_or(count, |next| next - least))
    };
    let count = (least < count).then(|| (count - 1 - least) / period + 1)?;
    Some(Candidates { first: first + least * step, step: step * period, count })
}

/// `start + i·step` for `i < count`. Each round doubles the list with one inversion.
fn progression(group: &Group<Word>, start: Point, mut step: Point, count: usize) -> Vec<Point> {
    let f = group.field;
    let mut points = Vec::with_capacity(count + 1);
    let mut inverses = Vec::with_capacity(count / 2 + 2);
    points.push(start);
    while points.len() < count {
        let Some([step_x, step_y]) = step else {
            return points.into_iter().cycle().take(count).collect();
        };
        // The step, which must be doubled for the next round, shares the inversion.
        let (known, wanted) = (points.len(), points.len().min(count - points.len()));
        let operand = |points: &[Point], i: usize| if i < wanted { points[i] } else { step };
        inverses.clear();
        inverses.extend((0..=wanted).map(|i| match operand(&points, i) {
            Some([x, y]) if x == step_x => f.add(&y, &step_y),
            Some([x, _]) => f.sub(&x, &step_x),
            None => f.zero(),
        }));
        f.invert_all(&mut inverses);
        for (i, inverse) in inverses.iter().enumerate() {
            points.push(match operand(&points, i) {
                None => step,
                Some(_) if f.is_zero(inverse) => None,
                Some([x, y]) => {
                    let rise = if x == step_x {
                        f.add(&f.triple(&f.square(&x)), &group.a)
                    } else {
                        f.sub(&y, &step_y)
                    };
                    let slope = f.mul(&rise, inverse);
                    let sum_x = f.sub(&f.square(&slope), &f.add(&x, &step_x));
                    Some([sum_x, f.sub(&f.mul(&slope, &f.sub(&x, &sum_x)), &y)])
                }
            });
        }
        step = points.remove(known + wanted);
    }
    points
}

/// `2⁶⁴` over the golden ratio, which scatters consecutive integers (Knuth).
const FIBONACCI_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// The indices of the baby steps by abscissa, in open addressing, mostly empty so that a miss
/// seldom takes a second probe.
struct Table {
    slots: Vec<u32>,
}

impl Table {
    const EMPTY: u32 = u32::MAX;

    fn new(points: &[Point]) -> Self {
        let mut table = Self { slots: vec![Self::EMPTY; (8 * points.len()).next_power_of_two()] };
        for (index, point) in points.iter().enumerate() {
            let free = table.probes(point).find(|&slot| table.slots[slot] == Self::EMPTY);
            table.slots[free.expect("the probes never end")] = index as u32;
        }
        table
    }

    fn probes(&self, point: &Point) -> impl Iterator<Item = usize> + use<> {
        let hash = point.map_or(0, |[x, _]| x[0].wrapping_mul(FIBONACCI_MULTIPLIER) >> 32);
        let mask = self.slots.len() - 1;
        (hash as usize..).map(move |slot| slot & mask)
    }

    /// Some indices, among them those of `point` and of its negative.
    fn find(&self, point: &Point) -> impl Iterator<Item = usize> {
        let entries = self.probes(point).map(|slot| self.slots[slot]);
        entries.take_while(|&index| index != Self::EMPTY).map(|index| index as usize)
    }
}
