//! The result of a frontier search, beside the paper's.

use crate::experiment::{Experiment, FamilyName};
use crate::run::frontier::FrontierSearch;
use crate::run::plan::Planner;
use crate::schema::FrontierRow;
use crate::store::Tables;
use crate::tabular::Text;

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

/// `solvers` are those that have rows, which an earlier run of the folder may have had and this one not.
pub(super) fn of(experiment: &Experiment, tables: &Tables, solvers: &[Text]) -> Vec<FrontierRow> {
    let mut experiment = experiment.clone();
    let earlier: Vec<String> =
        solvers.iter().map(Text::to_string).filter(|name| !experiment.solvers.contains(name)).collect();
    experiment.solvers.extend(earlier);
    let planner = Planner::new(&experiment);
    let row = |search: FrontierSearch| {
        let standing = planner.standing(tables, &search);
        let name = &experiment.solvers[search.solver];
        let in_paper = PAPER.iter().find(|(solver, _)| solver == name && search.family == FamilyName::SOD);
        FrontierRow {
            solver: Text::new(name),
            largest_k: standing.reached.map(|point| point.k),
            first_missed_k: standing.missed.map(|point| point.k),
            settled: standing.next.is_none(),
            paper_k: in_paper.map(|&(_, k)| k),
            instances: experiment.instances,
            time_limit_seconds: experiment.time_limit_seconds,
            family: search.family,
            parameters: search.parameters,
        }
    };
    planner.searches().into_iter().map(row).collect()
}
