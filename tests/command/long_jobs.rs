//! Jobs that would be long: they take a shorter way, are refused at once, or say how long they will take.

use std::io::{BufRead, BufReader};

use crate::{fed, sea, start};

/// The first line on stderr of a job, which is then ended.
fn first_remark(line: &str) -> String {
    let mut child = start(line, &["--threads", "1"]);
    let mut remark = String::new();
    BufReader::new(child.stderr.take().unwrap()).read_line(&mut remark).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    remark
}

#[test]
fn a_long_job_says_so_as_it_starts() {
    let cache = tempfile::tempdir().unwrap();
    for line in [
        "poly U 210",
        "poly Delta 151",
        "poly W 307 --method float",
        "poly W 307 --method volcano",
        "cache build --up-to 100000",
        "validate --ell 3..400",
        "trace --p 10^499+153 --a 4589 --b 91128 --ell 900..1000",
        "isogenies --p 10^499+153 --a 4589 --b 91128 --ell 500..700",
        "verify --p 2^19937-1 --a -3 --b 5 --order 2^19937",
        "search --p 2^521-1 --twist-secure",
    ] {
        let remark = first_remark(&format!("{line} --cache-dir {}", cache.path().display()));
        assert!(remark.contains("is expected to take about"), "{line}: {remark}");
    }
}

#[test]
fn a_large_prime_is_read_off_a_quick_count() {
    // Each of these polynomials would take days.
    let object = &sea("trace --p 2^61-1 --a -3 --b 5 --ell 7000..7060 --json").objects()[0];
    let residues = object["residues"].as_array().unwrap();
    assert_eq!(residues.len(), 7);
    for residue in residues {
        let trace = (-742_050_332i64).rem_euclid(residue["ell"].as_i64().unwrap());
        assert!(residue["traces"].as_array().unwrap().contains(&trace.into()), "{residue}");
    }
}

#[test]
fn the_trace_says_that_there_is_no_isogeny() {
    sea("isogenies --p 1009 --a 1 --b 3 --ell 997 --no-cache")
        .prints("no rational 997-isogeny: an Atkin prime of splitting degree 499");
}

#[test]
fn a_cofactor_past_trial_division_is_settled_by_factoring() {
    // The order is 2⁴·3·5·17·19·7703·35059·785681373947·10344030812041.
    let count = |limit: &str| sea(&format!("count --p 2^127-1 --a -3 --b 3 --max-cofactor {limit}"));
    for limit in ["2^100", "2^4000", "16448247936618274408136880"] {
        count(limit).prints("170141183460469231725440299484280172080");
    }
    for limit in ["2^20", "16448247936618274408136880-1"] {
        count(limit).exited(1, limit).says("is not a prime times");
    }
}

#[test]
fn a_general_curve_that_is_too_large_is_refused_before_p_is_tested() {
    // This p is the product of two Mersenne primes, which a test would report.
    let p = "(2^9689-1)*(2^9941-1)";
    for job in ["count", "inspect"] {
        sea(&format!("{job} --p {p} --a -3 --b 5")).refuses("--try-supersingular");
        sea(&format!("{job} --p {p} --montgomery 486662,1")).refuses("past level");
    }
    fed("count", format!("p,a,b\n{p},-3,5\n")).exited(2, "a table").says("past level");
    sea(&format!("search --p {p}")).refuses("past level");
    sea("search --bits 19937").refuses("past level");
    // These might be counted, so p is tested.
    let p = "(2^9689-1)*(2^9941-1)*(2^127-1)";
    for curve in
        ["--a 3^12000 --b 5^8000", "--a 0 --b 5", "--a -35 --b 98", "--a -3 --b 5 --try-supersingular"]
    {
        sea(&format!("count --p {p} {curve}")).refuses("is not prime");
    }
}
