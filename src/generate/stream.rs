//! Uniform sampling from raw ChaCha output.
//!
//! The sampling is written out here because `rand` changes its algorithms between versions, and a seed must keep
//! giving the same instance. For the same reason it calls no logarithm, whose last digit differs between machines.

use fnv::FnvHashMap;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::model::UserSet;

/// Binary digits of the density with which `subset` starts.
const DENSITY_BITS: u32 = 8;

/// One of the independent sequences of random numbers that a key gives.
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
        let pool_size = pool.len();
        let pool = pool.words();
        if size == pool_size {
            return UserSet::from_words(pool.to_vec());
        }
        let density = ((size as u64) << DENSITY_BITS) / pool_size as u64;
        let mut words: Vec<u64> = pool.iter().map(|members| members & self.word_of_density(density)).collect();
        let mut taken: usize = words.iter().map(|word| word.count_ones() as usize).sum();
        while taken != size {
            let user = self.below(pool.len() * 64);
            let word = user / 64;
            let bit = 1 << (user % 64);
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

    /// Uniform among the multiples of 2^−53 that are above 0 and at most 1.
    fn fraction(&mut self) -> f64 {
        ((self.0.next_u64() >> 11) + 1) as f64 / (1_u64 << 53) as f64
    }
}

/// Deals the numbers below a bound in uniform order. It stores only the places that the shuffle has touched, so a
/// few draws from millions cost no more than a few draws from ten.
pub(super) struct LazyShuffle {
    undealt: usize,
    moved: FnvHashMap<usize, usize>,
}

impl LazyShuffle {
    pub fn new(bound: usize) -> Self {
        Self { undealt: bound, moved: FnvHashMap::default() }
    }

    /// The next number. One must be left.
    pub fn draw(&mut self, stream: &mut Stream) -> usize {
        let place = stream.below(self.undealt);
        self.undealt -= 1;
        let last = self.moved.get(&self.undealt).copied().unwrap_or(self.undealt);
        self.moved.insert(place, last).unwrap_or(place)
    }
}

/// Independent trials with the same chance of success. It draws the gaps between successes, so its time is in
/// proportion to their number and not to that of the trials.
pub(super) struct Trials {
    /// The chances of 1, 2, 4, 8… failures in a row, as far as they can be told from 0.
    failure_runs: Vec<f64>,
}

impl Trials {
    /// A gap of 2^30 − 1 is longer than any sequence of trials.
    const GAP_BITS: usize = 30;

    pub fn new(chance: f64) -> Self {
        let squares = std::iter::successors(Some(1.0 - chance), |run| Some(run * run));
        Self { failure_runs: squares.take(Self::GAP_BITS).take_while(|&run| run >= f64::EPSILON / 2.0).collect() }
    }

    /// The positions of the successes among so many trials, in ascending order.
    pub fn successes(&self, trials: usize, stream: &mut Stream) -> impl Iterator<Item = usize> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let success = next + self.gap(stream);
            next = success + 1;
            (success < trials).then_some(success)
        })
    }

    /// The longest run of failures that is at least as likely as a uniform fraction, found bit by bit.
    fn gap(&self, stream: &mut Stream) -> usize {
        let fraction = stream.fraction();
        let mut gap = 0;
        let mut chance_of_gap = 1.0;
        for (bit, run) in self.failure_runs.iter().enumerate().rev() {
            if chance_of_gap * run >= fraction {
                chance_of_gap *= run;
                gap += 1 << bit;
            }
        }
        gap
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
