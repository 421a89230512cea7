//! Deals shards into job arrays that a cluster accepts.

use std::collections::BTreeSet;

/// One job array. A task's shard is its index plus the array's offset.
pub(super) struct Array {
    pub offset: usize,
    /// As `--array` takes them, such as `0-3,7-7`.
    pub indices: String,
}

/// Shards are numbered from 1. Every index is below `size`, so no array has more tasks than that.
pub(super) fn split(shards: &BTreeSet<usize>, size: usize) -> Vec<Array> {
    let shards: Vec<usize> = shards.iter().copied().collect();
    let offset_of = |shard: usize| (shard - 1) / size * size + 1;
    let array_of = |members: &[usize]| {
        let offset = offset_of(members[0]);
        let stretches = members.chunk_by(|shard, next| shard + 1 == *next);
        let range = |stretch: &[usize]| format!("{}-{}", stretch[0] - offset, stretch[stretch.len() - 1] - offset);
        Array { offset, indices: stretches.map(range).collect::<Vec<_>>().join(",") }
    };
    shards.chunk_by(|&shard, &next| offset_of(shard) == offset_of(next)).map(array_of).collect()
}
