//! Hands the tree below a node to a search whose sets take one word, which halves the cost of a node.
//!
//! Deep in the tree of a larger instance, at most 64 blocks and 64 open at-most constraints are left. They make a
//! problem of their own, with a step for each block. It has the same valid plans as the node, and its disjunctions and
//! options keep their numbers. The one-word search borrows all that does not depend on the width, and extends the same
//! path.

use std::mem::swap;

use super::at_most::{Scope, Views};
use super::colouring::ClassGraph;
use super::problem::{Bound, DisjunctionOption, GeneralDisjunction, Problem, Restriction};
use super::propagate::Agenda;
use super::state::SearchState;
use super::tree::TreeSearch;
use super::weights::Weights;
use crate::model::{Plan, Step};
use crate::solve::sets::{Arena, Bits, FixedArray};

/// With fewer open constraints, the tree below is too small to gain from it.
const FEWEST_OPEN: usize = 32;
/// A hand-over takes about this much work, and one more unit for every few disjunctions and options.
const WORK_TO_HAND_OVER: u64 = 6;
const DISJUNCTIONS_PER_WORK: usize = 4;
/// Hand-overs get at most one part in so many of all work, in case the trees below them turn out tiny.
const WORK_PER_WORK_SPENT: u64 = 16;

pub(super) type OneWordSearch = TreeSearch<1, 1>;

/// For each step of the wide problem, the step of the one-word problem that stands for its block.
struct Renumbering<const W: usize>(FixedArray<u16, W>);

impl<const W: usize> Renumbering<W> {
    fn of<const C: usize>(state: &SearchState<W, C>) -> Self {
        let mut numbers = FixedArray::filled(0);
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

    fn disjunction(&self, disjunction: &GeneralDisjunction<W>) -> GeneralDisjunction<1> {
        let bound = |bound: &Bound<W>| Bound { scope: self.steps(bound.scope), limit: bound.limit };
        GeneralDisjunction {
            scope: self.steps(disjunction.scope),
            triggers: disjunction.triggers.iter().map(bound).collect(),
            escapes: disjunction.escapes.iter().map(bound).collect(),
            options: disjunction.options.clone(),
        }
    }

    fn class_graph(&self, graph: &ClassGraph) -> ClassGraph {
        let edges = graph.edges.iter().map(|edge| edge.map(|step| self.0[step].into())).collect();
        ClassGraph { classes: graph.classes.clone(), edges }
    }

    fn option(&self, option: &DisjunctionOption<W>) -> DisjunctionOption<1> {
        let restriction = |wide: &Restriction<W>| Restriction { steps: self.steps(wide.steps), users: wide.users };
        DisjunctionOption {
            disjunction: option.disjunction,
            restrictions: option.restrictions.iter().map(restriction).collect(),
        }
    }
}

impl OneWordSearch {
    /// A search for [`TreeSearch::hand_over_to`] to fill.
    pub fn blank() -> Box<Self> {
        let mut search = Self::of(Problem::blank(0, 0), Arena::new(0), &Weights::FITTED);
        search.workspace.failures.of_step.resize(64, 0.0);
        search
    }
}

impl<const W: usize, const C: usize> TreeSearch<W, C> {
    /// Never with capacities, which count steps: the one-word problem has only one step for each block.
    #[inline(always)]
    pub fn is_worth_handing_over(&self) -> bool {
        let state = self.workspace.history.state();
        let progress = &self.progress;
        (W > 1 || C > 1)
            && (FEWEST_OPEN..=64).contains(&state.views.open.len())
            && state.roots.len() <= 64
            && self.problem.capacities.is_empty()
            && !progress.chooser.is_short_of_users(progress.nodes)
            && progress.spent_on_hand_overs * WORK_PER_WORK_SPENT <= progress.chooser.work
    }

    /// Makes the current node the root of a one-word search, which must be blank or have refuted its last root.
    pub fn hand_over_to(&mut self, one_word: &mut OneWordSearch) {
        let state = self.workspace.history.state();
        let renumbering = Renumbering::of(state);
        self.write_problem(&renumbering, &mut one_word.problem);
        write_state(state, &one_word.problem, one_word.workspace.history.current().0);
        one_word.workspace.agenda = Agenda::EMPTY;
        one_word.workspace.failures.of_step.fill(0.0);

        let work = WORK_TO_HAND_OVER
            + ((self.problem.disjunctions.len() + self.problem.options.len()) / DISJUNCTIONS_PER_WORK) as u64;
        self.progress.chooser.work += work;
        self.progress.spent_on_hand_overs += work;
        self.exchange_with(one_word);
    }

    /// Carries on after the one-word search has refuted the current node.
    pub fn take_back_from(&mut self, one_word: &mut OneWordSearch) {
        self.exchange_with(one_word);
        self.has_failed = true;
    }

    /// The plan that a plan of the one-word search stands for.
    pub fn widen(&self, plan: &Plan) -> Plan {
        let Renumbering(numbers) = Renumbering::of(self.workspace.history.state());
        (0..self.problem.steps).map(|step| plan.user(Step::new(numbers[step].into()))).collect()
    }

    fn exchange_with(&mut self, one_word: &mut OneWordSearch) {
        swap(&mut self.progress, &mut one_word.progress);
        swap(&mut self.workspace.arena, &mut one_word.workspace.arena);
        swap(&mut self.workspace.disjunctions, &mut one_word.workspace.disjunctions);
        swap(&mut self.workspace.failures.of_disjunction, &mut one_word.workspace.failures.of_disjunction);
    }

    fn write_problem(&self, renumbering: &Renumbering<W>, one_word: &mut Problem<1, 1>) {
        let state = self.workspace.history.state();
        one_word.steps = state.roots.len();
        one_word.users = self.problem.users;
        one_word.authorised.clear();
        for (step, root) in state.roots.into_iter().enumerate() {
            let block = &state.blocks[root];
            one_word.original_steps[step] = self.problem.original_steps[root];
            one_word.authorised.push(block.users);
            one_word.apart[step] = renumbering.steps(state.roots & !block.mergeable);
        }
        one_word.small_count = state.views.open.len();
        for (number, constraint) in state.views.open.into_iter().enumerate() {
            one_word.small[number] = renumbering.scope(&self.problem.small[constraint]);
        }
        one_word.disjunctions =
            self.problem.disjunctions.iter().map(|disjunction| renumbering.disjunction(disjunction)).collect();
        one_word.options = self.problem.options.iter().map(|option| renumbering.option(option)).collect();
        one_word.class_graphs = self.problem.class_graphs.iter().map(|graph| renumbering.class_graph(graph)).collect();
    }
}

/// The one-word problem's first state. It is at a fixed point, since the wide one is.
fn write_state<const W: usize, const C: usize>(
    wide: &SearchState<W, C>,
    problem: &Problem<1, 1>,
    one_word: &mut SearchState<1, 1>,
) {
    one_word.reset_blocks(problem);
    for (step, root) in wide.roots.into_iter().enumerate() {
        let mut block = one_word.blocks[step];
        block.scarcity = wide.blocks[root].scarcity;
        block.mergeable &= !problem.apart[step];
        for other in problem.apart[step] {
            block.footprint.barred.add(&one_word.blocks[other].footprint.places);
        }
        one_word.blocks[step] = block;
    }
    let open = wide.views.open;
    one_word.views = Views {
        open: open.packed_by(open),
        needs_two: wide.views.needs_two.packed_by(open),
        mergeable: wide.views.mergeable.map(|constraints| constraints.packed_by(open)),
    };
}

#[cfg(test)]
mod tests;
