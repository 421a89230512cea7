//! Counting: cardinality constraints on literals, and the users' capacities as a whole.
//!
//! Invariant: after propagation, no cardinality constraint whose guard is true is over its limit, and the steps can be
//! shared out among their blocks' users within the capacities. That sharing stays valid on backtracking, since users
//! only return.

use super::Learner;
use super::blocks::Blocks;
use super::matching::IncrementalMatching;
use super::reason::{LitReason, Propagation};
use super::vocabulary::Effect;
use crate::solve::cdcl::{Lit, compact};
use crate::solve::sets;

/// While `guard` is true, at most `limit` of `lits` are.
pub(super) struct Cardinality {
    guard: Lit,
    lits: Vec<Lit>,
    limit: usize,
}

/// A user for each step within the capacities, whatever the other constraints say.
pub(super) struct Workload {
    /// Each step has the seat of its own number. There is none if nobody has a capacity.
    matching: Option<IncrementalMatching>,
    unplaced: Vec<usize>,
}

impl Workload {
    pub fn new(blocks: &Blocks) -> Self {
        if blocks.capacities.is_empty() {
            return Self { matching: None, unplaced: Vec::new() };
        }
        let mut matching = IncrementalMatching::new(blocks.sets.width());
        let unplaced = (0..blocks.step_count()).map(|step| matching.add(step)).collect();
        Self { matching: Some(matching), unplaced }
    }

    /// Takes a step's user away, unless it is one of these.
    #[inline]
    pub fn check(&mut self, step: usize, users: &[u64]) {
        if let Some(matching) = &mut self.matching
            && matching.user_at(step).is_some_and(|user| !sets::contains(users, user))
        {
            matching.vacate(step);
            self.unplaced.push(step);
        }
    }
}

impl Learner<'_> {
    /// Makes a cardinality constraint without literals, and returns its index.
    pub(super) fn new_cardinality(&mut self, guard: Lit, limit: usize) -> usize {
        let index = self.cardinalities.len();
        self.cardinalities.push(Cardinality { guard, lits: Vec::new(), limit });
        self.vocabulary.effects[guard.index()].push(Effect::WakeCardinality(compact(index)));
        index
    }

    /// Adds an open literal to a cardinality constraint.
    pub(super) fn add_to_cardinality(&mut self, index: usize, lit: Lit) {
        debug_assert!(self.trail.is_open(lit));
        self.cardinalities[index].lits.push(lit);
        self.vocabulary.effects[lit.index()].push(Effect::WakeCardinality(compact(index)));
    }

    pub(super) fn revise_cardinality(&mut self, index: usize) -> Propagation {
        let Cardinality { guard, ref lits, limit } = self.cardinalities[index];
        let reason = LitReason::CardinalityReached(compact(index));
        self.ticks += lits.len() as u64;
        let reached = lits.iter().filter(|&&lit| self.trail.is_true(lit)).count();
        if reached > limit {
            return self.trail.imply(!guard, reason);
        }
        if reached == limit && self.trail.is_true(guard) {
            for &lit in lits {
                if self.trail.is_open(lit) {
                    self.trail.assign(!lit, reason);
                }
            }
        }
        Ok(())
    }

    /// Why a cardinality constraint implies a literal, which is the negation of its guard or of one that it counts.
    pub(super) fn why_cardinality_reached(&mut self, index: usize, implied: Lit, before: usize, out: &mut Vec<Lit>) {
        let Cardinality { guard, ref lits, limit } = self.cardinalities[index];
        self.ticks += lits.len() as u64;
        let counted = lits.iter().filter(|&&lit| self.trail.is_true(lit) && self.trail.position_of(lit) < before);
        if implied == !guard {
            out.extend(counted.take(limit + 1).map(|&lit| !lit));
        } else {
            out.extend(counted.take(limit).chain([&guard]).map(|&lit| !lit));
        }
    }

    /// Finds users for the steps that have lost theirs, or some steps whose users lack the capacity for them all.
    pub(super) fn spread_workload(&mut self) -> Propagation {
        let Some(matching) = &mut self.workload.matching else { return Ok(()) };
        let room = |user| self.blocks.capacities.of(user).unwrap_or(usize::MAX);
        while self.workload.unplaced.pop_if(|step| matching.place(*step, &self.blocks, room)).is_some() {}
        self.ticks += matching.take_ticks();
        if self.workload.unplaced.is_empty() {
            return Ok(());
        }
        let shortage = matching.shortage();
        let mut clause = Vec::new();
        for &step in &shortage.steps {
            self.why_within(step, &shortage.users, &mut clause);
        }
        Err(self.trail.conflict(clause))
    }
}
