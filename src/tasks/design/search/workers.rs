//! The threads of a search. Each counts the first candidate that has passed the [`TorsionFilter`], with early
//! abort, or else takes the next batch through it.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::SyncSender;
use std::sync::{Mutex, PoisonError};

use rug::Integer;

use super::journal::History;
use super::{Found, Search};
use crate::count::torsion::TorsionFilter;
use crate::integer::factor::Factoring;
use crate::tasks::design::group::Group;
use crate::{Cancel, Condition, Counter, Curve, Error, Field, Result, Screened};

/// A candidate that has been tried.
pub(super) struct Verdict<F: Field> {
    pub(super) candidate: u64,
    pub(super) hit: Option<Box<Found<F>>>,
}

/// What the threads of a search share.
pub(super) struct Workers<'a, F: Field> {
    search: &'a Search<F>,
    filter: TorsionFilter<'a, F>,
    counter: &'a Counter,
    history: History,
    /// The first candidate that no thread has taken.
    next: AtomicU64,
    /// The candidates that have passed the filter, and wait to be counted.
    passed: Mutex<BTreeMap<u64, Curve<F>>>,
}

impl<'a, F: Field> Workers<'a, F> {
    pub(super) fn new(search: &'a Search<F>, counter: &'a Counter, history: History) -> Result<Self> {
        Ok(Self {
            search,
            filter: TorsionFilter::new(&search.field, &search.condition, counter.options())?,
            counter,
            history,
            next: AtomicU64::new(search.progression().first),
            passed: Mutex::default(),
        })
    }

    /// Judges candidates until they run out, or nobody listens.
    pub(super) fn work(&self, verdicts: SyncSender<Result<Vec<Verdict<F>>>>) {
        // In a pool of its own a count neither spends work on primes that an early abort would
        // have spared, nor waits for a thread that is busy with another candidate.
        let mut alone = self.counter.options().clone();
        alone.threads = Some(1);
        let outcome = alone.install(|| {
            while let Some(batch) = self.step()? {
                verdicts.send(Ok(batch)).map_err(|_| Error::Cancelled)?;
            }
            Ok(())
        });
        if let Err(error) = outcome {
            // If nobody listens, the search has its outcome already.
            let _ = verdicts.send(Err(error));
        }
    }

    /// Counts a candidate that has passed the filter, or filters more. `None` if there are none left.
    fn step(&self) -> Result<Option<Vec<Verdict<F>>>> {
        let passed = || self.passed.lock().unwrap_or_else(PoisonError::into_inner);
        let first = passed().pop_first();
        if let Some((candidate, curve)) = first {
            return Ok(Some(vec![Verdict { candidate, hit: self.judge(candidate, curve)? }]));
        }
        let stride = self.search.progression().stride;
        let start = self.next.fetch_add(stride * self.filter.batch() as u64, Ordering::Relaxed);
        let indices = (start..self.search.candidates()).step_by(stride as usize).take(self.filter.batch());
        let open = indices.clone().filter(|&index| !self.history.rejects(index));
        let seed = self.counter.options().seed;
        let mut curves: Vec<_> =
            open.filter_map(|index| Some((index, self.search.candidate(index, seed)?))).collect();
        self.filter.retain(&mut curves)?;
        let failed = indices.filter(|index| curves.binary_search_by_key(index, |(index, _)| *index).is_err());
        let verdicts: Vec<_> = failed.map(|candidate| Verdict { candidate, hit: None }).collect();
        let is_over = verdicts.is_empty() && curves.is_empty();
        passed().extend(curves);
        Ok((!is_over).then_some(verdicts))
    }

    fn judge(&self, index: u64, curve: Curve<F>) -> Result<Option<Box<Found<F>>>> {
        let condition = &self.filter.condition();
        let options = self.counter.options();
        let Screened::Accepted(count) = self.counter.count_if(&curve, condition)? else { return Ok(None) };
        let group = Group { curve: &curve, order: &count.order, cancel: &options.cancel };
        let subgroup = group.prime_subgroup(&prime_part(&count.order, condition, &options.cancel)?)?;
        Ok(Some(Box::new(Found { candidate: index, curve, count, subgroup })))
    }
}

/// The prime of an order that meets `condition`.
fn prime_part(order: &Integer, condition: &Condition, cancel: &Cancel) -> Result<Integer> {
    if condition.exact {
        return Ok(Integer::from(order / &condition.max_cofactor));
    }
    let mut factoring = Factoring::new(order, &[]);
    loop {
        if let Some(prime) = factoring.found.largest_prime() {
            return Ok(prime.clone());
        }
        cancel.check()?;
        factoring.advance(1, &|| cancel.is_cancelled());
    }
}
