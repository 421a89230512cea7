//! Numbers and times as people read them.

/// Three significant digits, without an exponent.
pub(crate) fn number(value: f64) -> String {
    if value == 0.0 {
        return "0".into();
    }
    let has_three_digits = |decimals: &u8| value.abs() * 10_f64.powi((*decimals).into()) >= 99.95;
    let decimals = (0..6).find(has_three_digits).unwrap_or(6);
    format!("{value:.*}", decimals.into())
}

/// Like [`number`], but a whole number has no decimals.
pub(super) fn amount(value: f64) -> String {
    without_trailing_zeros(&number(value)).into()
}

fn without_trailing_zeros(digits: &str) -> &str {
    if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits }
}

/// A time in the unit that suits it, such as `48 µs`, `1.25 ms` or `300 s`.
pub(super) fn duration(seconds: f64) -> String {
    let microseconds = seconds * 1e6;
    if microseconds < 9.95 {
        format!("{} µs", without_trailing_zeros(&format!("{microseconds:.1}")))
    } else if microseconds < 999.5 {
        // Times are measured to the microsecond.
        format!("{microseconds:.0} µs")
    } else if seconds < 0.9995 {
        format!("{} ms", amount(seconds * 1e3))
    } else {
        format!("{} s", amount(seconds))
    }
}

pub(super) fn percent(share: f64) -> String {
    // Rounding must not turn "nearly all" into "all", nor "a few" into "none".
    let is_mixed = share > 0.0 && share < 1.0;
    let percent = if is_mixed { (share * 100.0).clamp(1.0, 99.0) } else { share * 100.0 };
    format!("{percent:.0}%")
}

/// A value that was typed or chosen as a round number, without the noise of binary fractions.
pub(super) fn exact(value: f64) -> String {
    let rounded: f64 = format!("{value:.11e}").parse().unwrap_or(value);
    if rounded == 0.0 {
        "0".into()
    } else if (1e-5..1e9).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_takes_the_unit_that_suits_it() {
        let seconds = [0.0, 0.000_002_5, 0.000_048_2, 0.000_999_6, 0.001_254, 0.2, 0.999_7, 61.24, 86_400.0];
        let expected = ["0 µs", "2.5 µs", "48 µs", "1 ms", "1.25 ms", "200 ms", "1 s", "61.2 s", "86400 s"];
        assert_eq!(seconds.map(duration), expected);
    }

    #[test]
    fn round_values_stay_round_and_keep_their_sign() {
        assert_eq!([0.1 + 0.2, -0.0, -2.5, 3e-9, 1e12].map(exact), ["0.3", "0", "-2.5", "3e-9", "1e12"]);
        assert_eq!([0.0, 0.001, 0.999, 1.0].map(percent), ["0%", "1%", "99%", "100%"]);
    }
}
