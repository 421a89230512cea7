//! The result of a frontier search, beside the paper's.

use serde::Serialize;

use super::Report;
use super::table::Table;
use crate::model::distinct;
use crate::run::plan::Planner;
use crate::store::rows::Text;

/// Karapetyan and Gutin's largest k with a median under 60 s along n = 10k, on a 2.6 GHz Xeon E5-2630 v2.
const PAPER: [(&str, usize); 8] = [
    ("sat4j-udpb", 16),
    ("sat4j-pbpb", 47),
    ("cpsat-udpb", 19),
    ("cpsat-pbpb", 50),
    ("cpsat-cs", 41),
    ("z3-udpb", 10),
    ("z3-pbpb", 43),
    ("z3-cs", 34),
];

#[derive(Serialize)]
pub(super) struct FrontierRow {
    solver: Text,
    largest_k: Option<usize>,
    first_missed_k: Option<usize>,
    /// Whether the search has ended.
    settled: bool,
    paper_k: Option<usize>,
    instances: usize,
    time_limit_seconds: f64,
}

pub(super) const COLUMNS: [&str; 7] =
    ["solver", "largest_k", "first_missed_k", "settled", "paper_k", "instances", "time_limit_seconds"];

impl Report<'_> {
    pub(super) fn frontier_rows(&self) -> Vec<FrontierRow> {
        let Some(experiment) = self.frontier() else { return Vec::new() };
        let mut experiment = experiment.clone();
        let earlier = distinct(
            self.runs.iter().map(|each| each.solver.to_string()).filter(|name| !experiment.solvers.contains(name)),
        );
        experiment.solvers.extend(earlier);
        let planner = Planner { experiment: &experiment, retry_failed: false, keep_trying: false };
        let rows = experiment.solvers.iter().enumerate().map(|(solver, name)| {
            let position = planner.position(self.tables, solver);
            FrontierRow {
                solver: Text::new(name),
                largest_k: position.reached.map(|point| point.k),
                first_missed_k: position.missed.map(|point| point.k),
                settled: position.next.is_none(),
                paper_k: PAPER.iter().find(|(solver, _)| solver == name).map(|&(_, k)| k),
                instances: experiment.instances,
                time_limit_seconds: experiment.time_limit_seconds,
            }
        });
        rows.collect()
    }

    pub(super) fn matrix_table(&self) -> Option<Table> {
        let experiment = self.frontier()?;
        let caption = format!("Largest k with a median time under {} s", experiment.time_limit_seconds);
        let note = format!(
            "Instances for each median: {}. The paper's limit was 60 s, on a 2.6 GHz Xeon E5-2630 v2. ≥ marks a search \
             that is unfinished or ran out of points.",
            experiment.instances
        );
        let rows = self.frontier_rows().into_iter().map(|row| {
            let ours = match (row.largest_k, row.first_missed_k) {
                (Some(k), Some(_)) if row.settled => k.to_string(),
                (Some(k), _) => format!("≥ {k}"),
                (None, Some(k)) => format!("< {k}"),
                (None, None) => "not run".into(),
            };
            vec![row.solver.to_string(), ours, row.paper_k.map_or(String::new(), |k| k.to_string())]
        });
        Table::new(caption, note, &["solver", "ours", "paper"], 1, rows)
    }
}
