//! The scheduler of one count: it hands primes to threads until matching is the cheaper way on.
//!
//! A prime is started if it would be worthwhile after the primes in flight turned out as expected.
//! A thread that would otherwise idle starts the next one anyway, in case they turn out worse, and
//! is cancelled if they do not. No thread ever waits on another, so counts nest inside any pool.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::checkpoint::Checkpoint;
use super::examine::{Examiner, Finding, Refinement};
use super::knowledge::Selection;
use super::plan::{Plan, Step};
use super::{Condition, Rejection, Residue};
use crate::{Cancel, Error, Event, Result};

/// Under a condition most curves are rejected early, so refinements wait until this share of the
/// expected primes has been passed.
const REFINE_AFTER: f64 = 0.7;

/// What one run is to do.
pub(super) struct Job<'a> {
    pub(super) plan: &'a Plan,
    /// Makes the examiner of a step, which stops at the switch.
    pub(super) examiner: &'a (dyn Fn(&Step, Cancel) -> Examiner<'a> + Sync),
    /// Told the bits of the trace that are known, whenever they change.
    pub(super) known: &'a (dyn Fn(f64) + Sync),
    pub(super) options: &'a crate::Options,
    pub(super) p: &'a rug::Integer,
    pub(super) checkpoint: Option<&'a Checkpoint>,
    pub(super) condition: Option<&'a Condition>,
    /// Whether other processes are working on other primes, into the same checkpoint.
    pub(super) shared: bool,
}

/// Why a run ends early.
pub(super) enum Halt {
    Rejected(Rejection),
    Failed(Error),
}

pub(super) struct Run<'a> {
    job: Job<'a>,
    state: Mutex<State<'a>>,
}

struct State<'a> {
    residues: BTreeMap<u32, Residue>,
    /// The primes that this run has computed, as against loaded.
    computed: Vec<u32>,
    /// `log₂` of the traces that the residues leave.
    candidates: f64,
    queue: VecDeque<&'a Step>,
    started: usize,
    flights: Vec<Flight<'a>>,
    deferred: Vec<(Duration, Refinement<'a>)>,
    workers: usize,
    halt: Option<Halt>,
}

struct Flight<'a> {
    step: &'a Step,
    /// Started only to keep a thread busy.
    speculative: bool,
    since: Instant,
    cancel: Cancel,
}

enum Task<'a> {
    Examine(&'a Step, Cancel),
    Refine(Duration, Refinement<'a>),
}

impl<'a> Run<'a> {
    /// A run that starts from `residues`, and may take `steps` in that order.
    pub(super) fn new(
        job: Job<'a>,
        residues: Vec<Residue>,
        steps: impl IntoIterator<Item = &'a Step>,
    ) -> Self {
        let mut state = State {
            residues: residues.into_iter().map(|residue| (residue.ell, residue)).collect(),
            computed: Vec::new(),
            candidates: 0.0,
            queue: steps.into_iter().collect(),
            started: 0,
            flights: Vec::new(),
            deferred: Vec::new(),
            workers: 0,
            halt: None,
        };
        job.take_stock(&mut state);
        Self { job, state: Mutex::new(state) }
    }

    fn state(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Examines `step` on this thread, unless it is known, and returns the residue. The refinement
    /// is left for [`finish`](Self::finish).
    pub(super) fn first(&self, step: &'a Step) -> Option<Residue> {
        let wanted = |state: &State<'_>| state.halt.is_none() && !state.residues.contains_key(&step.ell);
        if wanted(&self.state()) {
            let outcome = self.examine(step, self.job.options.cancel.clone(), true);
            self.settle(outcome);
        }
        let state = self.state();
        state.residues.get(&step.ell).filter(|_| state.halt.is_none()).cloned()
    }

    /// Works on up to `plan.workers` threads until enough is known. Returns all the residues,
    /// and the primes that were computed here.
    pub(super) fn finish(self) -> std::result::Result<(Vec<Residue>, Vec<u32>), Halt> {
        self.state().workers = 1;
        rayon::in_place_scope(|scope| self.work(scope));
        let State { residues, computed, halt, .. } =
            self.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        halt.map_or_else(|| Ok((residues.into_values().collect(), computed)), Err)
    }

    fn work<'s>(&'s self, scope: &rayon::Scope<'s>) {
        loop {
            let others = self
                .job
                .checkpoint
                .filter(|_| self.job.shared)
                .map(|checkpoint| checkpoint.load(self.job.options));
            let mut state = self.state();
            if let Some(Ok(residues)) = others {
                for residue in residues {
                    state.residues.entry(residue.ell).or_insert(residue);
                }
                self.job.take_stock(&mut state);
            }
            let Some(task) = self.job.next(&mut state) else {
                state.workers -= 1;
                return;
            };
            if state.workers < self.job.plan.workers {
                state.workers += 1;
                scope.spawn(|scope| self.work(scope));
            }
            drop(state);
            match task {
                Task::Refine(time, refinement) => self.settle(self.refine(time, refinement)),
                Task::Examine(step, cancel) => {
                    let outcome = self.examine(step, cancel, self.job.condition.is_some());
                    self.state().flights.retain(|flight| flight.step.ell != step.ell);
                    self.settle(outcome);
                }
            }
        }
    }

    /// Stops the run at a failure, unless it is only the cancelling of a speculative prime.
    fn settle(&self, outcome: Result<()>) {
        match outcome {
            Err(Error::Cancelled) if !self.job.options.cancel.is_cancelled() => {}
            Err(error) => self.state().stop(Halt::Failed(error)),
            Ok(()) => {}
        }
    }

    fn examine(&self, step: &'a Step, cancel: Cancel, defer: bool) -> Result<()> {
        let start = Instant::now();
        let Some(Finding { mut residue, refinement }) = (self.job.examiner)(step, cancel).examine()? else {
            return Ok(());
        };
        residue.time = start.elapsed();
        // A prime that divides the order within the cofactor may yet do so too often.
        let decisive =
            self.job.condition.is_some_and(|condition| condition.is_at_stake(self.job.p, &residue));
        let time = residue.time;
        self.record(residue, refinement.is_none())?;
        match refinement {
            Some(_) if self.state().halt.is_some() => {}
            Some(refinement) if defer && !decisive => self.state().deferred.push((time, refinement)),
            Some(refinement) => self.refine(time, refinement)?,
            None => {}
        }
        Ok(())
    }

    fn refine(&self, earlier: Duration, refinement: Refinement<'a>) -> Result<()> {
        let start = Instant::now();
        let residue = refinement()?;
        self.record(Residue { time: earlier + start.elapsed(), ..residue }, true)
    }

    fn record(&self, residue: Residue, last: bool) -> Result<()> {
        let is_news = self
            .state()
            .residues
            .get(&residue.ell)
            .is_none_or(|old| (old.modulus, &old.traces) != (residue.modulus, &residue.traces));
        if let Some(checkpoint) = self.job.checkpoint.filter(|_| is_news) {
            checkpoint.record(&residue)?;
        }
        if last {
            self.job.options.emit(Event::Residue(&residue));
        }
        let mut state = self.state();
        state.computed.push(residue.ell);
        state.residues.insert(residue.ell, residue);
        self.job.take_stock(&mut state);
        Ok(())
    }
}

impl State<'_> {
    fn stop(&mut self, halt: Halt) {
        self.flights.iter().for_each(|flight| flight.cancel.cancel());
        self.halt.get_or_insert(halt);
    }
}

impl<'a> Job<'a> {
    /// Draws the consequences of a change in the residues.
    fn take_stock(&self, state: &mut State<'a>) {
        let selection = Selection::new(self.plan.needed, state.residues.values());
        state.candidates = selection.effort();
        (self.known)(self.plan.needed - selection.candidates);
        if let Some(rejection) =
            self.condition.and_then(|condition| condition.refute(self.p, state.residues.values()))
        {
            state.stop(Halt::Rejected(rejection));
        }
    }

    /// The next task, if there is one worth starting. It also reviews the speculative ones.
    fn next(&self, state: &mut State<'a>) -> Option<Task<'a>> {
        let plan = self.plan;
        if state.halt.is_some() {
            return None;
        }
        let State { residues, flights, queue, .. } = state;
        let pending = |flight: &&Flight<'_>| !flight.speculative && !residues.contains_key(&flight.step.ell);
        let mut expected =
            state.candidates - flights.iter().filter(pending).map(|flight| flight.step.gain).sum::<f64>();
        let mut firm = flights.iter().any(|flight| !flight.speculative);
        for flight in flights.iter_mut().filter(|flight| flight.speculative && !flight.cancel.is_cancelled())
        {
            let rest = flight.step.time - flight.since.elapsed().as_nanos() as f64;
            if plan.is_worthwhile(flight.step, expected)
                || (!firm && rest * (plan.workers as f64) < plan.saving(flight.step, expected))
            {
                (flight.speculative, firm, expected) = (false, true, expected - flight.step.gain);
            } else if !firm {
                flight.cancel.cancel();
            }
        }

        while queue.pop_front_if(|step| residues.contains_key(&step.ell)).is_some() {}
        let wanted = queue.front().is_some_and(|step| plan.is_worthwhile(step, expected));
        if (self.condition.is_none()
            || !wanted
            || state.started as f64 >= REFINE_AFTER * plan.expected as f64)
            && let Some((time, refinement)) = state.deferred.pop()
        {
            return Some(Task::Refine(time, refinement));
        }
        let step =
            queue.pop_front_if(|step| wanted || (firm && plan.is_worthwhile(step, state.candidates)))?;
        let cancel = self.options.cancel.child();
        flights.push(Flight { step, speculative: !wanted, since: Instant::now(), cancel: cancel.clone() });
        state.started += 1;
        Some(Task::Examine(step, cancel))
    }
}
