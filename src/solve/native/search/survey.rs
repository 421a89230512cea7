//! Estimates of what branching on a pair of blocks would achieve. They affect speed alone.
//!
//! A good branch fails soon on both sides. The *pressure* on a block is the load of its constraints, and the *damage*
//! of a merge is the load that it would add. Both count for more where users are scarce, since such blocks will soon
//! have none in common. A block's *pull* combines its pressure and scarcity, and gives its constraints their priority.

use super::at_most::{PAIRS, POSITIONS};
use super::load::{Classes, LOAD_OF_CLASS, Loads, rough_log, scarcity};
use super::propagate::SearchNode;
use super::weights::Weights;
use crate::solve::sets::FixedArray;

/// Keeps the priority of a constraint without neighbours above zero.
const LEAST_PULL: f32 = 3.0;
/// Keeps a merge's damage, and the worth of denying it, above zero.
const LEAST_DAMAGE: f32 = 0.6;
const LEAST_DENIAL: f32 = 1.0;

/// One instruction, where `f32::max` takes three for the sake of NaN.
#[inline(always)]
fn at_least(value: f32, least: f32) -> f32 {
    if value > least { value } else { least }
}

/// What a branch on one pair would do.
#[derive(Clone, Copy)]
pub(super) struct Prospect {
    pub damage: f32,
    /// The damage times the worth of denying the merge.
    pub merit: f32,
}

/// The loads and pressures at one node.
pub(super) struct Survey<'a, const W: usize, const C: usize> {
    node: &'a SearchNode<'a, W, C>,
    weights: &'a Weights,
    pub classes: Classes<C>,
    loads: Loads<C>,
    /// By root.
    pressures: FixedArray<f32, W>,
    /// By root: how much it draws the branching to its constraints.
    pulls: FixedArray<f32, W>,
}

impl<'a, const W: usize, const C: usize> Survey<'a, W, C> {
    /// It is ready once [`Self::measure_blocks`] has been called. The two are apart so that no table is moved.
    #[inline(always)]
    pub fn new(node: &'a SearchNode<'a, W, C>, weights: &'a Weights) -> Self {
        let classes = Classes::of(&node.state.views);
        let loads = classes.loads();
        Self { node, weights, classes, loads, pressures: FixedArray::filled(0.0), pulls: FixedArray::filled(0.0) }
    }

    #[inline(always)]
    pub fn measure_blocks(&mut self) {
        let state = &*self.node.state;
        for root in state.roots {
            let block = &state.blocks[root];
            let pressure = self.loads.sum_over(block.footprint.constraints) as f32;
            self.pressures[root] = pressure;
            self.pulls[root] =
                pressure + block.scarcity * (pressure * self.weights.scarce_pressure + self.weights.scarce_pull);
        }
    }

    /// The roots at a pair of a constraint's positions.
    #[inline(always)]
    pub fn roots(&self, constraint: usize, pair: usize) -> [usize; 2] {
        let scope = &self.node.problem.small[constraint];
        let (first, second) = PAIRS[pair];
        [self.node.state.root(scope.step(first)), self.node.state.root(scope.step(second))]
    }

    /// A constraint's priority for the shortlist: how tight it is, and how hard other constraints press on its blocks.
    #[inline(always)]
    pub fn priority(&self, constraint: usize, class: usize) -> f32 {
        let scope = &self.node.problem.small[constraint];
        let mut pull = -self.weights.own_loads * f32::from(LOAD_OF_CLASS[class]) - self.weights.negligible_pull;
        for position in 0..POSITIONS {
            pull += self.pulls[self.node.state.root(scope.step(position))];
        }
        let from_others = at_least(pull, 0.0) + LEAST_PULL;
        self.weights.urgency[class] * from_others * from_others
    }

    /// `pressure_after` is what the look-ahead has found for the merged block.
    #[inline(always)]
    pub fn prospect(&self, roots: [usize; 2], pressure_after: u32) -> Prospect {
        let weights = self.weights;
        let (first, second) = (&self.node.state.blocks[roots[0]], &self.node.state.blocks[roots[1]]);
        let (on_first, on_second) = (self.pressures[roots[0]], self.pressures[roots[1]]);
        let shared = self.loads.sum_over(first.footprint.constraints & second.footprint.constraints) as f32;
        let added = pressure_after as f32 - (on_first + on_second);
        let scarcity_after = scarcity(self.node.arena.estimate_common(first.users, second.users));
        let on_lost_users = (on_first - shared) * (scarcity_after - first.scarcity)
            + (on_second - shared) * (scarcity_after - second.scarcity);

        let damage = (added + weights.base_damage)
            + (weights.shared_damage * shared + weights.later_damage * on_first * on_second)
            + weights.scarce_damage * on_lost_users;
        let denial = (shared + weights.denial_base)
            + (weights.added_denial * added - weights.lopsided_denial * (on_first - on_second).abs())
            + weights.scarce_denial * scarcity_after;
        let damage = at_least(damage, LEAST_DAMAGE);
        Prospect { damage, merit: damage * at_least(denial, LEAST_DENIAL) }
    }

    /// The score of a branch, from its pair's merit and its constraint's class, priority and typical damage. That is
    /// the harmonic mean, since the merge that does least has the largest subtree.
    #[inline(always)]
    pub fn score(&self, merit: f32, class: usize, priority: f32, typical_damage: f32) -> f32 {
        let weights = self.weights;
        rough_log(merit)
            + weights.typical_power * rough_log(typical_damage + weights.typical_base)
            + weights.priority_power * rough_log(priority)
            - weights.handicap[class]
    }
}
