//! Where each variable and row stands in PBPB as OPB prints it, worked out without stating the formula.
//!
//! Rows are numbered from 1, and an equation counts as two: at least, and then at most. First come the steps'
//! equations, then each pair's links, then transitivity, and last the constraints. Steps and users are indices here.

use std::ops::Range;

use crate::model::{Instance, Step, User, UserSet};

/// Where a pair's variable and rows stand.
#[derive(Clone, Copy, Default)]
struct PairPlaces {
    variable: usize,
    first_link: usize,
    shared_users: usize,
    first_transitivity: usize,
}

/// For an instance in which every step has a user.
pub(crate) struct Numbering<'a> {
    instance: &'a Instance,
    steps: usize,
    /// For each step, its authorised users in order.
    users: Vec<Vec<usize>>,
    /// For each step, the variable of its first user. One more entry holds the first pair's.
    first_assignment: Vec<usize>,
    /// At `first * steps + second`, in both orders.
    pairs: Vec<PairPlaces>,
    /// The constraints' own variables start here.
    pub first_auxiliary: usize,
    pub first_constraint_row: usize,
}

/// How many users are in both sets.
fn shared(first: &[u64], second: &[u64]) -> usize {
    first.iter().zip(second).map(|(first, second)| (first & second).count_ones() as usize).sum()
}

impl<'a> Numbering<'a> {
    /// The formula has at least so many rows. This is quick to find for an instance of any size.
    pub fn least_rows(instance: &Instance) -> u64 {
        let steps = instance.step_count() as u64;
        let assignments: u64 = instance.steps().map(|step| instance.authorised(step).len() as u64).sum();
        let triples = steps * (steps - 1) * steps.saturating_sub(2) / 6;
        (steps - 1) * assignments + 3 * triples
    }

    pub fn new(instance: &'a Instance) -> Self {
        let steps = instance.step_count();
        let sets: Vec<&UserSet> = instance.steps().map(|step| instance.authorised(step)).collect();
        let users: Vec<Vec<usize>> = sets.iter().map(|set| set.iter().map(User::index).collect()).collect();
        let mut first_assignment = vec![1];
        for (step, of_step) in users.iter().enumerate() {
            first_assignment.push(first_assignment[step] + of_step.len());
        }

        let in_order = || (0..steps).flat_map(|first| (first + 1..steps).map(move |second| (first, second)));
        let mut pairs = vec![PairPlaces::default(); steps * steps];
        let mut variable = first_assignment[steps];
        let mut row = 2 * steps + 1;
        for (first, second) in in_order() {
            let shared_users = shared(sets[first].words(), sets[second].words());
            pairs[first * steps + second] =
                PairPlaces { variable, first_link: row, shared_users, first_transitivity: 0 };
            variable += 1;
            row += users[first].len() + users[second].len() + shared_users;
        }
        for (first, second) in in_order() {
            pairs[first * steps + second].first_transitivity = row;
            pairs[second * steps + first] = pairs[first * steps + second];
            row += 3 * (steps - second - 1);
        }
        Self { instance, steps, users, first_assignment, pairs, first_auxiliary: variable, first_constraint_row: row }
    }

    #[inline]
    fn pair(&self, first: usize, second: usize) -> &PairPlaces {
        debug_assert_ne!(first, second);
        &self.pairs[first * self.steps + second]
    }

    pub fn authorised(&self, step: usize) -> &'a UserSet {
        self.instance.authorised(Step::new(step))
    }

    /// A step's users, each with its variable x[s,u].
    pub fn assignments(&self, step: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.users[step].iter().copied().zip(self.first_assignment[step]..)
    }

    /// The variable x[s,u], if the user is authorised.
    pub fn assignment(&self, step: usize, user: usize) -> Option<usize> {
        Some(self.first_assignment[step] + self.users[step].binary_search(&user).ok()?)
    }

    /// The step and the user of a variable, if it is an x[s,u].
    pub fn assignment_of(&self, variable: usize) -> Option<(usize, usize)> {
        let step = self.first_assignment.partition_point(|&first| first <= variable) - 1;
        Some((step, self.users.get(step)?[variable - self.first_assignment[step]]))
    }

    /// The variables M[s,t] start here, in the order of their lower and then their higher step.
    #[inline]
    pub fn first_pair_variable(&self) -> usize {
        self.first_assignment[self.steps]
    }

    /// The variable M[s,t].
    #[inline]
    pub fn same(&self, first: usize, second: usize) -> usize {
        self.pair(first, second).variable
    }

    /// The row "the step has a user".
    pub fn some_user_row(step: usize) -> usize {
        2 * step + 1
    }

    /// The row "the step has at most one user".
    pub fn one_user_row(step: usize) -> usize {
        Self::some_user_row(step) + 1
    }

    /// All rows that tie M[s,t] to the two steps' users.
    pub fn links(&self, first: usize, second: usize) -> Range<usize> {
        let pair = self.pair(first, second);
        pair.first_link..pair.first_link + self.users[first].len() + self.users[second].len() + pair.shared_users
    }

    /// The rows "M[s,t] and x[s,u] give x[t,u]", for the users of both steps in order.
    pub fn carrying_rows(&self, from: usize, to: usize) -> Range<usize> {
        let pair = self.pair(from, to);
        let start = pair.first_link + usize::from(from > to) * pair.shared_users;
        start..start + pair.shared_users
    }

    /// The rows "M[s,t] forbids x[s,u]", for the users of `from` whom `to` lacks.
    pub fn unshared_rows(&self, from: usize, to: usize) -> Range<usize> {
        let pair = self.pair(from, to);
        let unshared = |step: usize| self.users[step].len() - pair.shared_users;
        let start = pair.first_link + 2 * pair.shared_users + usize::from(from > to) * unshared(to);
        start..start + unshared(from)
    }

    /// One of [`Self::carrying_rows`].
    pub fn carrying_row(&self, from: usize, to: usize, user: usize) -> usize {
        self.carrying_rows(from, to).start + self.shared_below(from, to, user)
    }

    /// The carrying row of one of the users of `from`, or the unshared row if `to` lacks that user.
    pub fn link(&self, from: usize, to: usize, user: usize) -> usize {
        if self.assignment(to, user).is_some() {
            return self.carrying_row(from, to, user);
        }
        let below = self.users[from].partition_point(|&other| other < user);
        self.unshared_rows(from, to).start + below - self.shared_below(from, to, user)
    }

    /// The row "x[s,u] and x[t,u] give M[s,t]".
    pub fn sharing_row(&self, first: usize, second: usize, user: usize) -> usize {
        let equating_rows = self.users[first].len() + self.users[second].len();
        self.pair(first, second).first_link + equating_rows + self.shared_below(first, second, user)
    }

    /// How many of two steps' common users come before this user of the first.
    fn shared_below(&self, first: usize, second: usize, user: usize) -> usize {
        let [first, second] = [first, second].map(|step| self.authorised(step).words());
        let word = user / 64;
        let lower_bits = (1 << (user % 64)) - 1;
        let last_of = |words: &[u64]| [words.get(word).map_or(0, |last| last & lower_bits)];
        shared(&first[..word], second) + shared(&last_of(first), &last_of(second))
    }

    /// The row "two steps that share a user with `middle` share it with each other".
    #[inline]
    pub fn transitivity_row(&self, first: usize, middle: usize, second: usize) -> usize {
        let lowest = first.min(second).min(middle);
        let highest = first.max(second).max(middle);
        let between = first + middle + second - lowest - highest;
        let rank_of_middle = usize::from(middle > first) + usize::from(middle > second);
        self.pair(lowest, between).first_transitivity + 3 * (highest - between - 1) + rank_of_middle
    }
}

/// The rows that say which steps of a scope are the first of their blocks. They end just before the row that counts
/// those steps.
#[derive(Clone, Copy)]
pub(crate) struct FirstStepRows {
    start: usize,
}

impl FirstStepRows {
    pub fn before(counting_row: usize, scope_length: usize) -> Self {
        Self { start: counting_row - scope_length * (scope_length + 1) / 2 }
    }

    /// The row "the step at this position is a first one, or shares a user with an earlier one".
    pub fn first_or_repeating(self, position: usize) -> usize {
        self.start + position * (position + 1) / 2
    }

    /// The row "a first step does not share a user with this earlier one".
    pub fn differing(self, earlier: usize, position: usize) -> usize {
        self.first_or_repeating(position) + 1 + earlier
    }
}
