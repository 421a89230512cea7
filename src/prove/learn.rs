//! A clause-learning search on the whole formula, which can refute any unsat instance by itself.
//!
//! It finishes the branches that a replay cannot, and whole instances whose tree is too large to follow. Every clause
//! that it learns is a line of the proof. Where users are short it also counts, which clauses alone do very slowly.

mod analyse;
mod assignment;
mod counting;
mod matching;
mod pigeonhole;
mod queue;
mod rows;
mod symmetry;
mod view;

use super::formula::Formula;
use super::literal::Literal;
use super::log::{Log, RowId};
use super::stop::Stop;
use crate::model::{Plan, User};
use crate::solve::Verdict;
use crate::solve::native::guide::Clock;
use analyse::Analyser;
use assignment::{Assignment, Reason};
use counting::Counter;
use queue::Queue;
use rows::Database;

/// The steps of the search between looks at the clock.
const POLL_INTERVAL: u64 = 64;
/// Learnt clauses are thinned out after so many conflicts, and each time after a few more.
const FIRST_THINNING: u64 = 2000;
const THINNING_GROWTH: u64 = 300;
/// The search restarts when the last few dozen clauses span this many times more levels than the last few thousand.
const RESTART_MARGIN: f64 = 1.1;
const RECENT_CLAUSES: f64 = 32.0;
const MANY_CLAUSES: f64 = 4096.0;

/// A clause of the proof that negates some assumptions.
pub(super) struct Refutation {
    pub row: RowId,
    pub assumptions: Vec<Literal>,
}

pub(super) struct Learner<'a> {
    formula: &'a Formula<'a>,
    clock: &'a Clock<'a>,
    assignment: Assignment,
    database: Database,
    queue: Queue,
    analyser: Analyser,
    counter: Counter<'a>,
    /// The first decision levels hold one each.
    assumptions: Vec<Literal>,
    /// The empty clause, once it is derived.
    contradiction: Option<RowId>,
    steps_taken: u64,
    thinnings: u64,
    conflicts_since_thinning: u64,
    /// Moving averages of the levels that a learnt clause spans.
    recent_span: f64,
    usual_span: f64,
}

impl<'a> Learner<'a> {
    pub fn new(formula: &'a Formula<'a>, clock: &'a Clock<'a>, log: &mut Log) -> Result<Self, Stop> {
        let mut learner = Self {
            formula,
            clock,
            assignment: Assignment::new(formula.variables),
            database: Database::load(formula, clock)?,
            queue: Queue::new(formula),
            analyser: Analyser::new(formula.variables),
            counter: Counter::new(formula),
            assumptions: Vec::new(),
            contradiction: None,
            steps_taken: 0,
            thinnings: 0,
            conflicts_since_thinning: 0,
            recent_span: 0.0,
            usual_span: 0.0,
        };
        let conflict = learner.database.start(&mut learner.assignment).or_else(|| learner.find_conflict(log));
        // Nothing that tells interchangeable users apart has been derived yet.
        let conflict = conflict.or_else(|| {
            for (row, clause) in symmetry::order_users(formula, &learner.assignment, log) {
                learner.database.add_lasting(row, &clause);
            }
            learner.database.start(&mut learner.assignment)
        });
        if let Some(conflict) = conflict {
            learner.learn_from(conflict, log);
        }
        Ok(learner)
    }

    /// Shows that no plan meets the assumptions, or stops with one that does.
    pub fn refute(&mut self, assumptions: &[Literal], log: &mut Log) -> Result<Refutation, Stop> {
        let unchanged = self.assumptions.iter().zip(assumptions).take_while(|(old, new)| old == new).count();
        self.backtrack(unchanged);
        self.assumptions = assumptions.to_vec();
        self.counter.look_soon();
        loop {
            if let Some(row) = self.contradiction {
                return Ok(Refutation { row, assumptions: Vec::new() });
            }
            self.steps_taken += 1;
            if self.steps_taken.is_multiple_of(POLL_INTERVAL) && self.clock.expired() {
                return Err(Verdict::Unknown.into());
            }
            log.write_out()?;
            if let Some(conflict) = self.find_conflict(log) {
                self.learn_from(conflict, log);
            } else if let Some(&assumption) = assumptions.get(self.assignment.level()) {
                if self.assignment.is_false(assumption) {
                    return Ok(self.analyser.refute_assumption(assumption, &self.assignment, &self.database, log));
                }
                self.assignment.decide(assumption);
            } else if !self.restart_if_due(log) {
                let decision = self.queue.next(&self.assignment).ok_or_else(|| Verdict::Sat(self.plan()))?;
                self.assignment.decide(decision);
            }
        }
    }

    /// Propagates, and counts users if that finds nothing.
    fn find_conflict(&mut self, log: &mut Log) -> Option<Reason> {
        let conflict = self.database.propagate(&mut self.assignment);
        if self.assignment.level() == 0 {
            self.analyser.derive_units(&self.assignment, &self.database, log);
        }
        if conflict.is_some() || self.assignment.level() < self.assumptions.len() {
            return conflict;
        }
        let (row, mut clause) = self.counter.false_clause(&self.assignment, log)?;
        self.assignment.sort_latest_first(&mut clause);
        self.backtrack(clause.first().map_or(0, |&latest| self.assignment.level_of(latest)));
        let span = self.assignment.span(&clause);
        Some(self.database.add_learnt(row, &clause, span))
    }

    fn learn_from(&mut self, conflict: Reason, log: &mut Log) {
        if self.assignment.level() == 0 {
            self.analyser.derive_units(&self.assignment, &self.database, log);
            self.contradiction = Some(self.analyser.derive(&[], conflict, &self.assignment, &self.database, log));
            return;
        }
        let (clause, involved) = self.analyser.analyse(conflict, &self.assignment, &mut self.database);
        let row = self.analyser.derive(&clause, conflict, &self.assignment, &self.database, log);
        let span = self.assignment.span(&clause);
        self.recent_span += (span as f64 - self.recent_span) / RECENT_CLAUSES;
        self.usual_span += (span as f64 - self.usual_span) / MANY_CLAUSES;
        self.conflicts_since_thinning += 1;

        self.queue.move_to_front(involved);
        self.backtrack(clause.get(1).map_or(0, |&second| self.assignment.level_of(second)));
        let reason = self.database.add_learnt(row, &clause, span);
        self.assignment.imply(clause[0], reason);
    }

    /// Says whether it went back.
    fn restart_if_due(&mut self, log: &mut Log) -> bool {
        if self.conflicts_since_thinning >= FIRST_THINNING + THINNING_GROWTH * self.thinnings {
            self.conflicts_since_thinning = 0;
            self.thinnings += 1;
            self.backtrack(0);
            self.database.thin_out(log);
            return true;
        }
        if self.recent_span <= RESTART_MARGIN * self.usual_span {
            return false;
        }
        self.recent_span = self.usual_span;
        self.backtrack(self.assumptions.len());
        true
    }

    fn backtrack(&mut self, level: usize) {
        self.database.take_back(&self.assignment, level);
        for literal in self.assignment.take_back(level) {
            self.queue.release(literal);
        }
    }

    /// Every variable has a value.
    fn plan(&self) -> Plan {
        let user_of = |step| self.formula.assignments(step).find(|&(_, literal)| self.assignment.is_true(literal));
        (0..self.formula.steps()).map(|step| User::new(user_of(step).expect("a row gives it a user").0)).collect()
    }
}
