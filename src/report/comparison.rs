//! Solvers side by side, on the instances that both were run on.

use serde::Serialize;

use super::Report;
use super::summary::{seconds, tidy};
use crate::generate::Kind;
use crate::model::distinct;
use crate::race::Status;
use crate::store::rows::{Group, RunRow, Text};

/// One solver against the baseline, at one family and point.
#[derive(Serialize)]
pub(super) struct Comparison {
    pub family: Option<Kind>,
    pub k: usize,
    pub n: usize,
    pub solver: Text,
    pub baseline: Text,
    pub instances: usize,
    pub timeouts: usize,
    pub baseline_timeouts: usize,
    pub total_seconds: f64,
    pub baseline_total_seconds: f64,
    pub ratio: Option<f64>,
    pub mean_nodes: Option<f64>,
    pub microseconds_per_node: Option<f64>,
}

pub(super) const COLUMNS: [&str; 13] = [
    "family",
    "k",
    "n",
    "solver",
    "baseline",
    "instances",
    "timeouts",
    "baseline_timeouts",
    "total_seconds",
    "baseline_total_seconds",
    "ratio",
    "mean_nodes",
    "microseconds_per_node",
];

impl<'a> Report<'a> {
    /// The solvers that have rows, in the experiment's order. The first is the baseline.
    pub(super) fn solvers(&self) -> Vec<&Text> {
        let listed = self.experiment().map_or(&[][..], |experiment| &experiment.solvers);
        let mut solvers = distinct(self.runs.iter().chain(&self.sweep).map(|summary| &summary.solver));
        solvers.sort_by_key(|&solver| listed.iter().position(|name| **name == **solver).unwrap_or(usize::MAX));
        solvers
    }

    /// Each timed run of a solver, with the other's on the same instance.
    pub(super) fn paired(&self, solver: &Text, other: &Text) -> Vec<(&'a RunRow, &'a RunRow)> {
        let runs = &self.tables.runs;
        let counterpart = |row: &RunRow| runs.get(&(Group { solver: other.clone(), ..row.group() }, row.instance));
        let pairs = runs.rows().filter(|row| row.solver == *solver).filter_map(|row| Some((row, counterpart(row)?)));
        pairs.filter(|(row, other)| seconds(row).and(seconds(other)).is_some()).collect()
    }

    pub(super) fn ratios(&self) -> Vec<Comparison> {
        let solvers = self.solvers();
        let [baseline, _, ..] = solvers[..] else { return Vec::new() };
        let mut ratios = Vec::new();
        for &solver in &solvers {
            let pairs = self.paired(solver, baseline);
            let same_line = |a: &(&RunRow, &RunRow), b: &(&RunRow, &RunRow)| {
                (a.0.family, a.0.k, a.0.n) == (b.0.family, b.0.k, b.0.n)
            };
            ratios.extend(pairs.chunk_by(same_line).map(ratio));
        }
        ratios.sort_by_key(|ratio| (ratio.family, ratio.k, ratio.n));
        ratios
    }
}

fn ratio(pairs: &[(&RunRow, &RunRow)]) -> Comparison {
    let (own, baseline): (Vec<&RunRow>, Vec<&RunRow>) = pairs.iter().copied().unzip();
    let total = |rows: &[&RunRow]| rows.iter().filter_map(|row| seconds(row)).sum::<f64>();
    let timeouts = |rows: &[&RunRow]| rows.iter().filter(|row| row.status == Status::Timeout).count();
    let nodes = own.iter().map(|row| row.nodes).sum::<Option<u64>>().map(|nodes| nodes as f64);
    let quotient = |above: f64, below: f64| (below > 0.0).then(|| tidy(above / below));
    Comparison {
        family: own[0].family,
        k: own[0].k,
        n: own[0].n,
        solver: own[0].solver.clone(),
        baseline: baseline[0].solver.clone(),
        instances: own.len(),
        timeouts: timeouts(&own),
        baseline_timeouts: timeouts(&baseline),
        total_seconds: tidy(total(&own)),
        baseline_total_seconds: tidy(total(&baseline)),
        ratio: quotient(total(&own), total(&baseline)),
        mean_nodes: nodes.and_then(|nodes| quotient(nodes, own.len() as f64)),
        microseconds_per_node: nodes.and_then(|nodes| quotient(total(&own) * 1e6, nodes)),
    }
}
