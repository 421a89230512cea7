//! Whole numbers, durations and amounts of memory as people write them.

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

/// An amount of the solver's work, such as `4000000` or `4e6`.
pub(crate) fn work(text: &str) -> Result<u64, String> {
    const MOST: u64 = 1_000_000_000_000_000;
    whole_number(text)
        .filter(|work| (1..=MOST).contains(work))
        .ok_or_else(|| format!("work is a whole number from 1 to 1e15, such as 4000000 or 4e6, but not `{text}`"))
}

/// A whole number from 0 in any spelling that YAML has for one: `10`, `+10`, `10.0`, `1e1`, `1_000`, `0xA` or `0o12`.
///
/// `010` and `10.000` are refused. The first is usually the rest of a number such as `46,080`, and the second may
/// mean ten thousand.
pub(crate) fn whole_number(text: &str) -> Option<u64> {
    let text = text.trim().replace('_', "");
    let text = text.strip_prefix('+').unwrap_or(&text);
    for (prefix, radix) in [("0x", 16), ("0o", 8)] {
        if let Some(digits) = text.strip_prefix(prefix) {
            return u64::from_str_radix(digits, radix).ok();
        }
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let has_leading_zero = whole.len() > 1 && whole.starts_with('0');
    let may_be_thousands = mantissa == text && fraction.len() == 3 && (1..=3).contains(&whole.len());
    if has_leading_zero || may_be_thousands {
        return None;
    }
    // Digits are shifted, since a float would round a large seed.
    let digits: u128 = format!("{whole}{fraction}").parse().ok()?;
    let shift = exponent.parse::<i32>().ok()?.checked_sub(i32::try_from(fraction.len()).ok()?)?;
    let power = 10_u128.checked_pow(shift.unsigned_abs())?;
    let value =
        if shift >= 0 { digits.checked_mul(power) } else { digits.is_multiple_of(power).then(|| digits / power) };
    value?.try_into().ok()
}
