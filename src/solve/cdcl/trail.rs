//! The trail: the true literals in the order in which they were assigned, each with its decision level and reason.
//!
//! Invariant: each literal on the trail is a decision, or follows by its reason from literals before it.

use super::{Lit, compact};

#[derive(Clone, Copy)]
struct VarInfo<R> {
    level: u32,
    position: u32,
    reason: R,
}

/// `R` is the search's type of reason. Its default is the reason of a decision.
#[derive(Default)]
pub(crate) struct Trail<R> {
    lits: Vec<Lit>,
    /// The position at which each decision level starts.
    decisions: Vec<usize>,
    /// By literal.
    values: Vec<Option<bool>>,
    /// By variable. Stale while it has no value.
    infos: Vec<VarInfo<R>>,
    /// By variable: room for the causes of a literal whose reason is no stored clause. The search fills it as it likes.
    pub explanations: Vec<Vec<Lit>>,
}

impl<R: Copy + Default> Trail<R> {
    /// Makes room for so many variables in all.
    pub fn grow_to(&mut self, variables: usize) {
        self.values.resize(2 * variables, None);
        self.infos.resize(variables, VarInfo { level: 0, position: 0, reason: R::default() });
        self.explanations.resize(variables, Vec::new());
    }

    #[inline]
    pub fn variables(&self) -> usize {
        self.infos.len()
    }

    #[inline]
    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.value(lit) == Some(true)
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.value(lit) == Some(false)
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.value(lit).is_none()
    }

    /// Whether the literal is true at level 0, where no backtracking undoes it.
    #[inline]
    pub fn is_fixed(&self, lit: Lit) -> bool {
        self.is_true(lit) && self.level_of(lit) == 0
    }

    /// The number of decisions in force.
    #[inline]
    pub fn level(&self) -> usize {
        self.decisions.len()
    }

    #[inline]
    pub fn level_of(&self, lit: Lit) -> usize {
        self.infos[lit.var()].level as usize
    }

    #[inline]
    pub fn position_of(&self, lit: Lit) -> usize {
        self.infos[lit.var()].position as usize
    }

    #[inline]
    pub fn reason_of(&self, lit: Lit) -> R {
        self.infos[lit.var()].reason
    }

    #[inline]
    pub fn set_reason(&mut self, lit: Lit, reason: R) {
        self.infos[lit.var()].reason = reason;
    }

    /// Opens a decision level, which stays empty if the literal is true already, as an assumption may be.
    #[inline]
    pub fn decide(&mut self, lit: Lit) {
        self.decisions.push(self.lits.len());
        if !self.is_true(lit) {
            self.assign(lit, R::default());
        }
    }

    /// Makes an open literal true.
    #[inline(always)]
    pub fn assign(&mut self, lit: Lit, reason: R) {
        debug_assert!(self.is_open(lit));
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        self.infos[lit.var()] = VarInfo { level: compact(self.level()), position: compact(self.lits.len()), reason };
        self.lits.push(lit);
    }

    /// The literals of the decision levels above this one.
    #[inline]
    pub fn above(&self, level: usize) -> &[Lit] {
        self.decisions.get(level).map_or(&[], |&start| &self.lits[start..])
    }

    /// Unassigns the literals above a level.
    #[inline]
    pub fn backtrack(&mut self, level: usize) {
        let kept = self.lits.len() - self.above(level).len();
        for lit in self.lits.drain(kept..) {
            self.values[lit.index()] = None;
            self.values[(!lit).index()] = None;
        }
        self.decisions.truncate(level);
    }
}
