//! The numbers that steer the choice of a pair to branch on. They change the size of the tree and never a verdict.
//!
//! `make tune` fits them to the size of unsat trees. `branch` explains the terms, and `load` the classes.

use super::load::CLASSES;

/// The weights of the branching rule.
#[derive(Clone, Debug, PartialEq)]
pub struct Weights {
    /// Multiplies a constraint's claim to the shortlist, by its class. A constraint with few ways left has few
    /// subtrees, and one that needs two merges changes more in each.
    pub urgency: [f32; CLASSES],
    /// Comes off a shortlisted constraint's final score, by its class, where the look-ahead overrates that class.
    pub handicap: [f32; CLASSES],
    /// Damage for each unit of load on constraints that hold both blocks. It makes up for the look-ahead, which
    /// leaves them out.
    pub shared_damage: f32,
    /// Damage for the product of the two blocks' pressures. It stands for what the merged block will bar later,
    /// when each side's limits fall on the other's partners.
    pub later_damage: f32,
    /// Comes off every damage, so that a merge that does little counts as doing nothing.
    pub negligible_damage: f32,
    /// The least damage that a merge counts as. It bounds the pull of one harmless merge on the harmonic mean.
    pub least_damage: f32,
    /// What denying a merge is worth beyond the load of the constraints that it tightens. The larger it is, the
    /// more the choice of a pair depends on the merge alone.
    pub denial_base: f32,
    /// The power of a constraint's typical damage in its score. Its best pair's score has the power 1.
    pub typical_power: f32,
    /// The power of a constraint's claim to the shortlist in its score.
    pub claim_power: f32,
}

impl Weights {
    /// The weights that the solver uses.
    pub const FITTED: Self = Self {
        urgency: [1.0, 1.0, 0.008, 0.003, 0.0007, 2.7, 1.3, 0.9, 0.58, 0.29],
        handicap: [0.0, 0.0, 1.6, 2.2, 3.2, 0.1, 0.5, 0.4, 0.4, 0.4],
        shared_damage: 1.8,
        later_damage: 0.022,
        negligible_damage: 0.6,
        least_damage: 0.2,
        denial_base: 6.6,
        typical_power: 2.5,
        claim_power: 1.3,
    };

    /// The weights that a tuner may scale. Class 0 never occurs, and class 1 is what the others are relative to.
    pub fn adjustable(&mut self) -> Vec<&mut f32> {
        let mut weights = vec![
            &mut self.shared_damage,
            &mut self.later_damage,
            &mut self.negligible_damage,
            &mut self.least_damage,
            &mut self.denial_base,
            &mut self.typical_power,
            &mut self.claim_power,
        ];
        weights.extend(&mut self.urgency[2..]);
        weights.extend(&mut self.handicap[2..]);
        weights
    }
}
