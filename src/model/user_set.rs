//! Sets of users as bitsets. The last word is never zero, so equal sets have equal words.

use std::fmt;

use super::User;

/// A set of users.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct UserSet {
    words: Vec<u64>,
}

impl UserSet {
    /// The empty set.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// The first `users` users.
    #[must_use]
    pub fn all(users: usize) -> Self {
        let mut words = vec![u64::MAX; users / 64];
        words.push((1 << (users % 64)) - 1);
        Self::from_words(words)
    }

    /// Bit `b` of word `w` stands for the user with index `64 * w + b`.
    pub(crate) fn from_words(mut words: Vec<u64>) -> Self {
        while words.pop_if(|word| *word == 0).is_some() {}
        Self { words }
    }

    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }

    /// Adds a user.
    #[inline]
    pub fn insert(&mut self, user: User) {
        let word = user.index() / 64;
        if word >= self.words.len() {
            self.words.resize(word + 1, 0);
        }
        self.words[word] |= 1 << (user.index() % 64);
    }

    pub(crate) fn remove(&mut self, user: User) {
        if let Some(word) = self.words.get_mut(user.index() / 64) {
            *word &= !(1 << (user.index() % 64));
        }
        *self = Self::from_words(std::mem::take(&mut self.words));
    }

    /// Whether the user is in the set.
    #[must_use]
    #[inline]
    pub fn contains(&self, user: User) -> bool {
        self.words.get(user.index() / 64).is_some_and(|word| word >> (user.index() % 64) & 1 == 1)
    }

    /// The number of users.
    #[must_use]
    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether there are no users.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The users in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = User> + '_ {
        let words = self.words.iter().enumerate();
        words.flat_map(|(position, &word)| ones(word).map(move |bit| User::new(position * 64 + bit)))
    }

    /// The user with the highest index.
    pub(crate) fn last(&self) -> Option<User> {
        let (last_word, earlier_words) = self.words.split_last()?;
        Some(User::new(earlier_words.len() * 64 + last_word.ilog2() as usize))
    }

    /// The users in both sets.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        Self::from_words(self.words.iter().zip(&other.words).map(|(ours, theirs)| ours & theirs).collect())
    }

    /// The users in either set.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        let (longer, shorter) = if self.words.len() < other.words.len() { (other, self) } else { (self, other) };
        let mut words = longer.words.clone();
        for (word, added) in words.iter_mut().zip(&shorter.words) {
            *word |= added;
        }
        Self { words }
    }

    /// The users in this set and not in the other.
    #[must_use]
    pub fn difference(&self, other: &Self) -> Self {
        let mut words = self.words.clone();
        for (word, removed) in words.iter_mut().zip(&other.words) {
            *word &= !removed;
        }
        Self::from_words(words)
    }
}

impl FromIterator<User> for UserSet {
    fn from_iter<I: IntoIterator<Item = User>>(users: I) -> Self {
        let mut set = Self::new();
        users.into_iter().for_each(|user| set.insert(user));
        set
    }
}

impl fmt::Debug for UserSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter().map(User::index)).finish()
    }
}

/// The positions of a word's set bits, lowest first.
#[inline]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = std::num::NonZero::new(word)?.trailing_zeros();
        word &= word - 1;
        Some(bit as usize)
    })
}
