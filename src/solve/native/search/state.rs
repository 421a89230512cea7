//! The blocks at one node of the search.
//!
//! A state stands for the valid plans that give each block one of its users, and different users to blocks that
//! are not mergeable. A block is known by its *root*, one of its steps. The entries of other steps are stale.

use super::at_most::{Footprint, Views};
use super::problem::Problem;
use crate::solve::sets::{Bits, FixedArray, SetId};

/// `W` words hold a set of steps, and `C` words a set of small at-most constraints.
#[derive(Clone, Copy)]
pub(super) struct Block<const W: usize, const C: usize> {
    pub footprint: Footprint<C>,
    pub steps: Bits<W>,
    /// Its own steps, and those of every block that is not known to need a different user.
    pub mergeable: Bits<W>,
    /// Never empty.
    pub users: SetId,
    /// The [`scarcity`](super::load::scarcity) of its users when they were last compared with other blocks'.
    pub scarcity: f32,
}

impl<const W: usize, const C: usize> Block<W, C> {
    const BLANK: Self = Self {
        footprint: Footprint::NONE,
        steps: Bits::EMPTY,
        mergeable: Bits::EMPTY,
        users: SetId::FIRST,
        scarcity: 0.0,
    };
}

#[derive(Clone)]
pub(super) struct SearchState<const W: usize, const C: usize> {
    pub blocks: FixedArray<Block<W, C>, W>,
    pub views: Views<C>,
    root_of: FixedArray<u16, W>,
    pub roots: Bits<W>,
}

impl<const W: usize, const C: usize> SearchState<W, C> {
    /// Every step in a block of its own, mergeable with all others.
    #[expect(clippy::unnecessary_box_returns, reason = "the widest state is too large to pass on the stack")]
    pub fn new(problem: &Problem<W, C>) -> Box<Self> {
        let mut state = Box::new(Self {
            blocks: FixedArray::filled(Block::BLANK),
            views: Views::new(problem.small_scopes()),
            root_of: FixedArray::filled(0),
            roots: Bits::EMPTY,
        });
        state.reset_blocks(problem);
        state
    }

    /// Goes back to the blocks of a new state, and leaves the views as they are.
    pub fn reset_blocks(&mut self, problem: &Problem<W, C>) {
        self.roots = (0..problem.steps).collect();
        for (step, &users) in problem.authorised.iter().enumerate() {
            self.blocks[step] = Block { steps: Bits::single(step), mergeable: self.roots, users, ..Block::BLANK };
            self.set_root(step, step);
        }
        for (constraint, scope) in problem.small_scopes().enumerate() {
            for position in 0..scope.len {
                let footprint = &mut self.blocks[scope.step(position)].footprint;
                footprint.constraints.insert(constraint);
                footprint.places.0[position].insert(constraint);
            }
        }
    }

    #[inline(always)]
    pub fn copy_from(&mut self, source: &Self) {
        for root in source.roots {
            self.blocks[root] = source.blocks[root];
        }
        self.views = source.views;
        self.root_of = source.root_of;
        self.roots = source.roots;
    }

    #[inline(always)]
    pub fn root(&self, step: usize) -> usize {
        self.root_of[step].into()
    }

    #[inline(always)]
    #[expect(clippy::cast_possible_truncation, reason = "MAX_STEPS fits in 16 bits")]
    pub fn set_root(&mut self, step: usize, root: usize) {
        self.root_of[step] = root as u16;
    }

    /// The roots of the blocks that hold these steps.
    #[inline(always)]
    pub fn roots_of(&self, steps: Bits<W>) -> Bits<W> {
        let mut roots = Bits::EMPTY;
        for step in steps {
            roots.insert(self.root(step));
        }
        roots
    }

    /// The users of the block that holds a step.
    #[inline(always)]
    pub fn users_of(&self, step: usize) -> SetId {
        self.blocks[self.root(step)].users
    }
}
