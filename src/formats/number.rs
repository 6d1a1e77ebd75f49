//! Expressions with `+ - * / ^` and brackets, over the integers or over `F_p`.
//!
//! Recursive descent that evaluates as it goes. Depth and size are checked before each step, so
//! nothing large is ever computed. An exponent is an integer even within an element of `F_p`.

use std::iter::Peekable;

use rug::Integer;
use rug::ops::{Pow, RemRounding};

use super::literal::{self, Token};
use super::quoted;

/// The size limit on every value on the way: several times that of the largest `p`.
pub const MAX_BITS: u32 = 100_000;
const MAX_DEPTH: usize = 200;

/// The base of numbers that do not name their own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Radix {
    #[default]
    Decimal,
    Hex,
}

/// Evaluates `text` over the integers, where a division must be exact.
pub fn integer(text: &str, radix: Radix) -> Result<Integer, String> {
    evaluate(text, radix, None)
}

/// Evaluates `text` modulo `p ≥ 2`, to a value in `[0, p)`. The letter `p` stands for the modulus.
pub fn element(text: &str, radix: Radix, p: &Integer) -> Result<Integer, String> {
    evaluate(text, radix, Some(p))
}

/// [`integer`] in decimal, as the `value_parser` of an argument that `--hex` does not govern.
pub fn argument(text: &str) -> Result<Integer, String> {
    integer(text, Radix::Decimal)
}

fn evaluate(text: &str, radix: Radix, p: Option<&Integer>) -> Result<Integer, String> {
    let value = literal::tokens(text, radix).and_then(|tokens| {
        if tokens.is_empty() {
            return Err("is empty: a number is needed".into());
        }
        let mut parser = Parser { tokens: tokens.into_iter().peekable(), p, depth: 0 };
        let value = parser.sum(Ring(p))?;
        match parser.tokens.next() {
            None => Ok(value),
            Some(Token::Sign(')')) => Err("is malformed: it has a ')' too many".into()),
            Some(_) => Err("is malformed: an operator such as '*' is missing".into()),
        }
    });
    value.map_err(|cause| format!("{} {cause}", quoted(text.trim())))
}

/// `F_p`, or with no modulus the integers.
#[derive(Clone, Copy)]
struct Ring<'a>(Option<&'a Integer>);

impl Ring<'_> {
    fn reduce(self, value: Integer) -> Result<Integer, String> {
        match self.0 {
            Some(p) => Ok(value.rem_euc(p)),
            None if value.significant_bits() > MAX_BITS => Err(too_large()),
            None => Ok(value),
        }
    }

    fn divide(self, dividend: Integer, divisor: Integer) -> Result<Integer, String> {
        match self.0 {
            Some(_) if divisor == 0 => Err("divides by zero modulo p".into()),
            Some(p) => match divisor.invert(p) {
                Ok(inverse) => self.reduce(dividend * inverse),
                Err(_) => {
                    Err("divides by a factor of p, so p is not prime; only prime fields are supported".into())
                }
            },
            None if divisor == 0 => Err("divides by zero".into()),
            None if dividend.is_divisible(&divisor) => Ok(dividend.div_exact(&divisor)),
            None => Err("is not an integer: a division leaves a remainder".into()),
        }
    }

    fn power(self, base: Integer, exponent: Integer) -> Result<Integer, String> {
        if exponent < 0 {
            return self.divide(Integer::from(1), self.power(base, -exponent)?);
        }
        if let Some(p) = self.0 {
            // No exponent that makes sense in the field is longer, and the length sets the cost.
            if exponent.significant_bits() > 2 * p.significant_bits() + 64 {
                return Err("is too large: an exponent is far greater than p".into());
            }
            return Ok(base.pow_mod(&exponent, p).expect("the exponent is not negative"));
        }
        let bits_each = u64::from(base.significant_bits().saturating_sub(1));
        match exponent.to_u32() {
            Some(exponent) if bits_each * u64::from(exponent) <= u64::from(MAX_BITS) => {
                self.reduce(base.pow(exponent))
            }
            _ => Err(too_large()),
        }
    }
}

fn too_large() -> String {
    format!("is too large: no part of an expression may exceed {MAX_BITS} bits")
}

struct Parser<'a> {
    tokens: Peekable<std::vec::IntoIter<Token>>,
    p: Option<&'a Integer>,
    depth: usize,
}

impl Parser<'_> {
    fn take(&mut self, sign: char) -> bool {
        self.tokens.next_if_eq(&Token::Sign(sign)).is_some()
    }

    fn sum(&mut self, ring: Ring<'_>) -> Result<Integer, String> {
        let mut value = self.product(ring)?;
        loop {
            if self.take('+') {
                value += self.product(ring)?;
            } else if self.take('-') {
                value -= self.product(ring)?;
            } else {
                return ring.reduce(value);
            }
        }
    }

    fn product(&mut self, ring: Ring<'_>) -> Result<Integer, String> {
        let mut value = self.factor(ring)?;
        loop {
            if self.take('*') {
                value = ring.reduce(value * self.factor(ring)?)?;
            } else if self.take('/') {
                value = ring.divide(value, self.factor(ring)?)?;
            } else {
                return Ok(value);
            }
        }
    }

    /// A signed power. `^` groups to the right, and binds tighter than a sign before it.
    fn factor(&mut self, ring: Ring<'_>) -> Result<Integer, String> {
        if self.depth > MAX_DEPTH {
            return Err(format!("is nested too deeply: the limit is {MAX_DEPTH} levels"));
        }
        self.depth += 1;
        let value = if self.take('-') {
            -self.factor(ring)?
        } else if self.take('+') {
            self.factor(ring)?
        } else {
            let base = self.atom(ring)?;
            if self.take('^') { ring.power(base, self.factor(Ring(None))?)? } else { base }
        };
        self.depth -= 1;
        ring.reduce(value)
    }

    fn atom(&mut self, ring: Ring<'_>) -> Result<Integer, String> {
        match self.tokens.next() {
            Some(Token::Number(value)) => ring.reduce(value),
            Some(Token::Modulus) => {
                ring.reduce(self.p.ok_or("uses p, which only a coefficient can")?.clone())
            }
            Some(Token::Sign('(')) => {
                let value = self.sum(ring)?;
                if self.take(')') { Ok(value) } else { Err("is malformed: a ')' is missing".into()) }
            }
            Some(Token::Sign(sign)) => Err(format!("is malformed: a number is missing before '{sign}'")),
            None => Err("is malformed: a number is missing at the end".into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_have_their_usual_precedence() {
        let cases =
            [("2+3*4", 14), ("-2^2", -4), ("2^3^2", 512), ("2**3*2", 16), ("10-3-2", 5), ("24/4/2", 3)];
        for (text, value) in
            cases.into_iter().chain([("(2^7 + 1)/3", 43), ("2*-3", -6), ("0^0", 1), ("+7", 7)])
        {
            assert_eq!(argument(text).unwrap(), value, "{text}");
        }
    }

    #[test]
    fn pasted_numbers_are_read() {
        let hex = ["0XfF01", "0xff_01", "0x FF\n  01", "00:ff:\n    01", "ff:01:", "65281 (0xff01)"];
        let decimal = ["65 281", "65_281", "65\u{202f}281", "652\\\n81", "065281", "2¹⁶ − 255", "97 × 673"];
        for text in hex.into_iter().chain(decimal) {
            assert_eq!(argument(text).unwrap(), 65281, "{text}");
        }
        for text in ["FF01", "ff 01", "0xff01", "65281 (0xff01)"] {
            assert_eq!(integer(text, Radix::Hex).unwrap(), 65281, "{text}");
        }
        assert_eq!(integer("10", Radix::Hex).unwrap(), 16);
        assert_eq!(argument("10:10").unwrap(), 0x1010);
    }

    #[test]
    fn field_elements_divide_and_keep_their_exponents_whole() {
        let p = Integer::from(101);
        for (text, value) in
            [("-3", 98), ("1/2", 51), ("2^-1", 51), ("2^101", 2), ("p-3", 98), ("2^((p-1)/2)", 100)]
        {
            assert_eq!(element(text, Radix::Decimal, &p).unwrap(), value, "{text}");
        }
        assert!(element("1/202", Radix::Decimal, &p).unwrap_err().contains("zero"));
        assert!(element("9^9^9^9", Radix::Decimal, &p).unwrap_err().contains("too large"));
    }

    #[test]
    fn refusals_name_the_cause() {
        let deep = |levels| format!("{}1{}", "(".repeat(levels), ")".repeat(levels));
        let cases = [
            ("", "empty"),
            ("FF01", "--hex"),
            ("0x", "digits are missing"),
            ("_", "digits are missing"),
            ("12z", "'z'"),
            ("1:2", "colons"),
            ("1.5", "not an integer"),
            ("1,009", "not an integer"),
            ("1,2,3", "not an integer"),
            ("7/2", "not an integer"),
            ("1/0", "zero"),
            ("1.15792E+77", "spreadsheet"),
            ("-1,15792e77", "spreadsheet"),
            ("2^", "missing"),
            ("(2", "')'"),
            ("2)", "')'"),
            ("2(3)", "operator"),
            ("2²3", "operator"),
            ("7 (0x8)", "operator"),
            ("p", "coefficient"),
            ("9^9^9^9", "too large"),
            ("2^99999*2^99999", "too large"),
            (&"9".repeat(40_000), "too large"),
            (&deep(500), "nested"),
            (&deep(100_000), "nested"),
        ];
        for (text, cause) in cases {
            let message = argument(text).unwrap_err();
            assert!(message.contains(cause) && message.len() < 250, "{message}");
        }
        assert!(integer("1E+77", Radix::Hex).unwrap_err().contains("spreadsheet"));
    }
}
