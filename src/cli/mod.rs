//! The command line: one file a subcommand, each with its `Args` and its `run`, and what they share.

#[macro_use]
mod support;

mod bench;
mod commands;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::OnceLock;

use clap::{Parser, Subcommand};

use commands::{cache, count, curves, inspect, isogenies, manual, poly, search, trace, validate, verify};
use support::{exit, progress};

// What the Python package shares with the command.
pub use commands::count::screen;
pub use support::threads::{SHORT_COUNT, keep_freed_memory, keep_to_cores};

const EXAMPLES: &str = "\
Examples:
  sea count --p 2^127-1 --a -3 --b 5
  sea count P-256 --json
  sea count curves.csv --csv
  sea count --p 2^64-2^32+1 --extension z^5-3 --a 3 --b '8*z^4'
  sea inspect params.pem
  sea search --bits 256 --twist-secure

Exit codes: 0 success, 1 a negative verdict, 2 bad input, 3 any other failure.";

/// Counts the points of elliptic curves over finite fields
#[derive(Parser)]
#[command(name = "sea", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

// Only the arguments of the chosen subcommand are built.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Count the points of a curve, or of each curve in a file
    Count(count::Args),
    /// Find curves of prime order, or of a prime times a small cofactor
    Search(search::Args),
    /// Report a curve's order, subgroup, structure, embedding degree and CM discriminant
    Inspect(inspect::Args),
    /// Prove or refute a claimed number of points, without counting where possible
    Verify(verify::Args),
    /// Print what some primes say about the trace, counting only if that is quicker
    Trace(trace::Args),
    /// Print a Fricke modular polynomial
    Poly(poly::Args),
    /// List the rational isogenies of a prime degree
    Isogenies(isogenies::Args),
    /// Check modular polynomials against isogenies and point counts
    Validate(validate::Args),
    /// List the curves that --curve knows by name
    Curves(curves::Args),
    /// Show, fill or empty the cache of modular polynomials
    Cache(cache::Args),
    /// Time counts of random curves, alone or against PARI/GP or another program
    Bench(bench::Args),
    /// Print a script that completes sea's arguments in a shell
    Completions(manual::CompletionsArgs),
    /// Print the manual page, in roff
    Man(manual::ManArgs),
}

/// Runs the subcommand that the process's arguments name.
pub fn main() -> ExitCode {
    run(std::env::args_os().collect())
}

/// The script that stands for the command, if the process is an interpreter.
static SCRIPT: OnceLock<PathBuf> = OnceLock::new();

/// [`main`] for an interpreter. The first of `args` is the path of the script that it runs.
pub fn main_from(args: Vec<OsString>) -> ExitCode {
    if let Some(script) = args.first() {
        SCRIPT.get_or_init(|| script.into());
    }
    run(args)
}

/// The file that starts this command anew.
fn program() -> std::io::Result<PathBuf> {
    SCRIPT.get().map_or_else(std::env::current_exe, std::path::absolute)
}

fn run(args: Vec<OsString>) -> ExitCode {
    keep_freed_memory();
    let outcome = match Cli::parse_from(args).command {
        Command::Count(args) => count::run(args),
        Command::Search(args) => search::run(args),
        Command::Inspect(args) => inspect::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Trace(args) => trace::run(args),
        Command::Poly(args) => poly::run(args),
        Command::Isogenies(args) => isogenies::run(args),
        Command::Validate(args) => validate::run(args),
        Command::Curves(args) => curves::run(args),
        Command::Completions(args) => manual::completions(args),
        Command::Man(args) => manual::man(args),
        Command::Cache(args) => cache::run(args),
        Command::Bench(args) => bench::run(args),
    };
    progress::finish();
    exit::conclude(outcome)
}
