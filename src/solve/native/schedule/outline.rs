//! What an instance looks like, in the few numbers that say which engine suits it.
//!
//! Invariant: nothing here affects a verdict, and working it out takes time linear in the rules or quadratic in k.

use crate::model::{Family, Instance, Rule, distinct, ones};

/// At-most constraints on up to this many steps are the ones that the tree search is built for.
const NARROW_SCOPE: usize = 5;

#[derive(Debug)]
pub(super) struct Outline {
    pub steps: usize,
    pub users: usize,
    /// At-most constraints on a few steps.
    pub narrow_bounds: usize,
    /// All other at-most constraints.
    pub wide_bounds: usize,
    /// Rules that choose among sets of users.
    pub choices: usize,
    /// A bound on the treewidth of the graph that joins the steps of each rule. A search that learns is exponential
    /// in this, and one that does not is exponential in all the steps.
    pub width: usize,
}

impl Outline {
    pub fn of(instance: &Instance, family: &Family) -> Self {
        let count = |is_counted: &dyn Fn(&Rule) -> bool| family.rules.iter().filter(|rule| is_counted(rule)).count();
        let bounds = |rule: &Rule, is_narrow: bool| {
            let mut at_most = rule.conditions.iter().filter(|avoided| !avoided.at_most && avoided.limit > 1);
            at_most.any(|avoided| (avoided.scope.len() <= NARROW_SCOPE) == is_narrow)
        };
        Self {
            steps: instance.step_count(),
            users: instance.user_count(),
            narrow_bounds: count(&|rule| bounds(rule, true)),
            wide_bounds: count(&|rule| bounds(rule, false)),
            choices: count(&|rule| rule.options.len() > 1),
            width: elimination_width(neighbours(instance.step_count(), family)),
        }
    }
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
