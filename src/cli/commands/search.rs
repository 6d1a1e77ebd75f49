//! `sea search`: curves of prime or nearly prime order.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{ArgGroup, ValueEnum};
use serde_json::Value;

use crate::cli::support::curve_args::{self, AnyField};
use crate::cli::support::design_report::{self, Sheet};
use crate::cli::support::{Failure, Result, RunArgs, Verdict, progress, report, run_args, size_gate};
use crate::design::{self, Form, Found, Search, Subgroup};
use crate::formats::{self, Radix, duration, number, parameters};
use crate::{Error, Field, Integer, Options, Shard};

const EXAMPLES: &str = "\
Examples:
  sea search --bits 256 --seed 7 --pem
  sea search --p 2^127-1 --a -3 --from 1 --twist-secure
  sea search --p 2^255-19 --form montgomery --from 484002 --step 4 --twist-secure
  sea search --p 2^64-2^32+1 --extension z^5-3 --a 3 --from z^4 --step z^4
  sea search --p 2^521-1 --count 10 --checkpoint run/ --shard 0/4

Exit codes: 0 if all the curves asked for were found, 1 if time or candidates ran out first.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("field").args(["p", "bits"]).required(true))]
pub struct Args {
    /// The prime: decimal, 0x hex, or an expression such as 2^255-19
    #[arg(long, allow_hyphen_values = true)]
    p: Option<String>,

    /// Search over F_p[z]/POLY, such as z^5-3; a, START and K are then expressions in z
    #[arg(long, value_name = "POLY", allow_hyphen_values = true, conflicts_with = "bits")]
    extension: Option<String>,

    /// Draw a prime of N bits from --seed
    #[arg(long, value_name = "N")]
    bits: Option<u32>,

    /// The equation of the candidates
    #[arg(long, value_enum, default_value = "weierstrass")]
    form: FormName,

    /// Fix a [default: random; -3 with --from; -1 for twisted-edwards]
    #[arg(long, allow_hyphen_values = true)]
    a: Option<String>,

    /// Walk b, A or d upward from here, instead of drawing candidates from --seed
    #[arg(long, value_name = "START", allow_hyphen_values = true)]
    from: Option<String>,

    /// The step of the walk; a negative one walks downward [default: 1]
    #[arg(long, value_name = "K", allow_hyphen_values = true, requires = "from")]
    step: Option<String>,

    /// Read p, a, START and K without 0x as hexadecimal
    #[arg(long)]
    hex: bool,

    /// The order is a prime times exactly H [default: the least that the form allows]
    #[arg(long, value_name = "H", value_parser = number::argument, allow_negative_numbers = true)]
    cofactor: Option<Integer>,

    /// The order is a prime times at most H
    #[arg(long, value_name = "H", value_parser = number::argument, allow_negative_numbers = true)]
    #[arg(conflicts_with = "cofactor")]
    max_cofactor: Option<Integer>,

    /// The twist's order too is a prime times at most the cofactor
    #[arg(long)]
    twist_secure: bool,

    /// The twist's order is a prime times at most H
    #[arg(long, value_name = "H", value_parser = number::argument, allow_negative_numbers = true)]
    max_twist_cofactor: Option<Integer>,

    /// How many curves to find
    #[arg(long, value_name = "N", default_value_t = 1)]
    count: usize,

    /// Give up after this long: seconds, or such as 10m or 2h
    #[arg(long, value_name = "TIME", value_parser = duration::parse, allow_negative_numbers = true)]
    timeout: Option<Duration>,

    /// Print a JSON object for each curve, on a line
    #[arg(long)]
    json: bool,

    /// Print explicit EC parameters in PEM, on the short Weierstrass model; for prime fields
    #[arg(long, conflicts_with = "json")]
    pem: bool,

    /// Record the candidates tried in DIR, and resume from there
    #[arg(long, value_name = "DIR")]
    checkpoint: Option<PathBuf>,

    /// Try only share I of N, from 0; with a checkpoint, a run without --shard gives the first hits
    #[arg(long, value_name = "I/N", value_parser = run_args::shard)]
    shard: Option<Shard>,

    #[command(flatten)]
    run: RunArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormName {
    /// y² = x³ + ax + b
    Weierstrass,
    /// y² = x³ + Ax² + x
    Montgomery,
    /// x² + y² = 1 + dx²y²
    Edwards,
    /// ax² + y² = 1 + dx²y²
    TwistedEdwards,
}

pub fn run(args: Args) -> Result<Verdict> {
    let mut options = args.run.options();
    options.checkpoint = args.checkpoint.clone();
    if let Some(timeout) = args.timeout {
        let cancel = options.cancel.clone();
        let timer = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(timeout);
            cancel.cancel();
        });
        timer.map_err(|error| Failure::Other(format!("cannot start the timer: {error}")))?;
    }
    progress::set_unit("candidates");

    let mut printer = Printer { args: &args, start: Instant::now(), hits: 0 };
    let ending = match args.field(&options)? {
        None => Ending::TimedOut,
        Some(AnyField::Prime(field)) if args.pem => printer.search(&field, &options, pem)?,
        Some(AnyField::Prime(field)) => printer.search(&field, &options, |found| args.describe(found))?,
        Some(AnyField::Extension(_)) if args.pem => {
            return Err(Failure::BadInput(
                "--pem: EC parameters (SEC 1) can describe only prime and binary fields; use --json".into(),
            ));
        }
        Some(AnyField::Extension(field)) => printer.search(&field, &options, |found| args.describe(found))?,
    };
    let tally = format!("{} of {} found", printer.hits, args.count);
    let (remark, verdict) = match ending {
        Ending::TimedOut => (format!("timed out: {tally}"), Verdict::Negative),
        Ending::Finished if args.shard.is_some() && args.checkpoint.is_some() => {
            ("shard finished; run without --shard for the first hits".into(), Verdict::Success)
        }
        Ending::Finished if printer.hits == args.count => return Ok(Verdict::Success),
        Ending::Finished => {
            (format!("no candidate is left that could meet the condition: {tally}"), Verdict::Negative)
        }
    };
    if !args.run.quiet {
        note!("{remark}");
    }
    Ok(verdict)
}

/// How a search ended that did not fail.
enum Ending {
    Finished,
    TimedOut,
}

impl Args {
    fn radix(&self) -> Radix {
        if self.hex { Radix::Hex } else { Radix::Decimal }
    }

    /// The field; `None` if time ran out before a prime was found.
    fn field(&self, options: &Options) -> Result<Option<AnyField>> {
        self.admit_size()?;
        match &self.p {
            Some(p) => curve_args::field(p, self.extension.as_deref(), self.radix()).map(Some),
            None => match design::random_field(self.bits.unwrap_or_default(), options) {
                Err(Error::Cancelled) => Ok(None),
                field => Ok(Some(AnyField::Prime(field?))),
            },
        }
    }

    /// Refuses a prime field that is too large, before a prime is drawn or tested. A search with a time limit
    /// is left to run into it, and so ends with exit 1.
    fn admit_size(&self) -> Result<()> {
        // With a = 0 there is a formula. An expression that needs the field may be 0 too.
        let may_be_zero = |a: &String| !formats::integer(a, self.radix()).is_ok_and(|a| a != 0);
        match (&self.p, self.bits) {
            _ if self.timeout.is_some() => Ok(()),
            _ if self.extension.is_some() || self.a.as_ref().is_some_and(may_be_zero) => Ok(()),
            (Some(p), _) => size_gate::admit_field(p, self.radix()),
            (None, bits) => size_gate::admit_bits(bits.unwrap_or_default()),
        }
    }

    fn job<F: Field>(&self, field: &F) -> Result<Search<F>> {
        let element = |option: &str, text: &Option<String>| {
            text.as_ref().map(|text| curve_args::element(option, text, self.radix(), field)).transpose()
        };
        let form = match (self.form, element("--a", &self.a)?) {
            (FormName::Weierstrass, a) => {
                Form::Weierstrass { a: a.or(self.from.as_ref().map(|_| field.integer(-3))) }
            }
            (FormName::TwistedEdwards, a) => Form::TwistedEdwards { a: a.unwrap_or(field.integer(-1)) },
            (FormName::Montgomery, None) => Form::Montgomery,
            (FormName::Edwards, None) => Form::Edwards,
            (_, Some(_)) => {
                return Err(Failure::BadInput(
                    "this form has no coefficient a to fix; --from starts its walk".into(),
                ));
            }
        };
        let mut job = Search::over(field, form, self.twist_secure || self.max_twist_cofactor.is_some());
        if let Some(cofactor) = self.cofactor.as_ref().or(self.max_cofactor.as_ref()) {
            job.set_cofactor(cofactor.clone(), self.cofactor.is_some());
        }
        if self.max_twist_cofactor.is_some() {
            job.condition.max_twist_cofactor = self.max_twist_cofactor.clone();
        }
        job.start = element("--from", &self.from)?;
        job.step = element("--step", &self.step)?.unwrap_or(job.step);
        job.count = self.count;
        job.shard = self.shard;
        Ok(job)
    }

    /// A hit as JSON or as labelled lines.
    fn describe<F: Field>(&self, found: &Found<F>) -> String {
        let Found { candidate, curve, count, subgroup, .. } = found;
        if self.json {
            let mut object = Value::from(report::field_curve_json(curve));
            design_report::extend_json(&mut object, curve, count, Some(subgroup));
            object["candidate"] = (*candidate).into();
            return object.to_string();
        }
        let mut sheet = Sheet::about(curve, None);
        sheet.line("order", &count.order);
        sheet.line("twist order", &count.twist_order);
        sheet.subgroup(curve, subgroup);
        sheet.line("candidate", candidate);
        sheet.finish()
    }
}

fn pem(found: &Found) -> String {
    let Subgroup { generator, order, cofactor, .. } = &found.subgroup;
    parameters::to_pem(&found.curve, generator, order, cofactor).trim_end().into()
}

/// Prints the hits of a search as they come.
struct Printer<'a> {
    args: &'a Args,
    start: Instant,
    hits: usize,
}

impl Printer<'_> {
    fn search<F: Field>(
        &mut self,
        field: &F,
        options: &Options,
        text: impl Fn(&Found<F>) -> String,
    ) -> Result<Ending> {
        let job = self.args.job(field)?;
        if !self.args.run.quiet && self.args.timeout.is_none_or(|timeout| timeout >= progress::LONG) {
            progress::announce("this search", job.expected_time(options));
        }
        let mut printed = Ok(());
        let outcome = design::search(&job, options, |found| {
            printed = self.print(&found, &text(&found));
            if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        printed?;
        match outcome {
            Ok(()) => Ok(Ending::Finished),
            Err(Error::Cancelled) => Ok(Ending::TimedOut),
            Err(error) => Err(error.into()),
        }
    }

    fn print<F: Field>(&mut self, found: &Found<F>, text: &str) -> Result<()> {
        let Args { run, json, pem, .. } = self.args;
        let candidate = found.candidate;
        if run.verbose {
            note!("candidate {candidate} is a hit, after {:.3} s", self.start.elapsed().as_secs_f64());
        }
        if let Some(weakness) = weakness(found).filter(|_| !run.quiet) {
            note!("warning: candidate {candidate} {weakness}");
        }
        let gap = if self.hits > 0 && !json && !pem { "\n" } else { "" };
        self.hits += 1;
        outln!("{gap}{text}")
    }
}

/// What is wrong with a hit, whatever its order.
fn weakness<F: Field>(found: &Found<F>) -> Option<&'static str> {
    let field = found.curve.field();
    if found.count.trace.is_divisible(field.characteristic()) {
        Some("is supersingular, so its discrete logarithms are weak")
    } else if found.count.order == *field.size() {
        Some("is anomalous, so its discrete logarithms are weak")
    } else {
        design::subfield_degree(field, &[&found.curve.j_invariant()])
            .map(|_| "has its j-invariant in a subfield")
    }
}
