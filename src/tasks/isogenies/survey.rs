//! The isogenies of one curve at several degrees, with one count if that saves time.
//!
//! There is no rational isogeny of degree `ℓ` exactly when `t² − 4q` is not a square modulo `ℓ`. So the
//! trace answers for about half of the degrees, which then need no polynomial.

use rug::Integer;

use super::{Isogenies, Lister};
use crate::fricke::choice::families;
use crate::fricke::generate::series::Shape;
use crate::fricke::{Family, Generator};
use crate::poly::Ring;
use crate::{Counter, Curve, Error, Field, IsogenyMethod, Options, Polynomials, Result};

/// The part of the work that knowing the trace is expected to spare.
const ATKIN_PROPORTION: f64 = 0.5;

pub(crate) struct Survey<'a, F: Field> {
    curve: &'a Curve<F>,
    options: &'a Options,
    /// The trace, if the curve was counted.
    trace: Option<Integer>,
}

impl<'a, F: Field> Survey<'a, F> {
    /// Prepares for `degrees`. Those that [`list`](Self::list) would refuse are left for it to refuse.
    pub(crate) fn new(curve: &'a Curve<F>, degrees: &[u32], options: &'a Options) -> Result<Self> {
        let mut survey = Self { curve, options, trace: None };
        let is_feasible =
            |&ell: &u32| (3..=Shape::max_level(Family::U)).contains(&ell) && survey.check(ell).is_ok();
        let mut degrees: Vec<u32> =
            degrees.iter().copied().take_while(|ell| *ell == 2 || is_feasible(ell)).collect();
        degrees.retain(|&ell| ell > 2);
        let families = families(options.isogeny, Polynomials::Fricke);
        let counter = counter(options)?;
        survey.trace = counter.trace_if_quicker(curve.by_field(), &degrees, families, ATKIN_PROPORTION)?;
        degrees.retain(|&ell| survey.splitting_degree(ell).is_none());
        counter.announce_primes(curve.field(), &degrees, families)?;
        Ok(survey)
    }

    /// The rational isogenies of degree `ell`.
    pub(crate) fn list(&self, ell: u32) -> Result<Isogenies<F>> {
        let Self { curve, options, .. } = *self;
        self.check(ell)?;
        options.cancel.check()?;
        if let splitting_degree @ Some(_) = self.splitting_degree(ell) {
            return Ok(Isogenies { isogenies: Vec::new(), splitting_degree });
        }
        let ring = &Ring::new(curve.field(), options.backend)?;
        let lister = Lister { ring, curve, ell, options };
        options.install(|| if ell == 2 { lister.of_degree_two() } else { lister.of_odd_degree() })
    }

    /// Whether a degree is refused does not depend on the trace.
    fn check(&self, ell: u32) -> Result<()> {
        let p = self.curve.field().characteristic();
        if !primal::is_prime(ell.into()) {
            return Err(Error::InvalidArgument(format!("the degree {ell} is not prime")));
        }
        if *p <= ell.max(3) {
            return Err(Error::InvalidArgument(format!(
                "p = {p} is too small for isogenies of degree {ell}: the formulas divide by the integers up to {}",
                ell.max(3)
            )));
        }
        if ell == 2 { Ok(()) } else { Generator::Series.accepts(Family::U, ell, self.options) }
    }

    /// `None` unless the trace is known and allows no isogeny.
    fn splitting_degree(&self, ell: u32) -> Option<u32> {
        splitting_degree(self.trace.as_ref()?, self.curve.field().size(), ell)
    }
}

/// A counter for a listing with these options.
pub(super) fn counter(options: &Options) -> Result<Counter> {
    Counter::new(Options { isogeny: IsogenyMethod::Atkin, checkpoint: None, ..options.clone() })
}

/// The order of Frobenius in `PGL₂(F_ℓ)` over a field of this size; `None` if it has an eigenvalue.
pub(super) fn splitting_degree(trace: &Integer, size: &Integer, ell: u32) -> Option<u32> {
    let [t, q] = [trace, size].map(|n| u64::from(n.mod_u(ell)));
    let ell = u64::from(ell);
    if (0..ell).any(|x| (x * x + q) % ell == t * x % ell) {
        return None;
    }
    // φᵏ = uφ + v, by φ² = tφ − q, is a scalar when u = 0.
    let powers =
        std::iter::successors(Some((1, 0)), |&(u, v)| Some(((u * t + v) % ell, u * (ell - q) % ell)));
    Some(1 + powers.take_while(|&(u, _)| u != 0).count() as u32)
}
