//! How a computation runs and reports. No option changes an answer.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use crate::{Backend, Cancel, Error, Event, Result};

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

/// Which modular polynomials a count takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Polynomials {
    /// The cheaper family for each `ℓ`, given what the cache holds.
    #[default]
    Auto,
    /// Fricke's `U_ℓ` alone.
    Fricke,
    /// Those of the η-product. `U_ℓ` still serves at `ℓ = 3`, and where they degenerate on the curve.
    Eta,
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
    /// The modular polynomials of a count. [`IsogenyMethod::Fractions`] takes Fricke's whatever this says.
    pub polynomials: Polynomials,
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
            polynomials: Polynomials::Auto,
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
            .field("polynomials", &self.polynomials)
            .field("seed", &self.seed)
            .field("cache_dir", &self.cache_dir)
            .field("cache_limit", &self.cache_limit)
            .field("max_memory", &self.max_memory)
            .field("checkpoint", &self.checkpoint)
            .finish_non_exhaustive()
    }
}
