//! One line of statistics for each cell, count and solver.
//!
//! A time-out counts at its limit, which makes a mean a lower bound. Runs that failed or ran out of memory have no
//! time at all: they count in PAR2 alone.

use anyhow::Result;
use polars::prelude::{ChunkAgg, ChunkCompareEq, ChunkQuantile, ChunkVar, DataFrame, Float64Chunked, QuantileMethod};
use polars::series::IsSorted;

use super::frame;
use crate::experiment::{Cell, Point};
use crate::race::Status;
use crate::schema::{RunRow, Summary};
use crate::statistics::{Moments, sat_share_interval};
use crate::tabular::Text;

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
    let keys = frame::of_runs(rows, |column| column.is_key && !matches!(column.name, "instance" | "file"))?
        .hstack(&[frame::texts("lone file", rows, RunRow::lone_file)])?;
    let nodes_if = |is_meant: bool, row: &RunRow| row.nodes.filter(|_| is_meant).map(|nodes| nodes as f64);
    let measured = frame::of_runs(rows, |column| column.name == "status")?.select(["status"])?.hstack(&[
        frame::numbers("seconds", rows, seconds),
        frame::numbers("penalised seconds", rows, penalised_seconds),
        frame::numbers("finished nodes", rows, |row| nodes_if(row.status.is_verdict(), row)),
        // A time-out is ranked even if it has no count of nodes.
        frame::numbers("unfinished nodes", rows, |row| {
            (row.status == Status::Timeout).then(|| nodes_if(true, row).unwrap_or(f64::NEG_INFINITY))
        }),
    ])?;
    let summary = |group: Vec<_>| summarise(rows[group[0] as usize], &frame::rows_at(&measured, group)?, wanted);
    frame::groups(&keys)?.into_iter().map(summary).collect()
}

/// The values that a group of runs has in one column.
struct Measured(Float64Chunked);

impl Measured {
    fn of(runs: &DataFrame, column: &str) -> Result<Self> {
        Ok(Self(runs.column(column)?.drop_nulls().f64()?.clone()))
    }

    fn mean(&self) -> Option<f64> {
        self.0.mean().map(tidy)
    }

    fn mean_interval(&self) -> (Option<f64>, Option<f64>) {
        let sample = || {
            Some(Moments {
                size: self.0.len(),
                mean: self.0.mean()?,
                deviation: self.0.std(1)?,
                largest: self.0.max()?,
            })
        };
        sample().and_then(Moments::mean_interval).map(|(low, high)| (tidy(low), tidy(high))).unzip()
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
fn ranked_nodes(finished: &Measured, unfinished: &Measured) -> Measured {
    let most = finished.0.max().unwrap_or(f64::NEG_INFINITY);
    let raised = unfinished.0.into_no_null_iter().map(|nodes| nodes.max(most)).filter(|nodes| nodes.is_finite());
    Measured(Float64Chunked::from_vec("".into(), finished.0.into_no_null_iter().chain(raised).collect()))
}

/// `first` is one of the runs, for the columns that they share.
fn summarise(first: &RunRow, runs: &DataFrame, wanted: usize) -> Result<Summary> {
    let statuses = runs.column("status")?.str()?;
    let with = |status: Status| statuses.equal(status.to_string().as_str()).num_trues();
    let sat = with(Status::Sat);
    let unsat = with(Status::Unsat);
    let timeout = with(Status::Timeout);
    let (sat_share_low, sat_share_high) = sat_share_interval(sat, unsat, runs.height()).unzip();

    let times = Measured::of(runs, "seconds")?;
    let runs_with_time = times.0.len();
    let (mean_low_seconds, mean_high_seconds) = times.mean_interval();
    let [q1_seconds, median_seconds, q3_seconds] = times.quartiles()?;
    let penalised = Measured::of(runs, "penalised seconds")?;

    let nodes = Measured::of(runs, "finished nodes")?;
    let (mean_low_nodes, mean_high_nodes) = nodes.mean_interval();
    let [q1_nodes, median_nodes, q3_nodes] =
        ranked_nodes(&nodes, &Measured::of(runs, "unfinished nodes")?).quartiles()?;

    Ok(Summary {
        family: first.family.clone(),
        k: first.k,
        n: first.n,
        parameters: first.parameters.clone(),
        count: first.count,
        file: Text::new(first.lone_file()),
        solver: first.solver.clone(),
        instances: runs.height(),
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
        par2_seconds: penalised.mean().filter(|_| penalised.0.len() == runs.height()),
        mean_nodes: nodes.mean(),
        mean_is_lower_bound: timeout > 0,
        median_is_lower_bound: timeout > 0 && 2 * timeout >= runs_with_time,
        complete: runs_with_time == runs.height() && runs.height() >= wanted,
        mean_low_nodes,
        mean_high_nodes: mean_high_nodes.filter(|_| timeout == 0),
        q1_nodes,
        median_nodes,
        q3_nodes,
    })
}
