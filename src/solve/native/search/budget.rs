//! The tree search within a budget, for repairs: is there a plan whose waivers and grants cost at most so much?
//!
//! It knows SoD, small at-most constraints and authorisations, and leaves out all other constraints. The state is that
//! of the ordinary search, in which blocks are mergeable only if that is free. But nothing is propagated while the
//! budget can pay for a change. An at-most constraint without a free merge has a pair merged at a price, or else is
//! waived. Once the budget is spent, the ordinary search decides the rest.
//!
//! Invariant: what has been paid is at most the cost of any plan that agrees with the decisions.

mod payment;
mod prices;

use self::prices::Prices;
use super::at_most::{Implied, PAIRS};
use super::branch::{Breadth, Next};
use super::dispatch::{run_one_word, run_within_budget};
use super::one_word::OneWordSearch;
use super::problem::Problem;
use super::tree::{Pause, TreeSearch};
use super::weights::Weights;
use super::workspace::Savepoint;
use crate::model::{Billionths, Instance, Plan, RepairWeights};
use crate::solve::Verdict;
use crate::solve::native::engine::Controller;
use crate::solve::native::path::Decision;
use crate::solve::sets::{Arena, Bits, FixedArray};

/// How a search within one budget has ended.
pub(crate) enum BudgetVerdict {
    /// This plan is within the budget, but for the constraints that the search leaves out.
    Within(Plan),
    /// Every plan costs more.
    Beyond,
    /// The blocks have too few users, which this search cannot pay to mend.
    ShortOfUsers,
}

/// A merge that is being tried, and what is needed to keep its blocks apart instead.
struct OpenMerge {
    roots: [usize; 2],
    savepoint: Savepoint,
    left: Billionths,
    separations: usize,
}

pub(crate) struct BudgetSearch {
    tree: Box<OneWordSearch>,
    prices: Prices,
    /// The state before any decision.
    start: Savepoint,
    /// What is left of the budget.
    left: Billionths,
    open_merges: Vec<OpenMerge>,
    /// The pairs of steps that decisions keep apart at any price, as a list and by step.
    separations: Vec<[usize; 2]>,
    separated: FixedArray<Bits<1>, 1>,
    /// In the units of the engines.
    pub work: u64,
}

/// What one step of the search came to.
enum StepResult {
    GoesOn,
    DeadEnd,
    Ended(BudgetVerdict),
    Stopped,
}

impl BudgetSearch {
    /// There is none for more than 64 steps, with free grants, without a small at-most constraint, or with a step that
    /// nobody may do.
    pub fn new(instance: &Instance, weights: &RepairWeights) -> Option<Self> {
        if instance.step_count() > 64 || weights.of_grant().billionths() == Some(0) {
            return None;
        }
        let (prices, constraints) = Prices::of(instance, weights);
        let mut arena = Arena::new(instance.user_count());
        let problem = Problem { is_priced: true, ..Problem::new(instance, &constraints, &mut arena) };
        let mut tree = TreeSearch::of(problem, arena, &Weights::FITTED);
        let mut node = tree.workspace.node(&tree.problem);
        node.initialise().ok().filter(|()| node.problem.small_count > 0)?;
        node.compare_all_users();
        let start = tree.workspace.save();
        let separated = FixedArray::filled(Bits::EMPTY);
        Some(Self {
            tree,
            prices,
            start,
            left: 0,
            open_merges: Vec::new(),
            separations: Vec::new(),
            separated,
            work: 0,
        })
    }

    /// Begins again, with this budget.
    pub fn restart(&mut self, budget: Billionths) {
        while let Some(open) = self.open_merges.pop() {
            self.tree.workspace.restore(open.savepoint);
        }
        self.tree.workspace.restore(self.start);
        self.start = self.tree.workspace.save();
        self.forget_separations(0);
        self.left = budget;
    }

    /// Carries on for about so much work. After a verdict it must be restarted.
    pub fn run(&mut self, work: u64, controller: &dyn Controller) -> Option<BudgetVerdict> {
        run_within_budget(self, self.work.saturating_add(work), controller)
    }

    #[inline(always)]
    pub(super) fn run_until(&mut self, turn_end: u64, controller: &dyn Controller) -> Option<BudgetVerdict> {
        while self.work < turn_end {
            self.work += 1;
            match self.step(controller) {
                StepResult::GoesOn => {}
                StepResult::DeadEnd if self.backtrack() => {}
                StepResult::DeadEnd => return Some(BudgetVerdict::Beyond),
                StepResult::Ended(verdict) => return Some(verdict),
                StepResult::Stopped => break,
            }
        }
        None
    }

    #[inline(always)]
    fn step(&mut self, controller: &dyn Controller) -> StepResult {
        if self.left < self.prices.cheapest {
            return self.hand_over(controller);
        }
        let mut node = self.tree.workspace.node(&self.tree.problem);
        node.compare_all_users();
        let steps = match node.state.views.implied() {
            Implied::Conflict => return self.pay_for_stuck_constraint(),
            Implied::Merge(constraint, pair) => {
                <[usize; 2]>::from(PAIRS[pair]).map(|position| node.problem.small[constraint].step(position))
            }
            Implied::Nothing => match node.pair_decision(&Weights::FITTED, Breadth::Thorough) {
                Some(Next::Branch(Decision::Merge(first, second)) | Next::Deny(Decision::Merge(first, second))) => {
                    [first, second]
                }
                _ => return self.hand_over(controller),
            },
        };
        let roots = steps.map(|step| node.state.root(step));
        self.open(roots);
        self.merge(roots)
    }

    #[inline(always)]
    fn open(&mut self, roots: [usize; 2]) {
        let savepoint = self.tree.workspace.save();
        self.open_merges.push(OpenMerge { roots, savepoint, left: self.left, separations: self.separations.len() });
    }

    #[inline(always)]
    fn merge(&mut self, [first, second]: [usize; 2]) -> StepResult {
        let merged = self.tree.workspace.node(&self.tree.problem).merge(first, second);
        debug_assert!(merged.is_ok(), "mergeable blocks have a user in common");
        StepResult::GoesOn
    }

    /// Takes back the last merge and keeps its blocks apart. Returns whether there was one.
    #[inline(always)]
    fn backtrack(&mut self) -> bool {
        let Some(OpenMerge { roots: [first, second], savepoint, left, separations }) = self.open_merges.pop() else {
            return false;
        };
        self.tree.workspace.restore(savepoint);
        self.left = left;
        self.forget_separations(separations);
        self.separations.push([first, second]);
        self.separated[first].insert(second);
        self.separated[second].insert(first);
        self.tree.workspace.node(&self.tree.problem).set_apart(first, Bits::single(second));
        true
    }

    fn forget_separations(&mut self, kept: usize) {
        for [first, second] in self.separations.drain(kept..) {
            self.separated[first].remove(second);
            self.separated[second].remove(first);
        }
    }

    /// Lets the ordinary search decide the node, with no further payment.
    #[inline(always)]
    fn hand_over(&mut self, controller: &dyn Controller) -> StepResult {
        let work_before = self.tree.progress.chooser.work;
        self.tree.progress.turn_end = u64::MAX;
        let pause = run_one_word(&mut self.tree, controller);
        self.tree.abandon();
        self.work += self.tree.progress.chooser.work - work_before;
        match pause {
            Pause::Verdict(Verdict::Sat(plan)) => StepResult::Ended(BudgetVerdict::Within(plan)),
            Pause::Verdict(Verdict::Unsat) if self.left < self.prices.cheapest => StepResult::DeadEnd,
            Pause::Verdict(Verdict::Unsat) => StepResult::Ended(BudgetVerdict::ShortOfUsers),
            _ => StepResult::Stopped,
        }
    }
}
