//! The polynomial cache, through `sea cache` and through counts.

use super::*;

fn stored(sandbox: &Sandbox) -> Vec<String> {
    files(&sandbox.path("cache"), "").into_keys().collect()
}

#[test]
fn build_info_and_clear() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("cache info --json", 0).json()["bytes"], 0);
    sandbox.run("cache build --up-to 3 --isogeny fractions", 0);
    sandbox.run("cache build --up-to 10", 0);
    assert_eq!(stored(&sandbox), ["A-3", "B-3", "U-3", "U-5", "U-7"].map(|name| format!("{name}.fricke")));
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/cache-v1");
    assert_eq!(files(&sandbox.path("cache"), "U-5"), files(&sample, "U-5"));

    let info = sandbox.run("cache info", 0).stdout;
    assert!(info.contains("5 polynomials") && info.contains("U       3..7\n"), "{info}");
    let bytes: usize = files(&sandbox.path("cache"), "").values().map(Vec::len).sum();
    assert_eq!(sandbox.run("cache info --json", 0).json()["bytes"], bytes);

    fs::write(sandbox.path("cache/notes.txt"), "mine").unwrap();
    sandbox.run("cache clear", 0).says("removed 5 polynomials");
    assert_eq!(stored(&sandbox), ["notes.txt"]);
}

#[test]
fn a_count_takes_the_family_that_the_cache_holds_or_else_the_smaller() {
    let sandbox = Sandbox::new();
    let count = |prefix| files(&sandbox.path("cache"), prefix).len();
    sandbox.run("cache build --up-to 210 --polynomials fricke", 0);
    // The plan of the first never lists the cache, and that of the second does.
    for args in [P192, "count P-384", "cache build --up-to 210"] {
        sandbox.run(args, 0);
        assert!(
            (5..=210).all(|level| !sandbox.path(&format!("cache/Eta-{level}.fricke")).exists()),
            "{args}"
        );
    }
    sandbox.run("cache clear", 0);
    assert_eq!(sandbox.run(&format!("{P192} --polynomials eta"), 0).stdout, P192_ORDER);
    assert!(count("U-") == 1 && count("Eta-") > 10);
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/cache-v1");
    assert_eq!(files(&sandbox.path("cache"), "Eta-13."), files(&sample, "Eta-13."));
    sandbox.run("validate --cache", 0);

    sandbox.run("cache clear", 0);
    assert_eq!(sandbox.run(&format!("{P192} --polynomials eta --isogeny fractions"), 0).stdout, P192_ORDER);
    assert_eq!(count("Eta-"), 0);
    sandbox.run("cache clear", 0);
    sandbox.run("cache build --up-to 101", 0);
    assert_eq!([count("U-101."), count("Eta-101.")], [0, 1]);
}

#[test]
fn build_fails_when_it_cannot_store() {
    let sandbox = Sandbox::new();
    Run::of(sandbox.sea_on_a_full_disk("cache build --up-to 5").output().unwrap(), 3).says("cannot write");
    sandbox.run("cache build --up-to 100 --cache-limit 1K", 3).says("--cache-limit");
    assert_eq!(stored(&sandbox), ["U-11.fricke", "U-3.fricke", "U-5.fricke", "U-7.fricke"]);
    for args in ["cache build", "cache clear --up-to 5", "cache info --no-cache"] {
        sandbox.run(args, 2);
    }
}

#[test]
fn processes_that_share_an_empty_cache_leave_it_whole() {
    let sandbox = Sandbox::new();
    for printed in sandbox.run_together([(); 4].map(|()| P192.into())) {
        assert_eq!((printed.stdout.as_str(), printed.warnings()), (P192_ORDER, 0));
    }
    let shared = files(&sandbox.path("cache"), "");
    let top = shared.keys().map(|name| name.split(['-', '.']).nth(1).unwrap().parse::<u32>().unwrap()).max();
    sandbox.run(&format!("cache build --up-to {} --cache-dir alone", top.unwrap()), 0);
    let alone = files(&sandbox.path("alone"), "");
    assert!(shared.iter().all(|(name, bytes)| alone[name] == *bytes));
}

#[test]
fn a_damaged_file_is_regenerated_with_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.run("cache build --up-to 13", 0);
    let intact = files(&sandbox.path("cache"), "U-13.");
    for args in [P192, "cache build --up-to 13"] {
        damage(&sandbox.path("cache/U-13.fricke"));
        let printed = sandbox.run(args, 0);
        printed.says("U-13.fricke: it is damaged");
        assert!(printed.warnings() == 1 && (args != P192 || printed.stdout == P192_ORDER));
        assert_eq!(files(&sandbox.path("cache"), "U-13."), intact);
    }
}

#[test]
fn a_full_unwritable_or_limited_cache_never_costs_the_answer() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("file"), "").unwrap();
    let cases = [
        (sandbox.sea_on_a_full_disk(P192), 1),
        (sandbox.sea(&format!("{P192} --cache-dir file/cache")), 1),
        (sandbox.sea(&format!("{P192} --cache-limit 0")), 0),
        (sandbox.sea(&format!("{P192} --no-cache")), 0),
    ];
    for (mut command, warnings) in cases {
        let printed = Run::of(command.output().unwrap(), 0);
        assert_eq!((printed.stdout.as_str(), printed.warnings()), (P192_ORDER, warnings), "{command:?}");
        assert_eq!(stored(&sandbox), [""; 0], "{command:?}");
    }
}
