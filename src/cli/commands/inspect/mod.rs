//! `sea inspect`: a report on a curve, and a check of what its file claims.

mod json;
mod text;

use std::time::Duration;

use crate::cli::support::{
    Answer, CurveArgs, Failure, Layout, Result, RunArgs, SizeGate, Verdict, curve_args, with_curve,
};
use crate::design::{self, ClaimedPoint, Claims, Inspection, PointOrder};
use crate::formats::{self, CurveInput, NamedCurve, duration};
use crate::{Counter, Curve, Field, Integer};

const EXAMPLES: &str = "\
Examples:
  sea inspect --curve Curve25519
  sea inspect --input params.pem --json
  sea inspect --p 2^127-1 --a -3 --b 5 --factor-time 1m
  sea inspect --p 23 --a 1 --b 1 --point 9,7
  sea inspect --curve secp256k1 --factors 107361793816595537,174723607534414371449

Exit codes: 1 if a claim of the input is false, 3 if none is but one is undecided, else 0.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print a JSON object for each curve, on a line
    #[arg(long)]
    json: bool,

    /// Time to spend on factoring, for each curve: seconds, or such as 10m
    #[arg(long, value_name = "TIME", default_value = "5", value_parser = duration::parse)]
    #[arg(allow_negative_numbers = true)]
    factor_time: Duration,

    /// Factors found elsewhere, of the composites that a report wants; they are checked
    #[arg(long, value_name = "N,…", value_delimiter = ',', allow_hyphen_values = true)]
    factors: Vec<String>,

    /// Give the order of this point, on the equation as it was given
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    point: Option<String>,

    #[command(flatten)]
    gate: SizeGate,

    #[command(flatten)]
    curve: CurveArgs,

    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: Args) -> Result<Verdict> {
    let factors = args.factors()?;
    let curves = args.curve.open_through(args.gate)?;
    let counter = Counter::new(curves.options(&args.run))?;
    let job = Job { args: &args, counter, factors, is_batch: curves.has_several() };
    curves.answer(
        &args.run,
        if args.json { Layout::Json } else { Layout::Reports },
        |input| with_curve!(&input.curve, curve => job.answer(input, curve)),
    )
}

impl Args {
    fn factors(&self) -> Result<Vec<Integer>> {
        let factor = |text: &String| match formats::integer(text, self.curve.radix()) {
            Ok(factor) if factor > 1 => Ok(factor),
            Ok(factor) => Err(Failure::BadInput(format!("--factors: a factor is at least 2, not {factor}"))),
            Err(cause) => Err(Failure::BadInput(format!("--factors {cause}"))),
        };
        self.factors.iter().map(factor).collect()
    }

    fn point<F: Field>(&self, field: &F) -> Result<Option<[F::Element; 2]>> {
        let Some(text) = self.point.as_deref().map(str::trim) else { return Ok(None) };
        // PARI writes a point in square brackets, and people in round ones.
        let bracketed = |[open, close]: [char; 2]| text.strip_prefix(open)?.strip_suffix(close);
        let is_one_group = |inner: &&str| inner.find(')').is_none_or(|close| inner[..close].contains('('));
        let bare = bracketed(['[', ']']).or(bracketed(['(', ')']).filter(is_one_group)).unwrap_or(text);
        let [x, y] = Vec::from_iter(bare.split(','))[..] else {
            return Err(Failure::BadInput("--point takes two coordinates, X,Y".into()));
        };
        let coordinate = |text| curve_args::element("--point", text, self.curve.radix(), field);
        Ok(Some([coordinate(x)?, coordinate(y)?]))
    }
}

/// What is the same for every curve of the input.
struct Job<'a> {
    args: &'a Args,
    counter: Counter,
    factors: Vec<Integer>,
    is_batch: bool,
}

/// All that is printed about one curve.
struct Report<'a, F: Field> {
    input: &'a CurveInput,
    curve: &'a Curve<F>,
    inspection: Inspection<F>,
    has_claims: bool,
    /// That of `--point`, or else of the generator.
    point_order: Option<PointOrder>,
    standard: Option<Standard>,
    /// Those of `--factors` that have nothing to do with this curve.
    unused_factors: Vec<&'a Integer>,
}

/// The named curve that has the same field and short model.
struct Standard {
    name: &'static str,
    /// Whether the generators agree too; `None` unless both have one.
    same_generator: Option<bool>,
}

impl Job<'_> {
    fn answer<F: Field>(&self, input: &CurveInput, curve: &Curve<F>) -> Result<Answer> {
        let mut claims = input.claims(curve.field())?;
        claims.factors.extend(self.factors.iter().cloned());
        let point = self.args.point(curve.field())?;
        claims.points.extend(point.clone().map(|[x, y]| ClaimedPoint { x, y: Some(y), order: None }));
        let inspection = design::inspect_claims(&self.counter, curve, &claims, self.args.factor_time)?;

        let unused_factors =
            Vec::from_iter(self.factors.iter().filter(|factor| !inspection.uses_factor(factor)));
        // In a batch, a factor may be meant for another curve.
        if let Some(factor) = unused_factors.first().filter(|_| !self.is_batch) {
            return Err(Failure::BadInput(format!(
                "--factors: {factor} divides none of the numbers to be factored: the order, the twist's, \
                 4q − t², and n − 1 for their largest known primes n"
            )));
        }
        let report = Report {
            input,
            curve,
            has_claims: !claims.is_empty(),
            point_order: match &point {
                Some([x, y]) => inspection.order_of(x, y),
                None => inspection.point_order.clone(),
            },
            standard: Standard::of(input, curve, &claims)?,
            unused_factors,
            inspection,
        };
        let text = if self.args.json { report.json() } else { report.text() };
        Ok(Answer { text, verdict: report.inspection.findings.outcome().into() })
    }
}

impl Standard {
    fn of<F: Field>(
        input: &CurveInput,
        curve: &Curve<F>,
        claims: &Claims<F::Element>,
    ) -> Result<Option<Self>> {
        let Some(named) = NamedCurve::identify(&input.curve) else { return Ok(None) };
        let standard = named.input();
        let published =
            with_curve!(&standard.curve, curve => generator(curve, &standard.claims(curve.field())?));
        let has_abscissa_only =
            claims.encoded_generator.is_none() && matches!(claims.generator, Some((_, None)));
        let same_generator =
            generator(curve, claims).zip(published).map(|([x, y], [standard_x, standard_y])| {
                x == standard_x && (y == standard_y || has_abscissa_only)
            });
        Ok(Some(Self { name: named.name(), same_generator }))
    }
}

/// The claimed generator on the short model, in a form that does not depend on the field's type.
fn generator<F: Field>(curve: &Curve<F>, claims: &Claims<F::Element>) -> Option<[Vec<Integer>; 2]> {
    Some(claims.generator_on(curve)?.map(|coordinate| curve.field().coordinates(&coordinate)))
}

impl<F: Field> Report<'_, F> {
    /// What a reader of the figures could otherwise miss.
    fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.inspection.claimed_subgroup.as_ref().is_some_and(|claimed| claimed.lacks_largest_prime) {
            warnings.push(
                "the claimed subgroup differs from that of the order's largest prime, whose security it does not have"
                    .into(),
            );
        }
        if let Some(Standard { name, same_generator: Some(false) }) = &self.standard {
            warnings.push(format!("the curve is {name}, but the generator is not the standard one"));
        }
        if let Some(degree) = self.inspection.j_subfield_degree {
            warnings.push(format!("the j-invariant lies in the subfield of degree {degree}"));
        }
        for factor in &self.unused_factors {
            warnings
                .push(format!("the factor {factor} divides none of this curve's numbers, and was not used"));
        }
        warnings
    }

    /// The limits of the figures, over an extension field.
    fn notes(&self) -> &'static [&'static str] {
        const NOTES: [&str; 2] = [
            "the rho cost ignores Weil descent and index calculus, which can be faster over an extension field",
            "SafeCurves itself admits prime fields only; its criteria are applied here with q for p",
        ];
        if self.curve.field().degree() > 1 { &NOTES } else { &[] }
    }
}
