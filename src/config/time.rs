//! Durations, as team files and flags write them.

use std::time::Duration;

/// Reads `10s`, `250ms`, `1m 30s`, or a bare number of seconds.
pub(crate) fn parse_duration(text: &str) -> Result<Duration, String> {
    let parsed = match text.trim().parse::<f64>() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => humantime::parse_duration(text).ok(),
    };
    parsed
        .filter(|duration| duration.as_secs() < 1 << 32)
        .ok_or_else(|| format!("`{text}` is not a duration: write it like 500ms, 10s or 2m"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_have_units_or_are_seconds() {
        for (text, millis) in
            [("10s", 10_000), ("0.5s", 500), ("1.5", 1500), ("1m 30s", 90_000), ("20ms", 20)]
        {
            assert_eq!(parse_duration(text), Ok(Duration::from_millis(millis)));
        }
        for text in ["", "-1", "-1s", "nan", "inf", "1e30", "ten", "5 parsecs"] {
            assert!(parse_duration(text).is_err(), "{text}");
        }
    }
}
