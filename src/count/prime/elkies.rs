//! Elkies primes: a root of the polynomial is a rational kernel, and its eigenvalue `λ` gives `t = λ + q/λ`.
//!
//! A chain of `k` rational isogenies that never turns back has a cyclic kernel of order `ℓᵏ`, on
//! which the same holds modulo `ℓᵏ` (Couveignes and Morain's isogeny cycles). Its generators have a
//! polynomial of degree `ℓᵏ⁻¹(ℓ − 1)/2`, so this pays for small `ℓ`. It is less where the last kernel
//! falls into several orbits of Frobenius, of which one will do; and either eigenvalue may be followed.

use rug::Integer;

use super::{Examiner, Finding, Specialisation};
use crate::count::planner::cost::Requirement;
use crate::count::planner::value::{LogSize, Offer, Prospect, Technique};
use crate::isogeny::eigenvalue::eigenvalue;
use crate::isogeny::eigenvalue::orbit::{orbit_length, small_factor};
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

/// One way to follow a chain.
#[derive(Clone, Copy, Default)]
pub(super) struct Way {
    /// Whether it starts from the other rational kernel, which takes the polynomial's roots again.
    turns: bool,
    /// Into how many orbits the last kernel is parted, if it is.
    orbits: Option<usize>,
}

impl<'a, F: Field> Examiner<'a, F> {
    /// What the rational isogeny `link` says.
    pub(super) fn examine_elkies(self, link: Link<F>) -> Result<Finding<'a>> {
        let ell = self.step.ell;
        let value = eigenvalue(self.ring, self.curve, ell, &link.kernel, &self.options.cancel)?;
        let lambda = Congruence { value, modulus: ell.into() };
        // Where ℓ divides t² − 4q, a chain goes on only if ℓ² does too.
        let other = self.other_eigenvalue(lambda).value;
        let ramified = other == value;
        let probability = if ramified { 1.0 / f64::from(ell) } else { 1.0 };
        let orbits = |eigenvalue| ell as usize / 2 / orbit_length(ell, eigenvalue);
        let mut ways = vec![Way::default()];
        for (turns, least) in [(false, 1), (true, orbits(value))] {
            let orbits = orbits(if turns { other } else { value });
            ways.extend((orbits > least).then_some(Way { turns, orbits: Some(orbits) }));
        }
        let offers = self.chain_offers(1, self.costs.link(ell), probability, &ways);
        Ok(Finding::new(self.residue_of_eigenvalue(lambda), offers, move |technique| {
            let Technique::Chain { length } = technique else { unreachable!("only chains are offered") };
            let (way, _) = self.best_way(length, &ways).expect("it was offered");
            Ok(Finding::last(self.residue_of_eigenvalue(self.follow_chain(link, lambda, length, way)?)))
        }))
    }

    /// `q/λ`.
    fn other_eigenvalue(&self, Congruence { value, modulus }: Congruence) -> Congruence {
        let inverse = Integer::from(value).invert(&modulus.into()).expect("an eigenvalue is a unit");
        Congruence { value: (inverse * self.ring.field.size()).mod_u(modulus as u32).into(), modulus }
    }

    /// `t = λ + q/λ`.
    pub(super) fn residue_of_eigenvalue(&self, lambda: Congruence) -> Residue {
        let trace = (lambda.value + self.other_eigenvalue(lambda).value) % lambda.modulus;
        self.residue(ResidueKind::Elkies, lambda.modulus, vec![trace])
    }

    /// The quickest of `ways` to the eigenvalue of a chain of this length, and its time without the links.
    fn best_way(&self, length: u32, ways: &[Way]) -> Option<(Way, f64)> {
        let Self { costs, step, .. } = self;
        let timed = ways.iter().filter_map(|&way| {
            let Requirement { time, bytes } =
                costs.eigenvalue_above_orbit(step.ell, length, way.orbits.unwrap_or(1));
            let factoring = way.orbits.map_or(0.0, |orbits| costs.small_factor(step.ell, orbits));
            let turning = if way.turns { costs.link(step.ell) } else { 0.0 };
            self.has_room_for(bytes).then_some((way, time + factoring + turning))
        });
        timed.min_by(|(_, a), (_, b)| a.total_cmp(b))
    }

    /// The chains of more than `known` isogenies. `link` is the time to extend a chain by one, which
    /// succeeds with this probability.
    pub(super) fn chain_offers(&self, known: u32, link: f64, probability: f64, ways: &[Way]) -> Vec<Offer> {
        let ell = self.step.ell;
        let offers = (known + 1..=CHAIN_LIMIT.ilog(ell)).map_while(|length| {
            let (_, last) = self.best_way(length, ways)?;
            let time = link + probability * (f64::from(length - known - 1) * link + last);
            let prospects = vec![Prospect { probability, size: LogSize::new(ell.pow(length).into(), 1) }];
            Some(Offer { technique: Technique::Chain { length }, time, prospects })
        });
        offers.collect()
    }

    /// The eigenvalue on the kernel of a chain of at most `length` isogenies. It starts with `first`, whose
    /// eigenvalue is `lambda`.
    fn follow_chain(
        &self,
        first: Link<F>,
        mut lambda: Congruence,
        length: u32,
        way: Way,
    ) -> Result<Congruence> {
        let ring = self.ring;
        let ell = self.step.ell;
        let mut domain = self.curve.clone();
        let mut last = first;
        if way.turns {
            let other = Specialisation::new(self, self.curve)?
                .map(|polynomial| polynomial.link(Some(&last.isogeny.kappa)));
            let Some(other) = other.transpose()?.flatten() else { return Ok(lambda) };
            last = other;
            lambda = self.other_eigenvalue(lambda);
        }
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
        if way.orbits.is_some() && !maps.is_empty() {
            last.kernel = small_factor(ring, &domain, ell, &last.kernel, lambda.value, &self.options.cancel)?;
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
