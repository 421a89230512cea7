//! Turns conflicts into clauses, and writes each with the rows that lead to its conflict as hints.

use super::Refutation;
use super::assignment::{Assignment, Reason};
use super::rows::Database;
use crate::prove::literal::Literal;
use crate::prove::log::{Log, RowId};

/// How far back a literal's reasons are followed to show that a clause can do without it.
const MOST_DEPTH: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    None,
    /// It is in the clause, or follows from what is.
    Seen,
    /// It is known not to follow from the clause.
    Independent,
}

pub(super) struct Analyser {
    /// By variable.
    marks: Vec<Mark>,
    marked: Vec<usize>,
    /// The unit clause of each literal that holds without any decision, in the order of the trail.
    units: Vec<RowId>,
}

impl Analyser {
    pub fn new(variables: usize) -> Self {
        Self { marks: vec![Mark::None; variables + 1], marked: Vec::new(), units: Vec::new() }
    }

    /// Says whether it had no mark.
    fn mark(&mut self, literal: Literal, mark: Mark) -> bool {
        let is_new = self.marks[literal.variable()] == Mark::None;
        if is_new {
            self.marks[literal.variable()] = mark;
            self.marked.push(literal.variable());
        }
        is_new
    }

    fn clear_marks(&mut self) {
        for variable in self.marked.drain(..) {
            self.marks[variable] = Mark::None;
        }
    }

    /// The clause with one literal of the present level, latest first, and the variables that were involved.
    pub fn analyse(
        &mut self,
        conflict: Reason,
        assignment: &Assignment,
        database: &mut Database,
    ) -> (Vec<Literal>, Vec<usize>) {
        let mut clause = Vec::new();
        let mut reason = conflict;
        let mut position = assignment.trail.len();
        let mut on_this_level = 0;
        loop {
            database.note_use(reason);
            for cause in database.causes(reason, position, assignment) {
                if assignment.level_of(cause) == 0 || !self.mark(cause, Mark::Seen) {
                    continue;
                }
                if assignment.level_of(cause) == assignment.level() {
                    on_this_level += 1;
                } else {
                    clause.push(cause);
                }
            }
            let is_marked = |literal: &Literal| self.marks[literal.variable()] == Mark::Seen;
            position = assignment.trail[..position].iter().rposition(is_marked).expect("the conflict is on this level");
            on_this_level -= 1;
            if on_this_level == 0 {
                break;
            }
            reason = assignment.reason_of(assignment.trail[position]);
        }
        let involved = self.marked.clone();
        clause.retain(|&literal| !self.follows_from_marked(literal, 0, assignment, database));
        self.clear_marks();
        clause.push(!assignment.trail[position]);
        assignment.sort_latest_first(&mut clause);
        (clause, involved)
    }

    /// Whether a literal is false because other literals of the clause are.
    fn follows_from_marked(
        &mut self,
        literal: Literal,
        depth: usize,
        assignment: &Assignment,
        database: &Database,
    ) -> bool {
        let reason = assignment.reason_of(literal);
        if reason == Reason::Decision || depth > MOST_DEPTH {
            return false;
        }
        database.causes(reason, assignment.position_of(literal), assignment).all(|cause| {
            if self.marks[cause.variable()] == Mark::None {
                let follows =
                    assignment.level_of(cause) == 0 || self.follows_from_marked(cause, depth + 1, assignment, database);
                self.mark(cause, if follows { Mark::Seen } else { Mark::Independent });
            }
            self.marks[cause.variable()] == Mark::Seen
        })
    }

    /// Follows reasons back from some false literals until marked ones. Gives the rows on the way in the order of the
    /// trail, and the decisions that it meets.
    fn trace(
        &mut self,
        from: impl IntoIterator<Item = Literal>,
        assignment: &Assignment,
        database: &Database,
    ) -> (Vec<RowId>, Vec<Literal>) {
        let mut pending: Vec<Literal> = from.into_iter().collect();
        let mut rows = Vec::new();
        let mut decisions = Vec::new();
        while let Some(literal) = pending.pop() {
            if !self.mark(literal, Mark::Seen) {
                continue;
            }
            let position = assignment.position_of(literal);
            match (self.units.get(position), assignment.reason_of(literal)) {
                (Some(&unit), _) => rows.push((position, unit)),
                (None, Reason::Decision) => decisions.push(!literal),
                (None, reason) => {
                    rows.push((position, database.row_of(reason)));
                    pending.extend(database.causes(reason, position, assignment));
                }
            }
        }
        self.clear_marks();
        rows.sort_unstable();
        let mut rows: Vec<RowId> = rows.into_iter().map(|(_, row)| row).collect();
        // A count gives several literals at once.
        rows.dedup();
        (rows, decisions)
    }

    /// Writes a clause whose literals are false and lead to a conflict.
    pub fn derive(
        &mut self,
        clause: &[Literal],
        conflict: Reason,
        assignment: &Assignment,
        database: &Database,
        log: &mut Log,
    ) -> RowId {
        for &literal in clause {
            self.mark(literal, Mark::Seen);
        }
        let (mut hints, _) = self.trace(database.causes(conflict, usize::MAX, assignment), assignment, database);
        hints.push(database.row_of(conflict));
        log.clause(clause.iter().copied(), &hints)
    }

    /// Gives each literal on the trail a unit clause. No decision may be in force.
    pub fn derive_units(&mut self, assignment: &Assignment, database: &Database, log: &mut Log) {
        for &literal in &assignment.trail[self.units.len()..] {
            let (hints, _) = self.trace([!literal], assignment, database);
            self.units.push(log.clause([literal], &hints));
        }
    }

    /// Writes which other assumptions make this one false.
    pub fn refute_assumption(
        &mut self,
        assumption: Literal,
        assignment: &Assignment,
        database: &Database,
        log: &mut Log,
    ) -> Refutation {
        let (hints, mut assumptions) = self.trace([assumption], assignment, database);
        assumptions.push(assumption);
        Refutation { row: log.clause(assumptions.iter().map(|&literal| !literal), &hints), assumptions }
    }
}
