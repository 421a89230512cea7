//! The numbers that steer the choice of a pair to branch on. They change the size of the tree and never a verdict.
//!
//! `make tune` fits them to the size of unsat trees. `survey` explains the terms, and `load` the classes.

use super::load::CLASSES;

/// The weights of the branching heuristic.
#[derive(Clone, Debug, PartialEq)]
pub struct Weights {
    /// How much a block's scarcity multiplies the pressure in its pull.
    pub scarce_pressure: f32,
    /// The pull of scarcity by itself.
    pub scarce_pull: f32,
    /// A constraint's own load is in the pull of its blocks about this many times.
    pub own_loads: f32,
    /// Comes off the pull of every constraint's blocks.
    pub negligible_pull: f32,
    /// Multiplies a constraint's priority for the shortlist, by its class. A constraint with few ways left has few
    /// subtrees, and one that needs two merges changes more in each.
    pub urgency: [f32; CLASSES],
    /// The damage of any merge.
    pub base_damage: f32,
    /// Damage for each unit of load on constraints that hold both blocks. It makes up for the look-ahead, which
    /// leaves them out.
    pub shared_damage: f32,
    /// Damage for the product of the two blocks' pressures. It stands for what the merged block will bar later,
    /// when each side's limits fall on the other's partners.
    pub later_damage: f32,
    /// Damage for the pressure on each block times the scarcity that the merge adds to it.
    pub scarce_damage: f32,
    /// What denying a merge is worth beyond the load of the constraints that it tightens.
    pub denial_base: f32,
    /// What denying a merge is worth for each unit of load that the merge would add.
    pub added_denial: f32,
    /// What it is worth for the scarcity that the merged block would have.
    pub scarce_denial: f32,
    /// What it loses for the difference between the two blocks' pressures.
    pub lopsided_denial: f32,
    /// Adds to a constraint's typical damage, so that small differences in that count for little.
    pub typical_base: f32,
    /// The power of a constraint's typical damage in its score. Its best pair's merit has the power 1.
    pub typical_power: f32,
    /// The power of a constraint's priority in its score.
    pub priority_power: f32,
    /// Comes off a shortlisted constraint's score, by its class, where the look-ahead overrates that class.
    pub handicap: [f32; CLASSES],
}

impl Weights {
    /// Fitted at 42 steps, on whole trees.
    pub const FITTED: Self = Self {
        scarce_pressure: 0.19,
        scarce_pull: 4.1,
        own_loads: 9.5,
        negligible_pull: 41.0,
        urgency: [1.0, 1.0, 0.009, 0.003, 0.0007, 2.5, 1.0, 0.66, 0.48, 0.27],
        base_damage: 2.6,
        shared_damage: 2.1,
        later_damage: 0.023,
        scarce_damage: 0.33,
        denial_base: 2.3,
        added_denial: 0.16,
        scarce_denial: 1.9,
        lopsided_denial: 0.32,
        typical_base: 10.0,
        typical_power: 4.3,
        priority_power: 0.6,
        handicap: [1.0, 1.0, 1.0, 3.2, 4.2, 0.9, 1.1, 1.3, 1.5, 1.7],
    };

    /// Fitted at 70 steps, on estimates. There they take a sixth fewer nodes, but at 35 steps a few more.
    const FITTED_FAR: Self = Self {
        scarce_pressure: 0.062,
        scarce_pull: 28.0,
        own_loads: 5.7,
        negligible_pull: 210.0,
        urgency: [1.0, 1.0, 0.052, 0.0049, 0.00047, 2.9, 1.4, 0.85, 0.57, 0.069],
        base_damage: 1.5,
        shared_damage: 2.5,
        later_damage: 0.028,
        scarce_damage: 0.52,
        denial_base: 3.5,
        added_denial: 0.24,
        scarce_denial: 0.68,
        lopsided_denial: 0.15,
        typical_base: 3.0,
        typical_power: 4.7,
        priority_power: 0.32,
        handicap: [1.0, 1.0, 0.44, 1.2, 3.4, 0.97, 1.5, 1.3, 1.1, 0.49],
    };

    /// Those for the whole tree of an instance. Very long workflows are decided by local conflicts, as small ones are.
    #[must_use]
    pub fn for_steps(steps: usize) -> &'static Self {
        if (56..=160).contains(&steps) { &Self::FITTED_FAR } else { &Self::FITTED }
    }

    /// The weights that a tuner may scale. Class 0 never occurs, and class 1 is what the others are relative to.
    pub fn adjustable(&mut self) -> Vec<&mut f32> {
        let mut weights = vec![
            &mut self.scarce_pressure,
            &mut self.scarce_pull,
            &mut self.own_loads,
            &mut self.negligible_pull,
            &mut self.base_damage,
            &mut self.shared_damage,
            &mut self.later_damage,
            &mut self.scarce_damage,
            &mut self.denial_base,
            &mut self.added_denial,
            &mut self.scarce_denial,
            &mut self.lopsided_denial,
            &mut self.typical_base,
            &mut self.typical_power,
            &mut self.priority_power,
        ];
        weights.extend(&mut self.urgency[2..]);
        weights.extend(&mut self.handicap[2..]);
        weights
    }
}
