//! The tables of one number-theoretic transform.
//!
//! A transform of size `n = r·2ᵏ`, with `r` one of 1, 3, 5, evaluates a polynomial at the roots of
//! `Xⁿ ∓ 1`. It splits that binomial into `r` smaller ones, then halves each one again and again:
//! `X²ʰ − w²` into `Xʰ − w` and `Xʰ + w`. The level with `c` binomials keeps its factors `w` at
//! `c..2c` of one table.

use super::prime::ROOT_ORDER;
use super::{Kernels, Prime};

/// Which binomial a product is taken modulo.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Wrap {
    /// `Xⁿ − 1`.
    Cyclic,
    /// `Xⁿ + 1`.
    Negacyclic,
}

/// The size of the largest transform that the primes have roots of unity for.
pub(crate) const MAX_CYCLIC_SIZE: usize = ROOT_ORDER as usize / 3;

/// The least size of a transform that is at least `len`, itself at most [`MAX_CYCLIC_SIZE`].
pub(crate) fn transform_size(len: usize) -> usize {
    let sizes = [1, 3, 5].map(|radix: usize| radix * len.div_ceil(radix).max(8).next_power_of_two());
    sizes.into_iter().filter(|&size| ROOT_ORDER.is_multiple_of(size as u64)).min().unwrap_or(MAX_CYCLIC_SIZE)
}

/// A transform of one size modulo one prime, for one back end.
pub(crate) struct Transform {
    pub(crate) prime: Prime,
    pub(super) size: usize,
    pub(super) radix: usize,
    pub(super) wrap: Wrap,
    pub(super) forward: Twiddles,
    pub(super) inverse: Twiddles,
}

/// The constants of one direction, encoded for the back end.
pub(super) struct Twiddles {
    pub(super) levels: Vec<u64>,
    /// The constants of the radix-3 or radix-5 butterfly.
    pub(super) odd: [u64; 5],
}

impl Transform {
    /// `size` must come from [`transform_size`], and be at most 2²¹ if the transform is negacyclic.
    pub(crate) fn new(kernels: &dyn Kernels, prime: Prime, size: usize, wrap: Wrap) -> Self {
        let order = if wrap == Wrap::Cyclic { size } else { 2 * size } as u64;
        assert!(
            size == transform_size(size) && ROOT_ORDER.is_multiple_of(order),
            "no transform of size {size}"
        );
        let radix = size >> size.trailing_zeros();
        let root = prime.pow(prime.root, ROOT_ORDER / order);
        let twiddles = |root| Twiddles::new(kernels, &prime, root, size, wrap);
        Self {
            prime,
            size,
            radix,
            wrap,
            forward: twiddles(root),
            inverse: twiddles(prime.pow(root, order - 1)),
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.size
    }

    /// How many words a row of values takes: the last levels work on pairs of vectors.
    pub(crate) fn span(&self) -> usize {
        self.size.next_multiple_of(16)
    }
}

impl Twiddles {
    /// `root` has order `size` if the transform is cyclic, else `2·size`.
    fn new(kernels: &dyn Kernels, prime: &Prime, root: u64, size: usize, wrap: Wrap) -> Self {
        let depth = size.trailing_zeros() as usize;
        let radix = size >> depth;
        let one = prime.power_of_two(kernels.radix_bits());
        // ω_d has order radix·2^d, and ζ_d order 2^d.
        let top = if wrap == Wrap::Cyclic { depth } else { depth + 1 };
        let mut omega = vec![root; top + 1];
        for d in (0..top).rev() {
            omega[d] = prime.mul(omega[d + 1], omega[d + 1]);
        }
        let zeta: Vec<u64> = omega.iter().map(|&w| prime.pow(w, radix as u64)).collect();

        let mut levels = vec![0; size + 16];
        for d in 0..depth {
            // Branch i descends from X^(2^depth) ∓ ω₀ⁱ; `first` is a 2^(d+1)-th root of that constant.
            let mut first = if wrap == Wrap::Cyclic { one } else { prime.mul(one, zeta[d + 2]) };
            for branch in levels[radix << d..radix << (d + 1)].chunks_exact_mut(1 << d) {
                branch[0] = first;
                for s in 0..d {
                    let (known, next) = branch.split_at_mut(1 << s);
                    for (new, &old) in next.iter_mut().zip(&*known) {
                        *new = prime.mul(old, zeta[s + 2]);
                    }
                }
                first = prime.mul(first, omega[d + 1]);
            }
        }
        let mut odd = odd_constants(prime, radix, omega[0]).map(|constant| prime.mul(constant, one));
        kernels.encode_residues(prime, &mut levels);
        kernels.arrange_twiddles(&mut levels[size / 2..size]);
        kernels.encode_residues(prime, &mut odd);
        Self { levels, odd }
    }
}

/// What the butterfly of an odd radix multiplies by, for `omega` of that order.
fn odd_constants(prime: &Prime, radix: usize, omega: u64) -> [u64; 5] {
    if radix != 5 {
        return [omega, 0, 0, 0, 0];
    }
    let half = |x| prime.mul(x, prime.inv_divisor(2));
    let w = [1, 2, 3, 4].map(|exponent| prime.pow(omega, exponent));
    let (cos1, cos2) = (half(prime.add(w[0], w[3])), half(prime.add(w[1], w[2])));
    let (sin1, sin2) = (half(prime.sub(w[0], w[3])), half(prime.sub(w[1], w[2])));
    [
        half(prime.add(cos1, cos2)),
        half(prime.sub(cos1, cos2)),
        sin2,
        prime.sub(sin1, sin2),
        prime.add(sin1, sin2),
    ]
}
