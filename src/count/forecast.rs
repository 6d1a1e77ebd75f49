//! How long the jobs that have no plan of their own will take, mostly by the planner's costs.
//! Times are in nanoseconds.

use std::time::Duration;

use super::direct::{has_formula, supersingular};
use super::planner::cost::Costs;
use super::planner::plan::{Plan, Resources};
use super::planner::step::Step;
use super::{Condition, Counter};
use crate::fricke::Family;
use crate::fricke::generate::series::Shape;
use crate::fricke::supply::Stock;
use crate::integer::product_time;
use crate::{Backend, Curve, Event, Field, Options, PrimeField, Result};

/// Some 30,000 years, at which an expected time is cut off so that it fits a [`Duration`].
const LONGEST: f64 = 1e21;

/// An expected time as a [`Duration`].
pub(crate) fn duration(time: f64) -> Duration {
    Duration::from_secs_f64(if time < LONGEST { time.max(0.0) } else { LONGEST } * 1e-9)
}

/// The products in the field for each bit of a scalar multiplication.
pub(super) const MULTIPLICATION_PRODUCTS: f64 = 12.0;

/// Tells the observer of work on single elements that is expected to take this time, if that is a second
/// or more.
pub(super) fn announce(time: f64, options: &Options) {
    if time >= 1e9 {
        options.emit(Event::Planned { expected: duration(time), resumed: 0 });
    }
}

/// The same for work of so many products in `field` for each of its bits.
pub(super) fn announce_products(products_a_bit: f64, field: &impl Field, options: &Options) {
    if options.observer.is_some() {
        let size = field.size();
        announce(products_a_bit * f64::from(size.significant_bits()) * product_time(size), options);
    }
}

impl Counter {
    /// The wall-clock time of a count by modular polynomials; `None` if the field has no plan. `p > 3`.
    pub(super) fn count_time(&self, field: &impl Field) -> Result<Option<f64>> {
        let plan = self.install(|| Ok(self.engine.new_plan(field, &self.options).ok()))?;
        Ok(plan.map(|plan| plan.time_left(&Vec::from_iter(&plan.steps), &[], true)))
    }

    /// The wall-clock time of the work on the odd `primes`, with the polynomials of these families.
    pub(super) fn primes_time(&self, field: &impl Field, primes: &[u32], families: &[Family]) -> Result<f64> {
        if primes.is_empty() {
            return Ok(0.0);
        }
        let options = &self.options;
        let costs = Costs::new(options.backend.resolve()?, field);
        let memory = options.memory_budget();
        let mut stock = self.engine.supply.stock(families, options);
        let time: f64 =
            primes.iter().map(|&ell| Step::new(ell, &costs, families, &mut stock, memory).time).sum();
        self.install(|| Ok(time / rayon::current_num_threads() as f64))
    }

    /// Tells the observer how long the work on the odd `primes` is expected to take.
    pub(crate) fn announce_primes(
        &self,
        field: &impl Field,
        primes: &[u32],
        families: &[Family],
    ) -> Result<()> {
        if self.options.observer.is_some() && !primes.is_empty() {
            let expected = duration(self.primes_time(field, primes, families)?);
            self.options.emit(Event::Planned { expected, resumed: 0 });
        }
        Ok(())
    }

    /// The wall-clock time for each of many random curves that are screened side by side. `p > 3`.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command asks"))]
    pub(crate) fn screening_time(&self, field: &impl Field, condition: &Condition) -> Result<f64> {
        let mut plan = self.install(|| self.engine.new_plan(field, &self.options))?;
        plan.order_for_rejections();
        let mut left = plan.time_left(&Vec::from_iter(&plan.steps), &[], true);
        let mut surviving = condition.survival(2);
        let mut total = 0.0;
        for step in &plan.steps {
            let time = plan.time_left(&[step], &[], false).min(left);
            total += surviving * time;
            left -= time;
            surviving *= condition.survival(step.ell);
        }
        Ok(total)
    }
}

/// The time that one thread takes to make a polynomial of odd prime level from series.
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command asks"))]
pub(crate) fn generation_time(shape: &Shape, backend: Backend) -> Result<f64> {
    // It does not depend on the field.
    Ok(Costs::new(backend.resolve()?, &PrimeField::new(5)?).generation(shape))
}

/// Fails if no machine could count a general curve over `field`. Only the size of `p > 3` matters.
pub(crate) fn check_field_size(field: &PrimeField) -> Result<()> {
    let backend = Backend::Auto.resolve()?;
    let resources = Resources { backend, stock: Stock::roomy(), memory: 1 << 50, threads: 1 };
    Plan::new(field, &[Family::Eta], resources).map(drop)
}

/// The same for a curve that is [plainly ordinary](supersingular::is_plainly_ordinary), unless a formula gives
/// its order. It does not matter whether `p` is prime.
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command asks"))]
pub(crate) fn check_curve_size(curve: &Curve) -> Result<()> {
    let is_general = !has_formula(curve) && supersingular::is_plainly_ordinary(curve);
    if is_general { check_field_size(curve.field()) } else { Ok(()) }
}
