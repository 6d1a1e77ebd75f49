use serde_json::{Value, json};

use crate::{sea, sea_on};

#[test]
fn reports_agree_with_pari_and_their_generators_check() {
    let rows: Vec<Vec<&str>> = include_str!("../../fixtures/inspections.tsv")
        .lines()
        .skip(1)
        .map(|row| row.split('\t').collect())
        .collect();
    let input = rows
        .iter()
        .map(|row| format!("{}\n", json!({ "p": row[0], "ainvs": Vec::from_iter(row[1].split(',')) })));
    let output = sea_on(&input.collect::<String>(), "inspect --json --factor-time 1h", 0);
    let reports = output.objects();
    assert_eq!(reports.len(), rows.len());
    for (row, report) in rows.iter().zip(&reports) {
        let fields =
            ["order", "structure/0", "structure/1", "subgroup_order", "embedding_degree", "cm_discriminant"];
        let found = fields.map(|field| report.pointer(&format!("/{field}")).unwrap().as_str().unwrap_or("0"));
        assert_eq!(found, row[2..], "{report}");
    }
    let again = sea_on(&output.stdout, "inspect --json --factor-time 1h", 0).objects();
    assert!(again.iter().all(|report| report["failed_claims"] == json!([])));
}

#[test]
fn a_pairing_friendly_curve_needs_no_factoring_of_its_embedding_degree() {
    let output = sea("inspect --curve BLS12-381 --factor-time 0.5", 0);
    assert_eq!(output.value("embedding degree"), "12");
    assert_eq!(output.value("CM discriminant"), "-3");
    assert_eq!(output.value("rho cost"), "2^127.3 additions");
    // The lesser factor is (1 − z)/3, for the curve's parameter z = −0xd201000000010000.
    assert!(output.value("group structure").ends_with(&format!("× Z/{}", 0xd201_0000_0001_0001u64 / 3)));
}

#[test]
fn what_needs_more_factoring_is_unknown_or_a_bound() {
    // With p ≡ 3 mod 4 and b = 0 the order is p + 1, here a small multiple of two large primes.
    let curve = "--p '332*(2^89-1)*(2^107-1)-1' --a 1 --b 0 --factor-time 0";
    let report = &sea(&format!("inspect {curve} --json"), 0).objects()[0];
    for field in ["subgroup_order", "generator", "embedding_degree", "rho_bits"] {
        assert_eq!(report[field], Value::Null, "{field}");
    }
    assert_eq!(report["supersingular"], true);
    assert_eq!(report["order_factors"].as_array().unwrap().last().unwrap()["prime"], false);
    assert_eq!(sea(&format!("inspect {curve}"), 0).value("subgroup order"), "unknown");

    let output = sea("inspect --curve P-256 --factor-time 0", 0);
    assert_eq!(output.value("CM discriminant"), format!("unknown, at least {} in absolute value", 15 << 16));
    assert!(output.value("embedding degree").starts_with("unknown, at least"));
}

#[test]
fn each_false_claim_is_named() {
    // On y² = x³ + 1 over F₁₂₇, (0, 1) has order 3 and (2, 3) has order 6.
    let point = |x: u32, y: u32| json!({ "x": x, "y": y });
    for (mut claims, fault) in [
        (json!({ "order": 108, "subgroup_order": 6, "cofactor": 18, "generator": point(2, 3) }), None),
        (json!({ "order": 126 }), Some("the order is not 126")),
        (json!({ "subgroup_order": 7 }), Some("the subgroup order 7 does not divide the order")),
        (json!({ "subgroup_order": 0 }), Some("the subgroup order 0 does not divide the order")),
        (json!({ "subgroup_order": 3, "cofactor": 42 }), Some("the cofactor is 36, not 42")),
        (json!({ "generator": point(2, 4) }), Some("the generator is not on the curve")),
        (
            json!({ "subgroup_order": 3, "generator": point(2, 3) }),
            Some("the generator does not have order 3"),
        ),
        (json!({ "cofactor": 18, "generator": point(0, 1) }), Some("the generator does not have order 6")),
    ] {
        (claims["p"], claims["a"], claims["b"]) = (127.into(), 0.into(), 1.into());
        let report = &sea_on(&claims.to_string(), "inspect --json", fault.is_some().into()).objects()[0];
        assert_eq!(report["failed_claims"], json!(fault.as_slice()), "{claims}");
    }
}
