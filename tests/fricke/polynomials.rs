//! `sea poly` and the generators.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use sea::fricke::{Basis, Family, Generator, generate};
use sea::{Error, Event};

use super::{FRICKE, assert_refused, by_series, options, rows, sea, sea_reading, sea_with};

/// The signed terms of an expression, each with its factors sorted, whatever their order was. A
/// bracket must hold the coefficient of one power of `X`, as PARI prints it.
pub fn expanded(expression: &str) -> Vec<Vec<String>> {
    let (mut terms, mut bracket) = (Vec::<Vec<String>>::new(), 0);
    for term in expression.replace(" - ", " + -").split(" + ") {
        if term.starts_with('(') {
            bracket = terms.len();
        }
        let (inside, after) =
            term.trim_start_matches('(').split_once(')').unwrap_or((term.trim_start_matches('('), ""));
        terms.push(inside.replace('-', "-*").split('*').map(String::from).collect());
        if let Some(power) = after.strip_prefix('*') {
            terms[bracket..].iter_mut().for_each(|factors| factors.push(power.into()));
        }
    }
    terms.iter_mut().for_each(|factors| factors.sort());
    terms.sort();
    terms
}

#[test]
fn every_family_matches_pari_at_prime_and_composite_levels() {
    for row in rows(include_str!("../../fixtures/polynomials.tsv")) {
        let name = format!("{} {}", row[0], row[1]);
        assert_eq!(expanded(&sea(&format!("poly {name}"))), expanded(row[2]), "{name}");
    }
}

#[test]
fn the_three_generators_agree() {
    let small = [3, 5, 7, 11, 13, 23, 37].into_iter().flat_map(|ell| FRICKE.map(|family| (family, ell)));
    for (family, ell) in small.chain([(Family::U, 101)]) {
        let expected = by_series(family, ell);
        for generator in [Generator::Float, Generator::Volcano] {
            assert!(
                generate(family, ell, generator, &options()).unwrap() == expected,
                "{family}_{ell} by {generator}"
            );
        }
    }
}

#[test]
fn the_eisenstein_basis_gives_morains_polynomials() {
    assert_eq!(
        sea("poly U 5 --basis eisenstein"),
        "X^6 - 60*X^4*E4 - 320*X^3*E6 - 720*X^2*E4^2 - 768*X*E4*E6 - 320*E4^3 + 552960*Delta"
    );
    let level_six = sea("poly E4 6 --basis eisenstein");
    assert!(level_six.starts_with("X^12 - 1512*X^11*E4 + 296316*X^10*E4^2 - "));
    assert!(level_six.contains(" + 34828517376*E4^12 - "));
}

#[test]
fn relative_heights_are_morains() {
    let published = [(Family::U, 109, 0.782), (Family::V, 23, 2.723), (Family::W, 23, 3.764)];
    for (family, ell, height) in published.into_iter().chain([(Family::A, 101, 0.801), (Family::B, 5, 1.268)])
    {
        let found = by_series(family, ell).relative_height(Basis::Weierstrass);
        assert!((found - height).abs() <= 0.0005, "{family}_{ell}: {found}");
    }
    // ln 4 / (4 ln 3).
    assert_eq!(sea("poly U 3 --height"), "0.315465");
}

#[test]
fn reductions_and_formats() {
    assert_eq!(sea("poly U 5 --mod 2^4+4"), "X^6 + 12*X*A*B");
    assert_eq!(sea("poly U 3 --mod 7"), "X^4 + 2*X^2*A + 4*X*B + 2*A^2");
    assert_eq!(sea("poly A 3 --mod 4"), "0");
    assert_eq!(sea("poly U 5 --p 1009 --a 1 --b 3"), "X^6 + 20*X^4 + 480*X^3 + 929*X^2 + 625*X + 289");
    assert_eq!(sea("poly U 3 --format latex"), r"X^{4} + 2 X^{2} A + 4 X B - \frac{1}{3} A^{2}");
    assert!(sea("poly u 5 --format latex --basis eisenstein").ends_with(r"- 320 E_4^{3} + 552960 \Delta"));
    assert_eq!(sea("poly U 3 --format json"), include_str!("../../fixtures/polynomial-v1.json").trim_end());
    let specialised = sea("poly U 2 --p 7 --a 1 --b 3 --json");
    assert!(specialised.contains(r#""p":"7","a":"1","b":"3","variables":["X"],"#), "{specialised}");
    assert!(sea_reading("validate --file -", &specialised, 2)[1].contains("specialised"));
}

#[test]
fn senseless_requests_are_refused_with_the_reason() {
    for (args, cause) in [
        ("poly Q 5", "no family"),
        ("poly U 1", "levels begin at 2"),
        ("poly A 9", "9 is not prime"),
        ("poly U 2 --method float", "odd prime"),
        ("poly V 15 --method volcano", "odd prime"),
        ("poly E4 5 --method float", "only U, V, W, A and B"),
        ("poly U 4294967295", "memory"),
        ("poly W 101 --max-memory 1M", "past the limit of 1.0 MiB"),
        ("poly U 3 --mod 6", "multiple of 3"),
        ("poly U 5 --mod 1", "least modulus"),
        ("poly U 5 --height --p 7 --a 1 --b 3", "cannot be combined"),
        ("poly U 5 --p 3 --ainvs 0,1,0,0,1", "y² = x³ + ax + b"),
    ] {
        assert_refused(args, cause);
    }
}

#[test]
fn a_method_that_is_asked_for_leaves_the_cache_alone() {
    let cache = tempfile::tempdir().unwrap();
    let files =
        || std::fs::read_dir(cache.path()).unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<_>>();
    let [expected, _] = sea_with(cache.path(), "poly U 41", b"", 0);
    assert!(!files().is_empty());
    files().iter().for_each(|file| std::fs::write(file, "damaged").unwrap());
    for method in ["series", "float", "volcano"] {
        let printed = sea_with(cache.path(), &format!("poly U 41 --method {method}"), b"", 0);
        assert_eq!(printed, [expected.as_str(), ""]);
    }
    assert!(files().iter().all(|file| std::fs::read(file).unwrap() == b"damaged"));
}

#[test]
fn generators_report_progress_and_can_be_cancelled() {
    for (level, generator) in [(31, Generator::Float), (31, Generator::Volcano), (20, Generator::Series)] {
        let (mut options, reports) = (options(), Arc::new(AtomicU64::new(0)));
        let (cancel, seen) = (options.cancel.clone(), reports.clone());
        options.threads = Some(1);
        options.observe(move |event| {
            if matches!(event, Event::Work { .. }) {
                seen.fetch_add(1, Ordering::Relaxed);
                cancel.cancel();
            }
        });
        assert!(matches!(generate(Family::V, level, generator, &options), Err(Error::Cancelled)));
        assert_eq!(reports.load(Ordering::Relaxed), 1);
    }
}
