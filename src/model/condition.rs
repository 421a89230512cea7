//! Conditions on how many blocks of a pattern a scope meets. They say where a family's lists apply.

use super::{Pattern, Step, distinct};

/// A statement about a pattern. Any single pattern is a conjunction of [`same`](Self::same) and
/// [`different`](Self::different), so conditions can describe every family.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Condition {
    /// Ascending, without repeats.
    pub(crate) scope: Vec<Step>,
    pub(crate) limit: usize,
    /// The scope meets at most `limit` blocks if this is set, and more than `limit` otherwise.
    pub(crate) at_most: bool,
}

impl Condition {
    /// The scope meets at most `limit` blocks.
    #[must_use]
    pub fn at_most_blocks(limit: usize, scope: &[Step]) -> Self {
        Self { scope: distinct(scope.iter().copied()), limit, at_most: true }
    }

    /// The scope meets more than `limit` blocks.
    #[must_use]
    pub fn more_blocks_than(limit: usize, scope: &[Step]) -> Self {
        Self::at_most_blocks(limit, scope).negation()
    }

    /// The scope meets at least `limit` blocks.
    #[must_use]
    pub fn at_least_blocks(limit: usize, scope: &[Step]) -> Self {
        match limit.checked_sub(1) {
            Some(too_few) => Self::more_blocks_than(too_few, scope),
            None => Self::at_most_blocks(scope.len(), scope),
        }
    }

    /// The two steps share a user.
    #[must_use]
    pub fn same(first: Step, second: Step) -> Self {
        Self::at_most_blocks(1, &[first, second])
    }

    /// The two steps have different users.
    #[must_use]
    pub fn different(first: Step, second: Step) -> Self {
        Self::same(first, second).negation()
    }

    /// Whether the pattern meets the condition.
    #[must_use]
    pub fn holds(&self, pattern: &Pattern) -> bool {
        (pattern.blocks_meeting(&self.scope) <= self.limit) == self.at_most
    }

    /// `at most 2` or `at least 3`.
    pub(crate) fn bound_in_words(&self) -> String {
        if self.at_most {
            format!("at most {}", self.limit)
        } else {
            format!("at least {}", self.limit.saturating_add(1))
        }
    }

    pub(crate) fn negation(&self) -> Self {
        Self { at_most: !self.at_most, ..self.clone() }
    }

    /// The answer, if it is the same for every pattern.
    pub(crate) fn constant(&self) -> Option<bool> {
        if self.scope.len() <= self.limit {
            Some(self.at_most)
        } else if self.limit == 0 {
            Some(!self.at_most)
        } else {
            None
        }
    }
}
