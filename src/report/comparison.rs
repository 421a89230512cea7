//! Solvers side by side, on the instances that both were run on.

use anyhow::Result;
use serde::Serialize;

use super::grouping::{self, Pair};
use super::summary::{seconds, tidy};
use crate::experiment::{FamilyName, Parameters};
use crate::race::Status;
use crate::store::rows::RunRow;
use crate::tabular::Text;

/// One solver against the baseline, in one cell.
#[derive(Serialize)]
pub(super) struct Comparison {
    pub family: Option<FamilyName>,
    pub k: usize,
    pub n: usize,
    pub parameters: Parameters,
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

/// In the order of the fields, without the parameters.
pub(super) const COLUMNS: &[&str] = &[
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

/// The comparisons by family and cell, and within a cell in the order of `solvers`.
pub(super) fn of(pairs: &[Pair], solvers: &[Text]) -> Result<Vec<Comparison>> {
    let mut comparisons: Vec<_> = grouping::by_cell_and_solver(pairs)?.iter().map(|group| compare(group)).collect();
    comparisons.sort_by_cached_key(|each| {
        let place = solvers.iter().position(|solver| *solver == each.solver);
        (each.family.clone(), each.k, each.n, each.parameters.clone(), place)
    });
    Ok(comparisons)
}

pub(super) fn compare(pairs: &[Pair]) -> Comparison {
    let own: Vec<&RunRow> = pairs.iter().map(|pair| pair.own).collect();
    let baseline: Vec<&RunRow> = pairs.iter().map(|pair| pair.baseline).collect();
    let total = |rows: &[&RunRow]| rows.iter().filter_map(|row| seconds(row)).sum::<f64>();
    let timeouts = |rows: &[&RunRow]| rows.iter().filter(|row| row.status == Status::Timeout).count();
    let nodes = own.iter().map(|row| row.nodes.map(|nodes| nodes as f64)).sum::<Option<f64>>();
    let quotient = |above: f64, below: f64| (below > 0.0).then(|| tidy(above / below));
    Comparison {
        family: own[0].family.clone(),
        k: own[0].k,
        n: own[0].n,
        parameters: own[0].parameters.clone(),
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
