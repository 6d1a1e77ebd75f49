//! A file of curves: recognising its format by its content, and streaming its entries.

use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::description::Entry;
use super::number::Radix;
use super::text::{Line, Lines, MAX_ROW, Source};
use super::{json, parameters, pem, table};

/// How many lines of titles and the like may come before the first sign of a format.
const MAX_PREAMBLE: usize = 1000;

/// A reader of one text format.
pub trait Format: Send {
    /// The next entry. It reads no further than that entry's end, unless that is in doubt.
    fn next_entry(&mut self, lines: &mut Lines) -> Option<Entry>;
}

/// What a file holds.
pub struct Contents {
    pub entries: Box<dyn Iterator<Item = Entry> + Send>,
    /// Whether the format is made for many curves, unlike PEM and DER.
    pub has_rows: bool,
    /// Becomes true once the code page of a name has had to be assumed.
    pub assumed_code_page: Arc<AtomicBool>,
}

/// Recognises the format of `source`. An error concerns the whole file, and names it.
pub fn read(source: Source, radix: Radix) -> Result<Contents, String> {
    let (name, assumed_code_page) = (source.name.clone(), Arc::<AtomicBool>::default());
    if parameters::is_der(&source.head) {
        let mut der = Vec::new();
        let read = source.bytes().take(MAX_ROW as u64).read_to_end(&mut der);
        read.map_err(|error| format!("cannot read {name}: {error}"))?;
        return Ok(Contents {
            entries: Box::new(std::iter::once(parameters::entry(&der, None))),
            has_rows: false,
            assumed_code_page,
        });
    }
    let mut lines = Lines::new(source.text()?);
    let recognised = recognise(&mut lines, radix);
    if let Some(error) = lines.error.take() {
        return Err(format!("cannot read {name}: {error}"));
    }
    let (mut format, has_rows) = recognised.map_err(|cause| format!("{name}{cause}"))?;
    let (assumed, mut is_over) = (Arc::clone(&assumed_code_page), false);
    let entries = std::iter::from_fn(move || {
        let entry = if is_over { None } else { format.next_entry(&mut lines) };
        let Some(entry) = entry else {
            is_over = true;
            return Some(Entry::bad(None, format!("cannot read on: {}", lines.error.take()?)));
        };
        if lines.is_legacy && entry.name.as_ref().is_some_and(|name| !name.is_ascii()) {
            assumed.store(true, Ordering::Relaxed);
        }
        Some(entry)
    });
    Ok(Contents { entries: Box::new(entries), has_rows, assumed_code_page })
}

/// Reads up to the first line that shows the format, and leaves `lines` at the first entry.
fn recognise(lines: &mut Lines, radix: Radix) -> Result<(Box<dyn Format>, bool), String> {
    let mut preamble: Vec<Line> = Vec::new();
    let (mut size, mut titles) = (0, 0);
    while titles < MAX_PREAMBLE
        && size <= 4 * MAX_ROW
        && let Some(line) = lines.next()
    {
        if json::begins(&line) || pem::begins(&line) {
            let is_json = json::begins(&line);
            // A damaged first record of JSON Lines is not a title.
            preamble.retain(|line| is_json && !line.is_comment() && json::is_fragment(line));
            lines.put_back(preamble.into_iter().chain([line]));
            return Ok(match is_json {
                true => (Box::new(json::Reader::default()), true),
                false => (Box::new(pem::Reader::default()), false),
            });
        }
        let shows_table = table::begins(&line, radix);
        if line.is_comment()
            && preamble.last().is_some_and(|last| last.is_comment() && !table::is_header(last))
        {
            size -= preamble.pop().map_or(0, |comment| comment.bytes.len());
        } else if line.bytes.trim_ascii().is_empty() {
            continue;
        } else {
            titles += 1;
        }
        size += line.bytes.len();
        preamble.push(line);
        if shows_table {
            break;
        }
    }
    Ok((Box::new(table::Reader::new(preamble, lines, radix)?), true))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `line name p a b`, or `line: cause`, for each entry.
    fn entries(file: impl Into<Vec<u8>>) -> Vec<String> {
        let source = Source::new("file".into(), true, std::io::Cursor::new(file.into())).unwrap();
        let show = |Entry { line, name, description }| {
            let line = line.unwrap_or(0);
            match description.and_then(|description| description.evaluate(name, Radix::Decimal)) {
                Ok(input) => {
                    let (name, curve) = (input.name.unwrap_or("-".into()), input.curve);
                    format!("{line} {name} {} {} {}", curve.p(), curve.a(), curve.b())
                }
                Err(cause) => format!("{line}: {cause}"),
            }
        };
        read(source, Radix::Decimal)
            .map_or_else(|cause| vec![cause], |contents| contents.entries.map(show).collect())
    }

    /// Each expected line is a whole entry, or `line: part of the cause`.
    #[track_caller]
    fn check(file: impl Into<Vec<u8>>, expected: &[&str]) {
        let found = entries(file);
        let agree = |(found, expected): (&String, &&str)| match expected.split_once(": ") {
            Some((line, cause)) => found.starts_with(&format!("{line}:")) && found.contains(cause),
            None => found == expected,
        };
        assert!(found.len() == expected.len() && found.iter().zip(expected).all(agree), "{found:#?}");
    }

    #[test]
    fn encodings_and_line_endings_change_nothing() {
        let expected = ["2 é 101 98 5", "3 x 103 1 2"];
        for ending in ["\n", "\r\n", "\r"] {
            let text = ["name,p,a,b", "é,101,-3,5", "x,103,1,2"].join(ending);
            for marked in [text.clone(), format!("\u{feff}{text}{ending}")] {
                check(marked.as_str(), &expected);
                check(marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), &expected);
                check(marked.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>(), &expected);
            }
            check(encoding_rs::WINDOWS_1252.encode(&text).0, &expected);
        }
    }

    #[test]
    fn tables_are_read_as_people_save_them() {
        check(
            "Curves, all of them, 2024\n\n B ;\"P\";Note;A\n;;;\n# x\n5;101;\"u;\nv\";−3\n",
            &["6 - 101 98 5"],
        );
        check("sep=|\np|a|b\n=\"101\"|'1|5.0 # five\n", &["3 - 101 1 5"]);
        check("\tp\ta\tb\n0\t1 009\t1\t3\n", &["2 - 1009 1 3"]);
        check("A title\n0x65,1,2\n103,1,2,a note\n", &["2 - 101 1 2", "3 - 103 1 2"]);
        check("```csv\n\"1,000,003\",１２,2\n```\n", &["2 - 1000003 12 2"]);
        check(*b"name,p,a,b\n\xc3\xa9\xe9,101,1,2", &["2 éé 101 1 2"]);
        check("y² = x³ + a x + b mod p\nDec 20 01:09:20 2026 GMT\np,a,b\n101,1,2", &["4 - 101 1 2"]);
        check("name b a p\nu 2 1 101\n", &["2 u 101 1 2"]);
        check("u,101,1,2\n", &["1 u 101 1 2"]);
        check("101  1 2\n", &["1 - 101 1 2"]);
        check("# b,a,p\n# more\n# and more\n2,1,101\n", &["4 - 101 1 2"]);
        check("# p,a,b\nb,a,p\n2,1,101\n\u{feff}p,b,a\n101,2,1\n", &["3 - 101 1 2", "5 - 101 1 2"]);
        check("p,a1,a2,a3,a4,a6\n101,0,0,0,1,2\n", &["2 - 101 1 2"]);
        check("p,form,coefficient1,coefficient2\n1009,Montgomery,6,1\n", &["2 - 1009 998 14"]);
    }

    #[test]
    fn a_bad_row_keeps_its_place() {
        check(
            "#N/A,1,2\n#REF!,1,2\n####,1,2\n#101,1,2\n101,(3),5\n",
            &["1: #N/A", "2: #REF", "3: ##", "5: -3"],
        );
        check("101,x,2\n101,1\n101,1,2\n", &["1: 'x'", "2: b is missing", "3 - 101 1 2"]);
        check(
            "p,a,b\n1,009,1,2\n1.15792E+77,1,2\n101,0,0\n",
            &["2: 4 cells", "3: spreadsheet", "4: singular"],
        );
        check(
            "p,a,b\n101,1,410583637251521000000000000\n101,1,10^30\n",
            &["2: spreadsheet", "3 - 101 1 100"],
        );
        check("name,p,a,b\n\"u,101,1,2\n\"v\",101,1,2\n\"w\n", &["2: quote", "3 v 101 1 2", "4: quote"]);
        check(format!("p,a,b\n{}\n101,1,2", "1".repeat(3 * MAX_ROW)), &["2: too long", "3 - 101 1 2"]);
        check("101,1,2\n101,1,2,3,4,5\n", &["1 - 101 1 2", "2: header"]);
    }

    #[test]
    fn a_table_that_could_be_misread_is_refused() {
        check("b,a,q\n2,1,101\n", &["file, line 1: no column p"]);
        check("p,a,b,a\n101,1,2,3\n", &["file, line 1: twice"]);
        check("p,a\n101,1\n", &["file, line 1: no column b"]);
        assert!(entries("hello\n")[0].contains("holds no curve"));
        assert!(entries(*b"PK\x03\x04....")[0].contains("workbook"));
    }

    #[test]
    fn json_is_read_in_each_layout() {
        let curve = r#"{"p": "101", "a": 1, "b": "0x2", "note": "}\"]"}"#;
        check(format!("{curve}\n\n// x\n{curve}"), &["1 - 101 1 2", "4 - 101 1 2"]);
        check(format!("[\n  {curve},\n  7, {curve}\n]"), &["2 - 101 1 2", "3: object", "3 - 101 1 2"]);
        check(format!("{{\"name\": \"all\",\n \"curves\" : [{curve}], \"x\": [{{}}]}}"), &["2 - 101 1 2"]);
        check(r#"[{"field": {"p": "0x65"}, "a": "0x01", "b": "0x02"}]"#, &["1 - 101 1 2"]);
        check(r#"{"P": 2, "a": 0, "b": 1, "ainvs": [1, 0, 0, 0, 1]}"#, &["1 - 2 0 1"]);
        let montgomery = r#""form": "Montgomery", "params": {"a": {"raw": "0x6"}, "b": {"raw": "0x1"}}"#;
        check(
            format!(r#"{{"name": "m", "field": {{"type": "Prime", "p": "1009"}}, {montgomery}}}"#),
            &["1 m 1009 998 14"],
        );
        let many = 2 * MAX_ROW / curve.len();
        assert_eq!(entries(format!("[{}]", vec![curve; many].join(","))), vec!["1 - 101 1 2"; many]);
    }

    #[test]
    fn a_bad_json_record_keeps_its_place() {
        let curve = r#"{"p": 101, "a": 1, "b": 2}"#;
        let (deep, long) = ("[".repeat(100_000), "1".repeat(2 * MAX_ROW));
        for (record, cause) in [
            (r#"{"p": "10"#, "2: JSON"),
            (r#"{"p":"#, "2: JSON"),
            ("not, json", "2: JSON"),
            ("[1, 2, 3]", "2: object"),
            (r#"{"p": 101, "a": 1}"#, "2: b is missing"),
            (r#"{"p": 101, "a": 1, "b": 1.15792e77}"#, "2: spreadsheet"),
            (r#"{"field": {"type": "Binary"}}"#, "2: binary"),
            (r#"{"field": {"m": "0xa"}, "a": "0x1", "b": "0x1"}"#, "2: binary"),
            (&format!("{{\"p\": {deep}"), "2: nested"),
            (&deep, "2: nested"),
            (&format!("{{\"p\": {long}}}"), "2: too long"),
        ] {
            check(format!("{curve}\n{record}\n{curve}\n"), &["1 - 101 1 2", cause, "3 - 101 1 2"]);
        }
        check(format!("\"p\": 101}}\n{curve}"), &["1: JSON", "2 - 101 1 2"]);
        check(format!("[{curve},\n"), &["1 - 101 1 2", "1: ends"]);
    }
}
