//! Writes the prover's clauses into the proof by reverse unit propagation (RUP), each with the rows that it follows
//! from as hints.

use super::database::RowReason;
use super::{CdclProver, Refutation};
use crate::prove::log::{Log, RowId};
use crate::solve::cdcl::Lit;

impl CdclProver<'_> {
    /// Follows reasons back from some false literals, but not past those of `clause`. Returns the rows on the way in
    /// the order of the trail, and the decisions that it meets.
    fn trace(&mut self, mut pending: Vec<Lit>, clause: &[Lit]) -> (Vec<RowId>, Vec<Lit>) {
        self.traced.clear();
        for literal in clause {
            self.traced.insert(literal.var());
        }
        let mut rows = Vec::new();
        let mut decisions = Vec::new();
        while let Some(literal) = pending.pop() {
            if !self.traced.insert(literal.var()) {
                continue;
            }
            let position = self.trail.position_of(literal);
            match (self.units.get(position), self.trail.reason_of(literal)) {
                (Some(&unit), _) => rows.push((position, unit)),
                (None, RowReason::Decision) => decisions.push(!literal),
                (None, reason) => {
                    rows.push((position, self.database.row_of(reason)));
                    self.database.causes(reason, position, &self.trail).for_each(|cause| pending.push(cause));
                }
            }
        }
        rows.sort_unstable();
        let mut rows: Vec<RowId> = rows.into_iter().map(|(_, row)| row).collect();
        // One linear row may imply several literals at once.
        rows.dedup();
        (rows, decisions)
    }

    /// Writes a clause whose literals are false and lead to a conflict.
    pub(super) fn derive(&mut self, clause: &[Lit], conflict: RowReason, log: &mut Log) -> RowId {
        let (mut hints, _) = self.trace(self.database.causes(conflict, usize::MAX, &self.trail).collect(), clause);
        hints.push(self.database.row_of(conflict));
        log.clause(clause.iter().copied(), &hints)
    }

    /// Writes a unit clause for each literal on the trail that has none yet. No decision may be in force.
    pub(super) fn derive_units(&mut self, log: &mut Log) {
        while let Some(&literal) = self.trail.lits().get(self.units.len()) {
            let (hints, _) = self.trace(vec![!literal], &[]);
            self.units.push(log.clause([literal], &hints));
        }
    }

    /// Writes which other assumptions make this one false.
    pub(super) fn refute_assumption(&mut self, assumption: Lit, log: &mut Log) -> Refutation {
        let (hints, mut assumptions) = self.trace(vec![assumption], &[]);
        assumptions.push(assumption);
        Refutation { row: log.clause(assumptions.iter().map(|&literal| !literal), &hints), assumptions }
    }
}
