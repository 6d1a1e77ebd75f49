use super::*;
use crate::{Model, PrimeField};

fn fields(range: std::ops::Range<usize>) -> impl Iterator<Item = PrimeField> {
    range.filter(|&p| primal::is_prime(p as u64)).map(|p| PrimeField::new(p).unwrap())
}

fn all_curves(field: PrimeField) -> impl Iterator<Item = Curve> {
    let p = field.p().to_u32().unwrap();
    (0..p * p).filter_map(move |i| Curve::over(&field, i / p, i % p).ok())
}

fn solutions(curve: &Curve) -> usize {
    let p = curve.p().to_usize().unwrap();
    let [a1, a2, a3, a4, a6] = curve.a_invariants().each_ref().map(|a| a.to_usize().unwrap());
    let plane = (0..p).flat_map(|x| (0..p).map(move |y| (x, y)));
    plane.filter(|(x, y)| (y + a1 * x + a3) * y % p == (((x + a2) * x + a4) * x + a6) % p).count()
}

#[test]
fn enumeration_matches_a_search_of_the_plane() {
    let long = fields(2..6).flat_map(|field| {
        let p = field.p().to_u32().unwrap();
        (0..p.pow(5)).filter_map(move |index| {
            let model = Model::LongWeierstrass([0, 1, 2, 3, 4].map(|i| (index / p.pow(i)).into()));
            Curve::from_model(&field, model).ok()
        })
    });
    for curve in long.chain(fields(3..60).flat_map(all_curves)) {
        let expected = (Integer::from(solutions(&curve) + 1), Method::Enumeration);
        assert_eq!(count_directly(&curve, 0).unwrap(), Some(expected), "{curve:?}");
    }
}

#[test]
fn mestre_matches_enumeration_on_every_curve() {
    // 241 = 15² + 15 + 1 and 257 = 16² + 1 have curves with the groups (Z/15)² and (Z/16)².
    for (seed, curve) in fields(230..258).flat_map(all_curves).enumerate() {
        assert_eq!(mestre::order(&curve, seed as u64).unwrap(), enumeration::order(&curve), "{curve:?}");
    }
}

#[test]
fn the_formulas_match_enumeration_on_every_twist() {
    for field in fields(17..400) {
        for (a, b) in (1..field.p().to_u32().unwrap()).flat_map(|c| [(c, 0), (0, c)]) {
            let curve = Curve::over(&field, a, b).unwrap();
            assert_eq!(
                cm::trace(&curve).unwrap(),
                1u32 - enumeration::order(&curve) + field.p(),
                "{curve:?}"
            );
        }
    }
}

#[test]
fn class_number_one_matches_enumeration_on_both_twists() {
    // By PARI's `polclass`.
    let small = [-3375i64, 8000, -32768, 54000, 287496, -884736, -12288000, 16581375, -884736000];
    for field in fields(230..2000) {
        for j in small.into_iter().chain([-147197952000, -262537412640768000]).map(Integer::from) {
            let rest = Integer::from(1728 - &j);
            // It is singular where j is 0 or 1728 as well.
            let Ok(curve) = Curve::over(&field, j.clone() * &rest * 3, j * rest.square() * 2) else {
                continue;
            };
            for curve in [curve.quadratic_twist(), curve] {
                let (order, method) = count_directly(&curve, 0).unwrap().unwrap();
                assert!(order == enumeration::order(&curve) && method != Method::Mestre, "{curve:?}");
            }
        }
    }
}

#[test]
fn no_other_curve_is_taken_for_one_of_class_number_one() {
    for curve in fields(230..242).flat_map(all_curves) {
        assert_eq!(count_directly(&curve, 0).unwrap().unwrap().0, enumeration::order(&curve), "{curve:?}");
    }
}

#[test]
fn the_walk_alone_tells_supersingular_from_ordinary() {
    for curve in fields(5..132).chain(fields(257..258)).flat_map(all_curves) {
        let expected = enumeration::order(&curve) - 1u32 == *curve.p();
        assert_eq!(
            supersingular::walk_from_prime_field(&curve, &crate::Cancel::default()).unwrap(),
            expected,
            "{curve:?}"
        );
    }
}

#[test]
fn large_fields_agree_with_pari() {
    for row in include_str!("../../../fixtures/direct-counts.tsv").lines().skip(1) {
        let numbers: Vec<Integer> = row.split('\t').map(|number| number.parse().unwrap()).collect();
        let curve = Curve::new(&numbers[0], &numbers[1], &numbers[2]).unwrap();
        let order = &numbers[3];
        let supersingular = Integer::from(order - 1u32) == *curve.p();
        assert_eq!(
            supersingular::trace(&curve, &crate::Options::default()).unwrap().is_some(),
            supersingular,
            "{row}"
        );
        match count_directly(&curve, 1).unwrap() {
            Some((counted, _)) => assert_eq!(counted, *order, "{row}"),
            None if curve.p().significant_bits() < 64 => {
                assert_eq!(mestre::order(&curve, 1).unwrap(), *order)
            }
            None => assert!(supersingular, "{row}"),
        }
        check_order(&curve, order, 1).unwrap();
        assert!(check_order(&curve, &Integer::from(order + 1u32), 1).is_err(), "{row}");
    }
}

#[test]
fn the_check_uses_the_twist_and_hasse_s_bound() {
    // The group is (Z/16)², so 272 kills every point of the curve.
    let curve = Curve::new(257, -1, 0).unwrap();
    check_order(&curve, &256.into(), 0).unwrap();
    assert!(check_order(&curve, &272.into(), 0).unwrap_err().to_string().contains("twist"));
    assert!(check_order(&curve, &512.into(), 0).unwrap_err().to_string().contains("Hasse"));
}
