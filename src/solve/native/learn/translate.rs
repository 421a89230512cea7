//! States the disjunctions of an authorisation family as clauses, restrictions and bounds.
//!
//! Invariant: a disjunction holds exactly when the plan meets one of its alternatives. Each has a *guard*, a literal
//! that enforces it while true, and one guard of each disjunction has to be true. All of this happens at level 0.

use super::Learner;
use super::clauses::PERMANENT;
use super::reason::LitReason;
use super::vocabulary::{GuardedRestriction, Meaning};
use crate::model::{AuthorisationFunction, Condition, Disjunction, ones};
use crate::solve::cdcl::{Lit, compact};

/// A wider at-most bound never becomes clauses.
const WIDEST_AS_CLAUSES: usize = 10;

/// A wider separation is an at-least bound alone, without a variable for each pair.
const WIDEST_SEPARATION: usize = 32;

/// One way to satisfy a disjunction.
#[derive(Clone, Copy)]
pub(super) enum Alternative<'a> {
    /// The pattern does not meet this condition.
    Avoid(&'a Condition),
    /// This function allows the plan.
    Obey(&'a AuthorisationFunction),
}

pub(super) fn alternatives(disjunction: &Disjunction) -> impl Iterator<Item = Alternative<'_>> {
    disjunction.conditions.iter().map(Alternative::Avoid).chain(disjunction.options.iter().map(Alternative::Obey))
}

impl<'a> Learner<'a> {
    pub(super) fn translate(&mut self, index: usize) {
        let disjunction = &self.constraints.disjunctions[index];
        let mut new_guard = |alternative| {
            self.new_variable(Meaning::Meets { disjunction: compact(index), alternative: compact(alternative) })
        };
        let guards = match alternatives(disjunction).count() {
            1 => vec![Lit::TRUE],
            2 => {
                let guard = new_guard(0);
                vec![guard, !guard]
            }
            count => (0..count).map(new_guard).collect(),
        };
        for (&guard, alternative) in guards.iter().zip(alternatives(disjunction)) {
            match alternative {
                Alternative::Obey(function) => self.require_users(guard, function),
                Alternative::Avoid(condition) => self.require_blocks(guard, condition),
            }
        }
        self.require(guards);
    }

    /// Adds a clause that every valid plan satisfies.
    pub(super) fn require(&mut self, clause: impl IntoIterator<Item = Lit>) {
        debug_assert_eq!(self.trail.level(), 0);
        let mut clause: Vec<Lit> = clause.into_iter().collect();
        #[cfg(test)]
        self.audit.note(&clause);
        self.ticks += 10;
        let is_tautology = matches!(clause[..], [first, second] if first == !second);
        if is_tautology || clause.iter().any(|&lit| self.trail.is_true(lit)) {
            return;
        }
        clause.retain(|&lit| self.trail.is_open(lit));
        match clause[..] {
            [] => self.is_refuted = true,
            [only] => self.trail.assign(only, LitReason::Given),
            _ => _ = self.clauses.add(&clause, PERMANENT),
        }
    }

    fn require_users(&mut self, guard: Lit, function: &'a AuthorisationFunction) {
        for (steps, users) in function.restrictions() {
            self.ticks += 20 + 4 * self.set_ticks();
            let set = *self.stored_sets.entry(users).or_insert_with(|| self.blocks.sets.push(users.words()));
            for step in steps {
                match self.trail.value(guard) {
                    None => self.add_restriction(guard, step.index(), set),
                    Some(true) => {
                        self.is_refuted |=
                            self.narrow(step.index(), GuardedRestriction { lit: Lit::TRUE, set }).is_err();
                    }
                    Some(false) => {}
                }
            }
        }
    }

    /// Requires the opposite of a condition.
    fn require_blocks(&mut self, guard: Lit, avoided: &Condition) {
        let scope: Vec<usize> = avoided.scope.iter().map(|step| step.index()).collect();
        if avoided.at_most {
            self.require_at_least(guard, scope, avoided.limit + 1);
        } else {
            self.require_at_most(guard, scope, avoided.limit);
        }
    }

    fn require_at_least(&mut self, guard: Lit, scope: Vec<usize>, needed: usize) {
        if needed == scope.len() && needed <= WIDEST_SEPARATION {
            for same in self.pairs_among(&scope) {
                self.separations.push(same);
                self.require([!guard, !same]);
            }
        }
        if scope.len() > 2 {
            self.add_at_least(guard, scope, needed);
        }
    }

    fn require_at_most(&mut self, guard: Lit, scope: Vec<usize>, limit: usize) {
        if limit == 1 {
            for neighbours in scope.windows(2) {
                let same = self.same(neighbours[0], neighbours[1]);
                self.require([!guard, same]);
            }
        } else if let Some(crowds) = few_subsets(&scope, limit + 1, self.settings.most_clauses_for_bound) {
            for crowd in crowds {
                let some_pair_merges = self.pairs_among(&crowd);
                self.require(some_pair_merges.into_iter().chain([!guard]));
            }
        } else {
            self.add_at_most(guard, scope, limit);
        }
    }

    /// "These two share a user", for each pair of the steps.
    pub(super) fn pairs_among(&mut self, steps: &[usize]) -> Vec<Lit> {
        let pairs =
            steps.iter().enumerate().flat_map(|(at, &step)| steps[..at].iter().map(move |&other| (step, other)));
        pairs.map(|(step, other)| self.same(step, other)).collect()
    }
}

/// Every subset of a size, unless there are too many to make a clause of each.
fn few_subsets(scope: &[usize], size: usize, most: usize) -> Option<Vec<Vec<usize>>> {
    if scope.len() > WIDEST_AS_CLAUSES {
        return None;
    }
    let masks: Vec<u64> = (0..1 << scope.len()).filter(|mask: &u64| mask.count_ones() as usize == size).collect();
    let subset = |mask| ones(mask).map(|at| scope[at]).collect();
    (masks.len() <= most).then(|| masks.into_iter().map(subset).collect())
}
