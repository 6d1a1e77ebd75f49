//! Where a count gets its polynomials: memory, the cache, or the generator.
//!
//! A level that is neither stored nor worth storing goes straight from the word-size primes to
//! the curve, and its integer polynomial is never built.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::generate::series::{self, Shape};
use super::specialise::{Moments, Weights};
use super::store::Store;
use super::{Family, Polynomial};
use crate::{Options, PrimeField, Result};

/// Polynomials up to this size stay in memory for the next curve: `U_ℓ` to about level 300, some
/// 30 MB in all, or `Eta` to about level 500, some 50 MB.
const KEPT_BYTES: u64 = 2 << 20;

/// One polynomial may take up to the cache's limit over this. A larger one would crowd out
/// many levels that are needed more often.
const LIMIT_OVER_LARGEST: u64 = 16;

/// How a polynomial will be obtained.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    /// From memory or the cache.
    Ready,
    /// Generated over the integers, and kept for later counts.
    Kept,
    /// Generated for this curve alone.
    Direct,
}

/// A polynomial of some level, and how it will be obtained.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Source {
    pub(crate) family: Family,
    pub(crate) route: Route,
}

/// The polynomials of one [`Counter`](crate::Counter). Threads may share it.
pub(crate) struct Supply {
    store: Option<Store>,
    kept: Mutex<HashMap<(Family, u32), Kept>>,
}

struct Kept {
    integer: Arc<Polynomial>,
    last: Option<LastUse>,
}

/// The characteristic that a polynomial last served and, once that came twice, its reduction there.
struct LastUse {
    field: PrimeField,
    reduced: Option<Arc<Polynomial>>,
}

/// What a [`Supply`] holds at one moment, for planning.
pub(crate) struct Stock {
    ready: BTreeSet<(Family, u32)>,
    room: u64,
    largest: u64,
    /// Whether a polynomial that would be kept is taken to be there already.
    presumed: bool,
}

impl Stock {
    /// Nothing yet, and room for everything.
    pub(crate) fn roomy() -> Self {
        Self { ready: BTreeSet::new(), room: u64::MAX, largest: u64::MAX, presumed: false }
    }

    /// Whether the polynomial is known to be at hand, and can be read within `memory` bytes.
    pub(crate) fn is_ready(&self, family: Family, ell: u32, memory: u64) -> bool {
        self.ready.contains(&(family, ell)) && 2 * Shape::new(family, ell).polynomial_bytes() <= memory
    }

    /// The route for a polynomial, if `memory` bytes may be used.
    pub(crate) fn route(&self, shape: &Shape, memory: u64) -> Route {
        let bytes = shape.polynomial_bytes();
        if self.ready.contains(&shape.key()) && 2 * bytes <= memory {
            Route::Ready
        } else if (bytes <= KEPT_BYTES || bytes <= self.room.min(self.largest))
            && shape.lift_bytes() + shape.workspace_bytes() <= memory
        {
            if self.presumed { Route::Ready } else { Route::Kept }
        } else {
            Route::Direct
        }
    }

    /// Takes account of a polynomial that will be stored.
    pub(crate) fn reserve(&mut self, shape: &Shape) {
        self.room = self.room.saturating_sub(shape.polynomial_bytes());
    }
}

impl Supply {
    pub(crate) fn new(options: &Options) -> Self {
        Self { store: Store::new(options), kept: Mutex::default() }
    }

    fn kept(&self) -> MutexGuard<'_, HashMap<(Family, u32), Kept>> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A number that changes when more is kept in memory.
    pub(crate) fn version(&self) -> usize {
        self.kept().len()
    }

    pub(crate) fn stock(&self, families: &[Family], options: &Options) -> Stock {
        let mut ready: BTreeSet<_> = self.kept().keys().copied().collect();
        if let Some(store) = &self.store {
            ready.extend(
                families
                    .iter()
                    .flat_map(|&family| store.levels(family).into_iter().map(move |ell| (family, ell))),
            );
        }
        Stock {
            ready,
            room: self.store.as_ref().map_or(0, Store::room),
            largest: options.cache_limit / LIMIT_OVER_LARGEST,
            presumed: false,
        }
    }

    /// Whether the polynomial is in memory or has a file. The folder is not listed.
    pub(crate) fn holds(&self, family: Family, ell: u32) -> bool {
        let is_kept = self.kept().contains_key(&(family, ell));
        is_kept || self.store.as_ref().is_some_and(|store| store.has(family, ell))
    }

    /// A stock of small polynomials, without a look at the cache. It lacks them at most once.
    pub(crate) fn presumed_stock(&self) -> Stock {
        Stock { presumed: self.store.is_some(), ..Stock::roomy() }
    }

    /// The polynomial of an odd prime level, from wherever it is, or else generated and stored.
    pub(crate) fn polynomial(&self, family: Family, ell: u32, options: &Options) -> Result<Arc<Polynomial>> {
        self.find_or(family, ell, options, || series::generate(family, ell, options))
    }

    /// No lock is held while `generate` runs, since rayon may start another count beneath it.
    fn find_or(
        &self,
        family: Family,
        ell: u32,
        options: &Options,
        generate: impl FnOnce() -> Result<Polynomial>,
    ) -> Result<Arc<Polynomial>> {
        if let Some(kept) = self.kept().get(&(family, ell)) {
            return Ok(kept.integer.clone());
        }
        let polynomial =
            Arc::new(match self.store.as_ref().and_then(|store| store.load(family, ell, options)) {
                Some(polynomial) => polynomial,
                None => {
                    let polynomial = generate()?;
                    self.store.iter().for_each(|store| store.save(&polynomial, options));
                    polynomial
                }
            });
        if Shape::new(family, ell).polynomial_bytes()
            <= KEPT_BYTES.min(options.max_memory.unwrap_or(u64::MAX) / 256)
        {
            self.kept().insert((family, ell), Kept { integer: polynomial.clone(), last: None });
        }
        Ok(polynomial)
    }

    /// The polynomial on `curve`, by `route` and within `memory` bytes. Calls `generating` before
    /// any generation.
    pub(crate) fn moments(
        &self,
        shape: &Shape,
        route: Route,
        memory: u64,
        curve: &Weights,
        options: &Options,
        generating: impl FnOnce(),
    ) -> Result<Moments> {
        if route == Route::Direct {
            generating();
            return series::moments_directly(shape, curve, memory, options);
        }
        let (family, ell) = shape.key();
        let integer = self.find_or(family, ell, options, || {
            generating();
            series::generate_quietly(shape, memory, options, || {})
        })?;
        Ok(curve.specialise(self.reduced(&integer, &curve.base).as_ref().unwrap_or(&integer)))
    }

    /// The polynomial modulo `p`, from the second time in a row that `field` asks for it.
    fn reduced(&self, integer: &Polynomial, field: &PrimeField) -> Option<Arc<Polynomial>> {
        let mut kept = self.kept();
        let last = &mut kept.get_mut(&(integer.family, integer.level))?.last;
        let Some(LastUse { reduced, .. }) = last.as_mut().filter(|last| last.field == *field) else {
            *last = Some(LastUse { field: field.clone(), reduced: None });
            return None;
        };
        let reduce = || {
            let rows = integer
                .rows
                .iter()
                .map(|row| row.iter().map(|c| rug::Integer::from(c % field.p())).collect());
            let Polynomial { family, level, .. } = *integer;
            Arc::new(Polynomial {
                family,
                level,
                rows: rows.collect(),
                denominator: integer.denominator.clone(),
            })
        };
        Some(reduced.get_or_insert_with(reduce).clone())
    }
}
