//! Solvers side by side, on the instances that both were run on.

use anyhow::Result;

use super::frame;
use super::summary::{seconds, tidy};
use crate::race::Status;
use crate::schema::Comparison;
use crate::store::rows::RunRow;
use crate::store::table::Table;
use crate::tabular::Text;

/// Two timed runs of one instance.
#[derive(Clone, Copy)]
pub(super) struct PairedRuns<'a> {
    pub own: &'a RunRow,
    pub baseline: &'a RunRow,
}

/// Each timed run with the baseline's run of the same instance, in the order of the table.
pub(super) fn pairs<'a>(runs: &'a Table<RunRow>, baseline: &Text) -> Result<Vec<PairedRuns<'a>>> {
    let timed: Vec<&RunRow> = runs.rows().filter(|row| seconds(row).is_some()).collect();
    let of_baseline: Vec<&RunRow> = timed.iter().copied().filter(|row| row.solver == *baseline).collect();
    let instances = |rows| frame::of_runs(rows, |column| column.is_key && column.name != "solver");
    let matched = frame::matches(instances(&timed)?, instances(&of_baseline)?)?;
    Ok(matched.into_iter().map(|(own, other)| PairedRuns { own: timed[own], baseline: of_baseline[other] }).collect())
}

/// The comparisons by family and cell, and within a cell in the order of `solvers`.
pub(super) fn of(pairs: &[PairedRuns], solvers: &[Text]) -> Result<Vec<Comparison>> {
    let rows: Vec<&RunRow> = pairs.iter().map(|pair| pair.own).collect();
    let keys = frame::of_runs(&rows, |column| matches!(column.name, "family" | "k" | "n" | "solver"))?;
    let compare_group = |group: &Vec<_>| compare(&group.iter().map(|&at| pairs[at as usize]).collect::<Vec<_>>());
    let mut comparisons: Vec<_> = frame::groups(&keys)?.iter().map(compare_group).collect();
    comparisons.sort_by_cached_key(|each| {
        let place = solvers.iter().position(|solver| *solver == each.solver);
        (each.family.clone(), each.k, each.n, each.parameters.clone(), place)
    });
    Ok(comparisons)
}

pub(super) fn compare(pairs: &[PairedRuns]) -> Comparison {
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
