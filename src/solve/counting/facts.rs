//! What the counting reads from an instance: the part of its constraints that holds whatever the pattern is.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::model::{AuthorisationFunction, Condition, Disjunction, Family, Instance, MAX_STEPS, Step, User, UserSet};
use crate::solve::cliques::clique_among;
use crate::solve::sets::Bits;

pub(crate) type Steps = Bits<{ MAX_STEPS / 64 }>;

/// The search is quick to try every pattern on so few steps.
const SMALL_SCOPE: usize = 5;
/// Effort counts the users and the sets of steps that are looked at. So much of it makes a unit of work.
const EFFORT_PER_WORK: u64 = 64;

/// An at-most or an at-least constraint. SoD is an at-least constraint whose limit is the size of its scope.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    pub scope: Steps,
    pub limit: usize,
}

pub(crate) struct Facts {
    /// By step: the authorised users, but for those whom every option of some constraint bars, or who have no capacity.
    pub users: Vec<UserSet>,
    pub capacities: BTreeMap<User, usize>,
    /// By step: the steps that SoD keeps from sharing its user.
    pub(super) apart: Vec<Steps>,
    /// Those that allow the fewest users for each step come first.
    pub(super) at_most: Vec<Bound>,
    /// With the cliques that SoD on pairs makes. Those that need the most users come first.
    pub(super) at_least: Vec<Bound>,
    effort: Cell<u64>,
}

/// The patterns that a disjunction forbids, if that is all it does.
fn forbidden(disjunction: &Disjunction) -> Option<&Condition> {
    match disjunction.conditions.as_slice() {
        [only] if disjunction.options.is_empty() => Some(only),
        _ => None,
    }
}

/// Whether there is a capacity or a wide bound. Without those, the tree search counts well enough.
pub(crate) fn has_something_to_count(constraints: &Family) -> bool {
    let is_wide = |condition: &Condition| condition.scope.len() > SMALL_SCOPE;
    !constraints.caps.is_empty() || constraints.disjunctions.iter().filter_map(forbidden).any(is_wide)
}

impl Facts {
    pub fn of(instance: &Instance, constraints: &Family) -> Self {
        let capacities = constraints.tightest_caps();
        let idle: UserSet = capacities.iter().filter(|&(_, &limit)| limit == 0).map(|(&user, _)| user).collect();
        let mut facts = Self {
            users: instance.steps().map(|step| instance.authorised(step).difference(&idle)).collect(),
            capacities,
            apart: vec![Steps::EMPTY; instance.step_count()],
            at_most: Vec::new(),
            at_least: Vec::new(),
            effort: Cell::new(0),
        };
        for disjunction in &constraints.disjunctions {
            if let Some(condition) = forbidden(disjunction) {
                facts.forbid(condition);
            } else if disjunction.conditions.is_empty() {
                facts.narrow_to(&disjunction.options);
            }
        }
        let of_pairs = facts.disjoint_cliques(facts.all_steps()).into_iter().filter(|clique| clique.len() > 2);
        facts.at_least.extend(of_pairs.map(|scope| Bound { scope, limit: scope.len() }));
        facts.at_least.sort_by_key(|bound| Reverse(bound.limit));
        facts.at_most.sort_by_cached_key(|bound| bound.limit * MAX_STEPS / bound.scope.len());
        facts
    }

    fn forbid(&mut self, condition: &Condition) {
        let scope: Steps = condition.scope.iter().map(|step| step.index()).collect();
        if !condition.at_most {
            self.at_most.push(Bound { scope, limit: condition.limit });
            return;
        }
        let limit = condition.limit + 1;
        if limit == condition.scope.len() {
            for step in scope {
                self.apart[step] |= scope & !Steps::single(step);
            }
        }
        if condition.scope.len() > 2 {
            self.at_least.push(Bound { scope, limit });
        }
    }

    /// Some option holds, so a step keeps only the users whom some option allows.
    fn narrow_to(&mut self, options: &[AuthorisationFunction]) {
        for step in options.first().into_iter().flat_map(AuthorisationFunction::steps) {
            let users = &self.users[step.index()];
            let allowed = options.iter().map(|option| allowed_by(option, step, users));
            self.users[step.index()] = allowed.fold(UserSet::new(), |some, more| some.union(&more));
        }
    }

    pub fn all_steps(&self) -> Steps {
        (0..self.users.len()).collect()
    }

    /// Everyone who may do one of the steps.
    pub fn users_of(&self, steps: Steps) -> UserSet {
        self.spend(steps.len());
        steps.into_iter().fold(UserSet::new(), |users, step| users.union(&self.users[step]))
    }

    /// The most steps that a user may do.
    pub fn capacity_of(&self, user: User) -> usize {
        self.capacities.get(&user).copied().unwrap_or(usize::MAX)
    }

    /// A large set of the steps, of which no two may share a user.
    pub(super) fn clique_among(&self, steps: Steps) -> Steps {
        self.spend(2 * steps.len());
        clique_among(steps, &self.apart)
    }

    /// Splits the steps into cliques.
    pub(super) fn disjoint_cliques(&self, mut steps: Steps) -> Vec<Steps> {
        let mut cliques = Vec::new();
        while !steps.is_empty() {
            let clique = self.clique_among(steps);
            if clique.len() == 1 {
                // It began with the step that is apart from most, so no two of the rest are apart.
                cliques.extend(steps.into_iter().map(Steps::single));
                break;
            }
            steps &= !clique;
            cliques.push(clique);
        }
        cliques
    }

    pub(super) fn spend(&self, effort: usize) {
        self.effort.set(self.effort.get() + effort as u64);
    }

    /// In the units of the engines.
    pub(super) fn work(&self) -> u64 {
        self.effort.get() / EFFORT_PER_WORK
    }

    pub fn bytes(&self) -> usize {
        let of_users: usize = self.users.iter().map(|users| size_of_val(users.words())).sum();
        of_users + (self.apart.len() + self.at_most.len() + self.at_least.len()) * size_of::<Bound>()
    }
}

fn allowed_by(option: &AuthorisationFunction, step: Step, users: &UserSet) -> UserSet {
    let on_step = option.restrictions().iter().filter(|(steps, _)| steps.contains(&step));
    on_step.fold(users.clone(), |users, (_, allowed)| users.intersection(allowed))
}
