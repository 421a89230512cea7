//! The sizes at which the engine changes its method.
//!
//! Invariant: every choice of them gives the same verdicts. Tests shrink them, so that instances small enough for
//! brute force meet every method.

#[derive(Clone, Copy, Debug)]
pub(super) struct Settings {
    /// An at-most bound is written as clauses if it takes no more than this.
    pub most_clauses_for_bound: usize,
    /// Up to this width, at most 64, every pair in the scope of an at-most bound has a variable from the start.
    pub widest_at_most_with_pairs: usize,
    /// The same for an at-least bound.
    pub widest_at_least_with_pairs: usize,
    /// The most cliques that one search for crowds extends.
    pub crowd_effort: usize,
    /// A step with more users than this gets no user variables.
    pub most_listed_users: usize,
    /// A step gets user variables once it has competed with this many others in shortages.
    pub blame_to_list: usize,
    /// The conflicts in the shortest run between restarts.
    pub shortest_run: u64,
    /// The room for learnt clauses at the start, and the most that it grows to.
    pub first_room: usize,
    pub most_room: usize,
    /// The most literals in all learnt clauses together.
    pub most_learnt_literals: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            most_clauses_for_bound: 60,
            widest_at_most_with_pairs: 64,
            widest_at_least_with_pairs: 16,
            crowd_effort: 200,
            most_listed_users: 64,
            blame_to_list: 100,
            shortest_run: 400,
            first_room: 2000,
            most_room: 30_000,
            most_learnt_literals: 2_000_000,
        }
    }
}
