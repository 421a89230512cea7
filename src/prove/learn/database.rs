//! The clause database: all rows of the formula and the learnt clauses, and unit propagation on them.
//!
//! A clause is watched by its first two literals. Any other row is a *linear row*, which keeps track of its slack.

use std::cmp::Reverse;
use std::io;

use crate::encode;
use crate::encode::linear::{self, Relation, RowSink};
use crate::prove::formula::{Formula, FormulaRow};
use crate::prove::log::{Log, RowId};
use crate::solve::Verdict;
use crate::solve::cdcl::{ClauseWatch, Lit, Trail, compact};
use crate::solve::limits::SolveClock;

/// The rows that are loaded between looks at the clock.
const POLL_INTERVAL: usize = 1 << 16;
/// Learnt clauses with an LBD up to this are never forgotten.
const LASTING_LBD: u32 = 2;

/// Why a literal is true, or which row is false in a conflict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum RowReason {
    #[default]
    Decision,
    /// The clause with this index.
    Clause(u32),
    /// The linear row with this index.
    Linear(u32),
}

struct Clause {
    row: RowId,
    /// Its place among all literals.
    start: u32,
    length: u32,
    lbd: u32,
    /// Whether it has been in a conflict since the last reduction.
    was_used: bool,
}

impl Clause {
    fn range(&self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }
}

struct LinearRow {
    row: FormulaRow,
    /// The weight that may still become false, given the literals that have been propagated.
    slack: i64,
    heaviest_weight: i64,
}

#[derive(Default)]
pub(super) struct Database {
    /// The learnt ones come last.
    clauses: Vec<Clause>,
    first_learnt: usize,
    literals: Vec<Lit>,
    /// By literal: the clauses to look at when it becomes false.
    watches: Vec<Vec<ClauseWatch>>,
    linear_rows: Vec<LinearRow>,
    /// By literal: the linear rows that have it, each with its weight.
    weights: Vec<Vec<(u32, i64)>>,
    /// So much of the trail has been propagated.
    propagated: usize,
}

struct Loader<'a> {
    database: Database,
    next_row: RowId,
    clock: &'a SolveClock<'a>,
}

impl Loader<'_> {
    fn add(&mut self, terms: Vec<(i64, Lit)>, degree: i64) {
        let row = FormulaRow { id: self.next_row, terms, degree };
        self.next_row += 1;
        if row.is_clause() {
            self.database.add_lasting(row.id, &row.literals().collect::<Vec<_>>());
            return;
        }
        for &(weight, literal) in &row.terms {
            self.database.weights[literal.index()].push((compact(self.database.linear_rows.len()), weight));
        }
        self.database.linear_rows.push(LinearRow { slack: row.slack(), heaviest_weight: row.heaviest_weight(), row });
    }
}

impl RowSink for Loader<'_> {
    fn row(
        &mut self,
        terms: impl Iterator<Item = (i64, encode::Literal)>,
        relation: Relation,
        bound: i64,
    ) -> io::Result<()> {
        if self.next_row.is_multiple_of(POLL_INTERVAL) && self.clock.expired() {
            return Err(io::ErrorKind::TimedOut.into());
        }
        let terms: Vec<(i64, Lit)> = terms.map(|(weight, literal)| (weight, literal.into())).collect();
        if relation == Relation::AtLeast {
            self.add(terms, bound);
        } else {
            let negated = terms.iter().map(|&(weight, literal)| (weight, !literal)).collect();
            let total: i64 = terms.iter().map(|(weight, _)| weight).sum();
            self.add(terms, bound);
            self.add(negated, total - bound);
        }
        Ok(())
    }
}

impl Database {
    /// Fails only if time runs out.
    pub fn load(formula: &Formula, clock: &SolveClock) -> Result<Self, Verdict> {
        let literals = 2 * (formula.variables + 1);
        let database =
            Self { watches: vec![Vec::new(); literals], weights: vec![Vec::new(); literals], ..Self::default() };
        let mut loader = Loader { database, next_row: 1, clock };
        linear::state_pbpb(formula.instance, &mut loader).or(Err(Verdict::Unknown))?;
        debug_assert_eq!(loader.next_row, formula.last_row + 1);
        Ok(loader.database)
    }

    /// Adds a clause that is never dropped. This comes before any is learnt, and is followed by [`Self::start`].
    pub fn add_lasting(&mut self, row: RowId, literals: &[Lit]) {
        self.add_learnt(row, literals, 0);
        self.first_learnt = self.clauses.len();
    }

    /// The first two literals must be the last to have become false.
    pub fn add_learnt(&mut self, row: RowId, literals: &[Lit], lbd: usize) -> RowReason {
        let clause = compact(self.clauses.len());
        let start = compact(self.literals.len());
        self.clauses.push(Clause { row, start, length: compact(literals.len()), lbd: compact(lbd), was_used: true });
        self.literals.extend(literals);
        if let [first, second, ..] = *literals {
            self.watches[first.index()].push(ClauseWatch { clause, blocker: second });
            self.watches[second.index()].push(ClauseWatch { clause, blocker: first });
        }
        RowReason::Clause(clause)
    }

    /// Before any decision: asserts the unit clauses, and has all that is true propagated again. Returns a conflict.
    pub fn start(&mut self, trail: &mut Trail<RowReason>) -> Option<RowReason> {
        self.rewind(trail, 0);
        for (index, clause) in (0..).zip(&self.clauses) {
            match self.literals[clause.range()] {
                [only] if trail.is_false(only) => return Some(RowReason::Clause(index)),
                [only] if trail.is_open(only) => trail.assign(only, RowReason::Clause(index)),
                _ => {}
            }
        }
        None
    }

    /// Undoes propagation past a position. It must be called before the trail is cut there.
    pub fn rewind(&mut self, trail: &Trail<RowReason>, length: usize) {
        while self.propagated > length {
            self.propagated -= 1;
            for &(linear, weight) in &self.weights[(!trail.lits()[self.propagated]).index()] {
                self.linear_rows[linear as usize].slack += weight;
            }
        }
    }

    /// Propagates to a fixed point, or to a conflict, which it returns.
    pub fn propagate(&mut self, trail: &mut Trail<RowReason>) -> Option<RowReason> {
        while let Some(&literal) = trail.lits().get(self.propagated) {
            self.propagated += 1;
            let conflict = self.revise_linear_rows(!literal, trail).or_else(|| self.revise_clauses(!literal, trail));
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    fn revise_linear_rows(&mut self, falsified: Lit, trail: &mut Trail<RowReason>) -> Option<RowReason> {
        let mut conflict = None;
        for &(index, weight) in &self.weights[falsified.index()] {
            let linear = &mut self.linear_rows[index as usize];
            linear.slack -= weight;
            if linear.slack < 0 {
                conflict = Some(RowReason::Linear(index));
            } else if linear.slack < linear.heaviest_weight {
                for &(weight, literal) in &linear.row.terms {
                    if weight > linear.slack && trail.is_open(literal) {
                        trail.assign(literal, RowReason::Linear(index));
                    }
                }
            }
        }
        conflict
    }

    fn revise_clauses(&mut self, falsified: Lit, trail: &mut Trail<RowReason>) -> Option<RowReason> {
        let mut conflict = None;
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        watches.retain_mut(|watch| {
            if conflict.is_some() || trail.is_true(watch.blocker) {
                return true;
            }
            let literals = &mut self.literals[self.clauses[watch.clause as usize].range()];
            if literals[0] == falsified {
                literals.swap(0, 1);
            }
            watch.blocker = literals[0];
            if trail.is_true(literals[0]) {
                return true;
            }
            if let Some(replacement) = (2..literals.len()).find(|&at| !trail.is_false(literals[at])) {
                literals.swap(1, replacement);
                self.watches[literals[1].index()].push(*watch);
                return false;
            }
            if trail.is_false(literals[0]) {
                conflict = Some(RowReason::Clause(watch.clause));
            } else {
                trail.assign(literals[0], RowReason::Clause(watch.clause));
            }
            true
        });
        self.watches[falsified.index()] = watches;
        conflict
    }

    pub fn row_of(&self, reason: RowReason) -> RowId {
        match reason {
            RowReason::Clause(index) => self.clauses[index as usize].row,
            RowReason::Linear(index) => self.linear_rows[index as usize].row.id,
            RowReason::Decision => unreachable!("a decision has no row"),
        }
    }

    /// The literals of a reason that were false before a position on the trail.
    pub fn causes(&self, reason: RowReason, before: usize, trail: &Trail<RowReason>) -> impl Iterator<Item = Lit> {
        let (of_clause, of_linear) = match reason {
            RowReason::Clause(index) => (&self.literals[self.clauses[index as usize].range()], [].as_slice()),
            RowReason::Linear(index) => ([].as_slice(), self.linear_rows[index as usize].row.terms.as_slice()),
            RowReason::Decision => ([].as_slice(), [].as_slice()),
        };
        let literals = of_clause.iter().copied().chain(of_linear.iter().map(|&(_, literal)| literal));
        literals.filter(move |&literal| trail.is_false(literal) && trail.position_of(literal) < before)
    }

    pub fn note_use(&mut self, reason: RowReason) {
        if let RowReason::Clause(index) = reason {
            self.clauses[index as usize].was_used = true;
        }
    }

    /// Clause-database reduction, at level 0: forgets most of the idle learnt clauses, those of highest LBD first.
    pub fn reduce(&mut self, log: &mut Log) {
        let mut learnt = self.clauses.split_off(self.first_learnt);
        let Some(start) = learnt.first().map(|first| first.start as usize) else { return };
        for watches in &mut self.watches {
            watches.retain(|watch| (watch.clause as usize) < self.first_learnt);
        }
        let literals = self.literals.split_off(start);
        let is_idle = |clause: &Clause| !clause.was_used && clause.lbd > LASTING_LBD && clause.length > 1;
        let dropped = learnt.iter().filter(|clause| is_idle(clause)).count() * 3 / 4;
        learnt.sort_by_key(|clause| Reverse((is_idle(clause), clause.lbd, clause.length)));
        for clause in learnt.drain(..dropped) {
            log.forget(clause.row);
        }
        for clause in learnt {
            let range = clause.range();
            self.add_learnt(clause.row, &literals[range.start - start..range.end - start], clause.lbd as usize);
        }
        for clause in &mut self.clauses[self.first_learnt..] {
            clause.was_used = false;
        }
    }
}
