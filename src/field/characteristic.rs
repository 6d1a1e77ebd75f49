//! Whether a number is fit to be `p`, and if not, why.

use rug::Integer;

use super::PrimeField;
use crate::integer::factor::trial::small_primes;
use crate::integer::{is_prime, perfect_power};
use crate::{Error, Result};

pub(super) fn check_characteristic(p: &Integer) -> Result<()> {
    let bits = p.significant_bits();
    let message = if bits > PrimeField::MAX_BITS {
        format!("p has {bits} bits; the limit is {} bits", PrimeField::MAX_BITS)
    } else if *p >= 2 && is_prime(p) {
        return Ok(());
    } else {
        format!("p = {}", why_not_prime(p))
    };
    Err(Error::InvalidField(message))
}

/// A sentence that begins with `n`, which is not prime, and says why it cannot be `p`.
pub(crate) fn why_not_prime(n: &Integer) -> String {
    if *n < 2 {
        return format!("{} is not prime: p must be at least 2", abridged(n));
    }
    format!("{} is not prime ({}); only prime fields are given by p alone", abridged(n), why_composite(n))
}

fn why_composite(n: &Integer) -> String {
    if let Some(factor) = small_primes().find(|&q| n.is_divisible_u(q)) {
        return match n.clone().remove_factor(&factor.into()) {
            (rest, exponent) if rest == 1 => format!("it is the prime power {factor}^{exponent}"),
            _ => format!("{factor} divides it"),
        };
    }
    match perfect_power(n) {
        Some((root, exponent)) => {
            let kind = if is_prime(&root) { "prime power" } else { "power" };
            format!("it is the {kind} {}^{exponent}", abridged(&root))
        }
        None => "the Baillie-PSW test proves it composite".into(),
    }
}

/// `n` in decimal, without its middle if it would not fit on a line.
pub(super) fn abridged(n: &Integer) -> String {
    let digits = n.to_string();
    match digits.len() {
        ..=80 => digits,
        length => format!("{}…{}", &digits[..20], &digits[length - 20..]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bad_characteristic_is_refused_with_its_cause() {
        let mersenne = |bits: u32| (Integer::from(1) << bits) - 1u32;
        for (p, cause) in [
            (Integer::from(1), "at least 2"),
            (Integer::from(-7), "at least 2"),
            (Integer::from(1001), "(7 divides it); only prime fields"),
            (Integer::from(561), "3 divides it"),
            (Integer::from(256), "prime power 2^8"),
            (mersenne(61).square().square(), "prime power 2305843009213693951^4"),
            // A strong pseudoprime to every base up to 37.
            ("318665857834031151167461".parse().unwrap(), "proves it composite"),
            (mersenne(20_001), "20001 bits"),
        ] {
            let message = PrimeField::new(p).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
