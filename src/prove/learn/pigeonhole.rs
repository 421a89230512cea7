//! Writes counting arguments as sums of rows.
//!
//! Each has the same form. Every *pigeon* has a row that puts it in some *hole*, and every hole has a row that lets
//! one pigeon in. With more pigeons than holes their sum is false, unless one of the literals that it leaves over is
//! true. Those literals are the lemma.

use std::collections::HashMap;

use super::view::HallViolator;
use crate::encode::numbering::Numbering;
use crate::prove::definitions::{Definitions, add_at_most_one, push_resolvent};
use crate::prove::formula::{BlockCount, Formula};
use crate::prove::log::{Log, RowId, Sum};
use crate::solve::cdcl::Lit;

/// A clause, and its row in the proof.
pub(super) type Lemma = (RowId, Vec<Lit>);

pub(super) struct Pigeonhole<'a> {
    formula: &'a Formula<'a>,
    definitions: Definitions,
    /// "The block of this step has a first step", by a count's row and the step's position in its scope.
    first_step_rows: HashMap<(RowId, usize), RowId>,
}

/// Writes a sum and derives a clause from it. The sum must be false when all of the clause's literals are.
fn conclude(sum: &Sum, literals: Vec<Lit>, log: &mut Log) -> Lemma {
    let total = log.sum(sum);
    log.forget(total);
    let literals = crate::model::distinct(literals);
    (log.clause(literals.iter().copied(), &[total]), literals)
}

impl<'a> Pigeonhole<'a> {
    pub fn new(formula: &'a Formula<'a>) -> Self {
        Self { formula, definitions: Definitions::new(formula), first_step_rows: HashMap::new() }
    }

    /// The x[s,u] by which a shortage's steps could have other users.
    fn ways_out(&self, shortage: &HallViolator) -> Vec<Lit> {
        let assignments = shortage.steps.into_iter().flat_map(|step| self.formula.assignments(step));
        let others = assignments.filter(|(user, _)| shortage.users.binary_search(user).is_err());
        others.map(|(_, literal)| literal).collect()
    }

    /// The steps need more room than their users' capacities give.
    pub fn over_capacity(&self, shortage: &HallViolator, capacity_rows: &[RowId], log: &mut Log) -> Lemma {
        let pigeons = shortage.steps.into_iter().map(Numbering::some_user_row);
        conclude(&Sum::of(pigeons.chain(capacity_rows.iter().copied())), self.ways_out(shortage), log)
    }

    /// The steps must all have different users, and have too few.
    pub fn short_clique(&self, shortage: &HallViolator, log: &mut Log) -> Lemma {
        let formula = self.formula;
        let mut literals = self.ways_out(shortage);
        let mut sum = Sum::of(shortage.steps.into_iter().map(Numbering::some_user_row));
        for &user in &shortage.users {
            let rivals: Vec<usize> =
                shortage.steps.into_iter().filter(|&step| formula.assignment(step, user).is_some()).collect();
            add_at_most_one(&mut sum, &rivals, |sum, first, second| {
                sum.push(formula.numbering.sharing_row(first, second, user));
                literals.push(formula.same(first, second));
            });
        }
        conclude(&sum, literals, log)
    }

    /// A scope needs more users than it can get. The pigeons are the first steps of blocks, and the holes are users.
    pub fn too_few_blocks(&mut self, count: &BlockCount, shortage: &HallViolator, log: &mut Log) -> Lemma {
        let formula = self.formula;
        let mut sum = Sum::of([count.row]);
        let mut holes = vec![Vec::new(); shortage.users.len()];
        for (position, &step) in count.scope.iter().enumerate().filter(|&(_, &step)| shortage.steps.contains(step)) {
            let mut clauses = vec![Numbering::some_user_row(step)];
            for (hole, &user) in holes.iter_mut().zip(&shortage.users) {
                let Some(assignment) = formula.assignment(step, user) else { continue };
                let both = self.definitions.both(count.firsts[position], assignment, log);
                clauses.push(both.follows);
                hole.push((position, both));
            }
            push_resolvent(&mut sum, &clauses);
            sum.add_topmost();
        }
        for (hole, &user) in holes.iter().zip(&shortage.users) {
            add_at_most_one(&mut sum, hole, |sum, earlier, later| {
                count.push_exclusion(sum, earlier, later, user, formula);
            });
        }

        let mut literals = self.ways_out(shortage);
        literals.extend(count.guard.map(|guard| !guard));
        conclude(&sum, literals, log)
    }

    /// Of one step more than a scope may have users, some two share one. The pigeons are the crowd's steps, and each
    /// step of the scope is a hole for the one whose block it starts.
    pub fn too_many_blocks(&mut self, count: &BlockCount, crowd: &[usize], log: &mut Log) -> Lemma {
        let formula = self.formula;
        let mut sum = Sum::of([count.row]);
        let mut literals: Vec<Lit> = count.guard.iter().map(|&guard| !guard).collect();
        for (position, &start) in count.scope.iter().enumerate() {
            let later = crowd.iter().filter(|&&step| step > start);
            let mut members: Vec<_> = later
                .map(|&step| {
                    Some((step, self.definitions.both(count.firsts[position], formula.same(start, step), log)))
                })
                .collect();
            if crowd.contains(&start) {
                sum.add(self.first_step_row(count, position, log));
                for &(step, both) in members.iter().flatten() {
                    sum.add(both.gives_second);
                    literals.push(formula.same(start, step));
                }
                continue;
            }
            // A step that starts no block takes the hole's only place itself.
            members.push(None);
            add_at_most_one(&mut sum, &members, |sum, first, second| match (first, second) {
                (Some((first, of_first)), Some((second, of_second))) => {
                    let transitivity = formula.numbering.transitivity_row(first, start, second);
                    push_resolvent(sum, &[of_first.gives_second, of_second.gives_second, transitivity]);
                }
                (member, _) => sum.push(member.expect("only the last member is no step").1.gives_first),
            });
        }
        conclude(&sum, literals, log)
    }

    /// Derives that a step starts a block, or shares a user with an earlier step that does.
    fn first_step_row(&mut self, count: &BlockCount, position: usize, log: &mut Log) -> RowId {
        if let Some(&row) = self.first_step_rows.get(&(count.row, position)) {
            return row;
        }
        let formula = self.formula;
        let step = count.scope[position];
        let mut starts = Vec::new();
        // For each earlier step: if it shares the user, then it or one before it starts the block.
        let mut induction = Vec::new();
        for (at, &earlier) in count.scope[..position].iter().enumerate() {
            let same = formula.same(earlier, step);
            let both = self.definitions.both(count.firsts[at], same, log);
            starts.push(both.literal);
            let mut hints = induction.clone();
            hints.extend(
                count.scope[..at].iter().map(|&other| formula.numbering.transitivity_row(other, earlier, step)),
            );
            hints.extend([count.definitions().first_or_repeating(at), both.follows]);
            induction.push(log.clause(starts.iter().copied().chain([!same]), &hints));
        }
        for &row in &induction {
            log.forget(row);
        }
        induction.push(count.definitions().first_or_repeating(position));
        let row = log.clause(starts.into_iter().chain([count.firsts[position]]), &induction);
        self.first_step_rows.insert((count.row, position), row);
        row
    }
}
