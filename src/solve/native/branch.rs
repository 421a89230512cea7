//! Chooses the pair of blocks to branch on while small at-most constraints are open.
//!
//! A good branch fails soon on both sides. So it takes a tight constraint among loaded blocks, all of whose merges
//! would tighten their neighbours, and the merge in it that does most. Any mergeable pair would be correct: the
//! numbers here were fitted by CMA-ES to the size of unsat trees, on seeds from 1000 up, and affect speed alone.

use super::at_most::{PAIRS, POSITIONS};
use super::bits::Table;
use super::load::{CLASSES, Classes, LOAD_OF_CLASS, Loads};
use super::lookahead::{LANES, try_merges};
use super::propagate::Node;
use super::search::{Decision, Next};
use super::tactic::Noise;
use crate::model::ones;

/// Classes of constraints from the most promising. Class 0 is empty after propagation.
const CLASS_ORDER: [usize; CLASSES - 1] = [1, 5, 6, 7, 2, 8, 9, 3, 4];
const URGENCY_OF_CLASS: [f32; CLASSES] = [1.0, 1.0, 0.008, 0.003, 0.0007, 2.7, 1.3, 0.9, 0.58, 0.29];
const BONUS_OF_CLASS: [f32; CLASSES] = [0.0, 0.0, -1.6, -2.2, -3.2, -0.1, -0.5, -0.4, -0.4, -0.4];
/// Classes are ranked until this many constraints have been seen.
const ENOUGH_CONSTRAINTS: usize = 12;
const SHORTLIST: usize = 4;
/// Shortlisted constraints are looked into until they have given this many pairs.
const ENOUGH_PAIRS: usize = 11;
const MOST_PAIRS: usize = (ENOUGH_PAIRS + PAIRS.len() + LANES).next_multiple_of(LANES);

/// A score with a small tag in its low bits. Positive floats order like their bits, so the best of many is found
/// by integer maxima, with no branch to mispredict.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Ranked(u64);

impl Ranked {
    #[inline(always)]
    fn new(score: f32, tag: usize) -> Self {
        Self(u64::from(score.to_bits()) << 32 | tag as u64)
    }

    #[inline(always)]
    fn score(self) -> f32 {
        f32::from_bits((self.0 >> 32) as u32)
    }

    #[inline(always)]
    fn tag(self) -> usize {
        (self.0 & 0xFFFF_FFFF) as usize
    }
}

/// log2, plus 127, to within 0.09. Unlike the library's, it is the same on every platform.
#[inline(always)]
fn rough_log(value: f32) -> f32 {
    value.to_bits() as f32 / (1 << 23) as f32
}

/// The load on each block: the sum over its constraints.
type Pressures<const W: usize> = Table<u32, W>;

impl<const W: usize, const C: usize> Node<'_, W, C> {
    /// With noise it looks for a plan and not for a small tree: it takes the merge that does the least harm.
    #[inline(always)]
    pub fn pair_decision(&self, gentle: Option<&mut Noise>) -> Option<Next> {
        let state = &*self.state;
        if state.views.open.is_empty() {
            return None;
        }
        let classes = Classes::of(&state.views);
        let loads = classes.loads();
        let mut pressures = Pressures::<W>::filled(0);
        for root in state.roots {
            pressures[root] = loads.sum_over(state.blocks[root].footprint.constraints);
        }
        let shortlist = self.shortlist(&classes, &pressures);

        let (mut pairs, mut count, mut ends, mut listed) = ([[0; 2]; MOST_PAIRS], 0, [0; SHORTLIST], 0);
        while count < ENOUGH_PAIRS && listed < SHORTLIST && shortlist[listed] != Ranked::default() {
            let constraint = shortlist[listed].tag() >> 4;
            let scope = &self.problem.small[constraint];
            for pair in ones(state.views.pairs_of(constraint)) {
                pairs[count] = [state.root(scope.step(PAIRS[pair].0)), state.root(scope.step(PAIRS[pair].1))];
                count += 1;
            }
            (ends[listed], listed) = (count, listed + 1);
        }
        for padding in 0..LANES - 1 {
            pairs[count + padding] = pairs[0];
        }

        let mut loads_after = [[0; LANES]; MOST_PAIRS / LANES];
        for (batch, after) in loads_after[..count.div_ceil(LANES)].iter_mut().enumerate() {
            let effects = try_merges(state, &pairs[batch * LANES..]);
            if let Some(lane) = effects.fatal {
                let [first, second] = pairs[batch * LANES + lane];
                return Some(Next::Deny(Decision::Merge(first, second)));
            }
            *after = effects.loads;
        }

        if let Some(noise) = gentle {
            let mut best = Ranked::default();
            for at in 0..ends[0] {
                let [first, second] = pairs[at];
                let (damage, shared) = self.damage(pairs[at], loads_after[at / LANES][at % LANES], &loads, &pressures);
                let users = self.arena.count_common(state.blocks[first].users, state.blocks[second].users) as f32;
                let promise = shared * shared * users.sqrt() / (damage + 20.0);
                best = best.max(Ranked::new(promise * noise.factor(), at));
            }
            return Some(Next::Branch(Decision::Merge(pairs[best.tag()][0], pairs[best.tag()][1])));
        }

        let (mut best, mut start) = (Ranked::default(), 0);
        for (rank, &end) in ends[..listed].iter().enumerate() {
            let constraint = shortlist[rank];
            let (mut best_pair, mut ease) = (Ranked::default(), 0.0);
            for at in start..end {
                let (damage, shared) = self.damage(pairs[at], loads_after[at / LANES][at % LANES], &loads, &pressures);
                ease += 1.0 / damage;
                best_pair = best_pair.max(Ranked::new(damage * (shared + 6.6), at));
            }
            // The harmonic mean, since the merge that does least has the largest subtree.
            let typical_damage = (end - start) as f32 / ease;
            let score = rough_log(best_pair.score())
                + 2.5 * rough_log(typical_damage)
                + 1.3 * rough_log(constraint.score())
                + BONUS_OF_CLASS[constraint.tag() & 15];
            (best, start) = (best.max(Ranked::new(score, best_pair.tag())), end);
        }
        let [first, second] = pairs[best.tag()];
        Some(Next::Branch(Decision::Merge(first, second)))
    }

    /// The most urgent constraints among the most loaded blocks, tagged with their number and class.
    #[inline(always)]
    fn shortlist(&self, classes: &Classes<C>, pressures: &Pressures<W>) -> [Ranked; SHORTLIST] {
        let (mut shortlist, mut seen) = ([Ranked::default(); SHORTLIST], 0);
        for class in CLASS_ORDER {
            for constraint in classes.members[class] {
                let (scope, mut pressure) = (&self.problem.small[constraint], 0);
                for position in 0..POSITIONS {
                    pressure += pressures[self.state.root(scope.step(position))];
                }
                let from_others = (pressure.saturating_sub(6 * u32::from(LOAD_OF_CLASS[class])) + 6) as f32;
                let mut ranked =
                    Ranked::new(URGENCY_OF_CLASS[class] * from_others * from_others, constraint << 4 | class);
                for place in &mut shortlist {
                    (*place, ranked) = (ranked.max(*place), ranked.min(*place));
                }
                seen += 1;
            }
            if seen >= ENOUGH_CONSTRAINTS {
                break;
            }
        }
        shortlist
    }

    /// How much a merge would tighten the instance, and the load of the constraints that denying it would tighten.
    #[inline(always)]
    fn damage(
        &self,
        [first, second]: [usize; 2],
        load_after: u32,
        loads: &Loads<C>,
        pressures: &Pressures<W>,
    ) -> (f32, f32) {
        let constraints = |root: usize| self.state.blocks[root].footprint.constraints;
        let shared = loads.sum_over(constraints(first) & constraints(second)) as f32;
        let (first, second) = (pressures[first] as f32, pressures[second] as f32);
        // The product stands for what the merged block will bar later: each side's limits fall on the other's partners.
        let damage = load_after as f32 - (first + second) + 1.8 * shared + 0.022 * first * second - 0.6;
        (damage.max(0.2), shared)
    }
}
