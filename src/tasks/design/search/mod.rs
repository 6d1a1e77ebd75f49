//! Searching for curves whose order meets a [`Condition`].
//!
//! The [`workers`] judge the candidates, on one shared [`Counter`].
//! The calling thread puts their verdicts back in order, so the hits do not depend on timing.

mod candidates;
mod feasibility;
mod journal;
mod workers;

use std::collections::{BTreeMap, HashSet};
use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use rug::Integer;

pub use candidates::random_field;
use journal::Journal;
use workers::{Verdict, Workers};

use super::Subgroup;
use crate::field::Field;
use crate::{Condition, Count, Counter, Curve, Error, Event, Options, PrimeField, Result, Shard};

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
    let workers = Workers::new(search, &counter, history)?;

    let outcome = std::thread::scope(|scope| {
        let (sender, verdicts) = mpsc::sync_channel(BACKLOG);
        let started = vec![sender; threads].into_iter().try_for_each(|sender| {
            let worker = std::thread::Builder::new().spawn_scoped(scope, || workers.work(sender));
            worker.map(drop).map_err(|error| Error::io("cannot start threads", error))
        });
        let outcome = started.and_then(|()| collect(search, options, verdicts, journal.as_mut(), each));
        counter.options().cancel.cancel();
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
