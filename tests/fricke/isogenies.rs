//! `sea isogenies`, against kernels that PARI finds by factoring division polynomials.

use sea::isogeny::{Isogenies, Isogeny, list};
use sea::{Curve, Integer, IsogenyMethod};
use serde_json::{Value, json};

use super::{assert_refused, options, rows, sea};

/// The last column of the table.
fn column(found: &Isogenies) -> String {
    let entry = |Isogeny { kappa, codomain, kernel, eigenvalue, .. }: &Isogeny| {
        let head = [kappa, codomain.a(), codomain.b(), &codomain.j_invariant(), &(*eigenvalue).into()]
            .map(Integer::to_string);
        head.into_iter().chain(kernel.iter().map(Integer::to_string)).collect::<Vec<_>>().join(",")
    };
    let atkin = found.splitting_degree.map(|degree| format!("atkin {degree}"));
    found.isogenies.iter().map(entry).chain(atkin).collect::<Vec<_>>().join(" ")
}

/// `SEA_ISOGENY_TABLE` may name a longer table that `scripts/isogenies.gp` wrote.
#[test]
fn each_method_lists_what_pari_finds() {
    let usual = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/isogenies.tsv");
    let table =
        std::fs::read_to_string(std::env::var_os("SEA_ISOGENY_TABLE").unwrap_or(usual.into())).unwrap();
    assert!(rows(&table).count() > 100);
    for row in rows(&table) {
        let [p, a, b] = [1, 2, 3].map(|k| row[k].parse::<Integer>().unwrap());
        let curve = Curve::new(p, a, b).unwrap();
        for method in [IsogenyMethod::Atkin, IsogenyMethod::Fractions, IsogenyMethod::Triple] {
            let mut options = options();
            options.isogeny = method;
            let found = list(&curve, row[4].parse().unwrap(), &options).map(|found| column(&found));
            assert_eq!(
                found.map_err(|error| error.to_string()).as_deref(),
                Ok(row[5]),
                "{method:?}: {:?}",
                &row[..5]
            );
        }
    }
}

#[test]
fn the_papers_example_is_printed() {
    let args = "isogenies --p 1009 --a 1 --b 3 --ell 5";
    let object: Value = serde_json::from_str(&sea(&format!("{args} --json"))).unwrap();
    let first = json!({"kappa": "584", "a": "441", "b": "997", "j": "845", "kernel": ["351", "425", "1"], "eigenvalue": 1});
    assert_eq!((&object["isogenies"][0], &object["kind"]), (&first, &json!("elkies")));
    let text = sea(args);
    assert!(
        text.starts_with("2 rational 5-isogenies") && text.contains("kernel      X^2 + 425*X + 351"),
        "{text}"
    );
    // x³ + x + 1 has no root modulo 5.
    assert!(sea("isogenies --p 5 --a 1 --b 1 --ell 2").ends_with("an Atkin prime of splitting degree 3"));
}

#[test]
fn what_the_formulas_do_not_cover_is_refused() {
    assert_refused("isogenies --p 1009 --a 1 --b 3 --ell 9", "not prime");
    assert_refused("isogenies --p 1009 --a 1 --b 3 --ell 0", "not prime");
    assert_refused("isogenies --p 7 --a 1 --b 3 --ell 7", "too small");
    assert_refused("isogenies --p 3 --a 1 --b 1 --ell 2", "too small");
    assert_refused("isogenies --p 2^61-1 --a 1 --b 3 --ell 1000003", "memory");
}
