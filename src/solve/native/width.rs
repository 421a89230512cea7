//! How tangled a workflow is: a bound on the treewidth of the graph that joins the steps of each rule.
//!
//! A search that learns, or that takes one region at a time, is exponential in the width. The plain tree search is
//! exponential in the number of steps.

use crate::model::{Family, distinct, ones};

/// The most steps that have to be kept in mind at once, when the steps are dealt with in a good order.
pub(super) fn width(steps: usize, family: &Family) -> usize {
    elimination_width(neighbours(steps, family))
}

/// By step: the steps that share a rule with it, itself among them, as a bitset.
fn neighbours(steps: usize, family: &Family) -> Vec<Vec<u64>> {
    let mut neighbours = vec![vec![0; steps.div_ceil(64)]; steps];
    for rule in &family.rules {
        let scope = distinct(rule.steps());
        let mut set = vec![0; steps.div_ceil(64)];
        for step in &scope {
            set[step.index() / 64] |= 1 << (step.index() % 64);
        }
        for step in &scope {
            unite(&mut neighbours[step.index()], &set);
        }
    }
    neighbours
}

fn unite(set: &mut [u64], with: &[u64]) {
    set.iter_mut().zip(with).for_each(|(ours, theirs)| *ours |= theirs);
}

/// Removes the step with the fewest neighbours and joins those up, again and again. Gives the most that one had.
fn elimination_width(mut neighbours: Vec<Vec<u64>>) -> usize {
    let size = |set: &[u64]| set.iter().map(|word| word.count_ones() as usize).sum::<usize>();
    let mut degrees: Vec<usize> = neighbours.iter().map(|set| size(set)).collect();
    let mut left: Vec<usize> = (0..neighbours.len()).collect();
    let mut width = 0;
    while width < left.len()
        && let Some(least) = (0..left.len()).min_by_key(|&at| degrees[left[at]])
    {
        let step = left.swap_remove(least);
        width = width.max(degrees[step]);
        let joined = std::mem::take(&mut neighbours[step]);
        let members = joined.iter().enumerate().flat_map(|(at, &word)| ones(word).map(move |bit| 64 * at + bit));
        for other in members.filter(|&other| other != step) {
            unite(&mut neighbours[other], &joined);
            neighbours[other][step / 64] &= !(1 << (step % 64));
            degrees[other] = size(&neighbours[other]);
        }
    }
    width
}
