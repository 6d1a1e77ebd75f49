//! What chosen primes say about the trace of one curve: each by its modular polynomial, or all from one
//! count if that is expected to be quicker.

use std::time::{Duration, Instant};

use rug::Integer;

use super::engine::Goal;
use super::prime::families;
use super::{Answer, Counter, direct};
use crate::curve::CurveRef;
use crate::fricke::Family;
use crate::fricke::generate::series::Shape;
use crate::fricke::specialise::Scaled;
use crate::isogeny::splitting::Orders;
use crate::{Curve, Error, ExtensionCurve, Field, Residue, ResidueKind, Result};

/// Over an extension of up to this many bits, a residue is read off a count, which never degenerates.
const COUNTED_BITS: u32 = 54;

/// The residues of one curve. Threads may share it.
pub(crate) struct Tracer<'a> {
    counter: &'a Counter,
    curve: CurveRef<'a>,
    /// The trace, if the curve was counted.
    trace: Option<Integer>,
    /// The part of the time of that count which each prime bears.
    share: Duration,
}

impl<'a> Tracer<'a> {
    /// Prepares for `primes`. Those that [`residue`](Self::residue) would refuse are left for it to refuse.
    pub(crate) fn new<F: Field>(counter: &'a Counter, curve: &'a Curve<F>, primes: &[u32]) -> Result<Self> {
        let start = Instant::now();
        let field = curve.field();
        let families = families(counter.options.isogeny, counter.options.polynomials);
        let mut primes: Vec<u32> = primes.iter().copied().filter(|&ell| check(field, ell).is_ok()).collect();
        let trace = counter.trace_if_quicker(curve.by_field(), &primes, families, 1.0)?;
        let share = start.elapsed() / primes.len().max(1) as u32;
        if trace.is_none() {
            primes.retain(|&ell| ell > 2 && *field.characteristic() > ell);
            counter.announce_primes(field, &primes, families)?;
        }
        Ok(Self { counter, curve: curve.by_field(), trace, share })
    }

    /// What the prime `ell` says about the trace; `None` if its polynomials degenerate on this curve.
    pub(crate) fn residue(&self, ell: u32) -> Result<Option<Residue>> {
        match self.curve {
            CurveRef::Prime(curve) => self.find(curve, ell, true),
            CurveRef::Extension(curve) => self.find(curve, ell, suits_polynomial(curve, ell)),
        }
    }

    fn find<F: Field>(&self, curve: &Curve<F>, ell: u32, by_polynomial: bool) -> Result<Option<Residue>> {
        let Self { counter, .. } = self;
        check(curve.field(), ell)?;
        let trace = match &self.trace {
            Some(trace) => trace.mod_u(ell),
            None if by_polynomial => {
                return counter.install(|| counter.engine.residue(curve, ell, &counter.options));
            }
            None => counter.count(curve)?.trace.mod_u(ell),
        };
        let trace = u64::from(trace);
        let (kind, traces) = match ell {
            2 => (ResidueKind::Schoof, vec![trace]),
            _ => (Orders::new(ell, curve.field().size()).alike(trace))
                .map_or((ResidueKind::Elkies, vec![trace]), |traces| (ResidueKind::Atkin, traces)),
        };
        Ok(Some(Residue { ell, kind, modulus: ell.into(), traces, time: self.share }))
    }
}

/// Fails unless `ell` can be asked about.
fn check(field: &impl Field, ell: u32) -> Result<()> {
    let why = if !primal::is_prime(ell.into()) {
        "is not prime".into()
    } else if *field.characteristic() == ell {
        "is the characteristic; choose another prime".into()
    } else if ell > Shape::MAX_LEVEL {
        format!("is past {}, the largest level that can be generated", Shape::MAX_LEVEL)
    } else {
        return Ok(());
    };
    Err(Error::InvalidArgument(format!("ℓ = {ell} {why}")))
}

/// Otherwise the formulas do not hold, or a count is sure to be quicker.
fn suits_polynomial(curve: &ExtensionCurve, ell: u32) -> bool {
    let field = curve.field();
    *field.characteristic() > ell.max(3)
        && field.size().significant_bits() > COUNTED_BITS
        && Scaled::new(curve).is_some_and(|scaled| field.degree_of(scaled.u()) > 1)
}

impl Counter {
    /// The trace, if a count is expected to take less than the fraction `spared` of the work on `primes`
    /// with the polynomials of these families. No prime is past the largest level.
    pub(crate) fn trace_if_quicker(
        &self,
        curve: CurveRef<'_>,
        primes: &[u32],
        families: &[Family],
        spared: f64,
    ) -> Result<Option<Integer>> {
        let Some(&largest) = primes.iter().max() else { return Ok(None) };
        self.options.cancel.check()?;
        let odd: Vec<u32> = primes.iter().copied().filter(|&ell| ell > 2).collect();
        let answer = match curve {
            CurveRef::Prime(curve) => match direct::count_directly(curve, self.options.seed)? {
                Some((order, _)) => return Ok(Some(1u32 - order + curve.p())),
                None if !self.prefers_count(curve.field(), &odd, families, spared)? => return Ok(None),
                // The checkpoint is left alone, since it may be another curve's.
                None => self
                    .install(|| self.engine.pursue(curve, Goal::Order(None), None, &self.options))
                    .and_then(|outcome| self.checked(curve, outcome)),
            },
            CurveRef::Extension(extension) => {
                if suits_polynomial(extension, largest)
                    && !self.prefers_count(extension.field(), &odd, families, spared)?
                {
                    return Ok(None);
                }
                self.answer(curve, Goal::Order(None))
            }
        };
        match answer {
            Ok(Answer::Count(count)) => Ok(Some(count.trace)),
            Ok(_) => unreachable!("a plain count ends in a trace"),
            // Some primes may be within reach where a count is not.
            Err(error) if error.is_bad_input() => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn prefers_count(
        &self,
        field: &impl Field,
        odd: &[u32],
        families: &[Family],
        spared: f64,
    ) -> Result<bool> {
        let saving = spared * self.primes_time(field, odd, families)?;
        Ok(saving > 0.0 && self.count_time(field)?.is_some_and(|time| time < saving))
    }
}
