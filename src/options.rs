//! How a computation runs and reports. No option changes an answer.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::{Error, Residue, Result};

/// The instruction set that the arithmetic runs on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The fastest that this CPU has.
    #[default]
    Auto,
    /// AVX-512 with 52-bit integer multiply-add.
    Ifma,
    /// AVX2 with double-precision fused multiply-add.
    Avx2,
    /// Plain 64-bit integers, on any CPU.
    Portable,
}

impl Backend {
    /// The back end that will run: never `Auto`. Fails if this CPU lacks the one asked for.
    pub fn resolve(self) -> Result<Self> {
        #[cfg(target_arch = "x86_64")]
        let (ifma, avx2) = (
            is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma"),
            is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
        );
        #[cfg(not(target_arch = "x86_64"))]
        let (ifma, avx2) = (false, false);
        self.resolve_among(ifma, avx2)
    }

    fn resolve_among(self, ifma: bool, avx2: bool) -> Result<Self> {
        let lacking = match self {
            Self::Auto if ifma => return Ok(Self::Ifma),
            Self::Auto if avx2 => return Ok(Self::Avx2),
            Self::Auto => return Ok(Self::Portable),
            Self::Ifma if !ifma => "AVX-512 IFMA",
            Self::Avx2 if !avx2 => "AVX2 and FMA",
            _ => return Ok(self),
        };
        Err(Error::InvalidArgument(format!(
            "the {self} back end needs {lacking}, which this CPU lacks; choose auto or portable"
        )))
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Ifma => "ifma",
            Self::Avx2 => "avx2",
            Self::Portable => "portable",
        })
    }
}

/// How the isogenous curve is found from a root of `U_ℓ`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum IsogenyMethod {
    /// From the partial derivatives of `U_ℓ`.
    #[default]
    Atkin,
    /// As `𝒜_ℓ/U′_ℓ` and `ℬ_ℓ/U′_ℓ`.
    Fractions,
    /// By matching the roots of `U_ℓ`, `V_ℓ` and `W_ℓ`. For listing isogenies, not for counting.
    Triple,
}

/// A switch that stops running computations from another thread. Clones share the switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    flag: Arc<AtomicBool>,
    parent: Option<Arc<Cancel>>,
}

impl Cancel {
    /// Makes every computation that holds this switch return [`Error::Cancelled`] soon.
    pub fn cancel(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.flag.load(Ordering::Relaxed) || self.parent.as_ref().is_some_and(|parent| parent.is_cancelled())
    }

    /// A switch that this one triggers too, but that can be triggered alone.
    pub(crate) fn child(&self) -> Self {
        Self { flag: Arc::default(), parent: Some(Arc::new(self.clone())) }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}

/// What a count is busy with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Making the modular polynomial of this level.
    Generating(u32),
    /// Finding the trace modulo this prime.
    Counting(u32),
    /// Searching the candidates that the residues leave.
    Matching,
}

/// A report from a running computation. It may come from any thread.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A count has made its plan.
    #[non_exhaustive]
    Planned {
        /// The expected wall-clock time still to go.
        expected: Duration,
        /// How many primes a checkpoint supplied.
        resumed: usize,
    },
    /// A count has begun a step.
    #[non_exhaustive]
    Progress {
        /// The step.
        stage: Stage,
        /// Bits of the trace known so far.
        bits_known: f64,
        /// Bits of the trace in all.
        bits_needed: f64,
    },
    /// A count has finished with a prime.
    Residue(&'a Residue),
    /// A job other than a count has done `done` of about `total` units of work.
    #[non_exhaustive]
    Work {
        /// Units finished.
        done: u64,
        /// Units expected.
        total: u64,
    },
    /// Something went wrong that costs time but not the answer.
    Warning(&'a str),
}

/// Settings shared by every computation. Start from `Options::default()` and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// How many threads to use; `None` for the current rayon pool, by default all cores.
    pub threads: Option<usize>,
    /// The instruction set.
    pub backend: Backend,
    /// The route from a root of `U_ℓ` to the isogenous curve.
    pub isogeny: IsogenyMethod,
    /// Seeds the random points.
    pub seed: u64,
    /// The folder of the polynomial cache; `None` to store nothing. By default `SEA_CACHE_DIR`,
    /// or else `sea` in the user's cache folder.
    pub cache_dir: Option<PathBuf>,
    /// The size in bytes past which the cache takes no more polynomials. By default 1 GiB.
    pub cache_limit: u64,
    /// A bound in bytes on the work in flight; `None` for half of what the machine or its
    /// cgroup allows.
    pub max_memory: Option<u64>,
    /// A folder in which finished work is recorded, and from which it is resumed.
    pub checkpoint: Option<PathBuf>,
    /// Stops the computation.
    pub cancel: Cancel,
    pub(crate) observer: Option<Arc<Observer>>,
}

type Observer = dyn Fn(Event<'_>) + Send + Sync;

impl Default for Options {
    fn default() -> Self {
        let from_environment = std::env::var_os("SEA_CACHE_DIR").filter(|dir| !dir.is_empty());
        Self {
            threads: None,
            backend: Backend::Auto,
            isogeny: IsogenyMethod::Atkin,
            seed: 0,
            cache_dir: from_environment.map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("sea"))),
            cache_limit: 1 << 30,
            max_memory: None,
            checkpoint: None,
            cancel: Cancel::default(),
            observer: None,
        }
    }
}

impl Options {
    /// Sends progress and warnings to `observer`. The library itself never prints.
    pub fn observe(&mut self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) {
        self.observer = Some(Arc::new(observer));
    }

    pub(crate) fn emit(&self, event: Event<'_>) {
        if let Some(observer) = &self.observer {
            observer(event);
        }
    }

    /// Runs `job` where rayon's parallel iterators have the threads that were asked for.
    pub(crate) fn install<T: Send>(&self, job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        match self.thread_pool()? {
            Some(pool) => pool.install(job),
            None => job(),
        }
    }

    pub(crate) fn check_threads(&self) -> Result<()> {
        match self.threads.filter(|threads| !(1..=MAX_THREADS).contains(threads)) {
            Some(threads) => {
                Err(Error::InvalidArgument(format!("{threads} threads: choose from 1 to {MAX_THREADS}")))
            }
            None => Ok(()),
        }
    }

    pub(crate) fn suits_current_pool(&self) -> bool {
        self.threads.is_none_or(|threads| {
            rayon::current_thread_index().is_some() && rayon::current_num_threads() == threads
        })
    }

    /// A pool of `threads` threads, or `None` if the current one will do.
    pub(crate) fn thread_pool(&self) -> Result<Option<rayon::ThreadPool>> {
        self.check_threads()?;
        let Some(threads) = self.threads.filter(|_| !self.suits_current_pool()) else { return Ok(None) };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.map(Some).map_err(|error| Error::io("cannot start threads", std::io::Error::other(error)))
    }
}

const MAX_THREADS: usize = 4096;

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("threads", &self.threads)
            .field("backend", &self.backend)
            .field("isogeny", &self.isogeny)
            .field("seed", &self.seed)
            .field("cache_dir", &self.cache_dir)
            .field("cache_limit", &self.cache_limit)
            .field("max_memory", &self.max_memory)
            .field("checkpoint", &self.checkpoint)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_back_end_that_the_cpu_lacks_is_refused_by_name() {
        assert_eq!(Backend::Auto.resolve_among(false, true).unwrap(), Backend::Avx2);
        assert_eq!(Backend::Auto.resolve_among(false, false).unwrap(), Backend::Portable);
        let error = Backend::Ifma.resolve_among(false, true).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains("AVX-512 IFMA"));
        assert!(Backend::Avx2.resolve_among(false, false).is_err());
    }
}
