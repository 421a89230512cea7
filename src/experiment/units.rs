//! Durations and amounts of memory as people write them.

use std::time::Duration;

const LONGEST: Duration = Duration::from_hours(10 * 365 * 24);

/// `90`, `90s`, `1.5m`, `2h 30m`.
pub(crate) fn duration(text: &str) -> Result<Duration, String> {
    let lower = text.trim().to_lowercase();
    let in_seconds = lower.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let parsed = in_seconds.or_else(|| humantime::parse_duration(&lower).ok());
    parsed.filter(|duration| !duration.is_zero() && *duration <= LONGEST).ok_or_else(|| {
        format!("`{text}` is not a duration above zero and under ten years: write it as 90, 1.5s, 5m or 2h")
    })
}

/// `500MB` or `4GiB`, in megabytes. A bare number is megabytes too.
pub(crate) fn megabytes(text: &str) -> Result<f64, String> {
    let lower = text.trim().to_lowercase();
    let (number, unit) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(lower.len()));
    let scale = match unit {
        "" | "m" | "mb" => Some(1.0),
        "g" | "gb" => Some(1000.0),
        "mib" => Some(1.048_576),
        "gib" => Some(1_073.741_824),
        _ => None,
    };
    let amount = number.trim().parse::<f64>().ok().zip(scale).map(|(number, scale)| number * scale);
    amount
        .filter(|amount| (1.0..1e12).contains(amount))
        .ok_or_else(|| format!("`{text}` is not an amount of memory such as 500MB or 4GB"))
}

#[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "`megabytes` bounds the amount")]
pub(crate) fn bytes(megabytes: f64) -> u64 {
    (megabytes * crate::race::BYTES_PER_MB) as u64
}
