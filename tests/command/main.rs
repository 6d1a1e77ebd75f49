//! The `sea` command as its users run it: arguments, input, output and exit codes.
//!
//! Orders are published ones, or those of PARI/GP's `ellcard`.

mod arguments;
mod batches;
mod counting;
mod files;

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

/// What a run printed, and its exit code.
#[derive(Debug)]
struct Run {
    code: i32,
    stdout: String,
    stderr: String,
}

/// Starts `sea` in `fixtures/parameters`, with the words of `line` and then `more` as arguments.
fn start(line: &str, more: &[&str]) -> Child {
    Command::new(env!("CARGO_BIN_EXE_sea"))
        .args(line.split_whitespace())
        .args(more)
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/parameters"))
        .env("SEA_CACHE_DIR", concat!(env!("CARGO_TARGET_TMPDIR"), "/command-cache"))
        .env_remove("SEA_CACHE_LIMIT")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn finish(child: Child) -> Run {
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code().unwrap(), stdout, stderr }
}

fn sea(line: &str) -> Run {
    finish(start(line, &[]))
}

/// Runs `line` with `--input -` on `input`.
fn fed(line: &str, input: impl AsRef<[u8]>) -> Run {
    let mut child = start(line, &["--input", "-"]);
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    // The program may stop reading early, and must be read from while it is written to.
    std::thread::spawn(move || stdin.write_all(&input));
    finish(child)
}

impl Run {
    /// Asserts success with exactly these lines on stdout, and nothing on stderr.
    #[track_caller]
    fn prints(&self, lines: &str) {
        assert_eq!((self.code, &*self.stdout, &*self.stderr), (0, &*format!("{lines}\n"), ""));
    }

    /// Asserts that the input was refused for this cause, with nothing on stdout.
    #[track_caller]
    fn refuses(&self, cause: &str) {
        assert!(self.code == 2 && self.stdout.is_empty() && self.stderr.contains(cause), "{cause}: {self:?}");
    }

    fn objects(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}
