//! Chooses the pair of blocks to branch on while small at-most constraints are open. Any mergeable pair would be
//! correct, so everything here affects speed alone.
//!
//! It shortlists tight constraints on blocks that are under pressure. Of those it takes the one whose merges all do
//! much damage, and in that the merge which does most. `survey` defines pressure and damage.

use super::at_most::PAIRS;
use super::load::CLASSES;
use super::lookahead::{LANES, try_merges};
use super::propagate::SearchNode;
use super::survey::Survey;
use super::weights::Weights;
use crate::model::{Plan, ones};
use crate::solve::native::path::Decision;

/// Classes of constraints from the most promising. Class 0 is empty after propagation.
const CLASS_ORDER: [usize; CLASSES - 1] = [1, 5, 6, 7, 2, 8, 9, 3, 4];
/// The low bits of a shortlisted constraint's tag hold its class.
const CLASS_BITS: usize = 4;

/// How many merges are compared at a node. Near the leaves, a better choice saves less than it costs.
#[derive(Clone, Copy)]
pub(super) enum Breadth {
    Quick,
    Thorough,
}

/// The most constraints that are looked into, and the room for their pairs, for each [`Breadth`].
const QUICK: (usize, usize) = (4, 28);
const THOROUGH: (usize, usize) = (14, 88);
/// The last constraint's pairs, and the padding, come on top of those that are wanted.
const SPARE_ROOM: usize = PAIRS.len() + 2 * LANES - 1;
/// Classes are ranked until so many constraints have been seen for each place on the shortlist.
const SEEN_PER_PLACE: usize = 3;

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

/// The merges that are considered at one node.
struct Candidates<const SHORTLIST: usize, const ROOM: usize> {
    /// The constraints with the highest priorities, tagged with their number and class.
    shortlist: [Ranked; SHORTLIST],
    /// How many of them have their pairs listed.
    listed: usize,
    /// Where each listed constraint's pairs end.
    ends: [usize; SHORTLIST],
    /// Pairs of roots, padded to a whole number of vectors.
    pairs: [[usize; 2]; ROOM],
    /// For each pair, the pressure that the merged block would be under.
    pressures_after: [u32; ROOM],
}

impl<const W: usize, const C: usize> SearchNode<'_, W, C> {
    /// A decision on a pair, if some small constraint is open.
    #[inline(always)]
    pub fn pair_decision(&self, weights: &Weights, breadth: Breadth) -> Option<Next> {
        if self.state.views.open.is_empty() {
            return None;
        }
        let mut survey = Survey::new(self, weights);
        survey.measure_blocks();
        Some(match breadth {
            Breadth::Quick => self.best_pair::<{ QUICK.0 }, { QUICK.1 }>(&survey),
            Breadth::Thorough => self.best_pair::<{ THOROUGH.0 }, { THOROUGH.1 }>(&survey),
        })
    }

    #[inline(always)]
    fn best_pair<const SHORTLIST: usize, const ROOM: usize>(&self, survey: &Survey<W, C>) -> Next {
        let state = &*self.state;
        let mut candidates = Candidates::<SHORTLIST, ROOM> {
            shortlist: shortlist(survey),
            listed: 0,
            ends: [0; _],
            pairs: [[0; 2]; _],
            pressures_after: [0; _],
        };
        let count = self.list_pairs(survey, &mut candidates);
        for batch in 0..count.div_ceil(LANES) {
            let effects = try_merges(state, &candidates.pairs[batch * LANES..]);
            if let Some(lane) = effects.fatal {
                let [first, second] = candidates.pairs[batch * LANES + lane];
                return Next::Deny(Decision::Merge(first, second));
            }
            candidates.pressures_after[batch * LANES..][..LANES].copy_from_slice(&effects.loads);
        }
        let [first, second] = candidates.pairs[most_damaging(survey, &candidates)];
        Next::Branch(Decision::Merge(first, second))
    }

    /// Lists the mergeable pairs of the first shortlisted constraints, and returns their number.
    #[inline(always)]
    fn list_pairs<const SHORTLIST: usize, const ROOM: usize>(
        &self,
        survey: &Survey<W, C>,
        candidates: &mut Candidates<SHORTLIST, ROOM>,
    ) -> usize {
        let mut count = 0;
        for rank in 0..SHORTLIST {
            if count >= ROOM - SPARE_ROOM || candidates.shortlist[rank] == Ranked::default() {
                break;
            }
            let constraint = candidates.shortlist[rank].tag() >> CLASS_BITS;
            for pair in ones(self.state.views.pairs_of(constraint)) {
                candidates.pairs[count] = survey.roots(constraint, pair);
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
}

/// The constraints with the highest priorities.
#[inline(always)]
fn shortlist<const W: usize, const C: usize, const SHORTLIST: usize>(survey: &Survey<W, C>) -> [Ranked; SHORTLIST] {
    let mut shortlist = [Ranked::default(); SHORTLIST];
    let mut seen = 0;
    for class in CLASS_ORDER {
        for constraint in survey.classes.members[class] {
            let mut ranked = Ranked::new(survey.priority(constraint, class), constraint << CLASS_BITS | class);
            for place in &mut shortlist {
                let displaced = ranked.min(*place);
                *place = ranked.max(*place);
                ranked = displaced;
            }
            seen += 1;
        }
        if seen >= SEEN_PER_PLACE * SHORTLIST {
            break;
        }
    }
    shortlist
}

/// The position of the pair that is likely to give the smallest tree.
#[inline(always)]
fn most_damaging<const W: usize, const C: usize, const SHORTLIST: usize, const ROOM: usize>(
    survey: &Survey<W, C>,
    candidates: &Candidates<SHORTLIST, ROOM>,
) -> usize {
    let mut best = Ranked::default();
    let mut start = 0;
    for rank in 0..candidates.listed {
        let end = candidates.ends[rank];
        let mut best_pair = Ranked::default();
        let mut sum_of_inverses = 0.0;
        for at in start..end {
            let prospect = survey.prospect(candidates.pairs[at], candidates.pressures_after[at]);
            sum_of_inverses += 1.0 / prospect.damage;
            best_pair = best_pair.max(Ranked::new(prospect.merit, at));
        }
        let constraint = candidates.shortlist[rank];
        let class = constraint.tag() % (1 << CLASS_BITS);
        let score = survey.score(best_pair.score(), class, constraint.score(), (end - start) as f32 / sum_of_inverses);
        best = best.max(Ranked::new(score, best_pair.tag()));
        start = end;
    }
    best.tag()
}
