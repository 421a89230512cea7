//! Resolves a conflict with the reasons on the trail, from the latest change back.
//!
//! The current resolvent is never spelt out. The checker calculates it from the sum, and here it is known only as the
//! set of facts that it rests on. So each change is explained once at most, when it is taken back.

use super::fact::{Fact, FactVariable};
use super::lemmas::Lemmas;
use super::network::Network;
use super::propagate::Propagator;
use super::trail::{Change, FactConflict, FactReason, ReplayBlock};
use crate::prove::formula::Formula;
use crate::prove::log::{Log, RowId, Sum};
use crate::solve::sets::Bits;

/// True facts that cannot all hold. Only their variables are kept, since the state has their values.
#[derive(Clone)]
struct Causes<const W: usize> {
    /// For each step, the steps with which it forms a pair.
    pairs: Vec<Bits<W>>,
    auxiliaries: Vec<bool>,
}

impl<const W: usize> Causes<W> {
    #[inline]
    fn insert_pair(&mut self, first: usize, second: usize) {
        self.pairs[first].insert(second);
        self.pairs[second].insert(first);
    }

    /// Returns whether it was there.
    #[inline]
    fn remove_pair(&mut self, first: usize, second: usize) -> bool {
        let was_there = self.pairs[first].contains(second);
        self.pairs[first].remove(second);
        self.pairs[second].remove(first);
        was_there
    }

    #[inline]
    fn insert(&mut self, fact: Fact) {
        match fact.variable {
            FactVariable::Pair(first, second) => self.insert_pair(first as usize, second as usize),
            FactVariable::Auxiliary(index) => self.auxiliaries[index as usize] = true,
        }
    }

    #[inline]
    fn contains(&self, fact: Fact) -> bool {
        match fact.variable {
            FactVariable::Pair(first, second) => self.pairs[first as usize].contains(second as usize),
            FactVariable::Auxiliary(index) => self.auxiliaries[index as usize],
        }
    }

    #[inline]
    fn remove(&mut self, fact: Fact) {
        match fact.variable {
            FactVariable::Pair(first, second) => drop(self.remove_pair(first as usize, second as usize)),
            FactVariable::Auxiliary(index) => self.auxiliaries[index as usize] = false,
        }
    }

    fn add_all(&mut self, other: &Self) {
        self.pairs.iter_mut().zip(&other.pairs).for_each(|(own, &added)| *own |= added);
        self.auxiliaries.iter_mut().zip(&other.auxiliaries).for_each(|(own, added)| *own |= added);
    }

    fn clear(&mut self) {
        self.pairs.fill(Bits::EMPTY);
        self.auxiliaries.fill(false);
    }
}

pub(super) struct Resolver<'a, const W: usize> {
    formula: &'a Formula<'a>,
    network: &'a Network<W>,
    lemmas: Lemmas<'a, W>,
    /// The calculation of the current resolvent, which is the clause that negates the causes.
    sum: Sum,
    causes: Causes<W>,
    /// The clause behind each [`FactReason::Denial`] on the trail. Entries past `denial_count` are spare.
    denials: Vec<(RowId, Causes<W>)>,
    denial_count: usize,
}

impl<'a, const W: usize> Resolver<'a, W> {
    pub fn new(formula: &'a Formula<'a>, network: &'a Network<W>) -> Self {
        Self {
            formula,
            network,
            lemmas: Lemmas::new(formula, network),
            sum: Sum::default(),
            causes: Causes { pairs: vec![Bits::EMPTY; formula.steps()], auxiliaries: vec![false; network.auxiliaries] },
            denials: Vec::new(),
            denial_count: 0,
        }
    }

    /// Starts from a clause that negates some true facts.
    pub fn begin_with(&mut self, clause: RowId, causes: impl IntoIterator<Item = Fact>) {
        self.sum.clear();
        self.sum.push(clause);
        self.causes.clear();
        causes.into_iter().for_each(|fact| self.causes.insert(fact));
    }

    pub fn begin(&mut self, conflict: FactConflict, propagator: &mut Propagator<W>, log: &mut Log) {
        match conflict {
            FactConflict::Row(index) => {
                let row = &self.network.rows[index];
                if row.is_clause() {
                    return self.begin_with(row.id, row.literals().map(|fact| !fact));
                }
                let clause = self.lemmas.false_row(row.id, &propagator.facts_against(row), log);
                self.begin_with(clause, []);
                self.add_lemmas_causes();
            }
            FactConflict::NoUser(step) => {
                let clause = self.lemmas.no_user(step, None, None, propagator, log);
                self.begin_with(clause, []);
                self.add_lemmas_causes();
            }
        }
    }

    /// Writes the current resolvent.
    pub fn derive(&self, log: &mut Log) -> RowId {
        log.sum(&self.sum)
    }

    /// If the conflict rests on a decision, writes the current resolvent as the reason to deny it, and returns true.
    pub fn derive_denial(&mut self, decision: Fact, log: &mut Log) -> bool {
        if !self.causes.contains(decision) {
            return false;
        }
        let row = self.derive(log);
        match self.denials.get_mut(self.denial_count) {
            Some(spare) => {
                spare.0 = row;
                std::mem::swap(&mut spare.1, &mut self.causes);
            }
            None => self.denials.push((row, self.causes.clone())),
        }
        self.denial_count += 1;
        true
    }

    /// Takes changes off the trail until so many are left. Of their facts, only a decision remains among the causes.
    ///
    /// The blocks' steps go back with them, which is all of the state that explanations read.
    pub fn unwind(&mut self, propagator: &mut Propagator<W>, length: usize, log: &mut Log) {
        while propagator.trail.len() > length
            && let Some(change) = propagator.trail.pop()
        {
            match change {
                Change::Merged { steps, blocks, reason } => {
                    for block in blocks {
                        for step in block.steps {
                            propagator.state.blocks[step].steps = block.steps;
                        }
                    }
                    self.explain_merge(steps, &blocks);
                    self.explain(Fact::pair(steps[0], steps[1], true), reason, propagator, log);
                }
                Change::Separated { steps, reason } => {
                    self.reduce_to_pair(steps, steps.map(|step| propagator.state.blocks[step].steps), false);
                    self.explain(Fact::pair(steps[0], steps[1], false), reason, propagator, log);
                }
                Change::Assigned { fact, reason } => self.explain(fact, reason, propagator, log),
                Change::Disjoint { step, others } => self.explain_disjoint(step, others, propagator, log),
                Change::Narrowed => drop(propagator.applied_cuts.pop()),
            }
        }
    }

    #[inline]
    fn resolve(&mut self, clause: RowId) {
        self.sum.add(clause);
        self.sum.saturate();
    }

    /// By transitivity, replaces the cause "M[step,from] = value" by "M[step,to] = value" and "M[from,to] is true".
    #[inline]
    fn shift(&mut self, step: usize, from: usize, to: usize, value: bool) {
        self.causes.remove_pair(step, from);
        self.causes.insert_pair(step, to);
        self.causes.insert_pair(from, to);
        let (middle, end) = if value { (to, from) } else { (from, to) };
        self.resolve(self.formula.numbering.transitivity_row(step, middle, end));
    }

    /// Replaces all causes about pairs between two blocks by the one about these two steps.
    #[inline]
    fn reduce_to_pair(&mut self, [first, second]: [usize; 2], blocks: [Bits<W>; 2], value: bool) {
        for step in blocks[0] {
            for other in self.causes.pairs[step] & blocks[1] & !Bits::single(second) {
                self.shift(step, other, second, value);
            }
        }
        for step in self.causes.pairs[second] & blocks[0] & !Bits::single(first) {
            self.shift(second, step, first, value);
        }
    }

    fn explain_merge(&mut self, steps: [usize; 2], blocks: &[ReplayBlock<W>; 2]) {
        for (own, partner) in [(0, 1), (1, 0)] {
            let newly_apart = blocks[partner].apart & !blocks[own].apart;
            for step in blocks[own].steps {
                for other in self.causes.pairs[step] & newly_apart {
                    self.shift(other, step, steps[partner], false);
                }
            }
        }
        self.reduce_to_pair(steps, [blocks[0].steps, blocks[1].steps], true);
    }

    fn explain_disjoint(&mut self, root: usize, others: Bits<W>, propagator: &mut Propagator<W>, log: &mut Log) {
        let block = propagator.state.blocks[root].steps;
        for step in block {
            while let Some(other) = (self.causes.pairs[step] & others).first() {
                self.reduce_to_pair([step, other], [block, propagator.state.blocks[other].steps], false);
                let clause = self.lemmas.no_user(step, Some(other), None, propagator, log);
                self.resolve(clause);
                self.add_lemmas_causes();
                self.causes.remove_pair(step, other);
            }
        }
    }

    /// Replaces a fact by its reason if it is among the causes, and frees what was kept for that reason.
    fn explain(&mut self, fact: Fact, reason: FactReason, propagator: &mut Propagator<W>, log: &mut Log) {
        let is_cause = self.causes.contains(fact);
        match reason {
            FactReason::Denial => {
                self.denial_count -= 1;
                let (clause, ref causes) = self.denials[self.denial_count];
                log.forget(clause);
                if is_cause {
                    self.causes.add_all(causes);
                    self.resolve(clause);
                }
            }
            FactReason::Linear(index) => {
                let mut facts = propagator.linear_causes.pop().expect("each linear row has its facts");
                if is_cause {
                    facts.push(!fact);
                    let clause = self.lemmas.false_row(self.network.rows[index].id, &facts, log);
                    self.resolve(clause);
                    self.add_lemmas_causes();
                }
            }
            FactReason::Clause(index) if is_cause => {
                let row = &self.network.rows[index];
                row.literals().for_each(|other| self.causes.insert(other));
                self.resolve(row.id);
            }
            FactReason::NoUser(cut) if is_cause => {
                let clause = self.lemmas.no_user(self.network.cuts[cut].step, None, Some(cut), propagator, log);
                self.resolve(clause);
                self.add_lemmas_causes();
            }
            FactReason::Decision | FactReason::Clause(_) | FactReason::NoUser(_) => return,
        }
        self.causes.remove(fact);
    }

    fn add_lemmas_causes(&mut self) {
        self.lemmas.facts.iter().for_each(|&fact| self.causes.insert(fact));
    }
}
