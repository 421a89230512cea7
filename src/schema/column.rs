//! What a declaration says of a column, and the macro that declares a table.

use serde::Serialize;

use super::PerStatistic;
use super::value::{ColumnType, FieldValue};
use crate::cell::Parameters;

#[derive(Debug, Serialize)]
pub(crate) struct Column {
    pub name: &'static str,
    #[serde(flatten)]
    pub holds: ColumnType,
    pub may_be_empty: bool,
    /// What a file without this column reads as, in Rust. A column without a default must be there.
    pub default: Option<&'static str>,
    /// The first format version that has it.
    pub since: u64,
    /// Whether it is among the columns that, with the parameters, tell the table's rows apart.
    pub is_key: bool,
    /// For the manual.
    pub meaning: &'static str,
}

/// What a table's header is made from.
#[derive(Clone, Copy)]
pub(crate) struct TableShape {
    pub columns: &'static [Column],
    pub per_statistic: PerStatistic,
}

/// A row of a table that [`table!`] declares.
pub(crate) trait Declared: Sized + 'static {
    const COLUMNS: &'static [Column];
    const PER_STATISTIC: PerStatistic = PerStatistic::Nothing;
    const SHAPE: TableShape = TableShape { columns: Self::COLUMNS, per_statistic: Self::PER_STATISTIC };
    /// For each column, the way to its value in a row.
    const VALUES: &'static [for<'a> fn(&'a Self) -> FieldValue<'a>];

    /// Reads a row from its fields, in the order of the columns. A field is empty if the file lacks its column.
    fn from_fields(fields: &[impl AsRef<str>], parameters: Parameters) -> Result<Self, UnreadableField>;

    fn parameters(&self) -> &Parameters;

    /// Its value in a column that a statistic adds.
    fn statistic(&self, _column: &str) -> Option<f64> {
        None
    }
}

pub(crate) struct UnreadableField {
    /// Its position among the declared columns.
    pub column: usize,
    pub cause: String,
}

/// Declares a table: the struct of its rows, and its columns in their order.
///
/// A column is `name: Type = default, since VERSION, key;` under a doc comment with its meaning, where the default and
/// `key` may be left out. Every row also has its `parameters`, and the fields listed under `in memory`. A table
/// with `for each statistic` has columns for the solvers' own statistics, and a field `statistics` among those.
macro_rules! table {
    (
        $(#[$attribute:meta])*
        $row:ident {
            $(
                $(#[doc = $meaning:literal])+
                $name:ident: $type:ty $(= $default:expr)?, since $since:literal $(, $key:ident)?;
            )+
        }
        $(for each statistic $per_statistic:ident;)?
        $(in memory { $($(#[$extra_attribute:meta])* $extra:ident: $extra_type:ty;)+ })?
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Debug)]
        pub(crate) struct $row {
            $($(#[doc = $meaning])+ pub $name: $type,)+
            pub parameters: $crate::cell::Parameters,
            $($($(#[$extra_attribute])* pub $extra: $extra_type,)+)?
        }

        impl $crate::schema::Declared for $row {
            const COLUMNS: &'static [$crate::schema::Column] = &[$($crate::schema::Column {
                name: stringify!($name),
                holds: <$type as $crate::schema::value::Field>::TYPE,
                may_be_empty: <$type as $crate::schema::value::Field>::MAY_BE_EMPTY,
                default: table!(@optional $(stringify!($default))?),
                since: $since,
                is_key: table!(@is_key $($key)?),
                meaning: concat!($($meaning),+).trim_ascii(),
            }),+];

            const VALUES: &'static [for<'a> fn(&'a Self) -> $crate::schema::FieldValue<'a>] =
                &[$(|row| $crate::schema::value::Field::value(&row.$name)),+];

            $(
                const PER_STATISTIC: $crate::schema::PerStatistic = $crate::schema::PerStatistic::$per_statistic;

                fn statistic(&self, column: &str) -> Option<f64> {
                    self.statistics.get(column)
                }
            )?

            fn from_fields(
                fields: &[impl AsRef<str>],
                parameters: $crate::cell::Parameters,
            ) -> Result<Self, $crate::schema::UnreadableField> {
                let mut fields = fields.iter().map(AsRef::as_ref).enumerate();
                Ok(Self {
                    $($name: match fields.next().unwrap_or_default() {
                        $((_, "") => $default,)?
                        (column, field) => $crate::schema::value::Field::read(field)
                            .map_err(|cause| $crate::schema::UnreadableField { column, cause })?,
                    },)+
                    parameters,
                    $($($extra: Default::default(),)+)?
                })
            }

            fn parameters(&self) -> &$crate::cell::Parameters {
                &self.parameters
            }
        }
    };
    (@optional) => { None };
    (@optional $value:expr) => { Some($value) };
    (@is_key) => { false };
    (@is_key key) => { true };
}

pub(super) use table;
