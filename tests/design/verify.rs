use sea::{Counter, Curve, Integer, Options, design};

use crate::{sea, sea_on};

const P256_ORDER: &str = "0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551";

#[test]
fn a_large_prime_factor_decides_without_a_count() {
    for (curve, order, code, reason) in [
        ("P-256", P256_ORDER, 0, "exceeds 4√p"),
        ("P-256", &format!("{P256_ORDER}+2"), 1, "a point of the curve"),
        ("P-256", "-1", 1, "Hasse"),
        ("Ed25519", "8*(2^252+27742317777372353535851937790883648493)", 0, "exceeds 4√p"),
        ("Ed25519", "2^252+27742317777372353535851937790883648493", 1, "Hasse"),
    ] {
        let output = sea(&format!("verify --curve {curve} --order '{order}'"), code);
        assert!(output.stdout.contains(reason), "{}", output.stdout);
    }
}

#[test]
fn a_number_that_kills_every_point_is_not_enough() {
    sea("verify --p 127 --a 0 --b 1 --order 108", 0);
    assert!(sea("verify --p 127 --a 0 --b 1 --order 126", 1).stdout.contains("108"));

    // Over F_(n² + 1) one twist with j = 1728 has the group (Z/n)², which every n² + kn kills.
    // Its largest prime is n/2, just short of what would prove anything.
    let mut options = Options::default();
    options.cache_dir = None;
    let counter = Counter::new(options).unwrap();
    let mut half = Integer::from(1u64 << 40);
    let (n, p) = loop {
        half.next_prime_mut();
        let p = half.clone().square() * 4u32 + 1u32;
        if sea::PrimeField::new(&p).is_ok() {
            break (half * 2u32, p);
        }
    };
    let mut squares = 0;
    for a in 1..20 {
        let curve = Curve::new(&p, a, 0).unwrap();
        let order = counter.count(&curve).unwrap().order;
        squares += usize::from(order == n.clone().square());
        for claim in (-2..=2).map(|k| (n.clone() + k) * &n) {
            assert_eq!(design::verify(&counter, &curve, &claim, Some(&n)).unwrap().correct, claim == order);
        }
    }
    assert!(squares > 0);
}

#[test]
fn a_file_s_own_claims_are_verified_row_by_row() {
    let output = sea_on("p,a,b,order\n127,0,1,108\n127,0,1,126\n", "verify --json", 1);
    let verdicts: Vec<_> = output.objects().iter().map(|row| row["correct"].as_bool().unwrap()).collect();
    assert_eq!(verdicts, [true, false]);
    assert!(sea("verify --p 127 --a 0 --b 1", 2).stderr.contains("--order"));
}
