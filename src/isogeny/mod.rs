//! Isogenies of prime degree, from the roots of `U_ℓ`.
