//! The local search: moves steps between blocks until nothing is wrong. It finds plans, and never says unsat.
//!
//! A *flaw* is one thing that is wrong with the current plan. A move takes one step to the block where its flaws weigh
//! least, give or take some noise. Flaws that last gain weight, as in the clause weighting of local search for SAT. A
//! block's user gives way to any other who suits all its steps, so more users do not make the search longer.
//!
//! Invariant: the state is a whole plan, in which every block has a user of its own, and `flaws` lists all that is
//! wrong with it. So a state without flaws is a valid plan.

mod choices;
mod counts;
mod flaws;
mod moves;
mod staffing;
#[cfg(test)]
mod tests;

use self::choices::Choices;
use self::counts::{Gains, ScopeCounts};
use self::flaws::{Flaw, Flaws};
use self::staffing::Staffing;
use super::engine::{Controller, Engine};
use super::random::Random;
use crate::model::{Family, Instance, Plan, User, UserSet};
use crate::solve::Verdict;

/// Effort counts the entries of lists and the words of sets that are read. So much of it makes a unit of work.
const EFFORT_PER_WORK: u64 = 400;
/// The effort between looks at the clock.
const POLL_INTERVAL: u64 = 64 * EFFORT_PER_WORK;
/// The share of visits that go to a step with a flaw. The others go to any step, which may make room for those.
const FOCUS_PERCENT: usize = 55;
/// The share of visits to a step that try another way to satisfy one of its disjunctions.
const SWITCH_PERCENT: usize = 20;
/// Weights change this often in as many visits as there are steps.
const REWEIGHINGS_PER_PASS: usize = 4;

pub(super) struct Anneal {
    staffing: Staffing,
    counts: ScopeCounts,
    choices: Choices,
    flaws: Flaws,
    gains: Gains,
    random: Random,
    visits_until_reweighing: usize,
    effort: u64,
    /// The effort at which the present turn ends.
    turn_end: u64,
}

#[inline]
fn pick(random: &mut Random, items: &[usize]) -> usize {
    items[random.below(items.len())]
}

impl Anneal {
    /// Starts with a block for each step, as far as the users go round.
    pub fn new(instance: &Instance, constraints: &Family) -> Self {
        let mut taken = UserSet::new();
        let users = instance.steps().map(|step| {
            let authorised = instance.authorised(step);
            let free = authorised.iter().find(|&user| !taken.contains(user));
            let shared = || authorised.iter().nth(step.index() % authorised.len().max(1));
            let user = free.or_else(shared).unwrap_or(User::new(0));
            taken.insert(user);
            user
        });
        Self::from_plan(instance, constraints, &users.collect())
    }

    /// Starts from a plan, which need not be valid.
    pub fn from_plan(instance: &Instance, constraints: &Family, plan: &Plan) -> Self {
        let mut flaws = Flaws::new(instance.step_count());
        let mut staffing = Staffing::new(instance, constraints, plan);
        let mut counts = ScopeCounts::new(instance.step_count());
        let mut choices = Choices::new(instance);
        for disjunction in &constraints.disjunctions {
            match disjunction.conditions.as_slice() {
                [only] if disjunction.options.is_empty() => counts.forbid(only, staffing.block_of(), &mut flaws),
                _ => choices.add(disjunction, plan, staffing.block_of(), &mut counts, &mut flaws),
            }
        }
        for step in 0..instance.step_count() {
            choices.write_wanted(step, staffing.wanted_mut(step));
        }
        staffing.staff_all(&mut flaws);
        Self {
            staffing,
            counts,
            choices,
            flaws,
            gains: Gains::new(instance.step_count() + 1),
            random: Random::new(),
            visits_until_reweighing: 0,
            effort: 0,
            turn_end: 0,
        }
    }

    fn effort(&self) -> u64 {
        self.effort + self.staffing.effort
    }

    fn visit_a_step(&mut self) {
        if self.visits_until_reweighing == 0 {
            self.visits_until_reweighing = self.staffing.block_of().len().div_ceil(REWEIGHINGS_PER_PASS);
            self.effort += self.flaws.reweigh();
        }
        self.visits_until_reweighing -= 1;
        let step = self.next_step();
        if !self.choices.of_step(step).is_empty() && self.random.below(100) < SWITCH_PERCENT {
            let choice = pick(&mut self.random, self.choices.of_step(step));
            self.switch(choice);
        } else {
            self.relocate(step);
        }
    }

    fn next_step(&mut self) -> usize {
        if self.random.below(100) >= FOCUS_PERCENT {
            return self.random.below(self.staffing.block_of().len());
        }
        match self.flaws.describe(pick(&mut self.random, self.flaws.present())) {
            Flaw::Misfit(step) if self.random.below(2) == 0 => step,
            Flaw::Misfit(step) => pick(&mut self.random, self.staffing.members(self.staffing.block_of()[step])),
            Flaw::Pair(steps) => pick(&mut self.random, &steps),
            Flaw::Count(count) => pick(&mut self.random, self.counts.scope(count)),
        }
    }
}

impl Engine for Anneal {
    fn run(&mut self, work: u64, controller: &dyn Controller) -> Option<Verdict> {
        if self.choices.is_hopeless() {
            return controller.should_stop().then_some(Verdict::Unknown);
        }
        self.turn_end = self.turn_end.saturating_add(work.saturating_mul(EFFORT_PER_WORK));
        let mut next_poll = self.effort();
        while !self.flaws.present().is_empty() {
            if self.effort() >= self.turn_end {
                return None;
            }
            if self.effort() >= next_poll {
                if controller.should_stop() {
                    return Some(Verdict::Unknown);
                }
                next_poll = self.effort() + POLL_INTERVAL;
            }
            self.visit_a_step();
        }
        Some(Verdict::Sat(self.staffing.plan()))
    }

    fn nodes(&self) -> u64 {
        0
    }

    fn bytes(&self) -> usize {
        self.staffing.bytes() + self.counts.bytes() + self.choices.bytes() + self.flaws.bytes()
    }
}
