//! Polynomials, isogenies and validation, through the command and the public library.

#[path = "../common/mod.rs"]
mod common;
mod eta;
mod isogenies;
mod polynomials;
mod validation;

use std::path::Path;

use sea::Options;
use sea::fricke::{Family, Generator, Polynomial, generate};

const FRICKE: [Family; 5] = [Family::U, Family::V, Family::W, Family::A, Family::B];

fn options() -> Options {
    let mut options = Options::default();
    options.cache_dir = None;
    options
}

fn by_series(family: Family, level: u32) -> Polynomial {
    generate(family, level, Generator::Series, &options()).unwrap()
}

/// The fields of each row of a table, after its header.
fn rows(table: &str) -> impl Iterator<Item = Vec<&str>> {
    table.lines().skip(1).map(|line| line.split('\t').collect())
}

/// Runs `sea` on this cache and this stdin. It must exit with `code`; returns stdout and stderr.
#[track_caller]
fn sea_with(cache: &Path, args: &str, input: &[u8], code: i32) -> [String; 2] {
    let child = common::sea_command(env!("CARGO_MANIFEST_DIR"), cache).args(args.split(' ')).spawn().unwrap();
    let run = common::feed(child, input).exited(code, args);
    [run.stdout, run.stderr]
}

#[track_caller]
fn sea_reading(args: &str, input: &str, code: i32) -> [String; 2] {
    sea_with(tempfile::tempdir().unwrap().path(), args, input.as_bytes(), code)
}

/// What a successful command prints, without the last line break.
#[track_caller]
fn sea(args: &str) -> String {
    sea_reading(args, "", 0)[0].trim_end().into()
}

#[track_caller]
fn assert_refused(args: &str, cause: &str) {
    let [stdout, stderr] = sea_reading(args, "", 2);
    assert!(stdout.is_empty() && stderr.contains(cause), "sea {args}: {stdout}{stderr}");
}
