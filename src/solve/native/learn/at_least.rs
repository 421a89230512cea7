//! At-least bounds, which are also how wide separations and the conditions of SUAL constraints are stated.
//!
//! Invariant: after propagation, each bound whose guard is not false has as many blocks as it needs that can be given
//! different users. If its guard is true and it has no block to spare, the pairs across its blocks are false.

use super::Learner;
use super::explain::NOW;
use super::matching::IncrementalMatching;
use super::reason::{LitReason, Propagation};
use super::vocabulary::Effect;
use crate::solve::cdcl::{Lit, compact};
use crate::solve::sets;

/// While `guard` is true, `scope` meets at least `needed` blocks. The scope is in ascending order.
pub(super) struct AtLeast {
    pub guard: Lit,
    pub scope: Vec<usize>,
    pub needed: usize,
}

pub(super) struct AtLeastBounds {
    pub bounds: Vec<AtLeast>,
    /// By step: the bounds whose scope has it.
    pub of_step: Vec<Vec<usize>>,
}

impl Learner<'_> {
    pub(super) fn add_at_least(&mut self, guard: Lit, scope: Vec<usize>, needed: usize) {
        let index = self.at_least.bounds.len();
        if scope.len() <= self.settings.widest_at_least_with_pairs {
            self.pairs_among(&scope);
        }
        for &step in &scope {
            self.at_least.of_step[step].push(index);
        }
        self.vocabulary.effects[guard.index()].push(Effect::WakeAtLeast(compact(index)));
        self.worklist.at_least.push(index);
        self.at_least.bounds.push(AtLeast { guard, scope, needed });
    }

    pub(super) fn revise_at_least(&mut self, index: usize) -> Propagation {
        let AtLeast { guard, ref scope, needed } = self.at_least.bounds[index];
        if self.trail.is_false(guard) {
            return Ok(());
        }
        self.ticks += 10 + scope.len() as u64 * (2 + self.set_ticks());
        let steps = self.blocks.representatives(scope, &mut self.marks);
        if steps.len() < needed {
            let mut explanation = Vec::new();
            self.why_few_blocks(index, NOW, &mut explanation);
            return self.trail.imply_by(!guard, &explanation);
        }
        if steps.len() == needed && self.trail.is_true(guard) {
            self.keep_blocks_apart(index);
        }
        let has_plenty = |&&step: &&usize| sets::members(self.blocks.users(step)).nth(needed - 1).is_some();
        if steps.iter().filter(has_plenty).count() >= needed {
            return Ok(());
        }
        let mut matching = self.match_blocks(&steps, needed);
        if matching.placed().count() == needed {
            return Ok(());
        }
        // The scope has no more users than the crowded blocks have between them, and one for each other block.
        let shortage = matching.shortage_of_all(&self.blocks);
        let mut explanation = Vec::new();
        self.why_few_blocks(index, NOW, &mut explanation);
        for &step in &shortage.steps {
            self.why_within(step, &shortage.users, &mut explanation);
        }
        self.trail.imply_by(!guard, &explanation)
    }

    fn keep_blocks_apart(&mut self, index: usize) {
        let scope = &self.at_least.bounds[index].scope;
        self.marks.clear();
        for &step in scope {
            self.ticks += self.vocabulary.pairs[step].len() as u64;
            for pair in &self.vocabulary.pairs[step] {
                let other = pair.other as usize;
                let is_across = self.marks.contains(other) && self.blocks.root(other) != self.blocks.root(step);
                if is_across && self.trail.is_open(pair.same) {
                    self.trail.assign(!pair.same, LitReason::NoBlockToSpare(compact(index)));
                }
            }
            self.marks.insert(step);
        }
    }

    /// Gives different users to as many of the steps' blocks as it can, up to the number needed.
    pub(super) fn match_blocks(&mut self, steps: &[usize], needed: usize) -> IncrementalMatching {
        let mut matching = IncrementalMatching::new(self.blocks.sets.width());
        let mut placed = 0;
        for &step in steps {
            if placed < needed {
                let seat = matching.add(step);
                placed += usize::from(matching.place(seat, &self.blocks, |_| 1));
            }
        }
        self.ticks += matching.take_ticks();
        matching
    }
}
