//! Chooses the pair of blocks to branch on while small at-most constraints are open. Any mergeable pair would be
//! correct, so everything here affects speed alone.
//!
//! A good branch fails soon on both sides. The *pressure* on a block is the load of its constraints, and the *damage*
//! of a merge is the load that it would add. The rule shortlists tight constraints among blocks under pressure,
//! takes the one all of whose merges do damage, and in it the merge that does most.

use super::at_most::{PAIRS, POSITIONS};
use super::bits::Table;
use super::load::{CLASSES, Classes, LOAD_OF_CLASS, Loads};
use super::lookahead::{LANES, try_merges};
use super::propagate::Node;
use super::weights::Weights;
use crate::model::{Plan, ones};
use crate::solve::native::path::Decision;
use crate::solve::native::random::Random;

/// Classes of constraints from the most promising. Class 0 is empty after propagation.
const CLASS_ORDER: [usize; CLASSES - 1] = [1, 5, 6, 7, 2, 8, 9, 3, 4];
/// The low bits of a shortlisted constraint's tag hold its class.
const CLASS_BITS: usize = 4;
/// Classes are ranked until this many constraints have been seen.
const ENOUGH_CONSTRAINTS: usize = 12;
const SHORTLIST: usize = 4;
/// Shortlisted constraints are looked into until they have given this many pairs.
const ENOUGH_PAIRS: usize = 11;
const MOST_PAIRS: usize = (ENOUGH_PAIRS + PAIRS.len() + LANES).next_multiple_of(LANES);
/// A constraint's own load is in the pressure on its blocks about this many times.
const OWN_LOADS: u32 = 6;
/// Keeps the claim of a constraint without neighbours above zero.
const LEAST_PRESSURE: u32 = 6;
/// When looking for a plan, damage well under this hardly counts against a merge.
const TOLERATED_DAMAGE: f32 = 20.0;

/// What the search does next at a consistent node.
pub(super) enum Next {
    Branch(Decision),
    /// The decision is known to fail, so it needs no branch.
    Deny(Decision),
    /// The state has changed, so look again.
    Retry,
    Found(Plan),
}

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

/// The merges that are considered at one node, and what is known about them.
struct Candidates<const W: usize, const C: usize> {
    loads: Loads<C>,
    /// By root.
    pressures: Table<u32, W>,
    /// The constraints with the best claims, tagged with their number and class.
    shortlist: [Ranked; SHORTLIST],
    /// How many of them have their pairs listed.
    listed: usize,
    /// Where each listed constraint's pairs end.
    ends: [usize; SHORTLIST],
    /// Pairs of roots, padded to a whole number of vectors.
    pairs: [[usize; 2]; MOST_PAIRS],
    /// For each pair, the pressure that the merged block would be under.
    pressures_after: [[u32; LANES]; MOST_PAIRS / LANES],
}

impl<const W: usize, const C: usize> Node<'_, W, C> {
    /// A decision on a pair, if some small constraint is open. Given random numbers, it aims at a plan and not at a
    /// small tree.
    #[inline(always)]
    pub fn pair_decision(&self, weights: &Weights, for_a_plan: Option<&mut Random>) -> Option<Next> {
        let state = &*self.state;
        if state.views.open.is_empty() {
            return None;
        }
        let classes = Classes::of(&state.views);
        let mut candidates = Candidates {
            loads: classes.loads(),
            pressures: Table::filled(0),
            shortlist: [Ranked::default(); _],
            listed: 0,
            ends: [0; _],
            pairs: [[0; 2]; _],
            pressures_after: [[0; _]; _],
        };
        for root in state.roots {
            candidates.pressures[root] = candidates.loads.sum_over(state.blocks[root].footprint.constraints);
        }
        candidates.shortlist = self.shortlist(&classes, &candidates.pressures, weights);
        let count = self.list_pairs(&mut candidates);
        for batch in 0..count.div_ceil(LANES) {
            let effects = try_merges(state, &candidates.pairs[batch * LANES..]);
            if let Some(lane) = effects.fatal {
                let [first, second] = candidates.pairs[batch * LANES + lane];
                return Some(Next::Deny(Decision::Merge(first, second)));
            }
            candidates.pressures_after[batch] = effects.loads;
        }
        let chosen = match for_a_plan {
            Some(random) => self.most_promising(&candidates, weights, random),
            None => self.most_damaging(&candidates, weights),
        };
        let [first, second] = candidates.pairs[chosen];
        Some(Next::Branch(Decision::Merge(first, second)))
    }

    /// The most urgent constraints among the blocks under most pressure.
    #[inline(always)]
    fn shortlist(&self, classes: &Classes<C>, pressures: &Table<u32, W>, weights: &Weights) -> [Ranked; SHORTLIST] {
        let mut shortlist = [Ranked::default(); SHORTLIST];
        let mut seen = 0;
        for class in CLASS_ORDER {
            for constraint in classes.members[class] {
                let scope = &self.problem.small[constraint];
                let mut pressure = 0;
                for position in 0..POSITIONS {
                    pressure += pressures[self.state.root(scope.step(position))];
                }
                let own = OWN_LOADS * u32::from(LOAD_OF_CLASS[class]);
                let from_others = (pressure.saturating_sub(own) + LEAST_PRESSURE) as f32;
                let claim = weights.urgency[class] * from_others * from_others;
                let mut ranked = Ranked::new(claim, constraint << CLASS_BITS | class);
                for place in &mut shortlist {
                    let displaced = ranked.min(*place);
                    *place = ranked.max(*place);
                    ranked = displaced;
                }
                seen += 1;
            }
            if seen >= ENOUGH_CONSTRAINTS {
                break;
            }
        }
        shortlist
    }

    /// Lists the mergeable pairs of the first shortlisted constraints, and gives their number.
    #[inline(always)]
    fn list_pairs(&self, candidates: &mut Candidates<W, C>) -> usize {
        let state = &*self.state;
        let mut count = 0;
        for rank in 0..SHORTLIST {
            if count >= ENOUGH_PAIRS || candidates.shortlist[rank] == Ranked::default() {
                break;
            }
            let constraint = candidates.shortlist[rank].tag() >> CLASS_BITS;
            let scope = &self.problem.small[constraint];
            for pair in ones(state.views.pairs_of(constraint)) {
                let (first, second) = PAIRS[pair];
                candidates.pairs[count] = [state.root(scope.step(first)), state.root(scope.step(second))];
                count += 1;
            }
            candidates.ends[rank] = count;
            candidates.listed = rank + 1;
        }
        debug_assert!(count > 0, "an open constraint has a mergeable pair after propagation");
        for padding in 0..LANES - 1 {
            candidates.pairs[count + padding] = candidates.pairs[0];
        }
        count
    }

    /// The position of the pair that is likely to give the smallest tree.
    #[inline(always)]
    fn most_damaging(&self, candidates: &Candidates<W, C>, weights: &Weights) -> usize {
        let mut best = Ranked::default();
        let mut start = 0;
        for rank in 0..candidates.listed {
            let end = candidates.ends[rank];
            let mut best_pair = Ranked::default();
            let mut sum_of_inverses = 0.0;
            for at in start..end {
                let (damage, shared) = self.damage(candidates, at, weights);
                sum_of_inverses += 1.0 / damage;
                best_pair = best_pair.max(Ranked::new(damage * (shared + weights.denial_base), at));
            }
            // The harmonic mean, since the merge that does least has the largest subtree.
            let typical_damage = (end - start) as f32 / sum_of_inverses;
            let constraint = candidates.shortlist[rank];
            let score = rough_log(best_pair.score())
                + weights.typical_power * rough_log(typical_damage)
                + weights.claim_power * rough_log(constraint.score())
                - weights.handicap[constraint.tag() % (1 << CLASS_BITS)];
            best = best.max(Ranked::new(score, best_pair.tag()));
            start = end;
        }
        best.tag()
    }

    /// The position of the first constraint's pair that is likeliest to be in a plan.
    #[inline(always)]
    fn most_promising(&self, candidates: &Candidates<W, C>, weights: &Weights, random: &mut Random) -> usize {
        let mut best = Ranked::default();
        for at in 0..candidates.ends[0] {
            let [first, second] = candidates.pairs[at];
            let (damage, shared) = self.damage(candidates, at, weights);
            let users = self.arena.count_common(self.state.blocks[first].users, self.state.blocks[second].users);
            let promise = shared * shared * (users as f32).sqrt() / (damage + TOLERATED_DAMAGE);
            best = best.max(Ranked::new(promise * random.factor(), at));
        }
        best.tag()
    }

    /// A candidate's damage, and the load of the constraints that hold both its blocks, which denying it tightens.
    #[inline(always)]
    fn damage(&self, candidates: &Candidates<W, C>, at: usize, weights: &Weights) -> (f32, f32) {
        let [first, second] = candidates.pairs[at];
        let constraints = |root: usize| self.state.blocks[root].footprint.constraints;
        let shared = candidates.loads.sum_over(constraints(first) & constraints(second)) as f32;
        let on_first = candidates.pressures[first] as f32;
        let on_second = candidates.pressures[second] as f32;
        let added = candidates.pressures_after[at / LANES][at % LANES] as f32 - (on_first + on_second);
        let damage = added + weights.shared_damage * shared + weights.later_damage * on_first * on_second
            - weights.negligible_damage;
        (damage.max(weights.least_damage), shared)
    }
}
