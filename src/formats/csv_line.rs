//! Lines of CSV output that a spreadsheet opens without running or converting any text.

/// A cell that holds `text`. An apostrophe goes before text that a spreadsheet could take for a
/// formula or a number.
pub fn text(text: &str) -> String {
    let start = text.trim_start();
    let formula = start.starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r', '\n']);
    let number = text.contains(|c: char| c.is_ascii_digit())
        && start.chars().all(|c| c.is_ascii_digit() || " .,:/-+eE%".contains(c));
    let guarded = if formula || number { format!("'{text}") } else { text.to_owned() };
    // Semicolons and tabs separate cells in some locales.
    if guarded.contains([',', ';', '\t', '"', '\r', '\n']) || guarded.starts_with('#') {
        format!("\"{}\"", guarded.replace('"', "\"\""))
    } else {
        guarded
    }
}

/// The text that [`text`] guarded, or else `cell` itself.
pub fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'')
        .filter(|rest| text(rest).trim_start_matches('"').starts_with('\''))
        .unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_and_numerals_are_guarded() {
        for (name, cell) in [
            ("P-256", "P-256"),
            ("=1+1", "'=1+1"),
            (" @x", "' @x"),
            ("007", "'007"),
            ("1-2", "'1-2"),
            ("x;=1", "\"x;=1\""),
            ("-a, \"b\"", "\"'-a, \"\"b\"\"\""),
        ] {
            assert_eq!(text(name), cell);
        }
        assert_eq!([unguarded("'=1+1"), unguarded("'tis")], ["=1+1", "'tis"]);
    }
}
