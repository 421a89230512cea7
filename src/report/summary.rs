//! One line of statistics for each cell, count and solver.
//!
//! A time-out counts at its limit, which makes a mean a lower bound. Runs that failed or ran out of memory have no
//! time at all: they count in PAR2 alone.

use anyhow::Result;
use polars::prelude::{ChunkAgg, ChunkQuantile, ChunkVar, Float64Chunked, QuantileMethod};
use polars::series::IsSorted;
use serde::Serialize;

use super::grouping;
use crate::experiment::{Cell, FamilyName, Parameters, Point};
use crate::race::Status;
use crate::statistics::{Sample, sat_share_interval};
use crate::store::rows::RunRow;
use crate::tabular::Text;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Summary {
    pub family: Option<FamilyName>,
    pub k: usize,
    pub n: usize,
    pub parameters: Parameters,
    /// The count that the family is calibrated by, if it has one.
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
    pub mean_low_nodes: Option<f64>,
    pub mean_high_nodes: Option<f64>,
    pub q1_nodes: Option<f64>,
    pub median_nodes: Option<f64>,
    pub q3_nodes: Option<f64>,
}

/// In the order of the fields, without the parameters.
pub(super) const COLUMNS: &[&str] = &[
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
    "mean_low_nodes",
    "mean_high_nodes",
    "q1_nodes",
    "median_nodes",
    "q3_nodes",
];

impl Summary {
    pub fn point(&self) -> Point {
        Point { k: self.k, n: self.n }
    }

    /// Instances from a file have none.
    pub fn cell(&self) -> Option<Cell> {
        Some(Cell { point: self.point(), family: self.family.clone()?, parameters: self.parameters.clone() })
    }

    pub fn verdicts(&self) -> usize {
        self.sat + self.unsat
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

/// PAR2 counts a run without a verdict at twice its limit.
fn penalised_seconds(row: &RunRow) -> Option<f64> {
    if row.status.is_verdict() { seconds(row) } else { row.time_limit_seconds.map(|limit| 2.0 * limit) }
}

/// Six significant digits, so that a file shows no noise from floating-point sums.
pub(super) fn tidy(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

/// `wanted` is the number of instances that make a sample complete.
pub(super) fn of(rows: &[&RunRow], wanted: usize) -> Result<Vec<Summary>> {
    grouping::by_sample_and_solver(rows)?.iter().map(|group| summarise(group, wanted)).collect()
}

/// The values of one measure in a group of runs.
struct Values(Float64Chunked);

impl Values {
    fn of(rows: &[&RunRow], value: &dyn Fn(&RunRow) -> Option<f64>) -> Self {
        Self(Float64Chunked::from_vec("".into(), rows.iter().filter_map(|row| value(row)).collect()))
    }

    fn mean(&self) -> Option<f64> {
        self.0.mean().map(tidy)
    }

    fn mean_interval(&self) -> (Option<f64>, Option<f64>) {
        let sample = || {
            Some(Sample { size: self.0.len(), mean: self.0.mean()?, deviation: self.0.std(1)?, largest: self.0.max()? })
        };
        sample().and_then(Sample::mean_interval).map(|(low, high)| (tidy(low), tidy(high))).unzip()
    }

    fn quartiles(&self) -> Result<[Option<f64>; 3]> {
        // polars is built unoptimised, and would select each quartile more slowly than all are sorted here.
        let mut values: Vec<f64> = self.0.into_no_null_iter().collect();
        values.sort_by(f64::total_cmp);
        let sorted = Float64Chunked::from_vec("".into(), values).with_sorted_flag(IsSorted::Ascending);
        let quantile = |share| sorted.quantile(share, QuantileMethod::Linear).map(|value| value.map(tidy));
        Ok([quantile(0.25)?, quantile(0.5)?, quantile(0.75)?])
    }
}

/// The nodes that place each timed run in order. A time-out comes after every run that finished, as its time does.
fn ranked_nodes(rows: &[&RunRow], finished: &Values) -> Values {
    let most = finished.0.max();
    Values::of(rows, &|row| {
        let own = row.nodes.map(|nodes| nodes as f64);
        match row.status {
            Status::Sat | Status::Unsat => own,
            Status::Timeout => own.into_iter().chain(most).reduce(f64::max),
            Status::Memout | Status::Error => None,
        }
    })
}

fn summarise(rows: &[&RunRow], wanted: usize) -> Result<Summary> {
    let with = |status| rows.iter().filter(|row| row.status == status).count();
    let sat = with(Status::Sat);
    let unsat = with(Status::Unsat);
    let timeout = with(Status::Timeout);
    let (sat_share_low, sat_share_high) = sat_share_interval(sat, unsat, rows.len()).unzip();

    let times = Values::of(rows, &seconds);
    let runs_with_time = times.0.len();
    let (mean_low_seconds, mean_high_seconds) = times.mean_interval();
    let [q1_seconds, median_seconds, q3_seconds] = times.quartiles()?;
    let penalised = Values::of(rows, &penalised_seconds);

    let nodes = Values::of(rows, &|row| row.nodes.filter(|_| row.status.is_verdict()).map(|nodes| nodes as f64));
    let (mean_low_nodes, mean_high_nodes) = nodes.mean_interval();
    let [q1_nodes, median_nodes, q3_nodes] = ranked_nodes(rows, &nodes).quartiles()?;

    let first = rows[0];
    Ok(Summary {
        family: first.family.clone(),
        k: first.k,
        n: first.n,
        parameters: first.parameters.clone(),
        count: first.count,
        file: first.file.clone(),
        solver: first.solver.clone(),
        instances: rows.len(),
        sat,
        unsat,
        timeout,
        memout: with(Status::Memout),
        error: with(Status::Error),
        sat_share: (sat + unsat > 0).then(|| tidy(sat as f64 / (sat + unsat) as f64)),
        sat_share_low: sat_share_low.map(tidy),
        sat_share_high: sat_share_high.map(tidy),
        mean_seconds: times.mean(),
        mean_low_seconds,
        mean_high_seconds: mean_high_seconds.filter(|_| timeout == 0),
        q1_seconds,
        median_seconds,
        q3_seconds,
        par2_seconds: penalised.mean().filter(|_| penalised.0.len() == rows.len()),
        mean_nodes: nodes.mean(),
        mean_is_lower_bound: timeout > 0,
        median_is_lower_bound: timeout > 0 && 2 * timeout >= runs_with_time,
        complete: runs_with_time == rows.len() && rows.len() >= wanted,
        mean_low_nodes,
        mean_high_nodes: mean_high_nodes.filter(|_| timeout == 0),
        q1_nodes,
        median_nodes,
        q3_nodes,
    })
}
