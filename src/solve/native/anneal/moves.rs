//! The changes that the search tries.
//!
//! Invariant: each leaves `flaws` in line with the state. How they weigh their options affects speed alone.

use super::choices::Way;
use super::{Anneal, pick};

/// A change that adds less weight than this has a chance.
const TEMPERATURE: f32 = 1.1;
/// What a visit costs beyond the lists and sets that it reads.
const EFFORT_PER_VISIT: u64 = 20;

/// Where a step might go.
#[derive(Clone, Copy)]
struct Target {
    block: usize,
    /// With whom it would fit there.
    user: Option<usize>,
    gain: f32,
}

impl Anneal {
    #[inline]
    fn noise(&mut self) -> f32 {
        TEMPERATURE * (self.random.factor() - 1.0)
    }

    /// Takes a step to the block that is best for it, which is often the one that it is in.
    pub(super) fn relocate(&mut self, step: usize) {
        self.staffing.first_user = self.random.below(self.staffing.user_count());
        if self.flaws.is_present(step) && self.find_user_for(step) {
            return;
        }
        let from = self.staffing.block_of()[step];
        self.effort +=
            EFFORT_PER_VISIT + self.counts.weigh(step, self.staffing.block_of(), &self.flaws, &mut self.gains);
        let mut best = Target { block: from, user: None, gain: self.gains.of(from) + self.noise() };
        if self.staffing.has_misfits(from) {
            best.gain -=
                self.staffing.cost(from, &self.flaws) - self.staffing.propose_user(from, Some(step), &self.flaws);
        }
        // Where users are few, a step may have to join a block that no constraint draws it to.
        let any_block = pick(&mut self.random, self.staffing.block_of());
        self.gains.attractive.extend([self.staffing.empty_block(), any_block]);
        for at in 0..self.gains.attractive.len() {
            let block = self.gains.attractive[at];
            if self.gains.of(block) + TEMPERATURE > best.gain && block != from {
                self.consider(step, block, &mut best);
            }
        }
        if best.block != from {
            self.staffing.relocate(step, best.block, best.user, &mut self.flaws);
            self.effort += self.counts.follow(step, from, self.staffing.block_of(), &mut self.flaws);
        }
    }

    #[inline]
    fn consider(&mut self, step: usize, block: usize, best: &mut Target) {
        let gain = self.gains.take(block) + self.noise();
        if gain <= best.gain {
            return;
        }
        let user = self.staffing.user_to_join(step, block);
        let gain = match user {
            Some(_) => gain,
            None if self.staffing.members(block).is_empty() => return,
            None => gain - self.flaws.weight(step),
        };
        if gain > best.gain {
            *best = Target { block, user, gain };
        }
    }

    /// Gives a misfit's block a user who suits it, unless that makes heavier misfits. Returns whether it now fits.
    fn find_user_for(&mut self, misfit: usize) -> bool {
        let block = self.staffing.block_of()[misfit];
        self.staffing.favour(misfit, self.random.below(self.staffing.members(block).len()));
        let gain = self.staffing.cost(block, &self.flaws) - self.staffing.propose_user(block, None, &self.flaws);
        let is_accepted = gain + self.noise() > self.noise();
        if is_accepted {
            self.staffing.accept_proposal(block, &mut self.flaws);
        } else {
            self.staffing.put_misfits_last(block, &self.flaws);
        }
        is_accepted && !self.flaws.is_present(misfit)
    }

    /// Tries another way to satisfy a disjunction.
    pub(super) fn switch(&mut self, choice: usize) {
        let ways = &self.choices.all[choice].ways;
        let old = self.choices.all[choice].chosen;
        let new = (old + 1 + self.random.below(ways.len() - 1)) % ways.len();
        let cost_of = |way: &Way| match *way {
            Way::Count(count) => self.counts.cost(count, &self.flaws),
            Way::Restrict(_) => 0.0,
        };
        let mut gain = cost_of(&ways[old]) - cost_of(&ways[new]);
        let mut blocks = std::mem::take(&mut self.gains.attractive);
        blocks.clear();
        let steps = ways[old].restricted_steps().iter().chain(ways[new].restricted_steps());
        blocks.extend(steps.map(|&step| self.staffing.block_of()[step]));
        blocks.sort_unstable();
        blocks.dedup();

        gain += self.noise() - self.noise();
        gain += blocks.iter().map(|&block| self.staffing.cost(block, &self.flaws)).sum::<f32>();
        self.choose(choice, new);
        for &block in &blocks {
            if gain > 0.0 {
                gain -= self.staffing.propose_user(block, None, &self.flaws);
            }
        }
        if gain > 0.0 {
            for &block in &blocks {
                self.staffing.staff(block, &mut self.flaws);
            }
        } else {
            self.choose(choice, old);
        }
        self.gains.attractive = blocks;
    }

    /// Puts a way in force in place of the chosen one, and leaves the blocks to be staffed again.
    fn choose(&mut self, choice: usize, way: usize) {
        let before = std::mem::replace(&mut self.choices.all[choice].chosen, way);
        for (changed, is_in_force) in [(before, false), (way, true)] {
            let changed = &self.choices.all[choice].ways[changed];
            if let Way::Count(count) = *changed {
                self.counts.set_in_force(count, is_in_force, &mut self.flaws);
            }
            for &step in changed.restricted_steps() {
                self.effort += self.choices.write_wanted(step, self.staffing.wanted_mut(step));
            }
        }
        self.effort += EFFORT_PER_VISIT;
    }
}
