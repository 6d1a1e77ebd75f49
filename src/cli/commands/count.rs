//! `sea count`: the number of points.

use std::path::PathBuf;
use std::time::Instant;

use crate::{AnyCurve, Condition, Count, Counter, Curve, Field, Integer, Screened, Shard};
use serde_json::Value;

use crate::cli::support::{
    Answer, CurveArgs, Curves, Layout, Result, RunArgs, SizeGate, Verdict, curve_args, report, run_args,
    with_curve,
};
use crate::formats::field::quotient_notation;
use crate::formats::{CurveInput, csv_line, number};

const EXAMPLES: &str = "\
Examples:
  sea count --p 2^127-1 --a -3 --b 5
  sea count brainpoolP256r1 --json
  sea count --p 2^255-19 --twisted-edwards -1,-121665/121666
  sea count --p 2^64-2^32+1 --extension z^5-3 --a 3 --b '8*z^4'
  sea count --p 2 --ainvs 1,1,0,0,1 --degree 163
  sea count curves.csv --csv --max-cofactor 4 --twist
  sea count --p 10^499+153 --a 4589 --b 91128 --checkpoint run/";

/// The columns of `--csv`. Only jobs beyond prime fields have `extension`, `ainvs` and `degree`.
const COLUMNS: [&str; 13] = [
    "name",
    "p",
    "extension",
    "a",
    "b",
    "ainvs",
    "degree",
    "order",
    "trace",
    "twist_order",
    "method",
    "rejected",
    "error",
];

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print a JSON object for each curve, on a line
    #[arg(long)]
    json: bool,

    /// Print a header and a CSV row for each curve
    #[arg(long, conflicts_with = "json")]
    csv: bool,

    /// Count over the extension of degree N of the curve's field
    #[arg(long, value_name = "N", value_parser = curve_args::degree, allow_negative_numbers = true)]
    degree: Option<u32>,

    /// Stop, and exit with 1, as soon as the order cannot be a prime times at most H
    #[arg(long, value_name = "H", value_parser = cofactor, allow_negative_numbers = true)]
    max_cofactor: Option<Integer>,

    /// Demand the same of the quadratic twist
    #[arg(long, requires = "max_cofactor")]
    twist: bool,

    /// Record each finished prime in DIR, and resume from there
    #[arg(long, value_name = "DIR")]
    checkpoint: Option<PathBuf>,

    /// Do only share I of N, from 0, into the checkpoint; a run without --shard gives the order
    #[arg(long, value_name = "I/N", value_parser = run_args::shard, requires = "checkpoint")]
    #[arg(conflicts_with_all = ["max_cofactor", "csv"])]
    shard: Option<Shard>,

    #[command(flatten)]
    gate: SizeGate,

    #[command(flatten)]
    curve: CurveArgs,

    #[command(flatten)]
    run: RunArgs,
}

fn cofactor(text: &str) -> std::result::Result<Integer, String> {
    let cofactor = number::argument(text).map_err(|error| error.to_string())?;
    Some(cofactor).filter(|h| *h >= 1).ok_or_else(|| "a cofactor is at least 1".into())
}

pub fn run(args: Args) -> Result<Verdict> {
    let curves = args.curve.open_through(args.gate)?;
    // A checkpoint belongs to one curve.
    let curves = match args.checkpoint {
        Some(_) => Curves::One(Box::new(curves.only()?)),
        None => curves,
    };
    if let Curves::One(input) = &curves
        && let bits @ 65.. = with_curve!(&input.curve, curve => curve.field().size().significant_bits())
    {
        crate::cli::support::threads::enlist(args.run.threads, bits);
    }
    let mut options = curves.options(&args.run);
    options.checkpoint = args.checkpoint.clone();
    // The process is about to end, and freeing the polynomials one by one would only delay that.
    let counter = std::mem::ManuallyDrop::new(Counter::new(options)?);
    let has_extensions = curves.announces_extensions();
    let is_printed = |column: &&str| match *column {
        "extension" => has_extensions,
        "degree" => args.degree.is_some(),
        "ainvs" => has_extensions || args.degree.is_some(),
        _ => true,
    };
    let columns: Vec<_> = COLUMNS.into_iter().filter(is_printed).collect();
    let layout = match (args.json, args.csv) {
        (true, _) => Layout::Json,
        (_, true) => Layout::Csv(&columns),
        _ => Layout::Lines,
    };
    let in_batch = curves.is_batch();
    curves.answer(&args.run, layout, |input| match args.shard {
        Some(shard) => args.do_share(&counter, input, shard),
        None => args.count(&counter, input, layout, in_batch),
    })
}

/// Counts `curve` over the extension of this `degree` of its field, and judges that order by `condition`.
pub fn screen<F: Field>(
    counter: &Counter,
    curve: &Curve<F>,
    degree: u32,
    condition: Option<&Condition>,
) -> crate::Result<Screened> {
    if degree == 1 {
        return match condition {
            Some(condition) => counter.count_if(curve, condition),
            None => counter.count(curve).map(Screened::Accepted),
        };
    }
    // The condition is on the order over the extension, so it cannot end the count early.
    Count::check_extension(curve.field().size(), degree)?;
    let count = counter.count(curve)?.over_extension(degree)?;
    match condition {
        Some(condition) => condition.check().and_then(|()| condition.judge(count, counter.options())),
        None => Ok(Screened::Accepted(count)),
    }
}

impl Args {
    fn count(
        &self,
        counter: &Counter,
        input: &CurveInput,
        layout: Layout<'_>,
        in_batch: bool,
    ) -> Result<Answer> {
        let start = Instant::now();
        let degree = self.degree.unwrap_or(1);
        let screened =
            with_curve!(&input.curve, curve => screen(counter, curve, degree, self.condition().as_ref()));
        let (count, rejected) = match screened? {
            Screened::Accepted(count) => (Some(count), None),
            Screened::Rejected(why) => (why.count.clone(), Some(why.to_string())),
        };
        let outcome =
            Outcome { input, degree: self.degree, count, rejected, seconds: start.elapsed().as_secs_f64() };
        if self.run.verbose {
            note!("{}", outcome.details());
        }
        let text = match (layout, &outcome.rejected) {
            (Layout::Json, _) => outcome.json().to_string(),
            (Layout::Csv(columns), _) => outcome.csv(columns),
            (_, Some(why)) if in_batch => format!("rejected: {why}"),
            (_, Some(why)) => {
                if !self.run.quiet {
                    note!("rejected: {why}");
                }
                String::new()
            }
            (_, None) => outcome.count.iter().map(|count| count.order.to_string()).collect(),
        };
        Ok(Answer { text, verdict: Verdict::of(outcome.rejected.is_none()) })
    }

    fn condition(&self) -> Option<Condition> {
        let mut condition = Condition::new(self.max_cofactor.clone()?);
        condition.max_twist_cofactor = self.max_cofactor.clone().filter(|_| self.twist);
        Some(condition)
    }

    fn do_share(&self, counter: &Counter, input: &CurveInput, shard: Shard) -> Result<Answer> {
        let residues = with_curve!(&input.curve, curve => counter.count_shard(curve, shard))?;
        if self.run.verbose {
            note!("{}", report::residues_table(&residues));
        }
        if !self.run.quiet {
            note!("shard finished (new primes: {}); run without --shard for the order", residues.len());
        }
        let mut object = report::curve_json(input);
        object.insert("residues".into(), report::residues_json(&residues));
        let text = if self.json { Value::from(object).to_string() } else { String::new() };
        Ok(Answer { text, verdict: Verdict::Success })
    }
}

/// A count, a rejection, or both if it took the whole count to reject the curve.
struct Outcome<'a> {
    input: &'a CurveInput,
    degree: Option<u32>,
    count: Option<Count>,
    rejected: Option<String>,
    seconds: f64,
}

impl Outcome<'_> {
    fn json(&self) -> Value {
        let mut object = Value::from(report::curve_json(self.input));
        if let Some(degree) = self.degree {
            object["degree"] = degree.into();
        }
        if let Some(count) = &self.count {
            object["order"] = count.order.to_string().into();
            object["trace"] = count.trace.to_string().into();
            object["twist_order"] = count.twist_order.to_string().into();
            object["method"] = count.method.to_string().into();
        }
        if let Some(why) = &self.rejected {
            object["rejected"] = why.as_str().into();
        }
        object["seconds"] = ((self.seconds * 1e6).round() / 1e6).into();
        if let Some(count) = &self.count {
            object["residues"] = report::residues_json(&count.residues);
        }
        object
    }

    fn csv(&self, columns: &[&str]) -> String {
        let mut object = self.json();
        let list = object["ainvs"].as_array().into_iter().flatten().filter_map(Value::as_str);
        let ainvs: Vec<_> = list.map(String::from).collect();
        let is_small = with_curve!(&self.input.curve, curve => !curve.has_short_model());
        object["ainvs"] = Value::Null;
        // The columns a and b alone would describe another curve.
        if is_small && ainvs[..3].iter().any(|a| a != "0") {
            (object["a"], object["b"]) = (Value::Null, Value::Null);
            object["ainvs"] = format!("\"[{}]\"", ainvs.join(",")).into();
        }
        // The header was printed before this curve was read.
        if let (AnyCurve::Extension(curve), false) = (&self.input.curve, columns.contains(&"extension")) {
            object["p"] = quotient_notation(curve.field()).into();
        }
        let cell = |&column: &&str| match (column, &object[column]) {
            ("name" | "rejected", Value::String(text)) => csv_line::text(text),
            (_, Value::String(plain)) => plain.clone(),
            (_, Value::Null) => String::new(),
            (_, number) => number.to_string(),
        };
        columns.iter().map(cell).collect::<Vec<_>>().join(",")
    }

    fn details(&self) -> String {
        let name =
            self.input.name.as_ref().map(|name| format!("{}: ", name.escape_debug())).unwrap_or_default();
        let seconds = self.seconds;
        match &self.count {
            None => format!("{name}stopped after {seconds:.4} s"),
            Some(Count { trace, method, residues, .. }) => {
                let table =
                    if residues.is_empty() { String::new() } else { report::residues_table(residues) + "\n" };
                format!("{table}{name}trace {trace}, method {method}, {seconds:.4} s")
            }
        }
    }
}
