//! `sea cache`: shows, fills or empties the folder of modular polynomials.

use crate::Options;
use crate::fricke::generate::series::Shape;
use crate::fricke::{Cache, CacheEntry, Family, Generator};
use clap::ValueEnum;
use indicatif::HumanBytes;
use serde_json::json;

use crate::cli::support::{Failure, Forecast, Result, RunArgs, Verdict, progress};

const EXAMPLES: &str = "\
Examples:
  sea cache info
  sea cache build --up-to 200
  sea cache build --up-to 100 --isogeny fractions
  sea cache clear";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What to do
    action: Action,

    /// With build: the largest level to store
    #[arg(long, value_name = "L", required_if_eq("action", "build"))]
    #[arg(value_parser = clap::value_parser!(u32).range(..=100_000))]
    up_to: Option<u32>,

    /// Print what the cache then holds as one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    run: RunArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Action {
    /// Print its folder, size and levels
    Info,
    /// Generate the polynomials that a count takes, given --polynomials and --isogeny, for each odd prime that lacks them
    Build,
    /// Remove its files, and no others
    Clear,
}

pub fn run(args: Args) -> Result<Verdict> {
    let options = args.run.options();
    let cache = Cache::new(&options)?;
    match (args.action, args.up_to) {
        (Action::Build, Some(up_to)) => build(&cache, up_to, &options, &args.run)?,
        (_, Some(_)) => return Err(Failure::BadInput("--up-to goes with `sea cache build`".into())),
        (Action::Clear, None) => {
            let removed = cache.clear()?;
            if !args.run.quiet {
                note!("removed {} from {}", amount(&removed), cache.dir().display());
            }
            if !args.json {
                return Ok(Verdict::Success);
            }
        }
        (_, None) => {}
    }
    let entries = cache.entries()?;
    if args.json { print_json(&cache, &entries, &options) } else { print_text(&cache, &entries, &options) }?;
    Ok(Verdict::Success)
}

fn build(cache: &Cache, up_to: u32, options: &Options, run: &RunArgs) -> Result<()> {
    let levels: Vec<u32> = (3..=up_to).filter(|&n| primal::is_prime(n.into())).collect();
    let wanted = cache.wanted(&levels);
    forecast(cache, &wanted, options)?.announce(run);
    progress::set_unit("polynomials");
    if !cache.fill(wanted)? {
        return Err(Failure::Other(format!(
            "the cache {} reached its limit of {} before level {up_to}; raise --cache-limit",
            cache.dir().display(),
            HumanBytes(options.cache_limit)
        )));
    }
    Ok(())
}

/// The time to make the polynomials that are missing, as far as the cache's limit lets a build go.
fn forecast(cache: &Cache, wanted: &[(Family, u32)], options: &Options) -> Result<Forecast> {
    // If the folder cannot be listed, the build says so.
    let entries = cache.entries().unwrap_or_default();
    let mut size = bytes(&entries);
    let mut forecast = Forecast::new(options);
    for &(family, level) in wanted.iter().take_while(|&&(family, level)| level <= Shape::max_level(family)) {
        if !entries.iter().any(|entry| (entry.family, entry.level) == (family, level)) {
            forecast.add_generation(family, level, Generator::Series)?;
            size += Shape::new(family, level).polynomial_bytes();
            if size > options.cache_limit {
                break;
            }
        }
    }
    Ok(forecast)
}

fn bytes(entries: &[CacheEntry]) -> u64 {
    entries.iter().map(|entry| entry.bytes).sum()
}

fn amount(entries: &[CacheEntry]) -> String {
    let plural = if entries.len() == 1 { "" } else { "s" };
    format!("{} polynomial{plural}, {}", entries.len(), HumanBytes(bytes(entries)))
}

fn print_text(cache: &Cache, entries: &[CacheEntry], options: &Options) -> Result<()> {
    outln!("folder  {}", cache.dir().display())?;
    outln!("holds   {}", amount(entries))?;
    outln!("limit   {}", HumanBytes(options.cache_limit))?;
    for family in entries.chunk_by(|one, next| one.family == next.family) {
        let levels: Vec<u32> = family.iter().map(|entry| entry.level).collect();
        outln!("{:<7} {}", format!("{:?}", family[0].family), ranges(&levels))?;
    }
    Ok(())
}

fn print_json(cache: &Cache, entries: &[CacheEntry], options: &Options) -> Result<()> {
    let polynomials: Vec<_> = entries
        .iter()
        .map(|entry| json!({"family": format!("{:?}", entry.family), "level": entry.level, "bytes": entry.bytes}))
        .collect();
    let report = json!({
        "folder": cache.dir().to_string_lossy(),
        "bytes": bytes(entries),
        "limit": options.cache_limit,
        "polynomials": polynomials,
    });
    outln!("{report}")
}

/// Increasing levels, with each run of consecutive primes written as `--ell` would read it.
fn ranges(levels: &[u32]) -> String {
    let is_prime = |n: u32| primal::is_prime(n.into());
    let runs =
        levels.chunk_by(|&one, &next| is_prime(one) && (one + 1..=next).find(|&n| is_prime(n)) == Some(next));
    let texts = runs.map(|run| match run {
        [first, .., last] => format!("{first}..{last}"),
        _ => run[0].to_string(),
    });
    texts.collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_consecutive_primes_form_a_range() {
        assert_eq!(super::ranges(&[3, 5, 7, 13, 19, 23, 24, 29]), "3..7, 13, 19..23, 24, 29");
    }
}
