//! Resolves a conflict with the reasons on the trail, from the latest change back.
//!
//! The clause in hand is never written out. The checker calculates it from the sum, and here it is known only as the
//! set of facts that it rests on. So each change is explained once at most, when it is taken back.

use super::fact::{Fact, Variable};
use super::lemmas::Lemmas;
use super::network::Network;
use super::propagate::Propagator;
use super::trail::{Block, Change, Conflict, Reason};
use crate::prove::formula::Formula;
use crate::prove::log::{Log, RowId, Sum};
use crate::solve::native::guide::Bits;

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

    /// Says whether it was there.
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
            Variable::Pair(first, second) => self.insert_pair(first as usize, second as usize),
            Variable::Auxiliary(index) => self.auxiliaries[index as usize] = true,
        }
    }

    #[inline]
    fn contains(&self, fact: Fact) -> bool {
        match fact.variable {
            Variable::Pair(first, second) => self.pairs[first as usize].contains(second as usize),
            Variable::Auxiliary(index) => self.auxiliaries[index as usize],
        }
    }

    #[inline]
    fn remove(&mut self, fact: Fact) {
        match fact.variable {
            Variable::Pair(first, second) => drop(self.remove_pair(first as usize, second as usize)),
            Variable::Auxiliary(index) => self.auxiliaries[index as usize] = false,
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

pub(super) struct Explainer<'a, const W: usize> {
    formula: &'a Formula<'a>,
    network: &'a Network<W>,
    lemmas: Lemmas<'a, W>,
    /// Gives the clause that negates the causes.
    sum: Sum,
    causes: Causes<W>,
    /// The clause behind each [`Reason::Denial`] on the trail. Entries past `denial_count` are spare.
    denials: Vec<(RowId, Causes<W>)>,
    denial_count: usize,
}

impl<'a, const W: usize> Explainer<'a, W> {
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

    pub fn begin(&mut self, conflict: Conflict, propagator: &mut Propagator<W>, log: &mut Log) {
        match conflict {
            Conflict::Row(index) => {
                let row = &self.network.rows[index];
                if row.degree == 1 {
                    return self.begin_with(row.id, row.terms.iter().map(|&(_, fact)| !fact));
                }
                let clause = self.lemmas.count(row.id, &propagator.facts_against(row), log);
                self.begin_with(clause, []);
                self.add_lemmas_causes();
            }
            Conflict::NoUser(step) => {
                let clause = self.lemmas.no_user(step, None, None, propagator, log);
                self.begin_with(clause, []);
                self.add_lemmas_causes();
            }
        }
    }

    /// Writes the clause in hand.
    pub fn derive(&self, log: &mut Log) -> RowId {
        log.sum(&self.sum)
    }

    /// If the conflict rests on a decision, writes the clause in hand as the reason to deny it.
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

    /// Replaces the cause (step, from) by (step, to) and the sharing of `from` and `to`. Steps keep their value there.
    #[inline]
    fn shift(&mut self, step: usize, from: usize, to: usize, value: bool) {
        self.causes.remove_pair(step, from);
        self.causes.insert_pair(step, to);
        self.causes.insert_pair(from, to);
        let (middle, end) = if value { (to, from) } else { (from, to) };
        self.resolve(self.formula.numbering.transitivity_row(step, middle, end));
    }

    /// Of the causes that pair two blocks, leaves only the one between these steps.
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

    fn explain_merge(&mut self, steps: [usize; 2], blocks: &[Block<W>; 2]) {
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

    /// Replaces a fact by its reason if it is among the causes, and lets go of that reason.
    fn explain(&mut self, fact: Fact, reason: Reason, propagator: &mut Propagator<W>, log: &mut Log) {
        let is_cause = self.causes.contains(fact);
        match reason {
            Reason::Denial => {
                self.denial_count -= 1;
                let (clause, ref causes) = self.denials[self.denial_count];
                log.forget(clause);
                if is_cause {
                    self.causes.add_all(causes);
                    self.resolve(clause);
                }
            }
            Reason::Count(index) => {
                let mut facts = propagator.counted.pop().expect("each count has its facts");
                if is_cause {
                    facts.push(!fact);
                    let clause = self.lemmas.count(self.network.rows[index].id, &facts, log);
                    self.resolve(clause);
                    self.add_lemmas_causes();
                }
            }
            Reason::Clause(index) if is_cause => {
                let row = &self.network.rows[index];
                row.terms.iter().for_each(|&(_, other)| self.causes.insert(other));
                self.resolve(row.id);
            }
            Reason::NoUser(cut) if is_cause => {
                let clause = self.lemmas.no_user(self.network.cuts[cut].step, None, Some(cut), propagator, log);
                self.resolve(clause);
                self.add_lemmas_causes();
            }
            Reason::Decision | Reason::Clause(_) | Reason::NoUser(_) => return,
        }
        self.causes.remove(fact);
    }

    fn add_lemmas_causes(&mut self) {
        self.lemmas.facts.iter().for_each(|&fact| self.causes.insert(fact));
    }
}
