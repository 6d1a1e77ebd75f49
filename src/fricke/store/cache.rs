//! Looking after the cache: listing, reading, filling and emptying it. Here a failure is an error.

use std::fs;
use std::path::Path;

use super::{Listing, Store, Written, is_absent};
use crate::fricke::generate::series;
use crate::fricke::{Family, Polynomial};
use crate::{Error, Event, Options, Result};

/// The folder in which generated polynomials are kept. Counts use and fill it by themselves.
#[derive(Debug)]
pub struct Cache {
    store: Store,
    options: Options,
}

/// A file in the [`Cache`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CacheEntry {
    /// The family of its polynomial.
    pub family: Family,
    /// The level of its polynomial.
    pub level: u32,
    /// Its size.
    pub bytes: u64,
}

impl Cache {
    /// The cache that `options` name; its folder need not exist yet. Fails if they name none.
    pub fn new(options: &Options) -> Result<Self> {
        let store = Store::new(options).ok_or_else(|| {
            Error::InvalidArgument("there is no cache: it is turned off, or no folder is set for it".into())
        })?;
        Ok(Self { store, options: options.clone() })
    }

    /// Its folder.
    pub fn dir(&self) -> &Path {
        &self.store.dir
    }

    /// Its files, by family and level. They are not opened, so some may be damaged.
    pub fn entries(&self) -> Result<Vec<CacheEntry>> {
        Ok(entries(&self.list()?))
    }

    /// The stored polynomial, exactly as it is on disk: nothing is generated or repaired. A file
    /// that is missing, damaged or of a newer format is an [`Error::Io`], whose source has the kind
    /// `NotFound`, `InvalidData` or `Unsupported`.
    pub fn read(&self, family: Family, level: u32) -> Result<Polynomial> {
        self.store.read(family, level).map_err(|error| {
            Error::io(
                format!("cannot use the cache file {}", self.store.path(family, level).display()),
                error,
            )
        })
    }

    /// Generates and stores each of `families` at each of `levels`, in that order of levels, unless
    /// it is there and intact. Returns `false` if it stopped at the cache's limit.
    pub fn build(&self, families: &[Family], levels: &[u32]) -> Result<bool> {
        self.fill(
            levels.iter().flat_map(|&level| families.iter().map(move |&family| (family, level))).collect(),
        )
    }

    /// The polynomials that the options' isogeny method and family take at these odd primes.
    #[cfg(feature = "cli")]
    pub(crate) fn wanted(&self, levels: &[u32]) -> Vec<(Family, u32)> {
        use crate::fricke::choice::{at_level, families};
        let families = families(self.options.isogeny, self.options.polynomials);
        let chosen = |&level: &u32| {
            let chosen = at_level(families, level, |family| self.store.has(family, level));
            chosen.iter().map(move |&family| (family, level))
        };
        levels.iter().flat_map(chosen).collect()
    }

    /// [`build`](Self::build), for any list of families and levels.
    pub(crate) fn fill(&self, wanted: Vec<(Family, u32)>) -> Result<bool> {
        let Self { store, options } = self;
        let total = wanted.len() as u64;
        // Progress is counted in polynomials, so the generator's own steps are not reported.
        let mut silent = options.clone();
        silent.observe(|_| {});
        options.install(|| {
            for (done, (family, level)) in (0..).zip(wanted) {
                options.cancel.check()?;
                options.emit(Event::Work { done, total });
                if store.load(family, level, options).is_some() {
                    continue;
                }
                let written = store.write(&series::generate(family, level, &silent)?).map_err(|error| {
                    Error::io(format!("cannot write to the cache {}", self.dir().display()), error)
                })?;
                if written == Written::PastLimit {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }

    /// Removes the cache's own files, and nothing else in its folder. Returns what they were.
    pub fn clear(&self) -> Result<Vec<CacheEntry>> {
        let listing = self.list()?;
        let polynomials = listing.polynomials.keys().map(|&(family, level)| self.store.path(family, level));
        for path in polynomials.chain(listing.temporaries.keys().cloned()) {
            if let Err(error) = fs::remove_file(&path)
                && !is_absent(&error)
            {
                return Err(Error::io(format!("cannot remove {}", path.display()), error));
            }
        }
        Ok(entries(&listing))
    }

    fn list(&self) -> Result<Listing> {
        let context = || format!("cannot list the cache {}", self.dir().display());
        self.store.list().map_err(|error| Error::io(context(), error))
    }
}

fn entries(listing: &Listing) -> Vec<CacheEntry> {
    listing.polynomials.iter().map(|(&(family, level), &bytes)| CacheEntry { family, level, bytes }).collect()
}
