//! What a merge would do to the constraints around it, without making it.
//!
//! Views are bitwise, so one word of them copied into each lane of a vector tries four merges at once.

use super::at_most::{Footprint, POSITIONS, Views};
use super::load::Classes;
use super::state::SearchState;
use crate::solve::sets::Bits;

pub(super) const LANES: usize = 4;

pub(super) struct Effects {
    /// The load that the constraints on the merged block would have.
    pub loads: [u32; LANES],
    /// A lane whose merge would leave some constraint with no mergeable pair.
    pub fatal: Option<usize>,
}

/// Tries the first `LANES` pairs of roots.
#[inline(always)]
pub(super) fn try_merges<const W: usize, const C: usize>(state: &SearchState<W, C>, pairs: &[[usize; 2]]) -> Effects {
    let mut loads = [0; LANES];
    let mut stuck = Bits::<LANES>::EMPTY;
    for word in 0..C {
        let splat = |set: Bits<C>| Bits::from_words([set.words()[word]; LANES]);
        let mut merged = Footprint::<LANES>::NONE;
        let mut shared = Bits::EMPTY;
        for (lane, &[first, second]) in pairs[..LANES].iter().enumerate() {
            let first = &state.blocks[first].footprint;
            let second = &state.blocks[second].footprint;
            let either = |first: Bits<C>, second: Bits<C>| first.words()[word] | second.words()[word];
            for position in 0..POSITIONS {
                merged.places.0[position].set_word(lane, either(first.places.0[position], second.places.0[position]));
                merged.barred.0[position].set_word(lane, either(first.barred.0[position], second.barred.0[position]));
            }
            merged.constraints.set_word(lane, either(first.constraints, second.constraints));
            shared.set_word(lane, (first.constraints & second.constraints).words()[word]);
        }
        // Constraints that hold both blocks gain from the merge, and are left to the caller.
        let open = splat(state.views.open) & merged.constraints & !shared;
        let mut views = Views { open, needs_two: splat(state.views.needs_two), mergeable: [Bits::EMPTY; _] };
        for (pair, lanes) in views.mergeable.iter_mut().enumerate() {
            *lanes = splat(state.views.mergeable[pair]);
        }
        views.keep_apart(&merged.places, &merged.barred);
        let classes = Classes::of(&views);
        let after = classes.loads();
        for (lane, load) in loads.iter_mut().enumerate() {
            *load += after.sum_in_word(lane, u64::MAX);
        }
        stuck |= classes.stuck;
    }
    Effects { loads, fatal: if stuck.is_empty() { None } else { stuck.first().map(|bit| bit / 64) } }
}
