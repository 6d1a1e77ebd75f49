//! Modular polynomials, Fricke's and that of an η-product: making them, storing them, and specialising them to a curve.

pub(crate) mod choice;
pub(crate) mod eta;
mod evaluate;
pub(crate) mod generate;
pub(crate) mod level;
mod polynomial;
pub(crate) mod specialise;
pub(crate) mod store;
pub(crate) mod supply;
mod terms;

pub use generate::{Generator, generate, polynomial};
pub use polynomial::{Family, Polynomial};
pub use store::{Cache, CacheEntry};
pub use terms::{Basis, Term};

// The public paths of a task. Nothing in this layer uses them.
pub use crate::tasks::validate::{Outcome, Validation, validate};
