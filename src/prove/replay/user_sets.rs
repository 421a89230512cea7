//! Sets of users on a stack. A stored set never changes, so a state refers to it by its place.

use crate::model::UserSet;

/// Sets are compared so many words at a time without a branch, and usually meet in the first such chunk.
type Chunk = [u64; 8];

#[derive(Clone, Copy, Default)]
pub(super) struct SetId(usize);

pub(super) struct UserSets {
    chunks: Vec<Chunk>,
    chunks_per_set: usize,
}

#[inline]
fn common(first: &Chunk, second: &Chunk) -> Chunk {
    std::array::from_fn(|at| first[at] & second[at])
}

#[inline]
fn has_member(chunk: &Chunk) -> bool {
    chunk.iter().fold(0, |any, word| any | word) != 0
}

impl UserSets {
    pub fn new(users: usize) -> Self {
        Self { chunks: Vec::new(), chunks_per_set: users.div_ceil(8 * size_of::<Chunk>()) }
    }

    /// The place of the next set.
    #[inline]
    pub fn top(&self) -> SetId {
        SetId(self.chunks.len())
    }

    /// Drops the sets from this one on.
    #[inline]
    pub fn drop_from(&mut self, first: SetId) {
        self.chunks.truncate(first.0);
    }

    pub fn store(&mut self, users: &UserSet) -> SetId {
        let id = self.top();
        self.chunks.resize(id.0 + self.chunks_per_set, Chunk::default());
        self.chunks[id.0..].as_flattened_mut()[..users.words().len()].copy_from_slice(users.words());
        id
    }

    #[inline]
    pub fn intersection(&mut self, first: SetId, second: SetId) -> SetId {
        let id = self.top();
        for at in 0..self.chunks_per_set {
            self.chunks.push(common(&self.chunks[first.0 + at], &self.chunks[second.0 + at]));
        }
        id
    }

    #[inline]
    pub fn meet(&self, first: SetId, second: SetId) -> bool {
        (0..self.chunks_per_set).any(|at| has_member(&common(&self.chunks[first.0 + at], &self.chunks[second.0 + at])))
    }

    #[inline]
    pub fn is_subset(&self, inner: SetId, outer: SetId) -> bool {
        let outside = |at: usize| self.chunks[outer.0 + at].map(|word| !word);
        !(0..self.chunks_per_set).any(|at| has_member(&common(&self.chunks[inner.0 + at], &outside(at))))
    }
}
