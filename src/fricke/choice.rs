//! Which family of polynomials serves each level.

use super::Family;
use super::eta::LEAST_LEVEL;
use crate::{IsogenyMethod, Polynomials};

/// From this level on, `Eta` is taken when both families are at hand. Below it, the products for each row and
/// the third derivatives cost what the fewer coefficients save: profiled at 128 and 256 bits on an AMD EPYC
/// (Zen 3), where the two are within 3% at every level to 73.
const ETA_PAYS_FROM: u32 = 67;

/// The families that a count may draw on.
pub(crate) fn families(method: IsogenyMethod, polynomials: Polynomials) -> &'static [Family] {
    match (method, polynomials) {
        (IsogenyMethod::Fractions, _) => &[Family::U, Family::A, Family::B],
        (IsogenyMethod::Triple, _) => &[Family::U, Family::V, Family::W],
        (_, Polynomials::Fricke) => &[Family::U],
        (_, Polynomials::Eta) => &[Family::Eta],
        (_, Polynomials::Auto) => &[Family::Eta, Family::U],
    }
}

/// Those of [`families`] that the odd prime `ell` takes: one whose roots are sought, then any that only
/// Elkies primes need. Where there is a choice, one that `is_ready` is not passed over for one that is not.
pub(crate) fn at_level(families: &[Family], ell: u32, is_ready: impl Fn(Family) -> bool) -> &[Family] {
    match families {
        [Family::Eta, ..] if ell < LEAST_LEVEL => &[Family::U],
        [Family::Eta, Family::U] => {
            let (eta, u) = families.split_at(1);
            let (cheaper, other) = if ell >= ETA_PAYS_FROM { (eta, u) } else { (u, eta) };
            if !is_ready(cheaper[0]) && is_ready(other[0]) { other } else { cheaper }
        }
        _ => families,
    }
}

#[cfg(test)]
mod tests {
    use Family::{A, B, Eta, U};

    use super::*;

    #[test]
    fn what_is_ready_is_used_unless_a_family_is_forced() {
        let chosen = |polynomials, ell, ready: &[Family]| {
            at_level(families(IsogenyMethod::Atkin, polynomials), ell, |family| ready.contains(&family))
        };
        for (ready, small, large) in
            [(&[][..], U, Eta), (&[U], U, U), (&[Eta], Eta, Eta), (&[U, Eta], U, Eta)]
        {
            assert_eq!([5, 101].map(|ell| chosen(Polynomials::Auto, ell, ready)), [[small], [large]]);
            assert_eq!([3, 5, 101].map(|ell| chosen(Polynomials::Eta, ell, ready)), [[U], [Eta], [Eta]]);
            assert_eq!(chosen(Polynomials::Fricke, 101, ready), [U]);
        }
        assert_eq!(at_level(families(IsogenyMethod::Fractions, Polynomials::Eta), 101, |_| true), [U, A, B]);
    }
}
