//! What the subcommands share: arguments, batches, printing, progress and exit codes.

#[macro_use]
pub mod output;

pub mod batch;
pub mod curve_args;
pub mod design_report;
pub mod exit;
pub mod forecast;
pub mod ordered;
pub mod progress;
pub mod question_args;
pub mod report;
pub mod run_args;
pub mod size_gate;
pub mod threads;

pub use batch::{Answer, Curves, Layout};
pub use curve_args::CurveArgs;
pub(crate) use curve_args::with_curve;
pub use exit::{Failure, Result, Verdict};
pub use forecast::Forecast;
pub use question_args::QuestionArgs;
pub use run_args::RunArgs;
pub use size_gate::SizeGate;
