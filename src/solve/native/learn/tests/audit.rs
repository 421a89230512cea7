//! Records the engine's clauses and explanations, and checks them against every valid plan.

use std::collections::{BTreeSet, HashSet};
use std::mem::{Discriminant, discriminant};

use super::super::Learner;
use super::super::reason::LitReason;
use super::super::translate::{Alternative, alternatives};
use super::super::vocabulary::Meaning;
use crate::model::{Pattern, Plan, Step, User};
use crate::solve::cdcl::Lit;

#[derive(Default)]
pub struct Audit {
    pub is_on: bool,
    /// Constraints, explanations, conflicts and learnt clauses alike.
    clauses: BTreeSet<Vec<Lit>>,
    /// A sequence of steps, and users who have to appear in it in this order.
    symmetries: Vec<(Vec<usize>, Vec<usize>)>,
    pub(super) kinds_of_reason: HashSet<Discriminant<LitReason>>,
}

impl Audit {
    pub(in super::super) fn note(&mut self, clause: &[Lit]) {
        if self.is_on {
            self.clauses.insert(clause.to_vec());
        }
    }

    pub fn note_symmetry(&mut self, sequence: &[usize], group: &[usize]) {
        self.symmetries.push((sequence.to_vec(), group.to_vec()));
    }

    pub fn breaks_symmetry(&self) -> bool {
        !self.symmetries.is_empty()
    }

    /// Whether the plan brings in interchangeable users in the order that the engine chose.
    fn is_named_in_order(&self, plan: &Plan) -> bool {
        self.symmetries.iter().all(|(sequence, group)| {
            let first_use = |&user: &usize| {
                sequence.iter().position(|&step| plan.user(Step::new(step)).index() == user).unwrap_or(usize::MAX)
            };
            group.iter().map(first_use).is_sorted()
        })
    }
}

impl Learner<'_> {
    /// Explains every literal on the trail, whether or not a conflict will ask for it.
    pub(super) fn audit_trail(&mut self) {
        for (position, lit) in self.trail.lits().to_vec().into_iter().enumerate() {
            let reason = self.trail.reason_of(lit);
            self.audit.kinds_of_reason.insert(discriminant(&reason));
            let mut clause = Vec::new();
            if reason != LitReason::Given {
                self.explain(lit, reason, position, &mut clause);
            } else if self.trail.level_of(lit) > 0 {
                continue;
            }
            for &cause in &clause {
                assert!(self.trail.is_false(cause), "{reason:?} cites a literal that is not false");
                assert!(self.trail.position_of(cause) < position, "{reason:?} cites a later literal");
            }
            clause.push(lit);
            self.audit.note(&clause);
        }
    }

    /// Checks that every recorded clause holds in every valid plan that is named in order, and that there is such a
    /// plan if there is any.
    pub(super) fn check_clauses(&self, valid_plans: &[Plan]) -> Result<(), String> {
        let in_order: Vec<&Plan> = valid_plans.iter().filter(|plan| self.audit.is_named_in_order(plan)).collect();
        if in_order.is_empty() && !valid_plans.is_empty() {
            return Err("breaking symmetry lost every plan".into());
        }
        for plan in in_order {
            let values: Vec<bool> = self.vocabulary.meanings.iter().map(|&meaning| self.holds(meaning, plan)).collect();
            let is_true = |lit: &Lit| values[lit.var()] == lit.is_positive();
            if let Some(clause) = self.audit.clauses.iter().find(|clause| !clause.iter().any(is_true)) {
                let spelt_out = |lit: &Lit| (lit.is_positive(), self.vocabulary.meanings[lit.var()]);
                return Err(format!("{plan:?} breaks {:?}", clause.iter().map(spelt_out).collect::<Vec<_>>()));
            }
        }
        Ok(())
    }

    fn holds(&self, meaning: Meaning, plan: &Plan) -> bool {
        let user_of = |step: u32| plan.user(Step::new(step as usize));
        match meaning {
            Meaning::True => true,
            Meaning::Same(first, second) => user_of(first) == user_of(second),
            Meaning::Takes { step, user } => user_of(step) == User::new(user as usize),
            Meaning::Serves { bound, user } => {
                self.at_most[bound as usize].scope.iter().any(|&step| plan.users()[step] == User::new(user as usize))
            }
            Meaning::Meets { disjunction, alternative } => {
                match alternatives(&self.constraints.disjunctions[disjunction as usize])
                    .nth(alternative as usize)
                    .unwrap()
                {
                    Alternative::Avoid(condition) => !condition.holds(&Pattern::of(plan)),
                    Alternative::Obey(function) => {
                        function.steps().all(|step| function.authorises(step, plan.user(step)))
                    }
                }
            }
        }
    }
}
