//! Works out from scratch what the search keeps up to date step by step, and asserts that the two agree.
//!
//! Only builds with debug assertions call this.

use super::at_most::{Footprint, Implied, PAIRS};
use super::load::scarcity;
use super::propagate::SearchNode;
use crate::model::ones;
use crate::solve::sets::Bits;

impl<const W: usize, const C: usize> SearchNode<'_, W, C> {
    /// Everything that must hold once propagation has ended without a conflict.
    #[inline(never)]
    pub fn assert_fixed_point(&self) {
        self.assert_partition();
        for root in self.state.roots {
            self.assert_users(root);
            self.assert_mergeable(root);
            self.assert_footprint(root);
        }
        for constraint in 0..self.problem.small_count {
            self.assert_view(constraint);
        }
        assert!(matches!(self.state.views.implied(), Implied::Nothing), "an at-most constraint implies more");
        for disjunction in self.disjunctions.live.iter() {
            assert!(
                !self.is_armed(disjunction) || self.has_choice(disjunction),
                "an armed disjunction has no way to hold"
            );
        }
    }

    fn assert_partition(&self) {
        let state = &*self.state;
        let mut covered = Bits::EMPTY;
        for root in state.roots {
            let steps = state.blocks[root].steps;
            assert!(steps.contains(root), "a root is outside its block");
            assert!(steps.into_iter().all(|step| state.root(step) == root), "a step has another block's root");
            covered |= steps;
        }
        assert_eq!(covered, (0..self.problem.steps).collect(), "the blocks do not cover the steps");
    }

    fn assert_users(&self, root: usize) {
        let block = &self.state.blocks[root];
        assert!(!self.arena.is_empty(block.users), "a block has no user");
        let expected = scarcity(self.arena.estimate_common(block.users, block.users));
        assert_eq!(block.scarcity.to_bits(), expected.to_bits(), "a block's scarcity is stale");
        for step in block.steps.into_iter().filter(|_| !self.problem.is_priced) {
            assert!(self.arena.is_subset(block.users, self.problem.authorised[step]), "a user is not authorised");
        }
        if let Some(with_room) = self.problem.capacities.users_for_size(block.steps.len()) {
            assert!(self.arena.is_subset(block.users, with_room), "a block is too large for one of its users");
        }
    }

    fn assert_mergeable(&self, root: usize) {
        let block = &self.state.blocks[root];
        let mut whole_blocks = Bits::EMPTY;
        for other in block.mergeable & self.state.roots {
            let other = &self.state.blocks[other];
            assert!(other.mergeable.contains(root), "mergeable is not symmetric");
            assert!(self.arena.meet(block.users, other.users), "mergeable blocks have no user in common");
            whole_blocks |= other.steps;
        }
        assert!(block.mergeable.contains(root), "a block is apart from itself");
        assert_eq!(block.mergeable, whole_blocks, "mergeable splits a block");
        let paid_for = if self.problem.is_priced { block.steps } else { Bits::EMPTY };
        for step in block.steps {
            assert!(
                (self.problem.apart[step] & block.mergeable & !paid_for).is_empty(),
                "separated steps are mergeable"
            );
        }
    }

    fn assert_footprint(&self, root: usize) {
        let block = &self.state.blocks[root];
        let mut expected = Footprint::<C>::NONE;
        for constraint in 0..self.problem.small_count {
            let scope = &self.problem.small[constraint];
            for position in 0..scope.len {
                let step = scope.step(position);
                expected.constraints.insert_if(constraint, block.steps.contains(step));
                expected.places.0[position].insert_if(constraint, block.steps.contains(step));
                expected.barred.0[position].insert_if(constraint, !block.mergeable.contains(step));
            }
        }
        assert!(block.footprint == expected, "a footprint is stale");
    }

    fn assert_view(&self, constraint: usize) {
        let state = &*self.state;
        let scope = &self.problem.small[constraint];
        let roots = state.roots_of((0..scope.len).map(|position| scope.step(position)).collect());
        let surplus = roots.len().saturating_sub(scope.limit());
        if self.problem.is_priced && !state.views.open.contains(constraint) {
            return;
        }
        assert_eq!(state.views.open.contains(constraint), surplus > 0, "a constraint is wrongly open or closed");
        if surplus == 0 {
            return;
        }
        assert_eq!(state.views.needs_two.contains(constraint), surplus == 2, "a constraint's surplus is stale");
        let mut expected = Vec::new();
        for root in roots {
            let later_partners = (state.blocks[root].mergeable & roots).into_iter().filter(|&other| other > root);
            expected.extend(later_partners.map(|other| (root, other)));
        }
        let roots_of_pair = |pair: usize| {
            let first = state.root(scope.step(PAIRS[pair].0));
            let second = state.root(scope.step(PAIRS[pair].1));
            (first.min(second), first.max(second))
        };
        let mut viewed: Vec<_> = ones(state.views.pairs_of(constraint)).map(roots_of_pair).collect();
        viewed.sort_unstable();
        assert_eq!(viewed, expected, "a constraint does not list each mergeable pair of its blocks once");
    }
}
