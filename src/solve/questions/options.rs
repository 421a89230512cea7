//! Who can still take each step.

use super::decide;
use crate::model::{Instance, PartialPlan, Plan, Step, User, UserSet};
use crate::solve::limits::SolveClock;
use crate::solve::moves::{Moves, block_of};
use crate::solve::{Limits, Verdict};

/// For each step, the users who have it in some valid plan that agrees with the given steps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StepOptions {
    /// Whether there is any such plan.
    pub verdict: Verdict,
    /// By step: the users for whom such a plan was found.
    pub options: Vec<UserSet>,
    /// By step: the users who were neither confirmed nor ruled out when the limits were reached.
    pub undecided: Vec<UserSet>,
}

impl StepOptions {
    /// Whether everything was decided.
    #[must_use]
    pub fn is_final(&self) -> bool {
        self.verdict != Verdict::Unknown && self.undecided.iter().all(UserSet::is_empty)
    }

    fn confirm(&mut self, steps: &[Step], user: User) {
        for step in steps {
            self.options[step.index()].insert(user);
            self.undecided[step.index()].remove(user);
        }
    }

    /// Confirms the plan's users, and those who could take a step over, alone or with the rest of its user's steps.
    fn confirm_around(&mut self, mut plan: Plan, moves: &Moves, steps: impl Iterator<Item = Step>, clock: &SolveClock) {
        for (step, &user) in plan.users().iter().enumerate() {
            self.confirm(&[Step::new(step)], user);
        }
        for step in steps.take_while(|_| !clock.expired()) {
            let block = block_of(&plan, plan.user(step));
            for user in self.undecided[step.index()].clone().iter() {
                if moves.is_possible(&mut plan, &[step], user) {
                    self.confirm(&[step], user);
                } else if block.len() > 1 && moves.is_possible(&mut plan, &block, user) {
                    self.confirm(&block, user);
                }
            }
        }
    }
}

/// Finds who can still take each step. The limits cover the whole search.
///
/// Given steps that break a constraint or an authorisation leave no plan. [`PartialPlan::violations`] names those.
#[must_use]
pub fn options(instance: &Instance, given: &PartialPlan, limits: &Limits) -> StepOptions {
    let clock = SolveClock::start(limits);
    let nobody = vec![UserSet::new(); instance.step_count()];
    let mut answer = StepOptions { verdict: Verdict::Unsat, options: nobody.clone(), undecided: nobody };
    let mut agreeing = instance.clone();
    for (step, user) in given.pairs() {
        if step.index() >= instance.step_count() || !instance.authorised(step).contains(user) {
            return answer;
        }
        agreeing.set_authorised(step, UserSet::from_iter([user]));
    }
    answer.verdict = decide(&agreeing, &clock);
    if answer.verdict != Verdict::Unsat {
        answer.undecided = agreeing.steps().map(|step| agreeing.authorised(step).clone()).collect();
    }
    let Verdict::Sat(first_plan) = answer.verdict.clone() else { return answer };
    let moves = Moves::new(&agreeing);
    answer.confirm_around(first_plan.clone(), &moves, instance.steps(), &clock);

    // A copy, since a move may give a step to any user that `agreeing` allows, however far a solve was narrowed.
    let mut narrowed = agreeing.clone();

    for step in instance.steps() {
        // One solve finds a further user for the step, or rules out all that are left.
        while !answer.undecided[step.index()].is_empty() {
            narrowed.set_authorised(step, answer.undecided[step.index()].clone());
            match decide(&narrowed, &clock) {
                Verdict::Sat(plan) => {
                    let changed = instance.steps().filter(|&other| plan.user(other) != first_plan.user(other));
                    answer.confirm_around(plan.clone(), &moves, changed, &clock);
                }
                Verdict::Unsat => answer.undecided[step.index()] = UserSet::new(),
                Verdict::Unknown => return answer,
            }
        }
        narrowed.set_authorised(step, answer.options[step.index()].clone());
    }
    answer
}
