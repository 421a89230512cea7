//! Fills in the columns that the rows of earlier releases lack.

use crate::generate::{Kind, Recipe};
use crate::race::{RowCause, Status};
use crate::schema::RunRow;
use crate::tabular::Text;

/// How `detail` started in releases 0.1.0 and 0.2.0, which had no column `cause`. The first that fits counts.
const WORDINGS: [(&str, RowCause); 12] = [
    ("reached the wall-time limit", RowCause::WallLimit),
    ("answered after the time limit", RowCause::LateAnswer),
    ("it could not be started", RowCause::NotStarted),
    ("it was ended by signal", RowCause::Signal),
    ("its plan is invalid", RowCause::InvalidPlan),
    ("its ready marker", RowCause::LateMarker),
    ("solvers disagree: it answered sat", RowCause::ContradictedSat),
    ("solvers disagree", RowCause::ContradictedUnsat),
    ("it answered unsat, but the proof is refused", RowCause::RefusedProof),
    ("", RowCause::OwnTimeLimit),
    ("", RowCause::OutOfMemory),
    ("", RowCause::NoVerdict),
];
/// These stood after whatever the solver had said.
const CHECK_TIME_WORDINGS: [&str; 2] =
    ["uncertified: the check ran out of time", "uncertified: the proof was not written within the time limit"];

pub(super) fn fill_in(row: &mut RunRow) {
    row.cause = row.cause.or_else(|| cause(row));
    row.count = row.count.or_else(|| paper_count(row));
    if row.recipe.is_empty()
        && let Some(recipe) = paper_recipe(row)
    {
        row.recipe = Text::new(&recipe.to_string());
    }
}

fn cause(row: &RunRow) -> Option<RowCause> {
    let ran_out_of_time = || CHECK_TIME_WORDINGS.iter().any(|wording| row.detail.contains(wording));
    match row.status {
        Status::Unsat if row.certified == Some(false) => {
            Some(if ran_out_of_time() { RowCause::CheckTimeLimit } else { RowCause::CheckUnfinished })
        }
        Status::Sat | Status::Unsat => None,
        Status::Timeout if row.detail.is_empty() => Some(RowCause::TimeLimit),
        Status::Memout if row.detail.is_empty() => Some(RowCause::MemoryLimit),
        status => {
            let fits = |(start, cause): &(&str, RowCause)| cause.status() == status && row.detail.starts_with(start);
            WORDINGS.into_iter().find(fits).map(|(_, cause)| cause)
        }
    }
}

/// The `count` that the columns of the paper's families imply.
fn paper_count(row: &RunRow) -> Option<usize> {
    let family = row.family.as_ref()?.paper()?;
    let position = Kind::LISTED.iter().position(|&kind| kind == family)?;
    let count = row.paper_counts()[position]?;
    Some(if family == Kind::Am3 { count.saturating_sub(row.k) } else { count })
}

/// The recipe that those columns name.
fn paper_recipe(row: &RunRow) -> Option<Recipe> {
    let mut recipe = Recipe::new(row.k, row.n).numbered(row.instance);
    recipe.seed = row.seed?.0;
    recipe.rule = row.rule?;
    recipe.shapes = row.shapes.parse().ok()?;
    for (kind, count) in Kind::LISTED.into_iter().zip(row.paper_counts()) {
        recipe = recipe.with(kind, count?);
    }
    Some(recipe)
}
