//! Finds a small unsat part of a large instance, so that a proof costs what the conflict does.
//!
//! It drops ever shorter stretches of neighbouring steps. A smaller part has a smaller formula, but may be harder to
//! refute, so a stretch is dropped only if the two together get cheaper. Work is counted, so the part is the same on
//! every machine.

use super::part::Part;
use crate::encode::numbering::Numbering;
use crate::model::{Instance, distinct};
use crate::solve::limits::SolveClock;
use crate::solve::{Verdict, native};

/// A formula with fewer rows is checked in about a second.
pub(super) const FEW_ROWS: u64 = 300_000;
/// Writing and checking a proof take as long for each unit of the solver's work as for so many rows of the formula.
const ROWS_PER_WORK: u64 = 8;
/// A part gets so many times the work that refuting the whole took, and at least `LEAST_PATIENCE`.
const PATIENCE_FACTOR: u64 = 8;
const LEAST_PATIENCE: u64 = 100_000;
/// A stretch is at least one in so many of the steps that are left.
const MOST_STRETCHES: usize = 16;

/// There is none if the whole is best. `work` is what refuting it took, and a part with `few_rows` is small enough.
pub(super) fn unsat_part(whole: &Instance, work: u64, few_rows: u64, clock: &SolveClock) -> Option<Part> {
    let mut rows = Numbering::least_rows(whole);
    if rows <= few_rows {
        return None;
    }
    let patience = LEAST_PATIENCE.max(PATIENCE_FACTOR * work);
    let mut cost = rows + ROWS_PER_WORK * work;
    let mut best = None;
    let mut steps = native::planning_order(whole);
    let mut stretch = steps.len() / 2;
    while stretch > 0 && stretch * MOST_STRETCHES >= steps.len() {
        let mut start = 0;
        while start < steps.len() && stretch < steps.len() && rows > few_rows {
            let kept = [&steps[..start], &steps[steps.len().min(start + stretch)..]].concat();
            let part = Part::cut(whole, distinct(kept.iter().copied()));
            let part_rows = Numbering::least_rows(&part.instance);
            let most_work = patience.min((cost - part_rows) / ROWS_PER_WORK);
            match native::solve_within(&part.instance, most_work, clock) {
                (Verdict::Unsat, work) => {
                    (steps, rows, cost) = (kept, part_rows, part_rows + ROWS_PER_WORK * work);
                    best = Some(part);
                }
                _ => start += stretch,
            }
        }
        stretch /= 2;
    }
    best
}
