//! The finished primes of a count, on disk.
