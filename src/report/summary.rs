//! One line of statistics for each cell, count and solver.
//!
//! A time-out counts at its limit, which makes a mean a lower bound. Runs that failed or ran out of memory have no
//! time at all: they count in PAR2 alone.

use std::collections::BTreeMap;

use anyhow::Result;
use polars::prelude::{
    ChunkAgg, ChunkCompareEq, ChunkQuantile, ChunkVar, Column, DataFrame, Float64Chunked, QuantileMethod,
};
use polars::series::IsSorted;

use super::frame;
use crate::experiment::{Cell, Point};
use crate::measure::Measure;
use crate::race::Status;
use crate::schema::{PerStatistic, RunRow, Summary, UNFINISHED, WITH_VALUE};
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

    /// Its value in one of the columns of a statistic or a measure.
    pub fn statistic_of(&self, prefix: &str, name: &str) -> Option<f64> {
        self.statistics.get(&format!("{prefix}{name}"))
    }

    pub fn verdicts(&self) -> usize {
        self.sat + self.unsat
    }
}

/// Measures are of instances, so of each sample's summaries only the one with the most instances is needed for them.
pub(super) fn one_for_each_sample<'a>(summaries: impl IntoIterator<Item = &'a Summary>) -> Vec<&'a Summary> {
    let mut fullest: BTreeMap<_, &Summary> = BTreeMap::new();
    for summary in summaries {
        let sample = (summary.point(), &summary.family, &summary.parameters, summary.count, &summary.file);
        let known = fullest.entry(sample).or_insert(summary);
        if summary.instances > known.instances {
            *known = summary;
        }
    }
    fullest.into_values().collect()
}

/// The time that a run counts for, if any.
pub(super) fn seconds(row: &RunRow) -> Option<f64> {
    if let Some(averaged) = &row.averaged {
        return averaged.seconds;
    }
    match row.status {
        Status::Sat | Status::Unsat => Some(row.solve_seconds),
        Status::Timeout => Some(row.time_limit_seconds.unwrap_or(row.solve_seconds)),
        Status::Memout | Status::Error => None,
    }
}

/// PAR2 counts a run without a verdict at twice its limit.
pub(super) fn penalised_seconds(row: &RunRow) -> Option<f64> {
    if let Some(averaged) = &row.averaged {
        return averaged.penalised_seconds;
    }
    if row.status.is_verdict() { seconds(row) } else { row.time_limit_seconds.map(|limit| 2.0 * limit) }
}

pub(super) fn nodes(row: &RunRow) -> Option<f64> {
    row.averaged.as_ref().map_or(row.nodes.map(|nodes| nodes as f64), |averaged| averaged.nodes)
}

/// Six significant digits, so that a file shows no noise from floating-point sums.
pub(super) fn tidy(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

/// What makes a sample complete.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub instances: usize,
    pub repeats: u64,
}

/// The rows have their repeats averaged.
pub(super) fn of(rows: &[&RunRow], wanted: Wanted, statistics: &[Text]) -> Result<Vec<Summary>> {
    let keys = frame::of_runs(rows, |column| column.is_key && !matches!(column.name, "instance" | "file" | "repeat"))?
        .hstack(&[frame::texts("lone file", rows, RunRow::lone_file)])?;
    let mut columns =
        vec![frame::numbers("seconds", rows, seconds), frame::numbers("penalised seconds", rows, penalised_seconds)];
    columns.extend(effort_columns("nodes", rows, nodes));
    for name in statistics {
        columns.extend(match Measure::named(name) {
            Some(measure) => measure_columns(measure, rows),
            None => effort_columns(name, rows, |row| row.statistics.get(name)),
        });
    }
    let measured = frame::of_runs(rows, |column| column.name == "status")?.select(["status"])?.hstack(&columns)?;
    let summary = |group: Vec<_>| {
        let first = rows[group[0] as usize];
        let is_whole =
            group.len() >= wanted.instances && group.iter().all(|&at| rows[at as usize].repeat >= wanted.repeats);
        summarise(first, &frame::rows_at(&measured, group)?, is_whole, statistics)
    };
    frame::groups(&keys)?.into_iter().map(summary).collect()
}

/// For the nodes or a solver's own statistic: its values in the runs that finished, and in those that timed out.
fn effort_columns(name: &str, rows: &[&RunRow], of: impl Fn(&RunRow) -> Option<f64>) -> [Column; 2] {
    // A time-out is ranked even if it has no value.
    let of_timeout = |row: &RunRow| (row.status == Status::Timeout).then(|| of(row).unwrap_or(f64::NEG_INFINITY));
    [
        frame::numbers(&format!("finished {name}"), rows, |row| of(row).filter(|_| row.status.is_verdict())),
        frame::numbers(&format!("unfinished {name}"), rows, of_timeout),
    ]
}

/// Its mean, the ends of the mean's interval and its quartiles, as `PerStatistic::Summary` has them.
fn effort(runs: &DataFrame, name: &str) -> Result<[Option<f64>; 6]> {
    let finished = Measured::of(runs, &format!("finished {name}"))?;
    let unfinished = Measured::of(runs, &format!("unfinished {name}"))?;
    let (low, high) = finished.mean_interval();
    let [q1, median, q3] = ranked_nodes(&finished, &unfinished).quartiles()?;
    Ok([finished.mean(), low, high.filter(|_| unfinished.0.is_empty()), q1, median, q3])
}

/// A measure's values, whatever became of the runs, and a mark for each instance that awaits it or ran out of time.
fn measure_columns(measure: Measure, rows: &[&RunRow]) -> [Column; 2] {
    let name = measure.name();
    let mark = |row: &RunRow| (row.statistics.progress_of(measure) < Some(f64::INFINITY)).then_some(1.0);
    [
        frame::numbers(&format!("finished {name}"), rows, |row| row.statistics.get(name)),
        frame::numbers(&format!("unfinished {name}"), rows, mark),
    ]
}

/// A measure's columns of a summary, with their prefixes.
fn measure_summary(runs: &DataFrame, measure: Measure) -> Result<Vec<(&'static str, Option<f64>)>> {
    let values = Measured::of(runs, &format!("finished {}", measure.name()))?;
    let unfinished = Measured::of(runs, &format!("unfinished {}", measure.name()))?;
    let interval = values.moments().and_then(Moments::plain_interval);
    let [low, high] =
        <[_; 2]>::from(interval.unzip()).map(|end| end.map(|end| tidy(end.clamp(0.0, measure.greatest()))));
    let [q1, median, q3] = values.quartiles()?;
    let usual = PerStatistic::Summary.prefixes().iter().copied().zip([values.mean(), low, high, q1, median, q3]);
    let counts = [(WITH_VALUE, values), (UNFINISHED, unfinished)].map(|(prefix, of)| (prefix, Some(of.0.len() as f64)));
    Ok(usual.chain(counts).collect())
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

    fn moments(&self) -> Option<Moments> {
        Some(Moments { size: self.0.len(), mean: self.0.mean()?, deviation: self.0.std(1)?, largest: self.0.max()? })
    }

    fn mean_interval(&self) -> (Option<f64>, Option<f64>) {
        self.moments().and_then(Moments::mean_interval).map(|(low, high)| (tidy(low), tidy(high))).unzip()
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
fn summarise(first: &RunRow, runs: &DataFrame, is_whole: bool, statistics: &[Text]) -> Result<Summary> {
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

    let [mean_nodes, mean_low_nodes, mean_high_nodes, q1_nodes, median_nodes, q3_nodes] = effort(runs, "nodes")?;
    let mut of_statistics = Vec::new();
    for name in statistics {
        let values = match Measure::named(name) {
            Some(measure) => measure_summary(runs, measure)?,
            None => PerStatistic::Summary.prefixes().iter().copied().zip(effort(runs, name)?).collect(),
        };
        of_statistics
            .extend(values.into_iter().filter_map(|(prefix, value)| Some((format!("{prefix}{name}"), value?))));
    }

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
        mean_nodes,
        mean_is_lower_bound: timeout > 0,
        median_is_lower_bound: timeout > 0 && 2 * timeout >= runs_with_time,
        complete: runs_with_time == runs.height() && is_whole,
        mean_low_nodes,
        mean_high_nodes,
        q1_nodes,
        median_nodes,
        q3_nodes,
        statistics: of_statistics.into_iter().collect(),
    })
}
