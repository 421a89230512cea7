//! Numbers as spreadsheets and notebooks save them.

use crate::format::text::plain_line;

const LARGEST: f64 = 1e20;

/// What the numbers of a column may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Range {
    Whole,
    FromZero,
    Any,
}

/// Reads the numbers of one file. A file has one decimal mark, and is held to the first that it shows.
pub(super) struct Numbers {
    comma_is_decimal: Option<bool>,
    has_semicolons: bool,
}

impl Numbers {
    pub fn new(delimiter: u8) -> Self {
        Self { comma_is_decimal: None, has_semicolons: delimiter == b';' }
    }

    /// Whether the field is written as we write numbers, in a file that has shown to have our decimal mark.
    pub fn is_clean_fraction(&self, field: &str) -> bool {
        let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        let has_our_form =
            field.split_once('.').is_some_and(|(whole, fraction)| is_digits(whole) && is_digits(fraction));
        self.comma_is_decimal == Some(false) && has_our_form && field.len() < 20
    }

    /// The number as we write it.
    pub fn clean(&mut self, column: &str, range: Range, field: &str) -> Result<String, String> {
        let number: String = plain_line(field).chars().filter(|c| !matches!(c, ' ' | '\'')).collect();
        let Some((whole, fraction)) = number.split_once(['.', ',']) else { return checked(column, range, number) };

        let ambiguous =
            || format!("`{field}` in column {column} is ambiguous: save numbers without thousands separators");
        let digits = whole.trim_start_matches('-');
        let could_be_thousands = fraction.len() == 3 && (1..=3).contains(&digits.len()) && !digits.starts_with('0');
        if fraction.contains(['.', ',']) || could_be_thousands && range == Range::Whole {
            return Err(ambiguous());
        }
        if range == Range::Whole {
            // Notebooks turn a whole column into floats when it has an empty field.
            let is_whole = fraction.bytes().all(|digit| digit == b'0');
            return Ok(if is_whole { whole.into() } else { number });
        }

        let is_comma = number.contains(',');
        if is_comma && could_be_thousands && !self.has_semicolons && self.comma_is_decimal.is_none() {
            return Err(ambiguous());
        }
        if *self.comma_is_decimal.get_or_insert(is_comma) != is_comma {
            return Err(format!(
                "`{field}` in column {column} has another decimal mark than the cells before it: use one"
            ));
        }
        checked(column, range, number.replace(',', "."))
    }
}

fn checked(column: &str, range: Range, number: String) -> Result<String, String> {
    let value = number.parse().unwrap_or(f64::NAN);
    match range {
        Range::Any if value.is_finite() => Ok(number),
        Range::Any => Err(format!("`{number}` in column {column} is not a number")),
        _ if (0.0..LARGEST).contains(&value) => Ok(number),
        _ => Err(format!("`{number}` in column {column} is not a number from 0")),
    }
}
