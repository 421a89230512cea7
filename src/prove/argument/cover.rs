//! Derives "at most so many users are busy".

use super::{ArgumentWriter, UserCount, push_bound_with_premise};
use crate::encode::numbering::Numbering;
use crate::model::User;
use crate::prove::definitions::{Any, Both};
use crate::prove::log::{RowId, Sum};
use crate::prove::stop::Stop;
use crate::solve::cdcl::Lit;
use crate::solve::counting::{Bound, Cover, Demand, Steps};

/// The steps of an at-most constraint that are the first of their blocks.
struct FirstSteps {
    scope: Vec<usize>,
    /// By position in the scope: "it is a first step", and the row "it is, or it shares a user with an earlier one".
    firsts: Vec<(Lit, RowId)>,
    /// The row "at most so many are".
    count: RowId,
}

impl ArgumentWriter<'_, '_> {
    pub(super) fn cover(&mut self, cover: &Cover) -> Result<UserCount, Stop> {
        let (first, _) = cover.bounds[0];
        let (mut steps, mut so_far) = (first.scope, self.at_most(first)?);
        for &(bound, shared) in &cover.bounds[1..] {
            steps |= bound.scope;
            let next = self.at_most(bound)?;
            so_far = self.union(steps, [&so_far, &next], shared)?;
        }
        Ok(so_far)
    }

    /// A user who is busy with the union is busy with one of the two sets, and with both if with their shared clique.
    fn union(&mut self, steps: Steps, [first, second]: [&UserCount; 2], shared: Steps) -> Result<UserCount, Stop> {
        let busy = self.define_busy(steps);
        let twice = (!shared.is_empty()).then(|| self.demand(&Demand::of_clique(shared))).transpose()?;
        let mut sum = Sum::of([first, second].into_iter().chain(&twice).map(|count| count.row));
        for &user in busy.keys() {
            sum.push(self.busy_in_one_of(&busy, &[&first.busy, &second.busy], user));
            if let Some(twice) = twice.as_ref().filter(|twice| twice.busy.contains_key(&user)) {
                sum.add(self.busy_in_one_of(&twice.busy, &[&first.busy], user));
                sum.add(self.busy_in_one_of(&twice.busy, &[&second.busy], user));
                sum.divide(2);
            }
            sum.add_topmost();
        }
        Ok(UserCount { row: self.log.sum(&sum), busy })
    }

    /// A busy user has a first step, and a first step has one user.
    fn at_most(&mut self, bound: Bound) -> Result<UserCount, Stop> {
        let busy = self.define_busy(bound.scope);
        let first_steps = self.first_steps(bound);
        let mut sum = Sum::of([first_steps.count]);
        let mut starts = vec![Vec::new(); first_steps.scope.len()];
        for (&user, is_busy) in &busy {
            sum.add(self.has_first_step(user, is_busy, &first_steps, &mut starts));
            self.check_in()?;
        }
        for (&step, starts) in first_steps.scope.iter().zip(&starts).filter(|(_, starts)| !starts.is_empty()) {
            let needs: Vec<RowId> = starts.iter().map(|start| start.gives_first).collect();
            push_bound_with_premise(&mut sum, &needs, 1, || self.one_start(step, starts));
            sum.add_topmost();
        }
        Ok(UserCount { row: self.log.sum(&sum), busy })
    }

    /// Derives that a busy user has a first step. Each "this is the user's first step" is added to `starts`.
    fn has_first_step(&mut self, user: User, is_busy: &Any, steps: &FirstSteps, starts: &mut [Vec<Both>]) -> RowId {
        let formula = self.formula;
        let mut own_starts = Vec::new();
        // For each earlier step: if the user has it, then it or one before it is the user's first step.
        let mut induction = Vec::new();
        for (position, &step) in steps.scope.iter().enumerate() {
            let Some(assignment) = formula.assignment(step, user.index()) else { continue };
            if !self.facts.users[step].contains(user) {
                induction.push(self.stated.denial(assignment, self.log));
                continue;
            }
            let (is_first, first_or_repeating) = steps.firsts[position];
            let start = self.definitions.both(is_first, assignment, self.log);
            starts[position].push(start);
            own_starts.push(start.literal);
            let links =
                steps.scope[..position].iter().map(|&earlier| formula.numbering.link(step, earlier, user.index()));
            let hints: Vec<RowId> =
                induction.iter().copied().chain(links).chain([start.follows, first_or_repeating]).collect();
            induction.push(self.log.clause(own_starts.iter().copied().chain([!assignment]), &hints));
        }
        induction.push(is_busy.gives_one);
        self.log.clause(own_starts.into_iter().chain([!is_busy.literal]), &induction)
    }

    /// Derives that a step is the first step of one user at most.
    fn one_start(&mut self, step: usize, starts: &[Both]) -> RowId {
        let mut sum =
            Sum::of([Numbering::one_user_row(step)].into_iter().chain(starts.iter().map(|it| it.gives_second)));
        let users = &self.facts.users[step];
        for (_, assignment) in self.formula.assignments(step).filter(|&(user, _)| !users.contains(User::new(user))) {
            sum.add_literal(assignment, 1);
        }
        self.log.sum(&sum)
    }

    /// The formula has them for a wide constraint. A small one has a clause for each subset, from which they follow.
    fn first_steps(&mut self, bound: Bound) -> FirstSteps {
        let scope: Vec<usize> = bound.scope.into_iter().collect();
        if let Some(count) = self.stated.block_count(bound, true) {
            let rows = (0..scope.len()).map(|position| count.definitions().first_or_repeating(position));
            return FirstSteps { firsts: count.firsts.iter().copied().zip(rows).collect(), count: count.row, scope };
        }
        let repeats = |position: usize| {
            let sharing: Vec<Lit> =
                scope[..position].iter().map(|&it| self.formula.same(it, scope[position])).collect();
            (scope[position], self.definitions.any(&sharing, self.log))
        };
        let repeats: Vec<(usize, Any)> = (0..scope.len()).map(repeats).collect();
        let mut sum = Sum::default();
        self.push_count(&mut sum, &repeats, scope.len(), &[], bound.limit);
        let firsts = repeats.iter().map(|(_, repeats)| (!repeats.literal, repeats.gives_one)).collect();
        FirstSteps { scope, firsts, count: self.log.sum(&sum) }
    }

    /// Puts on the stack: if the steps at the `chosen` positions are first steps, then at most `most` of those before
    /// the position `end` are. With those chosen, `most` makes up the constraint's limit. It is less than `end`.
    fn push_count(&mut self, sum: &mut Sum, repeats: &[(usize, Any)], end: usize, chosen: &[usize], most: usize) {
        if most == 0 {
            for position in 0..end {
                sum.push(self.not_all_first(repeats, &[&[position], chosen].concat()));
            }
            (1..end).for_each(|_| sum.add_topmost());
        } else if end == most + 1 {
            sum.push(self.not_all_first(repeats, &(0..end).chain(chosen.iter().copied()).collect::<Vec<_>>()));
        } else {
            // The last step is a first one or not. The weights make the division join the two cases.
            let last = end - 1;
            self.push_count(sum, repeats, last, chosen, most);
            sum.multiply(last - most);
            self.push_count(sum, repeats, last, &[&[last], chosen].concat(), most - 1);
            sum.add_topmost();
            sum.divide(end - most);
        }
    }

    /// Derives that one of the steps at some ascending positions repeats a user. They are one more than the limit.
    fn not_all_first(&mut self, repeats: &[(usize, Any)], positions: &[usize]) -> RowId {
        let pairs = || {
            let with_earlier = |at: usize| positions[..at].iter().map(move |&earlier| [earlier, positions[at]]);
            (0..positions.len()).flat_map(with_earlier)
        };
        let mut hints: Vec<RowId> = pairs().map(|[earlier, later]| repeats[later].1.follows[earlier]).collect();
        hints.push(self.stated.some_two_share(pairs().map(|pair| pair.map(|position| repeats[position].0))));
        self.log.clause(positions.iter().map(|&position| repeats[position].1.literal), &hints)
    }
}
