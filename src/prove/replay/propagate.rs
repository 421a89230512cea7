//! Draws the consequences of facts: transitivity, the network's rows and cuts, and blocks without a common user.

use super::fact::{Fact, FactVariable};
use super::network::Network;
use super::trail::{Change, FactConflict, FactReason, ReplayBlock, ReplayState};
use crate::prove::formula::FormulaRow;
use crate::solve::sets::{Arena, Bits, SetId};

pub(super) struct Propagator<'a, const W: usize> {
    network: &'a Network<W>,
    pub state: ReplayState<W>,
    pub sets: Arena,
    pub trail: Vec<Change<W>>,
    /// The cut of each [`Change::Narrowed`] on the trail.
    pub applied_cuts: Vec<usize>,
    /// The facts behind each [`FactReason::Linear`] on the trail.
    pub linear_causes: Vec<Vec<Fact>>,
    /// The states to go back to, of which the first `depth` are in use.
    saved: Vec<(ReplayState<W>, SetId)>,
    depth: usize,
    /// The rows and cuts that have used up their margins since they were last looked at.
    due: Vec<u32>,
    /// Steps whose blocks have lost users since they were compared with the others.
    uncompared: Bits<W>,
}

impl<'a, const W: usize> Propagator<'a, W> {
    pub fn new(network: &'a Network<W>, sets: Arena) -> Self {
        let alone = |(step, &users)| ReplayBlock { steps: Bits::single(step), apart: Bits::EMPTY, users };
        let every_step = (0..network.authorised.len()).collect();
        let state = ReplayState {
            blocks: network.authorised.iter().enumerate().map(alone).collect(),
            roots: every_step,
            auxiliaries: vec![None; network.auxiliaries],
            margins: network.margins.clone(),
        };
        Self {
            network,
            state,
            sets,
            trail: Vec::new(),
            applied_cuts: Vec::new(),
            linear_causes: Vec::new(),
            saved: Vec::new(),
            depth: 0,
            due: (0..).zip(&network.margins).filter(|&(_, &margin)| margin < 0).map(|(index, _)| index).collect(),
            uncompared: every_step,
        }
    }

    /// Saves a state in which nothing is left to propagate, and returns the length of the trail.
    pub fn save(&mut self) -> usize {
        match self.saved.get_mut(self.depth) {
            Some((state, top)) => {
                state.copy_from(&self.state);
                *top = self.sets.mark();
            }
            None => self.saved.push((self.state.clone(), self.sets.mark())),
        }
        self.depth += 1;
        self.trail.len()
    }

    /// Goes back to the state that was saved last. The trail must have been unwound.
    pub fn restore(&mut self) {
        self.depth -= 1;
        let (state, top) = &mut self.saved[self.depth];
        std::mem::swap(&mut self.state, state);
        self.sets.release(*top);
        self.due.clear();
        self.uncompared = Bits::EMPTY;
    }

    /// Facts from which all others follow by transitivity, from the earliest on.
    pub fn facts(&self) -> impl Iterator<Item = Fact> {
        self.trail.iter().flat_map(|change| match *change {
            Change::Merged { steps: [first, second], .. } => vec![Fact::pair(first, second, true)],
            Change::Separated { steps: [first, second], .. } => vec![Fact::pair(first, second, false)],
            Change::Assigned { fact, .. } => vec![fact],
            Change::Disjoint { step, others } => {
                others.into_iter().map(|other| Fact::pair(step, other, false)).collect()
            }
            Change::Narrowed => Vec::new(),
        })
    }

    /// Rows come first, since they are cheaper than users.
    pub fn propagate(&mut self) -> Result<(), FactConflict> {
        let network = self.network;
        loop {
            let mut next = 0;
            while let Some(&index) = self.due.get(next) {
                next += 1;
                let index = index as usize;
                match network.rows.get(index) {
                    Some(row) if row.is_clause() => self.revise_clause(index, row)?,
                    Some(row) => self.revise_linear(index, row)?,
                    None => self.apply_cut(index - network.rows.len()),
                }
            }
            self.due.clear();
            let Some(root) = (self.uncompared & self.state.roots).first() else { return Ok(()) };
            self.uncompared &= !self.state.blocks[root].steps;
            self.compare_users(root)?;
        }
    }

    /// Makes a fact true that has no value yet.
    pub fn assert(&mut self, fact: Fact, reason: FactReason) {
        debug_assert_eq!(self.state.value(fact), None);
        match fact.variable {
            FactVariable::Pair(first, second) if fact.value => self.merge([first as usize, second as usize], reason),
            FactVariable::Pair(first, second) => {
                let steps = [first as usize, second as usize];
                self.trail.push(Change::Separated { steps, reason });
                self.set_apart(self.state.blocks[steps[0]].steps, self.state.blocks[steps[1]].steps);
            }
            FactVariable::Auxiliary(index) => {
                self.trail.push(Change::Assigned { fact, reason });
                self.state.auxiliaries[index as usize] = Some(fact.value);
                self.notify(fact);
            }
        }
    }

    fn merge(&mut self, steps: [usize; 2], reason: FactReason) {
        let blocks = steps.map(|step| self.state.blocks[step]);
        self.trail.push(Change::Merged { steps, blocks, reason });
        let [first, second] = blocks;
        self.notify_pairs(first.steps, second.steps, true);
        self.notify_pairs(first.steps, second.apart & !first.apart, false);
        self.notify_pairs(second.steps, first.apart & !second.apart, false);
        let merged = ReplayBlock {
            steps: first.steps | second.steps,
            apart: first.apart | second.apart,
            users: self.sets.intersection(first.users, second.users),
        };
        for step in merged.steps {
            self.state.blocks[step] = merged;
        }
        for other in first.apart ^ second.apart {
            self.state.blocks[other].apart |= merged.steps;
        }
        self.state.roots &= !second.steps;
        self.uncompared |= merged.steps;
    }

    /// Keeps a block apart from some others, from all of which it was not apart before.
    fn set_apart(&mut self, block: Bits<W>, others: Bits<W>) {
        self.notify_pairs(block, others, false);
        for step in block {
            self.state.blocks[step].apart |= others;
        }
        for other in others {
            self.state.blocks[other].apart |= block;
        }
    }

    #[inline]
    fn notify_pairs(&mut self, steps: Bits<W>, others: Bits<W>, value: bool) {
        for step in steps {
            for other in others & self.network.watched_pairs[usize::from(value)][step] {
                self.notify(Fact::pair(step, other, value));
            }
        }
    }

    #[inline]
    fn notify(&mut self, fact: Fact) {
        for watcher in self.network.watchers(fact) {
            let margin = &mut self.state.margins[watcher.index as usize];
            *margin -= watcher.weight;
            if *margin < 0 {
                self.due.push(watcher.index);
            }
        }
    }

    /// Unit propagation on a clause of which at most one fact is not false.
    #[inline]
    fn revise_clause(&mut self, index: usize, row: &FormulaRow<Fact>) -> Result<(), FactConflict> {
        let last =
            row.literals().find(|&fact| self.state.value(fact) != Some(false)).ok_or(FactConflict::Row(index))?;
        if self.state.value(last).is_none() {
            self.assert(last, FactReason::Clause(index));
        }
        Ok(())
    }

    fn revise_linear(&mut self, index: usize, row: &FormulaRow<Fact>) -> Result<(), FactConflict> {
        loop {
            let possible = row.terms.iter().filter(|&&(_, fact)| self.state.value(fact) != Some(false));
            let slack = possible.map(|&(weight, _)| weight).sum::<i64>() - row.degree;
            if slack < 0 {
                return Err(FactConflict::Row(index));
            }
            let is_forced = |&&(weight, fact): &&(i64, Fact)| weight > slack && self.state.value(fact).is_none();
            let Some(&(_, forced)) = row.terms.iter().find(is_forced) else { return Ok(()) };
            self.linear_causes.push(self.facts_against(row));
            self.assert(forced, FactReason::Linear(index));
        }
    }

    /// The negations of a row's false facts.
    pub fn facts_against(&self, row: &FormulaRow<Fact>) -> Vec<Fact> {
        row.literals().map(|fact| !fact).filter(|&fact| self.state.value(fact) == Some(true)).collect()
    }

    fn apply_cut(&mut self, index: usize) {
        let cut = &self.network.cuts[index];
        let block = self.state.blocks[cut.step];
        if self.sets.is_subset(block.users, cut.allowed) {
            return;
        }
        self.trail.push(Change::Narrowed);
        self.applied_cuts.push(index);
        let users = self.sets.intersection(block.users, cut.allowed);
        for step in block.steps {
            self.state.blocks[step].users = users;
        }
        self.uncompared |= block.steps;
    }

    /// Sets a block apart from those with which it has no user in common, and denies the options that leave it none.
    fn compare_users(&mut self, root: usize) -> Result<(), FactConflict> {
        let network = self.network;
        let block = self.state.blocks[root];
        if !self.sets.meet(block.users, block.users) {
            return Err(FactConflict::NoUser(root));
        }
        let mut others = Bits::EMPTY;
        for other in self.state.roots & !(block.steps | block.apart) {
            let other = &self.state.blocks[other];
            let is_disjoint = !self.sets.meet(block.users, other.users);
            others |= std::hint::select_unpredictable(is_disjoint, other.steps, Bits::EMPTY);
        }
        if !others.is_empty() {
            self.trail.push(Change::Disjoint { step: root, others });
            self.set_apart(block.steps, others);
        }
        if network.cuts.is_empty() {
            return Ok(());
        }
        for step in block.steps {
            for &(cut, selector) in &network.options_on[step] {
                if self.state.value(selector).is_none() && !self.sets.meet(block.users, network.cuts[cut].allowed) {
                    self.assert(!selector, FactReason::NoUser(cut));
                }
            }
        }
        Ok(())
    }
}
