//! Sets and arrays whose capacity is fixed at compile time, so that up to 64 steps cost one word and no bounds
//! check. Indices are always below the capacity, and taking them modulo it only tells the compiler so.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Index, IndexMut, Not};

/// A set of numbers below `64 * WORDS`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bits<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Bits<WORDS> {
    pub const EMPTY: Self = Self([0; WORDS]);

    #[inline(always)]
    pub fn from_words(words: [u64; WORDS]) -> Self {
        Self(words)
    }

    #[inline(always)]
    pub fn words(&self) -> &[u64; WORDS] {
        &self.0
    }

    #[inline(always)]
    pub fn set_word(&mut self, at: usize, word: u64) {
        self.0[at] = word;
    }

    #[inline(always)]
    pub fn single(member: usize) -> Self {
        let mut set = Self::EMPTY;
        set.insert(member);
        set
    }

    #[inline(always)]
    pub fn insert(&mut self, member: usize) {
        self.insert_if(member, true);
    }

    /// Without a branch, for conditions that the processor cannot predict.
    #[inline(always)]
    pub fn insert_if(&mut self, member: usize, condition: bool) {
        debug_assert!(member < 64 * WORDS);
        self.0[member / 64 % WORDS] |= u64::from(condition) << (member % 64);
    }

    #[inline(always)]
    pub fn remove(&mut self, member: usize) {
        debug_assert!(member < 64 * WORDS);
        self.0[member / 64 % WORDS] &= !(1 << (member % 64));
    }

    #[inline(always)]
    pub fn contains(&self, member: usize) -> bool {
        debug_assert!(member < 64 * WORDS);
        self.0[member / 64 % WORDS] >> (member % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline(always)]
    pub fn first(self) -> Option<usize> {
        self.into_iter().next()
    }

    /// Its members among `kept`, each renumbered by its rank there. `kept` has at most 64 members.
    pub fn packed_by(self, kept: Self) -> Bits<1> {
        let mut packed = Bits::EMPTY;
        for (rank, member) in kept.into_iter().enumerate() {
            packed.insert_if(rank, self.contains(member));
        }
        packed
    }
}

pub(crate) struct Members<const WORDS: usize> {
    words: [u64; WORDS],
    current: u64,
    at: usize,
}

impl<const WORDS: usize> Iterator for Members<WORDS> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.current == 0 {
            if WORDS == 1 {
                return None;
            }
            self.current = *self.words.get(self.at + 1)?;
            self.at += 1;
        }
        let bit = self.current.trailing_zeros() as usize;
        self.current &= self.current - 1;
        Some(self.at * 64 + bit)
    }
}

impl<const WORDS: usize> IntoIterator for Bits<WORDS> {
    type Item = usize;
    type IntoIter = Members<WORDS>;

    #[inline(always)]
    fn into_iter(self) -> Members<WORDS> {
        Members { words: self.0, current: self.0[0], at: 0 }
    }
}

impl<const WORDS: usize> FromIterator<usize> for Bits<WORDS> {
    #[inline(always)]
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        let mut set = Self::EMPTY;
        for member in members {
            set.insert(member);
        }
        set
    }
}

macro_rules! word_by_word {
    ($operator:ident $method:ident $assign:ident $assign_method:ident) => {
        impl<const WORDS: usize> $assign for Bits<WORDS> {
            #[inline(always)]
            fn $assign_method(&mut self, other: Self) {
                for at in 0..WORDS {
                    self.0[at].$assign_method(other.0[at]);
                }
            }
        }

        impl<const WORDS: usize> $operator for Bits<WORDS> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                self.$assign_method(other);
                self
            }
        }
    };
}
word_by_word!(BitAnd bitand BitAndAssign bitand_assign);
word_by_word!(BitOr bitor BitOrAssign bitor_assign);
word_by_word!(BitXor bitxor BitXorAssign bitxor_assign);

impl<const WORDS: usize> Not for Bits<WORDS> {
    type Output = Self;

    #[inline(always)]
    fn not(mut self) -> Self {
        for word in &mut self.0 {
            *word = !*word;
        }
        self
    }
}

/// One value for each possible member of a `Bits<WORDS>`.
#[derive(Clone, Copy)]
pub(crate) struct FixedArray<T, const WORDS: usize>([[T; 64]; WORDS]);

impl<T: Copy, const WORDS: usize> FixedArray<T, WORDS> {
    #[inline(always)]
    pub fn filled(value: T) -> Self {
        Self([[value; 64]; WORDS])
    }
}

impl<T, const WORDS: usize> Index<usize> for FixedArray<T, WORDS> {
    type Output = T;

    #[inline(always)]
    fn index(&self, at: usize) -> &T {
        debug_assert!(at < 64 * WORDS);
        &self.0[at / 64 % WORDS][at % 64]
    }
}

impl<T, const WORDS: usize> IndexMut<usize> for FixedArray<T, WORDS> {
    #[inline(always)]
    fn index_mut(&mut self, at: usize) -> &mut T {
        debug_assert!(at < 64 * WORDS);
        &mut self.0[at / 64 % WORDS][at % 64]
    }
}
