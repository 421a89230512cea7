//! Two small collections of indices that cost nothing to empty.
//!
//! Invariant: neither holds an index twice.

use std::collections::VecDeque;

/// A set of the indices below some bound.
pub(super) struct Marks {
    /// An index is in the set if its stamp is the current one.
    stamps: Vec<u64>,
    current: u64,
}

impl Marks {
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

    /// Adds an index, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, index: usize) -> bool {
        std::mem::replace(&mut self.stamps[index], self.current) != self.current
    }
}

/// Indices that wait for their turn, first come first served.
#[derive(Default)]
pub(super) struct Queue {
    waiting: VecDeque<usize>,
    is_waiting: Vec<bool>,
}

impl Queue {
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
