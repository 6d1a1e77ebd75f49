//! Whole counts through the library, against the orders in `fixtures/counts.tsv`, which PARI gave.

use std::io::Write;
use std::sync::{Arc, Mutex};

use sea::{Backend, Counter, Curve, Error, Event, Integer, IsogenyMethod, Method, Options, Stage};

fn cases() -> Vec<(&'static str, Curve, Integer)> {
    let case = |line: &'static str| {
        let (kind, numbers) = line.split_once('\t').unwrap();
        let numbers: Vec<Integer> = numbers.split('\t').map(|number| number.parse().unwrap()).collect();
        (kind, Curve::new(&numbers[0], &numbers[1], &numbers[2]).unwrap(), numbers[3].clone())
    };
    include_str!("../fixtures/counts.tsv").lines().skip(1).map(case).collect()
}

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.cache_dir = None;
    change(&mut options);
    options
}

/// Counts the cases of at most `bits` bits, and checks each order and each residue.
fn check_all(bits: u32, options: Options) {
    let counter = Counter::new(options).unwrap();
    for (kind, curve, order) in cases().into_iter().filter(|case| case.1.p().significant_bits() <= bits) {
        let context = format!("{kind}: {curve:?}, {:?}", counter.options());
        let count = counter.count(&curve).expect(&context);
        assert_eq!(count.order, order, "{context}");
        let methods = match kind {
            _ if count.trace == 0 => &[Method::Supersingular][..],
            "scalar Frobenius" | "nearly square" | "next to j = 0 or 1728" => {
                &[Method::Sea, Method::ComplexMultiplication]
            }
            _ => &[Method::Sea],
        };
        assert!(methods.contains(&count.method), "{context}");
        for residue in &count.residues {
            let trace = u64::from(count.trace.mod_u(residue.modulus.try_into().unwrap()));
            assert!(residue.traces.contains(&trace), "{residue:?}, {context}");
        }
    }
}

#[test]
fn every_back_end_gives_the_order() {
    for &backend in Backend::ALL {
        match backend.resolve() {
            Ok(_) => check_all(u32::MAX, options(|options| options.backend = backend)),
            // Written past the test runner, which would hide it.
            Err(cause) => writeln!(std::io::stderr(), "skipped: {cause}").unwrap(),
        }
    }
}

/// P-384 and P-521, with their published orders.
fn large_curves_of_fips_186() -> [(Curve, Integer); 2] {
    let hex = |digits: &str| Integer::from_str_radix(digits, 16).unwrap();
    let power = |bits: u32| Integer::from(1) << bits;
    [
        (
            power(384) - power(128) - power(96) + power(32) - 1,
            "b3312fa7e23ee7e4988e056be3f82d19181d9c6efe8141120314088f5013875ac6\
             56398d8a2ed19d2a85c8edd3ec2aef",
            "ffffffffffffffffffffffffffffffffffffffffffffffffc7634d81f4372ddf58\
             1a0db248b0a77aecec196accc52973",
        ),
        (
            power(521) - 1,
            "51953eb9618e1c9a1f929a21a0b68540eea2da725b99b315f3b8b489918ef109e1\
             56193951ec7e937b1652c0bd3bb1bf073573df883d2c34f1ef451fd46b503f00",
            "1fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff\
             a51868783bf2f966b7fcc0148f709a5d03bb5c9b8899c47aebb6fb71e91386409",
        ),
    ]
    .map(|(p, b, order): (Integer, _, _)| (Curve::new(p, -3, hex(b)).unwrap(), hex(order)))
}

#[test]
fn the_large_curves_of_fips_186_have_their_published_orders() {
    for (curve, order) in large_curves_of_fips_186() {
        assert_eq!(sea::count(&curve, &options(|_| {})).unwrap().order, order);
    }
}

/// The first rows have class number one. The sieve finds the next, and proves them by a prime factor, or,
/// where neither order has a large one, by a class polynomial. The last has no such proof within reach.
#[test]
fn complex_multiplication_by_a_small_discriminant_needs_no_whole_count() {
    for threads in [1, 3] {
        let counter = Counter::new(options(|options| options.threads = Some(threads))).unwrap();
        for row in include_str!("../fixtures/cm-counts.tsv").lines().skip(1) {
            let (method, numbers) = row.split_once('\t').unwrap();
            let numbers: Vec<Integer> = numbers.split('\t').map(|number| number.parse().unwrap()).collect();
            let curve = Curve::new(&numbers[1], &numbers[2], &numbers[3]).unwrap();
            let count = counter.count(&curve).expect(row);
            assert_eq!((&*count.method.to_string(), &count.order), (method, &numbers[4]), "{row}");
            assert_eq!(counter.count(&curve.quadratic_twist()).expect(row).order, count.twist_order, "{row}");
        }
    }
}

#[test]
fn the_order_does_not_depend_on_method_threads_or_seed() {
    for (isogeny, threads, seed) in [(IsogenyMethod::Fractions, 1, 7), (IsogenyMethod::Atkin, 9, u64::MAX)] {
        check_all(
            210,
            options(|options| {
                (options.isogeny, options.threads, options.seed) = (isogeny, Some(threads), seed)
            }),
        );
    }
}

#[test]
fn the_order_does_not_depend_on_the_family_of_polynomials() {
    for polynomials in [sea::Polynomials::Fricke, sea::Polynomials::Eta] {
        check_all(210, options(|options| options.polynomials = polynomials));
    }
}

#[test]
fn a_tight_memory_limit_costs_time_and_too_tight_a_one_is_refused() {
    check_all(160, options(|options| options.max_memory = Some(1 << 20)));
    let (_, curve, _) = cases().swap_remove(10);
    let error = sea::count(&curve, &options(|options| options.max_memory = Some(1000))).unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains("memory"), "{error}");
}

#[test]
fn a_level_whose_polynomial_does_not_fit_is_specialised_directly_and_not_stored() {
    // On a smaller curve a count would be quicker than these primes.
    let [_, (curve, order)] = large_curves_of_fips_186();
    let trace = Integer::from(curve.p() + 1u32) - order;
    for (polynomials, large) in [(sea::Polynomials::Fricke, 353), (sea::Polynomials::Eta, 577)] {
        let dir = tempfile::tempdir().unwrap();
        let counter = Counter::new(options(|options| {
            (options.cache_dir, options.cache_limit) = (Some(dir.path().into()), 8 << 20);
            options.polynomials = polynomials;
        }))
        .unwrap();
        for (ell, files) in [(large, 0), (101, 1)] {
            let residue = counter.trace(&curve, ell).unwrap().unwrap();
            assert!(residue.traces.contains(&trace.mod_u(ell).into()), "{residue:?}");
            assert_eq!(dir.path().read_dir().unwrap().count(), files);
        }
    }
}

#[test]
fn progress_rises_and_a_cancelled_count_stops() {
    let (_, curve, _) = cases().swap_remove(14);
    let mut options = options(|options| options.threads = Some(1));
    let cancel = options.cancel.clone();
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = seen.clone();
    options.observe(move |event| {
        if let Event::Progress { stage: Stage::Counting(_), bits_known, .. } = event {
            log.lock().unwrap().push(bits_known);
            if bits_known > 50.0 {
                cancel.cancel();
            }
        }
    });
    assert!(matches!(sea::count(&curve, &options), Err(Error::Cancelled)));
    let seen = seen.lock().unwrap();
    assert!(seen.len() > 5 && seen.is_sorted() && seen[seen.len() - 2] <= 50.0, "{seen:?}");
}

#[test]
fn each_prime_is_announced_once_as_it_ends_up() {
    let dir = tempfile::tempdir().unwrap();
    // With a checkpoint a prime is refined at once, and without one it waits.
    for (checkpoint, threads) in [(None, 1), (None, 3), (Some(dir.path().into()), 2)] {
        let mut options =
            options(|options| (options.checkpoint, options.threads) = (checkpoint, Some(threads)));
        let seen = Arc::new(Mutex::new(Vec::new()));
        let log = seen.clone();
        options.observe(move |event| {
            if let Event::Residue(residue) = event {
                log.lock().unwrap().push(residue.clone());
            }
        });
        let count = sea::count(&cases()[14].1, &options).unwrap();
        let mut seen = seen.lock().unwrap();
        seen.sort_by_key(|residue| residue.ell);
        assert_eq!(*seen, count.residues);
    }
}

#[test]
fn a_field_past_the_largest_level_is_refused() {
    let curve = Curve::new((Integer::from(1) << 19937u32) - 1u32, 1, 1).unwrap();
    let error = sea::count(&curve, &options(|_| {})).unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains("level"), "{error}");
}
