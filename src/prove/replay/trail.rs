//! The state of a replay, and the record of its changes.

use super::fact::{Fact, FactVariable};
use crate::solve::sets::{Bits, SetId};

/// What is known of a step's block.
#[derive(Clone, Copy)]
pub(super) struct ReplayBlock<const W: usize> {
    pub steps: Bits<W>,
    /// The steps of all blocks that must have another user.
    pub apart: Bits<W>,
    pub users: SetId,
}

#[derive(Clone)]
pub(super) struct ReplayState<const W: usize> {
    /// By step. All steps of a block have the same entry.
    pub blocks: Vec<ReplayBlock<W>>,
    /// One step of each block.
    pub roots: Bits<W>,
    pub auxiliaries: Vec<Option<bool>>,
    /// What is left of the network's margins.
    pub margins: Vec<i32>,
}

impl<const W: usize> ReplayState<W> {
    #[inline]
    pub fn value(&self, fact: Fact) -> Option<bool> {
        match fact.variable {
            FactVariable::Pair(first, second) => {
                let block = &self.blocks[first as usize];
                let is_known = (block.steps | block.apart).contains(second as usize);
                is_known.then_some(block.steps.contains(second as usize) == fact.value)
            }
            FactVariable::Auxiliary(index) => self.auxiliaries[index as usize].map(|value| value == fact.value),
        }
    }

    /// Becomes a copy of another state, without allocating.
    #[inline]
    pub fn copy_from(&mut self, source: &Self) {
        self.blocks.copy_from_slice(&source.blocks);
        self.roots = source.roots;
        self.auxiliaries.copy_from_slice(&source.auxiliaries);
        self.margins.copy_from_slice(&source.margins);
    }
}

/// Why a fact holds.
#[derive(Clone, Copy)]
pub(super) enum FactReason {
    Decision,
    /// The branch with its negation has been refuted.
    Denial,
    /// All other facts of this clause of the network are false.
    Clause(usize),
    /// Too many facts of this row of the network are false. The propagator has a list of them.
    Linear(usize),
    /// It denies the selector of this cut, which would leave a block no user.
    NoUser(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Change<const W: usize> {
    /// Two steps have merged. The blocks are theirs before that.
    Merged {
        steps: [usize; 2],
        blocks: [ReplayBlock<W>; 2],
        reason: FactReason,
    },
    Separated {
        steps: [usize; 2],
        reason: FactReason,
    },
    Assigned {
        fact: Fact,
        reason: FactReason,
    },
    /// A step's block has no user in common with the blocks of these others.
    Disjoint {
        step: usize,
        others: Bits<W>,
    },
    /// A cut has taken users from a block.
    Narrowed,
}

/// Why a state has no valid plan.
#[derive(Clone, Copy)]
pub(super) enum FactConflict {
    /// This row of the network is false.
    Row(usize),
    /// This step's block has no user.
    NoUser(usize),
}
