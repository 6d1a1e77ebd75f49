//! The basis in which a ring keeps the coordinates of `F_q`.
//!
//! The kernels need a `T` with few and small coefficients. Any other field is mapped to such a one,
//! at the cost of finding one root of its `T` there, and then of one matrix for each element that
//! enters or leaves an array.

use super::Ring;
use crate::arith::{Kernels, Relation, RelationTerm};
use crate::field::{Field, Isomorphism, Operations};
use crate::{Cancel, ExtensionField, Result};

/// A `T` is used as it is if it has at most this many terms after the first, and its products grow by
/// at most this factor for each coordinate. Those of the published fields do, but for a dense one.
const MOST_TERMS: usize = 3;
const MOST_GROWTH: f64 = 256.0;

pub(super) struct WorkingBasis {
    pub(super) relation: Relation,
    /// To the field of `relation`, unless that is the ring's own.
    pub(super) isomorphism: Option<Isomorphism>,
}

impl WorkingBasis {
    pub(super) fn new(field: &impl Field, kernels: &'static dyn Kernels, cancel: &Cancel) -> Result<Self> {
        match field.as_extension().filter(|field| field.degree() > 1) {
            None => Ok(Self { relation: Relation::NONE, isomorphism: None }),
            Some(field) => Self::of_extension(field, kernels, cancel),
        }
    }

    fn of_extension(field: &ExtensionField, kernels: &'static dyn Kernels, cancel: &Cancel) -> Result<Self> {
        let is_small = |relation: &Relation| {
            relation.terms.len() <= MOST_TERMS && relation.growth() <= MOST_GROWTH * field.degree() as f64
        };
        if let Some(relation) = relation(field).filter(is_small) {
            return Ok(Self { relation, isomorphism: None });
        }
        let sparse = ExtensionField::sparse(field.prime_field(), field.degree(), cancel)?;
        let relation = relation(&sparse).expect("its coefficients are small");
        let ring =
            Ring::in_basis(&sparse, kernels, Self { relation: relation.clone(), isomorphism: None }, 2);
        let modulus: Vec<_> = field.modulus().iter().map(|c| sparse.integer(c)).collect();
        let root =
            ring.find_root(&ring.poly(&modulus), cancel, Some)?.expect("T splits in a field of its size");
        Ok(Self { relation, isomorphism: Some(Isomorphism::new(field, sparse, &root)) })
    }
}

/// The relation of `field`, if its coefficients have small representatives.
fn relation(field: &ExtensionField) -> Option<Relation> {
    let degree = field.degree();
    let lower = field.modulus()[..degree].iter().enumerate().filter(|(_, c)| **c != 0);
    let terms = lower.map(|(exponent, c)| {
        Some(RelationTerm { exponent, coefficient: (-field.prime_field().centred(c)).to_i32()? })
    });
    Some(Relation { degree, terms: terms.collect::<Option<_>>()? })
}
