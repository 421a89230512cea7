//! How much of a round each engine gets. This is the only place that knows what each is good at.
//!
//! Invariant: the proving search always gets some work. Nothing else here affects a verdict.

use super::kinds::EngineKind;
use super::outline::Outline;

/// The work in a round, for all engines together.
const ROUND: u64 = 8192;

/// The proving search's work before any other engine starts. Most instances end within it.
pub(super) fn first_turn(steps: usize, users: usize) -> u64 {
    if steps <= 64 && users > steps { ROUND } else { ROUND / 16 }
}

/// How the proving search is doing.
pub(super) struct Progress {
    pub is_short_of_users: bool,
}

/// The parts of a round that the engines get, by [`EngineKind`].
pub(super) struct Shares {
    parts: [u64; EngineKind::ALL.len()],
    /// What a unit of the proving search's work costs on this instance, in units of the other engines.
    cost_of_proving: u64,
}

impl Shares {
    pub fn new(outline: &Outline, progress: &Progress) -> Self {
        let has_few_users = outline.users <= outline.steps || progress.is_short_of_users;
        let is_local = outline.width * 5 < outline.steps * 2;
        let [prove, learn, walk] = if has_few_users {
            [10, 75, 15]
        } else if is_local {
            [15, 85, 0]
        } else if outline.narrow_bounds * 2 >= outline.steps {
            [99, 1, 0]
        } else if outline.wide_bounds > outline.narrow_bounds {
            [92, 8, 0]
        } else {
            [50, 50, 0]
        };
        let cost_of_proving = 1 + outline.wide_bounds / 6 + outline.choices / 100 + outline.steps / 100;
        Self { parts: [prove, learn, walk], cost_of_proving: cost_of_proving as u64 }
    }

    pub fn turn_of(&self, kind: EngineKind) -> u64 {
        let turn = ROUND * self.parts[kind as usize] / self.parts.iter().sum::<u64>();
        if kind == EngineKind::Prove { turn.div_ceil(self.cost_of_proving) } else { turn }
    }
}
