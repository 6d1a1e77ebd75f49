//! Sets of small primes: `5`, `3,5,7`, `3..101`, or a mixture.

use std::collections::BTreeSet;
use std::str::FromStr;

use super::quoted;

/// No polynomial of a higher level could be made, and the bound keeps a range short.
const LARGEST: u32 = 1_000_000;

/// Distinct primes in increasing order; never empty. Usable as the type of an argument.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Primes(pub Vec<u32>);

impl FromStr for Primes {
    type Err = String;

    /// A range includes both ends, which need not be prime. A number that stands alone must be.
    fn from_str(text: &str) -> Result<Self, String> {
        let is_prime = |n: &u32| primal::is_prime(u64::from(*n));
        let mut primes = BTreeSet::new();
        for item in text.split(',').map(str::trim) {
            let range = ["..=", "..", "-"].iter().find_map(|dots| item.split_once(dots));
            if let Some((first, last)) = range.filter(|(first, last)| !first.is_empty() && !last.is_empty()) {
                let mut found = (bounded(first)?..=bounded(last)?).filter(is_prime).peekable();
                found.peek().ok_or_else(|| format!("there is no prime in {item}"))?;
                primes.extend(found);
            } else {
                let n = bounded(item)?;
                primes.insert(Some(n).filter(is_prime).ok_or_else(|| format!("{n} is not prime"))?);
            }
        }
        Ok(Self(primes.into_iter().collect()))
    }
}

fn bounded(text: &str) -> Result<u32, String> {
    text.trim().parse().ok().filter(|&n| n <= LARGEST).ok_or_else(|| {
        format!(
            "{} is not a number up to {LARGEST}; give a prime, a list such as 3,5,7 or a range such as 3..101",
            quoted(text)
        )
    })
}

#[cfg(test)]
mod tests {
    use super::Primes;

    #[test]
    fn lists_and_ranges_are_merged_and_sorted() {
        assert_eq!("13, 2..7,5,20-23".parse(), Ok(Primes(vec![2, 3, 5, 7, 13, 23])));
        for text in ["", "9", "1", "-3", "3..", "24..28", "11..3", "3,,5", "2..4000000000"] {
            assert!(text.parse::<Primes>().is_err(), "{text}");
        }
    }
}
