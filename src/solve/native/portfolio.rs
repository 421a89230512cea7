//! One search that proves, and scouts that take turns beside it on the instances where it would be slow.
//!
//! The main search never restarts, so it loses nothing. Scouts are searches with other decisions and frequent
//! restarts, and a local search. Whichever ends first has the verdict. Turns are counted in work and not in time,
//! so the result is the same on every machine.

use super::engine::{Engine, Supervisor};
use super::search::{Path, Report, Search};
use super::tactic::Tactic;
use super::walk::Walk;
use crate::model::{Family, Instance};
use crate::solve::{Outcome, Verdict};

/// The main search's work in one turn. Most instances end within the first.
const TURN: u64 = 8192;
/// At the phase transition a gentle scout is pure cost.
const GENTLE_TURN: u64 = TURN / 40;
/// With more steps a hard proof is out of reach anyway, so plans are what there is to find.
const MOST_STEPS_TO_PROVE: usize = 90;

/// Carries a search on for so much work, and gives its verdict if it ends.
pub(super) type Build<const W: usize, const C: usize> = fn(&mut Search<W, C>, u64, &dyn Supervisor) -> Option<Verdict>;

/// Passes on limits, but keeps a scout's branches from being shared out.
struct Alone<'a>(&'a dyn Supervisor);

impl Supervisor for Alone<'_> {
    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}

pub(super) fn search<const W: usize, const C: usize>(
    engine: Build<W, C>,
    instance: &Instance,
    family: &Family,
    start: &Path,
    supervisor: &dyn Supervisor,
) -> Report {
    let mut main = Search::new(instance, family, Tactic::Prove, start);
    let mut scouts: [Option<Box<Search<W, C>>>; 2] = [None, None];
    let mut walk = None;
    let has_few_users = instance.user_count() <= instance.step_count();
    let (verdict, is_final) = 'turns: loop {
        if let Some(verdict) = engine(&mut main, TURN, supervisor) {
            break (verdict, false);
        }
        if !supervisor.allows_scouts() {
            continue;
        }
        let gentle_turn = if instance.step_count() > MOST_STEPS_TO_PROVE { TURN } else { GENTLE_TURN };
        let users_turn = if has_few_users || main.is_short_of_users() { TURN } else { 0 };
        for (scout, (tactic, turn)) in
            scouts.iter_mut().zip([(Tactic::Gentle, gentle_turn), (Tactic::UsersFirst, users_turn)])
        {
            if turn > 0 {
                let scout = scout.get_or_insert_with(|| Search::new(instance, family, tactic, &Path::default()));
                if let Some(verdict) = engine(scout, turn, &Alone(supervisor)) {
                    break 'turns (verdict, true);
                }
            }
        }
        if users_turn > 0 {
            let walk = walk.get_or_insert_with(|| Walk::new(instance, family));
            if let Some(verdict) = walk.run(users_turn, supervisor) {
                break (verdict, true);
            }
        }
    };
    let all = || scouts.iter().flatten().chain([&main]);
    let nodes = all().map(|search| search.nodes).chain(walk.iter().map(Walk::nodes)).sum();
    let bytes = all().map(|search| search.bytes()).chain(walk.iter().map(Walk::bytes)).sum();
    Report { outcome: Outcome { verdict, nodes }, is_final, path: main.position(), bytes }
}
