//! From residues to the trace, by baby steps and giant steps over exact and Atkin information.
//!
//! For a point `P` and `Q = [m]P`, the trace `t₀ + mu` has `[u]Q = [p + 1 − t₀]P`. [`sums`] splits `u`
//! into a baby `a ± b`, whose abscissa goes into a [`table`], and a giant `c ± d`, which is looked up.
//! `C` candidates cost `√(2C)` sums of 3½ products each, and more giants if the table is bounded.
//!
//! The search never stops at the first match: a group that is nearly `Z/n × Z/n` has several. All
//! are collected, and further points of the curve and of its twist leave one.

mod points;
mod sums;
mod table;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rug::Integer;

use super::knowledge::Selection;
use crate::curve::Point;
use crate::poly::Ring;
use crate::{Cancel, Curve, Error, Options, Result};
use points::{Adder, Points};
use sums::Sums;
use table::Table;

/// Pairs of points that share one inversion.
const BATCH: usize = 768;

/// With more matches than this the point has small order, and another is tried.
const MOST_MATCHES: usize = 1 << 12;

/// How many random points are tried before giving up. By Mestre's theorem each one rules out a
/// wrong trace, or has large order, with a probability of at least about 1/4.
const ATTEMPTS: usize = 400;

/// The trace of `curve`, with a table of at most about `capacity` points.
pub(super) fn trace(
    ring: &Ring,
    curve: &Curve,
    selection: &Selection<'_>,
    capacity: f64,
    options: &Options,
) -> Result<Integer> {
    let bound = Integer::from(curve.p() * 4u32).sqrt();
    let sums = Sums::new(selection, &bound, capacity);
    let mut rng = ChaCha8Rng::seed_from_u64(options.seed);
    let mut candidates: Option<Vec<Integer>> = None;
    for attempt in 0..ATTEMPTS {
        let sign = if attempt % 2 == 0 { 1 } else { -1 };
        let (model, point) = curve.random_model_with_point(sign < 0, &mut rng);
        let order = |trace: &Integer| Integer::from(curve.p() + 1u32) - trace * sign;
        if let Some(candidates) = &mut candidates {
            candidates.retain(|trace| model.multiply(&point, &order(trace)).is_infinity());
        } else {
            let top = sums.giants[0].iter().copied().max().unwrap_or(0);
            let unit = model.multiply(&point, &Integer::from(&sums.modulus * sign));
            let target = model.multiply(&point, &order(&(Integer::from(&sums.modulus * top) + &sums.base)));
            candidates = Search { ring, curve: &model, cancel: &options.cancel }
                .solve(&sums, &unit, (&target, top))?
                .map(|solutions| {
                    let traces = solutions.into_iter().map(|u| Integer::from(&sums.modulus * u) + &sums.base);
                    let allowed = |trace: &Integer| {
                        selection
                            .sets
                            .iter()
                            .all(|set| set.traces.contains(&trace.mod_u(set.modulus as u32).into()))
                    };
                    traces.filter(|trace| *trace.as_abs() <= bound && allowed(trace)).collect()
                });
        }
        match candidates.as_deref() {
            Some([]) => {
                return Err(Error::Inconsistent(
                    "no trace agrees with both the residues and the points".into(),
                ));
            }
            Some([trace]) => return Ok(trace.clone()),
            _ => {}
        }
    }
    Err(Error::Inconsistent("random points do not single out one trace".into()))
}

/// One search, on one model of the curve or its twist.
struct Search<'a> {
    ring: &'a Ring,
    curve: &'a Curve,
    cancel: &'a Cancel,
}

/// All the sums and differences of one point from each of two arrays, in batches. A batch pairs a
/// stretch of the first array with a few consecutive points of the second.
struct Grid {
    first: Points,
    second: Points,
    stretch: usize,
    depth: usize,
}

impl Grid {
    fn new(first: Points, second: Points) -> Self {
        let stretch = first.len().div_ceil(first.len().div_ceil(BATCH));
        let depth = (BATCH / stretch).clamp(1, second.len());
        Self { first, second, stretch, depth }
    }

    fn batches(&self) -> usize {
        self.first.len().div_ceil(self.stretch) * self.second.len().div_ceil(self.depth)
    }

    /// An upper bound on the keys of a batch.
    fn batch_keys(&self) -> usize {
        2 * self.stretch * self.depth
    }

    /// The ranges of the two arrays that a batch covers.
    fn ranges(&self, batch: usize) -> [std::ops::Range<usize>; 2] {
        let per_stretch = self.second.len().div_ceil(self.depth);
        let (first, second) = (batch / per_stretch * self.stretch, batch % per_stretch * self.depth);
        [
            first..self.first.len().min(first + self.stretch),
            second..self.second.len().min(second + self.depth),
        ]
    }

    /// The two indices behind a key of a batch, and the sign between them.
    fn locate(&self, batch: usize, key: usize) -> (usize, usize, i128) {
        let [first, second] = self.ranges(batch);
        let (pairs, pair) = (first.len() * second.len(), key % (first.len() * second.len()));
        (
            first.start + pair % first.len(),
            second.start + pair / first.len(),
            if key < pairs { 1 } else { -1 },
        )
    }
}

impl Search<'_> {
    /// Every `u` of `sums` with `[u − top]·unit = target`; `None` if there are too many.
    fn solve(&self, sums: &Sums, unit: &Point, (target, top): (&Point, i128)) -> Result<Option<Vec<i128>>> {
        let Sums { babies: [a, b], giants: [c, d], .. } = sums;
        let lowered: Vec<i128> = c.iter().map(|c| top - c).collect();
        let lists = [a, b, &lowered, d];
        let mut adder = Adder::new(self.ring, self.curve);
        let scalars: Vec<u128> = lists.iter().copied().flatten().map(|&scalar| scalar as u128).collect();
        // Faulting in the table's pages takes about as long as the multiples.
        let shared = rayon::current_num_threads() > 1;
        let (all, table) =
            rayon::join(|| adder.multiples(unit, &scalars), || Table::new(2 * a.len() * b.len(), shared));
        let mut start = 0;
        let [points_a, points_b, points_c, points_d] = lists.map(|list| {
            start += list.len();
            all.gather(list.len(), |index| start - list.len() + index)
        });
        let shifted =
            adder.add(&points_c, &adder.import(std::slice::from_ref(target)).gather(c.len(), |_| 0));
        let (babies, giants) = (Grid::new(points_a, points_b), Grid::new(shifted, points_d));

        self.scan(&babies, |batch, keys| {
            table.insert(keys, (batch * babies.batch_keys()) as u32);
            true
        })?;
        let matches = Mutex::new(BTreeSet::new());
        let complete = self.scan(&giants, |batch, keys| {
            let mut few = true;
            table.find(keys, |key, index| {
                let (i, j, sign) =
                    babies.locate(index as usize / babies.batch_keys(), index as usize % babies.batch_keys());
                let baby = a[i] + sign * b[j];
                let (i, j, sign) = giants.locate(batch, key);
                let mut matches = matches.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
                few = matches.len() <= MOST_MATCHES;
                if few {
                    matches.extend([baby, -baby].map(|baby| c[i] - sign * d[j] + baby));
                }
            });
            few
        })?;
        let matches = matches.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner);
        let holds = |u: &i128| self.curve.multiply(unit, &(u - top).into()) == *target;
        Ok(complete.then(|| matches.into_iter().filter(holds).collect()))
    }

    /// A thread is woken only for several batches.
    fn workers(&self, grid: &Grid) -> usize {
        (grid.batches() / 4).clamp(1, rayon::current_num_threads())
    }

    /// Gives `take` the keys of every batch, on all threads. Returns whether it never said to stop.
    fn scan(&self, grid: &Grid, take: impl Fn(usize, &[u64]) -> bool + Sync) -> Result<bool> {
        let next = AtomicUsize::new(0);
        let work = |_| {
            let (mut adder, mut keys) = (Adder::new(self.ring, self.curve), Vec::new());
            let (mut left, mut right) = (None, adder.import(&[]));
            loop {
                let batch = next.fetch_add(1, Ordering::Relaxed);
                if batch >= grid.batches() {
                    return Ok(true);
                }
                self.cancel.check()?;
                let [first, second] = grid.ranges(batch);
                left.take_if(|(start, _)| *start != first.start);
                let repeat = || {
                    (
                        first.start,
                        grid.first.gather(first.len() * grid.depth, |i| first.start + i % first.len()),
                    )
                };
                right.resize(first.len() * second.len());
                for (place, index) in second.enumerate() {
                    right.fill(place * first.len()..(place + 1) * first.len(), &grid.second, index);
                }
                adder.keys_of_sums(&left.get_or_insert_with(repeat).1, &right, &mut keys);
                if !take(batch, &keys) {
                    return Ok(false);
                }
            }
        };
        (0..self.workers(grid)).into_par_iter().map(work).try_reduce(|| true, |a, b| Ok(a && b))
    }
}
