//! Numbers as people write them, compared exactly. Floats would take two staff numbers of 20 digits for one.

use std::cmp::Ordering;

/// The number ±0.d₁d₂… × 10^exponent. Its digits have no zero at either end, so each number has one form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Decimal {
    /// How it compares with zero.
    sign: Ordering,
    exponent: i64,
    digits: String,
}

impl Decimal {
    /// Reads `7`, `-0.50` or `1e3`.
    pub fn parse(text: &str) -> Option<Self> {
        let (sign, unsigned) = match text.strip_prefix('-') {
            Some(unsigned) => (Ordering::Less, unsigned),
            None => (Ordering::Greater, text.strip_prefix('+').unwrap_or(text)),
        };
        let (mantissa, power) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let written = [whole, fraction].concat();
        if written.is_empty() || !written.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let power = i64::from(power.parse::<i32>().ok()?);
        let significant = written.trim_start_matches('0');
        if significant.is_empty() {
            return Some(Self { sign: Ordering::Equal, exponent: 0, digits: String::new() });
        }
        let exponent = power + i64::try_from(significant.len()).ok()? - i64::try_from(fraction.len()).ok()?;
        Some(Self { sign, exponent, digits: significant.trim_end_matches('0').into() })
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_size = (self.exponent, &self.digits).cmp(&(other.exponent, &other.digits));
        self.sign.cmp(&other.sign).then(if self.sign == Ordering::Less { by_size.reverse() } else { by_size })
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
