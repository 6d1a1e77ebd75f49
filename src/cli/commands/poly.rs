//! `sea poly`: one modular polynomial, printed.

use crate::fricke::{self, Basis, Cache, Family, Generator, Polynomial};
use crate::{AnyCurve, ExtensionCurve, Field, Integer, Options};
use clap::ValueEnum;
use serde_json::Value;

use crate::cli::support::{CurveArgs, Failure, Forecast, Result, RunArgs, Verdict, output, report};
use crate::formats::number;
use crate::formats::polynomial::{Notation, in_x_alone, json, over_field, write_latex, write_text};

const EXAMPLES: &str = "\
Examples:
  sea poly U 5
  sea poly E4 6 --basis eisenstein --format latex
  sea poly W 101 --method volcano --height
  sea poly U 5 --p 1009 --a 1 --b 3";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
    /// U, V, W, the numerators A and B, E4, E6, Delta for the polynomial of f(Nτ), or Eta for that of an η-product
    family: Family,

    /// The level, from 2; a prime for A and B, and one above 3 for Eta
    level: u32,

    /// The variables [default: weierstrass, and for Eta eisenstein]
    #[arg(long, value_enum)]
    basis: Option<BasisName>,

    /// The notation
    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,

    /// Run this generator, whatever is cached [default: the cache, or else series]
    #[arg(long, value_enum)]
    method: Option<MethodName>,

    /// Reduce the coefficients modulo M
    #[arg(long = "mod", value_name = "M", value_parser = number::argument)]
    modulus: Option<Integer>,

    /// Print the relative height instead: ln of the largest coefficient over ψ(N) ln N
    #[arg(long, conflicts_with = "modulus")]
    height: bool,

    #[command(flatten)]
    curve: CurveArgs,

    #[command(flatten)]
    run: RunArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum BasisName {
    /// X, A, B
    #[value(alias = "ab")]
    Weierstrass,
    /// X, E4, E6, Delta
    Eisenstein,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
    Latex,
}

/// The values of `--method`.
#[derive(Clone, Copy, ValueEnum)]
pub enum MethodName {
    Series,
    Float,
    Volcano,
}

impl MethodName {
    pub fn generator(self) -> Generator {
        match self {
            Self::Series => Generator::Series,
            Self::Float => Generator::Float,
            Self::Volcano => Generator::Volcano,
        }
    }
}

pub fn run(args: Args) -> Result<Verdict> {
    let curve = args.curve.is_given().then(|| args.curve.one()).transpose()?.map(|input| input.curve);
    if curve.is_some() && (args.height || args.modulus.is_some()) {
        return Err(Failure::BadInput("a curve cannot be combined with --mod or --height".into()));
    }
    if let Some(modulus) = args.modulus.as_ref().filter(|&modulus| *modulus < 2) {
        return Err(Failure::BadInput(format!("--mod {modulus}: the least modulus is 2")));
    }
    let basis = match args.basis {
        Some(BasisName::Weierstrass) => Basis::Weierstrass,
        Some(BasisName::Eisenstein) => Basis::Eisenstein,
        None => args.family.basis(),
    };
    let format = if args.json { Format::Json } else { args.format };
    let options = args.run.options();
    fricke::generate::check_basis(args.family, args.level, basis, &options)?;
    args.announce(&options)?;
    let polynomial = match args.method {
        Some(method) => fricke::generate(args.family, args.level, method.generator(), &options)?,
        None => fricke::polynomial(args.family, args.level, &options)?,
    };

    let mut header = json::header(&polynomial, basis);
    if args.height {
        let height = polynomial.relative_height(basis);
        header["height"] = height.into();
        if format == Format::Json {
            outln!("{header}")?
        } else {
            outln!("{height:.6}")?
        }
        return Ok(Verdict::Success);
    }
    if let Some(AnyCurve::Extension(curve)) = &curve {
        return print_over_extension(&polynomial, curve, header, format);
    }
    let mut variables = basis.variables();
    let terms = if let Some(AnyCurve::Prime(curve)) = &curve {
        for (name, value) in [("p", curve.p()), ("a", curve.a()), ("b", curve.b())] {
            header[name] = value.to_string().into();
        }
        variables = &variables[..1];
        in_x_alone(&polynomial.specialise(curve)?)
    } else if let Some(modulus) = &args.modulus {
        header["modulus"] = modulus.to_string().into();
        polynomial.terms_modulo(basis, modulus)?
    } else {
        polynomial.terms(basis)
    };
    output::write(|out| match format {
        Format::Text => write_text(out, basis, &terms),
        Format::Latex => write_latex(out, basis, &terms),
        Format::Json => json::write(out, header, variables, &terms),
    })?;
    Ok(Verdict::Success)
}

impl Args {
    /// Says how long the polynomial will take to make, if that is long. Fails if it is refused.
    fn announce(&self, options: &Options) -> Result<()> {
        let Self { family, level, .. } = *self;
        let generator = self.method.map_or(Generator::Series, MethodName::generator);
        generator.accepts(family, level, options)?;
        let stored = || Cache::new(options).and_then(|cache| cache.entries()).unwrap_or_default();
        if self.method.is_some()
            || !stored().iter().any(|entry| (entry.family, entry.level) == (family, level))
        {
            let mut forecast = Forecast::new(options);
            forecast.add_generation(family, level, generator)?;
            forecast.announce(&self.run);
        }
        Ok(())
    }
}

/// Prints the polynomial in `X` that is left when `A` and `B` are those of `curve`.
fn print_over_extension(
    polynomial: &Polynomial,
    curve: &ExtensionCurve,
    mut header: Value,
    format: Format,
) -> Result<Verdict> {
    let field = curve.field();
    if field.variable() == 'X' {
        return Err(Failure::BadInput(
            "X is the polynomial's variable; give the field another letter".into(),
        ));
    } else if !curve.has_short_model() && curve.a_invariants()[..3].iter().any(|a| field.format(a) != "0") {
        return Err(Failure::BadInput(
            "in characteristic 2 and 3 the curve must be given as y² = x³ + ax + b".into(),
        ));
    }
    let coefficients = polynomial.derivative_on(curve, [0, 0])?;
    match format {
        Format::Text => outln!("{}", over_field(field, &coefficients, Notation::Text))?,
        Format::Latex => outln!("{}", over_field(field, &coefficients, Notation::Latex))?,
        Format::Json => {
            report::field_curve_json(curve).into_iter().for_each(|(key, value)| header[key] = value);
            let present =
                coefficients.iter().map(|c| field.format(c)).enumerate().rev().filter(|(_, c)| c != "0");
            header["variables"] = ["X"].as_slice().into();
            header["terms"] =
                present.map(|(exponent, c)| json::term_object(&c, &[exponent as u32])).collect();
            outln!("{header}")?;
        }
    }
    Ok(Verdict::Success)
}
