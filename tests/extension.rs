//! Whole counts over extension fields, against the orders in `fixtures/extension-counts.tsv`, which PARI gave.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Arc, Mutex};

use sea::formats::{self, Radix};
use sea::{
    Backend, Condition, Counter, Error, Event, ExtensionCurve, Field, Integer, IsogenyMethod, Method, Model,
    Options, Screened, Shard,
};

struct Case {
    kind: &'static str,
    curve: ExtensionCurve,
    order: Integer,
}

fn curve(p: &str, modulus: &str, ainvs: &str) -> ExtensionCurve {
    let base = formats::prime_field(p, Radix::Decimal).unwrap();
    let field = formats::extension_field(&base, modulus, Radix::Decimal).unwrap();
    let ainvs: Vec<_> =
        ainvs.split(',').map(|text| formats::element(text, Radix::Decimal, &field).unwrap()).collect();
    ExtensionCurve::with_model(&field, Model::LongWeierstrass(ainvs.try_into().unwrap())).unwrap()
}

fn cases(bits: u32) -> Vec<Case> {
    let case = |line: &'static str| {
        let [kind, p, modulus, ainvs, order] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        Case { kind, curve: curve(p, modulus, ainvs), order: order.parse().unwrap() }
    };
    let all = include_str!("../fixtures/extension-counts.tsv").lines().skip(1).map(case);
    all.filter(|case| case.curve.field().size().significant_bits() <= bits).collect()
}

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.cache_dir = None;
    change(&mut options);
    options
}

/// Counts the cases of at most `bits` bits, checks each order and each residue, and returns the methods.
fn check_all(bits: u32, options: Options) -> BTreeSet<String> {
    let counter = Counter::new(options).unwrap();
    let method = |Case { kind, curve, order }| {
        let context = format!("{kind}: {curve:?}, {:?}", counter.options());
        let count = counter.count(&curve).expect(&context);
        assert_eq!(count.order, order, "{context}");
        for residue in &count.residues {
            let trace = u64::from(count.trace.mod_u(residue.modulus.try_into().unwrap()));
            assert!(residue.traces.contains(&trace), "{residue:?}, {context}");
        }
        count.method.to_string()
    };
    cases(bits).into_iter().map(method).collect()
}

#[test]
fn every_back_end_gives_the_order() {
    for &backend in Backend::ALL.iter().filter(|backend| backend.resolve().is_ok()) {
        let methods = check_all(u32::MAX, options(|options| options.backend = backend));
        assert_eq!(Vec::from_iter(methods), ["cm", "enumeration", "sea", "subfield", "supersingular"]);
    }
}

#[test]
fn the_eta_product_serves_every_level_above_three() {
    check_all(130, options(|options| options.polynomials = sea::Polynomials::Eta));
}

#[test]
fn the_order_does_not_depend_on_method_threads_seed_or_memory() {
    check_all(
        130,
        options(|options| {
            options.isogeny = IsogenyMethod::Fractions;
            options.threads = Some(5);
            options.seed = 7;
            options.max_memory = Some(4 << 20);
        }),
    );
}

#[test]
fn a_trace_at_one_prime_holds_the_trace_on_either_side_of_p() {
    let counter = Counter::new(options(|_| {})).unwrap();
    for Case { curve, order, .. } in cases(130) {
        let trace = Integer::from(curve.field().size() + 1u32) - order;
        for ell in [2, 3, 11, 37].into_iter().filter(|&ell| *curve.field().characteristic() != ell) {
            let Some(residue) = counter.trace(&curve, ell).unwrap() else { continue };
            assert!(residue.traces.contains(&trace.mod_u(ell).into()), "{residue:?}, {curve:?}");
        }
    }
}

#[test]
fn an_early_abort_rejects_exactly_the_orders_that_are_not_prime() {
    let counter = Counter::new(options(|_| {})).unwrap();
    let mut aborted = 0;
    for Case { curve, order, .. } in cases(200) {
        let is_prime = order.is_probably_prime(30) != rug::integer::IsPrime::No;
        match counter.count_if(&curve, &Condition::new(1)).unwrap() {
            Screened::Accepted(count) => assert!(is_prime && count.order == order, "{curve:?}"),
            Screened::Rejected(why) => {
                assert!(!is_prime, "{curve:?}");
                aborted += usize::from(why.count.is_none());
            }
        }
    }
    assert!(aborted > 10, "{aborted}");
}

/// Counts with the checkpoint `dir`. Returns the order, and how many primes were resumed.
fn resume(curve: &ExtensionCurve, dir: &Path) -> sea::Result<(Integer, usize)> {
    let mut options = options(|options| options.checkpoint = Some(dir.into()));
    let seen = Arc::new(Mutex::new(0));
    let log = seen.clone();
    options.observe(move |event| match event {
        Event::Planned { resumed, .. } => *log.lock().unwrap() = resumed,
        Event::Warning(text) => panic!("{text}"),
        _ => {}
    });
    let order = sea::count(curve, &options)?.order;
    Ok((order, *seen.lock().unwrap()))
}

#[test]
fn shards_fill_a_checkpoint_that_a_count_finishes() {
    for kind in ["dense", "subfield"] {
        let Case { curve, order, .. } = cases(200).into_iter().rfind(|case| case.kind == kind).unwrap();
        let dir = tempfile::tempdir().unwrap();
        let counter = Counter::new(options(|options| options.checkpoint = Some(dir.path().into()))).unwrap();
        let done: usize = (0..3)
            .map(|index| counter.count_shard(&curve, Shard::new(index, 3).unwrap()).unwrap().len())
            .sum();
        assert!(done > 3, "{kind}: {done}");
        assert_eq!(resume(&curve, dir.path()).unwrap(), (order, done), "{kind}");
    }
}

#[test]
fn the_sample_checkpoint_opens_in_any_letter_and_for_no_other_field() {
    let dir = tempfile::tempdir().unwrap();
    for entry in
        Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/extension-checkpoint-v1").read_dir().unwrap()
    {
        let entry = entry.unwrap();
        std::fs::copy(entry.path(), dir.path().join(entry.file_name())).unwrap();
    }
    let other = resume(&curve("2^61-1", "z^2+z+5", "0,0,0,z,1"), dir.path()).unwrap_err();
    assert!(other.is_bad_input(), "{other}");
    // The order is PARI's.
    let expected = ("5316911983139663485225365699914572131".parse().unwrap(), 3);
    assert_eq!(resume(&curve("2^61-1", "2*i^2+2", "0,0,0,i,1"), dir.path()).unwrap(), expected);
}

#[test]
fn a_cancelled_count_stops() {
    let mut options = options(|_| {});
    let cancel = options.cancel.clone();
    options.observe(move |event| {
        if matches!(event, Event::Progress { bits_known, .. } if bits_known > 20.0) {
            cancel.cancel();
        }
    });
    assert!(matches!(sea::count(&cases(u32::MAX)[0].curve, &options), Err(Error::Cancelled)));
}

#[test]
fn a_field_of_degree_one_is_counted_over_its_prime_field() {
    // z is 5, and PARI's `ellcard` gives the order.
    let count = sea::count(&curve("2^127-1", "z-5", "0,0,0,-3,z"), &options(|_| {})).unwrap();
    assert_eq!(
        (count.order.to_string().as_str(), count.method),
        ("170141183460469231735992782494197539080", Method::Subfield)
    );
}
