//! Counts the points of elliptic curves over prime fields and their extensions.
//!
//! The algorithm is Schoof–Elkies–Atkin on Fricke's modular polynomials, which the crate generates
//! when it needs them and keeps in a cache.
//!
//! ```
//! use sea::{Curve, Integer, Options};
//!
//! let p = (Integer::from(1) << 127) - 1;
//! let curve = Curve::new(p, -3, 5)?;
//! let mut options = Options::default();
//! options.cache_dir = None;
//! let count = sea::count(&curve, &options)?;
//! assert_eq!(count.order.to_string(), "170141183460469231735992782494197539080");
//! # Ok::<(), sea::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | count many curves, or stop early on a bad order | [`Counter`], [`Condition`] |
//! | count over `F_p[z]/T`, or over an extension of a curve's field | [`ExtensionCurve`], [`Count::over_extension`] |
//! | set threads, back end, cache, memory, checkpoint, progress or cancellation | [`Options`] |
//! | search for a curve, inspect one, or verify an order | [`design`] |
//! | read numbers, named curves and files | `formats`, a default feature |
//! | generate or check modular polynomials | [`fricke`] |
//! | list isogenies | [`isogeny`] |
//!
//! The library never prints. It links GMP, MPFR and MPC, which are under the LGPL.

#![deny(unsafe_code)]
#![warn(missing_docs)]

mod arith;
mod base;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod count;
mod curve;
mod field;
#[cfg(feature = "formats")]
pub mod formats;
pub mod fricke;
mod integer;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
pub mod isogeny;
mod modular;
mod poly;
mod tasks;

pub use base::{
    Backend, Cancel, Error, Event, IsogenyMethod, Options, Polynomials, Residue, ResidueKind, Result, Stage,
};
pub use count::{Condition, Count, Counter, Method, Rejection, Screened, Shard, count};
pub use curve::{AnyCurve, Curve, ExtensionCurve, Model};
pub use field::{ExtensionElement, ExtensionField, Field, PrimeField};
pub use rug::Integer;
pub use tasks::design;
