//! What is left to decide about the general disjunctions. There may be very many, so it is never copied: each set keeps
//! a list of its removals, to undo them.

use crate::model::UserSet;
use crate::solve::sets;

pub(super) struct DisjunctionStatus {
    /// The disjunctions that some plan of the current state might break.
    pub live: ShrinkingSet,
    /// The options that some plan of the current state might take.
    pub live_options: ShrinkingSet,
    /// The disjunctions whose triggers some plan of the current state might avoid.
    pub avoidable: ShrinkingSet,
}

/// A [`DisjunctionStatus`] to go back to.
#[derive(Clone, Copy)]
pub(super) struct DisjunctionSavepoint {
    live: usize,
    live_options: usize,
    avoidable: usize,
}

impl DisjunctionStatus {
    pub fn new(disjunctions: usize, options: usize) -> Self {
        Self {
            live: ShrinkingSet::all(disjunctions),
            live_options: ShrinkingSet::all(options),
            avoidable: ShrinkingSet::all(disjunctions),
        }
    }

    pub fn bytes(&self) -> usize {
        self.live.bytes() + self.live_options.bytes() + self.avoidable.bytes()
    }

    #[inline(always)]
    pub fn savepoint(&self) -> DisjunctionSavepoint {
        DisjunctionSavepoint {
            live: self.live.mark(),
            live_options: self.live_options.mark(),
            avoidable: self.avoidable.mark(),
        }
    }

    #[inline(always)]
    pub fn restore(&mut self, savepoint: DisjunctionSavepoint) {
        self.live.restore(savepoint.live);
        self.live_options.restore(savepoint.live_options);
        self.avoidable.restore(savepoint.avoidable);
    }
}

/// A set whose capacity is known only at run time. Members leave, and come back only in the reverse order.
pub(super) struct ShrinkingSet {
    words: Vec<u64>,
    removed: Vec<usize>,
}

impl ShrinkingSet {
    pub fn all(count: usize) -> Self {
        Self { words: UserSet::all(count).words().to_vec(), removed: Vec::new() }
    }

    #[inline(always)]
    pub fn contains(&self, member: usize) -> bool {
        sets::contains(&self.words, member)
    }

    #[inline(always)]
    pub fn remove(&mut self, member: usize) {
        if self.contains(member) {
            sets::remove(&mut self.words, member);
            self.removed.push(member);
        }
    }

    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.removed.len()
    }

    /// Brings back the members that have left since the mark.
    #[inline(always)]
    pub fn restore(&mut self, mark: usize) {
        while self.removed.len() > mark
            && let Some(member) = self.removed.pop()
        {
            sets::insert(&mut self.words, member);
        }
    }

    #[inline(always)]
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        sets::members(&self.words)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.words.as_slice()) + self.removed.capacity() * size_of::<usize>()
    }
}
