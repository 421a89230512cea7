//! Partitions of the steps. Blocks are numbered in order of their first step, so each partition has one form.

use std::collections::HashMap;
use std::hash::Hash;

use super::{Block, Plan, Step, distinct};

/// A partition of the steps into blocks that share a user.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    block_of: Vec<Block>,
}

impl Pattern {
    /// The pattern in which steps share a block when they have equal labels. Labels are in step order.
    pub fn from_labels<L: Eq + Hash>(labels: impl IntoIterator<Item = L>) -> Self {
        let mut blocks = HashMap::new();
        let block_of = labels.into_iter().map(|label| {
            let next = Block::new(blocks.len());
            *blocks.entry(label).or_insert(next)
        });
        Self { block_of: block_of.collect() }
    }

    /// The pattern of a plan.
    #[must_use]
    pub fn of(plan: &Plan) -> Self {
        Self::from_labels(plan.users())
    }

    /// Every pattern of so many steps. There are 115,975 at ten steps and 1.4 billion at fifteen.
    pub fn all(steps: usize) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(Self { block_of: vec![Block::new(0); steps] }), Self::successor)
    }

    /// Moves the last step that can move on to its next block, and all later steps back to the first block.
    fn successor(&self) -> Option<Self> {
        // A step that opens its block is already in the highest block that it can have.
        let can_move = |&step: &usize| self.block_of[..step].contains(&self.block_of[step]);
        let step = (0..self.block_of.len()).rfind(can_move)?;
        let mut block_of = self.block_of.clone();
        block_of[step] = Block::new(block_of[step].index() + 1);
        block_of[step + 1..].fill(Block::new(0));
        Some(Self { block_of })
    }

    /// The block that holds a step.
    #[must_use]
    pub fn block_of(&self, step: Step) -> Block {
        self.block_of[step.index()]
    }

    /// The steps of each block.
    #[must_use]
    pub fn blocks(&self) -> Vec<Vec<Step>> {
        let block_count = self.block_of.iter().max().map_or(0, |last| last.index() + 1);
        let mut blocks = vec![Vec::new(); block_count];
        for (step, block) in self.block_of.iter().enumerate() {
            blocks[block.index()].push(Step::new(step));
        }
        blocks
    }

    /// How many blocks hold a step of the scope.
    #[must_use]
    pub fn blocks_meeting(&self, scope: &[Step]) -> usize {
        distinct(scope.iter().map(|&step| self.block_of(step))).len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    #[test]
    fn distinct_patterns_are_counted_by_the_bell_numbers() {
        for (steps, bell) in [1, 1, 2, 5, 15, 52, 203, 877].into_iter().enumerate() {
            assert_eq!(Pattern::all(steps).count(), bell);
            let canonical: HashSet<_> =
                Pattern::all(steps).map(|pattern| Pattern::from_labels(pattern.block_of)).collect();
            assert_eq!(canonical.len(), bell);
        }
    }
}
