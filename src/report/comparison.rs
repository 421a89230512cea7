//! Solvers side by side, on the instances that both were run on.

use anyhow::Result;

use super::frame;
use super::summary::{nodes, seconds, tidy};
use crate::race::Status;
use crate::schema::{Column, Comparison};
use crate::statistics::paired::{RankTest, adjusted, geometric_mean};
use crate::store::rows::RunRow;
use crate::tabular::Text;

/// Times are recorded to this, so a time of 0 is less than it.
const RESOLUTION_SECONDS: f64 = 1e-6;

/// Two timed runs of one instance.
#[derive(Clone, Copy)]
pub(super) struct PairedRuns<'a> {
    pub own: &'a RunRow,
    pub baseline: &'a RunRow,
}

impl PairedRuns<'_> {
    /// The logarithm of its ratio of times. Two time-outs are a tie, whatever their limits.
    pub fn log_ratio(&self) -> f64 {
        let time = |row| seconds(row).unwrap_or(0.0).max(RESOLUTION_SECONDS / 2.0);
        let is_tie = !(self.own.status.is_verdict() || self.baseline.status.is_verdict());
        if is_tie { 0.0 } else { time(self.own).ln() - time(self.baseline).ln() }
    }
}

/// Whether a column tells instances apart.
pub(super) fn is_of_instance(column: &Column) -> bool {
    column.is_key && !matches!(column.name, "solver" | "repeat")
}

/// The positions of each timed run and of the baseline's run of the same instance, in the order of the rows.
pub(super) fn pairs(rows: &[&RunRow], baseline: &Text) -> Result<Vec<(usize, usize)>> {
    let timed: Vec<usize> = (0..rows.len()).filter(|&at| seconds(rows[at]).is_some()).collect();
    let of_baseline: Vec<usize> = timed.iter().copied().filter(|&at| rows[at].solver == *baseline).collect();
    let instances =
        |chosen: &[usize]| frame::of_runs(&chosen.iter().map(|&at| rows[at]).collect::<Vec<_>>(), is_of_instance);
    let matched = frame::matches(&instances(&timed)?, &instances(&of_baseline)?)?;
    Ok(matched.into_iter().map(|(own, other)| (timed[own], of_baseline[other])).collect())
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
    let p_values: Vec<f64> = comparisons.iter().filter_map(|each| each.p_value).collect();
    for (each, p_adjusted) in comparisons.iter_mut().filter(|each| each.p_value.is_some()).zip(adjusted(&p_values)) {
        each.p_adjusted = Some(tidy(p_adjusted));
    }
    Ok(comparisons)
}

pub(super) fn compare(pairs: &[PairedRuns]) -> Comparison {
    let own: Vec<&RunRow> = pairs.iter().map(|pair| pair.own).collect();
    let baseline: Vec<&RunRow> = pairs.iter().map(|pair| pair.baseline).collect();
    let total = |rows: &[&RunRow]| rows.iter().filter_map(|row| seconds(row)).sum::<f64>();
    let [timeouts, baseline_timeouts] =
        [&own, &baseline].map(|rows| rows.iter().filter(|row| row.status == Status::Timeout).count());
    let nodes = own.iter().map(|row| nodes(row)).sum::<Option<f64>>();
    let quotient = |above: f64, below: f64| (below > 0.0).then(|| tidy(above / below));

    let logarithms: Vec<f64> = pairs.iter().map(PairedRuns::log_ratio).collect();
    let (geometric_ratio, interval) = geometric_mean(&logarithms);
    let is_itself = std::ptr::eq(own[0], baseline[0]);
    // A time-out could have taken any longer, so on its side the interval has no end.
    let (may_be_higher, may_be_lower) = (timeouts > 0 && !is_itself, baseline_timeouts > 0 && !is_itself);
    let ratio_bound = match (may_be_higher, may_be_lower) {
        (false, false) => "",
        (true, false) => "lower",
        (false, true) => "upper",
        (true, true) => "neither",
    };
    Comparison {
        family: own[0].family.clone(),
        k: own[0].k,
        n: own[0].n,
        parameters: own[0].parameters.clone(),
        solver: own[0].solver.clone(),
        baseline: baseline[0].solver.clone(),
        instances: own.len(),
        timeouts,
        baseline_timeouts,
        total_seconds: tidy(total(&own)),
        baseline_total_seconds: tidy(total(&baseline)),
        ratio: quotient(total(&own), total(&baseline)),
        mean_nodes: nodes.and_then(|nodes| quotient(nodes, own.len() as f64)),
        microseconds_per_node: nodes.and_then(|nodes| quotient(total(&own) * 1e6, nodes)),
        geometric_ratio: Some(tidy(geometric_ratio)),
        geometric_low: interval.filter(|_| !may_be_lower).map(|(low, _)| tidy(low)),
        geometric_high: interval.filter(|_| !may_be_higher).map(|(_, high)| tidy(high)),
        wins: logarithms.iter().filter(|&&logarithm| logarithm < 0.0).count(),
        losses: logarithms.iter().filter(|&&logarithm| logarithm > 0.0).count(),
        p_value: (!is_itself).then(|| tidy(RankTest::of(&logarithms).p_value)),
        p_adjusted: None,
        ratio_bound: Text::new(ratio_bound),
    }
}
