//! Writing CSV, with users' text kept as text.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use anyhow::Result;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// What a spreadsheet takes for the start of a formula, and the apostrophe that guards against it.
const FORMULA_STARTS: [char; 5] = ['=', '+', '-', '@', '\''];

/// Rows as CSV, under a header unless `columns` is empty. A list in a row fills one field for each item.
pub(crate) fn to_csv<R: Serialize>(columns: &[&str], rows: impl IntoIterator<Item = R>) -> Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    if !columns.is_empty() {
        writer.write_record(columns)?;
    }
    for row in rows {
        writer.serialize(row)?;
    }
    Ok(writer.into_inner()?)
}

/// A user's text in a CSV field: on one line, and with an apostrophe before what a spreadsheet would run.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Text(Arc<str>);

impl Text {
    pub fn new(text: &str) -> Self {
        let is_line_break = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
        Self(text.replace(is_line_break, " ").trim().into())
    }

    /// The text that a CSV field stands for.
    pub fn from_field(field: &str) -> Self {
        if field.is_empty() {
            return Self::default();
        }
        let guarded = field.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS));
        Self(guarded.unwrap_or(field).into())
    }
}

/// Text as a CSV field that no spreadsheet runs.
pub(crate) fn guarded(text: &str) -> Cow<'_, str> {
    if text.starts_with(FORMULA_STARTS) { format!("'{text}").into() } else { text.into() }
}

impl std::ops::Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl Serialize for Text {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&guarded(self))
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::from_field(&String::deserialize(deserializer)?))
    }
}
