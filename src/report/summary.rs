//! One line of statistics for each family, point and solver, worked out by polars.
//!
//! A time-out counts at its limit, which makes a mean a lower bound. Runs that failed or ran out of memory have no
//! time at all: they count in PAR2 alone.

use anyhow::Result;
use polars::prelude::{ChunkAgg, ChunkQuantile, ChunkVar, Float64Chunked, NewChunkedArray, QuantileMethod};
use serde::Serialize;

use crate::experiment::Point;
use crate::generate::Kind;
use crate::race::Status;
use crate::statistics::{mean_interval, share_interval};
use crate::store::rows::{RunRow, Text};

#[derive(Clone, Debug, Serialize)]
pub(super) struct Summary {
    pub family: Option<Kind>,
    pub k: usize,
    pub n: usize,
    /// The family's own count: its constraints beyond the base.
    pub count: Option<usize>,
    pub file: Text,
    pub solver: Text,
    pub instances: usize,
    pub sat: usize,
    pub unsat: usize,
    pub timeout: usize,
    pub memout: usize,
    pub error: usize,
    pub sat_share: Option<f64>,
    pub sat_share_low: Option<f64>,
    pub sat_share_high: Option<f64>,
    pub mean_seconds: Option<f64>,
    pub mean_low_seconds: Option<f64>,
    pub mean_high_seconds: Option<f64>,
    pub q1_seconds: Option<f64>,
    pub median_seconds: Option<f64>,
    pub q3_seconds: Option<f64>,
    pub par2_seconds: Option<f64>,
    pub mean_nodes: Option<f64>,
    pub mean_is_lower_bound: bool,
    pub median_is_lower_bound: bool,
    /// Whether every instance that the experiment asks for has a time.
    pub complete: bool,
}

pub(super) const COLUMNS: [&str; 26] = [
    "family",
    "k",
    "n",
    "count",
    "file",
    "solver",
    "instances",
    "sat",
    "unsat",
    "timeout",
    "memout",
    "error",
    "sat_share",
    "sat_share_low",
    "sat_share_high",
    "mean_seconds",
    "mean_low_seconds",
    "mean_high_seconds",
    "q1_seconds",
    "median_seconds",
    "q3_seconds",
    "par2_seconds",
    "mean_nodes",
    "mean_is_lower_bound",
    "median_is_lower_bound",
    "complete",
];

impl Summary {
    pub fn point(&self) -> Point {
        Point { k: self.k, n: self.n }
    }
}

/// The time that a run counts for, if any.
pub(super) fn seconds(row: &RunRow) -> Option<f64> {
    match row.status {
        Status::Sat | Status::Unsat => Some(row.solve_seconds),
        Status::Timeout => Some(row.time_limit_seconds.unwrap_or(row.solve_seconds)),
        Status::Memout | Status::Error => None,
    }
}

/// Six significant digits, so that a file shows no noise from floating-point sums.
pub(super) fn tidy(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

/// The rows come in the order of their keys, so each group is together.
pub(super) fn of<'a>(rows: impl Iterator<Item = &'a RunRow>, wanted: usize) -> Result<Vec<Summary>> {
    let rows: Vec<&RunRow> = rows.collect();
    rows.chunk_by(|a, b| a.group() == b.group()).map(|group| summarise(group, wanted)).collect()
}

fn summarise(rows: &[&RunRow], wanted: usize) -> Result<Summary> {
    let column = |value: &dyn Fn(&RunRow) -> Option<f64>| {
        Float64Chunked::from_slice("".into(), &rows.iter().filter_map(|row| value(row)).collect::<Vec<_>>())
    };
    let with = |status| rows.iter().filter(|row| row.status == status).count();
    let [sat, unsat, timeout, memout, error] =
        [Status::Sat, Status::Unsat, Status::Timeout, Status::Memout, Status::Error].map(with);
    let times = column(&seconds);
    let penalised = column(&|row| {
        if row.status.is_verdict() { seconds(row) } else { row.time_limit_seconds.map(|limit| 2.0 * limit) }
    });
    let quantile = |at| times.quantile(at, QuantileMethod::Linear).map(|value| value.map(tidy));
    let mean_range =
        times.mean().zip(times.std(1)).and_then(|(mean, deviation)| mean_interval(mean, deviation, times.len()));
    let share_range = share_interval(sat, sat + unsat);
    let first = rows[0];
    Ok(Summary {
        family: first.family,
        k: first.k,
        n: first.n,
        count: first.family_count(),
        file: first.file.clone(),
        solver: first.solver.clone(),
        instances: rows.len(),
        sat,
        unsat,
        timeout,
        memout,
        error,
        sat_share: share_range.map(|_| tidy(sat as f64 / (sat + unsat) as f64)),
        sat_share_low: share_range.map(|range| tidy(range.0)),
        sat_share_high: share_range.map(|range| tidy(range.1)),
        mean_seconds: times.mean().map(tidy),
        mean_low_seconds: mean_range.map(|range| tidy(range.0)),
        mean_high_seconds: mean_range.filter(|_| timeout == 0).map(|range| tidy(range.1)),
        q1_seconds: quantile(0.25)?,
        median_seconds: quantile(0.5)?,
        q3_seconds: quantile(0.75)?,
        par2_seconds: penalised.mean().filter(|_| penalised.len() == rows.len()).map(tidy),
        mean_nodes: column(&|row| row.nodes.filter(|_| row.status.is_verdict()).map(|nodes| nodes as f64))
            .mean()
            .map(tidy),
        mean_is_lower_bound: timeout > 0,
        median_is_lower_bound: timeout > 0 && 2 * timeout >= times.len(),
        complete: times.len() == rows.len() && rows.len() >= wanted,
    })
}
