//! The sets that the engines and the proof writer work with. Only sets of users grow with n.
//!
//! The functions here treat a slice of words as a bitset. They index where `zip` would read better, since parts of
//! `zip` are not inlined across codegen units.

mod arena;
mod bits;
mod indices;
mod table;

pub(crate) use arena::Arena;
pub(crate) use bits::{Bits, FixedArray};
pub(crate) use indices::{StampSet, UniqueQueue};
pub(crate) use table::SetTable;

use crate::model::ones;

/// Where a set of users is in its [`Arena`] or [`SetTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SetId(u32);

impl SetId {
    pub const FIRST: Self = Self(0);

    #[inline(always)]
    fn index(self) -> usize {
        self.0 as usize
    }
}

#[inline]
pub(crate) fn meet(first: &[u64], second: &[u64]) -> bool {
    let second = &second[..first.len()];
    (0..first.len()).any(|at| first[at] & second[at] != 0)
}

#[inline]
pub(crate) fn is_subset(part: &[u64], whole: &[u64]) -> bool {
    let whole = &whole[..part.len()];
    (0..part.len()).all(|at| part[at] & !whole[at] == 0)
}

#[inline]
pub(crate) fn intersect(set: &mut [u64], with: &[u64]) {
    let with = &with[..set.len()];
    for at in 0..set.len() {
        set[at] &= with[at];
    }
}

#[inline]
pub(crate) fn unite(set: &mut [u64], with: &[u64]) {
    set.iter_mut().zip(with).for_each(|(ours, theirs)| *ours |= theirs);
}

#[inline]
pub(crate) fn contains(set: &[u64], user: usize) -> bool {
    set[user / 64] >> (user % 64) & 1 == 1
}

#[inline]
pub(crate) fn insert(set: &mut [u64], user: usize) {
    set[user / 64] |= 1 << (user % 64);
}

#[inline]
pub(crate) fn remove(set: &mut [u64], user: usize) {
    set[user / 64] &= !(1 << (user % 64));
}

#[inline]
pub(crate) fn len(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

#[inline]
pub(crate) fn members(set: &[u64]) -> impl Iterator<Item = usize> + '_ {
    set.iter().enumerate().flat_map(|(at, &word)| ones(word).map(move |bit| 64 * at + bit))
}

/// The first user of a set who is not in another.
#[inline]
pub(crate) fn first_outside(set: &[u64], other: &[u64]) -> Option<usize> {
    let mut words = set.iter().zip(other).map(|(ours, theirs)| ours & !theirs).enumerate();
    words.find(|&(_, word)| word != 0).map(|(at, word)| 64 * at + word.trailing_zeros() as usize)
}

/// A user in both sets who passes a test. The search begins in the word of the user `start`, and wraps around.
#[inline]
pub(crate) fn find_common(
    first: &[u64],
    second: &[u64],
    start: usize,
    is_suitable: impl Fn(usize) -> bool,
) -> Option<usize> {
    let second = &second[..first.len()];
    #[expect(clippy::cast_possible_truncation, reason = "it is below 64")]
    let turn = (start % 64) as u32;
    let mut at = start / 64;
    for _ in 0..first.len() {
        let mut common = (first[at] & second[at]).rotate_right(turn);
        while common != 0 {
            let user = at * 64 + ((common.trailing_zeros() + turn) % 64) as usize;
            if is_suitable(user) {
                return Some(user);
            }
            common &= common - 1;
        }
        at = if at + 1 == first.len() { 0 } else { at + 1 };
    }
    None
}

/// The set's user, if it has exactly one.
#[inline]
pub(crate) fn sole_member(set: &[u64]) -> Option<usize> {
    let at = set.iter().position(|&word| word != 0)?;
    let is_sole = set[at].is_power_of_two() && set[at + 1..].iter().all(|&word| word == 0);
    is_sole.then(|| 64 * at + set[at].trailing_zeros() as usize)
}
