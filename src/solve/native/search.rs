//! The tree search: merge or separate.
//!
//! Every step starts in a block of its own. Blocks are merged only where a constraint or a shortage of users needs
//! it, and a matching of blocks to users finishes the plan. Each decision splits the valid plans of a state in two,
//! and propagation removes none, so the search is complete.
//!
//! Hot functions are `inline(always)` so that they are compiled into the loop that `dispatch` builds for AVX2. For
//! the same reason they index where `zip` would read better: parts of `zip` are not inlined across codegen units.

mod at_most;
mod bits;
mod branch;
mod choose;
mod dispatch;
mod history;
mod invariants;
mod load;
mod lookahead;
mod matching;
mod narrow;
mod problem;
mod propagate;
mod rules;
mod scarcity;
mod state;
mod survey;
mod tree;
mod users;
mod weights;
mod workspace;

pub(crate) use bits::Bits;
pub(super) use dispatch::{TreeSearch, start};
pub use weights::Weights;
