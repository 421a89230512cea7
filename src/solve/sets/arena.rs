//! Sets of users in vector-sized chunks on a stack, for the tree search and its replay in the proof writer.
//!
//! Invariant: a stored set never changes. So a state refers to it by its id, and backtracking only cuts the stack.

use super::{Bits, SetId};
use crate::model::{UserSet, ones};

/// Three AVX2 vectors: enough for n = 10k up to k = 76 in one piece, tested without a branch. Longer sets are
/// tested a chunk at a time and usually meet in the first.
const CHUNK_WORDS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(align(32))]
struct Chunk([u64; CHUNK_WORDS]);

impl Chunk {
    #[inline(always)]
    fn meets(&self, other: &Self) -> bool {
        let mut common = 0;
        for at in 0..CHUNK_WORDS {
            common |= self.0[at] & other.0[at];
        }
        common != 0
    }

    #[inline(always)]
    fn combined(mut self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        for at in 0..CHUNK_WORDS {
            self.0[at] = operation(self.0[at], other.0[at]);
        }
        self
    }
}

pub(crate) struct Arena {
    chunks: Vec<Chunk>,
    chunks_per_set: usize,
    words_per_set: usize,
    /// How many users there are for each one in the first chunk.
    users_per_sampled: f32,
}

impl Arena {
    pub fn new(users: usize) -> Self {
        Self {
            chunks: Vec::new(),
            chunks_per_set: users.div_ceil(64 * CHUNK_WORDS),
            words_per_set: users.div_ceil(64),
            users_per_sampled: (users as f32 / (64 * CHUNK_WORDS) as f32).max(1.0),
        }
    }

    /// The id that the next set will get.
    #[inline(always)]
    pub fn mark(&self) -> SetId {
        SetId(u32::try_from(self.chunks.len()).expect("sets of users take less than 400 GB"))
    }

    /// Forgets every set made since the mark.
    #[inline(always)]
    pub fn release(&mut self, mark: SetId) {
        debug_assert!(mark.index() <= self.chunks.len(), "marks are released from the latest");
        self.chunks.truncate(mark.index());
    }

    pub fn bytes(&self) -> usize {
        self.chunks.capacity() * size_of::<Chunk>()
    }

    pub fn store(&mut self, users: &UserSet) -> SetId {
        let id = self.mark();
        self.chunks.resize(id.index() + self.chunks_per_set, Chunk([0; CHUNK_WORDS]));
        for (chunk, words) in self.chunks[id.index()..].iter_mut().zip(users.words().chunks(CHUNK_WORDS)) {
            chunk.0[..words.len()].copy_from_slice(words);
        }
        id
    }

    #[inline(always)]
    fn get(&self, set: SetId) -> &[Chunk] {
        &self.chunks[set.index()..set.index() + self.chunks_per_set]
    }

    #[inline(always)]
    fn combine(&mut self, first: SetId, second: SetId, operation: impl Fn(u64, u64) -> u64 + Copy) -> SetId {
        let id = self.mark();
        for at in 0..self.chunks_per_set {
            self.chunks.push(self.chunks[first.index() + at].combined(&self.chunks[second.index() + at], operation));
        }
        id
    }

    #[inline(always)]
    pub fn intersection(&mut self, first: SetId, second: SetId) -> SetId {
        self.combine(first, second, |first, second| first & second)
    }

    pub fn difference(&mut self, first: SetId, second: SetId) -> SetId {
        self.combine(first, second, |first, second| first & !second)
    }

    /// The users who are missing from the fewest of some sets, and from how many. The sets are not all empty.
    pub fn lacking_fewest(&mut self, sets: &[SetId]) -> (usize, SetId) {
        let id = self.mark();
        let mut fewest = usize::MAX;
        // By how many sets they may be missing from: the users of one chunk.
        let mut within: Vec<Chunk> = Vec::new();
        for at in 0..self.chunks_per_set {
            within.clear();
            within.resize(sets.len(), Chunk([u64::MAX; CHUNK_WORDS]));
            for (seen, set) in sets.iter().enumerate() {
                let members = self.chunks[set.index() + at];
                for missing in (1..=seen).rev() {
                    let staying = within[missing].combined(&members, |users, members| users & members);
                    within[missing] = staying.combined(&within[missing - 1], |staying, joining| staying | joining);
                }
                within[0] = within[0].combined(&members, |users, members| users & members);
            }
            let least = within.iter().position(|users| users.meets(users)).unwrap_or(usize::MAX);
            if least < fewest {
                fewest = least;
                self.chunks[id.index()..].fill(Chunk([0; CHUNK_WORDS]));
            }
            self.chunks.push(within.get(fewest).copied().unwrap_or(Chunk([0; CHUNK_WORDS])));
        }
        (fewest, id)
    }

    /// Adds a later set to one that nothing refers to yet.
    pub fn extend(&mut self, unshared: SetId, by: SetId) {
        for at in 0..self.chunks_per_set {
            let union = self.chunks[unshared.index() + at]
                .combined(&self.chunks[by.index() + at], |first, second| first | second);
            self.chunks[unshared.index() + at] = union;
        }
    }

    #[inline(always)]
    pub fn meet(&self, first: SetId, second: SetId) -> bool {
        if self.chunks_per_set == 1 {
            return self.chunks[first.index()].meets(&self.chunks[second.index()]);
        }
        for at in 0..self.chunks_per_set {
            if self.chunks[first.index() + at].meets(&self.chunks[second.index() + at]) {
                return true;
            }
        }
        false
    }

    #[inline(always)]
    pub fn is_empty(&self, set: SetId) -> bool {
        !self.meet(set, set)
    }

    /// The members of `others` whose set, as `set_of` gives it, does not meet this one.
    #[inline(always)]
    pub fn disjoint_from<const W: usize>(
        &self,
        set: SetId,
        others: Bits<W>,
        set_of: impl Fn(usize) -> SetId,
    ) -> Bits<W> {
        let mut disjoint = Bits::EMPTY;
        if self.words_per_set == 1 {
            let own = self.word(set, 0);
            for other in others {
                disjoint.insert_if(other, own & self.word(set_of(other), 0) == 0);
            }
        } else if self.chunks_per_set == 1 {
            let own = &self.chunks[set.index()];
            for other in others {
                disjoint.insert_if(other, !own.meets(&self.chunks[set_of(other).index()]));
            }
        } else {
            for other in others {
                disjoint.insert_if(other, !self.meet(set, set_of(other)));
            }
        }
        disjoint
    }

    #[inline(always)]
    pub fn is_subset(&self, inner: SetId, outer: SetId) -> bool {
        for (at, inner) in self.get(inner).iter().enumerate() {
            if inner.meets(&inner.combined(&self.chunks[outer.index() + at], |_, outer| !outer)) {
                return false;
            }
        }
        true
    }

    pub fn len(&self, set: SetId) -> usize {
        (0..self.words_per_set).map(|at| self.word(set, at).count_ones() as usize).sum()
    }

    /// About how many users two sets have in common. It looks at the first chunk only, so it takes no time in n.
    #[inline(always)]
    pub fn estimate_common(&self, first: SetId, second: SetId) -> f32 {
        let (first, second) = (&self.chunks[first.index()], &self.chunks[second.index()]);
        let mut common = 0;
        for start in [0, 4, 8] {
            // This branch always goes the same way, so it is cheaper than counting the bits of empty words.
            if start < self.words_per_set {
                for at in start..start + 4 {
                    common += (first.0[at] & second.0[at]).count_ones();
                }
            }
        }
        common as f32 * self.users_per_sampled
    }

    #[inline(always)]
    fn word(&self, set: SetId, at: usize) -> u64 {
        self.chunks[set.index() + at / CHUNK_WORDS].0[at % CHUNK_WORDS]
    }

    #[inline(always)]
    pub fn contains(&self, set: SetId, user: usize) -> bool {
        self.word(set, user / 64) >> (user % 64) & 1 == 1
    }

    pub fn members(&self, set: SetId) -> impl Iterator<Item = usize> + '_ {
        (0..self.words_per_set).flat_map(move |at| ones(self.word(set, at)).map(move |bit| at * 64 + bit))
    }

    /// The set's member, if it has exactly one.
    #[inline(always)]
    pub fn sole_member(&self, set: SetId) -> Option<usize> {
        let mut found = None;
        for at in 0..self.words_per_set {
            match self.word(set, at) {
                0 => {}
                word if word.is_power_of_two() && found.is_none() => found = Some(at * 64 + word.ilog2() as usize),
                _ => return None,
            }
        }
        found
    }
}
