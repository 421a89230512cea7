//! What the public interface cannot show: each engine alone, resuming, sharing between threads, and memory.

#[path = "../../../tests/support/strategies.rs"]
pub(crate) mod strategies;

use std::cell::Cell;
use std::time::Duration;

use proptest::prelude::*;

use super::engine::Engine;
use super::random::Random;
use super::regions::RegionSearch;
use super::schedule::{EngineKind, Schedule};
use super::search::{self, Weights};
use super::tuning::run_alone;
use super::{Path, authorisation_family, parallel, resume};
use crate::generate::{ConstraintType, Entry, Kind, Recipe, Setting};
use crate::model::{self, Constraint, Instance, Plan, Step, User, UserSet, violations};
use crate::solve::counting::tests::team_with_capacities;
use crate::solve::limits::SolveClock;
use crate::solve::{self, Limits, Verdict};

/// A local search gets this much work on an unsat instance, in which it must not report a plan.
const WORK_WITHOUT_A_PLAN: u64 = 300;

fn limits() -> Limits {
    Limits::default().time(Duration::from_secs(10))
}

/// A plan counts only once it is checked.
pub(super) fn is_sat(instance: &Instance, verdict: &Verdict) -> bool {
    assert_ne!(*verdict, Verdict::Unknown, "no verdict within the limit");
    if let Verdict::Sat(plan) = verdict {
        assert_eq!(violations(instance, plan), [], "{plan:?}");
    }
    *verdict != Verdict::Unsat
}

pub(crate) fn is_sat_by_brute_force(instance: &Instance) -> bool {
    fn extends(instance: &Instance, users: &mut Vec<User>) -> bool {
        if users.len() == instance.step_count() {
            let plan: Plan = users.iter().copied().collect();
            return instance.constraints().iter().all(|constraint| constraint.holds(&plan));
        }
        instance.authorised(Step::new(users.len())).iter().any(|user| {
            users.push(user);
            let found = extends(instance, users);
            users.pop();
            found
        })
    }
    extends(instance, &mut Vec::new())
}

fn is_sat_by_reference(instance: &Instance) -> bool {
    is_sat(instance, &solve::reference(instance, &limits()).verdict)
}

fn is_sat_by_tree_search(instance: &Instance) -> bool {
    is_sat(instance, &run_alone(EngineKind::Tree, instance, &Weights::FITTED, u64::MAX, &limits()).verdict)
}

/// Every complete engine gives the judge's verdict. A local search finds nearly every plan, and reports no wrong one.
fn engines_agree_with(judge: fn(&Instance) -> bool, cases: u32, instances: &impl Strategy<Value = Instance>) {
    let sat = Cell::new(0);
    let missed = EngineKind::ALL.map(|_| Cell::new(0));
    strategies::check(cases, instances, |instance| {
        let expected = judge(&instance);
        sat.set(sat.get() + u32::from(expected));
        for (kind, missed) in EngineKind::ALL.into_iter().zip(&missed) {
            // It misses every plan. `counting` has its tests.
            if kind == EngineKind::Count {
                continue;
            }
            let work = match (kind.is_complete(), expected) {
                (true, _) => u64::MAX,
                (false, true) => 100 * WORK_WITHOUT_A_PLAN,
                (false, false) => WORK_WITHOUT_A_PLAN,
            };
            let verdict = run_alone(kind, &instance, &Weights::FITTED, work, &limits()).verdict;
            if verdict == Verdict::Unknown && !kind.is_complete() {
                missed.set(missed.get() + u32::from(expected));
            } else {
                assert_eq!(is_sat(&instance, &verdict), expected, "{kind:?}");
            }
        }
    });
    let sat = sat.get();
    assert!((cases / 5..cases * 4 / 5).contains(&sat), "{sat} of {cases} are sat");
    assert!(missed.iter().all(|missed| missed.get() <= sat / 10), "of {sat} plans, the engines missed {missed:?}");
}

#[test]
fn each_engine_agrees_with_brute_force() {
    engines_agree_with(is_sat_by_brute_force, 2500, &strategies::instance(1..=7, 1..=4));
    engines_agree_with(is_sat_by_brute_force, 500, &strategies::instance(4..=6, 4..=6));
}

#[test]
fn each_engine_agrees_with_brute_force_on_classes() {
    engines_agree_with(is_sat_by_brute_force, 1500, &strategies::with_classes(2..=6, 2..=5));
    engines_agree_with(is_sat_by_tree_search, 200, &strategies::with_classes(8..=12, 4..=12));
}

#[test]
fn each_engine_agrees_with_the_reference_solver_where_it_must_branch() {
    engines_agree_with(is_sat_by_reference, 200, &strategies::dense_instance(8..=9, 4..=12));
}

#[test]
fn the_engines_agree_with_each_other_on_mid_sized_instances() {
    engines_agree_with(is_sat_by_tree_search, 300, &strategies::dense_instance(11..=15, 5..=24));
}

/// The same steps and authorisations with the first so many constraints.
fn prefix(instance: &Instance, constraints: usize) -> Instance {
    instance.with_only(0..constraints)
}

/// The tree search is stopped anywhere, given one more constraint, and carried on from its position.
#[test]
fn a_search_carries_on_after_any_constraint_is_added() {
    let instances = prop_oneof![
        strategies::instance(5..=12, 3..=6),
        strategies::dense_instance(9..=18, 4..=20),
        strategies::with_classes(6..=12, 6..=14)
    ];
    let with_denials = Cell::new(0);
    strategies::check(450, &(instances, 1..60_u64), |(whole, work)| {
        let limits = limits();
        let mut path = Path::default();
        for constraints in 0..=whole.constraints().len() {
            let instance = prefix(&whole, constraints);
            let expected = is_sat_by_tree_search(&instance);
            assert_eq!(is_sat(&instance, &resume(&instance, &limits, &path).outcome.verdict), expected);
            if !expected {
                break;
            }
            let shadowed = super::Shadowed::new(&instance);
            let mut search = search::start(&shadowed.instance, &shadowed.constraints, &Weights::FITTED, &path);
            search.run(work, &SolveClock::start(&limits));
            path = search.position();
            let has_denial = path.branches.iter().any(|&(_, side)| side == super::path::BranchSide::Denied);
            with_denials.set(with_denials.get() + u32::from(has_denial));
        }
    });
    assert!(with_denials.get() > 50, "only {with_denials:?} paths had refuted anything");
}

fn benchmark(steps: usize, sod: usize, number: u64) -> Instance {
    Recipe::new(steps, 10 * steps).with(Kind::Am3, steps).with(Kind::Sod, sod).numbered(number).generate().unwrap()
}

#[test]
fn threads_share_out_one_tree() {
    let instance = benchmark(40, 110, 0);
    let alone = run_alone(EngineKind::Tree, &instance, &Weights::FITTED, u64::MAX, &limits());
    assert_eq!(alone.verdict, Verdict::Unsat);

    let limits = Limits::default().time(Duration::from_mins(5)).threads(4);
    let constraints = authorisation_family(&instance);
    let tasks =
        parallel::run_tasks(&Schedule::new(&instance, &constraints), &Path::default(), &SolveClock::start(&limits), 4);
    let nodes: Vec<u64> = tasks.iter().map(|task| task.outcome.nodes).collect();
    assert!(tasks.iter().all(|task| task.outcome.verdict == Verdict::Unsat));
    assert!(nodes.iter().filter(|&&nodes| nodes > 0).count() > 1, "one task did it all: {nodes:?}");
    assert!(nodes.iter().sum::<u64>().abs_diff(alone.nodes) <= alone.nodes / 20, "{nodes:?} against {}", alone.nodes);
}

/// Each user is authorised for each step with this chance, in percent.
fn random_authorisations(steps: usize, users: usize, percent: usize, random: &mut Random) -> Instance {
    let mut some_users = |_| (0..users).filter(|_| random.below(100) < percent).map(User::new).collect();
    Instance::new(users, (0..steps).map(&mut some_users).collect()).unwrap()
}

fn random_scope(instance: &Instance, size: usize, random: &mut Random) -> Vec<Step> {
    let mut unused: Vec<Step> = instance.steps().collect();
    (0..size).map(|_| unused.swap_remove(random.below(unused.len()))).collect()
}

/// A graph that four users cannot colour, with at-most constraints that lead a search over merges astray.
fn few_colours(random: &mut Random) -> Instance {
    let mut instance = random_authorisations(60, 4, 100, random);
    for _ in 0..280 {
        instance.add(Constraint::SeparationOfDuty { scope: random_scope(&instance, 2, random) }).unwrap();
    }
    for _ in 0..40 {
        instance.add(Constraint::AtMost { limit: 3, scope: random_scope(&instance, 4, random) }).unwrap();
    }
    instance
}

/// Plans are plentiful, but the tree search alone needs minutes to reach one.
fn wide_at_least(random: &mut Random) -> Instance {
    let mut instance = random_authorisations(50, 20, 35, random);
    for _ in 0..28 {
        instance.add(Constraint::AtLeast { limit: 13, scope: random_scope(&instance, 15, random) }).unwrap();
    }
    instance
}

/// A long workflow whose constraints join nearby steps.
fn chain(steps: usize, number: u64) -> Instance {
    let nearby = |constraint, count| Entry::new(constraint, count).with(Setting::Window, 20);
    let recipe = Recipe::new(steps, 300).with_entry(nearby(ConstraintType::AtMost, steps * 4 / 5));
    recipe.with_entry(nearby(ConstraintType::Sod, steps)).numbered(number).generate().unwrap()
}

/// With its usual stride the region engine would take each of these instances as one region.
#[test]
fn regions_in_short_strides_give_the_same_verdicts() {
    let regions = |instance: &Instance, stride| {
        let constraints = authorisation_family(instance);
        let verdict = RegionSearch::with_stride(instance, &constraints, &Weights::FITTED, stride)
            .run(u64::MAX, &SolveClock::start(&limits()));
        is_sat(instance, &verdict.unwrap())
    };
    strategies::check(3000, &strategies::instance(4..=7, 1..=4), |instance| {
        assert_eq!(regions(&instance, 1), is_sat_by_brute_force(&instance));
    });
    let mid_sized = prop_oneof![strategies::instance(10..=20, 3..=8), strategies::dense_instance(11..=18, 5..=24)];
    strategies::check(500, &(mid_sized, 1..=4_usize), |(instance, stride)| {
        assert_eq!(regions(&instance, stride), is_sat_by_tree_search(&instance));
    });
}

#[test]
fn the_schedule_lets_each_engine_decide_what_it_is_best_at() {
    let mut random = Random::new();
    let mut is_selected = |kind: EngineKind, make: &dyn Fn(u64, &mut Random) -> Instance| {
        (0..8).any(|number| {
            let instance = make(number, &mut random);
            let report = resume(&instance, &limits(), &Path::default());
            is_sat(&instance, &report.outcome.verdict);
            report.decided_by == kind
        })
    };
    for kind in EngineKind::ALL {
        let selected = match kind {
            EngineKind::Tree => is_selected(kind, &|number, _| benchmark(40, 110, number)),
            EngineKind::Learn => is_selected(kind, &|_, random| few_colours(random)),
            EngineKind::Regions => is_selected(kind, &|number, _| chain(300, number)),
            EngineKind::Count => is_selected(kind, &|_, _| team_with_capacities(16, 5, 3)),
            EngineKind::Anneal => is_selected(kind, &|_, random| wide_at_least(random)),
        };
        assert!(selected, "{kind:?} decided none");
    }
}

/// Each disjunction needs a decision of its own, so the search goes as deep as there are disjunctions.
#[test]
fn a_deep_search_keeps_no_whole_state_for_each_level() {
    const RULES: usize = 600;
    const USERS: usize = 700;
    for steps in [60, 120, 250, 300] {
        let mut random = Random::new();
        let mut instance = Instance::new(USERS, vec![UserSet::all(USERS); steps]).unwrap();
        for _ in 0..RULES {
            let scope = random_scope(&instance, 2, &mut random);
            let [if_users, then_users] = [(); 2].map(|()| [User::new(random.below(USERS))].into_iter().collect());
            instance
                .add(Constraint::AssignmentDependent { first: scope[0], second: scope[1], if_users, then_users })
                .unwrap();
        }
        let mut search = search::start(&instance, &authorisation_family(&instance), &Weights::FITTED, &Path::default());
        let at_the_root = search.bytes();
        assert!(is_sat(&instance, &search.run(1 << 30, &SolveClock::start(&limits())).unwrap()));
        let depth = search.position().branches.len();
        let bytes_per_level = (search.bytes() - at_the_root) / depth;
        assert!(
            depth > RULES * 9 / 10 && bytes_per_level < 4000,
            "{steps} steps: {depth} levels of {bytes_per_level} bytes"
        );
    }
}
