//! The ring `F_p[X]/f`, by Montgomery's reduction between `Xⁿ + 1` and `Xⁿ − 1` (after McLaughlin).
//!
//! Take a transform size `n ≥ deg f`, and `g = −1/f mod Xⁿ + 1`. For a product `c = ab`, the
//! polynomial `q = cg mod Xⁿ + 1` makes `c + qf` a multiple of `Xⁿ + 1`. The cofactor has degree
//! below `n`, so it can be read modulo `Xⁿ − 1`, where `Xⁿ + 1` is 2. So `c + qf mod Xⁿ − 1` is
//! `c/R mod f` with `R = (Xⁿ + 1)/2`, and elements are kept multiplied by `R`.
//!
//! `q` is one triple product, taken modulo half as many primes again. A squaring thus costs
//! 6 transforms of size `n` for each prime of a plain product, where Barrett's reduction needs 10.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use rug::Integer;

use super::product::Plan;
use super::{Poly, Ring};
use crate::arith::{Factor, Operation, Rows, Term, Wrap, transform_size};
use crate::{Cancel, Result};

/// An element of a [`Quotient`]: `deg f` coefficients, times `R`.
#[derive(Clone)]
pub(crate) struct Element(pub(super) Poly);

/// The values of an element at the roots of `Xⁿ + 1` and of `Xⁿ − 1`, ready to be multiplied.
pub(crate) struct Spectrum {
    negacyclic: Rows,
    cyclic: Rows,
}

/// `F_p[X]/f` for a monic `f` of positive degree. It belongs to one thread.
pub(crate) struct Quotient<'a> {
    pub(crate) ring: &'a Ring,
    modulus: Poly,
    negacyclic: Arc<Plan>,
    pub(super) cyclic: Arc<Plan>,
    /// The values of `g` and of `gX`, scaled to be lifted.
    reducers: [Rows; 2],
    /// The cyclic values of `f`, and of `X` times what a product of residues divides by.
    modulus_values: Rows,
    x_values: Rows,
    radix: Poly,
    one: Element,
    scratch: RefCell<Scratch>,
    /// The plan and the values of the series inverse of the reversed modulus.
    reciprocal: OnceCell<(Arc<Plan>, Rows)>,
}

struct Scratch {
    rows: Rows,
    quotient_values: Rows,
    shifted: Rows,
    poly: Poly,
}

impl<'a> Quotient<'a> {
    /// `modulus` must have positive degree.
    pub(crate) fn new(ring: &'a Ring, modulus: &Poly) -> Self {
        let modulus = ring.monic(modulus);
        let degree = modulus.len() - 1;
        // Over a small field f may share a factor with Xⁿ + 1, but not for every n.
        let mut size = transform_size(degree);
        let inverse = loop {
            match negacyclic_inverse(ring, &wrapped(ring, &modulus, size, Wrap::Negacyclic)) {
                Some(inverse) => break inverse,
                None => size = transform_size(size + 1),
            }
        };
        let negacyclic = ring.plan(size, Wrap::Negacyclic, ring.primes_for(2 * degree * size, 3));
        let cyclic = ring.cyclic_plan(size);

        let mut radix = ring.zeros(size + 1);
        let half = (ring.p().clone() + 1u32) >> 1u32;
        ring.set(&mut radix, 0, &half);
        ring.set(&mut radix, size, &half);
        let rows = || Rows::new(negacyclic.transforms.len(), negacyclic.span);
        let scratch =
            Scratch { rows: rows(), quotient_values: rows(), shifted: rows(), poly: ring.zeros(size) };
        Self {
            ring,
            reducers: reducers(ring, &negacyclic, &ring.canonical(&ring.neg(&inverse))),
            modulus_values: ring
                .values(&cyclic, &ring.canonical(&wrapped(ring, &modulus, size, Wrap::Cyclic))),
            x_values: x_values(ring, &cyclic),
            one: Element(ring.rem(&radix, &modulus)),
            scratch: RefCell::new(scratch),
            reciprocal: OnceCell::new(),
            radix,
            modulus,
            negacyclic,
            cyclic,
        }
    }

    /// The monic modulus.
    pub(crate) fn modulus(&self) -> &Poly {
        &self.modulus
    }

    pub(crate) fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    /// The class of any polynomial.
    pub(crate) fn enter(&self, a: &Poly) -> Element {
        let ring = self.ring;
        let a = ring.trim(a.clone());
        let radix = if 2 * a.len() < self.degree() { &self.one.0 } else { &self.radix };
        Element(ring.rem(&ring.mul(&a, radix), &self.modulus))
    }

    /// The polynomial of least degree in the class `a`.
    pub(crate) fn leave(&self, a: &Element) -> Poly {
        self.mul(a, &Element(self.ring.monomial(0))).0
    }

    /// That polynomial times a unit that depends only on the ring, at no cost. It serves for a
    /// gcd with the modulus, or for a linear form.
    pub(crate) fn associate<'e>(&self, a: &'e Element) -> &'e Poly {
        &a.0
    }

    pub(crate) fn one(&self) -> Element {
        self.one.clone()
    }

    pub(crate) fn constant(&self, value: &Integer) -> Element {
        self.scale(&self.one, value)
    }

    pub(crate) fn x(&self) -> Element {
        self.times_x(&self.one)
    }

    pub(crate) fn times_x(&self, a: &Element) -> Element {
        Element(self.ring.rem(&a.0.shifted(1), &self.modulus))
    }

    pub(crate) fn add(&self, a: &Element, b: &Element) -> Element {
        Element(self.ring.add(&a.0, &b.0))
    }

    pub(crate) fn sub(&self, a: &Element, b: &Element) -> Element {
        Element(self.ring.sub(&a.0, &b.0))
    }

    pub(crate) fn scale(&self, a: &Element, factor: &Integer) -> Element {
        Element(self.ring.scale(&a.0, factor))
    }

    pub(crate) fn is_zero(&self, a: &Element) -> bool {
        self.ring.is_zero(&a.0)
    }

    pub(crate) fn equal(&self, a: &Element, b: &Element) -> bool {
        self.is_zero(&self.sub(a, b))
    }

    /// `a/b`, if `b` is a unit.
    pub(crate) fn divide(&self, a: &Element, b: &Element) -> Option<Element> {
        // The factors R cancel, the product divides by R, and the inverse enters to make up for it.
        let inverse = self.ring.inverse_mod(&self.leave(b), &self.modulus)?;
        Some(self.mul(a, &self.enter(&inverse)))
    }

    pub(crate) fn spectrum(&self, a: &Element) -> Spectrum {
        let rows = |plan: &Plan| Rows::new(plan.transforms.len(), plan.span);
        let mut spectrum = Spectrum { negacyclic: rows(&self.negacyclic), cyclic: rows(&self.cyclic) };
        let canonical = &mut self.scratch.borrow_mut().poly;
        self.ring.apply_into(canonical, a.0.len(), Operation::Canonical(a.0.view(0)));
        self.transform(&mut spectrum, canonical);
        spectrum
    }

    /// `a` must be canonical, or fresh from a lift.
    fn transform(&self, spectrum: &mut Spectrum, a: &Poly) {
        let (kernels, span) = (self.ring.kernels, self.cyclic.span);
        let Spectrum { negacyclic, cyclic } = spectrum;
        kernels.to_residues(&self.negacyclic.crt, a.limbs(), negacyclic, a.view(0), a.len(), span);
        let words = cyclic.rows() * cyclic.stride();
        cyclic.tail_mut(0)[..words].copy_from_slice(&negacyclic.tail(0)[..words]);
        for (plan, rows) in [(&self.cyclic, cyclic), (&self.negacyclic, negacyclic)] {
            kernels.forward(&plan.transforms, rows.onto(0), plan.transforms.len());
        }
    }

    /// Sets `out` to `(ab − cd)/R` or `ab/R`; to `abX/R` if `shift` is set.
    fn reduce(&self, out: &mut Poly, [a, b]: [&Spectrum; 2], minus: Option<[&Spectrum; 2]>, shift: bool) {
        let ring @ Ring { kernels, modulus, .. } = self.ring;
        let Scratch { rows, quotient_values, shifted, poly } = &mut *self.scratch.borrow_mut();
        let (extra, [c, d]) = (usize::from(minus.is_some()), minus.unwrap_or([a, b]));

        ring.invert_sum(&self.negacyclic, rows, 1 + extra, |i| {
            let [a, b, c, d] = [a, b, c, d].map(|spectrum| spectrum.negacyclic.from(i));
            ([Term::plus(a, b), Term::minus(c, d)], Factor::Rows(self.reducers[usize::from(shift)].from(i)))
        });
        kernels.lift(modulus, &self.negacyclic.crt, poly, rows.from(0), self.radix.len() - 1);

        ring.values_into(&self.cyclic, quotient_values, poly);
        if shift {
            let term = Term::plus(b.cyclic.from(0), self.x_values.from(0));
            kernels.pointwise(&self.cyclic.transforms, shifted.onto(0), &[term], Factor::None);
        }
        ring.invert_sum(&self.cyclic, rows, 2 + extra, |i| {
            let [q, f, a, b, c, d] = [
                &*quotient_values,
                &self.modulus_values,
                &a.cyclic,
                if shift { &*shifted } else { &b.cyclic },
                &c.cyclic,
                &d.cyclic,
            ]
            .map(|rows: &Rows| rows.from(i));
            (
                [Term::plus(q, f), Term::plus(a, b), Term::minus(c, d)],
                Factor::Constants(&self.cyclic.scales[i..]),
            )
        });
        kernels.lift(modulus, &self.cyclic.crt, out, rows.from(0), self.degree());
    }

    pub(crate) fn product(&self, a: &Spectrum, b: &Spectrum) -> Element {
        let mut out = self.ring.zeros(self.degree());
        self.reduce(&mut out, [a, b], None, false);
        Element(out)
    }

    /// `ab − cd`, with one reduction.
    pub(crate) fn cross(&self, a: &Spectrum, b: &Spectrum, c: &Spectrum, d: &Spectrum) -> Element {
        let mut out = self.ring.zeros(self.degree());
        self.reduce(&mut out, [a, b], Some([c, d]), false);
        Element(out)
    }

    pub(crate) fn mul(&self, a: &Element, b: &Element) -> Element {
        self.product(&self.spectrum(a), &self.spectrum(b))
    }

    pub(crate) fn square(&self, a: &Element) -> Element {
        let spectrum = self.spectrum(a);
        self.product(&spectrum, &spectrum)
    }

    /// `X^exponent`. The products by `X` ride along with the squarings.
    pub(crate) fn pow_x(&self, exponent: &Integer, cancel: &Cancel) -> Result<Element> {
        let Some(top) = exponent.significant_bits().checked_sub(1) else { return Ok(self.one()) };
        let mut power = self.x();
        let mut spectrum = self.spectrum(&power);
        for bit in (0..top).rev() {
            cancel.check()?;
            self.reduce(&mut power.0, [&spectrum; 2], None, exponent.get_bit(bit));
            if bit > 0 {
                self.transform(&mut spectrum, &power.0);
            }
        }
        Ok(power)
    }

    /// `base^exponent`, by sliding windows.
    pub(crate) fn pow(&self, base: &Element, exponent: &Integer, cancel: &Cancel) -> Result<Element> {
        let mut bits = exponent.significant_bits();
        let width = (1..=5).min_by_key(|width| (1 << (width - 1)) + bits / (width + 1)).unwrap_or(1);
        let mut odd_powers = vec![self.spectrum(base)];
        let square = self.spectrum(&self.product(&odd_powers[0], &odd_powers[0]));
        for i in 1..1 << (width - 1) {
            odd_powers.push(self.spectrum(&self.product(&odd_powers[i - 1], &square)));
        }
        let mut power = self.one();
        let mut spectrum = self.spectrum(&power);
        let mut step = |other: Option<&Spectrum>| {
            self.reduce(&mut power.0, [&spectrum, other.unwrap_or(&spectrum)], None, false);
            self.transform(&mut spectrum, &power.0);
        };
        while bits > 0 {
            cancel.check()?;
            let window = bits.saturating_sub(width)..bits;
            let low = window.clone().find(|&bit| exponent.get_bit(bits - 1) && exponent.get_bit(bit));
            let window = low.unwrap_or(bits - 1)..bits;
            if bits < exponent.significant_bits() {
                window.clone().for_each(|_| step(None));
            }
            if low.is_some() {
                let odd =
                    window.clone().rev().fold(0, |value, bit| 2 * value + usize::from(exponent.get_bit(bit)));
                step(Some(&odd_powers[odd / 2]));
            }
            bits = window.start;
        }
        Ok(power)
    }

    /// The vector whose dot product with the [`associate`](Self::associate) of any `b` is
    /// `L(ab)`, for one fixed linear form `L` that is not zero. It costs one plain product.
    ///
    /// `L` takes the top coefficient of the associate, up to a unit; those of `aXⁱ mod f` are the
    /// expansion of `a/f` at infinity.
    pub(crate) fn linear_form(&self, a: &Element) -> Poly {
        let (ring, degree) = (self.ring, self.degree());
        let (plan, reciprocal) = self.reciprocal.get_or_init(|| {
            let plan = ring.cyclic_plan(transform_size(2 * degree - 1));
            let values = ring.values(&plan, &ring.inverse_series(&self.modulus.reversed(), degree));
            (plan, values)
        });
        ring.product_of_values(plan, &ring.values(plan, &a.0.reversed()), reciprocal, degree)
    }
}

/// `a`, of at most `2·size` coefficients, modulo `X^size ∓ 1`.
fn wrapped(ring: &Ring, a: &Poly, size: usize, wrap: Wrap) -> Poly {
    let (low, high) = (a.slice(0..size), a.slice(size..2 * size));
    if wrap == Wrap::Cyclic { ring.add(&low, &high) } else { ring.sub(&low, &high) }
}

/// `1/a mod Xⁿ + 1`, where `n` is the length of `a`, by Graeffe's halving: `a(X)·a(−X)` is a
/// polynomial in `X²`.
fn negacyclic_inverse(ring: &Ring, a: &Poly) -> Option<Poly> {
    let size = a.len();
    if size <= 8 || size != transform_size(size) {
        return ring.inverse_mod(a, &ring.add(&ring.monomial(size), &ring.monomial(0)));
    }
    let plan = ring.plan(size, Wrap::Negacyclic, ring.primes_for(2 * size * size, 3));
    let odd = a.gather(size, |i| if i % 2 == 1 { i } else { size });
    let conjugate = ring.values(&plan, &ring.sub(&ring.sub(a, &odd), &odd));
    let norm = ring.product_of_values(&plan, &ring.values(&plan, a), &conjugate, size);
    let inverse = negacyclic_inverse(ring, &norm.gather(size / 2, |i| 2 * i))?;
    let spread = inverse.gather(size, |i| if i % 2 == 0 { i / 2 } else { size });
    Some(ring.product_of_values(&plan, &ring.values(&plan, &spread), &conjugate, size))
}

/// The values of `X` in Montgomery form, so that a product by them is a plain one.
fn x_values(ring: &Ring, plan: &Plan) -> Rows {
    let mut rows = Rows::new(plan.transforms.len(), plan.span);
    for (i, transform) in plan.transforms.iter().enumerate() {
        let word = &mut rows.row_mut(i)[1..2];
        word[0] = transform.prime.power_of_two(ring.kernels.radix_bits());
        ring.kernels.encode(word);
    }
    ring.kernels.forward(&plan.transforms, rows.onto(0), plan.transforms.len());
    rows
}

/// The values of `g` and of `gX`, as the last factor of a product that is to be lifted.
fn reducers(ring: &Ring, plan: &Plan, g: &Poly) -> [Rows; 2] {
    let (values, x) = (ring.values(plan, g), x_values(ring, plan));
    let [mut ones, mut plain, mut shifted] = [0; 3].map(|_| Rows::new(plan.transforms.len(), plan.span));
    // The scales allow for two products. Each one here multiplies by a factor that makes up for it.
    let mut scales = plan.scales.clone();
    for (i, (transform, scale)) in plan.transforms.iter().zip(scales.chunks_mut(1)).enumerate() {
        let (prime, mut one) = (&transform.prime, [transform.prime.power_of_two(ring.kernels.radix_bits())]);
        ring.kernels.decode(prime, scale);
        scale[0] = prime.mul(scale[0], one[0]);
        ring.kernels.encode(scale);
        ring.kernels.encode(&mut one);
        ones.row_mut(i).fill(one[0]);
    }
    for (out, other) in [(&mut plain, &ones), (&mut shifted, &x)] {
        let term = Term::plus(values.from(0), other.from(0));
        ring.kernels.pointwise(&plan.transforms, out.onto(0), &[term], Factor::Constants(&scales));
    }
    [plain, shifted]
}
