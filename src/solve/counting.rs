//! Refutes an instance by counting users, where a search would try every way to run short of them.
//!
//! Every argument has one form: some steps *demand* more users than they can have. They can have no more than may do
//! them, and no more than a *cover* of at-most constraints allows. Flows and greedy choices only suggest where to
//! count, so a poor choice misses an argument and never makes a wrong one.
//!
//! | Part | File |
//! | --- | --- |
//! | What is read from the constraints | `facts` |
//! | Lower bounds on a set's users | `demand` |
//! | Upper bounds | `cover` |
//! | Which steps overload the capacities | `flow` |

mod cover;
mod demand;
mod facts;
mod flow;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use cover::Cover;
pub(crate) use demand::{Demand, Grounds};
pub(crate) use facts::{Bound, Facts, Steps, has_something_to_count};

use self::demand::Grouping;
use crate::model::{Family, Instance};

/// The work between looks at the clock.
const POLL_INTERVAL: u64 = 32;

/// Why an instance has no valid plan.
#[derive(Debug)]
pub(crate) struct Argument {
    pub demand: Demand,
    /// It holds the demand's steps and allows fewer users. Without one, too few users may do those steps at all.
    pub cover: Option<Cover>,
}

/// One place to look for an argument.
#[derive(Clone, Copy)]
enum Attempt {
    /// All steps against the users' capacities.
    Overload(Grouping),
    /// One at-least constraint or clique, by its position, against the users who may do its steps.
    Shortage(usize),
    /// The steps of one at-most constraint against its limit.
    Within(usize),
    /// An at-least constraint or clique against a cover that begins with a given at-most constraint.
    Covered { at_least: usize, first: usize },
    /// The steps of more and more at-most constraints, from a given one on, against their limits together.
    Together { first: usize },
}

/// Looks for an argument, one attempt after another.
pub(crate) struct Counting {
    pub facts: Facts,
    attempts: Box<dyn Iterator<Item = Attempt> + Send>,
    /// The work at which the present turn ends.
    turn_end: u64,
}

impl Counting {
    pub fn new(instance: &Instance, constraints: &Family) -> Self {
        let facts = Facts::of(instance, constraints);
        let (at_least, at_most) = (facts.at_least.len(), facts.at_most.len());
        // Each constraint begins one cover before any begins a second.
        let from_each = move |first| {
            let covered = (0..at_least).map(move |at_least| Attempt::Covered { at_least, first });
            covered.chain([Attempt::Together { first }])
        };
        let attempts = (Grouping::ALL.into_iter().map(Attempt::Overload))
            .chain((0..at_least).map(Attempt::Shortage))
            .chain((0..at_most).map(Attempt::Within))
            .chain((0..at_most).flat_map(from_each));
        Self { facts, attempts: Box::new(attempts), turn_end: 0 }
    }

    /// Carries on for about so much work, or until no attempt is left.
    pub fn find(&mut self, work: u64, should_stop: &dyn Fn() -> bool) -> Option<Argument> {
        self.turn_end = self.turn_end.saturating_add(work);
        let mut next_poll = self.facts.work() + POLL_INTERVAL;
        while self.facts.work() < self.turn_end {
            if self.facts.work() >= next_poll {
                if should_stop() {
                    break;
                }
                next_poll = self.facts.work() + POLL_INTERVAL;
            }
            let attempt = self.attempts.next()?;
            if let Some(argument) = self.make(attempt) {
                return Some(argument);
            }
        }
        None
    }

    fn make(&self, attempt: Attempt) -> Option<Argument> {
        let facts = &self.facts;
        match attempt {
            Attempt::Overload(grouping) => self.overload(&grouping.of(facts.all_steps(), facts)),
            Attempt::Shortage(at_least) => {
                let bound = facts.at_least[at_least];
                self.overload(&[Demand::of_bound(bound, bound.scope)?])
            }
            Attempt::Within(at_most) => self.against(&Cover::of(facts.at_most[at_most])),
            Attempt::Covered { at_least, first } => {
                let bound = facts.at_least[at_least];
                let cover = Cover::greedy(first, bound.scope, facts).last()?;
                let demand = Demand::of_bound(bound, cover.steps)?;
                (demand.users > cover.users).then_some(Argument { demand, cover: Some(cover) })
            }
            Attempt::Together { first } => {
                Cover::greedy(first, facts.all_steps(), facts).skip(1).find_map(|cover| self.against(&cover))
            }
        }
    }

    fn overload(&self, groups: &[Demand]) -> Option<Argument> {
        let crowded = flow::crowded_steps(groups, &self.facts)?;
        let demand = Demand::of_load(groups.iter().filter_map(|group| group.within(crowded)).collect(), &self.facts);
        (demand.users > self.facts.users_of(demand.steps).len()).then_some(Argument { demand, cover: None })
    }

    fn against(&self, cover: &Cover) -> Option<Argument> {
        let demand = Demand::greatest(cover.steps, &self.facts);
        (demand.users > cover.users).then(|| Argument { demand, cover: Some(cover.clone()) })
    }
}
