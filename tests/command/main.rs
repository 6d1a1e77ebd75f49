//! The `sea` command as its users run it: arguments, input, output and exit codes.
//!
//! Orders are published ones, or those of PARI/GP's `ellcard`.

mod arguments;
mod batches;
#[path = "../common/mod.rs"]
mod common;
mod counting;
mod extensions;
mod files;
mod long_jobs;

use std::process::Child;

use common::{Run, finish};

/// Starts `sea` in `fixtures/parameters`, with the words of `line` and then `more` as arguments.
fn start(line: &str, more: &[&str]) -> Child {
    let dir = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/parameters");
    common::sea_command(dir, common::shared_cache()).args(line.split_whitespace()).args(more).spawn().unwrap()
}

fn sea(line: &str) -> Run {
    finish(start(line, &[]))
}

/// Runs `line` with `--input -` on `input`.
fn fed(line: &str, input: impl AsRef<[u8]>) -> Run {
    common::feed(start(line, &["--input", "-"]), input.as_ref())
}
