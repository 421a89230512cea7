//! Covers: upper bounds on the users of some steps, from the at-most constraints that hold them.

use super::facts::{Bound, Facts, Steps};

/// In every valid plan, the steps of these at-most constraints have at most so many users.
#[derive(Clone, Debug)]
pub(crate) struct Cover {
    /// Each with a clique of the steps that it shares with those before it. That clique's users are counted twice.
    pub bounds: Vec<(Bound, Steps)>,
    pub steps: Steps,
    pub users: usize,
}

impl Cover {
    pub(super) fn of(bound: Bound) -> Self {
        Self { bounds: vec![(bound, Steps::EMPTY)], steps: bound.scope, users: bound.limit }
    }

    /// Ever larger covers of the wanted steps, from the at-most constraint at a position on. There is none if that
    /// constraint has no wanted step.
    pub(super) fn greedy(first: usize, wanted: Steps, facts: &Facts) -> impl Iterator<Item = Self> {
        facts.spend(1);
        let first = Some(facts.at_most[first]).filter(|bound| !(bound.scope & wanted).is_empty());
        std::iter::successors(first.map(Self::of), move |cover| cover.extended(wanted, facts))
    }

    /// With the constraint that adds the fewest users for each wanted step that it adds, if that is under one.
    fn extended(&self, wanted: Steps, facts: &Facts) -> Option<Self> {
        facts.spend(facts.at_most.len() + self.bounds.len());
        let offer = |&bound: &Bound| {
            let steps = Some((bound.scope & wanted & !self.steps).len()).filter(|&steps| steps > 0)?;
            let shared = facts.clique_among(bound.scope & self.steps);
            // A clique that is past the limit refutes that constraint alone.
            let users = bound.limit.checked_sub(shared.len()).filter(|&users| users < steps)?;
            Some((users, steps, bound, shared))
        };
        let offers = facts.at_most.iter().filter_map(offer);
        let (users, _, bound, shared) = offers.min_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1)))?;
        let bounds = [self.bounds.as_slice(), &[(bound, shared)]].concat();
        Some(Self { bounds, steps: self.steps | bound.scope, users: self.users + users })
    }
}
