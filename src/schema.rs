//! The columns of every CSV, each declared once.
//!
//! Headers, readers, polars frames, the names that parameters may have, Python's types and the manual's tables all
//! derive from these declarations. A column is never renamed or removed.

mod column;
mod counts;
mod header;
mod runs;
mod summaries;
mod value;

pub(crate) use column::{Column, Declared, UnreadableField};
pub(crate) use counts::{ProbeRow, ProbeVerdictRow, PtRow, ThresholdRow};
pub(crate) use header::{Heading, header, reserved_column, to_table};
pub(crate) use runs::{RunRow, VerdictRow};
pub(crate) use summaries::{Comparison, Fit, FrontierRow, Summary};
pub(crate) use value::{ColumnType, FieldValue, Seed};

/// The columns of each file, by its name.
pub(crate) const FILES: [(&str, &[Column]); 12] = [
    ("runs.csv", RunRow::COLUMNS),
    ("sweep.csv", RunRow::COLUMNS),
    ("pt.csv", PtRow::COLUMNS),
    ("pt-probes.csv", ProbeRow::COLUMNS),
    ("pt-thresholds.csv", ThresholdRow::COLUMNS),
    ("pt-verdicts.csv", ProbeVerdictRow::COLUMNS),
    ("summary.csv", Summary::COLUMNS),
    ("sweep-summary.csv", Summary::COLUMNS),
    ("ratios.csv", Comparison::COLUMNS),
    ("fits.csv", Fit::COLUMNS),
    ("frontier.csv", FrontierRow::COLUMNS),
    ("verdicts.csv", VerdictRow::COLUMNS),
];
