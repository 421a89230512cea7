//! How much of a round each engine gets. This is the only place that knows what each is good at.
//!
//! Invariant: the tree search always gets some work. Nothing else here affects a verdict.

use super::kinds::EngineKind;
use super::outline::Outline;
use crate::solve::native::search::typical_nodes;

/// The work in a round, for all engines together.
pub(super) const ROUND: u64 = 4096;
/// A promising secondary engine gets at least this part of a round, in percent.
const PART_WHEN_PROMISING: u64 = 90;
/// The part of a round, in percent, that the counting gets on top of the others' until it has made every attempt.
const PART_OF_COUNTING: u64 = 1;
/// Its first attempts are the likeliest, so it gets so much work for those before the first round.
pub(super) const FIRST_TURN_OF_COUNTING: u64 = ROUND / 8;
/// Where its budget is smaller, which is up to 47 steps, the local search finds plans no sooner than the tree search.
const LEAST_BUDGET: u64 = 4 * ROUND;
pub(super) const SHORT_FIRST_TURN: u64 = ROUND / 16;

/// The tree search's work before any other engine starts. Most instances of the paper's kind end within it.
pub(super) fn first_turn(steps: usize, users: usize) -> u64 {
    if steps <= 64 && users > steps { 2 * ROUND } else { SHORT_FIRST_TURN }
}

/// The work within which the local search finds most of the plans that it will find. It is about a tenth of what
/// refuting a hard instance takes, since a node is a few units of work.
pub(in crate::solve::native) fn local_search_budget(steps: usize) -> u64 {
    typical_nodes(steps) / 4
}

/// For how much work the local search gets half of each round. Past 54 steps a refutation doubles only with every
/// third step, so its whole budget would take as long as the refutation.
fn early_work(steps: usize) -> u64 {
    const BEND: usize = 54;
    local_search_budget(steps.min(BEND)) << (steps.saturating_sub(BEND) / 3).min(16)
}

/// What a step of the tree search costs in units of work, going by the number of steps alone.
pub(crate) fn cost_of_tree_step(steps: usize) -> u64 {
    1 + steps.pow(2) as u64 / 10_000
}

/// Each engine's part of a round, in percent. They add up to less than a round where one is likely to be promising.
#[derive(Default)]
struct Parts {
    tree: u64,
    anneal: u64,
    learn: u64,
    regions: u64,
}

impl Parts {
    fn new(outline: &Outline, has_few_users: bool, rounds_so_far: u64) -> Self {
        let none = Self::default();
        let is_local = 5 * outline.width < 2 * outline.steps;
        let has_many_small_bounds = 2 * outline.small_bounds >= outline.steps;
        let has_bounds = has_many_small_bounds || outline.wide_bounds > outline.small_bounds;
        let is_early =
            rounds_so_far * ROUND / 2 < early_work(outline.steps) && early_work(outline.steps) >= LEAST_BUDGET;
        match (is_local, has_few_users, has_bounds) {
            (true, false, _) | (true, true, true) => Self { tree: 2, anneal: 10, learn: 60, regions: 20 },
            (true, true, false) => Self { tree: 3, anneal: 15, learn: 72, regions: 10 },
            (false, true, true) => Self { tree: 40, anneal: 20, learn: 40, ..none },
            (false, true, false) => Self { tree: 5, anneal: 15, learn: 80, ..none },
            // The paper's families. Learning makes as many conflicts here as the tree has nodes, each far dearer.
            (false, false, true) if has_many_small_bounds && is_early => {
                Self { tree: 49, anneal: 50, learn: 1, ..none }
            }
            (false, false, true) if has_many_small_bounds => Self { tree: 97, anneal: 2, learn: 1, ..none },
            (false, false, true) => Self { tree: 80, anneal: 15, learn: 5, ..none },
            (false, false, false) => Self { tree: 45, anneal: 10, learn: 45, ..none },
        }
    }
}

/// The turns of one round.
pub(super) struct Shares {
    parts: Parts,
    part_of_counting: u64,
    /// What a unit of the tree search's work costs on this instance, in units of the other engines.
    cost_of_tree: u64,
    /// The same within one region.
    cost_of_region: u64,
}

impl Shares {
    /// `is_short_of_users` says whether the tree search's matchings often fail.
    pub fn new(outline: &Outline, is_short_of_users: bool, rounds_so_far: u64) -> Self {
        let has_few_users = outline.users <= outline.steps || is_short_of_users;
        let cost_of_disjunctions = (outline.wide_bounds / 6 + outline.choices / 100) as u64;
        Self {
            parts: Parts::new(outline, has_few_users, rounds_so_far),
            part_of_counting: if outline.has_something_to_count { PART_OF_COUNTING } else { 0 },
            cost_of_tree: cost_of_tree_step(outline.steps) + cost_of_disjunctions,
            cost_of_region: 1 + cost_of_disjunctions * 64 / outline.steps.max(64) as u64,
        }
    }

    /// The work that an engine gets. One that gets none is never started.
    pub fn turn_of(&self, kind: EngineKind, is_promising: bool) -> u64 {
        let (part, cost) = match kind {
            EngineKind::Tree => (self.parts.tree, self.cost_of_tree),
            EngineKind::Count => (self.part_of_counting, 1),
            EngineKind::Anneal => (self.parts.anneal, 1),
            EngineKind::Learn => (self.parts.learn, 1),
            EngineKind::Regions => (self.parts.regions, self.cost_of_region),
        };
        let part = if is_promising { part.max(PART_WHEN_PROMISING) } else { part };
        (ROUND * part).div_ceil(100 * cost)
    }
}
