//! Every operation on every back end, against schoolbook arithmetic on big integers.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use super::*;
use crate::arith::available_backends;
use crate::field::{Arithmetic, Operations};
use crate::{Cancel, PrimeField};

type Plain = Vec<Integer>;

/// Runs `check` on each back end over the primes on both sides of each `2^bits`.
fn for_each_ring(sizes: &[u32], check: impl Fn(&Ring, &mut ChaCha8Rng)) {
    for &bits in sizes {
        let power = Integer::from(1) << bits;
        for p in [power.clone().prev_prime(), power.next_prime()] {
            for backend in available_backends() {
                println!("{backend}, p = {p}");
                let ring = Ring::new(&PrimeField::new(&p).unwrap(), backend).unwrap();
                check(&ring, &mut ChaCha8Rng::seed_from_u64(bits.into()));
            }
        }
    }
}

/// The edges of one to thirteen limbs, of both widths.
const SIZES: [u32; 15] = [2, 7, 47, 49, 97, 101, 153, 197, 256, 309, 384, 447, 497, 569, 640];

fn random(ring: &Ring, len: usize, rng: &mut ChaCha8Rng) -> Plain {
    (0..len).map(|_| ring.field.random(rng)).collect()
}

fn random_monic(ring: &Ring, degree: usize, rng: &mut ChaCha8Rng) -> Plain {
    random(ring, degree, rng).into_iter().chain([Integer::from(1)]).collect()
}

fn tidy(ring: &Ring, plain: Plain) -> Plain {
    let mut plain: Plain = plain.into_iter().map(|c| ring.field.reduce(c)).collect();
    while plain.pop_if(|last| *last == 0).is_some() {}
    plain
}

fn plain_mul(ring: &Ring, a: &Plain, b: &Plain) -> Plain {
    let mut product = vec![Integer::new(); a.len() + b.len()];
    for (i, a) in a.iter().enumerate() {
        b.iter().zip(&mut product[i..]).for_each(|(b, sum)| *sum += a * b);
    }
    tidy(ring, product)
}

fn plain_rem(ring: &Ring, mut a: Plain, monic: &Plain) -> Plain {
    while a.len() >= monic.len() {
        let lead = ring.field.reduce(&a[a.len() - 1]);
        let start = a.len() - monic.len();
        monic.iter().zip(&mut a[start..]).for_each(|(c, sum)| *sum -= c * &lead);
        a.pop();
    }
    tidy(ring, a)
}

#[test]
fn products_match_the_schoolbook() {
    for_each_ring(&SIZES, |ring, rng| {
        for (m, n) in [(0, 3), (1, 1), (4, 5), (12, 13), (20, 21), (3, 46), (40, 41), (64, 65)] {
            let (a, b) = (random(ring, m, rng), random(ring, n, rng));
            assert_eq!(ring.coefficients(&ring.mul(&ring.poly(&a), &ring.poly(&b))), plain_mul(ring, &a, &b));
        }
    });
}

#[test]
fn the_largest_coefficients_do_not_overflow() {
    for_each_ring(&[49, 95, 144, 256, 384, 1279], |ring, _| {
        for degree in [8, 40, 96] {
            let top = vec![Integer::from(ring.field.p() - 1u32); degree];
            // (p − 1) + (p − 1) − (p − 1) leaves the representative 2p − 1 or p − 1.
            let lazy = ring.sub(&ring.zeros(degree), &ring.poly(&vec![Integer::from(1); degree]));
            assert_eq!(ring.coefficients(&ring.mul(&lazy, &lazy)), plain_mul(ring, &top, &top));
            let f: Plain = top.iter().cloned().chain([Integer::from(1)]).collect();
            let quotient = Quotient::new(ring, &ring.poly(&f));
            let extreme = quotient.spectrum(&Element(lazy.clone()));
            let zero = quotient.spectrum(&quotient.constant(&Integer::new()));
            let value = ring.coefficients(&quotient.leave(&Element(lazy)));
            let expected = plain_rem(ring, plain_mul(ring, &value, &value), &f);
            let negated = quotient.leave(&quotient.cross(&zero, &zero, &extreme, &extreme));
            assert_eq!(ring.coefficients(&ring.neg(&negated)), expected);
            assert_eq!(ring.coefficients(&quotient.leave(&quotient.product(&extreme, &extreme))), expected);
        }
    });
}

#[test]
fn a_field_of_the_largest_size_multiplies() {
    // 2^19937 − 1 is a Mersenne prime. The ring's arithmetic does not depend on that.
    let field = PrimeField::new((Integer::from(1) << 19937u32) - 1u32).unwrap();
    for backend in available_backends() {
        let ring = Ring::new(&field, backend).unwrap();
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        let (f, a) = (random_monic(&ring, 5, rng), random(&ring, 5, rng));
        let quotient = Quotient::new(&ring, &ring.poly(&f));
        let square = quotient.leave(&quotient.square(&quotient.enter(&ring.poly(&a))));
        assert_eq!(ring.coefficients(&square), plain_rem(&ring, plain_mul(&ring, &a, &a), &f), "{backend}");
    }
}

#[test]
fn division_recovers_the_quotient_and_the_remainder() {
    for_each_ring(&SIZES, |ring, rng| {
        for (degree, steps) in [(0, 3), (1, 1), (9, 2), (9, 16), (5, 40), (33, 17)] {
            let divisor = ring.scale(&ring.poly(&random_monic(ring, degree, rng)), &2.into());
            let (q, r) = (tidy(ring, random(ring, steps, rng)), tidy(ring, random(ring, degree, rng)));
            let a = ring.add(&ring.mul(&divisor, &ring.poly(&q)), &ring.poly(&r));
            let (quotient, remainder) = ring.div_rem(&a, &divisor);
            assert_eq!((ring.coefficients(&quotient), ring.coefficients(&remainder)), (q, r));
        }
    });
}

fn plain_gcd(ring: &Ring, a: Plain, b: Plain) -> Plain {
    let monic =
        |f: &Plain| plain_mul(ring, f, &f.last().and_then(|c| ring.field.inverse(c)).into_iter().collect());
    if b.is_empty() { monic(&a) } else { plain_gcd(ring, b.clone(), plain_rem(ring, a, &monic(&b))) }
}

#[test]
fn gcds_and_inverses_match_euclid() {
    for_each_ring(&[2, 3, 49, 256, 640], |ring, rng| {
        for (common, m, n) in [(0, 1, 0), (0, 9, 9), (2, 3, 20), (7, 30, 11), (0, 40, 39), (1, 300, 299)] {
            let factor = random_monic(ring, common, rng);
            let a = plain_mul(ring, &factor, &random_monic(ring, m, rng));
            let b = plain_mul(ring, &factor, &random(ring, n, rng));
            let expected = plain_gcd(ring, a.clone(), b.clone());
            assert_eq!(ring.coefficients(&ring.gcd(&ring.poly(&a), &ring.poly(&b))), expected);
            let inverse = ring.inverse_mod(&ring.poly(&b), &ring.poly(&a));
            assert_eq!(inverse.is_some(), expected.len() == 1);
            if let Some(inverse) = inverse {
                assert_eq!(plain_rem(ring, plain_mul(ring, &ring.coefficients(&inverse), &b), &a), [1]);
            }
        }
    });
}

#[test]
fn long_gcds_survive_uneven_quotients() {
    for_each_ring(&[2, 101], |ring, rng| {
        // Remainders are built from the last up, with quotients of these degrees in turn.
        for degrees in [&[1][..], &[1, 2, 1, 9], &[40, 1, 1], &[14, 15, 16, 17]] {
            for common in [0, 2, 150] {
                let factor = random_monic(ring, common, rng);
                let mut pair = [ring.poly(&factor), ring.zeros(0)];
                for &degree in
                    degrees.iter().cycle().take(300 * degrees.len() / degrees.iter().sum::<usize>())
                {
                    let [long, short] = pair;
                    pair = [
                        ring.add(&ring.mul(&long, &ring.poly(&random_monic(ring, degree, rng))), &short),
                        long,
                    ];
                }
                assert_eq!(ring.coefficients(&ring.gcd(&pair[1], &pair[0])), factor, "{degrees:?}");
            }
        }
    });
}

#[test]
fn powers_side_by_side_are_those_one_by_one() {
    for_each_ring(&[7, 47, 197, 256], |ring, rng| {
        for (degree, count) in [(2, 1), (3, 21), (12, 5)] {
            let roomy =
                Ring::with_room(&ring.field, ring.kernels.backend(), products_side_by_side(degree)).unwrap();
            let moduli: Vec<Plain> = (0..count).map(|_| random(ring, degree, rng)).collect();
            let powers = roomy.frobenius_side_by_side(&moduli, &Cancel::default()).unwrap();
            assert_eq!(powers.len(), count);
            for (modulus, power) in moduli.into_iter().zip(powers) {
                let quotient = Quotient::new(ring, &ring.poly(&[modulus, vec![1.into()]].concat()));
                let expected = quotient.leave(&quotient.frobenius(&Cancel::default()).unwrap());
                assert_eq!(roomy.coefficients(&power), ring.coefficients(&expected));
            }
        }
    });
}

#[test]
fn powers_and_compositions_match_repeated_products() {
    for_each_ring(&[2, 7, 49, 101, 197, 256, 309, 640], |ring, rng| {
        for degree in [1, 2, 8, 9, 24, 33, 48, 81] {
            let f = random_monic(ring, degree, rng);
            let quotient = Quotient::new(ring, &ring.poly(&f));
            let plain = |element: &Element| ring.coefficients(&quotient.leave(element));
            let mul = |a: &Plain, b: &Plain| plain_rem(ring, plain_mul(ring, a, b), &f);
            let exponent = Integer::from(0b1011_0001_1110_0101u32 + degree as u32);
            let pow = |base: &Plain| {
                (0..16).rev().fold(vec![Integer::from(1)], |power, bit| {
                    let square = mul(&power, &power);
                    if exponent.get_bit(bit) { mul(&square, base) } else { square }
                })
            };
            let a = random(ring, degree + 2, rng);
            let cancel = Cancel::default();
            let element = quotient.enter(&ring.poly(&a));
            assert_eq!(
                plain(&quotient.pow(&element, &exponent, &cancel).unwrap()),
                pow(&a),
                "degree {degree}"
            );
            assert_eq!(plain(&quotient.pow_x(&exponent, &cancel).unwrap()), pow(&vec![0.into(), 1.into()]));

            let g = random(ring, 14, rng);
            let expected = g.iter().rev().fold(Vec::new(), |sum, coefficient| {
                let mut sum = mul(&sum, &a);
                sum.resize(degree, Integer::new());
                sum[0] += coefficient;
                tidy(ring, sum)
            });
            assert_eq!(
                plain(&Substitution::new(&quotient, &element, 14 * degree).apply(&ring.poly(&g))),
                expected
            );

            let [b, c] = [0; 2].map(|_| quotient.enter(&ring.poly(&random(ring, degree, rng))));
            let form = |a: &Element, b: &Element| ring.dot(&quotient.linear_form(a), quotient.associate(b));
            assert_eq!(form(&quotient.mul(&element, &b), &c), form(&element, &quotient.mul(&b, &c)));
            if let Some(ratio) = quotient.divide(&b, &c) {
                assert_eq!(mul(&plain(&ratio), &plain(&c)), plain(&b));
            }
        }
    });
}

#[test]
fn a_modulus_may_share_factors_with_the_binomials() {
    for_each_ring(&[2, 640], |ring, _| {
        let binomial = |n| ring.add(&ring.monomial(n), &ring.monomial(0));
        let f = binomial(96);
        let quotient = Quotient::new(ring, &f);
        let power = quotient.leave(&quotient.pow_x(&Integer::from(193), &Cancel::default()).unwrap());
        assert_eq!(ring.coefficients(&power), [0, 1]);
    });
}

#[test]
fn roots_are_the_ones_put_in() {
    for_each_ring(&[2, 7, 64, 256], |ring, rng| {
        for count in [0, 1, 2, 3, 12] {
            let mut roots = random(ring, count, rng);
            let rootless = vec![-ring.field.non_residue(), 0.into(), 1.into()];
            let linear = roots.iter().chain(roots.first()).map(|root| vec![-root.clone(), Integer::from(1)]);
            let f = ring.poly(&linear.fold(rootless, |f, factor| plain_mul(ring, &f, &factor)));
            roots.sort();
            roots.dedup();
            assert_eq!(ring.roots(&f, &Cancel::default()).unwrap(), roots);
            assert!(roots.iter().all(|root| ring.evaluate(&f, root) == 0));
        }
    });
}

#[test]
fn derivatives_and_values_match_their_definitions() {
    for_each_ring(&[2, 49, 256], |ring, rng| {
        let (a, x) = (random(ring, 21, rng), ring.field.random(rng));
        let derivative = a.iter().enumerate().skip(1).map(|(i, c)| Integer::from(c * i)).collect();
        assert_eq!(ring.coefficients(&ring.derivative(&ring.poly(&a))), tidy(ring, derivative));
        let value = a.iter().rev().fold(Integer::new(), |sum, c| sum * &x + c);
        assert_eq!(ring.evaluate(&ring.poly(&a), &x), ring.field.reduce(value));
    });
}

#[test]
fn relaxed_products_match_plain_ones() {
    for_each_ring(&[64], |ring, rng| {
        let (a, b) = (random(ring, 300, rng), random(ring, 300, rng));
        let (mut product, mut square) = (Relaxed::new(ring, 300), Relaxed::new(ring, 300));
        let product = a.iter().zip(&b).map(|(a, b)| product.push(a.clone(), b.clone())).collect();
        let square = a.iter().map(|a| square.push_square(a.clone())).collect();
        assert_eq!(tidy(ring, product), plain_mul(ring, &a, &b)[..300]);
        assert_eq!(tidy(ring, square), plain_mul(ring, &a, &a)[..300]);
    });
}
