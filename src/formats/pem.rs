//! The blocks of a PEM file, however they were indented or wrapped, amid any other text.

use super::description::{Description, Entry};
use super::file::Format;
use super::parameters;
use super::text::{self, Line, Lines, MAX_ROW};

const BEGIN: &str = "-----BEGIN ";
const END: &str = "-----END ";

/// Whether a block starts on `line`.
pub fn begins(line: &Line) -> bool {
    line.bytes.trim_ascii_start().starts_with(BEGIN.as_bytes())
}

#[derive(Default)]
pub struct Reader {
    /// The curve of the block just read, if that held parameters alone.
    announced: Option<Description>,
}

impl Format for Reader {
    fn next_entry(&mut self, lines: &mut Lines) -> Option<Entry> {
        loop {
            let first = lines.find(begins)?;
            let (line, opening) = (Some(first.number), first.trimmed());
            let rest = opening.get(BEGIN.len()..).unwrap_or_default();
            let (label, rest) = rest.split_once("-----").unwrap_or((rest, ""));
            let entry = match body(label, rest, lines) {
                Ok(der) => parameters::entry(&der, line),
                Err(cause) => Entry::bad(line, cause),
            };
            // `openssl ecparam -genkey` writes the parameters, and then a key that repeats them.
            let (announced, curve) = (self.announced.take(), entry.description.as_ref().ok());
            if label.ends_with("PARAMETERS") {
                self.announced = curve.cloned();
            } else if curve.is_some() && curve == announced.as_ref() {
                continue;
            }
            return Some(entry);
        }
    }
}

/// The bytes of the block whose first line ends with `rest`.
fn body(label: &str, rest: &str, lines: &mut Lines) -> Result<Vec<u8>, String> {
    let (mut text, mut base64) = (rest.to_owned(), String::new());
    loop {
        if label.contains("ENCRYPTED") || text.contains("4,ENCRYPTED") {
            return Err("the key is encrypted; give its public key or its parameters".into());
        }
        let end = text.find(END);
        base64.extend(text[..end.unwrap_or(text.len())].split_whitespace());
        if base64.len() > MAX_ROW {
            return Err(text::too_long("the PEM block"));
        } else if end.is_some() {
            break;
        }
        match lines.next() {
            Some(line) if !begins(&line) => text = line.trimmed(),
            next => {
                lines.put_back(next);
                return Err("the PEM block is cut short: it has no END line".into());
            }
        }
    }
    // The decoder takes only the strict layout of RFC 7468.
    let wrapped = base64.as_bytes().chunks(der::pem::BASE64_WRAP_WIDTH).collect::<Vec<_>>().join(&b'\n');
    let strict = [b"-----BEGIN X-----\n", &wrapped[..], b"\n-----END X-----\n"].concat();
    let decoded =
        der::pem::decode_vec(&strict).map_err(|_| "the PEM block is damaged: it is not valid Base64")?;
    Ok(decoded.1)
}
