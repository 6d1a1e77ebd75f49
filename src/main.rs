//! The `sea` command.

fn main() {}
