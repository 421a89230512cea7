//! Conditions on the pattern, which is all that user-independent constraints need: over users in UDPB, and over
//! "same user" literals in PBPB and CS.

use std::io;

use super::Formulation;
use super::formula::{Guard, Literal, negated};
use super::variables::{Variables, pairs};
use crate::model::{Condition, Step, UserSet};

/// A clause for every subset propagates best, but their number explodes on wide scopes.
const MOST_SUBSET_LITERALS: usize = 4096;

impl Variables<'_> {
    /// States a condition that is not constant.
    pub fn require(&mut self, guard: Guard, condition: &Condition) -> io::Result<()> {
        let (scope, limit) = (condition.scope.as_slice(), condition.limit);
        let over_users = self.formulation == Formulation::Udpb;
        match (condition.at_most, over_users) {
            (true, true) if limit == 1 => scope.windows(2).try_for_each(|pair| self.equate(guard, pair[0], pair[1])),
            (false, true) if limit + 1 == scope.len() => {
                pairs(scope).try_for_each(|(first, second)| self.distinguish(guard, first, second))
            }
            (false, false) if limit + 1 == scope.len() => {
                let same = self.same_literals(scope)?;
                self.sink.none_of(guard, &same)
            }
            (true, false) if let Some(subsets) = subsets(scope, limit + 1) => subsets.iter().try_for_each(|subset| {
                let same = self.same_literals(subset)?;
                self.sink.guarded_clause(guard, &same)
            }),
            (at_most, _) => {
                let counted = if over_users { self.busy_users(scope)? } else { self.first_steps(scope)? };
                if at_most {
                    self.sink.at_most(guard, &counted, limit)
                } else {
                    self.sink.at_least(guard, &counted, limit + 1)
                }
            }
        }
    }

    fn same_literals(&mut self, steps: &[Step]) -> io::Result<Vec<Literal>> {
        pairs(steps).map(|(first, second)| self.same(first, second)).collect()
    }

    /// A new literal that is true exactly when one of these is.
    fn any(&mut self, literals: &[Literal]) -> io::Result<Literal> {
        let any = self.sink.boolean()?;
        self.sink.guarded_clause(Some(any), literals)?;
        self.sink.none_of(Some(!any), literals).map(|()| any)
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
        let repeats = scope.iter().enumerate().map(|(at, &step)| {
            let same = scope[..at].iter().map(|&earlier| self.same(earlier, step)).collect::<io::Result<Vec<_>>>()?;
            self.any(&same)
        });
        Ok(negated(&repeats.collect::<io::Result<Vec<_>>>()?))
    }
}

/// All subsets of a size, unless their clauses would be too long in all.
fn subsets(scope: &[Step], size: usize) -> Option<Vec<Vec<Step>>> {
    let mut partial: Vec<Vec<Step>> = vec![Vec::new()];
    for (at, &step) in scope.iter().enumerate() {
        let still_to_come = scope.len() - at - 1;
        let with_step: Vec<_> =
            partial.iter().filter(|p| p.len() < size).map(|p| [p.as_slice(), &[step]].concat()).collect();
        // Only what can still be completed is kept, so the list never shrinks.
        partial.retain(|subset| subset.len() + still_to_come >= size);
        partial.extend(with_step);
        if partial.len() > 1 && partial.len() * size * (size - 1) / 2 > MOST_SUBSET_LITERALS {
            return None;
        }
    }
    Some(partial)
}
