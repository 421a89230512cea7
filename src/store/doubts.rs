//! Finds what the timed runs cast doubt on: a calibrated count, of which they are an independent sample, or the pattern
//! of a statistic.

use super::Tables;
use super::rows::{PtRow, Row, RunRow};
use crate::calibrate::Note;
use crate::experiment::Cell;
use crate::race::{CustomSolver, NODES_STATISTIC, Status};
use crate::statistics::critical_deviation;

const MOST_NAMED: usize = 3;

/// The timed instances of a cell at its count, by what any solver found.
struct TimedSample<'a> {
    count: &'a PtRow,
    sat: usize,
    unsat: usize,
    instances: usize,
}

impl<'a> TimedSample<'a> {
    fn of(tables: &'a Tables, runs: &[&RunRow]) -> Option<Self> {
        let first = runs[0];
        let cell = Cell { point: first.point(), family: first.family.clone()?, parameters: first.parameters.clone() };
        let count = tables.pt.get(&cell).filter(|row| Some(row.count) == first.count)?;
        let instances = |keep: &dyn Fn(Status) -> bool| {
            crate::model::distinct(runs.iter().filter(|row| keep(row.status)).map(|row| row.instance)).len()
        };
        Some(Self {
            count,
            sat: instances(&|status| status == Status::Sat),
            unsat: instances(&|status| status == Status::Unsat),
            instances: instances(&|_| true),
        })
    }

    fn expected_share(&self) -> f64 {
        self.count.sat_share.unwrap_or(0.5)
    }

    /// How many standard errors lie between the two samples' shares, even if every run without a verdict would
    /// narrow the gap. An extrapolated count has no sample, and is meant to give a half.
    fn deviation(&self) -> f64 {
        let share = |instances: usize| instances as f64 / self.instances as f64;
        let expected = self.expected_share();
        let gap = (share(self.sat) - expected).max(expected - (1.0 - share(self.unsat)));
        let variance = |instances: usize| if instances == 0 { 0.0 } else { 0.25 / instances as f64 };
        gap / (variance(self.instances) + variance(self.count.instances.saturating_sub(self.count.undecided))).sqrt()
    }

    fn warning(&self) -> String {
        let Self { count, sat, unsat, instances } = self;
        let (origin, remedy) = match count.note {
            Some(Note::Extrapolated) => ("extrapolated", "Raise `calibrate_up_to` or add `plans_only: true`"),
            Some(Note::PlansOnly) => ("plans-only", "Raise `plans_only_work`"),
            _ => ("calibrated", "Calibrate on more instances"),
        };

        format!(
            "{}: the {origin} count {} should make {:.0}% sat, but of {instances} timed instances {sat} are sat and \
             {unsat} unsat. {remedy}, in another folder",
            count.key(),
            count.count,
            100.0 * self.expected_share(),
        )
    }
}

impl Tables {
    /// A warning for each statistic that a solver has not given in any of the runs that it has just finished.
    pub fn doubts_about_patterns(&self, solvers: &[CustomSolver]) -> Vec<String> {
        let mut warnings = Vec::new();
        for solver in solvers.iter().filter(|solver| !solver.statistics.is_empty()) {
            let is_meant = |row: &&RunRow| row.is_fresh && row.status.is_verdict() && *row.solver == *solver.name;
            let runs: Vec<&RunRow> = self.all_runs().filter(is_meant).collect();
            for (name, pattern) in &solver.statistics {
                let has_it = |row: &&RunRow| {
                    row.statistics.get(name).is_some() || name == NODES_STATISTIC && row.nodes.is_some()
                };
                if !runs.is_empty() && !runs.iter().any(has_it) {
                    warnings.push(format!(
                        "the pattern `{pattern}` of `{name}` matched no number in any of the {} runs of {}. \
                         `keep_output: true` shows what it prints",
                        runs.len(),
                        solver.name
                    ));
                }
            }
        }
        warnings
    }

    /// A warning for each count whose timed runs have a significantly different sat share, the worst first.
    pub fn doubts_about_counts(&self) -> Vec<String> {
        let runs: Vec<&RunRow> = self.runs.rows().filter(|row| row.count.is_some()).collect();
        let is_same_sample = |a: &&RunRow, b: &&RunRow| {
            (a.point(), &a.family, &a.parameters, a.count) == (b.point(), &b.family, &b.parameters, b.count)
        };
        let mut samples: Vec<_> =
            runs.chunk_by(is_same_sample).filter_map(|runs| TimedSample::of(self, runs)).collect();
        let critical = critical_deviation(samples.len());
        samples.retain(|sample| sample.deviation() > critical);
        samples.sort_by(|a, b| b.deviation().total_cmp(&a.deviation()));

        let mut warnings: Vec<String> = samples.iter().take(MOST_NAMED).map(TimedSample::warning).collect();
        if let more @ 1.. = samples.len().saturating_sub(MOST_NAMED) {
            warnings.push(format!("timed runs contradict {more} more counts: compare summary.csv with pt.csv"));
        }
        warnings
    }
}
