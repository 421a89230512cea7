//! How tangled a workflow is: a bound on the treewidth of the graph that joins the steps of each disjunction.
//!
//! A search that learns, or that takes one region at a time, is exponential in the width. The plain tree search is
//! exponential in the number of steps.

use crate::model::{Family, distinct};
use crate::solve::sets;

/// The width of an elimination order, chosen by the minimum-degree heuristic.
pub(super) fn width(steps: usize, constraints: &Family) -> usize {
    elimination_width(neighbours(steps, constraints))
}

/// By step: the steps that share a disjunction with it, itself among them, as a bitset.
fn neighbours(steps: usize, constraints: &Family) -> Vec<Vec<u64>> {
    let mut neighbours = vec![vec![0; steps.div_ceil(64)]; steps];
    for disjunction in &constraints.disjunctions {
        let scope = distinct(disjunction.steps());
        let mut set = vec![0; steps.div_ceil(64)];
        for step in &scope {
            sets::insert(&mut set, step.index());
        }
        for step in &scope {
            sets::unite(&mut neighbours[step.index()], &set);
        }
    }
    neighbours
}

/// Repeatedly removes the step with the fewest neighbours and joins those up. Returns the most that a removed step had.
fn elimination_width(mut neighbours: Vec<Vec<u64>>) -> usize {
    let mut degrees: Vec<usize> = neighbours.iter().map(|set| sets::len(set)).collect();
    let mut left: Vec<usize> = (0..neighbours.len()).collect();
    let mut width = 0;
    while width < left.len()
        && let Some(least) = (0..left.len()).min_by_key(|&at| degrees[left[at]])
    {
        let step = left.swap_remove(least);
        width = width.max(degrees[step]);
        let joined = std::mem::take(&mut neighbours[step]);
        for other in sets::members(&joined).filter(|&other| other != step) {
            sets::unite(&mut neighbours[other], &joined);
            sets::remove(&mut neighbours[other], step);
            degrees[other] = sets::len(&neighbours[other]);
        }
    }
    width
}
