//! What the variables say about a plan, and the indexes that lead from a step to its variables.
//!
//! Invariant: a valid plan gives every variable a value by its [`Meaning`], and under those values every effect of a
//! true literal holds. There is at most one variable for a pair of steps, and one for a step and a user.

use super::Learner;
use crate::solve::cdcl::{Lit, compact};
use crate::solve::sets::SetId;

#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(test), expect(dead_code, reason = "the search needs only effects, and the tests check them by meaning"))]
pub(super) enum Meaning {
    True,
    /// The two steps share a user. The first is the lower.
    Same(u32, u32),
    /// The step takes the user.
    Takes {
        step: u32,
        user: u32,
    },
    /// The plan meets this one of the disjunction's [alternatives](super::translate::alternatives).
    Meets {
        disjunction: u32,
        alternative: u32,
    },
    /// Some step in the scope of the at-most bound takes the user.
    Serves {
        bound: u32,
        user: u32,
    },
}

/// What a literal does on becoming true, apart from merging or separating a pair.
#[derive(Clone, Copy)]
pub(super) enum Effect {
    /// Keeps the step to a set of users.
    Narrow {
        step: u32,
        set: SetId,
    },
    /// Wakes the propagator of the bound or cardinality constraint with this index.
    WakeAtMost(u32),
    WakeAtLeast(u32),
    WakeCardinality(u32),
}

/// A pair variable, seen from one of its steps.
#[derive(Clone, Copy)]
pub(super) struct PairEdge {
    pub other: u32,
    pub same: Lit,
}

/// While `lit` is true, some step keeps to the users of `set`.
#[derive(Clone, Copy)]
pub(super) struct GuardedRestriction {
    pub lit: Lit,
    pub set: SetId,
}

pub(super) struct Vocabulary {
    /// By variable.
    pub meanings: Vec<Meaning>,
    /// By literal.
    pub effects: Vec<Vec<Effect>>,
    /// By step.
    pub pairs: Vec<Vec<PairEdge>>,
    /// By step.
    pub restrictions: Vec<Vec<GuardedRestriction>>,
    /// By step: its user variables in order of user, or none if the step is not *listed*.
    pub takes: Vec<Vec<(usize, Lit)>>,
    /// A triangle with the number of each pair's positive literal, or 0.
    pair_table: Vec<u32>,
}

#[inline]
fn pair_index(first: usize, second: usize) -> usize {
    let higher = first.max(second);
    higher * (higher - 1) / 2 + first.min(second)
}

impl Vocabulary {
    pub fn new(steps: usize) -> Self {
        Self {
            meanings: Vec::new(),
            effects: Vec::new(),
            pairs: vec![Vec::new(); steps],
            restrictions: vec![Vec::new(); steps],
            takes: vec![Vec::new(); steps],
            pair_table: vec![0; steps * (steps - 1) / 2],
        }
    }

    /// "These two steps share a user", if there is a variable for that.
    #[inline]
    pub fn same(&self, first: usize, second: usize) -> Option<Lit> {
        let number = self.pair_table[pair_index(first, second)];
        (number != 0).then_some(Lit(number))
    }

    /// The steps of a pair variable.
    #[inline]
    pub fn steps_of(&self, lit: Lit) -> Option<(usize, usize)> {
        match self.meanings[lit.var()] {
            Meaning::Same(first, second) => Some((first as usize, second as usize)),
            _ => None,
        }
    }

    #[inline]
    pub fn is_listed(&self, step: usize) -> bool {
        !self.takes[step].is_empty()
    }

    /// "This step takes this user", if there is a variable for that.
    #[inline]
    pub fn takes(&self, step: usize, user: usize) -> Option<Lit> {
        let takes = &self.takes[step];
        takes.binary_search_by_key(&user, |&(user, _)| user).ok().map(|at| takes[at].1)
    }
}

impl Learner<'_> {
    /// Makes a variable, and returns its positive literal.
    pub(super) fn new_variable(&mut self, meaning: Meaning) -> Lit {
        let var = self.vocabulary.meanings.len();
        self.vocabulary.meanings.push(meaning);
        self.vocabulary.effects.extend([Vec::new(), Vec::new()]);
        self.trail.grow_to(var + 1);
        self.clauses.add_variable();
        self.vsids.add_variable(var);
        self.ticks += 40;
        Lit::positive(var)
    }

    /// "These two steps share a user", with a new variable if need be.
    pub(super) fn same(&mut self, first: usize, second: usize) -> Lit {
        if let Some(same) = self.vocabulary.same(first, second) {
            return same;
        }
        let same = self.new_variable(Meaning::Same(compact(first.min(second)), compact(first.max(second))));
        self.vocabulary.pair_table[pair_index(first, second)] = same.0;
        self.vocabulary.pairs[first].push(PairEdge { other: compact(second), same });
        self.vocabulary.pairs[second].push(PairEdge { other: compact(first), same });
        self.worklist.changed_blocks.push(first);
        same
    }

    /// Makes an open literal, once it is true, keep a step to a set of users.
    pub(super) fn add_restriction(&mut self, lit: Lit, step: usize, set: SetId) {
        debug_assert!(self.trail.is_open(lit));
        self.vocabulary.effects[lit.index()].push(Effect::Narrow { step: compact(step), set });
        self.vocabulary.restrictions[step].push(GuardedRestriction { lit, set });
        self.worklist.changed_blocks.push(step);
    }
}
