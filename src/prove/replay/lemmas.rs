//! The clauses that a replay needs beside the formula's, above all "these steps have no user in common".
//!
//! That takes a row of the formula for each user of one step, the *pivot*. Those rows are summed once for each pivot
//! and each other step or cut, so a lemma needs one hint for each of its steps, however many users there are.

use std::collections::HashMap;

use super::fact::Fact;
use super::network::{CutSource, Network};
use super::propagate::Propagator;
use crate::encode::numbering::Numbering;
use crate::model::User;
use crate::prove::formula::Formula;
use crate::prove::log::{Log, RowId, Sum};
use crate::solve::sets::{Arena, Bits, SetId};

/// What keeps some users off a block: one of its steps, by its authorisations or by a cut.
#[derive(Clone, Copy)]
struct BlockFilter {
    step: usize,
    cut: Option<usize>,
    allowed: SetId,
    /// The pivot's users that all later filters of the list allow.
    left_by_later: SetId,
}

pub(super) struct Lemmas<'a, const W: usize> {
    formula: &'a Formula<'a>,
    network: &'a Network<W>,
    /// The facts that the last lemma negates.
    pub facts: Vec<Fact>,
    hints: Vec<RowId>,
    filters: Vec<BlockFilter>,
    /// "Sharing a user with the step forbids the pivot's other users", at `pivot * steps + step`.
    step_sums: Vec<Option<RowId>>,
    /// The same for a pivot and a cut.
    cut_sums: HashMap<(usize, usize), RowId, fnv::FnvBuildHasher>,
    /// For each cut that the formula does not state, the first of its derived clauses.
    derived_cuts: HashMap<usize, RowId>,
}

impl<'a, const W: usize> Lemmas<'a, W> {
    pub fn new(formula: &'a Formula<'a>, network: &'a Network<W>) -> Self {
        Self {
            formula,
            network,
            facts: Vec::new(),
            hints: Vec::new(),
            filters: Vec::new(),
            step_sums: vec![None; formula.steps() * formula.steps()],
            cut_sums: HashMap::default(),
            derived_cuts: HashMap::new(),
        }
    }

    /// Derives that these facts, which make a row false, do not all hold.
    pub fn false_row(&mut self, row: RowId, facts: &[Fact], log: &mut Log) -> RowId {
        self.facts.clear();
        self.facts.extend(facts);
        self.hints.clear();
        self.hints.push(row);
        self.write(log)
    }

    /// Derives that the pivot's block has no user, or would have none with a partner's block or with one more cut.
    pub fn no_user(
        &mut self,
        pivot: usize,
        partner: Option<usize>,
        cut: Option<usize>,
        propagator: &mut Propagator<W>,
        log: &mut Log,
    ) -> RowId {
        let own_steps = propagator.state.blocks[pivot].steps;
        let steps = own_steps | partner.map_or(Bits::EMPTY, |partner| propagator.state.blocks[partner].steps);
        self.list_filters(pivot, steps, propagator.applied_cuts.iter().copied().chain(cut));
        self.keep_needed_filters(pivot, &mut propagator.sets);

        self.facts.clear();
        self.hints.clear();
        self.facts.extend(partner.map(|partner| Fact::pair(pivot, partner, true)));
        let mut linked: Bits<W> = Bits::single(pivot) | partner.map_or(Bits::EMPTY, Bits::single);
        for at in 0..self.filters.len() {
            let BlockFilter { step, cut, .. } = self.filters[at];
            if !linked.contains(step) {
                linked.insert(step);
                let through = partner.filter(|_| !own_steps.contains(step));
                self.facts.push(Fact::pair(through.unwrap_or(pivot), step, true));
                self.hints.extend(through.map(|partner| self.formula.numbering.transitivity_row(pivot, partner, step)));
            }
            let sum = match cut {
                Some(cut) => self.cut_sum(pivot, cut, log),
                None => self.step_sum(pivot, step, log),
            };
            self.hints.push(sum);
        }
        self.add_premises();
        self.hints.push(Numbering::some_user_row(pivot));
        self.write(log)
    }

    fn write(&self, log: &mut Log) -> RowId {
        let lemma = log.clause(self.facts.iter().map(|&fact| (!fact).literal(self.formula)), &self.hints);
        log.forget(lemma);
        lemma
    }

    /// Cuts come first, so that they are the first to be found needless.
    fn list_filters(&mut self, pivot: usize, steps: Bits<W>, cuts: impl Iterator<Item = usize>) {
        let network = self.network;
        let filter = |step, cut, allowed| BlockFilter { step, cut, allowed, left_by_later: SetId::FIRST };
        self.filters.clear();
        for cut in cuts.filter(|&cut| steps.contains(network.cuts[cut].step)) {
            self.filters.push(filter(network.cuts[cut].step, Some(cut), network.cuts[cut].allowed));
        }
        for step in steps & !Bits::single(pivot) {
            self.filters.push(filter(step, None, network.authorised[step]));
        }
    }

    /// Reduces the filters to a minimal set that still leaves the pivot no user.
    fn keep_needed_filters(&mut self, pivot: usize, sets: &mut Arena) {
        let scratch = sets.mark();
        let mut left = self.network.authorised[pivot];
        for filter in self.filters.iter_mut().rev() {
            filter.left_by_later = left;
            left = sets.intersection(left, filter.allowed);
        }
        debug_assert!(!sets.meet(left, left));
        let mut left_by_kept = self.network.authorised[pivot];
        self.filters.retain(|filter| {
            let is_needed = sets.meet(left_by_kept, filter.left_by_later);
            if is_needed {
                left_by_kept = sets.intersection(left_by_kept, filter.allowed);
            }
            is_needed
        });
        sets.release(scratch);
    }

    /// Adds each premise of the cuts once. A clause may not have a literal twice, or resolving would leave one behind.
    fn add_premises(&mut self) {
        let formula = self.formula;
        for cut in self.filters.iter().filter_map(|filter| filter.cut) {
            for &premise in &self.network.cuts[cut].premises {
                if !self.facts.iter().any(|fact| fact.literal(formula) == premise.literal(formula)) {
                    self.facts.push(premise);
                }
            }
        }
    }

    #[inline]
    fn step_sum(&mut self, pivot: usize, step: usize, log: &mut Log) -> RowId {
        let derive = || log.sum(&Sum::of(self.formula.numbering.unshared_rows(pivot, step)));
        *self.step_sums[pivot * self.formula.steps() + step].get_or_insert_with(derive)
    }

    fn cut_sum(&mut self, pivot: usize, index: usize, log: &mut Log) -> RowId {
        if let Some(&sum) = self.cut_sums.get(&(pivot, index)) {
            return sum;
        }
        let numbering = &self.formula.numbering;
        let cut = &self.network.cuts[index];
        let of_pivot = numbering.authorised(pivot);
        let clauses = cut.barred.iter().zip(self.first_clause(index, log)..);
        let mut rows: Vec<RowId> = clauses.filter(|&(user, _)| of_pivot.contains(user)).map(|(_, row)| row).collect();
        if cut.step != pivot {
            let shared = of_pivot.intersection(numbering.authorised(cut.step));
            let carrying = shared.iter().zip(numbering.carrying_rows(pivot, cut.step));
            rows.extend(carrying.filter(|&(user, _)| cut.barred.contains(user)).map(|(_, row)| row));
        }
        let sum = log.sum(&Sum::of(rows));
        self.cut_sums.insert((pivot, index), sum);
        sum
    }

    /// A cut has a clause for each barred user, in order from this row on.
    fn first_clause(&mut self, index: usize, log: &mut Log) -> RowId {
        let cut = &self.network.cuts[index];
        let (clause, cuts) = match &cut.source {
            CutSource::Stated(first) => return *first,
            CutSource::EveryOption { clause, cuts } => (*clause, cuts),
        };
        if let Some(&first) = self.derived_cuts.get(&index) {
            return first;
        }
        let formula = self.formula;
        let mut hints_by_user: HashMap<User, Vec<RowId>> = HashMap::new();
        for &of_option in cuts {
            let first = self.first_clause(of_option, log);
            let of_option = &self.network.cuts[of_option];
            for (user, row) in of_option.barred.iter().zip(first..).filter(|&(user, _)| cut.barred.contains(user)) {
                let hints = hints_by_user.entry(user).or_default();
                if of_option.step != cut.step {
                    hints.push(formula.numbering.carrying_row(cut.step, of_option.step, user.index()));
                }
                hints.push(row);
            }
        }
        let derive = |user: User| {
            let assignment = formula.assignment(cut.step, user.index());
            let literals = cut.premises.iter().map(|premise| premise.literal(formula)).chain(assignment);
            log.clause(literals.map(|literal| !literal), &[hints_by_user[&user].as_slice(), &[clause]].concat())
        };
        let first = cut.barred.iter().map(derive).min().expect("a cut bars a user");
        self.derived_cuts.insert(index, first);
        first
    }
}
