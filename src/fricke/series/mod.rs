//! The polynomials of prime level from q-expansions, modulo word-size primes.
