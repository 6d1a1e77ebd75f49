//! Timing `sea` itself, as a whole process or as calls of the library.

use std::fmt;
use std::process::Command;
use std::str::FromStr;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use serde_json::json;

use super::{Contender, Failure, LONG_ENOUGH, Result, Sample, Task, Timed};
use crate::count::torsion::TorsionFilter;
use crate::fricke::Cache;
use crate::{AnyCurve, Backend, Condition, Counter, Curve, Field, Integer, Options, Screened};

/// One way to run `sea`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setup {
    pub backend: Backend,
    pub threads: u16,
    pub cold: bool,
}

impl Setup {
    fn cache(self) -> &'static str {
        if self.cold { "cold" } else { "warm" }
    }
}

impl FromStr for Setup {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let parse = || match text.split(',').collect::<Vec<_>>()[..] {
            [name, threads, cache @ ("warm" | "cold")] => Some(Self {
                backend: name.parse().ok()?,
                threads: threads.parse().ok().filter(|threads| (1..=4096).contains(threads))?,
                cold: cache == "cold",
            }),
            _ => None,
        };
        parse().ok_or("expected a back end, a number of threads, and warm or cold, as in avx2,1,warm")
    }
}

/// `sea` in one set-up.
pub struct Own {
    setup: Setup,
    options: Options,
    in_process: bool,
    /// Calls are made from inside the pool, so that handing them to it is not timed.
    pool: rayon::ThreadPool,
}

impl Own {
    pub fn new(setup: Setup, mut options: Options, in_process: bool) -> Result<Self> {
        options.backend = setup.backend;
        options.threads = Some(setup.threads.into());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(setup.threads.into()).build();
        let pool = pool.map_err(|error| failure("start threads", error))?;
        Ok(Self { setup, options, in_process, pool })
    }

    /// Times runs that each begin with an empty cache.
    fn cold(&self, task: Task<'_>) -> Result<Timed> {
        repeat(|| {
            let dir = tempfile::tempdir().map_err(|error| failure("make a temporary cache", error))?;
            let mut options = self.options.clone();
            options.cache_dir = Some(dir.path().into());
            clock(|| self.run_afresh(task, &options))
        })
    }

    /// Times runs that find their polynomials stored. A timing during which the cache grew was a
    /// warm-up and is taken again; that ends, since a task needs only so many levels.
    fn warm(&self, task: Task<'_>) -> Result<Timed> {
        let cache = Cache::new(&self.options)?;
        loop {
            let stored = cache.entries()?.len();
            let timed = match task {
                Task::Count(curve) if self.in_process => {
                    let counter = Counter::new(self.options.clone())?;
                    // A curve over another field in between makes each run build its field's tables.
                    let other = other_curve(curve)?;
                    count(&counter, curve)?;
                    repeat(|| {
                        counter.count(&other)?;
                        clock(|| count(&counter, curve))
                    })
                }
                _ => repeat(|| clock(|| self.run_afresh(task, &self.options))),
            }?;
            if cache.entries()?.len() <= stored {
                return Ok(timed);
            }
        }
    }

    /// Does `task` with nothing left in memory by an earlier run's counter.
    fn run_afresh(&self, task: Task<'_>, options: &Options) -> Result<Vec<Integer>> {
        match task {
            Task::Count(curve) if self.in_process => count(&Counter::new(options.clone())?, curve),
            Task::Count(curve) => self.count_in_a_process(curve, options),
            Task::Search(curves) => search(&Counter::new(options.clone())?, curves),
        }
    }

    fn count_in_a_process(&self, curve: &Sample, options: &Options) -> Result<Vec<Integer>> {
        let mut command = Command::new(crate::cli::program().map_err(|error| failure("find sea", error))?);
        command.arg("count");
        command.args(curve.parameters().map(|(name, value)| format!("--{name}={value}")));
        command
            .args([format!("--backend={}", self.setup.backend), format!("--threads={}", self.setup.threads)]);
        if let Some(dir) = &options.cache_dir {
            command.arg("--cache-dir").arg(dir);
        }
        let output = command.output().map_err(|error| failure("run sea", error))?;
        let remarks = String::from_utf8_lossy(&output.stderr);
        remarks.lines().filter(|line| line.starts_with("warning")).for_each(|line| note!("{line}"));
        match Integer::parse(&output.stdout) {
            Ok(order) if output.status.success() => Ok(vec![order.into()]),
            _ => Err(Failure::Other(format!("{command:?} failed ({}): {}", output.status, remarks.trim()))),
        }
    }
}

impl Contender for Own {
    fn label(&self) -> String {
        let Setup { backend, threads, .. } = self.setup;
        format!(
            "sea {backend}, {threads} thread{}, {}",
            if threads == 1 { "" } else { "s" },
            self.setup.cache()
        )
    }

    fn describe(&self) -> serde_json::Value {
        let Setup { backend, threads, .. } = self.setup;
        json!({"counter": "sea", "backend": backend.to_string(), "threads": threads, "cache": self.setup.cache()})
    }

    fn time(&mut self, task: Task<'_>) -> Result<Timed> {
        self.pool.install(|| if self.setup.cold { self.cold(task) } else { self.warm(task) })
    }
}

/// Builds the curve anew, as PARI is charged for `ellinit`, and counts it.
fn count(counter: &Counter, curve: &Sample) -> Result<Vec<Integer>> {
    let count = match &curve.curve {
        AnyCurve::Prime(curve) => counter.count(&Curve::new(curve.p(), curve.a(), curve.b())?),
        AnyCurve::Extension(curve) => {
            counter.count(&Curve::with_model(curve.field(), curve.model().clone())?)
        }
    };
    Ok(vec![count?.order])
}

/// A curve over another field, whose count replaces the tables that a counter keeps.
fn other_curve(curve: &Sample) -> Result<Curve> {
    let p = match &curve.curve {
        AnyCurve::Prime(curve) => curve.p().clone(),
        AnyCurve::Extension(_) => u64::MAX.into(),
    };
    Ok(Curve::new(p.next_prime(), 1, 1).or_else(|_| Curve::new(5, 1, 1))?)
}

/// Screens `curves`, which share a field, as a search does.
fn search(counter: &Counter, curves: &[Sample]) -> Result<Vec<Integer>> {
    let (mut prime, mut extension) = (Vec::new(), Vec::new());
    for sample in curves {
        match &sample.curve {
            AnyCurve::Prime(curve) => prime.push(curve),
            AnyCurve::Extension(curve) => extension.push(curve),
        }
    }
    if extension.is_empty() { prime_orders(counter, &prime) } else { prime_orders(counter, &extension) }
}

/// The order of each curve if it is prime, and else 0.
fn prime_orders<F: Field>(counter: &Counter, curves: &[&Curve<F>]) -> Result<Vec<Integer>> {
    let Some(first) = curves.first() else { return Ok(Vec::new()) };
    let prime_order = Condition::new(1);
    let filter = TorsionFilter::new(first.field(), &prime_order, counter.options())?;
    let numbered: Vec<(u64, &Curve<F>)> = (0..).zip(curves.iter().copied()).collect();
    let sift = |batch: &[_]| {
        let mut passed = batch.to_vec();
        filter.retain(&mut passed).map(|()| passed)
    };
    let passed = numbered.par_chunks(filter.batch()).map(sift).collect::<crate::Result<Vec<_>>>()?.concat();
    let screened =
        passed.par_iter().with_max_len(1).map(|(_, curve)| counter.count_if(curve, &filter.condition()));
    let mut orders = vec![Integer::new(); curves.len()];
    for (&(place, _), screened) in passed.iter().zip(screened.collect::<crate::Result<Vec<_>>>()?) {
        if let Screened::Accepted(count) = screened {
            orders[place as usize] = count.order;
        }
    }
    Ok(orders)
}

fn clock(run: impl FnOnce() -> Result<Vec<Integer>>) -> Result<(Vec<Integer>, Duration)> {
    let start = Instant::now();
    Ok((run()?, start.elapsed()))
}

/// The mean time of as many runs as fill [`LONG_ENOUGH`], which must all give the same orders.
fn repeat(mut run: impl FnMut() -> Result<(Vec<Integer>, Duration)>) -> Result<Timed> {
    let start = Instant::now();
    let (orders, mut total) = run()?;
    let mut runs = 1;
    while start.elapsed() < LONG_ENOUGH {
        let (again, time) = run()?;
        if again != orders {
            return Err(Failure::Other(format!("one curve was given the orders {orders:?} and {again:?}")));
        }
        total += time;
        runs += 1;
    }
    Ok(Timed { orders, seconds: total.as_secs_f64() / f64::from(runs) })
}

fn failure(what: &str, error: impl fmt::Display) -> Failure {
    Failure::Other(format!("cannot {what}: {error}"))
}
