//! The types that a column can have, and how each is written and read.

use std::num::ParseIntError;

use serde::{Serialize, Serializer};

use crate::calibrate::Note;
use crate::cell::FamilyName;
use crate::generate::Rule;
use crate::race::{RowCause, Status};
use crate::tabular::{Text, guarded};
use crate::words::choose;

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(tag = "type", content = "words", rename_all = "lowercase")]
pub(crate) enum ColumnType {
    Text,
    /// One of a fixed list.
    Word(&'static [&'static str]),
    /// From 0, like the next two.
    Whole,
    /// A whole number that needs all 64 bits.
    Seed,
    Number,
    Flag,
}

/// What one field of a row holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FieldValue<'a> {
    Empty,
    Text(&'a str),
    Whole(u64),
    Number(f64),
    Flag(bool),
}

impl Serialize for FieldValue<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Empty => serializer.serialize_none(),
            Self::Text(text) => serializer.serialize_str(&guarded(text)),
            Self::Whole(whole) => serializer.serialize_u64(whole),
            Self::Number(number) => serializer.serialize_f64(number),
            Self::Flag(flag) => serializer.serialize_bool(flag),
        }
    }
}

/// A Rust type that a column can have.
pub(super) trait Field: Sized {
    const TYPE: ColumnType;
    const MAY_BE_EMPTY: bool = false;

    fn value(&self) -> FieldValue<'_>;

    fn read(field: &str) -> Result<Self, String>;
}

impl<T: Field> Field for Option<T> {
    const TYPE: ColumnType = T::TYPE;
    const MAY_BE_EMPTY: bool = true;

    fn value(&self) -> FieldValue<'_> {
        self.as_ref().map_or(FieldValue::Empty, T::value)
    }

    fn read(field: &str) -> Result<Self, String> {
        (!field.is_empty()).then(|| T::read(field)).transpose()
    }
}

impl Field for Text {
    const TYPE: ColumnType = ColumnType::Text;
    const MAY_BE_EMPTY: bool = true;

    fn value(&self) -> FieldValue<'_> {
        FieldValue::Text(self)
    }

    fn read(field: &str) -> Result<Self, String> {
        Ok(Self::from_field(field))
    }
}

impl Field for FamilyName {
    const TYPE: ColumnType = ColumnType::Text;

    fn value(&self) -> FieldValue<'_> {
        FieldValue::Text(self.as_str())
    }

    fn read(field: &str) -> Result<Self, String> {
        if field.is_empty() { Err("the family is missing".into()) } else { Ok(Text::from_field(field).into()) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Seed(pub u64);

impl std::str::FromStr for Seed {
    type Err = ParseIntError;

    fn from_str(text: &str) -> Result<Self, ParseIntError> {
        text.parse().map(Self)
    }
}

/// Types that [`str::parse`] reads, each with its column type and the way to its value.
macro_rules! parsed_fields {
    ($($type:ty: $holds:ident, |$own:ident| $value:expr;)+) => {$(
        impl Field for $type {
            const TYPE: ColumnType = ColumnType::$holds;

            fn value(&self) -> FieldValue<'_> {
                let $own = *self;
                $value
            }

            fn read(field: &str) -> Result<Self, String> {
                field.parse::<Self>().map_err(|cause| cause.to_string())
            }
        }
    )+};
}

parsed_fields! {
    usize: Whole, |whole| FieldValue::Whole(whole as u64);
    u64: Whole, |whole| FieldValue::Whole(whole);
    Seed: Seed, |seed| FieldValue::Whole(seed.0);
    f64: Number, |number| FieldValue::Number(number);
    bool: Flag, |flag| FieldValue::Flag(flag);
}

/// Enums whose `NAMES` list their variants in order.
macro_rules! word_fields {
    ($($type:ty),+) => {$(
        impl Field for $type {
            const TYPE: ColumnType = ColumnType::Word(&words_of(&Self::NAMES));

            fn value(&self) -> FieldValue<'_> {
                FieldValue::Text(Self::NAMES[*self as usize].0)
            }

            fn read(field: &str) -> Result<Self, String> {
                choose("value", field, &Self::NAMES)
            }
        }
    )+};
}

word_fields!(Status, RowCause, Note, Rule);

const fn words_of<T, const N: usize>(names: &[(&'static str, T); N]) -> [&'static str; N] {
    let mut words = [""; N];
    let mut position = 0;
    while position < N {
        words[position] = names[position].0;
        position += 1;
    }
    words
}
