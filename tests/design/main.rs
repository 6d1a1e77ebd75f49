//! `sea search`, `sea inspect` and `sea verify`, as a user runs them.

mod inspect;
mod resume;
mod search;
mod verify;

use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// What a run of `sea` printed.
struct Output {
    stdout: String,
    stderr: String,
}

impl Output {
    /// The objects of JSON Lines.
    fn objects(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The value on the first line of a text report that has this label.
    #[track_caller]
    fn value(&self, label: &str) -> &str {
        let value = self.stdout.lines().find_map(|line| line.strip_prefix(label)?.strip_prefix("  "));
        value.unwrap_or_else(|| panic!("no {label:?} in:\n{}", self.stdout)).trim()
    }
}

fn command(dir: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sea"));
    command.args(shlex::split(line).unwrap()).current_dir(dir);
    command.env("SEA_CACHE_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("design-cache"));
    command
}

/// Runs `sea` in `dir`. It must exit with `code`.
#[track_caller]
fn sea_in(dir: &Path, line: &str, code: i32) -> Output {
    let ended = command(dir, line).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let output = Output { stdout: text(ended.stdout), stderr: text(ended.stderr) };
    assert_eq!(ended.status.code(), Some(code), "sea {line}\n{}{}", output.stdout, output.stderr);
    output
}

#[track_caller]
fn sea(line: &str, code: i32) -> Output {
    sea_in(Path::new(env!("CARGO_MANIFEST_DIR")), line, code)
}

/// Runs `sea` with a file of this text as its `--input`.
#[track_caller]
fn sea_on(text: &str, line: &str, code: i32) -> Output {
    let dir = tempfile::tempdir().unwrap();
    std::fs::write(dir.path().join("input"), text).unwrap();
    sea_in(dir.path(), &format!("{line} --input input"), code)
}
