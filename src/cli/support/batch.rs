//! Answering one question about each of the curves given, be they one or a million.

use crate::{AnyCurve, Options};
use serde_json::{Map, Value};

use super::{Failure, Result, RunArgs, SizeGate, Verdict, ordered, progress};
use crate::formats::description::Entry;
use crate::formats::{CurveFile, CurveInput, Radix, csv_line};

/// The curves that the user gave.
pub enum Curves {
    One(Box<CurveInput>),
    Many(Box<Batch>),
}

/// The entries of a file, read as they are needed.
pub struct Batch {
    file: CurveFile,
    /// Whether there is known to be just one, whose own progress is then shown.
    is_single: bool,
    gate: SizeGate,
}

/// The answer about one curve.
pub struct Answer {
    /// What goes to stdout, without the last line break. If it is empty, nothing does.
    pub text: String,
    pub verdict: Verdict,
}

/// The shape of the answers, which a bad row must have too to keep its place among them.
#[derive(Clone, Copy)]
pub enum Layout<'a> {
    /// A line each.
    Lines,
    /// Several lines each, with an empty line between.
    Reports,
    /// A JSON object each.
    Json,
    /// A CSV row each, under this header, which begins with `name` and ends with `error`.
    Csv(&'a [&'a str]),
}

impl Curves {
    /// The curves in a file, of which there is at least one.
    pub fn read(mut file: CurveFile, gate: SizeGate) -> Result<Self> {
        let is_single = file.is_single();
        let is_row = file.has_rows() || !is_single;
        let curves = Self::Many(Box::new(Batch { file, is_single, gate }));
        Ok(if is_row { curves } else { Self::One(Box::new(curves.only()?)) })
    }

    /// Whether it is known beforehand that some curve is over an extension field.
    pub fn announces_extensions(&self) -> bool {
        match self {
            Self::One(input) => matches!(input.curve, AnyCurve::Extension(_)),
            Self::Many(batch) => batch.file.announces_extensions(),
        }
    }

    /// Whether the answers are rows, of which each curve must have one.
    pub fn is_batch(&self) -> bool {
        matches!(self, Self::Many(_))
    }

    /// Whether there may be more than one.
    pub fn has_several(&self) -> bool {
        matches!(self, Self::Many(batch) if !batch.is_single)
    }

    /// The options for the job given to [`answer`](Self::answer). A batch has its own threads
    /// and its own bar.
    pub fn options(&self, run: &RunArgs) -> Options {
        let mut options = run.options();
        if let Self::Many(batch) = self {
            options.threads = None;
            if !run.quiet && !batch.is_single {
                options.observe(progress::batch_observer);
            }
        }
        options
    }

    /// The curve, if there is exactly one.
    pub fn only(self) -> Result<CurveInput> {
        let Batch { mut file, gate, .. } = match self {
            Self::One(input) => return Ok(*input),
            Self::Many(batch) => *batch,
        };
        let entry = next_entry(&mut file).expect("a file is not empty");
        let line = entry.line;
        let input =
            evaluate(entry, file.radix(), gate).map_err(|failure| failure.at(place(file.name(), line)))?;
        match next_entry(&mut file) {
            None => Ok(input),
            Some(_) => Err(Failure::BadInput(format!(
                "{} holds several curves, but this job takes one",
                file.name()
            ))),
        }
    }

    /// Prints what `job` says about each curve, in input order, and returns the worst verdict.
    /// In a batch a row that fails is reported, and fails the whole only after the last row.
    pub fn answer(
        self,
        run: &RunArgs,
        layout: Layout<'_>,
        job: impl Fn(&CurveInput) -> Result<Answer> + Sync,
    ) -> Result<Verdict> {
        match self {
            Self::One(input) => {
                let answer = job(&input)?;
                layout.begin()?;
                if !answer.text.is_empty() {
                    outln!("{}", answer.text)?;
                }
                Ok(answer.verdict)
            }
            Self::Many(batch) => batch.answer(run, layout, job),
        }
    }
}

impl Batch {
    fn answer(
        self,
        run: &RunArgs,
        layout: Layout<'_>,
        job: impl Fn(&CurveInput) -> Result<Answer> + Sync,
    ) -> Result<Verdict> {
        let Self { mut file, is_single, gate } = self;
        let source = file.name().to_owned();
        let radix = file.radix();
        let work = |entry: Entry| Row {
            line: entry.line,
            name: entry.name.clone(),
            answer: evaluate(entry, radix, gate).and_then(|input| job(&input)),
        };
        let mut tally = Tally { rows: 0, failed: 0, only_bad_input: true, worst: Verdict::Success };
        progress::set_unit("curves");
        layout.begin()?;
        let entries = std::iter::from_fn(|| next_entry(&mut file));
        ordered::for_each(entries, run.threads.map(usize::from), work, |Row { line, name, answer }| {
            let gap = if tally.rows > 0 && matches!(layout, Layout::Reports) { "\n" } else { "" };
            tally.add(&answer);
            let text = answer.map(|answer| answer.text).unwrap_or_else(|failure| {
                note!("error: {}: {failure}", place(&source, line));
                layout.placeholder(line, name, &failure.to_string())
            });
            if !run.quiet && !is_single {
                progress::work(tally.rows, None);
            }
            outln!("{gap}{text}")
        })?;
        if file.assumed_code_page() && !run.quiet && !matches!(layout, Layout::Lines) {
            note!("warning: {source} is not UTF-8, so its names were read as Windows-1252; see --encoding");
        }
        let summary = format!("{source}: no answer for {} of {} curves", tally.failed, tally.rows);
        match tally.failed {
            0 => Ok(tally.worst),
            _ if tally.only_bad_input => Err(Failure::BadInput(summary)),
            _ => Err(Failure::Other(summary)),
        }
    }
}

/// What became of one entry.
struct Row {
    line: Option<u64>,
    name: Option<String>,
    answer: Result<Answer>,
}

/// What became of the rows so far.
struct Tally {
    rows: u64,
    failed: u64,
    only_bad_input: bool,
    worst: Verdict,
}

impl Tally {
    fn add(&mut self, answer: &Result<Answer>) {
        self.rows += 1;
        match answer {
            Ok(answer) => self.worst = self.worst.max(answer.verdict),
            Err(failure) => {
                self.failed += 1;
                self.only_bad_input &= matches!(failure, Failure::BadInput(_));
            }
        }
    }
}

// The notes of these two are printed even under --quiet: they say which curve an answer is about.

fn next_entry(file: &mut CurveFile) -> Option<Entry> {
    let entry = file.next_entry();
    file.take_notes().iter().for_each(|remark| note!("note: {remark}"));
    entry
}

fn evaluate(entry: Entry, radix: Radix, gate: SizeGate) -> Result<CurveInput> {
    entry.description.iter().try_for_each(|description| gate.admit(description, radix))?;
    Ok(noted(entry.evaluate(radix)?))
}

/// `input`, once its note has been printed.
pub fn noted(input: CurveInput) -> CurveInput {
    input.note.iter().for_each(|remark| note!("note: {remark}"));
    input
}

impl Layout<'_> {
    fn begin(self) -> Result<()> {
        match self {
            Self::Csv(header) => outln!("{}", header.join(",")),
            _ => Ok(()),
        }
    }

    /// What stands in the output for a row that has no answer.
    fn placeholder(self, line: Option<u64>, name: Option<String>, cause: &str) -> String {
        match self {
            Self::Lines | Self::Reports => "error".into(),
            Self::Json => {
                let fields = [
                    ("name", name.map(Value::from)),
                    ("line", line.map(Value::from)),
                    ("error", Some(cause.into())),
                ];
                let present = fields.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?)));
                Value::from(present.collect::<Map<_, _>>()).to_string()
            }
            Self::Csv(header) => {
                let cause = line.map_or_else(|| cause.to_owned(), |line| format!("line {line}: {cause}"));
                let name = csv_line::text(&name.unwrap_or_default());
                format!("{name}{}{}", ",".repeat(header.len() - 1), csv_line::text(&cause))
            }
        }
    }
}

fn place(source: &str, line: Option<u64>) -> String {
    line.map_or_else(|| source.to_owned(), |line| format!("{source}, line {line}"))
}
