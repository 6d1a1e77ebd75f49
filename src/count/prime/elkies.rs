//! Elkies primes: a root of the polynomial is a rational kernel, and its eigenvalue `λ` gives `t = λ + q/λ`.
//!
//! A chain of `k` rational isogenies that never turns back has a cyclic kernel of order `ℓᵏ`, on
//! which the same holds modulo `ℓᵏ` (Couveignes and Morain's isogeny cycles). Its generators have a
//! polynomial of degree `ℓᵏ⁻¹(ℓ − 1)/2`, so this pays for small `ℓ`.

use rug::Integer;

use super::{Examiner, Finding, Specialisation};
use crate::count::planner::value::{LogSize, Offer, Prospect, Technique};
use crate::isogeny::eigenvalue::eigenvalue;
use crate::isogeny::eigenvalue::prime_power::{Congruence, prime_power_eigenvalue};
use crate::isogeny::kernel::Isogeny;
use crate::poly::{Poly, Ring};
use crate::{Curve, Field, Residue, ResidueKind, Result};

/// The greatest order of the kernel of a chain.
pub(crate) const CHAIN_LIMIT: u32 = 1 << 16;

/// The abscissa of an isogeny, as a fraction whose numerator has one degree more.
pub(super) struct Map {
    pub(super) numerator: Poly,
    pub(super) denominator: Poly,
}

impl Map {
    /// `poly` at this fraction, times the denominator to the degree of `poly`.
    fn substitute<F: Field>(&self, ring: &Ring<F>, poly: &Poly) -> Poly {
        let mut power = ring.monomial(0);
        (0..poly.len() - 1).rev().fold(poly.slice(poly.len() - 1..poly.len()), |sum, index| {
            power = ring.mul(&power, &self.denominator);
            ring.add(&ring.mul(&sum, &self.numerator), &ring.scale(&power, &ring.get(poly, index)))
        })
    }
}

/// One isogeny of a chain, with its kernel polynomial.
pub(super) struct Link<F: Field> {
    pub(super) isogeny: Isogeny<F::Element>,
    pub(super) kernel: Poly,
}

impl<'a, F: Field> Examiner<'a, F> {
    /// What the rational isogeny `link` says.
    pub(super) fn examine_elkies(self, link: Link<F>) -> Result<Finding<'a>> {
        let ell = self.step.ell;
        let value = eigenvalue(self.ring, self.curve, ell, &link.kernel, &self.options.cancel)?;
        let lambda = Congruence { value, modulus: ell.into() };
        // Where ℓ divides t² − 4q, a chain goes on only if ℓ² does too.
        let ramified = (value * value % lambda.modulus) as u32 == self.ring.field.size().mod_u(ell);
        let probability = if ramified { 1.0 / f64::from(ell) } else { 1.0 };
        let offers = self.chain_offers(1, self.costs.link(ell), probability);
        Ok(Finding::new(self.residue_of_eigenvalue(lambda), offers, move |technique| {
            let Technique::Chain { length } = technique else { unreachable!("only chains are offered") };
            Ok(Finding::last(self.residue_of_eigenvalue(self.follow_chain(link, lambda, length)?)))
        }))
    }

    /// `t = λ + q/λ`.
    pub(super) fn residue_of_eigenvalue(&self, Congruence { value, modulus }: Congruence) -> Residue {
        let inverse = Integer::from(value).invert(&modulus.into()).expect("an eigenvalue is a unit");
        let trace = (inverse * self.ring.field.size() + value).mod_u(modulus as u32);
        self.residue(ResidueKind::Elkies, modulus, vec![trace.into()])
    }

    /// The chains of more than `known` isogenies. `link` is the time to extend a chain by one, which
    /// succeeds with this probability.
    pub(super) fn chain_offers(&self, known: u32, link: f64, probability: f64) -> Vec<Offer> {
        let ell = self.step.ell;
        let offers = (known + 1..=CHAIN_LIMIT.ilog(ell)).map_while(|length| {
            let last = self.costs.prime_power_eigenvalue(ell, length);
            let time = link + probability * (f64::from(length - known - 1) * link + last.time);
            let prospects = vec![Prospect { probability, size: LogSize::new(ell.pow(length).into(), 1) }];
            self.has_room_for(last.bytes).then_some(Offer {
                technique: Technique::Chain { length },
                time,
                prospects,
            })
        });
        offers.collect()
    }

    /// The eigenvalue on the kernel of a chain of at most `length` isogenies. It starts with `first`, whose
    /// eigenvalue is `lambda`.
    fn follow_chain(&self, first: Link<F>, lambda: Congruence, length: u32) -> Result<Congruence> {
        let ring = self.ring;
        let ell = self.step.ell;
        let mut domain = self.curve.clone();
        let mut last = first;
        let mut maps = Vec::new();
        while maps.len() + 1 < length as usize {
            let Link { isogeny, kernel } = &last;
            let Ok(codomain) = Curve::over(&ring.field, isogeny.a.clone(), isogeny.b.clone()) else { break };
            // The dual isogeny has −ℓκ for its κ.
            let back = ring.field.times(&isogeny.kappa, -i64::from(ell));
            let next = Specialisation::new(self, &codomain)?.map(|polynomial| polynomial.link(Some(&back)));
            let Some(next) = next.transpose()?.flatten() else { break };
            let numerator = isogeny.numerator(ring, ell, &domain, kernel);
            maps.push(Map { numerator, denominator: ring.mul(kernel, kernel) });
            domain = codomain;
            last = next;
        }
        self.eigenvalue_behind(&maps, &last.kernel, lambda)
    }

    /// The eigenvalue on the preimages under `maps`, applied in order, of the points with the polynomial
    /// `last`, on which it is `known`. Each map has degree `ℓ`.
    pub(super) fn eigenvalue_behind(
        &self,
        maps: &[Map],
        last: &Poly,
        known: Congruence,
    ) -> Result<Congruence> {
        let ring = self.ring;
        let Some((first, rest)) = maps.split_first() else { return Ok(known) };
        // Composing from the first map on keeps every Horner scheme as short as one isogeny's degree.
        let mut whole = Map { numerator: first.numerator.clone(), denominator: first.denominator.clone() };
        for map in rest {
            let denominator = ring.mul(&whole.substitute(ring, &map.denominator), &whole.denominator);
            whole = Map { numerator: whole.substitute(ring, &map.numerator), denominator };
        }
        let modulus = known.modulus * u64::from(self.step.ell).pow(maps.len() as u32);
        let generators = whole.substitute(ring, last);
        let value =
            prime_power_eigenvalue(ring, self.curve, modulus, &generators, known, &self.options.cancel)?;
        Ok(Congruence { value, modulus })
    }
}
