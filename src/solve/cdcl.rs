//! What the two conflict-driven clause-learning (CDCL) searches share: literals, the trail and conflict analysis.
//!
//! One is the engine `native::learn`, whose propagators know about blocks and users. The other is the proof writer's
//! `prove::learn`, which propagates only the rows of a formula, since a proof must cite them. Each has its own type of
//! reason, its own clause database and its own decision heuristic.

mod analyse;
mod literal;
mod trail;

pub(crate) use analyse::{Analysis, ImplicationGraph};
pub(crate) use literal::{Lit, compact};
pub(crate) use trail::Trail;

/// An entry in the watch list of a literal, under the scheme of two watched literals.
#[derive(Clone, Copy)]
pub(crate) struct ClauseWatch {
    pub clause: u32,
    /// Another literal of the clause. While it is true, the clause need not be read.
    pub blocker: Lit,
}
