//! Lenstra's elliptic curve method, on Suyama's curves in Montgomery's `(X : Z)` coordinates.
//!
//! Stage 1 multiplies a point by every prime power up to `B₁`, at 10 products a bit. Stage 2 looks
//! for one more prime up to `50B₁` by baby and giant steps, at two products for each pair `mD ± j`.

use rug::Integer;

use crate::integer::{Arithmetic, Representation, product_time, with_arithmetic};

const STAGE_TWO_RATIO: usize = 50;
/// The giant step `D`.
const WHEEL: usize = 210;
/// How many bits of stage 1 pass between two looks at the clock.
const POLL_BITS: u32 = 256;

/// `B₁` of curve number `index`.
fn stage_one_bound(index: usize) -> usize {
    // This passes near Zimmermann's optimal pairs: B₁ = 2000, 11000, 50000 and 250000 after about
    // 20, 90, 270 and 820 curves. The cap keeps the sieve of stage 2 to a few megabytes.
    (200 + 100 * index + index * index / 4).min(3_000_000)
}

/// A low estimate of the probability that curve number `index` finds a prime with this logarithm: that a
/// number of its size, over the torsion, is smooth but for one prime of stage 2.
pub(super) fn chance(index: usize, log_prime: f64) -> f64 {
    /// This divides the order of each of Suyama's curves.
    const TORSION: f64 = 12.0;
    /// A curve may also fail by finding every factor at once.
    const BEST_CHANCE: f64 = 0.5;
    // Dickman's function, to within a factor of two up to u = 8.
    let rho = |u: f64| u.max(1.0).powf(-u);
    let first = (stage_one_bound(index) as f64).ln();
    let ratio = 1.0 + (STAGE_TWO_RATIO as f64).ln() / first;
    let u = (log_prime - TORSION.ln()) / first;
    (rho(u) + ratio.ln() * rho(u - (1.0 + ratio) / 2.0)).min(BEST_CHANCE)
}

/// About how many nanoseconds curve number `index` takes on `n`.
pub(super) fn time(index: usize, n: &Integer) -> f64 {
    /// Stage 1 has 1.44·B₁ bits of 10 products each, and stage 2 adds half as much.
    const PRODUCTS_A_UNIT: f64 = 22.0;
    PRODUCTS_A_UNIT * stage_one_bound(index) as f64 * product_time(n)
}

/// Tries curve number `index` on the odd composite `n`, and gives up as soon as `stop` says so.
pub(super) fn find_factor(n: &Integer, index: usize, stop: &(dyn Fn() -> bool + Sync)) -> Option<Integer> {
    let mut bound = stage_one_bound(index);
    loop {
        let divisor = attempt(n, index + 6, bound, stop)?;
        if divisor != *n {
            return Some(divisor).filter(|divisor| *divisor != 1);
        }
        // Every factor was found at once; a lower bound may part them.
        bound = Some(bound / 2).filter(|&bound| bound > 1)?;
    }
}

/// A divisor of `n`, possibly trivial; `None` if stopped.
fn attempt(n: &Integer, sigma: usize, bound: usize, stop: &dyn Fn() -> bool) -> Option<Integer> {
    // Suyama: x = u³/v³ and (A + 2)/4 = (v − u)³(3u + v)/(16u³v), with u = σ² − 5 and v = 4σ.
    let (u, v) = (Integer::from(sigma).square() - 5u32, Integer::from(sigma) * 4u32);
    let cube = |x: &Integer| x.clone().square() * x;
    let denominator = cube(&u) * cube(&v) * 16u32;
    let Some(inverse) = denominator.invert_ref(n).map(Integer::from) else { return Some(denominator.gcd(n)) };
    let x = cube(&u).square() * 16u32 * &inverse % n;
    let a24 = (cube(&Integer::from(&v - &u)) * (u * 3u32 + &v) * v.square() * inverse).modulo(n);

    let sieve = primal::Sieve::new(bound * STAGE_TWO_RATIO + 2 * WHEEL);
    let primes = sieve.primes_from(2).take_while(|&q| q <= bound);
    let scalar = primes.fold(Integer::from(1), |product, q| product * q.pow(bound.ilog(q)));
    with_arithmetic!(n, |ring| {
        let line = KummerLine { ring, a24: ring.import(&a24) };
        let point = line.ladder(&ring.import(&x), &scalar, stop)?;
        match ring.export(&point[1]).gcd(n) {
            divisor if divisor != 1 => Some(divisor),
            _ => Some(ring.export(&line.stage_two(&point, bound, &sieve, stop)?).gcd(n)),
        }
    })
}

type Point<R> = [<R as Arithmetic>::Value; 2];

/// The points of a Montgomery curve up to sign.
struct KummerLine<'a, R: Representation> {
    ring: &'a R,
    a24: R::Value,
}

impl<R: Representation> KummerLine<'_, R> {
    fn double(&self, [x, z]: &Point<R>) -> Point<R> {
        let r = self.ring;
        let plus = r.square(&r.add(x, z));
        let minus = r.square(&r.sub(x, z));
        let gap = r.sub(&plus, &minus);
        [r.mul(&plus, &minus), r.mul(&gap, &r.add(&minus, &r.mul(&self.a24, &gap)))]
    }

    /// The sum of two points, but for the factors that their difference brings.
    fn unscaled_sum(&self, [x1, z1]: &Point<R>, [x2, z2]: &Point<R>) -> Point<R> {
        let r = self.ring;
        let (u, v) = (r.mul(&r.sub(x1, z1), &r.add(x2, z2)), r.mul(&r.add(x1, z1), &r.sub(x2, z2)));
        [r.square(&r.add(&u, &v)), r.square(&r.sub(&u, &v))]
    }

    fn add(&self, first: &Point<R>, second: &Point<R>, difference: &Point<R>) -> Point<R> {
        let [x, z] = self.unscaled_sum(first, second);
        [self.ring.mul(&x, &difference[1]), self.ring.mul(&z, &difference[0])]
    }

    /// `scalar·(x : 1)`.
    fn ladder(&self, x: &R::Value, scalar: &Integer, stop: &dyn Fn() -> bool) -> Option<Point<R>> {
        let mut pair = [[self.ring.one(), self.ring.zero()], [x.clone(), self.ring.one()]];
        for bit in (0..scalar.significant_bits()).rev() {
            if bit % POLL_BITS == 0 && stop() {
                return None;
            }
            let doubled = usize::from(scalar.get_bit(bit));
            let [sum_x, sum_z] = self.unscaled_sum(&pair[0], &pair[1]);
            pair[1 - doubled] = [sum_x, self.ring.mul(&sum_z, x)];
            pair[doubled] = self.double(&pair[doubled]);
        }
        pair.into_iter().next()
    }

    /// A product that vanishes modulo a factor where the order of `point` is a prime of stage 2.
    fn stage_two(
        &self,
        point: &Point<R>,
        bound: usize,
        sieve: &primal::Sieve,
        stop: &dyn Fn() -> bool,
    ) -> Option<R::Value> {
        let r = self.ring;
        let twice = self.double(point);
        // odd[i] = (2i + 1)·point, up to D/2.
        let mut odd = vec![point.clone(), self.add(&twice, point, point)];
        for i in 2..=WHEEL / 4 {
            odd.push(self.add(&odd[i - 1], &twice, &odd[i - 2]));
        }
        let babies: Vec<_> =
            odd.iter().zip((1..).step_by(2)).map(|([x, z], j)| (j, x, z, r.mul(x, z))).collect();
        let stride = self.double(&odd[WHEEL / 4]);
        let mut giant = stride.clone();
        let mut next = self.double(&stride);
        let mut product = r.one();
        for centre in (WHEEL..bound * STAGE_TWO_RATIO).step_by(WHEEL) {
            if stop() {
                return None;
            }
            let [x, z] = &giant;
            let xz = r.mul(x, z);
            let wanted =
                |j: usize| centre + j > bound && (sieve.is_prime(centre - j) || sieve.is_prime(centre + j));
            for (_, baby_x, baby_z, baby_xz) in babies.iter().filter(|baby| wanted(baby.0)) {
                let cross = r.mul(&r.sub(x, baby_x), &r.add(z, baby_z));
                product = r.mul(&product, &r.add(&r.sub(&cross, &xz), baby_xz));
            }
            let after = self.add(&next, &stride, &giant);
            giant = std::mem::replace(&mut next, after);
        }
        Some(product)
    }
}
