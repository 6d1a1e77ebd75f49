//! The options that give a curve, the same for every subcommand.

use std::path::{Path, PathBuf};

use clap::ArgGroup;

use super::batch::noted;
use super::exit::remedy;
use super::{Curves, Failure, Result, SizeGate};
use crate::Field;
use crate::formats::description::{Description, Form, list_items};
pub use crate::formats::field::AnyField;
use crate::formats::{self, CurveFile, CurveInput, NamedCurve, Radix, ReadOptions, quoted, text};

/// Evaluates `body` with `curve` bound to the curve in an `AnyCurve`, whichever its kind of field.
macro_rules! with_curve {
    ($any:expr, $curve:ident => $body:expr) => {
        match $any {
            $crate::AnyCurve::Prime($curve) => $body,
            $crate::AnyCurve::Extension($curve) => $body,
        }
    };
}
pub(crate) use with_curve;

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Curve")]
#[command(group = ArgGroup::new("equation").args(["a", "ainvs", "montgomery", "edwards", "twisted_edwards"]))]
#[command(group = ArgGroup::new("source").args(["name_or_file", "input"]))]
pub struct CurveArgs {
    /// The name of a well-known curve, or a file: short for --curve or --input
    #[arg(value_name = "CURVE", conflicts_with_all = ["p", "extension", "b", "equation", "curve"])]
    name_or_file: Option<PathBuf>,

    /// The prime: decimal, 0x hex, or an expression such as 2^255-19
    #[arg(long, allow_hyphen_values = true, requires = "equation")]
    p: Option<String>,

    /// Work in F_p[z]/POLY, such as z^5-3; coefficients are then expressions in its letter
    #[arg(long, value_name = "POLY", allow_hyphen_values = true, requires = "p")]
    extension: Option<String>,

    /// a in y² = x³ + ax + b
    #[arg(long, allow_hyphen_values = true, requires_all = ["p", "b"])]
    a: Option<String>,

    /// b in y² = x³ + ax + b
    #[arg(long, allow_hyphen_values = true, requires_all = ["p", "a"])]
    #[arg(conflicts_with_all = ["ainvs", "montgomery", "edwards", "twisted_edwards"])]
    b: Option<String>,

    /// y² + a1·xy + a3·y = x³ + a2·x² + a4·x + a6, or just a4,a6
    #[arg(long, value_name = "a1,a2,a3,a4,a6", allow_hyphen_values = true, requires = "p")]
    ainvs: Option<String>,

    /// By² = x³ + Ax² + x
    #[arg(long, value_name = "A,B", allow_hyphen_values = true, requires = "p")]
    montgomery: Option<String>,

    /// x² + y² = c²(1 + dx²y²)
    #[arg(long, value_name = "c,d", allow_hyphen_values = true, requires = "p")]
    edwards: Option<String>,

    /// ax² + y² = 1 + dx²y²
    #[arg(long, value_name = "a,d", allow_hyphen_values = true, requires = "p")]
    twisted_edwards: Option<String>,

    /// A well-known curve, such as P-256 or Ed25519; `sea curves` lists them
    #[arg(long, value_name = "NAME", conflicts_with_all = ["p", "extension", "b", "equation", "input"])]
    curve: Option<String>,

    /// A file of curves, or - for stdin: keys, certificates, tables, JSON, or pasted text
    #[arg(long, value_name = "FILE", conflicts_with_all = ["p", "extension", "b", "equation"])]
    input: Option<PathBuf>,

    /// The code page of the file, if it is neither Unicode nor Windows-1252; it affects only names
    #[arg(long, value_name = "LABEL", requires = "source")]
    encoding: Option<String>,

    /// Read numbers without 0x as hexadecimal
    #[arg(long)]
    hex: bool,
}

impl CurveArgs {
    /// Whether a curve was given, for the subcommands that can do without.
    pub fn is_given(&self) -> bool {
        self.name_or_file.is_some() || self.p.is_some() || self.curve.is_some() || self.input.is_some()
    }

    /// The base that `--hex` chooses.
    pub fn radix(&self) -> Radix {
        if self.hex { Radix::Hex } else { Radix::Decimal }
    }

    /// The curve, for the jobs that take exactly one.
    pub fn one(&self) -> Result<CurveInput> {
        self.open()?.only()
    }

    /// The curve or curves.
    pub fn open(&self) -> Result<Curves> {
        self.open_through(SizeGate::OPEN)
    }

    /// The same, for a job that counts them.
    pub fn open_through(&self, gate: SizeGate) -> Result<Curves> {
        let input = match (&self.name_or_file, &self.input, &self.curve) {
            (Some(word), ..) => match as_name(word)? {
                Some(name) => formats::named_curve(name)?,
                None => return self.read(word, gate),
            },
            (_, Some(path), _) => return self.read(path, gate),
            (.., Some(name)) => formats::named_curve(name)?,
            _ => self.typed(gate)?,
        };
        Ok(Curves::One(Box::new(noted(input))))
    }

    fn read(&self, path: &Path, gate: SizeGate) -> Result<Curves> {
        let options = ReadOptions { radix: self.radix(), encoding: self.encoding.clone() };
        Curves::read(CurveFile::from_source(text::Source::open(path)?, &options)?, gate)
    }

    /// The curve whose equation is in the options.
    fn typed(&self, gate: SizeGate) -> Result<CurveInput> {
        let lists = [
            (Form::LongWeierstrass, "--ainvs", &self.ainvs),
            (Form::Montgomery, "--montgomery", &self.montgomery),
            (Form::Edwards, "--edwards", &self.edwards),
            (Form::TwistedEdwards, "--twisted-edwards", &self.twisted_edwards),
        ];
        let p = self.p.clone().ok_or_else(|| {
            Failure::BadInput("no curve is given: name one or a file, or use --p with --a and --b".into())
        })?;
        let mut description = Description { p, extension: self.extension.clone(), ..Description::default() };
        let list = lists.into_iter().find_map(|(form, option, list)| Some((form, option, list.as_ref()?)));
        if let Some((form, option, list)) = list {
            description.coefficients = list_items(list);
            description.form = form.with_length(description.coefficients.len(), option)?;
        } else {
            description.coefficients = self.a.iter().chain(&self.b).cloned().collect();
        }
        gate.admit(&description, self.radix())?;
        description
            .evaluate(None, self.radix())
            .map_err(|error| blame(error, list.map(|(_, option, _)| option)))
    }
}

/// `word` as the name of a curve, or `None` if it is that of a file.
fn as_name(word: &Path) -> Result<Option<&str>> {
    let Some(name) = word.to_str().filter(|&name| name != "-" && NamedCurve::could_be_named(name)) else {
        return Ok(None);
    };
    let is_file = word.exists() && !word.is_dir();
    let has_suffix =
        word.extension().is_some_and(|suffix| suffix.as_encoded_bytes().iter().any(u8::is_ascii_alphabetic));
    if has_suffix {
        return Ok(None);
    }
    match NamedCurve::find(name) {
        Ok(_) if is_file => Err(Failure::BadInput(format!(
            "{} is both a file and the name of a curve; use --input or --curve",
            quoted(name)
        ))),
        Err(_) if word.exists() => Ok(None),
        Err(error) if *error.kind() == formats::ErrorKind::UnknownName => {
            Err(Failure::BadInput(format!("{error}, nor such a file{}", remedy(error.kind()))))
        }
        _ => Ok(Some(name)),
    }
}

/// The failure that names the option at fault. `list` is the one that gave the coefficients, if one did.
fn blame(error: formats::Error, list: Option<&str>) -> Failure {
    match (error.subject_and_predicate(), list) {
        (Some([name, _]), Some(list)) if name != "p" && name != "extension" => Failure::from(error).at(list),
        (Some([name, predicate]), _) => {
            Failure::BadInput(format!("--{name} {predicate}{}", remedy(error.kind())))
        }
        (None, _) => error.into(),
    }
}

/// The field that `--p` and `--extension` give.
pub fn field(p: &str, extension: Option<&str>, radix: Radix) -> Result<AnyField> {
    formats::field::any_field(p, extension, radix).map_err(|error| blame(error, None))
}

/// The element of `field` that `option` gives.
pub fn element<F: Field>(option: &str, text: &str, radix: Radix, field: &F) -> Result<F::Element> {
    formats::element(text, radix, field)
        .map_err(|error| Failure::BadInput(format!("{option} {}", Failure::from(error))))
}

/// The `value_parser` of `--degree`.
pub fn degree(text: &str) -> std::result::Result<u32, String> {
    let degree = formats::integer(text, Radix::Decimal).map_err(|error| error.to_string())?;
    degree
        .to_u32()
        .filter(|&degree| degree >= 1)
        .ok_or_else(|| "a degree is at least 1, and below 2^32".into())
}
