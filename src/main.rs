//! The `sea` command.

#![deny(unsafe_code)]

mod cli;
mod formats;

fn main() -> std::process::ExitCode {
    cli::main()
}
