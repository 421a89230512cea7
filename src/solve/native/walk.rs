//! A local search that repairs a whole plan, for instances with many plans and few users, where no tree is small.
//!
//! It picks a broken rule and makes the one change to a step of it that lowers the weighted damage most. Where none
//! does, the rule gains weight. It can find a plan but never prove that there is none.

use std::collections::BTreeMap;

use super::engine::{Engine, Supervisor};
use super::random::Random;
use crate::model::{Family, Instance, Rule, Step, User, distinct};
use crate::solve::Verdict;

/// The most users tried for one step in one move, beyond those of the rule's other steps.
const SAMPLED_USERS: usize = 16;
/// Looking at this many steps of rules costs about one step of the tree search.
const LOOKS_PER_WORK: u64 = 400;
/// What a rule costs beyond its steps.
const LOOKS_PER_RULE: u64 = 4;
/// After this many moves all extra weight is halved, so that old troubles are forgotten.
const MEMORY: u64 = 10_000;

pub(super) struct Walk<'a> {
    instance: &'a Instance,
    rules: &'a [Rule],
    scopes: Vec<Vec<Step>>,
    /// The rules that only keep two steps apart. They are most rules, and need no counting.
    pairs: Vec<Option<[Step; 2]>>,
    rules_of_step: Vec<Vec<usize>>,
    /// A sample of each step's users, or all of them.
    candidates: Vec<Vec<User>>,
    caps: BTreeMap<User, usize>,
    users: Vec<User>,
    /// By rule, then for all caps together.
    damage: Vec<usize>,
    weights: Vec<usize>,
    /// The value of `stamp` when each user was last counted.
    seen: Vec<u64>,
    stamp: u64,
    looks: u64,
    moves: u64,
    random: Random,
}

fn separated_pair(rule: &Rule) -> Option<[Step; 2]> {
    match rule.conditions.as_slice() {
        [only] if only.at_most && only.limit == 1 && rule.options.is_empty() => only.scope.as_slice().try_into().ok(),
        _ => None,
    }
}

impl<'a> Walk<'a> {
    pub fn new(instance: &'a Instance, family: &'a Family) -> Self {
        let scopes: Vec<Vec<Step>> = family.rules.iter().map(|rule| distinct(rule.steps())).collect();
        let mut rules_of_step = vec![Vec::new(); instance.step_count()];
        for (rule, scope) in scopes.iter().enumerate() {
            for step in scope {
                rules_of_step[step.index()].push(rule);
            }
        }
        let sample = |step| instance.authorised(step).iter().take(4 * instance.step_count()).collect::<Vec<_>>();
        let candidates: Vec<_> = instance.steps().map(sample).collect();
        let mut random = Random::new();
        let mut walk = Self {
            instance,
            rules: &family.rules,
            users: candidates.iter().filter_map(|users| users.get(random.below(users.len()))).copied().collect(),
            caps: family.tightest_caps(),
            damage: vec![0; scopes.len() + 1],
            weights: vec![1; scopes.len() + 1],
            seen: vec![0; instance.user_count()],
            pairs: family.rules.iter().map(separated_pair).collect(),
            scopes,
            rules_of_step,
            candidates,
            stamp: 0,
            looks: 0,
            moves: 0,
            random,
        };
        if walk.has_plan() {
            walk.damage = (0..walk.damage.len()).map(|rule| walk.measure(rule)).collect();
        }
        walk
    }

    /// Whether every step has an authorised user to start from.
    fn has_plan(&self) -> bool {
        self.users.len() == self.instance.step_count()
    }

    fn overload(&self, user: User) -> usize {
        self.caps
            .get(&user)
            .map_or(0, |&cap| self.users.iter().filter(|&&other| other == user).count().saturating_sub(cap))
    }

    /// How many changes the nearest way to satisfy a rule would take, at least.
    #[inline(always)]
    fn measure(&mut self, index: usize) -> usize {
        let Some(&Some([first, second])) = self.pairs.get(index) else { return self.measure_in_general(index) };
        self.looks += 2 + LOOKS_PER_RULE;
        usize::from(self.users[first.index()] == self.users[second.index()])
    }

    fn measure_in_general(&mut self, index: usize) -> usize {
        let Some(rule) = self.rules.get(index) else {
            if self.caps.is_empty() {
                return 0;
            }
            self.looks += 4 * self.users.len() as u64;
            return distinct(self.users.iter().copied()).into_iter().map(|user| self.overload(user)).sum();
        };
        self.looks += self.scopes[index].len() as u64 + LOOKS_PER_RULE;
        let mut least = usize::MAX;
        for condition in &rule.conditions {
            self.stamp += 1;
            let mut users = 0;
            for step in &condition.scope {
                users += usize::from(
                    std::mem::replace(&mut self.seen[self.users[step.index()].index()], self.stamp) != self.stamp,
                );
            }
            least = least.min(if condition.at_most {
                (condition.limit + 1).saturating_sub(users)
            } else {
                users.saturating_sub(condition.limit)
            });
        }
        for option in &rule.options {
            let outside = option.restrictions().iter().map(|(steps, allowed)| {
                steps.iter().filter(|step| !allowed.contains(self.users[step.index()])).count()
            });
            least = least.min(outside.sum());
        }
        least.min(self.users.len())
    }

    /// The weighted damage around a step if it went to this user. With `keep` it does go to that user.
    fn damage_with(&mut self, step: Step, user: User, keep: bool) -> usize {
        let before = std::mem::replace(&mut self.users[step.index()], user);
        let mut total = 0;
        for at in 0..=self.rules_of_step[step.index()].len() {
            let rule = self.rules_of_step[step.index()].get(at).copied().unwrap_or(self.rules.len());
            let damage = self.measure(rule);
            total += self.weights[rule] * damage;
            if keep {
                self.damage[rule] = damage;
            }
        }
        self.users[step.index()] = if keep { user } else { before };
        total
    }

    fn repair(&mut self, rule: usize) {
        let overloaded = || self.instance.steps().filter(|step| self.overload(self.users[step.index()]) > 0).collect();
        let scope: Vec<Step> = self.scopes.get(rule).cloned().unwrap_or_else(overloaded);
        let in_scope = distinct(scope.iter().map(|step| self.users[step.index()]));
        let mut best = None;
        // A wide scope is sampled, so that one move stays short.
        let first = self.random.below(scope.len().max(1));
        for &step in scope.iter().cycle().skip(first).take(scope.len().min(SAMPLED_USERS)) {
            let current = self.users[step.index()];
            let own = &self.candidates[step.index()];
            let sampled = own.iter().cycle().skip(self.random.below(own.len())).take(own.len().min(SAMPLED_USERS));
            let shared = in_scope.iter().filter(|&&user| self.instance.authorised(step).contains(user));
            let choices = distinct(sampled.chain(shared).copied().filter(|&user| user != current));
            let now = self.damage_with(step, current, false).cast_signed();
            for user in choices {
                let change =
                    (self.damage_with(step, user, false).cast_signed() - now, self.random.below(1 << 16), step, user);
                best = Some(best.map_or(change, |best| change.min(best)));
            }
        }
        if best.is_none_or(|(change, ..)| change >= 0) {
            self.weights[rule] += 1;
        }
        if let Some((..=0, _, step, user)) = best {
            self.damage_with(step, user, true);
        }
    }
}

impl Engine for Walk<'_> {
    fn run(&mut self, work: u64, supervisor: &dyn Supervisor) -> Option<Verdict> {
        self.looks = 0;
        while self.has_plan() && self.looks < work * LOOKS_PER_WORK {
            if supervisor.should_stop() {
                return Some(Verdict::Unknown);
            }
            let broken: Vec<usize> = (0..self.damage.len()).filter(|&rule| self.damage[rule] > 0).collect();
            if broken.is_empty() {
                return Some(Verdict::Sat(self.users.iter().copied().collect()));
            }
            let rule = broken[self.random.below(broken.len())];
            self.repair(rule);
            self.looks += self.damage.len() as u64 / 8 + 1;
            self.moves += 1;
            if self.moves.is_multiple_of(MEMORY) {
                self.weights.iter_mut().for_each(|weight| *weight = weight.div_ceil(2));
            }
        }
        None
    }

    fn nodes(&self) -> u64 {
        0
    }

    fn bytes(&self) -> usize {
        size_of_val(self.seen.as_slice())
            + self.candidates.iter().map(|users| size_of_val(users.as_slice())).sum::<usize>()
    }
}
