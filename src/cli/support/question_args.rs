//! The options of every subcommand that asks one question about each curve given.

use super::{CurveArgs, Layout, RunArgs};

#[derive(clap::Args)]
pub struct QuestionArgs {
    /// Print a JSON object for each curve, on a line
    #[arg(long)]
    pub json: bool,

    #[command(flatten)]
    pub curve: CurveArgs,

    #[command(flatten)]
    pub run: RunArgs,
}

impl QuestionArgs {
    /// The shape of the answers, which is `plain` without `--json`.
    pub fn layout<'a>(&self, plain: Layout<'a>) -> Layout<'a> {
        if self.json { Layout::Json } else { plain }
    }
}
