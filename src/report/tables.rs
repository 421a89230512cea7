//! The tables that a report shows.

use std::fmt::Display;

use super::Report;
use super::summary::Summary;
use super::table::{Table, number};
use crate::race::Status;
use crate::store::manifest::listed;
use crate::store::rows::RunRow;

const MOST_FAILED_RUNS: usize = 1000;

fn or_blank(value: Option<impl Display>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

fn interval<T>(low: Option<T>, high: Option<T>, show: impl Fn(T) -> String) -> String {
    match (low.map(&show), high.map(&show)) {
        (Some(low), Some(high)) => format!("{low} to {high}"),
        (Some(low), None) => format!("{low} or more"),
        (None, _) => String::new(),
    }
}

fn percent(share: Option<f64>) -> String {
    or_blank(share.map(|share| format!("{:.0}%", share * 100.0)))
}

fn bounded(seconds: Option<f64>, is_lower_bound: bool) -> String {
    or_blank(seconds.map(|seconds| format!("{}{}", if is_lower_bound { "≥ " } else { "" }, number(seconds))))
}

impl Report<'_> {
    pub(super) fn all_tables(&self) -> Vec<Table> {
        let tables = [self.matrix_table(), self.fit_table(), self.ratio_table(), self.time_table(), self.count_table()];
        tables.into_iter().chain([self.failure_table(), self.provenance_table()]).flatten().collect()
    }

    /// What to print when an experiment ends.
    pub fn main_table(&self) -> Option<Table> {
        let is_calibration = self.runs.is_empty();
        self.matrix_table().or_else(|| if is_calibration { self.count_table() } else { self.time_table() })
    }

    fn time_table(&self) -> Option<Table> {
        let row = |each: &Summary| {
            vec![
                each.family.map_or_else(|| each.file.to_string(), |family| family.to_string()),
                each.solver.to_string(),
                each.k.to_string(),
                each.n.to_string(),
                format!("{}{}", each.instances, if each.complete { "" } else { "*" }),
                percent(each.sat_share),
                each.timeout.to_string(),
                bounded(each.median_seconds, each.median_is_lower_bound),
                bounded(each.mean_seconds, each.mean_is_lower_bound),
                interval(each.mean_low_seconds, each.mean_high_seconds, number),
            ]
        };
        let mut note = vec!["Times are CPU seconds of solving alone."];
        note.extend(
            self.runs
                .iter()
                .any(|each| each.mean_is_lower_bound)
                .then_some("≥ marks a lower bound, where time-outs count at the limit."),
        );
        note.extend(
            self.runs.iter().any(|each| !each.complete).then_some("* marks a point with missing or failed runs."),
        );
        let first = if self.runs.iter().any(|each| each.family.is_some()) { "family" } else { "file" };
        let headings =
            [first, "solver", "k", "n", "runs", "sat", "time-outs", "median", "mean", "95% interval of mean"];
        Table::new("Running times", note.join(" "), &headings, 2, self.runs.iter().map(row))
    }

    fn count_table(&self) -> Option<Table> {
        let rows = self.tables.pt.rows().map(|row| {
            vec![
                row.family.to_string(),
                row.k.to_string(),
                row.n.to_string(),
                row.count.to_string(),
                interval(row.count_low, row.count_high, |count| count.to_string()),
                percent(row.sat_share),
                row.instances.to_string(),
                or_blank(row.note),
            ]
        });
        let notes = crate::model::distinct(self.tables.pt.rows().filter_map(|row| row.note));
        let notes: Vec<_> = notes.iter().map(|note| format!("{note}: {}.", note.meaning())).collect();
        Table::new(
            "Phase-transition counts",
            notes.join(" "),
            &["family", "k", "n", "count", "95% interval", "sat", "instances", "note"],
            1,
            rows,
        )
    }

    fn fit_table(&self) -> Option<Table> {
        let rows = self.fits().into_iter().map(|fit| {
            let words = [
                fit.slice,
                fit.family.to_string(),
                if fit.solver.is_empty() { "–".into() } else { fit.solver.to_string() },
                fit.model.into(),
                fit.parameter.into(),
            ];
            words
                .into_iter()
                .chain([number(fit.estimate), interval(fit.low, fit.high, number), fit.points.to_string()])
                .collect()
        });
        let note = "Least squares on the logarithm of the mean time, or on the count, over complete points without time-outs. \
                    A larger c is slower growth.";
        Table::new(
            "Fitted growth",
            note,
            &["along", "family", "solver", "model", "parameter", "estimate", "95% interval", "points"],
            5,
            rows,
        )
    }

    pub fn ratio_table(&self) -> Option<Table> {
        let ratios = self.ratios();
        let note = format!(
            "A ratio is a solver's total time over that of {}, on the instances that both ran.",
            ratios.first()?.baseline
        );
        let rows = ratios.iter().map(|each| {
            let ratio = match (each.timeouts > 0, each.baseline_timeouts > 0) {
                _ if each.solver == each.baseline => "1".into(),
                (true, true) => "unknown".into(),
                (false, true) => or_blank(each.ratio.map(|ratio| format!("≤ {}", number(ratio)))),
                (is_lower_bound, false) => bounded(each.ratio, is_lower_bound),
            };
            vec![
                or_blank(each.family),
                each.solver.to_string(),
                each.k.to_string(),
                each.n.to_string(),
                each.instances.to_string(),
                bounded(Some(each.total_seconds), each.timeouts > 0),
                ratio,
                or_blank(each.mean_nodes.map(number)),
                or_blank(each.microseconds_per_node.map(number)),
            ]
        });
        Table::new(
            "Solvers side by side",
            note,
            &["family", "solver", "k", "n", "instances", "seconds", "ratio", "mean nodes", "µs per node"],
            2,
            rows,
        )
    }

    pub fn rows_with(&self, wanted: impl Fn(Status) -> bool) -> impl Iterator<Item = &RunRow> {
        self.tables.runs.rows().chain(self.tables.sweep.rows()).filter(move |row| wanted(row.status))
    }

    fn failure_table(&self) -> Option<Table> {
        let mut failed: Vec<_> = self.rows_with(|status| !status.is_verdict()).collect();
        failed.sort_by_key(|row| row.status == Status::Timeout);
        let note = format!("{} of {} are shown, time-outs last.", failed.len().min(MOST_FAILED_RUNS), failed.len());
        let row = |row: &&RunRow| {
            vec![row.instance_name(), row.solver.to_string(), row.status.to_string(), row.detail.to_string()]
        };
        Table::new(
            "Runs without a verdict",
            note,
            &["instance", "solver", "status", "detail"],
            4,
            failed.iter().take(MOST_FAILED_RUNS).map(row),
        )
    }

    fn provenance_table(&self) -> Option<Table> {
        let manifest = self.manifest?;
        let (experiment, is_timed) = (&manifest.experiment, !manifest.cpus.is_empty());
        let mut facts = vec![("wsp".to_owned(), listed(&manifest.program_versions))];
        facts.extend(
            manifest.solver_versions.iter().map(|(name, versions)| (format!("solver {name}"), listed(versions))),
        );
        let more = [
            ("CPU", listed(&manifest.cpus)),
            ("physical cores", or_blank(is_timed.then_some(manifest.cores))),
            ("system", manifest.system.clone()),
            ("seed", experiment.seed.to_string()),
            ("generator rule", experiment.rule.to_string()),
            ("shapes", experiment.shapes.to_string()),
            ("time limit", format!("{} s", experiment.time_limit_seconds)),
            ("memory limit", or_blank(experiment.memory_limit_mb.map(|limit| format!("{limit} MB")))),
            ("counts reused from", listed(&manifest.calibrations_reused)),
            ("first run", manifest.started.clone()),
            ("last run", manifest.updated.clone()),
        ];
        facts.extend(more.into_iter().filter(|(_, value)| !value.is_empty()).map(|(name, value)| (name.into(), value)));
        Table::new(
            "What made these results",
            "",
            &["item", "value"],
            2,
            facts.into_iter().map(|(name, value)| vec![name, value]),
        )
    }
}
