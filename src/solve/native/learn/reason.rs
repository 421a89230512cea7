//! Why the engine's literals are true, and the ways to put them on the trail.

use crate::solve::cdcl::{Lit, Trail};
use crate::solve::sets::SetId;

/// Why a literal is true. Most reasons only name an argument, which `explain` spells out if a conflict needs it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum LitReason {
    /// It was decided, or it holds at level 0, where no explanation is needed.
    #[default]
    Given,
    /// A clause of two literals, of which this is the other.
    Binary(Lit),
    /// The longer clause at this place in the database.
    Clause(u32),
    /// The explanation is written out in [`Trail::explanations`].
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
    /// The cardinality constraint with this index has reached its limit.
    CardinalityReached(u32),
}

/// A literal that is false, with a reason why it must be true.
#[derive(Clone, Copy, Debug)]
pub(super) struct LitConflict {
    pub lit: Lit,
    pub reason: LitReason,
}

pub(super) type Propagation = Result<(), LitConflict>;

impl Trail<LitReason> {
    /// Replaces a literal's reason by the false literals that imply it.
    #[inline]
    pub(super) fn write_explanation(&mut self, lit: Lit, explanation: &[Lit]) {
        explanation.clone_into(&mut self.explanations[lit.var()]);
        self.set_reason(lit, LitReason::Written);
    }

    /// Makes a literal true, unless it has a value.
    #[inline(always)]
    pub(super) fn imply(&mut self, lit: Lit, reason: LitReason) -> Propagation {
        match self.value(lit) {
            None => self.assign(lit, reason),
            Some(false) => return Err(LitConflict { lit, reason }),
            Some(true) => {}
        }
        Ok(())
    }

    /// As [`imply`](Self::imply), for an explanation that could not be worked out later.
    #[inline]
    pub(super) fn imply_by(&mut self, lit: Lit, explanation: &[Lit]) -> Propagation {
        match self.value(lit) {
            None => {
                self.assign(lit, LitReason::Written);
                self.write_explanation(lit, explanation);
            }
            Some(false) => return Err(self.conflict(explanation.iter().copied().chain([lit]))),
            Some(true) => {}
        }
        Ok(())
    }

    /// The conflict of a clause whose literals are all false.
    pub(super) fn conflict(&mut self, clause: impl IntoIterator<Item = Lit>) -> LitConflict {
        let explanation = &mut self.explanations[Lit::FALSE.var()];
        explanation.clear();
        explanation.extend(clause);
        LitConflict { lit: Lit::FALSE, reason: LitReason::Written }
    }
}
