//! Why a proof ends before its contradiction.

use std::io;

use crate::solve::Verdict;

/// The most rows that the formula of a proof may have. A checker holds them all in memory.
pub const MAX_FORMULA_ROWS: u64 = 50_000_000;

/// Why there is no proof of an instance that may be unsat.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProveError {
    /// The proof cannot be written.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The solver says unsat, but the formula has more than [`MAX_FORMULA_ROWS`] rows, and so has that of each unsat
    /// part that was found.
    #[error("the solver says unsat, but the formula is past the size limit for proofs of {MAX_FORMULA_ROWS} rows")]
    TooLarge,
    /// The solver has refuted a part of the instance that has a plan, which is a fault in this crate.
    #[error("the solver says unsat, but the search for a proof found a plan for the part that it refuted")]
    RefutedWrongly,
}

pub(super) enum Stop {
    /// A plan has turned up, or time has run out.
    Verdict(Verdict),
    Failed(ProveError),
}

impl From<Verdict> for Stop {
    fn from(verdict: Verdict) -> Self {
        Self::Verdict(verdict)
    }
}

impl From<ProveError> for Stop {
    fn from(error: ProveError) -> Self {
        Self::Failed(error)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Failed(error.into())
    }
}
