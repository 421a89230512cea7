//! The columns of every CSV, each declared once.
//!
//! Headers, readers, polars frames, the names that parameters may have, Python's types and the manual's tables all
//! derive from these declarations. A column is never renamed or removed.

mod column;
mod counts;
mod header;
mod runs;
mod statistics;
mod summaries;
mod value;

pub(crate) use column::{Column, Declared, TableShape, UnreadableField};
pub(crate) use counts::{ProbeRow, ProbeVerdictRow, PtRow, ThresholdRow};
pub(crate) use header::{AddedColumns, Heading, header, reserved_column, to_line, to_table};
pub(crate) use runs::{Averaged, RunRow, VerdictRow};
pub(crate) use statistics::{PerStatistic, Statistics, UNFINISHED, WITH_VALUE};
pub(crate) use summaries::{Comparison, Fit, FrontierRow, Summary};
pub(crate) use value::{ColumnType, FieldValue, Seed};

/// The columns of each file, by its name.
pub(crate) const FILES: [(&str, TableShape); 12] = [
    ("runs.csv", RunRow::SHAPE),
    ("sweep.csv", RunRow::SHAPE),
    ("pt.csv", PtRow::SHAPE),
    ("pt-probes.csv", ProbeRow::SHAPE),
    ("pt-thresholds.csv", ThresholdRow::SHAPE),
    ("pt-verdicts.csv", ProbeVerdictRow::SHAPE),
    ("summary.csv", Summary::SHAPE),
    ("sweep-summary.csv", Summary::SHAPE),
    ("ratios.csv", Comparison::SHAPE),
    ("fits.csv", Fit::SHAPE),
    ("frontier.csv", FrontierRow::SHAPE),
    ("verdicts.csv", VerdictRow::SHAPE),
];
