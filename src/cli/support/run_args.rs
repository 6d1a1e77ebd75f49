//! The options that say how a computation runs. None of them changes an order.

use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::progress;
use crate::formats::byte_size;
use crate::{Backend, IsogenyMethod, Options, Polynomials, Shard};

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Running")]
pub struct RunArgs {
    /// Threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,

    /// Instruction set of the arithmetic
    #[arg(long, value_parser = backend(), default_value = "auto")]
    backend: Backend,

    /// How an isogenous curve is found; triple lists isogenies but does not count
    #[arg(long, value_enum, default_value = "atkin")]
    isogeny: IsogenyName,

    /// Modular polynomials of a count: the cheaper for each prime, or one family; fractions implies fricke
    #[arg(long, value_enum, default_value = "auto")]
    polynomials: PolynomialsName,

    /// Seed of all random choices [default: 0]
    #[arg(long, value_name = "S")]
    pub seed: Option<u64>,

    /// Folder of the polynomial cache [default: $SEA_CACHE_DIR, or sea in the user's cache folder]
    #[arg(long, value_name = "DIR")]
    cache_dir: Option<PathBuf>,

    /// Neither read nor write the cache
    #[arg(long)]
    no_cache: bool,

    /// Size past which the cache takes no more, such as 500M [default: 1G]
    #[arg(long, value_name = "SIZE", env = "SEA_CACHE_LIMIT", value_parser = byte_size)]
    cache_limit: Option<u64>,

    /// Bound on the memory of the work in flight, such as 4G [default: half of what is allowed]
    #[arg(long, value_name = "SIZE", value_parser = byte_size)]
    max_memory: Option<u64>,

    /// Print details to stderr
    #[arg(short, long, overrides_with = "quiet")]
    pub verbose: bool,

    /// Print no progress, remarks or warnings
    #[arg(short, long, overrides_with = "verbose")]
    pub quiet: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum IsogenyName {
    Atkin,
    Fractions,
    Triple,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum PolynomialsName {
    Auto,
    Fricke,
    Eta,
}

impl RunArgs {
    /// The library's options, reporting progress and warnings on stderr unless `--quiet`.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.threads = self.threads.map(usize::from);
        options.backend = self.backend;
        options.isogeny = match self.isogeny {
            IsogenyName::Atkin => IsogenyMethod::Atkin,
            IsogenyName::Fractions => IsogenyMethod::Fractions,
            IsogenyName::Triple => IsogenyMethod::Triple,
        };
        options.polynomials = match self.polynomials {
            PolynomialsName::Auto => Polynomials::Auto,
            PolynomialsName::Fricke => Polynomials::Fricke,
            PolynomialsName::Eta => Polynomials::Eta,
        };
        options.seed = self.seed.unwrap_or(options.seed);
        options.cache_dir = self.cache_dir.clone().or(options.cache_dir.take()).filter(|_| !self.no_cache);
        options.cache_limit = self.cache_limit.unwrap_or(options.cache_limit);
        options.max_memory = self.max_memory;
        if !self.quiet {
            options.observe(progress::observer());
        }
        options
    }
}

/// The `value_parser` of `--backend`, which gives its names to the help and to completions.
pub fn backend() -> impl TypedValueParser<Value = Backend> {
    PossibleValuesParser::new(Backend::choices().map(Backend::name)).try_map(|name| name.parse::<Backend>())
}

/// Reads `I/N`, as the `value_parser` of `--shard`.
pub fn shard(text: &str) -> Result<Shard, String> {
    let numbers = text.split_once('/').and_then(|(i, n)| i.trim().parse().ok().zip(n.trim().parse().ok()));
    let (index, total) = numbers.ok_or("expected I/N, such as 0/4 for the first of four shares")?;
    Shard::new(index, total).map_err(|error| error.to_string())
}
