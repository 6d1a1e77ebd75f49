//! What must hold of any bytes in a cache or a checkpoint, once they have a right checksum. The property
//! tests and the fuzz targets share these.
//!
//! A well-formed file may hold false numbers, and then nothing is promised of a residue. But a
//! malformed one is never believed, nothing panics or hangs, and no order is wrong.

use std::fs;
use std::ops::ControlFlow;

use sea::design::{self, Form, Search};
use sea::fricke::{Cache, Family};
use sea::{Condition, Counter, Curve, Integer, IsogenyMethod, Options, Polynomials, PrimeField};

/// The families, in the order of their codes in a cache file.
const FAMILIES: [Family; 9] = [
    Family::U,
    Family::V,
    Family::W,
    Family::A,
    Family::B,
    Family::E4,
    Family::E6,
    Family::Delta,
    Family::Eta,
];

/// The curve of `fixtures/checkpoint-records.txt`, which is the files of its checkpoint in a row.
fn curve() -> Curve {
    Curve::new((Integer::from(1) << 107) - 1, 3, 5).unwrap()
}

/// Its order, by PARI's `ellcard`.
fn order() -> Integer {
    "162259276829213383559970549264355".parse().unwrap()
}

fn options() -> Options {
    let mut options = Options::default();
    options.cache_dir = None;
    options.threads = Some(1);
    options
}

/// Dedekind's `ψ`, as the number of pairs that generate `Z/level` over the number of units.
fn index(level: u32) -> usize {
    let units = |modulus: u32| (0..level).filter(|&x| Integer::from(x).gcd_u(modulus) == 1).count();
    (0..level).map(|x| units(Integer::from(x).gcd_u(level).to_u32().unwrap())).sum::<usize>() / units(level)
}

/// Tries `file`, with a new checksum in its last word, under the name that its header gives. Returns
/// whether it was believed.
pub fn cache(file: &[u8]) -> bool {
    let body = &file[..file.len().saturating_sub(8)];
    let word = |index: usize| body.as_chunks().0.get(index).map_or(0, |&word| u64::from_le_bytes(word));
    let family = FAMILIES[word(2) as usize % FAMILIES.len()];
    let level = word(3) as u32;

    let dir = tempfile::tempdir().unwrap();
    let sealed = [body, &u64::from(crc32fast::hash(body)).to_le_bytes()].concat();
    fs::write(dir.path().join(format!("{family}-{level}.fricke")), sealed).unwrap();
    let mut options = options();
    options.cache_dir = Some(dir.path().into());
    let is_numerator = matches!(family, Family::A | Family::B);
    options.isogeny = if is_numerator { IsogenyMethod::Fractions } else { IsogenyMethod::Atkin };
    options.polynomials = if family == Family::Eta { Polynomials::Eta } else { Polynomials::Fricke };

    let read = Cache::new(&options).unwrap().read(family, level);
    if let Ok(polynomial) = &read {
        assert_eq!(polynomial.degree() + usize::from(is_numerator), index(level), "{family}_{level}");
    }
    if [3, 5, 7, 11, 13].contains(&level) {
        let residue = Counter::new(options).unwrap().trace(&curve(), level);
        if read.is_err() {
            let residue = residue.unwrap().unwrap();
            let trace = curve().p().clone() + 1u32 - order();
            assert!(residue.traces.contains(&trace.mod_u(residue.modulus as u32).into()), "{residue:?}");
        }
    }
    read.is_ok()
}

/// A checkpoint folder with the files that `text` holds in a row, each with a new checksum.
fn folder(text: &[u8]) -> (tempfile::TempDir, Options) {
    let dir = tempfile::tempdir().unwrap();
    let mut file = String::new();
    for line in String::from_utf8_lossy(text).split_inclusive('\n') {
        if !line.starts_with("crc32") {
            file += line;
            continue;
        }
        let number = |key| file.lines().find_map(|line| line.strip_prefix(key)?.parse::<u64>().ok());
        let name = match [number("ell "), number("first "), number("stride ")] {
            [Some(ell), ..] => format!("ell-{ell}.sea"),
            [_, Some(first), Some(stride)] => format!("from-{first}-by-{stride}.sea"),
            _ => "job.sea".into(),
        };
        fs::write(dir.path().join(name), format!("{file}crc32 {:08x}\n", crc32fast::hash(file.as_bytes())))
            .unwrap();
        file.clear();
    }
    let mut options = options();
    options.checkpoint = Some(dir.path().into());
    (dir, options)
}

/// Resumes a count from these files, with and without early abort. Returns whether it gave the order.
pub fn checkpoint(text: &[u8]) -> bool {
    let (_dir, options) = folder(text);
    let counter = Counter::new(options).unwrap();
    if let Ok(sea::Screened::Accepted(count)) = counter.count_if(&curve(), &Condition::new(1 << 20)) {
        assert_eq!(count.order, order());
    }
    counter.count(&curve()).map(|count| assert_eq!(count.order, order())).is_ok()
}

/// Resumes the search of `fixtures/search-checkpoint-v1` from these files. Returns its first hit.
pub fn search_checkpoint(text: &[u8]) -> Option<u64> {
    let (_dir, mut options) = folder(text);
    options.seed = 1;
    let search =
        Search::new(&PrimeField::new(1_056_234_155_729u64).unwrap(), Form::Weierstrass { a: None }, false);
    let mut hit = None;
    let outcome = design::search(&search, &options, |found| {
        assert_ne!(found.count.order.is_probably_prime(30), rug::integer::IsPrime::No);
        hit = Some(found.candidate);
        ControlFlow::Continue(())
    });
    assert_eq!(outcome.is_ok(), hit.is_some());
    hit
}
