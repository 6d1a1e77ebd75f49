//! Products in `F_p[X]`: exact integer products modulo enough word-size primes, lifted modulo `p`.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::{Poly, Ring};
use crate::arith::{Crt, Factor, Operation, PRIME_BITS, Rows, Term, Transform, Wrap, transform_size};

/// The transforms of one size modulo the first few primes.
pub(super) struct Plan {
    pub(super) crt: Arc<Crt>,
    pub(super) transforms: Vec<Transform>,
    /// The factor that makes a pointwise product ready to be inverted and lifted.
    pub(super) scales: Vec<u64>,
    pub(super) span: usize,
}

impl Plan {
    /// Room for one polynomial's values.
    pub(super) fn rows(&self) -> Rows {
        Rows::new(self.transforms.len(), self.span)
    }
}

/// Values made once for each key, without holding a lock while they are made.
struct Memo<K, V>(Mutex<HashMap<K, Arc<OnceLock<Arc<V>>>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V> Memo<K, V> {
    fn get(&self, key: K, make: impl FnOnce() -> V) -> Arc<V> {
        let cell = self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default().clone();
        cell.get_or_init(|| Arc::new(make())).clone()
    }
}

/// The tables of a ring.
#[derive(Default)]
pub(super) struct Plans {
    by_shape: Memo<(usize, Wrap, usize), Plan>,
    crts: Memo<usize, Crt>,
}

impl Ring {
    /// How many primes identify a signed sum of `terms` products of `factors` values below `p`.
    pub(crate) fn primes_for(&self, terms: usize, factors: u32) -> usize {
        let (mantissa, exponent) = self.p().to_f64_exp();
        let bits =
            f64::from(factors) * (f64::from(exponent) + mantissa.log2()) + (2.001 * terms as f64).log2();
        // The k-th prime falls short of PRIME_BITS by about k·2⁻¹⁹ bits.
        let count = bits / f64::from(PRIME_BITS);
        ((bits + 1e-3 + count * count * 4e-6) / f64::from(PRIME_BITS)).ceil() as usize
    }

    pub(super) fn crt(&self, count: usize) -> Arc<Crt> {
        self.plans.crts.get(count, || Crt::new(self.kernels, &self.modulus, count))
    }

    pub(super) fn plan(&self, size: usize, wrap: Wrap, count: usize) -> Arc<Plan> {
        self.plans.by_shape.get((size, wrap, count), || {
            let crt = self.crt(count);
            let transforms: Vec<_> =
                crt.primes.iter().map(|&prime| Transform::new(self.kernels, prime, size, wrap)).collect();
            Plan { scales: self.scales(&crt, size), span: transforms[0].span(), crt, transforms }
        })
    }

    /// For each prime, `(M/m)⁻¹/size`, times what two products of residues divide by.
    pub(super) fn scales(&self, crt: &Crt, size: usize) -> Vec<u64> {
        let mut scales: Vec<u64> = (crt.primes.iter().zip(&crt.cofactor_inverses))
            .map(|(prime, &cofactor)| {
                let radix = prime.power_of_two(self.kernels.radix_bits());
                prime.mul(prime.mul(cofactor, prime.inv_divisor(size as u64)), prime.mul(radix, radix))
            })
            .collect();
        self.kernels.encode(&mut scales);
        scales
    }

    /// The cyclic plan of `size`. It has room for `3·size` products of canonical coefficients.
    pub(super) fn cyclic_plan(&self, size: usize) -> Arc<Plan> {
        self.plan(size, Wrap::Cyclic, self.primes_for(3 * size, 2))
    }

    /// The values of `a`, which has at most as many coefficients as the plan's size.
    pub(super) fn values(&self, plan: &Plan, a: &Poly) -> Rows {
        let mut rows = plan.rows();
        self.values_into(plan, &mut rows, a);
        rows
    }

    pub(super) fn values_into(&self, plan: &Plan, rows: &mut Rows, a: &Poly) {
        self.kernels.to_residues(&plan.crt, self.limbs(), rows, a.view(0), a.len(), plan.span);
        self.kernels.forward(&plan.transforms, rows.onto(0), plan.transforms.len());
    }

    /// Sets `rows` to the coefficients of a pointwise sum of products, given for the primes from
    /// any one on. Rows are taken a few at a time, to be inverted while they are in the cache.
    pub(super) fn invert_sum<'t, const TERMS: usize>(
        &self,
        plan: &Plan,
        rows: &mut Rows,
        count: usize,
        sum: impl Fn(usize) -> ([Term<'t>; TERMS], Factor<'t>),
    ) {
        let group = (2048 / plan.span).max(1);
        for (number, transforms) in plan.transforms.chunks(group).enumerate() {
            let (first, (terms, factor)) = (number * group, sum(number * group));
            self.kernels.pointwise(transforms, rows.onto(first), &terms[..count], factor);
            self.kernels.inverse(transforms, rows.onto(first), transforms.len());
        }
    }

    /// `a` with every coefficient in `[0, p)`.
    pub(crate) fn canonical(&self, a: &Poly) -> Poly {
        self.apply(a.len(), Operation::Canonical(a.view(0)))
    }

    pub(crate) fn mul(&self, a: &Poly, b: &Poly) -> Poly {
        self.mul_low(a, b, (a.len() + b.len()).saturating_sub(1))
    }

    /// The first `len` coefficients of `ab`.
    pub(crate) fn mul_low(&self, a: &Poly, b: &Poly, len: usize) -> Poly {
        if a.len() > len || b.len() > len {
            return self.mul_low(&a.slice(0..len.min(a.len())), &b.slice(0..len.min(b.len())), len);
        }
        if a.is_empty() || b.is_empty() {
            return self.zeros(len);
        }
        // A coefficient sums about size/2 products of values below 2p: within the plan's room.
        let full = a.len() + b.len() - 1;
        let plan = self.cyclic_plan(transform_size(full));
        let left = self.values(&plan, a);
        let right = (!std::ptr::eq(a, b)).then(|| self.values(&plan, b));
        let mut product =
            self.product_of_values(&plan, &left, right.as_ref().unwrap_or(&left), len.min(full));
        product.resize(len);
        product
    }

    /// The first `len` coefficients of the wrapped product of two sets of values.
    pub(super) fn product_of_values(&self, plan: &Plan, left: &Rows, right: &Rows, len: usize) -> Poly {
        let mut rows = plan.rows();
        self.invert_sum(plan, &mut rows, 1, |i| {
            ([Term::plus(left.from(i), right.from(i))], Factor::Constants(&plan.scales[i..]))
        });
        let mut product = self.zeros(len);
        self.kernels.lift(&self.modulus, &plan.crt, &mut product, rows.from(0), len);
        product
    }
}
