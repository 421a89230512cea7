//! Cliques: sets of steps of which no two may share a user. They are grown greedily.

use super::sets::Bits;

/// The candidate that is apart from most of some steps. `apart` is by step.
pub(crate) fn most_apart<const W: usize>(candidates: Bits<W>, steps: Bits<W>, apart: &[Bits<W>]) -> Option<usize> {
    candidates.into_iter().max_by_key(|&step| (apart[step] & steps).len())
}

/// A clique among the candidates, to which none of them can be added.
pub(crate) fn clique_among<const W: usize>(mut candidates: Bits<W>, apart: &[Bits<W>]) -> Bits<W> {
    let mut clique = Bits::EMPTY;
    while let Some(step) = most_apart(candidates, candidates, apart) {
        clique.insert(step);
        candidates &= apart[step];
    }
    clique
}
