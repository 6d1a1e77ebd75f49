//! Isogenies of prime degree, from the roots of `U_ℓ`.

mod abelian;
pub(crate) mod atkin;
pub(crate) mod eigenvalue;
pub(crate) mod fractions;
pub(crate) mod kernel;
mod kohel;
pub(crate) mod lifted;
pub(crate) mod list;
mod triple;

pub use list::{Isogenies, Isogeny, list};
