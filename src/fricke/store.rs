//! The cache of polynomials on disk.
