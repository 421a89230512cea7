//! Learns a clause from each conflict, and jumps back to the level at which that clause implies something.
//!
//! Invariant: a learnt clause is a resolvent of explanations, so every valid plan satisfies it.

use std::cmp::Reverse;

use super::Learner;
use super::explain::NOW;
use super::reason::{LitConflict, LitReason};
use crate::solve::cdcl::{ImplicationGraph, Lit, Trail, compact};

impl ImplicationGraph<LitReason> for Learner<'_> {
    #[inline]
    fn trail(&self) -> &Trail<LitReason> {
        &self.trail
    }

    #[inline]
    fn causes(&mut self, lit: Lit, out: &mut Vec<Lit>) {
        let start = out.len();
        self.explain_assigned(lit, out);
        self.ticks += 6 + 2 * (out.len() - start) as u64;
    }

    #[inline]
    fn resolve_on(&mut self, lit: Lit, out: &mut Vec<Lit>) {
        self.note_use(self.trail.reason_of(lit));
        self.explain_assigned(lit, out);
        self.ticks += resolution_ticks(out);
    }
}

fn resolution_ticks(causes: &[Lit]) -> u64 {
    10 + 4 * causes.len() as u64
}

impl Learner<'_> {
    /// Learns from a conflict, or finds that it refutes the instance.
    pub(super) fn resolve(&mut self, conflict: LitConflict) {
        self.conflicts += 1;
        let mut falsified = Vec::with_capacity(32);
        falsified.push(conflict.lit);
        self.note_use(conflict.reason);
        self.explain(conflict.lit, conflict.reason, NOW, &mut falsified);
        #[cfg(test)]
        self.audit.note(&falsified);
        // A conflict may be noticed later than the level at which it arose.
        let level = falsified.iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(0);
        if level == 0 {
            self.is_refuted = true;
            return;
        }
        self.backtrack(level);

        self.ticks += resolution_ticks(&falsified);
        let mut analysis = std::mem::take(&mut self.analysis);
        analysis.learn(falsified, self);
        analysis.involved.iter().for_each(|lit| self.vsids.bump(lit.var()));
        self.vsids.decay();
        self.restarts.note_conflict(analysis.lbd);
        self.assert_clause(&analysis.clause, analysis.lbd);
        self.analysis = analysis;
    }

    fn note_use(&mut self, reason: LitReason) {
        if let LitReason::Clause(place) = reason {
            self.clauses.note_use(place as usize);
        }
    }

    /// Jumps back to the level of a clause's second literal, and implies its first.
    fn assert_clause(&mut self, clause: &[Lit], lbd: u32) {
        #[cfg(test)]
        self.audit.note(clause);
        self.backtrack(clause.get(1).map_or(0, |&second| self.trail.level_of(second)));
        let reason = if clause.len() == 1 { LitReason::Given } else { self.clauses.add(clause, lbd) };
        self.trail.assign(clause[0], reason);
    }

    /// Learns a clause that holds in every valid plan, and of which no literal is true.
    pub(super) fn add_lemma(&mut self, mut clause: Vec<Lit>) {
        clause.retain(|&lit| !self.trail.is_fixed(!lit));
        let level = |lit: Lit| if self.trail.is_open(lit) { usize::MAX } else { self.trail.level_of(lit) };
        clause.sort_unstable_by_key(|&lit| (Reverse(level(lit)), lit));
        clause.dedup();
        let lbd = compact(clause.len());
        match clause.iter().take_while(|&&lit| self.trail.is_open(lit)).count() {
            0 => {
                let conflict = self.trail.conflict(clause);
                self.resolve(conflict);
            }
            1 => self.assert_clause(&clause, lbd),
            _ => {
                #[cfg(test)]
                self.audit.note(&clause);
                self.clauses.add(&clause, lbd);
                // Deciding it at once means progress, even if the clause is forgotten.
                self.decide(clause[0]);
            }
        }
    }
}
