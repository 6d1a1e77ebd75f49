//! Lengths of time, as the `value_parser` of an option.

use std::time::Duration;

use super::quoted;

/// Reads seconds, such as `90` or `0.5`, or a number followed by `s`, `m`, `h` or `d`.
pub fn parse(text: &str) -> Result<Duration, String> {
    let units = [('s', 1.0), ('m', 60.0), ('h', 3600.0), ('d', 86400.0)];
    let suffixed =
        units.into_iter().find_map(|(unit, seconds)| Some((text.trim().strip_suffix(unit)?, seconds)));
    let (number, seconds) = suffixed.unwrap_or((text, 1.0));
    let duration =
        number.trim().parse::<f64>().ok().and_then(|n| Duration::try_from_secs_f64(n * seconds).ok());
    duration.ok_or_else(|| format!("{} is not a length of time such as 90, 0.5, 10m or 2h", quoted(text)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_read_and_nonsense_is_refused() {
        for (text, milliseconds) in
            [("0", 0), ("0.5", 500), ("90s", 90_000), ("1.5 m", 90_000), ("2h", 7_200_000)]
        {
            assert_eq!(parse(text), Ok(Duration::from_millis(milliseconds)));
        }
        for text in ["", "-1", "nan", "inf", "1e99", "5ms", "h"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
