//! The η-product family: `sea poly Eta`, its checks, and its files.

use sea::fricke::{Basis, Family, Outcome, Term, validate};

use super::polynomials::expanded;
use super::{assert_refused, by_series, options, rows, sea, sea_reading};

const TABLE: &str = include_str!("../../fixtures/eta-polynomials.tsv");

#[test]
fn it_matches_pari_and_reads_what_pari_writes() {
    for row in rows(TABLE) {
        let ours = sea(&format!("poly Eta {}", row[0]));
        assert_eq!(expanded(&ours), expanded(row[1]), "level {}", row[0]);
        sea_reading(&format!("validate --file - --family Eta --ell {}", row[0]), row[1], 0);
    }
}

#[test]
fn every_format_and_basis_is_read_back() {
    assert_eq!(
        sea("poly eta 11 --format latex"),
        r"X^{12} - 990 X^{6} \Delta + 440 X^{4} E_4 \Delta - 165 X^{3} E_6 \Delta + 22 X^{2} E_4^{2} \Delta - X E_4 E_6 \Delta - 11 \Delta^{2}"
    );
    for level in [5, 19, 23, 37] {
        for form in ["--json", "--basis weierstrass", "--basis weierstrass --json"] {
            let text = sea(&format!("poly Eta {level} {form}"));
            sea_reading(&format!("validate --file - --family Eta --ell {level}"), &text, 0);
        }
    }
}

#[test]
fn it_is_specialised_even_where_j_is_0_or_1728() {
    // X⁶ + 10Δ²X³ − Δ³E₄X + 5Δ⁴, with E₄ = 12 and Δ = 1; and with E₆ = 72 and Δ = −3.
    assert_eq!(sea("poly Eta 5 --p 1009 --a -36 --b 0"), "X^6 + 10*X^3 + 997*X + 5");
    assert_eq!(sea("poly Eta 5 --p 1009 --a 0 --b -144"), "X^6 + 90*X^3 + 405");
    assert_eq!(sea("poly Eta 5 --mod 5"), "X^6 + 4*X*E4*Delta^3");
}

#[test]
fn every_class_of_levels_passes_every_check() {
    for levels in ["5..113", "211,241,257,263"] {
        let table = sea(&format!("validate --family Eta --ell {levels}"));
        assert!(
            table.lines().skip(1).all(|line| line.ends_with("ok     ok     ok     ok     right")),
            "{table}"
        );
    }
}

#[test]
fn each_check_notices_any_wrong_coefficient() {
    for level in [5, 7, 13, 23] {
        let terms = by_series(Family::Eta, level).terms(Basis::Eisenstein);
        let check =
            |terms: &[Term]| validate(Family::Eta, level, Basis::Eisenstein, terms, &options()).unwrap();
        for place in 1..terms.len() {
            let mut mutant = terms.clone();
            mutant[place].coefficient += 1;
            let found = check(&mutant);
            for outcome in [found.velu, found.dual, found.trace] {
                assert!(matches!(outcome, Outcome::Failed(_)), "level {level}, {:?}", mutant[place]);
            }
        }
    }
    let text = "X^6 + 10*Delta^2*X^3 + E4^3*Delta*X^3 - Delta^3*E4*X + 5*Delta^4";
    let [_, message] = sea_reading("validate --file - --family Eta --ell 5", text, 1);
    assert!(message.contains("X^3 is not a multiple of Delta^2"), "{message}");
}

#[test]
fn senseless_requests_are_refused_with_the_reason() {
    for (args, cause) in [
        ("poly Eta 0", "levels begin at 2"),
        ("poly Eta 3", "prime levels from 5"),
        ("poly Eta 25", "prime levels from 5"),
        ("poly Eta 4294967291", "memory"),
        ("poly Eta 11213 --max-memory 1000G", "too large"),
        ("poly Eta 1009 --basis weierstrass --max-memory 500M", "memory"),
        ("poly Eta 5 --method volcano", "only U, V, W, A and B"),
        ("poly Eta 5 --p 3 --a 1 --b 1", "multiple of 3"),
        ("validate --family Eta --ell 3..7", "prime levels from 5"),
    ] {
        assert_refused(args, cause);
    }
}
