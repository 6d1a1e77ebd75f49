//! The numbered candidates of a search, and how many of them a hit is expected to take.
//!
//! Candidate `i` is a function of the search and of `i` alone. That is what lets threads, shards
//! and resumed runs agree, so it must never change.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use super::{Form, Search};
use crate::field::Field;
use crate::integer::{is_prime, random_bits};
use crate::{Curve, Error, Model, Options, PrimeField, Result};

/// Random draws for each element of the field before a search gives up. A class of curves has a
/// share of at least `1/6q`, so it is missed with probability `e⁻⁴²`.
const DRAWS_AN_ELEMENT: u32 = 256;

/// A random prime field of exactly `bits` bits, which depends on nothing but them and the seed.
pub fn random_field(bits: u32, options: &Options) -> Result<PrimeField> {
    let limit = PrimeField::MAX_BITS;
    if !(3..=limit).contains(&bits) {
        return Err(Error::InvalidArgument(format!("a prime of {bits} bits: choose from 3 to {limit} bits")));
    }
    let mut rng = stream(options.seed, u64::MAX);
    loop {
        options.cancel.check()?;
        let p = random_bits(bits, &mut rng) | (Integer::from(1) << (bits - 1)) | 1u32;
        if is_prime(&p) {
            return PrimeField::new(p);
        }
    }
}

fn stream(seed: u64, number: u64) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(number);
    rng
}

impl<F: Field> Search<F> {
    /// How many candidates there are.
    pub(super) fn candidates(&self) -> u64 {
        let number = match self.start {
            Some(_) => self.field.characteristic().clone(),
            None => Integer::from(self.field.size() * DRAWS_AN_ELEMENT),
        };
        number.to_u64().unwrap_or(u64::MAX)
    }

    /// Candidate number `index`; `None` if it is singular.
    pub(super) fn candidate(&self, index: u64, seed: u64) -> Option<Curve<F>> {
        let field = &self.field;
        let mut rng = stream(seed, index);
        let free = match &self.start {
            Some(start) => {
                let [start, step] = [start, &self.step].map(|x| field.reduced(x.clone()));
                field.add(&start, &field.mul(&step, &field.integer(index)))
            }
            None => field.random(&mut rng),
        };
        let model = match &self.form {
            Form::Weierstrass { a } => {
                Model::Weierstrass { a: a.clone().unwrap_or_else(|| field.random(&mut rng)), b: free }
            }
            Form::Montgomery => Model::Montgomery { a: free, b: field.one() },
            Form::Edwards => Model::Edwards { c: field.one(), d: free },
            Form::TwistedEdwards { a } => Model::TwistedEdwards { a: a.clone(), d: free },
        };
        Curve::with_model(field, model).ok()
    }

    /// A rough estimate of its wall-clock time; zero if its hits come in moments, or it is to be refused.
    #[cfg(feature = "cli")]
    pub(crate) fn expected_time(&self, options: &Options) -> std::time::Duration {
        /// Up to this many bits a hit takes a fraction of a second, and a plan would add to that.
        const QUICK_BITS: u32 = 96;
        let field = &self.field;
        let has_formula = matches!(&self.form, Form::Weierstrass { a: Some(a) } if field.is_zero(&field.reduced(a.clone())));
        let is_slow = field.size().significant_bits() > QUICK_BITS && !has_formula && self.check().is_ok();
        let screening = || crate::Counter::new(options.clone())?.screening_time(field, &self.condition);
        let each = if is_slow { screening().unwrap_or(0.0) } else { 0.0 };
        let candidates = || self.candidates_a_hit() * self.count as f64 / self.progression().stride as f64;
        crate::count::forecast::duration(if each > 0.0 { each * candidates() } else { 0.0 })
    }

    /// A rough estimate of the candidates that one hit takes.
    pub(super) fn candidates_a_hit(&self) -> f64 {
        // An odd part m of an order is prime with probability about 1.5/ln m: 2 for being odd,
        // times 3/4 for the small primes that divide orders too often (Galbraith and McKee).
        let prime = 1.5 / (f64::from(self.field.size().significant_bits()) * std::f64::consts::LN_2);
        // The sum of 1/h over the odd h up to `bound`: each is a possible cofactor.
        let odd_harmonic = |bound: f64| if bound < 3.0 { 1.0 } else { bound.ln() / 2.0 + 0.7 };
        let size = |h: &Integer| h.to_f64().min(f64::MAX);
        let largest = &self.condition.max_cofactor;
        let twist = self.condition.max_twist_cofactor.as_ref();
        let twos = if self.condition.exact {
            largest.find_one(0).map_or(0..0, |twos| twos..twos + 1)
        } else {
            0..largest.significant_bits()
        };
        let chance = |twos: u32| {
            let power = f64::from(twos).exp2();
            // The proportion of the orders that 2 divides exactly `twos` times.
            let proportion = match (self.form.forced_cofactor(), twos) {
                (1, 0) => 1.0 / 3.0,
                (1, _) => 2.0 / 3.0 / power,
                (_, ..2) => 0.0,
                _ => 2.0 / power,
            };
            let odd = size(&Integer::from(largest >> twos));
            let odd_parts = if self.condition.exact { 1.0 / odd } else { odd_harmonic(odd) };
            let on_twist = twist.map_or(1.0, |h| prime * odd_harmonic(size(h) / power.min(4.0)));
            proportion * prime * odd_parts * on_twist
        };
        1.0 / twos.map(chance).sum::<f64>().min(1.0)
    }
}
