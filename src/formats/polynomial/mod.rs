//! Modular polynomials as text, JSON and LaTeX, and back from the first two.

mod expression;
pub mod json;
mod print;

use sea::fricke::{Basis, Family, Term};

pub use print::{in_x_alone, write_latex, write_text};

/// A polynomial as a file gives it, not yet known to be right.
#[derive(Debug, PartialEq)]
pub struct Claim {
    /// The family and level, if the file names them.
    pub name: Option<(Family, u32)>,
    pub basis: Basis,
    pub terms: Vec<Term>,
}

/// Reads one polynomial, as JSON or as an expression.
pub fn parse(text: &str) -> Result<Claim, String> {
    // PARI brackets an expression of several lines with braces too, but follows them with no quote.
    let is_json = text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
    if is_json { json::parse(text) } else { expression::parse(text) }
}
