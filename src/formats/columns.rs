//! What the cells of a table's row mean, and what spreadsheets do to them.

use super::description::{Claims, Description, Entry, Form};
use super::number::Radix;
use super::{csv_line, quoted};

const LONG: [&str; 5] = ["a1", "a2", "a3", "a4", "a6"];
const PUBLISHED: [&str; 2] = ["coefficient1", "coefficient2"];
const OPTIONAL: [&str; 7] = ["name", "form", "order", "subgroup_order", "cofactor", "gx", "gy"];

/// A header.
pub struct Columns {
    /// The columns that are read, and where they are.
    places: Vec<(&'static str, usize)>,
    /// Those of the equation.
    coefficients: &'static [&'static str],
    width: usize,
}

/// Whether the header cell `cell` names `column`.
fn names(cell: &str, column: &str) -> bool {
    let is = |name: &str| cell.eq_ignore_ascii_case(name);
    is(column) || (column == "p" && (is("prime") || is("modulus")))
}

/// Whether `cell` names any column that is read.
pub fn is_column(cell: &str) -> bool {
    [&["p", "a", "b"][..], &LONG, &PUBLISHED, &OPTIONAL].concat().iter().any(|column| names(cell, column))
}

fn has(cells: &[String], column: &str) -> bool {
    cells.iter().any(|cell| names(cell, column))
}

/// The columns in which `header` gives the equation.
fn equation(header: &[String]) -> Option<&'static [&'static str]> {
    let choices: [&[&str]; 3] = [&["a", "b"], &LONG, &PUBLISHED];
    choices.into_iter().find(|columns| columns.iter().all(|column| has(header, column)))
}

impl Columns {
    /// Whether `cells` name all the columns that a curve needs.
    pub fn is_header(cells: &[String]) -> bool {
        has(cells, "p") && equation(cells).is_some()
    }

    /// What `cells` lack, if they seem meant as a header and not as a title.
    pub fn lacking(cells: &[String]) -> Option<String> {
        let missing = ["p", "a", "b"].into_iter().find(|column| !has(cells, column))?;
        let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
        (filled >= 3 || (filled == 2 && has(cells, "p")))
            .then(|| format!("the header has no column {missing}; it needs p, a and b"))
    }

    /// Reads cells that pass [`is_header`](Self::is_header).
    pub fn new(header: &[String]) -> Result<Self, String> {
        let coefficients = equation(header).unwrap_or_default();
        let mut places = Vec::new();
        for &column in ["p"].iter().chain(coefficients).chain(&OPTIONAL) {
            // With both a and A, the one that is spelt as here is meant.
            let exact = header.iter().any(|cell| cell == column);
            let is_it = |&i: &usize| if exact { header[i] == column } else { names(&header[i], column) };
            let mut found = (0..header.len()).filter(is_it);
            places.extend(found.next().map(|place| (column, place)));
            if found.next().is_some() && !OPTIONAL.contains(&column) {
                return Err(format!("the header has the column {column} twice"));
            }
        }
        Ok(Self { places, coefficients, width: header.len() })
    }

    /// The entry in a row that has no header: `p, a, b` or `name, p, a, b`, and then anything.
    pub fn by_position(line: Option<u64>, cells: &[String], radix: Radix, spaced: bool) -> Entry {
        let named = cells.len() > 3 && !looks_numeric(&cells[0], radix);
        let columns = &["name", "p", "a", "b"][usize::from(!named)..];
        let numbers = cells.iter().filter(|cell| looks_numeric(cell, radix)).count();
        // They could be the six of a long Weierstrass equation, or groups of digits.
        if numbers > if spaced { 3 } else { 5 } {
            return Entry::bad(line, format!("the row has {numbers} numbers; add a header that names them"));
        }
        let places = columns.iter().copied().zip(0..).collect();
        Self { places, coefficients: &["a", "b"], width: cells.len() }.entry(line, cells)
    }

    /// The entry in a row under this header.
    pub fn entry(&self, line: Option<u64>, cells: &[String]) -> Entry {
        let cell = |column: &str| {
            let &(_, place) = self.places.iter().find(|(name, _)| *name == column)?;
            cells.get(place).map(String::as_str).filter(|cell| !cell.is_empty())
        };
        let name = cell("name").map(|name| csv_line::unguarded(name).to_owned());
        Entry { line, name, description: self.description(cells.len(), cell) }
    }

    fn description<'a>(
        &self,
        width: usize,
        cell: impl Fn(&str) -> Option<&'a str>,
    ) -> Result<Description, String> {
        if width > self.width {
            let header = self.width;
            return Err(format!(
                "the row has {width} cells but the header {header}; quote a cell that holds a delimiter"
            ));
        }
        let optional = |column: &str| cell(column).map(unwrapped);
        let required = |column: &str| match optional(column) {
            None => Err(format!("{column} is missing")),
            Some(text) if is_rounded(&text) => Err(format!(
                "{column} = {} has only zeros after 15 digits, as when a spreadsheet has rounded a number; \
                 keep it in a cell formatted as text, or if it is exact write it with 10^n",
                quoted(&text)
            )),
            Some(text) => match text.strip_prefix('(').and_then(|text| text.strip_suffix(')')) {
                Some(inner) if inner.parse::<u64>().is_ok() => Err(format!(
                    "{column} = {} is how some spreadsheets show a negative number; write -{inner} or {inner}",
                    quoted(&text)
                )),
                _ => Ok(text),
            },
        };
        let form = match self.coefficients {
            columns if columns == LONG => Form::LongWeierstrass,
            columns if columns == PUBLISHED => Form::named(cell("form").ok_or("form is missing")?)?,
            _ => Form::Weierstrass,
        };
        Ok(Description {
            p: required("p")?,
            form,
            coefficients: self
                .coefficients
                .iter()
                .map(|column| required(column))
                .collect::<Result<_, _>>()?,
            claims: Claims {
                order: optional("order"),
                subgroup_order: optional("subgroup_order"),
                cofactor: optional("cofactor"),
                generator: optional("gx").map(|x| (x, optional("gy"))),
            },
            ..Description::default()
        })
    }
}

/// The number in a cell, without a comment after it, the marks that keep it text in a spreadsheet
/// (`'12`, `="12"`), or the `.0` of a float that is small enough to be exact.
fn unwrapped(cell: &str) -> String {
    let cell = cell.split_once(" #").map_or(cell, |(number, _)| number).trim_end();
    let cell = cell.strip_prefix("=\"").and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell);
    let cell = cell.trim_matches('\'');
    let whole = [".0", ".00", ",0", ",00"].iter().find_map(|zeros| cell.strip_suffix(zeros));
    whole.filter(|whole| whole.len() <= 15).unwrap_or(cell).to_owned()
}

/// Whether `text` is a long decimal number that a spreadsheet has cut to 15 digits and padded.
/// One number of 24 digits in 10⁹ looks like that by chance, and fewer of any greater length.
fn is_rounded(text: &str) -> bool {
    let digits = text.trim_start_matches(['-', '0']);
    digits.len() >= 24
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && (10..=15).contains(&digits.trim_end_matches('0').len())
}

/// Whether `cell` seems meant as a number, be it a valid one or not.
pub fn looks_numeric(cell: &str, radix: Radix) -> bool {
    let cell = unwrapped(cell);
    let in_bare_hex = (radix == Radix::Hex || cell.len() >= 8)
        && cell.starts_with(|c: char| c.is_ascii_hexdigit())
        && cell.chars().all(|c| c.is_ascii_hexdigit() || " :_".contains(c));
    let starts_with_digit =
        cell.chars().find(|&c| c.is_alphanumeric() && c != 'p').is_some_and(char::is_numeric);
    let is_name = cell.starts_with('p') && !cell[1..].trim_start().starts_with(['-', '+']);
    in_bare_hex
        || (starts_with_digit
            && !is_name
            && cell.chars().all(|c| !c.is_alphabetic() || c.is_ascii_hexdigit() || "xXp".contains(c)))
}
