//! Durations and amounts of memory as people write them.

use std::time::Duration;

use crate::race::BYTES_PER_MB;

const TEN_YEARS: Duration = Duration::from_hours(10 * 365 * 24);
const MOST_MEGABYTES: f64 = 1e12;

/// `90`, `90s`, `1.5m` or `2h 30m`. A bare number is seconds.
pub(crate) fn duration(text: &str) -> Result<Duration, String> {
    let lower_case = text.trim().to_lowercase();
    let duration = match lower_case.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => humantime::parse_duration(&lower_case).ok(),
    };
    duration.filter(|duration| !duration.is_zero() && *duration <= TEN_YEARS).ok_or_else(|| {
        format!("`{text}` is not a duration above zero and under ten years: write it as 90, 1.5s, 5m or 2h")
    })
}

/// `500MB` or `4GiB`, in megabytes. A bare number is megabytes too.
pub(crate) fn megabytes(text: &str) -> Result<f64, String> {
    let refusal = || format!("`{text}` is not an amount of memory such as 500MB or 4GB");
    let lower_case = text.trim().to_lowercase();
    let unit_start = lower_case.find(char::is_alphabetic).unwrap_or(lower_case.len());
    let (number, unit) = lower_case.split_at(unit_start);
    let megabytes_per_unit = match unit {
        "" | "m" | "mb" => 1.0,
        "g" | "gb" => 1000.0,
        "mib" => 1.048_576,
        "gib" => 1_073.741_824,
        _ => return Err(refusal()),
    };
    let number: f64 = number.trim().parse().map_err(|_| refusal())?;
    let amount = number * megabytes_per_unit;
    if (1.0..MOST_MEGABYTES).contains(&amount) { Ok(amount) } else { Err(refusal()) }
}

/// An amount that [`megabytes`] gave, in bytes.
#[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "`megabytes` bounds the amount")]
pub(crate) fn bytes(megabytes: f64) -> u64 {
    (megabytes * BYTES_PER_MB) as u64
}
