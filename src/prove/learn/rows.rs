//! All rows of the formula and the learnt clauses, and unit propagation on them.
//!
//! A clause is watched by its first two literals. Any other row is a *count*, which keeps track of its slack.

use std::cmp::Reverse;
use std::io;

use super::assignment::{Assignment, Reason};
use crate::encode;
use crate::encode::linear::{self, Relation, Rows};
use crate::prove::formula::{Formula, Row};
use crate::prove::literal::{Literal, narrow};
use crate::prove::log::{Log, RowId};
use crate::solve::Verdict;
use crate::solve::native::guide::Clock;

/// The rows that are loaded between looks at the clock.
const POLL_INTERVAL: usize = 1 << 16;
/// Learnt clauses that span no more levels than this are kept for good.
const LASTING_SPAN: u32 = 2;

struct Clause {
    row: RowId,
    /// Its place among all literals.
    start: u32,
    length: u32,
    span: u32,
    /// Whether it has been in a conflict since the last thinning.
    was_used: bool,
}

impl Clause {
    fn range(&self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }
}

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// Another of its literals. While that is true, the clause needs no look.
    blocker: Literal,
}

struct Count {
    row: Row,
    /// With the literals that have been propagated.
    slack: i64,
    heaviest_weight: i64,
}

#[derive(Default)]
pub(super) struct Database {
    /// The learnt ones come last.
    clauses: Vec<Clause>,
    first_learnt: usize,
    literals: Vec<Literal>,
    /// By literal: the clauses to look at when it becomes false.
    watches: Vec<Vec<Watch>>,
    counts: Vec<Count>,
    /// By literal: the counts that have it, each with its weight.
    weights: Vec<Vec<(u32, i64)>>,
    /// So much of the trail has been propagated.
    propagated: usize,
}

struct Loader<'a> {
    database: Database,
    next_row: RowId,
    clock: &'a Clock<'a>,
}

impl Loader<'_> {
    fn add(&mut self, terms: Vec<(i64, Literal)>, degree: i64) {
        let row = Row { id: self.next_row, terms, degree };
        self.next_row += 1;
        if row.is_clause() {
            self.database.add_lasting(row.id, &row.literals().collect::<Vec<_>>());
            return;
        }
        for &(weight, literal) in &row.terms {
            self.database.weights[literal.index()].push((narrow(self.database.counts.len()), weight));
        }
        self.database.counts.push(Count { slack: row.slack(), heaviest_weight: row.heaviest_weight(), row });
    }
}

impl Rows for Loader<'_> {
    fn row(
        &mut self,
        terms: impl Iterator<Item = (i64, encode::Literal)>,
        relation: Relation,
        bound: i64,
    ) -> io::Result<()> {
        if self.next_row.is_multiple_of(POLL_INTERVAL) && self.clock.expired() {
            return Err(io::ErrorKind::TimedOut.into());
        }
        let terms: Vec<(i64, Literal)> = terms.map(|(weight, literal)| (weight, literal.into())).collect();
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
    pub fn load(formula: &Formula, clock: &Clock) -> Result<Self, Verdict> {
        let literals = 2 * (formula.variables + 1);
        let database =
            Self { watches: vec![Vec::new(); literals], weights: vec![Vec::new(); literals], ..Self::default() };
        let mut loader = Loader { database, next_row: 1, clock };
        linear::state_pbpb(formula.instance, &mut loader).or(Err(Verdict::Unknown))?;
        debug_assert_eq!(loader.next_row, formula.last_row + 1);
        Ok(loader.database)
    }

    /// Adds a clause that is never dropped. This comes before any is learnt, and is followed by [`Self::start`].
    pub fn add_lasting(&mut self, row: RowId, literals: &[Literal]) {
        self.add_learnt(row, literals, 0);
        self.first_learnt = self.clauses.len();
    }

    /// The first two literals must be the last to have become false.
    pub fn add_learnt(&mut self, row: RowId, literals: &[Literal], span: usize) -> Reason {
        let clause = narrow(self.clauses.len());
        let start = narrow(self.literals.len());
        self.clauses.push(Clause { row, start, length: narrow(literals.len()), span: narrow(span), was_used: true });
        self.literals.extend(literals);
        if let [first, second, ..] = *literals {
            self.watches[first.index()].push(Watch { clause, blocker: second });
            self.watches[second.index()].push(Watch { clause, blocker: first });
        }
        Reason::Clause(clause)
    }

    /// Before any decision: asserts the unit clauses, and has all that is true propagated again. Gives a conflict.
    pub fn start(&mut self, assignment: &mut Assignment) -> Option<Reason> {
        self.rewind(assignment, 0);
        for (index, clause) in (0..).zip(&self.clauses) {
            match self.literals[clause.range()] {
                [only] if assignment.is_false(only) => return Some(Reason::Clause(index)),
                [only] if assignment.is_open(only) => assignment.imply(only, Reason::Clause(index)),
                _ => {}
            }
        }
        None
    }

    /// Must be called before the assignment goes back to a level.
    pub fn take_back(&mut self, assignment: &Assignment, level: usize) {
        self.rewind(assignment, assignment.end_of(level));
    }

    fn rewind(&mut self, assignment: &Assignment, length: usize) {
        while self.propagated > length {
            self.propagated -= 1;
            for &(count, weight) in &self.weights[(!assignment.trail[self.propagated]).index()] {
                self.counts[count as usize].slack += weight;
            }
        }
    }

    /// Gives a conflict, if there is one.
    pub fn propagate(&mut self, assignment: &mut Assignment) -> Option<Reason> {
        while let Some(&literal) = assignment.trail.get(self.propagated) {
            self.propagated += 1;
            let conflict =
                self.revise_counts(!literal, assignment).or_else(|| self.revise_clauses(!literal, assignment));
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    fn revise_counts(&mut self, falsified: Literal, assignment: &mut Assignment) -> Option<Reason> {
        let mut conflict = None;
        for &(index, weight) in &self.weights[falsified.index()] {
            let count = &mut self.counts[index as usize];
            count.slack -= weight;
            if count.slack < 0 {
                conflict = Some(Reason::Count(index));
            } else if count.slack < count.heaviest_weight {
                for &(weight, literal) in &count.row.terms {
                    if weight > count.slack && assignment.is_open(literal) {
                        assignment.imply(literal, Reason::Count(index));
                    }
                }
            }
        }
        conflict
    }

    fn revise_clauses(&mut self, falsified: Literal, assignment: &mut Assignment) -> Option<Reason> {
        let mut conflict = None;
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        watches.retain_mut(|watch| {
            if conflict.is_some() || assignment.is_true(watch.blocker) {
                return true;
            }
            let literals = &mut self.literals[self.clauses[watch.clause as usize].range()];
            if literals[0] == falsified {
                literals.swap(0, 1);
            }
            watch.blocker = literals[0];
            if assignment.is_true(literals[0]) {
                return true;
            }
            if let Some(replacement) = (2..literals.len()).find(|&at| !assignment.is_false(literals[at])) {
                literals.swap(1, replacement);
                self.watches[literals[1].index()].push(*watch);
                return false;
            }
            if assignment.is_false(literals[0]) {
                conflict = Some(Reason::Clause(watch.clause));
            } else {
                assignment.imply(literals[0], Reason::Clause(watch.clause));
            }
            true
        });
        self.watches[falsified.index()] = watches;
        conflict
    }

    pub fn row_of(&self, reason: Reason) -> RowId {
        match reason {
            Reason::Clause(index) => self.clauses[index as usize].row,
            Reason::Count(index) => self.counts[index as usize].row.id,
            Reason::Decision => unreachable!("a decision has no row"),
        }
    }

    /// The literals of a reason that were false before a position on the trail.
    pub fn causes(&self, reason: Reason, before: usize, assignment: &Assignment) -> impl Iterator<Item = Literal> {
        let (of_clause, of_count) = match reason {
            Reason::Clause(index) => (&self.literals[self.clauses[index as usize].range()], [].as_slice()),
            Reason::Count(index) => ([].as_slice(), self.counts[index as usize].row.terms.as_slice()),
            Reason::Decision => ([].as_slice(), [].as_slice()),
        };
        let literals = of_clause.iter().copied().chain(of_count.iter().map(|&(_, literal)| literal));
        literals.filter(move |&literal| assignment.is_false(literal) && assignment.position_of(literal) < before)
    }

    pub fn note_use(&mut self, reason: Reason) {
        if let Reason::Clause(index) = reason {
            self.clauses[index as usize].was_used = true;
        }
    }

    /// Drops most of the learnt clauses that have been idle, the widest first. No decision may be in force.
    pub fn thin_out(&mut self, log: &mut Log) {
        let mut learnt = self.clauses.split_off(self.first_learnt);
        let Some(start) = learnt.first().map(|first| first.start as usize) else { return };
        for watches in &mut self.watches {
            watches.retain(|watch| (watch.clause as usize) < self.first_learnt);
        }
        let literals = self.literals.split_off(start);
        let is_idle = |clause: &Clause| !clause.was_used && clause.span > LASTING_SPAN && clause.length > 1;
        let dropped = learnt.iter().filter(|clause| is_idle(clause)).count() * 3 / 4;
        learnt.sort_by_key(|clause| Reverse((is_idle(clause), clause.span, clause.length)));
        for clause in learnt.drain(..dropped) {
            log.forget(clause.row);
        }
        for clause in learnt {
            let range = clause.range();
            self.add_learnt(clause.row, &literals[range.start - start..range.end - start], clause.span as usize);
        }
        for clause in &mut self.clauses[self.first_learnt..] {
            clause.was_used = false;
        }
    }
}
