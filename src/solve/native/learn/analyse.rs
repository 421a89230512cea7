//! Learns a clause from each conflict, and jumps back to where that clause implies something.
//!
//! Invariant: a learnt clause is a resolvent of explanations, so every valid plan satisfies it. Exactly one of its
//! literals is from the conflict's level: the first unique implication point.

use std::cmp::Reverse;

use super::Learner;
use super::explain::NOW;
use super::literal::{Lit, compact};
use super::trail::{Conflict, Reason};

/// How many reasons deep minimisation looks.
const DEEPEST: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unseen,
    /// It is in the clause, or follows from literals that are.
    Covered,
    /// It is known not to follow from them.
    Needed,
}

#[derive(Default)]
pub(super) struct Analysis {
    /// By variable. All are unseen between conflicts.
    marks: Vec<Mark>,
    marked: Vec<Lit>,
    /// By level: the earliest position of a literal of the clause. All are `usize::MAX` between conflicts.
    earliest: Vec<usize>,
    clause: Vec<Lit>,
    pending: Vec<Lit>,
}

impl Analysis {
    pub fn add_variable(&mut self) {
        self.marks.push(Mark::Unseen);
        self.earliest.push(usize::MAX);
    }

    #[inline]
    fn mark_of(&self, lit: Lit) -> Mark {
        self.marks[lit.var().index()]
    }

    #[inline]
    fn mark(&mut self, lit: Lit, mark: Mark) {
        self.marks[lit.var().index()] = mark;
        self.marked.push(lit);
    }
}

impl Learner<'_> {
    /// Learns from a conflict, or finds that it refutes the instance.
    pub(super) fn resolve(&mut self, conflict: Conflict) {
        self.conflicts += 1;
        let mut pending = std::mem::take(&mut self.analysis.pending);
        pending.push(conflict.lit);
        self.note_use(conflict.reason);
        self.explain(conflict.lit, conflict.reason, NOW, &mut pending);
        #[cfg(test)]
        self.audit.note(&pending);
        // A conflict may be noticed later than the level at which it arose.
        let level = pending.iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(0);
        if level == 0 {
            self.is_refuted = true;
            return;
        }
        self.backtrack(level);

        let mut clause = std::mem::take(&mut self.analysis.clause);
        self.find_implication_point(&mut pending, &mut clause);
        let glue = self.minimise(&mut clause, &mut pending);
        for lit in self.analysis.marked.drain(..) {
            self.analysis.marks[lit.var().index()] = Mark::Unseen;
        }
        self.order.decay();
        self.restarts.note_conflict(glue);
        if let Some(latest) = (1..clause.len()).max_by_key(|&at| self.trail.level_of(clause[at])) {
            clause.swap(1, latest);
        }
        self.assert_clause(&clause, glue);
        self.analysis.clause = clause;
        self.analysis.pending = pending;
    }

    fn note_use(&mut self, reason: Reason) {
        if let Reason::Clause(place) = reason {
            self.clauses.note_use(place as usize);
        }
    }

    /// Resolves the pending literals until one of the current level is left, which becomes the clause's first.
    fn find_implication_point(&mut self, pending: &mut Vec<Lit>, clause: &mut Vec<Lit>) {
        clause.clear();
        clause.push(Lit::FALSE);
        let mut unresolved = 0;
        let mut position = self.trail.lits().len();
        loop {
            self.ticks += 10 + 4 * pending.len() as u64;
            for lit in pending.drain(..) {
                let level = self.trail.level_of(lit);
                if level > 0 && self.analysis.mark_of(lit) == Mark::Unseen {
                    self.analysis.mark(lit, Mark::Covered);
                    self.order.bump(lit.var());
                    if level == self.trail.level() { unresolved += 1 } else { clause.push(lit) }
                }
            }
            let is_marked = |&lit: &Lit| self.analysis.mark_of(lit) == Mark::Covered;
            position = self.trail.lits()[..position].iter().rposition(is_marked).expect("one is unresolved");
            let latest = self.trail.lits()[position];
            unresolved -= 1;
            if unresolved == 0 {
                clause[0] = !latest;
                return;
            }
            self.note_use(self.trail.reason_of(latest));
            self.explain_assigned(latest, pending);
        }
    }

    /// Drops the literals that follow from the others, and gives the number of levels in the clause.
    fn minimise(&mut self, clause: &mut Vec<Lit>, stack: &mut Vec<Lit>) -> u32 {
        let mut levels = Vec::with_capacity(clause.len());
        for &lit in &clause[1..] {
            let level = self.trail.level_of(lit);
            let earliest = &mut self.analysis.earliest[level];
            if *earliest == usize::MAX {
                levels.push(level);
            }
            *earliest = self.trail.position_of(lit).min(*earliest);
        }
        let asserted = clause[0];
        clause.retain(|&lit| lit == asserted || !self.follows_from_clause(lit, 0, stack));
        for &level in &levels {
            self.analysis.earliest[level] = usize::MAX;
        }
        compact(levels.len() + 1)
    }

    /// Whether a false literal's explanation leads back to literals of the clause alone.
    fn follows_from_clause(&mut self, lit: Lit, depth: usize, stack: &mut Vec<Lit>) -> bool {
        // It would need a literal of its own level that is earlier than itself.
        let is_hopeless = self.trail.position_of(lit) <= self.analysis.earliest[self.trail.level_of(lit)];
        if is_hopeless || depth > DEEPEST {
            return false;
        }
        let start = stack.len();
        self.explain_assigned(!lit, stack);
        self.ticks += 6 + 2 * (stack.len() - start) as u64;
        let follows = (start..stack.len()).all(|at| {
            let cause = stack[at];
            match self.analysis.mark_of(cause) {
                Mark::Covered => true,
                Mark::Needed => false,
                Mark::Unseen if self.trail.level_of(cause) == 0 => true,
                Mark::Unseen => {
                    let follows = self.follows_from_clause(cause, depth + 1, stack);
                    self.analysis.mark(cause, if follows { Mark::Covered } else { Mark::Needed });
                    follows
                }
            }
        });
        stack.truncate(start);
        follows
    }

    /// Jumps back to the level of a clause's second literal, the latest but for the first, and implies the first.
    fn assert_clause(&mut self, clause: &[Lit], glue: u32) {
        #[cfg(test)]
        self.audit.note(clause);
        self.backtrack(clause.get(1).map_or(0, |&second| self.trail.level_of(second)));
        let reason = if clause.len() == 1 { Reason::Given } else { self.clauses.add(clause, glue) };
        self.trail.assign(clause[0], reason);
    }

    /// Learns a clause that holds in every valid plan, and of which no literal is true.
    pub(super) fn add_lemma(&mut self, mut clause: Vec<Lit>) {
        clause.retain(|&lit| !self.trail.is_fact(!lit));
        let level = |lit: Lit| if self.trail.is_open(lit) { usize::MAX } else { self.trail.level_of(lit) };
        clause.sort_unstable_by_key(|&lit| (Reverse(level(lit)), lit));
        clause.dedup();
        let glue = compact(clause.len());
        match clause.iter().take_while(|&&lit| self.trail.is_open(lit)).count() {
            0 => {
                let conflict = self.trail.conflict(clause);
                self.resolve(conflict);
            }
            1 => self.assert_clause(&clause, glue),
            _ => {
                #[cfg(test)]
                self.audit.note(&clause);
                self.clauses.add(&clause, glue);
                // Deciding it at once means progress, even if the clause is forgotten.
                self.decide(clause[0]);
            }
        }
    }
}
