//! The tokens of an expression, with numbers as they are pasted from standards and programs.

use rug::Integer;

use super::number::{MAX_BITS, Radix};
use super::quoted;

/// Bounds the work that one expression can ask for.
const MAX_TOKENS: usize = 2000;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number(Integer),
    /// The letter `p`.
    Modulus,
    /// One of `+ - * / ^ ( )`.
    Sign(char),
}

/// Splits `text` into tokens. An error completes a sentence whose subject is the text.
pub fn tokens(text: &str, radix: Radix) -> Result<Vec<Token>, String> {
    let text = plain(text);
    let mut rest = without_echo(text.trim());
    if is_scientific(rest) {
        return Err("is in scientific notation, as when a spreadsheet has rounded a number and lost its \
                    digits; give all of them, and keep them in cells formatted as text"
            .into());
    }
    let mut tokens = Vec::new();
    while let Some(first) = rest.chars().next() {
        let length = rest.find(['+', '-', '*', '/', '^', '(', ')']).unwrap_or(rest.len());
        tokens.push(match rest[..length].trim_end() {
            "" => Token::Sign(first),
            "p" => Token::Modulus,
            word => Token::Number(number(word, radix)?),
        });
        if tokens.len() > MAX_TOKENS {
            return Err(format!(
                "is too long or nested too deeply: the limit is {MAX_TOKENS} numbers and signs"
            ));
        }
        rest = rest[length.max(1)..].trim_start();
    }
    Ok(tokens)
}

/// `text` with typographic signs, spaces and superscripts in ASCII.
fn plain(text: &str) -> String {
    const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let mut plain = String::with_capacity(text.len());
    let mut raised = false;
    for c in text.replace("**", "^").replace("\\\r\n", " ").replace("\\\n", " ").chars() {
        let superscript = ('0'..='9').zip(SUPERSCRIPTS).find(|&(_, raised)| raised == c);
        match (raised, superscript.is_some()) {
            (false, true) => plain.push_str("^("),
            (true, false) => plain.push(')'),
            _ => {}
        }
        raised = superscript.is_some();
        plain.push(match (c, superscript) {
            (_, Some((digit, _))) => digit,
            ('\u{2212}' | '\u{2010}'..='\u{2013}', _) => '-',
            // The full-width forms of ASCII.
            ('\u{ff01}'..='\u{ff5e}', _) => char::from((u32::from(c) - 0xfee0) as u8),
            ('×' | '·' | '⋅' | '∗', _) => '*',
            ('\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}', _) => ' ',
            _ if c.is_whitespace() => ' ',
            _ => c,
        });
    }
    if raised {
        plain.push(')');
    }
    plain
}

/// OpenSSL prints a small number twice, as in `7 (0x7)`. Keeps the copy that names its base.
fn without_echo(text: &str) -> &str {
    let echo = text.split_once(' ').and_then(|(decimal, echo)| {
        let echo = echo.strip_prefix('(')?.strip_suffix(')')?;
        (decimal.parse() == Ok(u128::from_str_radix(echo.strip_prefix("0x")?, 16).ok()?)).then_some(echo)
    });
    echo.unwrap_or(text)
}

/// Whether `text` is like `1.15792E+77`, `1,2e77` or `1E+77`. `1E77` may be hexadecimal.
fn is_scientific(text: &str) -> bool {
    let Some((mantissa, exponent)) = text.trim_start_matches(['-', '+']).split_once(['e', 'E']) else {
        return false;
    };
    (mantissa.contains(['.', ',']) || exponent.starts_with('+'))
        && is_decimal(&mantissa.replacen(['.', ','], "", 1))
        && is_decimal(exponent.trim_start_matches(['+', '-']))
}

fn is_decimal(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `word` is like `1,000,003`. One mark alone could be a decimal point.
fn is_grouped(word: &str, mark: char) -> bool {
    let groups: Vec<_> = word.split(mark).map(str::trim).collect();
    groups.len() > 2
        && groups.iter().all(|group| is_decimal(group) && group.len() <= 3)
        && groups[1..].iter().all(|group| group.len() == 3)
}

/// One number, without a sign.
fn number(word: &str, radix: Radix) -> Result<Integer, String> {
    let mark = [',', '.', '\'', '’'].into_iter().find(|&mark| is_grouped(word, mark));
    let joined = word.replace([' ', '_', mark.unwrap_or(' ')], "");
    let prefixed = joined.strip_prefix("0x").or_else(|| joined.strip_prefix("0X"));
    let body = prefixed.unwrap_or(&joined);
    let in_bytes = body.contains(':');
    if in_bytes && body.strip_suffix(':').unwrap_or(body).split(':').any(|byte| byte.len() != 2) {
        return Err("is not a number: between colons there must be two hexadecimal digits".into());
    }
    let digits = body.replace(':', "");
    let hex = prefixed.is_some() || in_bytes || radix == Radix::Hex;
    if let Some(stray) = digits.chars().find(|c| !c.is_ascii_hexdigit()) {
        return Err(match stray {
            '.' | ',' => format!("is not an integer: write it without '{stray}'"),
            _ => format!("is not a number: {} is not a digit", quoted(&stray.to_string())),
        });
    }
    if !hex && !digits.is_empty() && !is_decimal(&digits) {
        return Err("is not a decimal number; if it is hexadecimal, put 0x before it or pass --hex".into());
    }
    if digits.trim_start_matches('0').len() > MAX_BITS as usize / 4 {
        return Err(format!("is too large: the limit is {} digits", MAX_BITS / 4));
    }
    Integer::from_str_radix(&digits, if hex { 16 } else { 10 })
        .map_err(|_| "is not a number: its digits are missing".into())
}
