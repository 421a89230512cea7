//! Sets of users as plain slices of words, without the arena's padding, for the learner and the local search.
//!
//! Invariant: every set has the same number of words. The table is a stack, so backtracking frees the newest sets.

use std::ops::{Index, IndexMut};

use super::{SetId, intersect};
use crate::solve::cdcl::compact;

#[derive(Clone)]
pub(crate) struct SetTable {
    width: usize,
    count: usize,
    words: Vec<u64>,
}

impl SetTable {
    pub fn new(users: usize) -> Self {
        Self { width: users.div_ceil(64), count: 0, words: Vec::new() }
    }

    pub fn bytes_in_use(&self) -> usize {
        size_of_val(self.words.as_slice())
    }

    pub fn bytes_allocated(&self) -> usize {
        self.words.capacity() * size_of::<u64>()
    }

    /// The number of words in a set.
    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn get(&self, set: SetId) -> &[u64] {
        &self[set.index()]
    }

    /// Stores a set that may lack its last words.
    pub fn push(&mut self, words: &[u64]) -> SetId {
        self.words.extend(words);
        self.count += 1;
        self.words.resize(self.count * self.width, 0);
        SetId(compact(self.count - 1))
    }

    #[inline]
    pub fn push_intersection(&mut self, first: SetId, second: SetId) -> SetId {
        let start = first.index() * self.width;
        self.words.extend_from_within(start..start + self.width);
        self.count += 1;
        self.narrow_newest(second);
        SetId(compact(self.count - 1))
    }

    /// Intersects the newest set with an older one.
    #[inline]
    pub fn narrow_newest(&mut self, with: SetId) {
        let (older, newest) = self.words.split_at_mut((self.count - 1) * self.width);
        intersect(newest, &older[with.index() * self.width..][..self.width]);
    }

    #[inline]
    pub fn pop(&mut self) {
        self.count -= 1;
        self.words.truncate(self.count * self.width);
    }
}

/// Sets are numbered from 0 in the order in which they were stored, so a table can hold one for each step or block.
impl Index<usize> for SetTable {
    type Output = [u64];

    #[inline]
    fn index(&self, number: usize) -> &[u64] {
        &self.words[number * self.width..][..self.width]
    }
}

impl IndexMut<usize> for SetTable {
    #[inline]
    fn index_mut(&mut self, number: usize) -> &mut [u64] {
        &mut self.words[number * self.width..][..self.width]
    }
}
