//! The progress bar and the remarks on stderr, driven by the library's events.
//!
//! Events only update a status. A thread, started at the first of them and only on a terminal,
//! draws it once the job has lasted a second, so a short job pays nothing for the bar.

use std::io::IsTerminal;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;

use crate::{Event, Stage};
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

/// A job that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);
/// A job that expects to take this long says so.
pub const LONG: Duration = Duration::from_secs(10);
/// A later stage of it says so too if it expects to take this many times as long.
const MUCH_LONGER: u32 = 2;
const STEPS: u64 = 1000;

/// What the bar shows.
enum Status {
    Idle,
    Count { stage: Stage, bits_known: f64, bits_needed: f64 },
    Work { done: u64, total: Option<u64> },
    Finished,
}

struct Screen {
    status: Status,
    unit: &'static str,
    /// What [`Event::Planned`] is about.
    subject: &'static str,
    bar: Option<ProgressBar>,
}

static SCREEN: Mutex<Screen> =
    Mutex::new(Screen { status: Status::Idle, unit: "steps", subject: "this count", bar: None });

fn screen() -> MutexGuard<'static, Screen> {
    SCREEN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Names what [`Event::Work`] counts, in the plural: "candidates".
pub fn set_unit(unit: &'static str) {
    screen().unit = unit;
}

/// Names what [`Event::Planned`] is about, if that is not just a count: "this job".
pub fn set_subject(subject: &'static str) {
    screen().subject = subject;
}

/// Says how long `subject` is expected to take, if that is long, and much longer than was said before.
pub fn announce(subject: &str, expected: Duration) {
    static THRESHOLD: Mutex<Duration> = Mutex::new(LONG);
    let mut threshold = THRESHOLD.lock().unwrap_or_else(PoisonError::into_inner);
    if expected >= *threshold {
        *threshold = expected.saturating_mul(MUCH_LONGER);
        note!("{subject} is expected to take about {}", HumanDuration(expected));
    }
}

/// An observer that shows warnings, the expected time of a long job, and the bar.
pub fn observer() -> impl Fn(Event<'_>) + Send + Sync {
    move |event| match event {
        Event::Planned { expected, resumed, .. } => {
            if resumed > 0 {
                note!("resuming with {resumed} finished prime{}", if resumed == 1 { "" } else { "s" });
            }
            let subject = screen().subject;
            announce(subject, expected);
        }
        Event::Progress { stage, bits_known, bits_needed, .. } => {
            show(Status::Count { stage, bits_known, bits_needed });
        }
        Event::Work { done, total, .. } => work(done, Some(total)),
        event => warn(event),
    }
}

/// An observer for curves that run side by side: it shows warnings, and a long expected time.
pub fn batch_observer(event: Event<'_>) {
    match event {
        Event::Planned { expected, .. } => announce("one curve of this batch", expected),
        event => warn(event),
    }
}

/// An observer that shows warnings alone.
pub fn warn(event: Event<'_>) {
    if let Event::Warning(warning) = event {
        note!("warning: {warning}");
    }
}

/// Shows that `done` units of about `total` are finished.
pub fn work(done: u64, total: Option<u64>) {
    show(Status::Work { done, total });
}

fn show(status: Status) {
    static DRAWER: Once = Once::new();
    DRAWER.call_once(|| {
        if std::io::stderr().is_terminal() {
            // Without the thread there is no bar, and nothing else is lost.
            let _ = std::thread::Builder::new().spawn(draw);
        }
    });
    let mut screen = screen();
    match (&screen.status, &status) {
        // The counts within a larger job do not take the bar from it.
        (Status::Finished, _) | (Status::Work { .. }, Status::Count { .. }) => {}
        _ => screen.status = status,
    }
}

fn draw() {
    std::thread::sleep(PATIENCE);
    loop {
        let mut screen = screen();
        let Some((share, message)) = describe(&screen.status, screen.unit) else { return };
        let bar = screen.bar.get_or_insert_with(|| ProgressBar::new(STEPS).with_elapsed(PATIENCE));
        let template = match share {
            Some(_) => "{elapsed_precise} [{bar:24}] {wide_msg}",
            None => "{elapsed_precise} {wide_msg}",
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        bar.set_style(style.progress_chars("=> "));
        bar.set_position((share.unwrap_or(0.0).min(1.0) * STEPS as f64) as u64);
        bar.set_message(message);
        drop(screen);
        std::thread::sleep(REDRAW);
    }
}

/// The share of the job that is done, if that is known, and the text beside the bar.
fn describe(status: &Status, unit: &str) -> Option<(Option<f64>, String)> {
    Some(match *status {
        Status::Finished => return None,
        Status::Idle => (None, String::new()),
        Status::Count { stage, bits_known, bits_needed } => {
            let step = match stage {
                Stage::Generating(ell) => format!("ℓ = {ell}, generating"),
                Stage::Counting(ell) => format!("ℓ = {ell}, counting"),
                _ => "matching".into(),
            };
            (Some(bits_known / bits_needed), format!("{bits_known:.0} of {bits_needed:.0} bits, {step}"))
        }
        Status::Work { done, total: Some(total) } => {
            (Some(done as f64 / total.max(1) as f64), format!("{done} {unit} of about {total} expected"))
        }
        Status::Work { done, total: None } => (None, format!("{done} {unit}")),
    })
}

/// Runs `print` with the bar off the screen.
pub fn suspend<T>(print: impl FnOnce() -> T) -> T {
    let bar = screen().bar.clone();
    match bar {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

/// Removes the bar for good.
pub fn finish() {
    let mut screen = screen();
    screen.status = Status::Finished;
    if let Some(bar) = screen.bar.take() {
        bar.finish_and_clear();
    }
}
