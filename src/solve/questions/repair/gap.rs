//! The best repair so far and the lower bound, and the turns of the search within a budget.

use super::changes::Changes;
use crate::model::{Billionths, Instance, Plan};
use crate::solve::Verdict;
use crate::solve::limits::SolveClock;
use crate::solve::native::{BudgetSearch, BudgetVerdict};
use crate::solve::questions::decide_within;

/// The search within a budget gets so many times the work of the solves, or so many times less if conflicts are small.
const FAVOUR: u64 = 16;
/// The work between looks at the clock.
const LONGEST_TURN: u64 = 10_000;

enum WithinBudget {
    /// With a budget of 0 it would only be a solve with one engine, so it waits for a lower bound above that.
    NotStarted,
    Searching {
        search: Box<BudgetSearch>,
        budget: Billionths,
    },
    /// It does not suit the instance, or what it leaves out has begun to matter.
    Unsuited,
}

pub(super) struct Gap<'a> {
    pub changes: &'a Changes<'a>,
    pub clock: &'a SolveClock<'a>,
    pub lower_bound: Billionths,
    pub best: Plan,
    pub cost: Billionths,
    pub are_conflicts_small: bool,
    within_budget: WithinBudget,
}

impl<'a> Gap<'a> {
    pub fn new(changes: &'a Changes, best: Plan, clock: &'a SolveClock) -> Self {
        let cost = changes.cost_of(&best);
        Self {
            changes,
            clock,
            lower_bound: 0,
            best,
            cost,
            are_conflicts_small: false,
            within_budget: WithinBudget::NotStarted,
        }
    }

    pub fn is_closed(&self) -> bool {
        self.lower_bound >= self.cost
    }

    pub fn is_worth_more_work(&self) -> bool {
        !self.is_closed() && !self.clock.expired()
    }

    /// Keeps the plan if it is the cheapest so far, and returns its cost.
    fn offer(&mut self, plan: &Plan) -> Billionths {
        let cost = self.changes.cost_of(plan);
        if cost < self.cost {
            (self.cost, self.best) = (cost, plan.clone());
        }
        cost
    }

    /// Records that no plan costs so much or less.
    pub fn rule_out(&mut self, budget: Billionths) {
        self.lower_bound = self.lower_bound.max(self.changes.next_cost_after(budget));
    }

    /// The budget to try next. A search takes far longer with each further change, so it allows at most one more.
    pub fn next_budget(&self) -> Billionths {
        self.changes.last_cost_before((self.lower_bound + self.changes.cheapest).min(self.cost))
    }

    /// Whether a search within this budget can still narrow the gap.
    pub fn is_open_at(&self, budget: Billionths) -> bool {
        (self.lower_bound..self.cost).contains(&budget)
    }

    /// Solves a changed instance within so much work, and then gives the search within a budget its share.
    pub fn solve(&mut self, changed: &Instance, most_work: u64) -> (Verdict, u64) {
        let (verdict, work) = decide_within(changed, most_work, self.clock);
        if let Verdict::Sat(plan) = &verdict {
            self.offer(plan);
        }
        self.let_budget_search_work(if self.are_conflicts_small { work / FAVOUR } else { work * FAVOUR });
        (verdict, work)
    }

    pub fn let_budget_search_work(&mut self, mut work: u64) {
        while work > 0 && self.lower_bound > 0 && self.is_worth_more_work() {
            self.within_budget = match std::mem::replace(&mut self.within_budget, WithinBudget::Unsuited) {
                WithinBudget::Unsuited => return,
                WithinBudget::NotStarted => match BudgetSearch::new(self.changes.instance, self.changes.weights) {
                    Some(search) => WithinBudget::Searching { search: Box::new(search), budget: 0 },
                    None => WithinBudget::Unsuited,
                },
                WithinBudget::Searching { mut search, mut budget } => {
                    if !self.is_open_at(budget) {
                        budget = self.next_budget();
                        search.restart(budget);
                    }
                    let work_before = search.work;
                    let verdict = search.run(work.min(LONGEST_TURN), self.clock);
                    work = work.saturating_sub(search.work - work_before);
                    if verdict.is_none_or(|verdict| self.is_narrowed_by(verdict, budget)) {
                        WithinBudget::Searching { search, budget }
                    } else {
                        WithinBudget::Unsuited
                    }
                }
            };
        }
    }

    fn is_narrowed_by(&mut self, verdict: BudgetVerdict, budget: Billionths) -> bool {
        match verdict {
            BudgetVerdict::Beyond => {
                self.rule_out(budget);
                true
            }
            BudgetVerdict::Within(plan) => self.offer(&plan) <= budget,
            BudgetVerdict::ShortOfUsers => false,
        }
    }
}
