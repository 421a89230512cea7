//! Paying for an at-most constraint that has no free merge left.
//!
//! A block's users are those who lack the fewest of its authorisations, and the grants for those are paid. So two
//! blocks merge without a further grant exactly if they have a user in common, as in the ordinary search.

use super::super::at_most::{PAIRS, POSITIONS};
use super::super::propagate::SearchNode;
use super::{BudgetSearch, StepResult};
use crate::model::Billionths;
use crate::solve::sets::{Bits, SetId};

impl BudgetSearch {
    /// Merges a pair of the constraint's blocks at a price, or waives it if there is no pair left to afford.
    #[inline(always)]
    pub(super) fn pay_for_stuck_constraint(&mut self) -> StepResult {
        let (constraint, crowd) = self.tree.workspace.node(&self.tree.problem).stuck_constraint();
        let mut later = crowd;
        for first in crowd {
            later.remove(first);
            for second in later {
                if let Some((price, users)) = self.offer([first, second]) {
                    self.open([first, second]);
                    self.left -= price;
                    return self.merge_at_a_price([first, second], users);
                }
            }
        }
        let Some(left) = self.left.checked_sub(self.prices.of_at_most[constraint]) else { return StepResult::DeadEnd };
        self.left = left;
        self.tree.workspace.node(&self.tree.problem).state.views.open.remove(constraint);
        StepResult::GoesOn
    }

    /// The price of merging two blocks, if the budget allows it, and their users afterwards if that takes grants.
    #[inline(always)]
    fn offer(&mut self, roots: [usize; 2]) -> Option<(Billionths, Option<SetId>)> {
        let node = self.tree.workspace.node(&self.tree.problem);
        let [first, second] = roots.map(|root| node.state.blocks[root].steps);
        if first.into_iter().any(|step| !(self.separated[step] & second).is_empty()) {
            return None;
        }
        let of_waivers = self.prices.across(first, second);
        let for_grants = self.left.checked_sub(of_waivers)?;
        if node.arena.meet(node.state.blocks[roots[0]].users, node.state.blocks[roots[1]].users) {
            return Some((of_waivers, None));
        }
        if for_grants < self.prices.of_grant {
            return None;
        }
        let paid = node.grants_of(roots[0]) + node.grants_of(roots[1]);
        let authorised: Vec<SetId> = (first | second).into_iter().map(|step| node.problem.authorised[step]).collect();
        let (grants, users) = node.arena.lacking_fewest(&authorised);

        let of_grants = (grants - paid) as Billionths * self.prices.of_grant;
        (of_grants <= for_grants).then_some((of_waivers + of_grants, Some(users)))
    }

    #[inline(always)]
    fn merge_at_a_price(&mut self, roots: [usize; 2], new_users: Option<SetId>) -> StepResult {
        let mut node = self.tree.workspace.node(&self.tree.problem);
        node.make_mergeable(roots[0], roots[1]);
        if let Some(users) = new_users {
            // With other users, the two may now be free to merge with blocks that they had no user in common with.
            let steps = node.state.blocks[roots[0]].steps | node.state.blocks[roots[1]].steps;
            let barred =
                steps.into_iter().fold(steps, |all, step| all | self.separated[step] | self.prices.partners[step]);
            for other in node.state.roots & !node.state.roots_of(barred) {
                if node.arena.meet(users, node.state.blocks[other].users) {
                    node.make_mergeable(roots[0], other);
                    node.make_mergeable(roots[1], other);
                }
            }
            for root in roots {
                node.state.blocks[root].users = users;
                for constraint in node.state.blocks[root].footprint.constraints & node.state.views.open {
                    node.list_pairs_anew(constraint);
                }
            }
        }
        self.merge(roots)
    }
}

impl SearchNode<'_, 1, 1> {
    /// An open constraint, and one block more than it allows, of which no two are mergeable.
    #[inline(always)]
    fn stuck_constraint(&self) -> (usize, Bits<1>) {
        let constraint = self.state.views.stuck().first().expect("the views imply a conflict");
        let roots = self.state.roots_of(self.problem.small[constraint].steps.into_iter().map(usize::from).collect());
        if !self.state.views.needs_two.contains(constraint) {
            return (constraint, roots);
        }
        let is_stuck = |&crowd: &Bits<1>| {
            crowd.into_iter().all(|root| self.state.blocks[root].mergeable & crowd == Bits::single(root))
        };
        let mut crowds = roots.into_iter().map(|left_out| roots & !Bits::single(left_out));
        (constraint, crowds.find(is_stuck).expect("two merges need a pair whichever block is left out"))
    }

    /// How many of a block's steps its users are not authorised for.
    fn grants_of(&self, root: usize) -> usize {
        let block = &self.state.blocks[root];
        let user = self.arena.members(block.users).next().expect("a block has a user");
        block.steps.into_iter().filter(|&step| !self.arena.contains(self.problem.authorised[step], user)).count()
    }

    /// The opposite of setting two blocks apart, except that the views stay as they are.
    #[inline(always)]
    fn make_mergeable(&mut self, first: usize, second: usize) {
        self.trail.record(self.state, Bits::single(first) | Bits::single(second));
        for (root, other) in [(first, second), (second, first)] {
            let other = self.state.blocks[other];
            let block = &mut self.state.blocks[root];
            block.mergeable |= other.steps;
            for position in 0..POSITIONS {
                block.footprint.barred.0[position] &= !other.footprint.places.0[position];
            }
        }
    }

    /// Works out one constraint's mergeable pairs from its blocks, each of which counts at its first position.
    fn list_pairs_anew(&mut self, constraint: usize) {
        let roots = self.problem.small[constraint].steps.map(|step| self.state.root(step.into()));
        let is_first = |position: usize| !roots[..position].contains(&roots[position]);
        for (pair, &(i, j)) in PAIRS.iter().enumerate() {
            let is_mergeable = is_first(i) && is_first(j) && self.state.blocks[roots[i]].mergeable.contains(roots[j]);
            self.state.views.mergeable[pair].remove(constraint);
            self.state.views.mergeable[pair].insert_if(constraint, is_mergeable);
        }
    }
}
