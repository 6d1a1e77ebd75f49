//! `sea validate`, and that it notices every wrong coefficient.

use sea::fricke::{Basis, Family, Outcome, Term, validate};

use super::{FRICKE, assert_refused, by_series, options, rows, sea, sea_reading, sea_with};

/// Every family at small prime levels, and those that have them at composite ones.
fn cases() -> Vec<(Family, u32)> {
    let families = || FRICKE.into_iter().chain([Family::E4, Family::E6, Family::Delta]);
    let all = [2, 3, 4, 5].into_iter().flat_map(|level| families().map(move |family| (family, level)));
    all.filter(|&(family, level)| level != 4 || !matches!(family, Family::A | Family::B)).collect()
}

#[test]
fn every_single_mutation_is_noticed() {
    for (family, level) in cases() {
        for basis in [Basis::Weierstrass, Basis::Eisenstein] {
            let terms = by_series(family, level).terms(basis);
            let check = |terms: &[Term]| validate(family, level, basis, terms, &options()).unwrap();
            assert_eq!(check(&terms).failure(), None, "{family}_{level}");
            for place in 0..terms.len() {
                let mut mutant = terms.clone();
                mutant[place].coefficient += 1;
                assert!(check(&mutant).failure().is_some(), "{family}_{level}, {:?}", mutant[place]);
            }
        }
    }
}

#[test]
fn each_check_can_fail_by_itself() {
    for family in FRICKE.into_iter().chain([Family::E4, Family::E6, Family::Delta]) {
        let mut terms = by_series(family, 13).terms(Basis::Weierstrass);
        let middle = terms.len() / 2;
        terms[middle].coefficient -= 1;
        let found = validate(family, 13, Basis::Weierstrass, &terms, &options()).unwrap();
        assert_eq!(found.shape, Outcome::Passed);
        for outcome in [found.velu, found.dual, found.trace] {
            assert!(matches!(outcome, Outcome::Failed(_)), "{family}: {outcome:?}");
        }
    }
}

#[test]
fn generated_polynomials_pass() {
    let table = sea("validate --ell 3..23");
    assert_eq!(
        table.lines().filter(|line| line.ends_with("ok     ok     ok     ok     right")).count(),
        5 * 8 + 7
    );
    for level in [8, 9, 12, 15, 18, 25] {
        let table = sea(&format!("validate --ell {level} --family U,V,W,E4,E6,Delta"));
        assert_eq!(
            table.lines().filter(|line| line.ends_with("ok     ok     ok     -      right")).count(),
            6
        );
    }
}

#[test]
fn no_seed_rejects_a_right_polynomial() {
    for (family, level) in cases() {
        let (terms, mut options) = (by_series(family, level).terms(Basis::Weierstrass), options());
        for seed in 0..20 {
            options.seed = seed;
            let found = validate(family, level, Basis::Weierstrass, &terms, &options).unwrap();
            assert_eq!(found.failure(), None, "{family}_{level}, seed {seed}");
        }
    }
}

#[test]
fn files_are_read_as_sea_and_pari_write_them() {
    for row in rows(include_str!("../../fixtures/polynomials.tsv")).filter(|row| row[1] != "5") {
        sea_reading(&format!("validate --file - --family {} --ell {}", row[0], row[1]), row[2], 0);
    }
    sea_reading("validate --file -", include_str!("../../fixtures/polynomial-v1.json"), 0);
    sea_reading("validate --file -", &sea("poly U 5 --json").replace(":1,", r#":"1","#), 0);
    for form in ["--basis eisenstein", "--basis eisenstein --format json", "--format text"] {
        let text = sea(&format!("poly B 7 {form}"));
        sea_reading("validate --file - --family B --ell 7", &text, 0);
        let utf16: Vec<u8> =
            format!("\u{feff}{text}\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
        sea_with(tempfile::tempdir().unwrap().path(), "validate --file - --family B --ell 7", &utf16, 0);
    }
    // E6² in place of Delta.
    let u5 = "X^6 - 60*E4*X^4 - 320*E6*X^3 - 720*E4^2*X^2 - 768*E4*E6*X - 320*E6^2";
    sea_reading("validate --file - --family U --ell 5", u5, 0);
}

#[test]
fn a_wrong_file_is_named_with_the_reason() {
    for (text, reason) in [
        ("X^4 + 2*X^2*A + 5*X*B - 1/3*A^2", "Vélu"),
        ("X^4 + 2*X^2*A + 4*X*B", "Vélu"),
        ("X^3 + A*X + B", "degree in X is 3, not 4"),
        ("X^4 + 2*X^2*A + 4*X*A - 1/3*A^2", "weight 4, not 6"),
        ("X^4 + 2*X^2*A + 4*X*B - 1/7*A^2", "denominator"),
        ("3*X^4 + 6*X^2*A + 12*X*B - A^2", "not monic"),
        ("X - X", "zero"),
    ] {
        let [table, message] = sea_reading("validate --file - --family U --ell 3", text, 1);
        assert!(table.contains("U_3") && table.contains("WRONG"), "{table}");
        assert!(message.starts_with("U_3 is wrong") && message.contains(reason), "{message}");
    }
    // The options say what it should be, whatever it calls itself.
    sea_reading("validate --file - --family V", &sea("poly U 5 --json"), 1);
    assert!(sea_reading("validate --file -", "X^3 + A*X + B", 2)[1].contains("--family and --ell"));
    assert!(sea_reading("validate --file -", r#"{"version": 2}"#, 2)[1].contains("later release"));
    assert_refused("validate --ell 3..1000000", "memory");
    assert_refused("validate --ell 2..7 --method float", "odd prime");
}

#[test]
fn a_damaged_cache_file_is_named_and_left_as_it_is() {
    let cache = tempfile::tempdir().unwrap();
    let run = |args, code| sea_with(cache.path(), args, b"", code);
    assert!(run("validate --cache", 0)[1].contains("nothing to check"));
    run("poly U 41", 0);
    let file = std::fs::read_dir(cache.path()).unwrap().next().unwrap().unwrap().path();
    run("poly A 43", 0);
    assert!(run("validate --cache", 0)[0].contains("U_41"));

    let mut bytes = std::fs::read(&file).unwrap();
    bytes[500] ^= 4;
    std::fs::write(&file, &bytes).unwrap();
    let [table, message] = run("validate --cache", 1);
    assert!(message.starts_with("U_41 is wrong") && table.contains("A_43        ok"), "{table}{message}");
    assert_eq!(std::fs::read(&file).unwrap(), bytes);
    run("validate --cache --ell 43", 0);
}
