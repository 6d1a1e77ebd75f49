//! Fricke's modular polynomials: making them, storing them, and specialising them to a curve.

mod polynomial;
pub(crate) mod series;
pub(crate) mod specialise;
pub(crate) mod store;
pub(crate) mod supply;

pub use polynomial::{Family, Polynomial};
pub use store::{Cache, CacheEntry};
