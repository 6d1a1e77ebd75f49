//! Curves in JSON: objects one after another, an array of them, or an object with an array `curves`.
//!
//! A scanner that follows only brackets and strings cuts the stream into records, and `serde_json`
//! parses each. So memory is bounded by one record, and a damaged record spoils no other.

mod record;

use super::description::Entry;
use super::file::Format;
use super::text::{self, Line, Lines, MAX_ROW};

const MAX_DEPTH: usize = 64;

/// Whether JSON starts on `line`. A title in brackets is not JSON.
pub fn begins(line: &Line) -> bool {
    match line.bytes.trim_ascii_start() {
        [b'{', rest @ ..] => matches!(rest.trim_ascii_start(), [] | [b'"' | b'\'' | b'}', ..]),
        [b'[', rest @ ..] => matches!(rest.trim_ascii_start(), [] | [b'{' | b'[' | b']', ..]),
        _ => false,
    }
}

/// Whether `line` could be what is left of a record.
pub fn is_fragment(line: &Line) -> bool {
    line.bytes.iter().any(|byte| b"{}".contains(byte))
}

#[derive(Default)]
pub struct Reader {
    /// The line being scanned, and how much of it has been.
    line: Option<Line>,
    scanned: usize,
    /// Whether that line is a later piece of a long one.
    continued: bool,
    place: Place,
    record: Option<Record>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Place {
    #[default]
    Top,
    /// In an array of records, which may be the member `curves` of an object.
    Array { is_member: bool },
}

/// A value whose end has not been reached.
#[derive(Default)]
struct Record {
    line: u64,
    bytes: Vec<u8>,
    depth: usize,
    in_string: bool,
    escaped: bool,
    /// Whether it has text after its first byte on its first line, as in JSON Lines.
    is_compact: bool,
    /// Whether it is only the rest of the object around `curves`.
    is_remainder: bool,
    past_limit: Option<String>,
}

impl Record {
    /// Takes the next byte, and says whether that closed the value.
    fn push(&mut self, byte: u8) -> bool {
        if self.bytes.len() < MAX_ROW {
            self.bytes.push(byte);
        } else {
            self.past_limit.get_or_insert_with(|| text::too_long("the record"));
        }
        match byte {
            b'\n' => (self.in_string, self.escaped) = (false, false),
            _ if self.escaped => self.escaped = false,
            b'\\' if self.in_string => self.escaped = true,
            b'"' => self.in_string = !self.in_string,
            _ if self.in_string => {}
            b'{' | b'[' => {
                self.depth += 1;
                if self.depth == MAX_DEPTH + 1 {
                    self.past_limit =
                        Some(format!("the JSON is nested too deeply: the limit is {MAX_DEPTH} levels"));
                }
            }
            b'}' | b']' if self.depth > 0 => {
                self.depth -= 1;
                return self.depth == 0;
            }
            _ => {}
        }
        false
    }

    /// Whether the value that comes next is the member `curves` of this object.
    fn is_before_curves(&self) -> bool {
        let key = self.bytes.trim_ascii_end().strip_suffix(b":").map(<[u8]>::trim_ascii_end);
        self.depth == 1 && !self.in_string && key.is_some_and(|key| key.ends_with(b"\"curves\""))
    }

    fn entry(self) -> Option<Entry> {
        let line = Some(self.line);
        if self.is_remainder {
            return (self.depth > 0).then(|| Entry::bad(line, "the JSON ends before its last '}'".into()));
        }
        let value = match self.past_limit {
            Some(cause) => Err(cause),
            None => serde_json::from_str(&text::decode(&self.bytes)).map_err(|error| {
                let (whole, at) = (error.to_string(), self.line + error.line().saturating_sub(1) as u64);
                let cause = whole.split(" at line ").next().unwrap_or_default();
                let near =
                    if at == self.line || error.is_eof() { String::new() } else { format!(" on line {at}") };
                let hint = if str::from_utf8(&self.bytes).is_ok() {
                    ""
                } else {
                    "; nor is it UTF-8: see --encoding"
                };
                format!("this is not valid JSON: {cause}{near}{hint}")
            }),
        };
        Some(value.map_or_else(|cause| Entry::bad(line, cause), |value| record::entry(line, &value)))
    }
}

impl Reader {
    /// Scans on in `line`, up to the end of a record if one ends there.
    fn scan(&mut self, line: &Line) -> Option<Record> {
        while let Some(&byte) = line.bytes.get(self.scanned) {
            let Some(record) = &mut self.record else {
                self.between_records(line, byte);
                continue;
            };
            let starts_line = self.scanned == 0 && !self.continued;
            // The next record of JSON Lines, after one that was cut short.
            let is_next = starts_line && byte == b'{' && record.is_compact;
            let ends_scalar =
                record.depth == 0 && !record.in_string && self.place != Place::Top && b",]".contains(&byte);
            if is_next || ends_scalar {
                return self.record.take();
            }
            self.scanned += 1;
            record.is_compact |= line.number == record.line && !byte.is_ascii_whitespace();
            if byte == b'[' && self.place == Place::Top && record.is_before_curves() {
                (self.record, self.place) = (None, Place::Array { is_member: true });
            } else if record.push(byte) {
                return self.record.take();
            }
        }
        None
    }

    fn between_records(&mut self, line: &Line, byte: u8) {
        self.scanned += 1;
        let after = &line.bytes[self.scanned..];
        match (byte, self.place) {
            (b' ' | b'\t' | b',' | 0x1a | 0x1e, _) => {}
            (b'#' | b'`', _) => self.scanned = line.bytes.len(),
            (b'/', _) if after.starts_with(b"/") => self.scanned = line.bytes.len(),
            (b'[', Place::Top) if matches!(after.trim_ascii_start(), [] | [b'{' | b']', ..]) => {
                self.place = Place::Array { is_member: false };
            }
            (b']', Place::Array { is_member }) => {
                self.place = Place::Top;
                let remainder =
                    Record { line: line.number, depth: 1, is_remainder: true, ..Record::default() };
                self.record = is_member.then_some(remainder);
            }
            _ => _ = self.record.insert(Record { line: line.number, ..Record::default() }).push(byte),
        }
    }

    /// Moves to the next line. Returns a record that ends with the old one, or with the text.
    fn advance(&mut self, old: Option<Line>, lines: &mut Lines) -> Option<Record> {
        self.continued = old.as_ref().is_some_and(|line| line.is_cut);
        if let Some(record) = self.record.as_mut().filter(|_| old.is_some() && !self.continued) {
            record.push(b'\n');
            if record.depth == 0 {
                return self.record.take();
            }
        }
        (self.line, self.scanned) = (lines.next(), 0);
        self.record.take_if(|_| self.line.is_none())
    }
}

impl Format for Reader {
    fn next_entry(&mut self, lines: &mut Lines) -> Option<Entry> {
        let mut last_line = None;
        loop {
            let line = self.line.take();
            last_line = line.as_ref().map(|line| line.number).or(last_line);
            let record = match line.as_ref().and_then(|line| self.scan(line)) {
                Some(record) => {
                    self.line = line;
                    Some(record)
                }
                None => self.advance(line, lines),
            };
            match record {
                Some(record) => {
                    if record.depth > 0 && self.line.is_none() {
                        self.place = Place::Top; // One report of the early end is enough.
                    }
                    if let Some(entry) = record.entry() {
                        return Some(entry);
                    }
                }
                None if self.line.is_some() => {}
                None if std::mem::take(&mut self.place) == Place::Top => return None,
                None => return Some(Entry::bad(last_line, "the JSON ends before its array does".into())),
            }
        }
    }
}
