//! Sets of users, the only thing in the engine that grows with n.
//!
//! Invariant: every set has the same number of words. The table is a stack, so backtracking frees the newest sets.
//!
//! The hot loops index where `zip` would read better, since parts of `zip` are not inlined across codegen units.

use super::literal::compact;
use crate::model::ones;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SetId(u32);

pub(super) struct Sets {
    width: usize,
    count: usize,
    words: Vec<u64>,
}

impl Sets {
    pub fn new(users: usize) -> Self {
        Self { width: users.div_ceil(64), count: 0, words: Vec::new() }
    }

    pub fn bytes(&self) -> usize {
        self.words.capacity() * size_of::<u64>()
    }

    /// The number of words in a set.
    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn get(&self, set: SetId) -> &[u64] {
        &self.words[set.0 as usize * self.width..][..self.width]
    }

    /// Stores a set that may lack its last words.
    pub fn push(&mut self, words: &[u64]) -> SetId {
        self.words.extend(words);
        self.words.resize((self.count + 1) * self.width, 0);
        self.newest()
    }

    /// Stores the intersection of two sets.
    #[inline]
    pub fn push_common(&mut self, first: SetId, second: SetId) -> SetId {
        let start = first.0 as usize * self.width;
        self.words.extend_from_within(start..start + self.width);
        let common = self.newest();
        self.narrow_newest(second);
        common
    }

    #[inline]
    fn newest(&mut self) -> SetId {
        self.count += 1;
        SetId(compact(self.count - 1))
    }

    /// Intersects the newest set with an older one.
    #[inline]
    pub fn narrow_newest(&mut self, with: SetId) {
        let (older, newest) = self.words.split_at_mut((self.count - 1) * self.width);
        intersect(newest, &older[with.0 as usize * self.width..][..self.width]);
    }

    #[inline]
    pub fn pop(&mut self) {
        self.count -= 1;
        self.words.truncate(self.count * self.width);
    }
}

#[inline]
pub(super) fn meet(first: &[u64], second: &[u64]) -> bool {
    let second = &second[..first.len()];
    (0..first.len()).any(|at| first[at] & second[at] != 0)
}

#[inline]
pub(super) fn is_subset(part: &[u64], whole: &[u64]) -> bool {
    let whole = &whole[..part.len()];
    (0..part.len()).all(|at| part[at] & !whole[at] == 0)
}

#[inline]
pub(super) fn intersect(set: &mut [u64], with: &[u64]) {
    let with = &with[..set.len()];
    for at in 0..set.len() {
        set[at] &= with[at];
    }
}

#[inline]
pub(super) fn contains(set: &[u64], user: usize) -> bool {
    set[user / 64] >> (user % 64) & 1 == 1
}

#[inline]
pub(super) fn insert(set: &mut [u64], user: usize) {
    set[user / 64] |= 1 << (user % 64);
}

#[inline]
pub(super) fn remove(set: &mut [u64], user: usize) {
    set[user / 64] &= !(1 << (user % 64));
}

#[inline]
pub(super) fn len(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

#[inline]
pub(super) fn members(set: &[u64]) -> impl Iterator<Item = usize> + '_ {
    set.iter().enumerate().flat_map(|(at, &word)| ones(word).map(move |bit| 64 * at + bit))
}

/// The first user of a set who is not in another.
#[inline]
pub(super) fn first_outside(set: &[u64], other: &[u64]) -> Option<usize> {
    let mut words = set.iter().zip(other).map(|(ours, theirs)| ours & !theirs).enumerate();
    words.find(|&(_, word)| word != 0).map(|(at, word)| 64 * at + word.trailing_zeros() as usize)
}

/// The set's user, if it has exactly one.
#[inline]
pub(super) fn sole_member(set: &[u64]) -> Option<usize> {
    let at = set.iter().position(|&word| word != 0)?;
    let is_sole = set[at].is_power_of_two() && set[at + 1..].iter().all(|&word| word == 0);
    is_sole.then(|| 64 * at + set[at].trailing_zeros() as usize)
}
