//! An assignment of the formula's variables, seen as steps that are apart and users that they have left.

use super::database::RowReason;
use crate::model::distinct;
use crate::prove::formula::{Formula, STEP_WORDS};
use crate::solve::cdcl::Trail;
use crate::solve::cliques::{clique_among, most_apart};
use crate::solve::matching::Matching;
use crate::solve::sets::Bits;

pub(super) type Steps = Bits<STEP_WORDS>;

/// A Hall violator: some steps, and all the users that they have left, who have too little room for them.
pub(super) struct HallViolator {
    pub steps: Steps,
    pub users: Vec<usize>,
}

/// What an assignment says about steps and users.
pub(super) struct View<'a> {
    formula: &'a Formula<'a>,
    trail: &'a Trail<RowReason>,
    /// For each step, those that must have another user.
    apart: Vec<Steps>,
}

impl<'a> View<'a> {
    pub fn new(formula: &'a Formula<'a>, trail: &'a Trail<RowReason>) -> Self {
        let is_apart = |step, other| step != other && trail.is_false(formula.same(step, other));
        let apart_from = |step| (0..formula.steps()).filter(|&other| is_apart(step, other)).collect();
        Self { formula, trail, apart: (0..formula.steps()).map(apart_from).collect() }
    }

    /// The users that a step can still have.
    pub fn users(&self, step: usize) -> impl Iterator<Item = usize> {
        let possible = self.formula.assignments(step).filter(|&(_, literal)| !self.trail.is_false(literal));
        possible.map(|(user, _)| user)
    }

    /// A shortage that leaves more than `tolerated` of the steps without a user, if each user has only so much room.
    pub fn shortage(&self, steps: Steps, tolerated: usize, room: &dyn Fn(usize) -> usize) -> Option<HallViolator> {
        let Matching { unmatched, crowded, .. } = Matching::new(steps, |step| self.users(step), room, tolerated);
        let users = crowded.into_iter().flat_map(|step| self.users(step));
        (unmatched > tolerated).then(|| HallViolator { steps: crowded, users: distinct(users) })
    }

    /// The steps with fewer users than there are steps. No other can be short of users.
    pub fn scarce_steps(&self) -> Steps {
        let steps = self.formula.steps();
        (0..steps).filter(|&step| self.users(step).nth(steps - 1).is_none()).collect()
    }

    /// Cliques of steps that must all have different users, grown greedily until they cover the given steps.
    pub fn cliques(&self, steps: Steps) -> impl Iterator<Item = Steps> {
        let mut uncovered = steps;
        std::iter::from_fn(move || {
            let first = self.most_apart(uncovered, steps)?;
            let clique = Steps::single(first) | clique_among(steps & self.apart[first], &self.apart);
            uncovered &= !clique;
            Some(clique)
        })
    }

    /// The candidate that is apart from most of some steps.
    pub fn most_apart(&self, candidates: Steps, steps: Steps) -> Option<usize> {
        most_apart(candidates, steps, &self.apart)
    }
}
