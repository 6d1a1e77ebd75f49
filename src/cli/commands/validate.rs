//! `sea validate`: a table of checks on generated, stored or brought polynomials.

use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::fricke::{self, Cache, Family, Outcome, Polynomial, Validation};
use crate::{Error, Options};
use clap::ArgGroup;

use super::poly::MethodName;
use crate::cli::support::{Failure, Forecast, Result, RunArgs, Verdict, progress};
use crate::formats::polynomial::Name;
use crate::formats::primes::Primes;
use crate::formats::{polynomial, text};

const EXAMPLES: &str = "\
Examples:
  sea validate --ell 3..101
  sea validate --ell 12 --family E4,Delta
  sea validate --file u101.gp --family U --ell 101
  sea validate --cache

Exits 1 if any polynomial is wrong.";

/// A file is read whole, so its size is limited.
const MAX_FILE_BYTES: u64 = 1 << 30;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = ArgGroup::new("subject").args(["ell", "file", "cache"]).multiple(true).required(true))]
pub struct Args {
    /// One level, or primes: a list such as 3,5,7, or a range such as 3..101 with both ends included
    #[arg(long, visible_alias = "level", value_name = "L")]
    ell: Option<Levels>,

    /// A family, or a list such as U,V [default: U,V,W and at prime levels A,B,Eta]
    #[arg(long, value_name = "F", value_delimiter = ',')]
    family: Vec<Family>,

    /// The generator whose polynomials are checked
    #[arg(long, value_enum, default_value = "series", conflicts_with_all = ["file", "cache"])]
    method: MethodName,

    /// Check the polynomial in this file, text or JSON; - is stdin
    #[arg(long, conflicts_with = "cache")]
    file: Option<PathBuf>,

    /// Check the stored polynomials: all, or those that --ell and --family choose
    #[arg(long)]
    cache: bool,

    #[command(flatten)]
    run: RunArgs,
}

/// Any one level, or a set of prime ones.
#[derive(Clone)]
struct Levels(Vec<u32>);

impl FromStr for Levels {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        match text.trim().parse() {
            Ok(level) => Ok(Self(vec![level])),
            Err(_) => text.parse().map(|Primes(primes)| Self(primes)),
        }
    }
}

/// What the checks found, or why the stored polynomial could not be read.
type Finding = std::result::Result<Validation, String>;

pub fn run(args: Args) -> Result<Verdict> {
    // The bar counts polynomials, not the steps of each.
    let mut options = args.run.options();
    if !args.run.quiet {
        options.observe(progress::warn);
    }
    let levels = args.ell.as_ref().map_or(&[][..], |levels| &levels.0);
    let mut forecast = Forecast::new(&options);
    if let Some(path) = &args.file {
        let (source, claim) = read(path)?;
        let name = claimed_name(&args.family, levels, claim.name).map_err(|why| why.at(source))?;
        fricke::generate::check_level(name.family, name.level, &options)?;
        forecast.add_checks(name.level);
        forecast.announce(&args.run);
        let validation = fricke::validate(name.family, name.level, claim.basis, &claim.terms, &options)?;
        return tabulate(&[name], &args.run, |_| Ok(Ok(validation.clone())));
    }
    if args.cache {
        let cache = Cache::new(&options)?;
        let mut names: Vec<Name> =
            cache.entries()?.iter().map(|entry| Name { family: entry.family, level: entry.level }).collect();
        names.retain(|name| args.family.is_empty() || args.family.contains(&name.family));
        names.retain(|name| levels.is_empty() || levels.contains(&name.level));
        if names.is_empty() && !args.run.quiet {
            note!("there is nothing to check in {}", cache.dir().display());
        }
        names.iter().for_each(|name| forecast.add_checks(name.level));
        forecast.announce(&args.run);
        return tabulate(&names, &args.run, |Name { family, level }| match cache.read(family, level) {
            Ok(polynomial) => check(&polynomial, &options),
            Err(Error::Io { context, source, .. }) if source.kind() == ErrorKind::InvalidData => {
                Ok(Err(format!("{context}: {source}")))
            }
            Err(error) => Err(error.into()),
        });
    }
    let names: Vec<Name> =
        levels.iter().flat_map(|&level| names_at(level, &args.family, args.method)).collect();
    // A request that would be refused midway is refused at once.
    for &Name { family, level } in names.iter().rev() {
        args.method.generator().accepts(family, level, &options)?;
        forecast.add_generation(family, level, args.method.generator())?;
        forecast.add_checks(level);
    }
    forecast.announce(&args.run);
    tabulate(&names, &args.run, |Name { family, level }| {
        check(&fricke::generate(family, level, args.method.generator(), &options)?, &options)
    })
}

fn names_at(level: u32, chosen: &[Family], method: MethodName) -> Vec<Name> {
    let mut usual = vec![Family::U, Family::V, Family::W];
    if primal::is_prime(level.into()) {
        usual.extend([Family::A, Family::B]);
    }
    if matches!(method, MethodName::Series) && Family::Eta.has_level(level) {
        usual.push(Family::Eta);
    }
    if chosen.is_empty() { &usual } else { chosen }.iter().map(|&family| Name { family, level }).collect()
}

fn check(polynomial: &Polynomial, options: &Options) -> Result<Finding> {
    let basis = polynomial.family().basis();
    let terms = polynomial.terms(basis);
    Ok(Ok(fricke::validate(polynomial.family(), polynomial.level(), basis, &terms, options)?))
}

/// What messages call the file, and the polynomial in it.
fn read(path: &Path) -> Result<(String, polynomial::Claim)> {
    let file = text::Source::open(path)?;
    let source = file.name.clone();
    let reader = file.text()?;
    let refuse = |cause: String| Failure::BadInput(cause).at(&source);
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(|error| refuse(error.to_string()))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(refuse("it is larger than the limit of 1 GiB".into()));
    }
    let claim = polynomial::parse(&text::decode(&bytes)).map_err(refuse)?;
    Ok((source, claim))
}

/// What a file should hold: what the options say, and where they are silent what the file says.
fn claimed_name(families: &[Family], levels: &[u32], own: Option<Name>) -> Result<Name> {
    if families.len() > 1 || levels.len() > 1 {
        return Err(Failure::BadInput("a file holds one polynomial: give one --family and one --ell".into()));
    }
    let family = families.first().copied().or(own.map(|name| name.family));
    let level = levels.first().copied().or(own.map(|name| name.level));
    let name = family.zip(level).map(|(family, level)| Name { family, level });
    name.ok_or_else(|| Failure::BadInput("say which polynomial it should be, with --family and --ell".into()))
}

/// Prints a row for each polynomial as it is examined, and names the wrong ones on stderr.
fn tabulate(names: &[Name], run: &RunArgs, examine: impl Fn(Name) -> Result<Finding>) -> Result<Verdict> {
    let row = |name: &str, [shape, velu, dual, trace]: [&str; 4], verdict: &str| {
        outln!("{name:<11} {shape:<6} {velu:<6} {dual:<6} {trace:<6} {verdict}")
    };
    let word = |outcome: &Outcome| match outcome {
        Outcome::Passed => "ok",
        Outcome::Skipped => "-",
        _ => "FAIL",
    };
    row("polynomial", ["shape", "velu", "dual", "trace"], "verdict")?;
    progress::set_unit("polynomials");
    let mut verdict = Verdict::Success;
    for (done, &name) in names.iter().enumerate() {
        if !run.quiet {
            progress::work(done as u64, Some(names.len() as u64));
        }
        let finding = examine(name)?;
        let (words, failure) = match &finding {
            Ok(found) => ([&found.shape, &found.velu, &found.dual, &found.trace].map(word), found.failure()),
            Err(damage) => (["-"; 4], Some(damage.as_str())),
        };
        row(&name.to_string(), words, if failure.is_some() { "WRONG" } else { "right" })?;
        if let Some(reason) = failure {
            note!("{name} is wrong: {reason}");
            verdict = Verdict::Negative;
        }
    }
    Ok(verdict)
}
