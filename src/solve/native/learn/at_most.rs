//! At-most bounds that are too wide to be written as clauses.
//!
//! Invariant: while a bound's guard is true, its scope has no *crowd*: one step more than the limit, all apart.
//! Propagation looks for crowds with a bounded effort, and `enforce_at_most` catches every one that it misses.

use super::Learner;
use super::reason::Propagation;
use super::vocabulary::{Effect, Meaning};
use crate::model::{distinct, ones};
use crate::solve::cdcl::{Lit, compact};

/// While `guard` is true, `scope` meets at most `limit` blocks.
pub(super) struct AtMost {
    pub guard: Lit,
    pub scope: Vec<usize>,
    pub limit: usize,
    /// Whether user variables enforce it, so that merges need not.
    is_counted: bool,
}

/// A search for sets of `limit` steps that are all apart. Sets are masks of positions in the scope.
struct CliqueSearch {
    limit: usize,
    /// By position: those that it is apart from.
    apart: [u64; 64],
    effort: usize,
    /// A crowd, or what lacks one separation to be one.
    found: Vec<u64>,
}

impl CliqueSearch {
    /// `apart_from_all` and `apart_from_all_but_one` are relative to the clique, and `candidates` may join it.
    fn extend(&mut self, clique: u64, mut candidates: u64, apart_from_all: u64, apart_from_all_but_one: u64) {
        let missing = self.limit - clique.count_ones() as usize;
        if missing == 0 {
            self.found.extend(ones(apart_from_all | apart_from_all_but_one).map(|last| clique | 1 << last));
            return;
        }
        while candidates.count_ones() as usize >= missing && self.effort > 0 {
            self.effort -= 1;
            let next = candidates.trailing_zeros() as usize;
            candidates &= candidates - 1;
            let apart = self.apart[next];
            let all = apart_from_all & apart;
            let all_but_one = (apart_from_all_but_one & apart) | (apart_from_all & !apart & !(1 << next));
            if (all | all_but_one).count_ones() as usize >= missing {
                self.extend(clique | 1 << next, candidates & apart, all, all_but_one);
            }
        }
    }
}

impl Learner<'_> {
    pub(super) fn add_at_most(&mut self, guard: Lit, scope: Vec<usize>, limit: usize) {
        self.at_most.push(AtMost { guard, scope, limit, is_counted: false });
    }

    /// Gives a bound its variables, once it is known which steps are listed.
    pub(super) fn prepare_at_most(&mut self, index: usize) {
        let scope = self.at_most[index].scope.clone();
        if scope.iter().all(|&step| self.vocabulary.is_listed(step)) {
            self.count_users(index, &scope);
        } else if scope.len() <= self.settings.widest_at_most_with_pairs {
            let apart = self.pairs_among(&scope).into_iter().map(|same| !same);
            for lit in apart.chain([self.at_most[index].guard]) {
                self.vocabulary.effects[lit.index()].push(Effect::WakeAtMost(compact(index)));
            }
            self.worklist.at_most.push(index);
        }
    }

    /// States a bound on listed steps as a count of the users who serve in its scope.
    fn count_users(&mut self, index: usize, scope: &[usize]) {
        let takes = distinct(scope.iter().flat_map(|&step| &self.vocabulary.takes[step]).copied());
        let count = self.new_cardinality(self.at_most[index].guard, self.at_most[index].limit);
        for of_user in takes.chunk_by(|first, second| first.0 == second.0) {
            let serves = self.new_variable(Meaning::Serves { bound: compact(index), user: compact(of_user[0].0) });
            self.add_to_cardinality(count, serves);
            for &(_, takes) in of_user {
                self.require([!takes, serves]);
            }
            self.require(of_user.iter().map(|&(_, takes)| takes).chain([!serves]));
        }
        self.at_most[index].is_counted = true;
    }

    /// Merges the last pair that keeps some steps from being a crowd, and turns the guard off if they are one.
    pub(super) fn revise_at_most(&mut self, index: usize) -> Propagation {
        let AtMost { guard, ref scope, limit, .. } = self.at_most[index];
        if self.trail.is_false(guard) {
            return Ok(());
        }
        let steps = self.blocks.representatives(scope, &mut self.marks);
        if steps.len() <= limit {
            return Ok(());
        }
        let same = |first: usize, second: usize| {
            self.vocabulary.same(steps[first], steps[second]).expect("each pair in the scope has a variable")
        };
        let effort = self.settings.crowd_effort;
        let mut search = CliqueSearch { limit, apart: [0; 64], effort, found: Vec::new() };
        for first in 0..steps.len() {
            for second in 0..first {
                let is_apart = u64::from(self.trail.is_false(same(first, second)));
                search.apart[first] |= is_apart << second;
                search.apart[second] |= is_apart << first;
            }
        }
        let has_enough_rivals = |&position: &usize| search.apart[position].count_ones() as usize + 1 >= limit;
        let everyone = (0..steps.len()).filter(has_enough_rivals).fold(0, |mask, position| mask | 1 << position);
        search.extend(0, everyone, everyone, 0);
        self.ticks += (20 + steps.len() * steps.len() + 4 * (effort - search.effort)) as u64;

        let mut clause = Vec::new();
        for crowd in search.found {
            clause.clear();
            clause.push(!guard);
            clause.extend(
                ones(crowd).flat_map(|first| ones(crowd & ((1 << first) - 1)).map(move |second| same(first, second))),
            );
            self.ticks += clause.len() as u64;
            let implied = clause.swap_remove(clause.iter().position(|&lit| !self.trail.is_false(lit)).unwrap_or(0));
            if clause.iter().all(|&lit| self.trail.is_false(lit)) {
                self.trail.imply_by(implied, &clause)?;
            }
        }
        Ok(())
    }

    /// With every variable assigned, decides a merge or learns from a crowd. Returns whether a bound needed either.
    pub(super) fn enforce_at_most(&mut self) -> bool {
        for index in 0..self.at_most.len() {
            let AtMost { guard, ref scope, limit, is_counted } = self.at_most[index];
            if is_counted || self.trail.is_false(guard) {
                continue;
            }
            self.ticks += scope.len() as u64;
            let mut steps = self.blocks.representatives(scope, &mut self.marks);
            if steps.len() > limit {
                steps.truncate(limit + 1);
                let mut clause = vec![!guard];
                let mut pairs = (0..steps.len()).flat_map(|first| (0..first).map(move |second| (first, second)));
                match pairs.find(|&(first, second)| !self.why_apart(steps[first], steps[second], &mut clause)) {
                    Some((first, second)) => {
                        let same = self.same(steps[first], steps[second]);
                        self.decide(same);
                    }
                    None => self.add_lemma(clause),
                }
                return true;
            }
        }
        false
    }
}
