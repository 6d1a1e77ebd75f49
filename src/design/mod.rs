//! The jobs that people count points for: search, inspect, verify.
