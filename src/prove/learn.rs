//! The CDCL prover: conflict-driven clause learning on the whole formula, which can refute any unsat instance.
//!
//! It finishes the branches that a replay cannot, and whole instances whose tree is too large to follow. It is a plain
//! SAT solver on top of `solve::cdcl`: first-UIP learning, VMTF with phase saving, restarts by LBD, clause-database
//! reduction and assumptions. Where users are short it also counts, which clauses alone do very slowly.
//!
//! Invariant: every clause in the database is a row of the formula or of the proof, so each reason can be cited.

mod counting;
mod database;
mod derive;
mod pigeonhole;
mod symmetry;
mod view;
mod vmtf;

use std::cmp::Reverse;

use super::formula::Formula;
use super::log::{Log, RowId};
use super::stop::Stop;
use crate::model::{Plan, User, distinct};
use crate::solve::Verdict;
use crate::solve::cdcl::{Analysis, ImplicationGraph, Lit, Trail};
use crate::solve::limits::SolveClock;
use crate::solve::sets::StampSet;
use counting::Counter;
use database::{Database, RowReason};
use vmtf::Vmtf;

/// The steps of the search between looks at the clock.
const POLL_INTERVAL: u64 = 64;
/// The clause database is reduced after so many conflicts, and each time after a few more.
const FIRST_REDUCTION: u64 = 2000;
const REDUCTION_GROWTH: u64 = 300;
/// A restart is due when the mean LBD of the last few dozen clauses is so many times that of the last few thousand.
const RESTART_MARGIN: f64 = 1.1;
const RECENT_CLAUSES: f64 = 32.0;
const MANY_CLAUSES: f64 = 4096.0;

/// A clause of the proof that negates some assumptions.
pub(super) struct Refutation {
    pub row: RowId,
    pub assumptions: Vec<Lit>,
}

pub(super) struct CdclProver<'a> {
    formula: &'a Formula<'a>,
    clock: &'a SolveClock<'a>,
    trail: Trail<RowReason>,
    database: Database,
    vmtf: Vmtf,
    analysis: Analysis,
    /// The variables that `derive` has visited.
    traced: StampSet,
    /// The unit clause of each literal of level 0, in the order of the trail.
    units: Vec<RowId>,
    counter: Counter<'a>,
    /// The first decision levels hold one each.
    assumptions: Vec<Lit>,
    /// The empty clause, once it is derived.
    contradiction: Option<RowId>,
    steps_taken: u64,
    reductions: u64,
    conflicts_since_reduction: u64,
    /// Moving averages of the learnt clauses' LBD.
    recent_lbd: f64,
    usual_lbd: f64,
}

impl ImplicationGraph<RowReason> for CdclProver<'_> {
    #[inline]
    fn trail(&self) -> &Trail<RowReason> {
        &self.trail
    }

    #[inline]
    fn causes(&mut self, lit: Lit, out: &mut Vec<Lit>) {
        let causes = self.database.causes(self.trail.reason_of(lit), self.trail.position_of(lit), &self.trail);
        causes.for_each(|cause| out.push(cause));
    }

    #[inline]
    fn resolve_on(&mut self, lit: Lit, out: &mut Vec<Lit>) {
        self.database.note_use(self.trail.reason_of(lit));
        self.causes(lit, out);
    }
}

impl<'a> CdclProver<'a> {
    pub fn new(formula: &'a Formula<'a>, clock: &'a SolveClock<'a>, log: &mut Log) -> Result<Self, Stop> {
        let mut prover = Self {
            formula,
            clock,
            trail: Trail::default(),
            database: Database::load(formula, clock)?,
            vmtf: Vmtf::new(formula),
            analysis: Analysis::default(),
            traced: StampSet::new(formula.variables + 1),
            units: Vec::new(),
            counter: Counter::new(formula),
            assumptions: Vec::new(),
            contradiction: None,
            steps_taken: 0,
            reductions: 0,
            conflicts_since_reduction: 0,
            recent_lbd: 0.0,
            usual_lbd: 0.0,
        };
        prover.trail.grow_to(formula.variables + 1);
        let conflict = prover.database.start(&mut prover.trail).or_else(|| prover.find_conflict(log));
        // Nothing that tells interchangeable users apart has been derived yet.
        let conflict = conflict.or_else(|| {
            for (row, clause) in symmetry::order_users(formula, &prover.trail, log) {
                prover.database.add_lasting(row, &clause);
            }
            prover.database.start(&mut prover.trail)
        });
        if let Some(conflict) = conflict {
            prover.learn_from(conflict, log);
        }
        Ok(prover)
    }

    /// Shows that no plan meets the assumptions, or stops with one that does.
    pub fn refute(&mut self, assumptions: &[Lit], log: &mut Log) -> Result<Refutation, Stop> {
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
            } else if let Some(&assumption) = assumptions.get(self.trail.level()) {
                if self.trail.is_false(assumption) {
                    return Ok(self.refute_assumption(assumption, log));
                }
                self.trail.decide(assumption);
            } else if !self.restart_if_due(log) {
                let decision = self.vmtf.next(&self.trail).ok_or_else(|| Verdict::Sat(self.plan()))?;
                self.trail.decide(decision);
            }
        }
    }

    /// Propagates, and counts users if that finds nothing.
    fn find_conflict(&mut self, log: &mut Log) -> Option<RowReason> {
        let conflict = self.database.propagate(&mut self.trail);
        if self.trail.level() == 0 {
            self.derive_units(log);
        }
        if conflict.is_some() || self.trail.level() < self.assumptions.len() {
            return conflict;
        }
        let (row, mut clause) = self.counter.false_clause(&self.trail, log)?;
        self.sort_latest_first(&mut clause);
        self.backtrack(clause.first().map_or(0, |&latest| self.trail.level_of(latest)));
        let lbd = distinct(clause.iter().map(|&literal| self.trail.level_of(literal))).len();
        Some(self.database.add_learnt(row, &clause, lbd))
    }

    fn learn_from(&mut self, conflict: RowReason, log: &mut Log) {
        if self.trail.level() == 0 {
            self.derive_units(log);
            self.contradiction = Some(self.derive(&[], conflict, log));
            return;
        }
        self.database.note_use(conflict);
        let falsified: Vec<Lit> = self.database.causes(conflict, usize::MAX, &self.trail).collect();
        let mut analysis = std::mem::take(&mut self.analysis);
        analysis.learn(falsified, self);
        let Analysis { clause, lbd, involved, .. } = &mut analysis;
        self.sort_latest_first(clause);
        let row = self.derive(clause, conflict, log);
        self.recent_lbd += (f64::from(*lbd) - self.recent_lbd) / RECENT_CLAUSES;
        self.usual_lbd += (f64::from(*lbd) - self.usual_lbd) / MANY_CLAUSES;
        self.conflicts_since_reduction += 1;

        self.vmtf.move_to_front(involved);
        self.backtrack(clause.get(1).map_or(0, |&second| self.trail.level_of(second)));
        let reason = self.database.add_learnt(row, clause, *lbd as usize);
        self.trail.assign(clause[0], reason);
        self.analysis = analysis;
    }

    fn sort_latest_first(&self, literals: &mut [Lit]) {
        literals.sort_unstable_by_key(|&literal| Reverse(self.trail.position_of(literal)));
    }

    /// Restarts if a clause-database reduction is due or the LBD has risen, and returns whether it did.
    fn restart_if_due(&mut self, log: &mut Log) -> bool {
        if self.conflicts_since_reduction >= FIRST_REDUCTION + REDUCTION_GROWTH * self.reductions {
            self.conflicts_since_reduction = 0;
            self.reductions += 1;
            self.backtrack(0);
            self.database.reduce(log);
            return true;
        }
        if self.recent_lbd <= RESTART_MARGIN * self.usual_lbd {
            return false;
        }
        self.recent_lbd = self.usual_lbd;
        self.backtrack(self.assumptions.len());
        true
    }

    fn backtrack(&mut self, level: usize) {
        let undone = self.trail.above(level);
        self.database.rewind(&self.trail, self.trail.lits().len() - undone.len());
        for &literal in undone {
            self.vmtf.release(literal);
        }
        self.trail.backtrack(level);
    }

    /// The plan of an assignment in which every variable has a value.
    fn plan(&self) -> Plan {
        let user_of = |step| self.formula.assignments(step).find(|&(_, literal)| self.trail.is_true(literal));
        (0..self.formula.steps()).map(|step| User::new(user_of(step).expect("a row gives it a user").0)).collect()
    }
}
