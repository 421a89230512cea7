//! The text of table cells that the report's tables and the closing overview share.

use std::fmt::Display;

use super::units::{duration, percent};
use crate::schema::{PtRow, Summary};

pub(super) fn or_blank(value: Option<impl Display>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

pub(super) fn interval<T>(low: Option<T>, high: Option<T>, show: fn(T) -> String) -> String {
    match (low.map(show), high.map(show)) {
        (Some(low), Some(high)) => format!("{low} to {high}"),
        (Some(low), None) => format!("{low} or more"),
        (None, _) => String::new(),
    }
}

pub(super) fn bounded(text: Option<String>, is_lower_bound: bool) -> String {
    or_blank(text.map(|text| if is_lower_bound { format!("≥ {text}") } else { text }))
}

pub(super) fn count(row: &PtRow) -> String {
    bounded(Some(row.count.to_string()), row.is_plans_only())
}

pub(super) fn share_at_count(row: &PtRow) -> String {
    bounded(row.sat_share.map(percent), row.is_plans_only())
}

/// The share of satisfiable instances. Runs without a verdict leave a range, such as `40–100%`.
pub(super) fn sat_share(summary: &Summary) -> String {
    let of_all = |runs: usize| percent(runs as f64 / summary.instances as f64);
    let (least, most) = (of_all(summary.sat), of_all(summary.instances - summary.unsat));
    if least == most { most } else { format!("{}–{most}", least.trim_end_matches('%')) }
}

pub(super) fn median_time(summary: &Summary) -> String {
    bounded(summary.median_seconds.map(duration), summary.median_is_lower_bound)
}

pub(super) fn mean_time(summary: &Summary) -> String {
    bounded(summary.mean_seconds.map(duration), summary.mean_is_lower_bound)
}

pub(super) fn mean_time_interval(summary: &Summary) -> String {
    interval(summary.mean_low_seconds, summary.mean_high_seconds, duration)
}

/// Goes after a value that has missing or failed runs.
pub(super) fn star(summary: &Summary) -> &'static str {
    if summary.complete { "" } else { "*" }
}

pub(super) fn family_or_file(summary: &Summary) -> String {
    summary.family.as_ref().map_or_else(|| summary.file.to_string(), ToString::to_string)
}

/// Says what the times are, and explains the marks that occur.
pub(super) fn time_note(summaries: &[Summary]) -> String {
    let mut note = String::from("Times are CPU time of solving alone.");
    if summaries.iter().any(|summary| summary.mean_is_lower_bound) {
        note.push_str(" ≥ marks a lower bound, where time-outs count at the limit.");
    }
    if summaries.iter().any(|summary| !summary.complete) {
        note.push_str(" * marks a point with missing or failed runs.");
    }
    note
}
