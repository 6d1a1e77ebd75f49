//! Counts that need no modular polynomial.
