//! Modular composition by Brent and Kung's baby steps and giant steps.
//!
//! With `m` powers of the argument kept as residues, a polynomial of `n` coefficients costs `n/m`
//! modular products and one matrix product for each word-size prime.

use std::sync::Arc;

use super::{Element, Poly, Quotient, Spectrum};
use crate::arith::{Crt, Rows, Strided};

/// The map `g ↦ g(argument)` into a quotient ring.
pub(crate) struct Substitution<'q> {
    quotient: &'q Quotient<'q>,
    crt: Arc<Crt>,
    /// For each prime, the baby powers one after another, scaled to be lifted.
    babies: Rows,
    count: usize,
    /// The distance between two powers in a row.
    width: usize,
    giant: Spectrum,
}

impl<'q> Substitution<'q> {
    /// Prepares for polynomials that have `coefficients` coefficients in all.
    pub(crate) fn new(quotient: &'q Quotient<'q>, argument: &Element, coefficients: usize) -> Self {
        let (ring, degree) = (quotient.ring, quotient.degree());
        let count = coefficients.isqrt().clamp(1, degree);
        let crt = ring.crt(ring.primes_for(count, 2));
        let width = degree.next_multiple_of(8);
        let mut powers = ring.zeros(count * width);
        powers.copy_from(0, &quotient.one().0, 0..degree);
        let (step, mut power) = (quotient.spectrum(argument), argument.clone());
        for i in 1..count {
            powers.copy_from(i * width, &power.0, 0..degree);
            power = quotient.product(&quotient.spectrum(&power), &step);
        }

        let len = powers.len();
        let [mut residues, mut babies] = [0; 2].map(|_| Rows::new(crt.primes.len(), len));
        ring.kernels.to_residues(
            &crt,
            ring.limbs(),
            &mut residues,
            ring.canonical(&powers).view(0),
            len,
            len,
        );
        for (i, scale) in ring.scales(&crt, 1).into_iter().enumerate() {
            let scale = Strided { words: &[scale], stride: 1 };
            ring.kernels.matrix_product(
                &crt.primes[i],
                (babies.row_mut(i), 0),
                scale,
                residues.from(i),
                [1, 1, len],
            );
        }
        Self { quotient, crt, babies, count, width, giant: quotient.spectrum(&power) }
    }

    /// `g(argument)`.
    pub(crate) fn apply(&self, g: &Poly) -> Element {
        let Self { quotient, count, width, .. } = *self;
        let (ring, crt) = (quotient.ring, &*self.crt);
        let chunks = g.len().div_ceil(count).max(1);
        let span = (chunks * count).next_multiple_of(8);
        let mut scalars = Rows::new(crt.primes.len(), span);
        ring.kernels.to_residues(crt, ring.limbs(), &mut scalars, ring.canonical(g).view(0), g.len(), span);
        let mut residues = Rows::new(crt.primes.len(), chunks * width);
        for (i, prime) in crt.primes.iter().enumerate() {
            let scalars = Strided { words: scalars.row(i), stride: count };
            let babies = Strided { words: self.babies.row(i), stride: width };
            ring.kernels.matrix_product(
                prime,
                (residues.row_mut(i), width),
                scalars,
                babies,
                [chunks, count, width],
            );
        }
        let mut parts = ring.zeros(chunks * width);
        ring.kernels.lift(&ring.modulus, crt, &mut parts, residues.from(0), chunks * width);

        let part = |chunk: usize| Element(parts.slice(chunk * width..chunk * width + quotient.degree()));
        (0..chunks - 1).rev().fold(part(chunks - 1), |sum, chunk| {
            quotient.add(&quotient.product(&quotient.spectrum(&sum), &self.giant), &part(chunk))
        })
    }
}
