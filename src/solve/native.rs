//! The native solver: five engines, and a schedule that gives them turns until one has a verdict.
//!
//! | Engine | Method |
//! | --- | --- |
//! | `search` | Depth-first tree search that merges or separates blocks of steps |
//! | `count` | Flows and sums that show that users are too few, or too many |
//! | `anneal` | Local search over blocks |
//! | `learn` | Conflict-driven clause learning (CDCL) over merges |
//! | `regions` | The tree search on one region of a long workflow after another |
//!
//! A *block* is a set of steps that share a user. Engines never see the instance's constraints one by one, but only
//! their authorisation family, as `constraints: &Family`. `docs/native-solver.md` works through an example.

mod anneal;
mod capacities;
mod count;
mod engine;
#[cfg(test)]
pub(crate) mod fault;
mod graph;
pub(crate) mod guide;
mod headcount_search;
mod learn;
mod parallel;
mod path;
mod random;
mod regions;
mod sampler;
mod schedule;
mod search;
mod shadows;
#[cfg(test)]
pub(crate) mod tests;
pub mod tuning;
mod width;

use anneal::Anneal;
use engine::{Controller, Engine, Ration};
pub(crate) use headcount_search::HeadcountSearch;
pub(crate) use path::Path;
pub(crate) use sampler::TreeSampler;
use schedule::Schedule;
pub(crate) use schedule::{SolveReport, cost_of_tree_step};
pub(crate) use search::{BudgetSearch, BudgetVerdict};
use shadows::Shadowed;

use super::limits::SolveClock;
use super::{Limits, Outcome, Verdict};
use crate::model::{Family, Instance, Plan};

/// Goes up when the search changes enough that earlier times and node counts cannot be compared with new ones.
#[cfg(feature = "harness")]
pub(crate) const VERSION: &str = "3";
#[cfg(feature = "harness")]
pub(crate) const EARLIER_VERSIONS: [&str; 2] = ["1", "2"];

/// With less work than this, setting the local search up costs more than solving does.
const LEAST_LOCAL_WORK: u64 = 1000;
/// Caps the local search's work, since a long workflow may well be easy, and a whole solve is then quicker.
const MOST_LOCAL_WORK: u64 = 500_000;

/// Decides an instance. With one thread, the plan and the node count are the same on every machine.
#[must_use]
pub fn solve(instance: &Instance, limits: &Limits) -> Outcome {
    resume(instance, limits, &Path::default()).outcome
}

/// Carries on from where an earlier solve stopped, on the same instance with constraints of any type added at its
/// end. Nothing that was refuted needs another look, since a constraint never revives a branch.
pub(crate) fn resume(instance: &Instance, limits: &Limits, path: &Path) -> SolveReport {
    let clock = SolveClock::start(limits);
    let shadowed = Shadowed::new(instance);
    let schedule = Schedule::new(&shadowed.instance, &shadowed.constraints);
    let mut report = if limits.threads > 1 {
        parallel::run(schedule, path, &clock, limits.threads)
    } else {
        schedule.run_alone(path, &clock)
    };
    report.outcome.verdict = shadowed.verdict(report.outcome.verdict);
    report
}

/// Solves on one thread, but gives up after about so much work, which is the same on every machine. It also gives the
/// work that was done, with that of setting up.
pub(crate) fn solve_within(instance: &Instance, most_work: u64, clock: &SolveClock) -> (Verdict, u64) {
    let ration = Ration::new(most_work, clock);
    let verdict = solve_in_series(instance, &ration).outcome.verdict;
    let setting_up = instance.step_count() + instance.constraints().len();
    (verdict, ration.spent() + setting_up as u64)
}

/// Solves as [`solve`] does on one thread, but gives up after about so much work. It also gives the tree search's nodes.
pub(crate) fn solve_briefly(instance: &Instance, most_work: u64, clock: &SolveClock) -> (Outcome, u64) {
    let shadowed = Shadowed::new(instance);
    let schedule = Schedule::new(&shadowed.instance, &shadowed.constraints);
    let of_tree = schedule.run(&Path::default(), &Ration::new(most_work, clock));
    let nodes_of_tree = of_tree.outcome.nodes;
    let Outcome { verdict, nodes } = schedule.add_secondaries_to(of_tree).outcome;
    (Outcome { verdict: shadowed.verdict(verdict), nodes }, nodes_of_tree)
}

/// Solves on one thread with the schedule that suits one of a series of changed instances.
pub(crate) fn solve_in_series(instance: &Instance, controller: &dyn Controller) -> SolveReport {
    let shadowed = Shadowed::new(instance);
    let schedule = Schedule::new(&shadowed.instance, &shadowed.constraints).with_short_first_turn();
    let mut report = schedule.run_alone(&Path::default(), controller);
    report.outcome.verdict = shadowed.verdict(report.outcome.verdict);
    report
}

/// Every step once, with those near each other that constraints tie together.
pub(crate) fn planning_order(instance: &Instance) -> Vec<usize> {
    graph::Graph::new(instance.step_count(), &authorisation_family(instance)).planning_order()
}

/// Whether instances are so large that [`find_plan`] costs little beside a solve.
pub(crate) fn is_worth_local_search(steps: usize) -> bool {
    schedule::local_search_budget(steps) >= LEAST_LOCAL_WORK
}

/// The work of a local search that takes a small part of what a hard solve does.
pub(crate) fn brief_local_work(steps: usize) -> u64 {
    (schedule::local_search_budget(steps) / 2).min(MOST_LOCAL_WORK)
}

/// Runs the local search alone, for one turn after another, and gives a plan with the position of its turn. `near` is
/// a plan to start from, which need not be valid.
pub(crate) fn find_plan(
    instance: &Instance,
    near: Option<&Plan>,
    turns: &[u64],
    limits: &Limits,
) -> Option<(Plan, usize)> {
    let shadowed = Shadowed::new(instance);
    let mut search = match near {
        Some(plan) => Anneal::from_plan(&shadowed.instance, &shadowed.constraints, &shadowed.extended(plan)),
        None => Anneal::new(&shadowed.instance, &shadowed.constraints),
    };
    let clock = SolveClock::start(limits);
    let (verdict, turn) = turns.iter().enumerate().find_map(|(turn, &work)| Some((search.run(work, &clock)?, turn)))?;
    match shadowed.verdict(verdict) {
        Verdict::Sat(plan) => Some((plan, turn)),
        _ => None,
    }
}

/// The intersection of the authorisation families of all the instance's constraints.
pub(crate) fn authorisation_family(instance: &Instance) -> Family {
    let of_each = instance.constraints().iter().map(|constraint| constraint.family(instance.user_count()));
    of_each.fold(Family::unrestricted(), Family::intersection)
}
