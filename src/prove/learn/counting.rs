//! Looks for conflicts that are a matter of counting: too few users for some steps, or too many for a scope.

use std::collections::BTreeMap;

use super::database::RowReason;
use super::pigeonhole::{Lemma, Pigeonhole};
use super::view::{Steps, View};
use crate::prove::formula::{BlockCount, Capacity, Formula};
use crate::prove::log::{Log, RowId};
use crate::solve::cdcl::Trail;

/// Each attempt that finds nothing lengthens the pause before the next by one step of the search, up to so many.
const LONGEST_PAUSE: usize = 500;

pub(super) struct Counter<'a> {
    formula: &'a Formula<'a>,
    pigeonhole: Pigeonhole<'a>,
    /// By user: the lowest capacity.
    capacities: BTreeMap<usize, Capacity>,
    pause: usize,
    steps_to_wait: usize,
}

impl<'a> Counter<'a> {
    pub fn new(formula: &'a Formula<'a>) -> Self {
        let capacities = formula.capacities();

        Self { formula, pigeonhole: Pigeonhole::new(formula), capacities, pause: 0, steps_to_wait: 0 }
    }

    pub fn look_soon(&mut self) {
        self.steps_to_wait = 0;
    }

    /// Derives a clause that the assignment makes false, if it is time to look and there is one.
    pub fn false_clause(&mut self, trail: &Trail<RowReason>, log: &mut Log) -> Option<Lemma> {
        if self.steps_to_wait > 0 {
            self.steps_to_wait -= 1;
            return None;
        }
        let view = View::new(self.formula, trail);
        let lemma = self.by_capacities(&view, log).or_else(|| self.by_cliques(&view, log)).or_else(|| {
            let is_in_force = |count: &&BlockCount| count.guard.is_none_or(|guard| trail.is_true(guard));
            let mut counts = self.formula.constraints.block_counts.iter().filter(is_in_force);
            counts.find_map(|count| self.by_block_count(count, &view, log))
        });
        self.pause = if lemma.is_some() { 0 } else { LONGEST_PAUSE.min(self.pause + 1) };
        self.steps_to_wait = self.pause;
        lemma
    }

    fn by_capacities(&self, view: &View, log: &mut Log) -> Option<Lemma> {
        if self.capacities.is_empty() {
            return None;
        }
        let room = |user| self.capacities.get(&user).map_or(usize::MAX, |capacity| capacity.limit);
        let found = view.shortage((0..self.formula.steps()).collect(), 0, &room)?;
        let rows: Vec<RowId> = found.users.iter().map(|user| self.capacities[user].row).collect();
        Some(self.pigeonhole.over_capacity(&found, &rows, log))
    }

    fn by_cliques(&self, view: &View, log: &mut Log) -> Option<Lemma> {
        let found = view.cliques(view.scarce_steps()).find_map(|clique| view.shortage(clique, 0, &|_| 1))?;
        Some(self.pigeonhole.short_clique(&found, log))
    }

    fn by_block_count(&mut self, count: &BlockCount, view: &View, log: &mut Log) -> Option<Lemma> {
        let scope: Steps = count.scope.iter().copied().collect();
        if count.is_upper {
            let clique = view.cliques(scope).find(|clique| clique.len() > count.bound)?;
            let crowd: Vec<usize> = clique.into_iter().take(count.bound + 1).collect();
            Some(self.pigeonhole.too_many_blocks(count, &crowd, log))
        } else {
            let found = view.shortage(scope, scope.len() - count.bound, &|_| 1)?;
            Some(self.pigeonhole.too_few_blocks(count, &found, log))
        }
    }
}
