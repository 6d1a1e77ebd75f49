//! The keyword arguments that say how a computation runs.

use std::path::PathBuf;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use sea::{Backend, Options, Polynomials};

use crate::convert::{Int, exception};

/// The part of [`Options`] that Python sets. Calls with equal settings share their tables.
#[derive(Clone, PartialEq)]
pub struct Settings {
    threads: Option<usize>,
    backend: Backend,
    polynomials: Polynomials,
    seed: u64,
    cache_dir: Option<PathBuf>,
    cache_limit: u64,
    max_memory: Option<u64>,
    checkpoint: Option<PathBuf>,
}

impl Settings {
    /// The library's options, with a switch of their own and no observer.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.threads = self.threads;
        options.backend = self.backend;
        options.polynomials = self.polynomials;
        options.seed = self.seed;
        options.cache_dir = self.cache_dir.clone();
        options.cache_limit = self.cache_limit;
        options.max_memory = self.max_memory;
        options.checkpoint = self.checkpoint.clone();
        options
    }

    /// Whether a call with these settings touches files whatever its curve.
    pub fn has_checkpoint(&self) -> bool {
        self.checkpoint.is_some()
    }

    /// For a job that needs no more than somewhere to run.
    pub fn one_thread() -> Self {
        Self { threads: Some(1), ..Self::default() }
    }
}

impl Default for Settings {
    fn default() -> Self {
        let Options {
            threads,
            backend,
            polynomials,
            seed,
            cache_dir,
            cache_limit,
            max_memory,
            checkpoint,
            ..
        } = Options::default();
        Self { threads, backend, polynomials, seed, cache_dir, cache_limit, max_memory, checkpoint }
    }
}

/// Reads a `dict` of keyword arguments. `None` stands for the default.
impl FromPyObject<'_, '_> for Settings {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let mut settings = Self::default();
        // The command shares the cache, and reads its limit there too.
        if let Some(text) = std::env::var("SEA_CACHE_LIMIT").ok().filter(|text| !text.is_empty()) {
            settings.cache_limit = parse_size("SEA_CACHE_LIMIT", &text)?;
        }
        let mut use_cache = true;
        for (key, value) in object.cast::<PyDict>()?.iter() {
            let name = key.cast::<PyString>()?.to_str()?;
            match name {
                "threads" | "backend" | "polynomials" | "seed" | "cache" | "cache_dir" | "max_memory"
                | "checkpoint"
                    if value.is_none() => {}
                "threads" => settings.threads = Some(value.extract::<Int>()?.narrow(name)?),
                "backend" => settings.backend = value.extract::<&str>()?.parse().map_err(exception)?,
                "polynomials" => settings.polynomials = polynomials(value.extract()?)?,
                "seed" => settings.seed = value.extract::<Int>()?.narrow(name)?,
                "cache" => use_cache = value.extract()?,
                "cache_dir" => settings.cache_dir = Some(value.extract()?),
                "max_memory" => settings.max_memory = Some(size(name, &value)?),
                "checkpoint" => settings.checkpoint = Some(value.extract()?),
                _ => return Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'"))),
            }
        }
        settings.cache_dir.take_if(|_| !use_cache);
        Ok(settings)
    }
}

fn polynomials(name: &str) -> PyResult<Polynomials> {
    match name {
        "auto" => Ok(Polynomials::Auto),
        "fricke" => Ok(Polynomials::Fricke),
        "eta" => Ok(Polynomials::Eta),
        _ => Err(PyValueError::new_err("there are no such polynomials: choose auto, fricke or eta")),
    }
}

/// A number of bytes, given as an integer or as text such as `4G`.
fn size(name: &str, value: &Bound<'_, PyAny>) -> PyResult<u64> {
    match value.cast::<PyString>() {
        Ok(text) => parse_size(name, text.to_str()?),
        Err(_) => value.extract::<Int>()?.narrow(name),
    }
}

fn parse_size(name: &str, text: &str) -> PyResult<u64> {
    sea::formats::byte_size(text).map_err(|cause| PyValueError::new_err(format!("{name}: {cause}")))
}
