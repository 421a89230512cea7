//! The assignment, in the order in which it was made.
//!
//! Invariant: each literal on the trail is a decision, or follows by its reason from literals before it.

use super::literal::{Lit, Var, compact};
use super::sets::SetId;

/// Why a literal is true. Most reasons only name an argument, which `explain` spells out if a conflict needs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// It was decided, or it holds at level 0, where nobody asks why.
    Given,
    /// A clause of two literals, of which this is the other.
    Binary(Lit),
    /// The longer clause at this place in the store.
    Clause(u32),
    /// The explanation is written out in [`Trail::explanation`].
    Written,
    /// Merges join the pair's steps.
    Joined,
    /// The pair's steps are joined to these two, in order, which are apart.
    Apart(u32, u32),
    /// No user may do both of the pair's blocks.
    NoCommonUser,
    /// Both of the pair's blocks have only this user left.
    SameSoleUser(u32),
    /// The opposite literal would keep the step to a set in which its block has no user.
    NoUserLeft { step: u32, set: SetId },
    /// This step has only the literal's user left, and is apart from the literal's step.
    UserTaken { by: u32 },
    /// The at-least bound with this index has no block to spare.
    NoBlockToSpare(u32),
    /// The count with this index has reached its limit.
    CountReached(u32),
}

/// A literal that is false, with a reason why it must be true.
#[derive(Clone, Copy, Debug)]
pub(super) struct Conflict {
    pub lit: Lit,
    pub reason: Reason,
}

pub(super) type Propagation = Result<(), Conflict>;

#[derive(Clone, Copy)]
struct Assignment {
    level: u32,
    position: u32,
    reason: Reason,
}

#[derive(Default)]
pub(super) struct Trail {
    lits: Vec<Lit>,
    /// The position of each decision.
    decisions: Vec<usize>,
    /// By literal.
    values: Vec<Option<bool>>,
    /// By variable. Stale while it has no value.
    assignments: Vec<Assignment>,
    /// By variable. Stale unless its reason is [`Reason::Written`].
    explanations: Vec<Vec<Lit>>,
}

impl Trail {
    pub fn add_variable(&mut self) {
        self.values.extend([None, None]);
        self.assignments.push(Assignment { level: 0, position: 0, reason: Reason::Given });
        self.explanations.push(Vec::new());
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

    /// Whether the literal is true for good.
    #[inline]
    pub fn is_fact(&self, lit: Lit) -> bool {
        self.is_true(lit) && self.level_of(lit) == 0
    }

    /// The number of decisions in force.
    #[inline]
    pub fn level(&self) -> usize {
        self.decisions.len()
    }

    #[inline]
    pub fn level_of(&self, lit: Lit) -> usize {
        self.assignments[lit.var().index()].level as usize
    }

    #[inline]
    pub fn position_of(&self, lit: Lit) -> usize {
        self.assignments[lit.var().index()].position as usize
    }

    #[inline]
    pub fn reason_of(&self, lit: Lit) -> Reason {
        self.assignments[lit.var().index()].reason
    }

    #[inline]
    pub fn set_reason(&mut self, lit: Lit, reason: Reason) {
        self.assignments[lit.var().index()].reason = reason;
    }

    #[inline]
    pub fn explanation(&self, var: Var) -> &[Lit] {
        &self.explanations[var.index()]
    }

    /// Replaces a literal's reason by the false literals that imply it.
    #[inline]
    pub fn write_explanation(&mut self, lit: Lit, explanation: &[Lit]) {
        explanation.clone_into(&mut self.explanations[lit.var().index()]);
        self.set_reason(lit, Reason::Written);
    }

    #[inline]
    pub fn decide(&mut self, lit: Lit) {
        self.decisions.push(self.lits.len());
        self.assign(lit, Reason::Given);
    }

    /// Makes an open literal true.
    #[inline(always)]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.is_open(lit));
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        self.assignments[lit.var().index()] =
            Assignment { level: compact(self.level()), position: compact(self.lits.len()), reason };
        self.lits.push(lit);
    }

    /// Makes a literal true, unless it has a value.
    #[inline(always)]
    pub fn imply(&mut self, lit: Lit, reason: Reason) -> Propagation {
        match self.value(lit) {
            None => self.assign(lit, reason),
            Some(false) => return Err(Conflict { lit, reason }),
            Some(true) => {}
        }
        Ok(())
    }

    /// As [`imply`](Self::imply), for an explanation that could not be worked out later.
    #[inline]
    pub fn imply_by(&mut self, lit: Lit, explanation: &[Lit]) -> Propagation {
        match self.value(lit) {
            None => {
                self.assign(lit, Reason::Written);
                self.write_explanation(lit, explanation);
            }
            Some(false) => return Err(self.conflict(explanation.iter().copied().chain([lit]))),
            Some(true) => {}
        }
        Ok(())
    }

    /// The conflict of a clause whose literals are all false.
    pub fn conflict(&mut self, clause: impl IntoIterator<Item = Lit>) -> Conflict {
        let explanation = &mut self.explanations[Lit::FALSE.var().index()];
        explanation.clear();
        explanation.extend(clause);
        Conflict { lit: Lit::FALSE, reason: Reason::Written }
    }

    /// The literals that were assigned after so many decisions and their consequences.
    #[inline]
    pub fn above(&self, level: usize) -> &[Lit] {
        self.decisions.get(level).map_or(&[], |&start| &self.lits[start..])
    }

    /// Takes back all that is above a level.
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
