//! What every layer uses: errors, options, events, cancelling, memory and durable files.

mod backend;
mod cancel;
pub(crate) mod durable;
mod error;
mod event;
mod memory;
mod options;
mod residue;

pub use backend::Backend;
pub use cancel::Cancel;
pub use error::{Error, Result};
pub use event::{Event, Stage};
pub use options::{IsogenyMethod, Options, Polynomials};
pub use residue::{Residue, ResidueKind};
