//! The literals that are true so far, in order, each with its reason.

use std::cmp::Reverse;

use crate::model::distinct;
use crate::prove::literal::{Literal, narrow};

/// Why a literal is true, or what is false in a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    Decision,
    /// The database's clause that starts here.
    Clause(u32),
    /// The database's count with this number.
    Count(u32),
}

#[derive(Clone, Copy)]
struct Origin {
    level: u32,
    position: u32,
    reason: Reason,
}

pub(super) struct Assignment {
    /// By literal.
    is_true: Vec<bool>,
    /// By variable.
    origins: Vec<Origin>,
    pub trail: Vec<Literal>,
    /// The length of the trail before each decision.
    level_starts: Vec<usize>,
}

impl Assignment {
    pub fn new(variables: usize) -> Self {
        Self {
            is_true: vec![false; 2 * (variables + 1)],
            origins: vec![Origin { level: 0, position: 0, reason: Reason::Decision }; variables + 1],
            trail: Vec::new(),
            level_starts: Vec::new(),
        }
    }

    #[inline]
    pub fn is_true(&self, literal: Literal) -> bool {
        self.is_true[literal.index()]
    }

    #[inline]
    pub fn is_false(&self, literal: Literal) -> bool {
        self.is_true(!literal)
    }

    #[inline]
    pub fn is_open(&self, literal: Literal) -> bool {
        !self.is_true(literal) && !self.is_false(literal)
    }

    #[inline]
    pub fn level(&self) -> usize {
        self.level_starts.len()
    }

    #[inline]
    pub fn level_of(&self, literal: Literal) -> usize {
        self.origins[literal.variable()].level as usize
    }

    /// The place of its variable on the trail.
    #[inline]
    pub fn position_of(&self, literal: Literal) -> usize {
        self.origins[literal.variable()].position as usize
    }

    #[inline]
    pub fn reason_of(&self, literal: Literal) -> Reason {
        self.origins[literal.variable()].reason
    }

    /// Opens a level, which stays empty if the literal is true already.
    pub fn decide(&mut self, literal: Literal) {
        self.level_starts.push(self.trail.len());
        if !self.is_true(literal) {
            self.imply(literal, Reason::Decision);
        }
    }

    #[inline]
    pub fn imply(&mut self, literal: Literal, reason: Reason) {
        debug_assert!(self.is_open(literal));
        self.is_true[literal.index()] = true;
        self.origins[literal.variable()] =
            Origin { level: narrow(self.level()), position: narrow(self.trail.len()), reason };
        self.trail.push(literal);
    }

    /// The length of the trail up to the end of a level.
    pub fn end_of(&self, level: usize) -> usize {
        self.level_starts.get(level).copied().unwrap_or(self.trail.len())
    }

    /// Leaves the levels up to this one, and gives the literals of the others.
    pub fn take_back(&mut self, level: usize) -> impl Iterator<Item = Literal> {
        let end = self.end_of(level);
        self.level_starts.truncate(level);
        for literal in &self.trail[end..] {
            self.is_true[literal.index()] = false;
        }
        self.trail.drain(end..)
    }

    pub fn sort_latest_first(&self, literals: &mut [Literal]) {
        literals.sort_unstable_by_key(|&literal| Reverse(self.position_of(literal)));
    }

    /// How many levels some literals are from. Clauses that span few are the useful ones.
    pub fn span(&self, literals: &[Literal]) -> usize {
        distinct(literals.iter().map(|&literal| self.level_of(literal))).len()
    }
}
