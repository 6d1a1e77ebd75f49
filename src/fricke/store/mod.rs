//! The cache of polynomials on disk, one checksummed file each.
//!
//! To a count the cache is only a way to save time, so [`Store`] turns every failure into a
//! warning. Files appear by an atomic rename and are not flushed: one torn by a power cut fails
//! its checksum and is made again. Nothing is evicted, because every count needs the small levels
//! and those come first. [`Cache`] is the same folder for those who look after it.

mod cache;
mod format;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

pub use cache::{Cache, CacheEntry};
use format::Unreadable;

use super::{Family, Polynomial};
use crate::base::durable;
use crate::{Event, Options};

/// The cache as a computation uses it. Threads may share one, and processes a folder.
#[derive(Debug)]
pub(crate) struct Store {
    dir: PathBuf,
    limit: u64,
    listing: Mutex<Option<Listing>>,
    /// Set by the first failed write, after which none is tried.
    unwritable: AtomicBool,
}

/// The cache's own files in its folder, with their sizes.
#[derive(Debug, Default)]
struct Listing {
    polynomials: BTreeMap<(Family, u32), u64>,
    temporaries: BTreeMap<PathBuf, u64>,
}

impl Listing {
    fn bytes(&self) -> u64 {
        self.polynomials.values().chain(self.temporaries.values()).sum()
    }
}

/// What became of a polynomial that was offered to the cache.
#[derive(Debug, PartialEq, Eq)]
enum Written {
    Stored,
    PastLimit,
    NewerFileKept,
}

impl Store {
    /// The cache that `options` name, if any. Touches no file.
    pub(crate) fn new(options: &Options) -> Option<Self> {
        let dir = options.cache_dir.clone()?;
        Some(Self { dir, limit: options.cache_limit, listing: Mutex::new(None), unwritable: false.into() })
    }

    /// The stored polynomial. A file that is there but cannot be used gives a warning and `None`.
    pub(crate) fn load(&self, family: Family, level: u32, options: &Options) -> Option<Polynomial> {
        let error = match self.read(family, level) {
            Ok(polynomial) => return Some(polynomial),
            Err(error) => error,
        };
        if let Some(listing) = &mut *self.listing.lock().unwrap_or_else(PoisonError::into_inner) {
            listing.polynomials.remove(&(family, level));
        }
        if !is_absent(&error) {
            let path = self.path(family, level);
            let text = format!("cannot use the cache file {}: {error}; regenerating it", path.display());
            options.emit(Event::Warning(&text));
        }
        None
    }

    /// Stores `polynomial` if the limit allows. The first failure gives a warning.
    pub(crate) fn save(&self, polynomial: &Polynomial, options: &Options) {
        if !self.unwritable.load(Ordering::Relaxed)
            && let Err(error) = self.write(polynomial)
            && !self.unwritable.swap(true, Ordering::Relaxed)
        {
            let dir = self.dir.display();
            let text = format!("cannot write to the cache {dir}: {error}; going on without storing more");
            options.emit(Event::Warning(&text));
        }
    }

    /// The levels of `family` that have a file, as of the first call or the latest `save`.
    pub(crate) fn levels(&self, family: Family) -> BTreeSet<u32> {
        self.with_listing(|listing| {
            listing.polynomials.keys().filter_map(|&(of, level)| (of == family).then_some(level)).collect()
        })
    }

    /// Whether there is a file for this polynomial, intact or not.
    pub(crate) fn has(&self, family: Family, level: u32) -> bool {
        self.path(family, level).is_file()
    }

    /// The bytes that `save` would still take: none once it has failed.
    pub(crate) fn room(&self) -> u64 {
        if self.unwritable.load(Ordering::Relaxed) {
            return 0;
        }
        self.limit.saturating_sub(self.with_listing(Listing::bytes))
    }

    fn with_listing<T>(&self, look: impl FnOnce(&Listing) -> T) -> T {
        let mut listing = self.listing.lock().unwrap_or_else(PoisonError::into_inner);
        look(listing.get_or_insert_with(|| self.list().unwrap_or_default()))
    }

    fn path(&self, family: Family, level: u32) -> PathBuf {
        self.dir.join(format::file_name(family, level))
    }

    fn read(&self, family: Family, level: u32) -> io::Result<Polynomial> {
        format::decode(&durable::read(&self.path(family, level))?, family, level).map_err(|fault| match fault
        {
            Unreadable::Damaged => io::Error::new(ErrorKind::InvalidData, fault),
            Unreadable::Newer(_) => io::Error::new(ErrorKind::Unsupported, fault),
        })
    }

    fn write(&self, polynomial: &Polynomial) -> io::Result<Written> {
        let key = (polynomial.family, polynomial.level);
        let path = self.path(polynomial.family, polynomial.level);
        let size = format::size(polynomial) as u64;
        // Held to the end, so that threads cannot pass the limit together. The folder is listed
        // afresh, which costs little beside generation, because other processes fill it too.
        let mut remembered = self.listing.lock().unwrap_or_else(PoisonError::into_inner);
        let listing = remembered.insert(self.list()?);
        let replaced = listing.polynomials.get(&key).copied();
        if replaced.is_some() && durable::read(&path).is_ok_and(|bytes| format::is_newer(&bytes)) {
            return Ok(Written::NewerFileKept);
        }
        if listing.bytes() - replaced.unwrap_or(0) + size > self.limit {
            return Ok(Written::PastLimit);
        }
        fs::create_dir_all(&self.dir)?;
        durable::stage(&self.dir, &format::encode(polynomial))?.persist(path)?;
        listing.polynomials.insert(key, size);
        Ok(Written::Stored)
    }

    fn list(&self) -> io::Result<Listing> {
        let mut listing = Listing::default();
        let entries = match fs::read_dir(&self.dir) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(listing),
            entries => entries?,
        };
        for entry in entries {
            let entry = entry?;
            let Ok(name) = entry.file_name().into_string() else { continue };
            // Another process may have renamed or removed the file since it was listed.
            let size =
                || fs::metadata(entry.path()).ok().filter(|file| file.is_file()).map(|file| file.len());
            if let Some(key) = format::parse_file_name(&name) {
                listing.polynomials.extend(size().map(|size| (key, size)));
            } else if durable::is_temporary(&name) {
                listing.temporaries.extend(size().map(|size| (entry.path(), size)));
            }
        }
        Ok(listing)
    }
}

fn is_absent(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}

#[cfg(test)]
mod tests;
