//! Uniform sampling from raw ChaCha output.
//!
//! The sampling is written out here because `rand` changes its algorithms between versions, and a seed must keep
//! giving the same instance.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::model::UserSet;

/// Binary digits of the density with which `subset` starts.
const DENSITY_BITS: u32 = 8;

pub(super) struct Stream(ChaCha8Rng);

impl Stream {
    pub fn new(key: [u64; 4], number: u64) -> Self {
        let mut seed = [0; 32];
        seed.copy_from_slice(key.map(u64::to_le_bytes).as_flattened());
        let mut generator = ChaCha8Rng::from_seed(seed);
        generator.set_stream(number);
        Self(generator)
    }

    /// Uniform in `0..bound` for a bound under 2^32, by Lemire's multiply-and-reject method.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        let bound = bound as u64;
        loop {
            let product = u64::from(self.0.next_u32()) * bound;
            let fraction = product % (1 << 32);
            if fraction >= bound || fraction >= (1 << 32) % bound {
                return (product >> 32) as usize;
            }
        }
    }

    /// `count` distinct items in uniform order: the start of a Fisher–Yates shuffle.
    pub fn deal<'a, T>(&mut self, deck: &'a mut [T], count: usize) -> &'a [T] {
        for dealt in 0..count {
            deck.swap(dealt, dealt + self.below(deck.len() - dealt));
        }
        &deck[..count]
    }

    /// A uniform subset of the pool with exactly `size` members.
    ///
    /// It takes members independently at about the right density, 64 at a time, then adds or removes random ones
    /// until the size is right. No step tells one member from another, so all subsets are equally likely.
    pub fn subset(&mut self, pool: &UserSet, size: usize) -> UserSet {
        let (pool_size, pool) = (pool.len(), pool.words());
        if size == pool_size {
            return UserSet::from_words(pool.to_vec());
        }
        let density = ((size as u64) << DENSITY_BITS) / pool_size as u64;
        let mut words: Vec<u64> = pool.iter().map(|members| members & self.word_of_density(density)).collect();
        let mut taken: usize = words.iter().map(|word| word.count_ones() as usize).sum();
        while taken != size {
            let user = self.below(pool.len() * 64);
            let (word, bit) = (user / 64, 1 << (user % 64));
            let too_many = taken > size;
            if pool[word] & bit != 0 && (words[word] & bit != 0) == too_many {
                words[word] ^= bit;
                taken = if too_many { taken - 1 } else { taken + 1 };
            }
        }
        UserSet::from_words(words)
    }

    /// Each bit is set with probability `density / 2^DENSITY_BITS`.
    fn word_of_density(&mut self, density: u64) -> u64 {
        (density.trailing_zeros()..DENSITY_BITS).fold(0, |word, digit| {
            if density >> digit & 1 == 1 { word | self.0.next_u64() } else { word & self.0.next_u64() }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::User;
    use std::collections::HashMap;

    #[test]
    fn subsets_are_uniform() {
        let pool: UserSet = [0, 5, 63, 64, 70, 129].map(User::new).into_iter().collect();
        let mut stream = Stream::new([1, 2, 3, 4], 0);
        let mut seen: HashMap<UserSet, f64> = HashMap::new();
        for _ in 0..15_000 {
            *seen.entry(stream.subset(&pool, 2)).or_default() += 1.0;
        }
        assert_eq!(seen.len(), 15);
        assert!(seen.keys().all(|subset| subset.len() == 2 && subset.difference(&pool).is_empty()));
        let chi_squared: f64 = seen.values().map(|count| (count - 1000.0).powi(2) / 1000.0).sum();
        assert!(chi_squared < 36.1, "{chi_squared} is past the 99.9% point for 14 degrees of freedom");
    }
}
