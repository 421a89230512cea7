//! Derives "at least so many users are busy".

use super::{ArgumentWriter, Busy, UserCount, push_bound_with_premise};
use crate::model::User;
use crate::prove::definitions::{Both, add_at_most_one, push_resolvent};
use crate::prove::log::{RowId, Sum};
use crate::prove::stop::Stop;
use crate::solve::counting::{Bound, Demand, Grounds, Steps};

impl ArgumentWriter<'_, '_> {
    pub(super) fn demand(&mut self, demand: &Demand) -> Result<UserCount, Stop> {
        let busy = self.define_busy(demand.steps);
        let sum = match &demand.grounds {
            Grounds::Clique => self.by_clique(demand.steps, &busy)?,
            Grounds::AtLeast(bound) => self.by_at_least(*bound, demand.steps, &busy)?,
            Grounds::Load { groups, least_share } => self.by_load(groups, *least_share, demand.steps, &busy)?,
            Grounds::Sum(parts) => self.by_sum(parts, &busy)?,
        };
        Ok(UserCount { row: self.log.sum(&sum), busy })
    }

    fn demands(&mut self, demands: &[Demand]) -> Result<Vec<UserCount>, Stop> {
        demands.iter().map(|demand| self.demand(demand)).collect()
    }

    /// Each step has a user. Each user does one step at most, and none unless busy.
    fn by_clique(&mut self, steps: Steps, busy: &Busy) -> Result<Sum, Stop> {
        let mut sum = Sum::of(steps.into_iter().map(|step| self.some_user(step)));
        for (&user, is_busy) in busy {
            let own = self.assignments(steps, user);
            add_at_most_one_if_busy(&mut sum, own.len(), |sum, earlier, later| match own.get(later) {
                Some(&(step, _)) => {
                    sum.push(self.formula.numbering.sharing_row(own[earlier].0, step, user.index()));
                    sum.add(self.stated.apart(own[earlier].0, step));
                }
                None => sum.push(is_busy.follows[earlier]),
            });
            self.check_in()?;
        }
        Ok(sum)
    }

    /// The same with the steps that are the first of their blocks, of which the constraint asks for so many.
    fn by_at_least(&mut self, bound: Bound, steps: Steps, busy: &Busy) -> Result<Sum, Stop> {
        let count = self.stated.block_count(bound, false).expect("an at-least constraint counts its blocks");
        let position_of = |step: usize| count.scope.partition_point(|&other| other < step);
        let mut sum = Sum::of([count.row]);
        for step in bound.scope & !steps {
            sum.add_literal(!count.firsts[position_of(step)], 1);
        }
        // By step: the clauses that give a first step's block a user.
        let mut ways: Vec<Vec<RowId>> = vec![Vec::new(); count.scope.len()];
        for (&user, is_busy) in busy {
            let mut starts: Vec<(usize, Both)> = Vec::new();
            for (step, assignment) in self.assignments(steps, user) {
                let position = position_of(step);
                let start = self.definitions.both(count.firsts[position], assignment, self.log);
                ways[position].push(start.follows);
                starts.push((position, start));
            }
            add_at_most_one_if_busy(&mut sum, starts.len(), |sum, earlier, later| match starts.get(later) {
                Some(&later) => count.push_exclusion(sum, starts[earlier], later, user.index(), self.formula),
                None => push_resolvent(sum, &[starts[earlier].1.gives_second, is_busy.follows[earlier]]),
            });
            self.check_in()?;
        }
        for step in steps {
            push_resolvent(&mut sum, &[&[self.some_user(step)], ways[position_of(step)].as_slice()].concat());
            sum.add_topmost();
        }
        Ok(sum)
    }

    /// A busy user serves `least_share` groups at most. What larger shares have above that comes off the demands.
    fn by_load(&mut self, groups: &[Demand], least_share: usize, steps: Steps, busy: &Busy) -> Result<Sum, Stop> {
        let counts = self.demands(groups)?;
        let mut sum = Sum::of(counts.iter().map(|count| count.row));
        for (user, share) in Demand::shares(groups, self.facts) {
            let served: Vec<&Busy> =
                counts.iter().map(|count| &count.busy).filter(|it| it.contains_key(&user)).collect();
            let needs: Vec<RowId> = served.iter().map(|group| self.busy_in_one_of(group, &[busy], user)).collect();
            push_bound_with_premise(&mut sum, &needs, share, || self.within_capacity(&served, steps, user));
            sum.add_topmost();
            let is_busy = busy[&user].literal;
            sum.add_literal(if share < least_share { is_busy } else { !is_busy }, share.abs_diff(least_share));
            self.check_in()?;
        }
        sum.divide(least_share);
        Ok(sum)
    }

    /// Derives that a user serves no more groups than the user's capacity. `steps` has those of all groups.
    fn within_capacity(&mut self, groups: &[&Busy], steps: Steps, user: User) -> RowId {
        let mut sum = Sum::of([self.stated.capacities[&user.index()].row]);
        for group in groups {
            sum.add(group[&user].gives_one);
        }
        let is_counted = |step: usize| steps.contains(step) && self.facts.users[step].contains(user);
        let others = (0..self.formula.steps()).filter(|&step| !is_counted(step));
        for assignment in others.filter_map(|step| self.formula.assignment(step, user.index())) {
            sum.add_literal(assignment, 1);
        }
        self.log.sum(&sum)
    }

    /// Each user is in one part at most.
    fn by_sum(&mut self, parts: &[Demand], busy: &Busy) -> Result<Sum, Stop> {
        let counts = self.demands(parts)?;
        let mut sum = Sum::of(counts.iter().map(|count| count.row));
        for (&user, is_busy) in busy {
            match counts.iter().find(|count| count.busy.contains_key(&user)) {
                Some(count) => sum.add(self.busy_in_one_of(&count.busy, &[busy], user)),
                None => sum.add_literal(is_busy.literal, 1),
            }
        }
        Ok(sum)
    }
}

/// Adds "at most one of so many literals is true, and none unless the user is busy". `exclusion` is given two
/// positions, of which the one past the last literal stands for "the user is not busy".
fn add_at_most_one_if_busy(sum: &mut Sum, literals: usize, exclusion: impl FnMut(&mut Sum, usize, usize)) {
    add_at_most_one(sum, &(0..=literals).collect::<Vec<_>>(), exclusion);
}
