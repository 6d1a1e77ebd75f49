//! A curve as text, whatever its source, and its evaluation.

use super::assertions::Assertions;
use super::field::{AnyField, any_field};
use super::keys::Key;
use super::number::{self, Radix};
use super::{Error, ErrorKind, Result, quoted};
use crate::design::Claims;
use crate::{AnyCurve, Curve, Field, Model};

/// The shape of an equation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    #[default]
    Weierstrass,
    LongWeierstrass,
    Montgomery,
    Edwards,
    TwistedEdwards,
}

impl Form {
    /// The form of this name, in any letter case and with any punctuation.
    pub fn named(name: &str) -> Result<Self> {
        match super::folded(name).as_str() {
            "weierstrass" | "shortweierstrass" => Ok(Self::Weierstrass),
            "longweierstrass" => Ok(Self::LongWeierstrass),
            "montgomery" => Ok(Self::Montgomery),
            "edwards" => Ok(Self::Edwards),
            "twistededwards" => Ok(Self::TwistedEdwards),
            _ => Err(Error::malformed(format!(
                "the form {} is none of Weierstrass, Montgomery, Edwards and TwistedEdwards",
                quoted(name)
            ))),
        }
    }

    /// The names of the coefficients, in order.
    pub fn coefficients(self) -> &'static [&'static str] {
        match self {
            Self::Weierstrass => &["a", "b"],
            Self::LongWeierstrass => &["a1", "a2", "a3", "a4", "a6"],
            Self::Montgomery => &["A", "B"],
            Self::Edwards => &["c", "d"],
            Self::TwistedEdwards => &["a", "d"],
        }
    }

    /// The keys under which a record gives them.
    pub(super) fn keys(self) -> &'static [Key] {
        match self {
            Self::Weierstrass | Self::Montgomery => &[Key::A, Key::B],
            Self::LongWeierstrass => &[Key::A1, Key::A2, Key::A3, Key::A4, Key::A6],
            Self::Edwards => &[Key::C, Key::D],
            Self::TwistedEdwards => &[Key::A, Key::D],
        }
    }

    /// The form of a list of `length` coefficients, which a message calls `list`. As in PARI, Sage
    /// and Magma, two a-invariants are `a₄` and `a₆`.
    pub fn with_length(self, length: usize, list: &str) -> Result<Self> {
        let names = self.coefficients();
        let is_long = self == Self::LongWeierstrass;
        match length {
            _ if length == names.len() => Ok(self),
            2 if is_long => Ok(Self::Weierstrass),
            _ => Err(Error::malformed(format!(
                "{list} takes {} coefficients, {},{} but has {length}",
                names.len(),
                names.join(","),
                if is_long { " or the last two," } else { "" }
            ))),
        }
    }

    /// The equation with these values, one for each of [`coefficients`](Self::coefficients).
    fn model<E>(self, values: Vec<E>) -> Model<E> {
        let mut values = values.into_iter();
        let mut next = || values.next().expect("there is a value for each coefficient");
        match self {
            Self::Weierstrass => Model::Weierstrass { a: next(), b: next() },
            Self::LongWeierstrass => Model::LongWeierstrass(std::array::from_fn(|_| next())),
            Self::Montgomery => Model::Montgomery { a: next(), b: next() },
            Self::Edwards => Model::Edwards { c: next(), d: next() },
            Self::TwistedEdwards => Model::TwistedEdwards { a: next(), d: next() },
        }
    }
}

/// The items of `1,2,3`, or of `[1, 2, 3]` as PARI, Sage and Magma write it.
pub fn list_items(list: &str) -> Vec<String> {
    let bare = list.trim().strip_prefix('[').and_then(|list| list.strip_suffix(']'));
    bare.unwrap_or(list).split(',').map(String::from).collect()
}

/// A curve whose numbers are still text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Description {
    pub p: String,
    /// The polynomial of the field, unless that is `F_p`.
    pub extension: Option<String>,
    pub form: Form,
    pub coefficients: Vec<String>,
    pub assertions: Assertions,
    /// Whether its source fixes the radix, as a program and the table of named curves do.
    pub is_decimal: bool,
    pub note: Option<&'static str>,
}

/// A curve that was read, with what came along.
#[derive(Clone, Debug)]
pub struct CurveInput {
    /// The curve, in the model in which it was given.
    pub curve: AnyCurve,
    /// What the input calls it, or its usual name if the input refers to a well-known curve.
    pub name: Option<String>,
    /// A remark to pass on: the name by which it was asked for means another curve to some.
    pub note: Option<&'static str>,
    assertions: Assertions,
    radix: Radix,
}

impl Description {
    /// Evaluates the numbers, and checks that they define an elliptic curve.
    pub fn evaluate(self, name: Option<String>, radix: Radix) -> Result<CurveInput> {
        let radix = self.radix(radix);
        self.whole_form()?;
        let curve = match any_field(&self.p, self.extension.as_deref(), radix)? {
            AnyField::Prime(field) => AnyCurve::Prime(self.curve(&field, radix)?),
            AnyField::Extension(field) => AnyCurve::Extension(self.curve(&field, radix)?),
        };
        Ok(CurveInput { curve, name, note: self.note, assertions: self.assertions, radix })
    }

    /// The radix of its numbers, if the user has chosen this one.
    pub(crate) fn radix(&self, chosen: Radix) -> Radix {
        if self.is_decimal { Radix::Decimal } else { chosen }
    }

    /// Its form, if it has all the coefficients.
    fn whole_form(&self) -> Result<Form> {
        self.form.with_length(self.coefficients.len(), "the equation")
    }

    /// Its equation over `field`.
    pub(crate) fn curve<F: Field>(&self, field: &F, radix: Radix) -> Result<Curve<F>> {
        let (form, radix) = (self.whole_form()?, self.radix(radix));
        let named = form.coefficients().iter().zip(&self.coefficients);
        let values =
            named.map(|(name, text)| number::element(text, radix, field).map_err(|error| error.about(name)));
        Curve::with_model(field, form.model(values.collect::<Result<_>>()?))
            .map_err(|error| Error::new(ErrorKind::SingularCurve, error.to_string()))
    }
}

impl CurveInput {
    /// What the input asserts about its curve, whose field `field` must be. None of it has been
    /// checked, and a malformed claim is an error only here.
    pub fn claims<F: Field>(&self, field: &F) -> Result<Claims<F::Element>> {
        self.assertions.evaluate(field, self.radix)
    }
}

/// One place in a file that should hold a curve.
#[derive(Debug)]
pub struct Entry {
    /// The line on which it starts; `None` in a binary file.
    pub line: Option<u64>,
    pub name: Option<String>,
    /// The curve, or why there is none. With [`ErrorKind::NoCurve`] the place is passed over.
    pub description: Result<Description>,
}

impl Entry {
    /// A place that holds no curve that can be read.
    pub fn bad(line: Option<u64>, error: Error) -> Self {
        Self { line, name: None, description: Err(error) }
    }

    /// A place that rightly holds something else, such as `an RSA key`.
    pub fn other(line: Option<u64>, what: &str) -> Self {
        Self::bad(line, Error::new(ErrorKind::NoCurve, what))
    }

    /// The curve. An error does not repeat the line.
    pub fn evaluate(self, radix: Radix) -> Result<CurveInput> {
        self.description?.evaluate(self.name, radix)
    }
}
