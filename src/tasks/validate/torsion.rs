//! Random curves whose `N`-torsion is rational, and their quotients by Vélu's formulas.
//!
//! If `p` is the norm of `π = 1 + M(m + ni)`, one twist of `y² = x³ + x` has Frobenius `π`, and so
//! rational `M`-torsion. With `M = N²f`, a random isogeny of degree `f` takes it to a curve of
//! conductor `f > 10⁵`, whose `j` satisfies no equation of small degree. The `N²`-torsion is what
//! gives a quotient of that curve rational `N`-torsion in turn. Costs `O(Nψ)` additions of points.

use rand::RngCore;
use rug::Integer;

use crate::curve::Point;
use crate::field::{Arithmetic, Operations};
use crate::fricke::level::{factor_pairs, prime_divisors};
use crate::integer::{is_prime, random_bits};
use crate::isogeny::kernel::Isogeny;
use crate::{Curve, PrimeField};

/// How many primes make up the conductor.
const DESCENTS: usize = 6;
/// The size of `m` and `n`; with the conductor, `p` has about 128 bits or more.
const RANDOM_BITS: u32 = 48;

/// A curve with a basis of its points of order `N`.
pub(super) struct Torsion {
    pub curve: Curve,
    level: u32,
    basis: [Point; 2],
}

/// A curve, and its quotient by the first point of its basis.
pub(super) struct IsogenousPair {
    pub domain: Torsion,
    pub codomain: Torsion,
    /// The quotient that leads from one to the other.
    pub quotient: Isogeny,
    /// The number of points of either.
    pub order: Integer,
}

impl IsogenousPair {
    pub(super) fn random(level: u32, rng: &mut impl RngCore) -> Self {
        let descents = primal::Primes::all().map(|r| r as u32).filter(|&r| r > 2 && !level.is_multiple_of(r));
        let descents: Vec<u32> = descents.take(DESCENTS).collect();
        let square = Integer::from(level).square();
        let (mut curve, order) = gaussian_curve(&(descents.iter().product::<Integer>() * &square), rng);
        for degree in descents {
            let [kernel, _] = torsion_basis(&curve, &order, &degree.into(), degree, rng);
            curve = codomain(&curve, &quotient(&curve, &kernel, degree));
        }

        let deep = torsion_basis(&curve, &order, &square, level, rng);
        let basis = [0, 1].map(|k| curve.multiply(&deep[k], &level.into()));
        let quotient = quotient(&curve, &basis[0], level);
        let images = [&deep[0], &basis[1]].map(|point| image(&curve, &basis[0], point));
        let codomain = Torsion { curve: codomain(&curve, &quotient), level, basis: images };
        Self { domain: Torsion { curve, level, basis }, codomain, quotient, order }
    }
}

impl Torsion {
    /// The quotients by the `ψ(N)` cyclic subgroups of order `N`.
    pub(super) fn quotients(&self) -> Vec<Isogeny> {
        self.generators().iter().map(|generator| quotient(&self.curve, generator, self.level)).collect()
    }

    /// The η-product on the subgroup of the first point of the basis, at a prime level above 3.
    pub(super) fn first_eta_product(&self) -> Integer {
        eta_product(&self.curve, &self.basis[0], self.level)
    }

    /// The same on every subgroup.
    pub(super) fn eta_products(&self) -> Vec<Integer> {
        self.generators().iter().map(|generator| eta_product(&self.curve, generator, self.level)).collect()
    }

    /// A generator of each cyclic subgroup of order `N`.
    fn generators(&self) -> Vec<Point> {
        let (curve, [first, second]) = (&self.curve, &self.basis);
        let mut generators = Vec::new();
        for (a, d) in factor_pairs(self.level) {
            let primes = prime_divisors(a);
            for b in 0..d {
                // The subgroup ⟨aP + bQ, dQ⟩ is cyclic if `b` can be moved by `d` to be prime to `a`.
                let is_prime_to_a = |c: &u32| primes.iter().all(|&prime| !c.is_multiple_of(prime));
                let Some(c) = (b..self.level).step_by(d as usize).find(is_prime_to_a) else { continue };
                generators
                    .push(curve.add(&curve.multiply(first, &a.into()), &curve.multiply(second, &c.into())));
            }
        }
        generators
    }
}

/// A curve of invariant 1728 with rational `torsion`-torsion and no more at those primes, and its order.
fn gaussian_curve(torsion: &Integer, rng: &mut impl RngCore) -> (Curve, Integer) {
    let (field, order) = loop {
        let [m, n] = [(); 2].map(|()| random_bits(RANDOM_BITS, rng));
        let cofactor = m.clone().square() + n.clone().square();
        let p = (m * torsion + 1u32).square() + (n * torsion).square();
        if cofactor.clone().gcd(torsion) == 1 && is_prime(&p) {
            break (PrimeField::new(p).expect("p is prime"), cofactor * torsion * torsion);
        }
    };
    loop {
        // The orders of the other three twists share only small factors with this one.
        let Ok(curve) = Curve::over(&field, field.random(rng), 0) else { continue };
        if curve.multiply(&curve.random_point(rng), &order).is_infinity() {
            return (curve, order);
        }
    }
}

/// A random basis of the `n`-torsion, which is all the torsion at the primes of `radical`.
fn torsion_basis(
    curve: &Curve,
    order: &Integer,
    n: &Integer,
    radical: u32,
    rng: &mut impl RngCore,
) -> [Point; 2] {
    let cofactor = order.clone() / n / n;
    loop {
        let basis = [(); 2].map(|()| curve.multiply(&curve.random_point(rng), &cofactor));
        let independent_at = |prime: u32| {
            let [first, second] = [0, 1].map(|k| curve.multiply(&basis[k], &(n.clone() / prime)));
            !first.is_infinity()
                && !second.is_infinity()
                && multiples(curve, &first).all(|point| point != second)
        };
        if prime_divisors(radical).into_iter().all(independent_at) {
            return basis;
        }
    }
}

/// The multiples of a point of small order, without the identity.
fn multiples<'a>(curve: &'a Curve, point: &'a Point) -> impl Iterator<Item = Point> + 'a {
    std::iter::successors(Some(point.clone()), |last| Some(curve.add(last, point)))
        .take_while(|p| !p.is_infinity())
}

/// Vélu's formulas for a generator of this order. `κ` is the root of `U`: half the sum of the
/// abscissas of the subgroup, or at level 2 the one abscissa.
fn quotient(curve: &Curve, generator: &Point, order: u32) -> Isogeny {
    let field = curve.field();
    let a = curve.a();
    let b = curve.b();
    let [mut sum, mut v, mut w] = [Integer::ZERO; 3];
    for point in multiples(curve, generator).take(order as usize / 2) {
        let Point::Affine { x, y } = point else { continue };
        // The point stands for its opposite too, unless that is itself.
        let count = if y == 0 { 1u32 } else { 2 };
        let square = field.square(&x);
        v += (square.clone() * 3u32 + a) * count;
        w += ((square * 5u32 + a * Integer::from(3)) * &x + b * Integer::from(2)) * count;
        sum += x * count;
    }
    let kappa = field.div_small(&sum, if order == 2 { 1 } else { 2 });
    Isogeny { kappa, a: field.reduce(a - v * 5u32), b: field.reduce(b - w * 7u32) }
}

/// `Δ = (E₄³ − E₆²)/1728` on the curve `y² = x³ + ax + b`.
pub(super) fn delta(field: &PrimeField, a: &Integer, b: &Integer) -> Integer {
    field.div_small(&field.combination(&[(-4, &field.pow(a, 3)), (-27, &field.square(b))]), 108 * 1728)
}

/// Kiepert's formula for the η-product on the subgroup of `P`, with `d = (ℓ − 1)/2`:
/// `(−1)^⌊ℓ/3⌋·12ᵈ·Δ^((ℓ+a)/12) / ∏ (x(iP) − x(2iP))`, over `i` from 1 to `d`.
fn eta_product(curve: &Curve, generator: &Point, ell: u32) -> Integer {
    let field = curve.field();
    let half = ell as usize / 2;
    let points = multiples(curve, generator).take(half);
    let abscissas: Vec<Integer> =
        points.filter_map(|point| point.coordinates().map(|(x, _)| x.clone())).collect();
    let x = |i: usize| &abscissas[i.min(ell as usize - i) - 1];
    let sign = field.integer(if (ell / 3).is_multiple_of(2) { 1 } else { -1 });
    let product = (1..=half).fold(sign, |product, i| field.mul(&product, &field.sub(x(i), x(2 * i))));
    let power = field.pow(&delta(field, curve.a(), curve.b()), ell.div_ceil(12));
    field.div(&field.mul(&field.pow(&12.into(), half), &power), &product).expect("3P is not zero")
}

fn codomain(curve: &Curve, quotient: &Isogeny) -> Curve {
    Curve::over(curve.field(), &quotient.a, &quotient.b).expect("a quotient of an elliptic curve is one")
}

/// The image of a point outside the subgroup that `generator` generates, by Vélu's definition.
fn image(curve: &Curve, generator: &Point, point: &Point) -> Point {
    let coordinates = |point: Point| match point {
        Point::Affine { x, y } => (x, y),
        Point::Infinity => unreachable!("the point is outside the kernel"),
    };
    let (mut x, mut y) = coordinates(point.clone());
    for member in multiples(curve, generator) {
        let shifted = coordinates(curve.add(point, &member));
        let member = coordinates(member);
        x += shifted.0 - member.0;
        y += shifted.1 - member.1;
    }
    Point::Affine { x: curve.field().reduce(x), y: curve.field().reduce(y) }
}
