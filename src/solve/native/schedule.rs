//! Gives the engines turns. Whichever ends first has the verdict.
//!
//! The proving search never restarts, so it loses nothing. Scouts take turns beside it on the instances where it
//! would be slow. Turns are counted in work and not in time, so the result is the same on every machine.

use super::engine::{Engine, Supervisor};
use super::path::Path;
use super::search::{self, Tactic, Weights};
use super::walk::Walk;
use crate::model::{Family, Instance};
use crate::solve::Outcome;

/// The proving search's work in one turn. Most instances end within the first.
const TURN: u64 = 8192;
/// At the phase transition a search for plans is pure cost.
const SHORT_TURN: u64 = TURN / 40;
/// With more steps a hard proof is out of reach anyway, so plans are what there is to find.
const MOST_STEPS_TO_PROVE: usize = 90;

/// The engines of the native solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EngineKind {
    /// The tree search that aims at the smallest tree.
    Prove,
    /// A restarting tree search that tries the likeliest merges first.
    PlansFirst,
    /// A restarting tree search that colours blocks with users.
    UsersFirst,
    /// A local search over whole plans. It never says unsat.
    Walk,
}

impl EngineKind {
    /// Every engine, in the order of their turns.
    pub const ALL: [Self; 4] = [Self::Prove, Self::PlansFirst, Self::UsersFirst, Self::Walk];

    /// Whether it decides every instance, given enough work.
    #[must_use]
    pub fn is_complete(self) -> bool {
        self != Self::Walk
    }

    pub(super) fn start<'a>(
        self,
        instance: &'a Instance,
        family: &'a Family,
        weights: &Weights,
    ) -> Box<dyn Engine + 'a> {
        let tree_search = |tactic| search::start(instance, family, tactic, weights, &Path::default());
        match self {
            Self::Prove => tree_search(Tactic::Prove),
            Self::PlansFirst => tree_search(Tactic::PlansFirst),
            Self::UsersFirst => tree_search(Tactic::UsersFirst),
            Self::Walk => Box::new(Walk::new(instance, family)),
        }
    }
}

/// How a solve ended.
#[cfg_attr(not(feature = "harness"), allow(dead_code, reason = "only the harness resumes and measures"))]
pub(crate) struct Report {
    pub outcome: Outcome,
    /// Where the proving search stopped.
    pub path: Path,
    /// The memory that the engines held.
    pub bytes: usize,
    pub(super) decided_by: EngineKind,
}

/// Passes on limits, but keeps a scout's branches from being shared out.
struct WithoutSharing<'a>(&'a dyn Supervisor);

impl Supervisor for WithoutSharing<'_> {
    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}

/// The work that a scout gets for each turn of the proving search.
fn turn_of(scout: EngineKind, instance: &Instance, is_short_of_users: bool) -> u64 {
    match scout {
        EngineKind::PlansFirst if instance.step_count() > MOST_STEPS_TO_PROVE => TURN,
        EngineKind::PlansFirst => SHORT_TURN,
        EngineKind::UsersFirst | EngineKind::Walk if is_short_of_users => TURN,
        _ => 0,
    }
}

/// Decides the part of the tree from `start` on. A scout's verdict is about the whole instance.
pub(super) fn run(instance: &Instance, family: &Family, start: &Path, supervisor: &dyn Supervisor) -> Report {
    let mut prover = search::start(instance, family, Tactic::Prove, &Weights::FITTED, start);
    let mut scouts = EngineKind::ALL.map(|kind| (kind, None));
    let has_few_users = instance.user_count() <= instance.step_count();
    let (verdict, decided_by) = 'turns: loop {
        if let Some(verdict) = prover.run(TURN, supervisor) {
            break (verdict, EngineKind::Prove);
        }
        if !supervisor.allows_scouts() {
            continue;
        }
        for (kind, scout) in &mut scouts {
            let turn = turn_of(*kind, instance, has_few_users || prover.is_short_of_users());
            if turn == 0 {
                continue;
            }
            let scout = scout.get_or_insert_with(|| kind.start(instance, family, &Weights::FITTED));
            if let Some(verdict) = scout.run(turn, &WithoutSharing(supervisor)) {
                break 'turns (verdict, *kind);
            }
        }
    };
    let started = || scouts.iter().filter_map(|(_, scout)| scout.as_ref());
    let nodes = prover.nodes() + started().map(|scout| scout.nodes()).sum::<u64>();
    let bytes = prover.bytes() + started().map(|scout| scout.bytes()).sum::<usize>();
    Report { outcome: Outcome { verdict, nodes }, path: prover.position(), bytes, decided_by }
}
