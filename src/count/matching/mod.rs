//! From residues to the trace, by baby steps and giant steps over exact and Atkin information.
//!
//! For a point `P` and `Q = [m]P`, the trace `t₀ + mu` has `[u]Q = [q + 1 − t₀]P`. [`sums`] splits `2u`
//! into a baby `a ± b`, whose abscissa goes into a [`table`], and a giant `c ± d`, which is looked up.
//! Each kind is a [`grid`]. `C` candidates cost `√(2C)` sums of 3½ products each, and more giants if
//! the table is bounded.
//!
//! A count never stops at the first match: a group that is nearly `Z/n × Z/n` has several. All
//! are collected, and further points of the curve and of its twist leave one. But the first match may
//! be enough to reject a candidate of a search for curves.

mod grid;
mod points;
#[cfg(feature = "internals")]
pub(crate) mod rehearsal;
pub(super) mod selection;
mod sums;
mod table;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rug::Integer;

use super::candidates::{self, ATTEMPTS};
use super::{Condition, Count, Method, Rejection, Screened};
use crate::Field;
use crate::count::matching::selection::Selection;
use crate::curve::{Point, hasse};
use crate::poly::Ring;
use crate::{Cancel, Curve, Options, Residue, Result};
use grid::Grid;
use points::Adder;
use sums::Sums;
pub(super) use table::ENTRY_BYTES;
use table::{Suspect, Table};

/// With more matches than this the point has small order, and another is tried.
const MOST_MATCHES: usize = 1 << 12;

/// A search that may stop early looks for matches this many times. It expects to take a little over half of the
/// giant steps, so its table is the smaller by the square root of that.
const LOOKS: usize = 10;
const EARLY_TABLE: f64 = 0.75;

/// The trace of `curve`, with a table of at most about `capacity` points.
#[cfg(any(test, feature = "internals"))]
pub(super) fn trace<F: Field>(
    ring: &Ring<F>,
    curve: &Curve<F>,
    selection: &Selection<'_>,
    capacity: f64,
    options: &Options,
) -> Result<Integer> {
    Ok(trace_unless_refuted(ring, curve, selection, capacity, None, options)?.expect("there is no condition"))
}

/// The trace of `curve`, with a table of at most about `capacity` points; or else, if `condition` has a
/// [shortcut](Condition::shortcut_cofactor), perhaps why it fails.
pub(super) fn trace_unless_refuted<F: Field>(
    ring: &Ring<F>,
    curve: &Curve<F>,
    selection: &Selection<'_>,
    capacity: f64,
    condition: Option<&Condition>,
    options: &Options,
) -> Result<std::result::Result<Integer, Rejection>> {
    let field = curve.field();
    let bound = hasse::bound(field.size());
    let shortcut =
        condition.and_then(|condition| Some((condition, condition.shortcut_cofactor(field.size())?)));
    let early_capacity = (EARLY_TABLE * (selection.candidates + 1.0).exp2().sqrt()).max(1.0);
    let sums = Sums::new(
        selection,
        &bound,
        if shortcut.is_some() { capacity.min(early_capacity) } else { capacity },
    );
    let mut rng = ChaCha8Rng::seed_from_u64(options.seed);
    for twist in [false, true].into_iter().cycle().take(ATTEMPTS) {
        let (model, point) = curve.random_model_with_point(twist, &mut rng);
        let (unit, target) = rayon::join(
            || model.multiply(&point, &(sums.modulus.clone() * if twist { -1 } else { 1 })),
            || model.multiply(&point, &candidates::order(field, &sums.base, twist)),
        );
        let trace_of = |u: i128| Integer::from(&sums.modulus * u) + &sums.base;
        let rejection = OnceLock::new();
        let refutes = |condition: &Condition, u| {
            let count = Count::new(field.size(), trace_of(u), Method::Sea, Vec::new());
            if *count.trace.as_abs() <= bound
                && let Ok(Screened::Rejected(mut found)) = condition.judge(count, options)
            {
                // That order is known to be the curve's only if the curve's own demand is met.
                found.count = None;
                rejection.get_or_init(|| found);
            }
            rejection.get().is_some()
        };
        let is_enough = shortcut
            .filter(|(_, cofactor)| !twist && !model.multiply(&point, cofactor).is_infinity())
            .map(|(condition, _)| move |u| refutes(condition, u));
        let search = Search { ring, curve: &model, cancel: &options.cancel };
        let solutions = search.solve(&sums, &unit, &target, is_enough)?;
        if let Some(rejection) = rejection.into_inner() {
            return Ok(Err(rejection));
        }
        let Some(solutions) = solutions else { continue };
        let is_allowed = |trace: &Integer| {
            let holds = |set: &&Residue| set.traces.contains(&trace.mod_u(set.modulus as u32).into());
            *trace.as_abs() <= bound && selection.sets.iter().all(holds)
        };
        let traces = solutions.into_iter().map(trace_of);
        return candidates::single_out(curve, traces.filter(is_allowed).collect(), &mut rng).map(Ok);
    }
    Err(candidates::undecided())
}

/// One search, on one model of the curve or its twist.
struct Search<'a, F: Field> {
    ring: &'a Ring<F>,
    curve: &'a Curve<F>,
    cancel: &'a Cancel,
}

impl<F: Field> Search<'_, F> {
    /// Every `u` of `sums` with `[u]·unit = target`; `None` if there are too many, or if one of them
    /// `is_enough`.
    fn solve(
        &self,
        sums: &Sums,
        unit: &Point<F::Element>,
        target: &Point<F::Element>,
        is_enough: Option<impl Fn(i128) -> bool + Sync>,
    ) -> Result<Option<Vec<i128>>> {
        let [babies, giants] = Grid::both(self.ring, self.curve, sums, unit, target);
        let table = Table::new(babies.len(), self.workers(&babies) > 1);
        self.scan(&babies, |first, keys, _| {
            table.insert(keys, first);
            true
        })?;

        let holds = |&u: &i128| self.curve.multiply(unit, &u.into()) == *target;
        let matches = Mutex::new(BTreeSet::new());
        let sweep = |suspects: Vec<Suspect>| {
            table.sweep(suspects, |baby, giant| {
                let baby = babies.value(baby);
                let giant = giants.value(giant as usize);
                let found = [giant + baby, giant - baby].map(|double| double / 2);
                if is_enough.as_ref().is_some_and(|is_enough| found.into_iter().filter(holds).any(is_enough))
                {
                    return false;
                }
                let mut matches = matches.lock().unwrap_or_else(PoisonError::into_inner);
                matches.extend(found);
                matches.len() <= MOST_MATCHES
            })
        };
        let left = self.scan(&giants, |first, keys, suspects| {
            table.sift(keys, first as u64, suspects);
            let look = |key: usize| key / giants.len().div_ceil(LOOKS);
            let is_due = suspects.len() * self.workers(&giants) >= table.suspect_limit()
                || (is_enough.is_some() && look(first + keys.len()) > look(first));
            !is_due || sweep(std::mem::take(suspects))
        })?;
        let complete = left.is_some_and(sweep);
        let matches = matches.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(complete.then(|| matches.into_iter().filter(holds).collect()))
    }

    /// A thread is woken only for several batches.
    fn workers(&self, grid: &Grid) -> usize {
        (grid.batches() / 4).clamp(1, rayon::current_num_threads())
    }

    /// Gives `take` the keys of every batch and the number of the first, on all threads, each of
    /// which has a list of suspects. Returns all that the lists are left with; `None` if `take` said
    /// to stop.
    fn scan(
        &self,
        grid: &Grid,
        take: impl Fn(usize, &[u64], &mut Vec<Suspect>) -> bool + Sync,
    ) -> Result<Option<Vec<Suspect>>> {
        let next = AtomicUsize::new(0);
        let work = |_| {
            let mut adder = Adder::new(self.ring, self.curve);
            let mut keys = Vec::new();
            let mut suspects = Vec::new();
            let mut operands = [adder.import(&[]), adder.import(&[])];
            loop {
                let batch = next.fetch_add(1, Ordering::Relaxed);
                if batch >= grid.batches() {
                    return Ok(Some(suspects));
                }
                self.cancel.check()?;
                let first = grid.load(batch, &mut operands);
                adder.keys_of_sums(&operands[0], &operands[1], &mut keys);
                if !take(first, &keys, &mut suspects) {
                    return Ok(None);
                }
            }
        };
        let lists: Result<Option<Vec<_>>> = (0..self.workers(grid)).into_par_iter().map(work).collect();
        Ok(lists?.map(|lists| lists.concat()))
    }
}
