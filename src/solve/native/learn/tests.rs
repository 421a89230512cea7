//! The engine alone, against brute force and the whole solver, with every explanation and clause checked.

mod audit;
mod instances;

use std::cell::Cell;
use std::collections::HashSet;

pub(super) use self::audit::Audit;
use self::instances::Generator;
use super::Learner;
use super::settings::Settings;
use crate::model::{Constraint, Instance, Plan, Step, User, UserSet};
use crate::solve::native::authorisation_family;
use crate::solve::native::tests::is_sat;
use crate::solve::{self, Limits, Verdict};

/// The number of variants of `LitReason`.
const KINDS_OF_REASON: usize = 12;

fn finish(learner: &mut Learner) -> Verdict {
    learner.search(u64::MAX, &|| false).expect("unlimited work gives a verdict")
}

/// Every valid plan, by brute force.
fn valid_plans(instance: &Instance) -> Vec<Plan> {
    let mut beginnings = vec![Vec::new()];
    for step in instance.steps() {
        let extended = |users: &Vec<User>| -> Vec<Vec<User>> {
            instance.authorised(step).iter().map(|user| [users.as_slice(), &[user]].concat()).collect()
        };
        beginnings = beginnings.iter().flat_map(extended).collect();
    }
    let plans = beginnings.into_iter().map(Plan::from_iter);
    plans.filter(|plan| instance.constraints().iter().all(|constraint| constraint.holds(plan))).collect()
}

/// Every step may take every user.
fn open_instance(steps: usize, users: usize, constraints: impl IntoIterator<Item = Constraint>) -> Instance {
    let mut instance = Instance::new(users, vec![UserSet::all(users); steps]).unwrap();
    for constraint in constraints {
        instance.add(constraint).unwrap();
    }
    instance
}

/// Mycielski's graph, as separations. It has no triangle, yet needs `colours` users.
fn mycielski(colours: usize, users: usize) -> Instance {
    let mut steps = 2;
    let mut edges = vec![[0, 1]];
    for _ in 2..colours {
        let shadows: Vec<_> = edges.iter().flat_map(|&[a, b]| [[a, steps + b], [steps + a, b]]).collect();
        edges.extend(shadows.into_iter().chain((steps..2 * steps).map(|shadow| [shadow, 2 * steps])));
        steps = 2 * steps + 1;
    }
    open_instance(
        steps,
        users,
        edges.iter().map(|edge| Constraint::SeparationOfDuty { scope: edge.map(Step::new).into() }),
    )
}

/// Adds constraints one by one, and solves each instance on the way that has few valid plans or none.
#[test]
fn verdicts_and_all_explanations_agree_with_brute_force() {
    let mut solved = [0, 0];
    let mut conflicts = 0;
    let mut with_symmetry = 0;
    let mut kinds_of_reason = HashSet::new();
    for seed in 0..seeds(1000) {
        let mut generator = Generator::new(seed, 1..=8, 1..=5);
        let mut instance = generator.start(&[50, 70, 100]);
        if instance.steps().map(|step| instance.authorised(step).len()).product::<usize>() > 5000 {
            continue;
        }
        let mut plans = valid_plans(&instance);
        for _ in 0..30 {
            let constraint = generator.constraint();
            let survivors: Vec<Plan> = plans.iter().filter(|plan| constraint.holds(plan)).cloned().collect();
            if survivors.len() == plans.len() && !plans.is_empty() {
                continue;
            }
            let mut next = instance.clone();
            next.add(constraint).unwrap();
            if survivors.len() <= 300 {
                let constraints = authorisation_family(&next);
                let mut learner = Learner::with_settings(&next, &constraints, generator.settings());
                learner.audit.is_on = true;
                let verdict = loop {
                    learner.audit_trail();
                    if let Some(verdict) = learner.advance() {
                        break verdict;
                    }
                };
                assert_eq!(learner.check_clauses(&survivors), Ok(()), "seed {seed}: {next:?}");
                assert_eq!(is_sat(&next, &verdict), !survivors.is_empty(), "seed {seed}: {next:?}");
                solved[usize::from(survivors.is_empty())] += 1;
                conflicts += learner.conflicts;
                with_symmetry += usize::from(learner.audit.breaks_symmetry());
                kinds_of_reason.extend(learner.audit.kinds_of_reason);
            }
            if plans.is_empty() {
                break;
            } else if !survivors.is_empty() {
                instance = next;
                plans = survivors;
            }
        }
    }
    assert!(solved.iter().all(|&count| count > 2000), "{solved:?} sat and unsat");
    assert!(conflicts > 3000 && with_symmetry > 100, "{conflicts} conflicts, {with_symmetry} with symmetry");
    assert_eq!(kinds_of_reason.len(), KINDS_OF_REASON);
}

/// `WSP_TEST_EFFORT=50` runs the random tests on fifty times as many seeds.
fn seeds(usual: u64) -> u64 {
    usual * std::env::var("WSP_TEST_EFFORT").map_or(1, |factor| factor.parse().expect("a whole number"))
}

/// Adds constraints until the engine finds no plan. The plans until then are checked, and the whole solver has to agree
/// that the last instance has none.
#[test]
fn refutations_of_mid_sized_instances_agree_with_the_whole_solver() {
    let mut conflicts = 0;
    for seed in 0..seeds(300) {
        let mut generator = Generator::new(seed, 12..=22, 4..=24);
        let mut instance = generator.start(&[35, 50, 80]);
        loop {
            let constraints = authorisation_family(&instance);
            let mut learner = Learner::with_settings(&instance, &constraints, generator.settings());
            let verdict = finish(&mut learner);
            conflicts += learner.conflicts;
            if !is_sat(&instance, &verdict) {
                break;
            }
            for _ in 0..3 {
                instance.add(generator.constraint()).unwrap();
            }
        }
        assert_eq!(solve::native(&instance, &Limits::default()).verdict, Verdict::Unsat, "seed {seed}");
    }
    assert!(conflicts > 10_000, "{conflicts} conflicts");
}

#[test]
fn turns_and_stops_do_not_change_the_search() {
    for users in [4, 5] {
        let instance = mycielski(5, users);
        let constraints = authorisation_family(&instance);
        let mut at_once = Learner::new(&instance, &constraints);
        let expected = finish(&mut at_once);
        assert_eq!(is_sat(&instance, &expected), users == 5);

        let mut in_turns = Learner::new(&instance, &constraints);
        let verdict = loop {
            assert!(matches!(in_turns.search(100, &|| true), None | Some(Verdict::Unknown)));
            if let Some(verdict) = in_turns.search(100, &|| false) {
                break verdict;
            }
        };
        assert_eq!(verdict, expected);
        assert_eq!(in_turns.ticks(), at_once.ticks());
    }
}

#[test]
fn a_long_search_stops_when_told_and_its_clauses_stay_bounded() {
    let instance = mycielski(7, 6);
    let constraints = authorisation_family(&instance);
    let settings = Settings { first_room: 50, most_room: 100, ..Settings::default() };
    let mut learner = Learner::with_settings(&instance, &constraints, settings);
    let mut bytes = Vec::new();
    for conflicts in [2000, 10_000] {
        while learner.conflicts < conflicts {
            let questions = Cell::new(0);
            let stops_at_the_third = || questions.replace(questions.get() + 1) == 2;
            assert_eq!(learner.search(u64::MAX, &stops_at_the_third), Some(Verdict::Unknown));
        }
        bytes.push(learner.clauses.bytes());
    }
    assert!(bytes[1] < bytes[0] * 3 / 2, "{bytes:?}");
}

#[test]
fn counting_refutes_shortages_without_search() {
    let all = || (0..100).map(Step::new).collect::<Vec<_>>();
    let capacities = (0..33).map(|user| Constraint::Capacity { user: User::new(user), limit: 3 });
    for instance in [
        open_instance(100, 33, capacities),
        open_instance(100, 99, [Constraint::SeparationOfDuty { scope: all() }]),
        open_instance(100, 70, [Constraint::AtLeast { limit: 71, scope: all() }]),
    ] {
        let constraints = authorisation_family(&instance);
        let mut learner = Learner::new(&instance, &constraints);
        assert_eq!(finish(&mut learner), Verdict::Unsat);
        assert_eq!(learner.decisions, 0);
    }
}

#[test]
fn a_bound_on_every_step_needs_few_variables() {
    let instance =
        open_instance(300, 1000, [Constraint::AtMost { limit: 5, scope: (0..300).map(Step::new).collect() }]);
    let constraints = authorisation_family(&instance);
    let mut learner = Learner::new(&instance, &constraints);
    assert!(is_sat(&instance, &finish(&mut learner)));
    assert!(learner.vocabulary.meanings.len() <= 300);
}
