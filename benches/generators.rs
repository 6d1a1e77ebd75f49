//! The three generators side by side, on one thread, with PARI's `polmodular` if `gp` is installed.
//!
//! `cargo bench --bench generators -- U_101` runs the comparison at level 101 alone.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use sea::Options;
use sea::fricke::{Family, Generator, generate};

const CASES: [(Family, u32); 5] =
    [(Family::U, 31), (Family::U, 101), (Family::U, 199), (Family::A, 101), (Family::W, 101)];

/// What PARI is timed on: the classical polynomial at 101, and at 199 the smaller one that its point
/// counter makes when it has no table.
fn rival(family: Family, level: u32) -> Option<&'static str> {
    match (family, level) {
        (Family::U, 101) => Some("polmodular(101)"),
        (Family::U, 199) => Some("polmodular(199, 5)"),
        _ => None,
    }
}

/// The time that PARI reports for `script` on one thread, its start-up excluded.
fn time_in_pari(script: &str) -> Option<Duration> {
    let mut command = Command::new("gp");
    command.args(["-q", "-f", "-s", "1G", "-D", "nbthreads=1"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut gp = command.spawn().ok()?;
    writeln!(gp.stdin.take()?, "start = getwalltime(); {script}; print(getwalltime() - start)").ok()?;
    let output = gp.wait_with_output().ok()?;
    String::from_utf8(output.stdout).ok()?.trim().parse().ok().map(Duration::from_millis)
}

fn generators(criterion: &mut Criterion) {
    let mut options = Options::default();
    options.threads = Some(1);
    for (family, level) in CASES {
        let mut group = criterion.benchmark_group(format!("{family}_{level}"));
        group.sampling_mode(SamplingMode::Flat).sample_size(10);
        group.warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(2));
        for generator in [Generator::Series, Generator::Float, Generator::Volcano] {
            group.bench_function(generator.to_string(), |bencher| {
                bencher.iter(|| {
                    generate(family, level, generator, &options).expect("the level is an odd prime")
                });
            });
        }
        if let Some(script) = rival(family, level).filter(|_| time_in_pari("1").is_some()) {
            let once = |_| time_in_pari(script).expect("gp has polmodular");
            group.bench_function("pari-polmodular", |bencher| {
                bencher.iter_custom(|runs| (0..runs).map(once).sum())
            });
        }
        group.finish();
    }
}

criterion_group!(benches, generators);
criterion_main!(benches);
