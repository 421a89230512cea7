//! A set and a queue of small numbers, such as steps.
//!
//! Invariant: neither holds an index twice.

use std::collections::VecDeque;

/// A set of the indices below some bound, which is emptied in constant time.
pub(crate) struct StampSet {
    /// An index is in the set if its stamp is the current one.
    stamps: Vec<u64>,
    current: u64,
}

impl StampSet {
    pub fn new(bound: usize) -> Self {
        Self { stamps: vec![0; bound], current: 1 }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.current += 1;
    }

    #[inline]
    pub fn contains(&self, index: usize) -> bool {
        self.stamps[index] == self.current
    }

    /// Adds an index, and returns whether it is new.
    #[inline]
    pub fn insert(&mut self, index: usize) -> bool {
        std::mem::replace(&mut self.stamps[index], self.current) != self.current
    }
}

/// A first-in, first-out queue that ignores an index which it already holds.
#[derive(Default)]
pub(crate) struct UniqueQueue {
    waiting: VecDeque<usize>,
    is_waiting: Vec<bool>,
}

impl UniqueQueue {
    #[inline]
    pub fn push(&mut self, index: usize) {
        if index >= self.is_waiting.len() {
            self.is_waiting.resize(index + 1, false);
        }
        if !std::mem::replace(&mut self.is_waiting[index], true) {
            self.waiting.push_back(index);
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        self.waiting.pop_front().inspect(|&index| self.is_waiting[index] = false)
    }

    #[inline]
    pub fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}
