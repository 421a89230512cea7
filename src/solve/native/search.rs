//! The tree search: a depth-first search that merges or separates blocks.
//!
//! Every step starts in a block of its own. Blocks are merged only where a constraint or a shortage of users needs
//! it, and a matching of blocks to users finishes the plan.
//!
//! Invariant: each decision splits the valid plans of a state in two, up to interchangeable users, and propagation
//! removes none. So the search is complete, and the choice of decisions affects only its speed.
//!
//! | Part | Files |
//! | --- | --- |
//! | The search loop and backtracking | `tree`, `workspace`, `history`, `disjunction_status` |
//! | The instance and the state | `problem`, `state`, `invariants` |
//! | Propagation | `propagate`, `at_most`, `disjunctions`, `scarcity`, `colouring` |
//! | The branching heuristic | `choose`, `branch`, `survey`, `lookahead`, `load`, `weights` |
//! | The search within a budget, for repairs | `budget` |
//! | Word widths and vector instructions | `dispatch`, `one_word` |
//!
//! Hot functions are `inline(always)` so that they are compiled into the loop that `dispatch` builds for AVX2. For
//! the same reason they index where `zip` would read better: parts of `zip` are not inlined across codegen units.

mod at_most;
mod branch;
mod budget;
mod choose;
mod colouring;
mod disjunction_status;
mod disjunctions;
mod dispatch;
mod headcount;
mod history;
mod invariants;
mod load;
mod lookahead;
mod one_word;
mod problem;
mod propagate;
mod scarcity;
mod state;
mod survey;
mod tree;
mod weights;
mod workspace;

pub(crate) use budget::{BudgetSearch, BudgetVerdict};
pub(super) use dispatch::{TreeEngine, start};
pub(super) use headcount::Headcount;
pub use weights::Weights;

/// A guess at the nodes that it takes to refute an instance at the phase transition: twice as many for every two steps.
pub(super) fn typical_nodes(steps: usize) -> u64 {
    (1 << (steps / 2).min(40)) / 256
}
