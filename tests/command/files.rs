//! Files of parameters as OpenSSL writes them; `scripts/make-parameter-fixtures` made these.

use crate::{fed, sea};

/// Four times the n of SEC 2.
const SECP112R2: &str = "4451685225093714699870930859147564";
const NAMED: &str = include_str!("../../fixtures/parameters/named.pem");
const EXPLICIT: &str = include_str!("../../fixtures/parameters/explicit.pem");

#[test]
fn every_container_gives_the_curve() {
    for file in
        ["named.pem", "named.der", "explicit.pem", "compressed.der", "public-key.pem", "certificate.der"]
    {
        sea(&format!("count --input {file}")).prints(SECP112R2);
    }
    assert_eq!(sea("trace --ell 2 --json --input ed25519-public-key.pem").objects()[0]["name"], "Ed25519");
}

#[test]
fn pem_survives_pasting() {
    let block = &EXPLICIT[EXPLICIT.find("-----BEGIN").unwrap()..];
    for pasted in
        [block.replace('\n', "\r\n    "), block.replace('\n', " "), format!("\u{feff}See below.\n{block}Bye")]
    {
        fed("count", pasted).prints(SECP112R2);
    }
    fed("count", &block[..block.len() / 2]).refuses("cut short");
    fed("count", block.replace('M', "!")).refuses("Base64");
}

#[test]
fn blocks_are_a_batch_but_a_key_does_not_repeat_its_parameters() {
    fed("count", [NAMED, EXPLICIT].concat()).prints(&[SECP112R2; 2].join("\n"));
    let key = include_str!("../../fixtures/parameters/public-key.pem");
    fed("count", [EXPLICIT, key].concat()).prints(SECP112R2);
}

#[test]
fn what_is_no_prime_field_curve_is_refused() {
    sea("count --input binary-named.pem").refuses("binary field");
    sea("count --input binary-explicit.pem").refuses("binary field");
    sea("count --input absent.pem").refuses("cannot read absent.pem");
    sea("count --input .").refuses("cannot read .");
    for nothing in ["", "p,a,b\n", "[]", "Dear all,\n"] {
        fed("count", nothing).refuses("stdin holds no curve");
    }
}
