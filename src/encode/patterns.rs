//! Conditions on the pattern, which is all that user-independent constraints need: over users in UDPB, and over
//! "same user" literals in PBPB and CS.

use std::io;

use super::Formulation;
use super::formula::{Annotation, Guard, Literal};
use super::variables::{Variables, pairs};
use crate::model::{Condition, Step, UserSet};

/// A clause for every subset propagates best, but their number explodes on wide scopes.
const MOST_SUBSET_LITERALS: usize = 4096;

impl Variables<'_> {
    /// States a condition that is not constant.
    pub fn require(&mut self, guard: Guard, condition: &Condition) -> io::Result<()> {
        if condition.at_most {
            self.at_most_blocks(guard, &condition.scope, condition.limit)
        } else {
            self.at_least_blocks(guard, &condition.scope, condition.limit + 1)
        }
    }

    /// The scope's steps go to no more than so many users.
    fn at_most_blocks(&mut self, guard: Guard, scope: &[Step], most: usize) -> io::Result<()> {
        let is_udpb = self.formulation == Formulation::Udpb;
        if is_udpb && most == 1 {
            return scope.windows(2).try_for_each(|pair| self.equate(guard, pair[0], pair[1]));
        }
        if !is_udpb && let Some(subsets) = subsets(scope, most + 1) {
            // Among any `most + 1` steps, some two share a user.
            for subset in subsets {
                let same = self.same_literals(&subset)?;
                self.sink.guarded_clause(guard, &same)?;
            }
            return Ok(());
        }
        let blocks = self.block_literals(scope)?;
        self.sink.note(Annotation::BlockCount { guard, scope, blocks: &blocks, bound: most, is_upper: true });
        self.sink.at_most(guard, &blocks, most)
    }

    /// The scope's steps go to no fewer than so many users.
    fn at_least_blocks(&mut self, guard: Guard, scope: &[Step], fewest: usize) -> io::Result<()> {
        let must_all_differ = fewest == scope.len();
        if !must_all_differ {
            let blocks = self.block_literals(scope)?;
            self.sink.note(Annotation::BlockCount { guard, scope, blocks: &blocks, bound: fewest, is_upper: false });
            self.sink.at_least(guard, &blocks, fewest)
        } else if self.formulation == Formulation::Udpb {
            pairs(scope).try_for_each(|(first, second)| self.distinguish(guard, first, second))
        } else {
            let same = self.same_literals(scope)?;
            self.sink.none_of(guard, &same)
        }
    }

    /// Literals of which as many are true as the scope has blocks.
    fn block_literals(&mut self, scope: &[Step]) -> io::Result<Vec<Literal>> {
        if self.formulation == Formulation::Udpb { self.busy_users(scope) } else { self.first_steps(scope) }
    }

    fn same_literals(&mut self, steps: &[Step]) -> io::Result<Vec<Literal>> {
        pairs(steps).map(|(first, second)| self.same(first, second)).collect()
    }

    /// A new literal that is true exactly when one of these is.
    fn any(&mut self, literals: &[Literal]) -> io::Result<Literal> {
        let any = self.sink.boolean()?;
        self.sink.guarded_clause(Some(any), literals)?;
        self.sink.none_of(Some(!any), literals)?;
        Ok(any)
    }

    /// z[u]: the user does a step of the scope.
    fn busy_users(&mut self, scope: &[Step]) -> io::Result<Vec<Literal>> {
        let candidates = scope.iter().fold(UserSet::new(), |users, &step| users.union(self.instance.authorised(step)));
        let busy = candidates.iter().map(|user| {
            let assignments: Vec<_> = scope.iter().filter_map(|&step| self.assignment(step, user)).collect();
            if let [only] = assignments[..] { Ok(only) } else { self.any(&assignments) }
        });
        busy.collect()
    }

    /// For each step: it shares a user with no earlier step of the scope.
    fn first_steps(&mut self, scope: &[Step]) -> io::Result<Vec<Literal>> {
        let mut firsts = Vec::new();
        for (position, &step) in scope.iter().enumerate() {
            let earlier_steps = scope[..position].iter();
            let same = earlier_steps.map(|&earlier| self.same(earlier, step)).collect::<io::Result<Vec<_>>>()?;
            let repeats_a_user = self.any(&same)?;
            firsts.push(!repeats_a_user);
        }
        Ok(firsts)
    }
}

/// All subsets of a size, unless their clauses would be too long in all.
fn subsets(scope: &[Step], size: usize) -> Option<Vec<Vec<Step>>> {
    let mut partial: Vec<Vec<Step>> = vec![Vec::new()];
    for (position, &step) in scope.iter().enumerate() {
        let still_to_come = scope.len() - position - 1;
        let incomplete = partial.iter().filter(|subset| subset.len() < size);
        let with_step: Vec<_> = incomplete.map(|subset| [subset.as_slice(), &[step]].concat()).collect();
        // Only what can still be completed is kept, so the list never shrinks.
        partial.retain(|subset| subset.len() + still_to_come >= size);
        partial.extend(with_step);
        let literals_per_clause = size * (size - 1) / 2;
        if partial.len() > 1 && partial.len() * literals_per_clause > MOST_SUBSET_LITERALS {
            return None;
        }
    }
    Some(partial)
}
