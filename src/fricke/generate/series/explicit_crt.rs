//! Joining the word-size primes by the explicit Chinese remainder theorem.
//!
//! With `yᵢ = c·(M/mᵢ)⁻¹ mod mᵢ`, a coefficient is `c = Σ yᵢ·M/mᵢ − αM`, for the integer `α` nearest
//! `Σ yᵢ/mᵢ`. A lift is accepted only if that sum is within `2⁻⁴⁸` of `α` for every coefficient:
//! then one of the primes was not needed, and confirms what the others give.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use rayon::prelude::*;
use rug::Integer;

use super::{Shape, for_each_prime};
use crate::arith::{Prime, word_primes};
use crate::field::Arithmetic;
use crate::fricke::specialise::{Moments, Weights};
use crate::fricke::{Family, Polynomial};
use crate::{Error, Event, Options, Result};

/// The denominators at level 3 divide this.
const LEVEL_THREE_DENOMINATOR: u64 = 27;

/// A set of primes, ready to lift.
struct Lift {
    primes: Vec<Prime>,
    product: Integer,
    cofactors: Vec<Integer>,
    /// `(M/mᵢ)⁻¹`, times the denominator.
    factors: Vec<u64>,
    denominator: u64,
}

impl Lift {
    fn new(shape: &Shape, count: usize) -> Self {
        let primes = word_primes(count);
        let denominator = if shape.ell == 3 { LEVEL_THREE_DENOMINATOR } else { 1 };
        let product: Integer = primes.iter().map(|prime| Integer::from(prime.m)).product();
        let cofactors: Vec<Integer> = primes.iter().map(|prime| Integer::from(&product / prime.m)).collect();
        let factor = |(prime, cofactor): (&Prime, _)| {
            prime.mul(prime.inv(prime.reduce_integer(cofactor)), denominator)
        };
        let factors = primes.iter().zip(&cofactors).map(factor).collect();
        Self { primes, product, cofactors, factors, denominator }
    }

    /// Turns the coefficients modulo prime `index` into the `yᵢ`, and adds each `yᵢ/mᵢ` to
    /// `quotients`, in fixed point with 64 bits of fraction.
    fn weigh(&self, index: usize, residues: &mut [u64], quotients: &Mutex<Vec<u128>>) {
        let prime = &self.primes[index];
        residues.iter_mut().for_each(|residue| *residue = prime.mul(*residue, self.factors[index]));
        let reciprocal = ((1u128 << 112) / u128::from(prime.m)) as u64;
        let mut quotients = quotients.lock().unwrap_or_else(PoisonError::into_inner);
        for (sum, &residue) in quotients.iter_mut().zip(&*residues) {
            *sum += (u128::from(residue) * u128::from(reciprocal)) >> 48;
        }
    }
}

/// Runs `attempt` with more and more primes until every coefficient is confirmed, and returns
/// its result with the `α` of each. The sums err by at most `3·2⁻⁶⁴` a prime.
fn confirmed<T>(
    shape: &Shape,
    attempt: impl Fn(&Lift, &Mutex<Vec<u128>>) -> Result<T>,
) -> Result<(Lift, T, Vec<u64>)> {
    let mut count = shape.primes();
    for _ in 0..4 {
        let lift = Lift::new(shape, count);
        let quotients = Mutex::new(vec![0; shape.coefficients()]);
        let result = attempt(&lift, &quotients)?;
        let nearest =
            |sum: u128| ((sum as i64).unsigned_abs() < 1 << 16).then_some(((sum + (1 << 63)) >> 64) as u64);
        let quotients = quotients.into_inner().unwrap_or_else(PoisonError::into_inner);
        if let Some(wraps) = quotients.into_iter().map(nearest).collect() {
            return Ok((lift, result, wraps));
        }
        count += 1 + count / 16;
    }
    Err(Error::Inconsistent(format!("the polynomial of level {} does not lift to the integers", shape.ell)))
}

/// `U`, `V`, `W`, `𝒜`, `ℬ` or `Eta` at the odd prime level `ell`, on the current rayon pool.
pub(crate) fn generate(family: Family, ell: u32, options: &Options) -> Result<Polynomial> {
    let shape = Shape::new(family, ell);
    shape.check()?;
    let wanted = shape.lift_bytes() + shape.workspace_bytes() * rayon::current_num_threads() as u64;
    let done = AtomicU64::new(0);
    generate_quietly(&shape, options.memory_up_to(wanted), options, || {
        let done = done.fetch_add(1, Ordering::Relaxed) + 1;
        let total = shape.primes() as u64;
        options.emit(Event::Work { done, total: total.max(done) });
    })
}

/// The same within `memory` bytes if one thread fits them, calling `tick` after each prime.
pub(crate) fn generate_quietly(
    shape: &Shape,
    memory: u64,
    options: &Options,
    tick: impl Fn() + Sync,
) -> Result<Polynomial> {
    shape.check()?;
    let (lift, residues, wraps) = confirmed(shape, |lift, quotients| {
        let residues = vec![OnceLock::new(); lift.primes.len()];
        for_each_prime(
            shape,
            &lift.primes,
            memory.saturating_sub(shape.lift_bytes()),
            options,
            |index, mut row| {
                lift.weigh(index, &mut row, quotients);
                residues[index].get_or_init(|| row);
                tick();
            },
        )?;
        Ok(residues.into_iter().filter_map(OnceLock::into_inner).collect::<Vec<Vec<u64>>>())
    })?;
    let coefficient = |sum: &mut Integer, position: usize| {
        rug::Assign::assign(sum, &lift.product * -(wraps[position] as i64));
        for (row, cofactor) in residues.iter().zip(&lift.cofactors) {
            *sum += cofactor * row[position];
        }
        sum.clone()
    };
    let all: Vec<Integer> =
        (0..wraps.len()).into_par_iter().with_min_len(256).map_init(Integer::new, coefficient).collect();

    let common = all
        .iter()
        .fold(Integer::from(lift.denominator), |common, c| if common == 1 { common } else { common.gcd(c) });
    let mut all = all.into_iter().map(|c| if common == 1 { c } else { c / &common });
    let rows = shape.row_lengths().map(|len| all.by_ref().take(len).collect()).collect();
    Ok(Polynomial {
        family: shape.family,
        level: shape.ell as u32,
        rows,
        denominator: lift.denominator / common,
    })
}

/// The polynomial on one curve, without ever holding the integer polynomial.
///
/// The moments are linear in the coefficients, so each prime adds its `yᵢ·M/mᵢ` to them modulo `p`
/// and is forgotten. Only the running `Σ yᵢ/mᵢ` is kept for each coefficient (after Sutherland).
pub(crate) fn moments_directly(
    shape: &Shape,
    weights: &Weights,
    memory: u64,
    options: &Options,
) -> Result<Moments> {
    shape.check()?;
    let field = &weights.base;
    let moments = |mut words: &[u64]| {
        weights.moments(
            shape.row_lengths().map(|len| words.split_off(..len).expect("a word for each coefficient")),
        )
    };
    let (lift, mut total, wraps) = confirmed(shape, |lift, quotients| {
        let total = Mutex::new(Moments::default());
        for_each_prime(shape, &lift.primes, memory, options, |index, mut row| {
            lift.weigh(index, &mut row, quotients);
            let part = moments(&row);
            let cofactor = field.reduce(&lift.cofactors[index]);
            total.lock().unwrap_or_else(PoisonError::into_inner).add_multiple(&part, &cofactor);
        })?;
        Ok(total.into_inner().unwrap_or_else(PoisonError::into_inner))
    })?;
    total.add_multiple(&moments(&wraps), &field.neg(&lift.product));
    Ok(total.over(field, &lift.denominator.into()))
}
