//! Numbers and curves as people write them. A refusal is a message that names the cause.

mod columns;
pub mod csv_line;
pub mod description;
pub mod duration;
pub mod file;
mod json;
mod literal;
pub mod named;
pub mod number;
pub mod parameters;
mod pem;
pub mod polynomial;
pub mod primes;
pub mod size;
mod table;
pub mod text;

/// `text` in quotes for a message: shortened if long, and with control characters escaped.
pub fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut shown = String::new();
    for c in text.chars().take(SHOWN) {
        if c.is_control() { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    format!("'{shown}{}'", if text.chars().nth(SHOWN).is_some() { "…" } else { "" })
}

/// The letters and digits of `name` in lower case, for comparing names.
fn folded(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
