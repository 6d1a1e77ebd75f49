//! Searching for curves whose order meets a [`Condition`].
//!
//! A thread takes a batch of candidates through the [`TorsionFilter`], or else the first candidate that
//! has passed it, which it counts with early abort on one shared [`Counter`]. The calling thread puts their verdicts back in order, so the hits do not depend on timing.

mod candidates;
mod feasibility;
mod journal;

use std::collections::{BTreeMap, HashSet};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use rug::Integer;

pub use candidates::random_field;
use journal::{History, Journal};

use super::Subgroup;
use super::group::Group;
use crate::count::torsion::TorsionFilter;
use crate::field::Field;
use crate::integer::factor::Factoring;
use crate::{
    Cancel, Condition, Count, Counter, Curve, Error, Event, Options, PrimeField, Result, Screened, Shard,
};

/// How long a cancellation may go unnoticed.
const POLL: Duration = Duration::from_millis(20);

/// How many batches of verdicts may wait for the calling thread before the others pause.
const BACKLOG: usize = 1024;

/// The equation of the candidates. One coefficient is free: it walks, or is random.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form<E = Integer> {
    /// `y² = x³ + ax + b`, with `b` free.
    Weierstrass {
        /// The coefficient `a`; `None` for a random one.
        a: Option<E>,
    },
    /// `y² = x³ + Ax² + x`, with `A` free.
    Montgomery,
    /// `x² + y² = 1 + dx²y²`, with `d` free.
    Edwards,
    /// `ax² + y² = 1 + dx²y²`, with `d` free.
    TwistedEdwards {
        /// The coefficient `a`.
        a: E,
    },
}

impl<E> Form<E> {
    /// What divides the order of every curve of this form.
    fn forced_cofactor(&self) -> u32 {
        if matches!(self, Self::Weierstrass { .. }) { 1 } else { 4 }
    }
}

/// What to search for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Search<F: Field = PrimeField> {
    /// The field of the curves.
    pub field: F,
    /// Their equation.
    pub form: Form<F::Element>,
    /// What their orders must satisfy.
    pub condition: Condition,
    /// The free coefficient of candidate `i` is `start + i·step`; `None` to draw it from
    /// [`Options::seed`]. A walk has as many candidates as the characteristic.
    pub start: Option<F::Element>,
    /// The step of the walk. By default 1.
    pub step: F::Element,
    /// How many curves to find. By default 1.
    pub count: usize,
    /// Shard `I` of `N` tries only the candidates `i ≡ I mod N`. Shards that share a checkpoint
    /// stop once `count` hits of any of them lie behind.
    pub shard: Option<Shard>,
}

impl Search {
    /// [`Search::over`] a prime field.
    pub fn new(field: &PrimeField, form: Form, twist_secure: bool) -> Self {
        Self::over(field, form, twist_secure)
    }
}

impl<F: Field> Search<F> {
    /// A search for one curve among random candidates, with the least cofactor that `form` allows.
    ///
    /// That is 1 for Weierstrass curves and 4 for the others. With `twist_secure` the twist must
    /// have it too, except that for `q ≡ 1 mod 4` those others get 8 and 4, as in RFC 7748.
    pub fn over(field: &F, form: Form<F::Element>, twist_secure: bool) -> Self {
        let least = form.forced_cofactor();
        let mut condition =
            Condition::new(if twist_secure && least == 4 && field.size().mod_u(4) == 1 { 8 } else { least });
        condition.exact = true;
        condition.max_twist_cofactor = twist_secure.then(|| least.into());
        Self { field: field.clone(), form, condition, start: None, step: field.one(), count: 1, shard: None }
    }

    /// Asks for a prime times `cofactor` if `exact`, and otherwise times at most that. If there is
    /// a demand on the twist, its cofactor gets the same bound.
    pub fn set_cofactor(&mut self, cofactor: Integer, exact: bool) {
        if let Some(twist) = &mut self.condition.max_twist_cofactor {
            twist.clone_from(&cofactor);
        }
        self.condition.max_cofactor = cofactor;
        self.condition.exact = exact;
    }

    /// The candidates that this process tries.
    fn progression(&self) -> Progression {
        match self.shard {
            Some(shard) => Progression { first: shard.index.into(), stride: shard.total.into() },
            None => Progression { first: 0, stride: 1 },
        }
    }
}

/// The candidates `first + k·stride`.
struct Progression {
    first: u64,
    stride: u64,
}

/// A hit of a search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found<F: Field = PrimeField> {
    /// Its number among the candidates, from 0.
    pub candidate: u64,
    /// The curve, in the form that was asked for.
    pub curve: Curve<F>,
    /// Its order.
    pub count: Count,
    /// Its subgroup of prime order.
    pub subgroup: Subgroup<F>,
}

/// Hands the first [`Search::count`] distinct hits to `each`, in order, as they become certain.
///
/// It returns sooner if `each` breaks, or if the field has no more hits. For a time limit use
/// [`Options::cancel`]. [`Options::checkpoint`] records the candidates tried, and resumes.
///
/// ```
/// use std::ops::ControlFlow;
/// use sea::design::{Form, Search, search};
///
/// let field = sea::PrimeField::new(1_000_003)?;
/// let mut job = Search::new(&field, Form::Weierstrass { a: Some((-3).into()) }, false);
/// job.start = Some(1.into());
/// search(&job, &sea::Options::default(), |found| {
///     println!("b = {} gives the prime order {}", found.curve.b(), found.count.order);
///     ControlFlow::Continue(())
/// })?;
/// # Ok::<(), sea::Error>(())
/// ```
pub fn search<F: Field>(
    search: &Search<F>,
    options: &Options,
    each: impl FnMut(Found<F>) -> ControlFlow<()>,
) -> Result<()> {
    search.check()?;
    let threads =
        options.thread_pool()?.map_or_else(rayon::current_num_threads, |pool| pool.current_num_threads());
    let counter = Counter::new(candidate_options(options))?;
    let mut journal =
        options.checkpoint.as_ref().map(|dir| Journal::open(dir, search, options)).transpose()?;
    if search.fails_on_every_sextic_twist(&counter)? {
        return Ok(());
    }
    let history = journal.as_ref().map(|journal| journal.history.clone()).unwrap_or_default();
    let workers = Workers {
        search,
        filter: TorsionFilter::new(&search.field, &search.condition, counter.options())?,
        counter: &counter,
        history,
        next: AtomicU64::new(search.progression().first),
        passed: Mutex::default(),
    };

    let outcome = std::thread::scope(|scope| {
        let (sender, verdicts) = mpsc::sync_channel(BACKLOG);
        let started = vec![sender; threads].into_iter().try_for_each(|sender| {
            let worker = std::thread::Builder::new().spawn_scoped(scope, || workers.work(sender));
            worker.map(drop).map_err(|error| Error::io("cannot start threads", error))
        });
        let outcome = started.and_then(|()| collect(search, options, verdicts, journal.as_mut(), each));
        workers.counter.options().cancel.cancel();
        outcome
    });
    journal.as_mut().map_or(Ok(()), Journal::save).and(outcome)
}

/// The options for counting one candidate: silent but for warnings, and with a cancel switch that
/// the search can trigger without the caller's.
fn candidate_options(options: &Options) -> Options {
    let outer = options.clone();
    let mut inner =
        Options { threads: None, checkpoint: None, cancel: options.cancel.child(), ..options.clone() };
    inner.observe(move |event| {
        if let Event::Warning(_) = event {
            outer.emit(event);
        }
    });
    inner
}

/// A candidate that has been tried.
struct Verdict<F: Field> {
    candidate: u64,
    hit: Option<Box<Found<F>>>,
}

/// What the threads of a search share.
struct Workers<'a, F: Field> {
    search: &'a Search<F>,
    filter: TorsionFilter<'a, F>,
    counter: &'a Counter,
    history: History,
    /// The first candidate that no thread has taken.
    next: AtomicU64,
    /// The candidates that have passed the filter, and wait to be counted.
    passed: Mutex<BTreeMap<u64, Curve<F>>>,
}

impl<F: Field> Workers<'_, F> {
    /// Judges candidates until they run out, or nobody listens.
    fn work(&self, verdicts: SyncSender<Result<Vec<Verdict<F>>>>) {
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
        let condition = &self.search.condition;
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

/// Takes the verdicts in the order of the candidates, until the search is over.
fn collect<F: Field>(
    search: &Search<F>,
    options: &Options,
    verdicts: Receiver<Result<Vec<Verdict<F>>>>,
    mut journal: Option<&mut Journal>,
    mut each: impl FnMut(Found<F>) -> ControlFlow<()>,
) -> Result<()> {
    let Progression { first: mut next, stride } = search.progression();
    let total = (search.candidates_a_hit() * search.count as f64 / stride as f64).ceil() as u64;
    // The verdicts that have overtaken that of an earlier candidate.
    let mut early = BTreeMap::new();
    let mut hits = HashSet::new();
    loop {
        options.cancel.check()?;
        if let Some(journal) = &mut journal {
            journal.tick()?;
            if stride > 1 && journal.history.hits_before(next) >= search.count {
                return Ok(());
            }
        }
        match verdicts.recv_timeout(POLL) {
            Ok(batch) => early.extend(batch?.into_iter().map(|Verdict { candidate, hit }| (candidate, hit))),
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
        while let Some(hit) = early.remove(&next) {
            if let Some(journal) = &mut journal {
                journal.note(next, hit.is_some())?;
            }
            next += stride;
            options.emit(Event::Work { done: next / stride, total });
            // Random candidates repeat in a small field.
            if let Some(found) = hit.filter(|found| hits.insert(found.curve.a_invariants().clone()))
                && (each(*found).is_break() || hits.len() == search.count)
            {
                return Ok(());
            }
        }
    }
}
