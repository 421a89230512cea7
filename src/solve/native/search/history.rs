//! The states that the search can go back to. Restoring gives exactly the state that was saved.
//!
//! A small state is quickest to copy whole. A large one, or one very deep in the tree, is changed in place, and a
//! trail keeps the old value of each block that changes. So memory grows with what decisions change, and not with
//! the depth times the size of the instance.

use super::at_most::Views;
use super::state::{Block, SearchState};
use crate::solve::sets::Bits;

/// The old values of the blocks that have changed in place.
pub(super) struct BlockTrail<const W: usize, const C: usize> {
    /// The roots whose blocks must go on the trail before they change. Empty while states are copied whole.
    unrecorded: Bits<W>,
    blocks: Vec<(usize, Block<W, C>)>,
}

impl<const W: usize, const C: usize> BlockTrail<W, C> {
    /// Must be called before any of these blocks changes.
    #[inline(always)]
    pub fn record(&mut self, state: &SearchState<W, C>, roots: Bits<W>) {
        if !(roots & self.unrecorded).is_empty() {
            self.record_new(state, roots & self.unrecorded);
        }
    }

    #[inline(never)]
    fn record_new(&mut self, state: &SearchState<W, C>, roots: Bits<W>) {
        self.unrecorded &= !roots;
        for root in roots {
            self.blocks.push((root, state.blocks[root]));
        }
    }
}

/// The part of a saved state that is not on the trail.
struct Checkpoint<const W: usize, const C: usize> {
    views: Views<C>,
    roots: Bits<W>,
    unrecorded: Bits<W>,
    trail_length: usize,
}

pub(super) struct History<const W: usize, const C: usize> {
    /// The states that were saved whole, then the current one, then spares.
    states: Vec<Box<SearchState<W, C>>>,
    current: usize,
    /// The states that were saved after those.
    checkpoints: Vec<Checkpoint<W, C>>,
    trail: BlockTrail<W, C>,
}

impl<const W: usize, const C: usize> History<W, C> {
    /// Trees at the phase transition stay well within this depth.
    const MOST_COPIES: usize = if W <= 2 { 48 } else { 0 };

    pub fn new(state: Box<SearchState<W, C>>) -> Self {
        let trail = BlockTrail { unrecorded: Bits::EMPTY, blocks: Vec::new() };
        Self { states: vec![state], current: 0, checkpoints: Vec::new(), trail }
    }

    #[inline(always)]
    pub fn current(&mut self) -> (&mut SearchState<W, C>, &mut BlockTrail<W, C>) {
        (&mut self.states[self.current], &mut self.trail)
    }

    #[inline(always)]
    pub fn state(&self) -> &SearchState<W, C> {
        &self.states[self.current]
    }

    pub fn bytes(&self) -> usize {
        self.states.len() * size_of::<SearchState<W, C>>()
            + self.checkpoints.capacity() * size_of::<Checkpoint<W, C>>()
            + self.trail.blocks.capacity() * size_of::<(usize, Block<W, C>)>()
    }

    #[inline(always)]
    pub fn save(&mut self) {
        if self.current == Self::MOST_COPIES {
            return self.save_on_trail();
        }
        self.current += 1;
        match self.states.split_at_mut(self.current) {
            ([.., parent], [child, ..]) => child.copy_from(parent),
            _ => self.states.push(self.states[self.current - 1].clone()),
        }
    }

    /// Goes back to the state that was saved last.
    #[inline(always)]
    pub fn restore(&mut self) {
        if self.checkpoints.is_empty() {
            self.current -= 1;
        } else {
            self.restore_from_trail();
        }
    }

    #[inline(never)]
    fn save_on_trail(&mut self) {
        let state = &self.states[self.current];
        self.checkpoints.push(Checkpoint {
            views: state.views,
            roots: state.roots,
            unrecorded: self.trail.unrecorded,
            trail_length: self.trail.blocks.len(),
        });
        self.trail.unrecorded = state.roots;
    }

    #[inline(never)]
    fn restore_from_trail(&mut self) {
        let checkpoint = self.checkpoints.pop().expect("a state was saved");
        let state = &mut self.states[self.current];
        for (root, block) in self.trail.blocks.drain(checkpoint.trail_length..) {
            state.blocks[root] = block;
        }
        for absorbed in checkpoint.roots & !state.roots {
            for step in state.blocks[absorbed].steps {
                state.set_root(step, absorbed);
            }
        }
        state.views = checkpoint.views;
        state.roots = checkpoint.roots;
        self.trail.unrecorded = checkpoint.unrecorded;
    }
}
