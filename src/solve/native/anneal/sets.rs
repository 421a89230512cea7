//! Sets of users as rows of words.
//!
//! Invariant: all rows have the same length, and no row has a bit past the last user.

use std::ops::{Index, IndexMut};

use crate::model::UserSet;

/// Numbered sets of users.
#[derive(Clone)]
pub(super) struct Rows {
    width: usize,
    words: Vec<u64>,
}

impl Rows {
    pub fn new<'a>(users: usize, sets: impl IntoIterator<Item = &'a UserSet>) -> Self {
        let mut rows = Self { width: users.div_ceil(64), words: Vec::new() };
        for set in sets {
            rows.push(set);
        }
        rows
    }

    /// Gives the new row's number.
    pub fn push(&mut self, set: &UserSet) -> usize {
        let row = self.words.len() / self.width;
        self.words.extend(set.words());
        self.words.resize((row + 1) * self.width, 0);
        row
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.words.as_slice())
    }
}

impl Index<usize> for Rows {
    type Output = [u64];

    #[inline]
    fn index(&self, row: usize) -> &[u64] {
        &self.words[row * self.width..][..self.width]
    }
}

impl IndexMut<usize> for Rows {
    #[inline]
    fn index_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.width..][..self.width]
    }
}

#[inline]
pub(super) fn contains(set: &[u64], user: usize) -> bool {
    set[user / 64] >> (user % 64) & 1 == 1
}

#[inline]
pub(super) fn intersect(set: &mut [u64], with: &[u64]) {
    for at in 0..set.len().min(with.len()) {
        set[at] &= with[at];
    }
}

/// The first user in both sets who passes a test, going round from about the user `start`.
#[inline]
pub(super) fn find_common(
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
