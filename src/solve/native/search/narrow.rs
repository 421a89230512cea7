//! Hands the tree below a node to a search whose sets take one word, which halves the cost of a node.
//!
//! Deep in the tree of a larger instance, at most 64 blocks and 64 open at-most constraints are left. They make a
//! problem of their own, with a step for each block. It has the same valid plans as the node, and its rules and options
//! keep their numbers. The narrow search borrows all that does not depend on the width, and goes on with the same path.

use std::mem::swap;

use super::at_most::{Scope, Views};
use super::bits::{Bits, Table};
use super::problem::{Bound, Problem, Restriction, Rule, RuleOption};
use super::propagate::Agenda;
use super::state::State;
use super::tree::Search;
use super::users::Arena;
use super::weights::Weights;
use crate::model::{Plan, Step};

/// With fewer open constraints, the tree below is too small to gain from it.
const FEWEST_OPEN: usize = 32;
/// Narrowing takes about this much work, and one more unit for every few rules and options.
const WORK_TO_NARROW: u64 = 6;
const RULES_PER_WORK: usize = 4;
/// It gets at most one part in so many of all work, in case the narrow trees turn out tiny.
const WORK_PER_WORK_SPENT: u64 = 16;

pub(super) type Narrow = Search<1, 1>;

/// For each step of the wide problem, the narrow step that stands for its block.
struct Renumbering<const W: usize>(Table<u16, W>);

impl<const W: usize> Renumbering<W> {
    fn of<const C: usize>(state: &State<W, C>) -> Self {
        let mut numbers = Table::filled(0);
        for (number, root) in (0..).zip(state.roots) {
            for step in state.blocks[root].steps {
                numbers[step] = number;
            }
        }
        Self(numbers)
    }

    fn steps(&self, steps: Bits<W>) -> Bits<1> {
        steps.into_iter().map(|step| self.0[step].into()).collect()
    }

    fn scope(&self, scope: &Scope) -> Scope {
        Scope { steps: scope.steps.map(|step| self.0[step.into()]), ..*scope }
    }

    fn rule(&self, rule: &Rule<W>) -> Rule<1> {
        let bound = |bound: &Bound<W>| Bound { scope: self.steps(bound.scope), limit: bound.limit };
        Rule {
            scope: self.steps(rule.scope),
            triggers: rule.triggers.iter().map(bound).collect(),
            escapes: rule.escapes.iter().map(bound).collect(),
            options: rule.options.clone(),
        }
    }

    fn option(&self, option: &RuleOption<W>) -> RuleOption<1> {
        let restriction = |wide: &Restriction<W>| Restriction { steps: self.steps(wide.steps), users: wide.users };
        RuleOption { rule: option.rule, restrictions: option.restrictions.iter().map(restriction).collect() }
    }
}

impl Narrow {
    /// A search for [`Search::hand_over_to`] to fill.
    pub fn blank() -> Box<Self> {
        let mut search = Self::of(Problem::blank(0, 0), Arena::new(0), &Weights::FITTED);
        search.workspace.failures.of_step.resize(64, 0.0);
        search
    }
}

impl<const W: usize, const C: usize> Search<W, C> {
    /// Capacities count steps and not blocks, so they rule it out.
    #[inline(always)]
    pub fn is_worth_narrowing(&self) -> bool {
        let state = self.workspace.history.state();
        let progress = &self.progress;
        (W > 1 || C > 1)
            && (FEWEST_OPEN..=64).contains(&state.views.open.len())
            && state.roots.len() <= 64
            && self.problem.caps.is_empty()
            && !progress.chooser.is_short_of_users(progress.nodes)
            && progress.spent_on_narrowing * WORK_PER_WORK_SPENT <= progress.chooser.work
    }

    /// Makes the current node the root of a narrow search, which must be blank or have refuted its last root.
    pub fn hand_over_to(&mut self, narrow: &mut Narrow) {
        let state = self.workspace.history.state();
        let renumbering = Renumbering::of(state);
        self.write_problem(&renumbering, &mut narrow.problem);
        write_state(state, &narrow.problem, narrow.workspace.history.current().0);
        narrow.workspace.agenda = Agenda::EMPTY;
        narrow.workspace.failures.of_step.fill(0.0);

        let work = WORK_TO_NARROW + ((self.problem.rules.len() + self.problem.options.len()) / RULES_PER_WORK) as u64;
        self.progress.chooser.work += work;
        self.progress.spent_on_narrowing += work;
        self.exchange_with(narrow);
    }

    /// Carries on after the narrow search has refuted the current node.
    pub fn take_back_from(&mut self, narrow: &mut Narrow) {
        self.exchange_with(narrow);
        self.has_failed = true;
    }

    /// The plan that a plan of the narrow search stands for.
    pub fn widen(&self, plan: &Plan) -> Plan {
        let Renumbering(numbers) = Renumbering::of(self.workspace.history.state());
        (0..self.problem.steps).map(|step| plan.user(Step::new(numbers[step].into()))).collect()
    }

    fn exchange_with(&mut self, narrow: &mut Narrow) {
        swap(&mut self.progress, &mut narrow.progress);
        swap(&mut self.workspace.arena, &mut narrow.workspace.arena);
        swap(&mut self.workspace.rules, &mut narrow.workspace.rules);
        swap(&mut self.workspace.failures.of_rule, &mut narrow.workspace.failures.of_rule);
    }

    fn write_problem(&self, renumbering: &Renumbering<W>, narrow: &mut Problem<1, 1>) {
        let state = self.workspace.history.state();
        narrow.steps = state.roots.len();
        narrow.users = self.problem.users;
        narrow.authorised.clear();
        for (step, root) in state.roots.into_iter().enumerate() {
            let block = &state.blocks[root];
            narrow.original_steps[step] = self.problem.original_steps[root];
            narrow.authorised.push(block.users);
            narrow.apart[step] = renumbering.steps(state.roots & !block.mergeable);
        }
        narrow.small_count = state.views.open.len();
        for (number, constraint) in state.views.open.into_iter().enumerate() {
            narrow.small[number] = renumbering.scope(&self.problem.small[constraint]);
        }
        narrow.rules = self.problem.rules.iter().map(|rule| renumbering.rule(rule)).collect();
        narrow.options = self.problem.options.iter().map(|option| renumbering.option(option)).collect();
    }
}

/// The narrow problem's first state. It is at a fixed point, since the wide one is.
fn write_state<const W: usize, const C: usize>(wide: &State<W, C>, problem: &Problem<1, 1>, narrow: &mut State<1, 1>) {
    narrow.reset_blocks(problem);
    for (step, root) in wide.roots.into_iter().enumerate() {
        let mut block = narrow.blocks[step];
        block.scarcity = wide.blocks[root].scarcity;
        block.mergeable &= !problem.apart[step];
        for other in problem.apart[step] {
            block.footprint.barred.add(&narrow.blocks[other].footprint.places);
        }
        narrow.blocks[step] = block;
    }
    let open = wide.views.open;
    narrow.views = Views {
        open: open.packed_by(open),
        needs_two: wide.views.needs_two.packed_by(open),
        mergeable: wide.views.mergeable.map(|constraints| constraints.packed_by(open)),
    };
}

#[cfg(test)]
mod tests;
