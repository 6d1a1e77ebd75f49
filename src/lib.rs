//! Counts the points of elliptic curves over prime fields.

#![deny(unsafe_code)]
#![warn(missing_docs)]

mod arith;
mod count;
mod curve;
pub mod design;
mod durable;
mod error;
mod field;
pub mod fricke;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
pub mod isogeny;
mod memory;
mod modular;
mod options;
mod poly;

pub use count::{Condition, Count, Counter, Method, Rejection, Residue, ResidueKind, Screened, Shard, count};
pub use curve::{Curve, Model};
pub use error::{Error, Result};
pub use field::PrimeField;
pub use options::{Backend, Cancel, Event, IsogenyMethod, Options, Stage};
pub use rug::Integer;
