//! Fricke's modular polynomials: making them, storing them, and specialising them to a curve.

mod any_level;
mod basis;
mod evaluate;
mod float;
mod generate;
mod interpolate;
mod level;
mod lift;
mod polynomial;
pub(crate) mod series;
pub(crate) mod specialise;
pub(crate) mod store;
pub(crate) mod supply;
mod validate;
mod volcano;
mod word;

pub use basis::{Basis, Term};
pub use generate::{Generator, generate, polynomial};
pub use polynomial::{Family, Polynomial};
pub use store::{Cache, CacheEntry};
pub use validate::{Outcome, Validation, validate};
