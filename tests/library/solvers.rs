//! The native and reference solvers, as a caller sees them.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use wsp_lab::format::Format;
use wsp_lab::generate::{Kind, Recipe};
use wsp_lab::model::{Constraint, Instance, MAX_STEPS, Step, User, UserSet, violations};
use wsp_lab::solve::{self, Limits, Outcome, Verdict};

use crate::strategies;
use crate::support::{Random, small_instance, text, valid_plans};

/// Far more than any test needs, so that a solver that hangs fails its test.
pub fn limits() -> Limits {
    Limits::default().time(Duration::from_mins(2))
}

/// A plan counts only once it is checked.
pub fn is_sat(instance: &Instance, outcome: Outcome) -> bool {
    match outcome.verdict {
        Verdict::Sat(plan) => {
            assert_eq!(violations(instance, &plan), [], "{plan:?} for\n{instance:?}");
            true
        }
        Verdict::Unsat => false,
        Verdict::Unknown => panic!("no verdict for\n{instance:?}"),
    }
}

pub fn native_is_sat(instance: &Instance) -> bool {
    is_sat(instance, solve::native(instance, &limits()))
}

fn benchmark(k: usize, sod: usize, instance: u64) -> Instance {
    Recipe::new(k, 10 * k).with(Kind::Am3, k).with(Kind::Sod, sod).numbered(instance).generate().unwrap()
}

#[test]
fn native_and_reference_agree_with_brute_force() {
    let sat = Cell::new(0);
    let sat_with_few_users = Cell::new(0);
    strategies::check(6000, &strategies::instance(1..=7, 1..=5), |instance| {
        let expected = valid_plans(&instance).next().is_some();
        assert_eq!(native_is_sat(&instance), expected, "native");
        assert_eq!(is_sat(&instance, solve::reference(&instance, &limits())), expected, "reference");
        let has_few_users = instance.user_count() < instance.step_count();
        sat.set(sat.get() + usize::from(expected));
        sat_with_few_users.set(sat_with_few_users.get() + usize::from(expected && has_few_users));
    });
    assert!((1500..4500).contains(&sat.get()) && sat_with_few_users.get() > 500, "{sat:?}, {sat_with_few_users:?}");
}

/// Tight at-most constraints on nine steps make the search branch, which tiny instances rarely do.
#[test]
fn native_agrees_with_reference_on_dense_at_most_constraints() {
    let sat = Cell::new(0);
    let nodes = Cell::new(0);
    strategies::check(300, &strategies::dense_instance(9..=9, 4..=12), |instance| {
        let expected = is_sat(&instance, solve::reference(&instance, &limits()));
        let outcome = solve::native(&instance, &limits());
        sat.set(sat.get() + usize::from(expected));
        nodes.set(nodes.get() + outcome.nodes);
        assert_eq!(is_sat(&instance, outcome), expected);
    });
    assert!((50..250).contains(&sat.get()) && nodes.get() > 300, "{sat:?} sat, {nodes:?} nodes");
}

/// Moves the steps and users to the end of a larger instance, in which the added steps are free.
fn padded(instance: &Instance, steps: usize, users: usize) -> Instance {
    let step_shift = steps - instance.step_count();
    let user_shift = users - instance.user_count();
    let shift = |word: &str| {
        let (prefix, rest) = word.split_at(word.find(['s', 'u']).map_or(0, |at| at + 1));
        let (digits, suffix) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
        match (prefix.chars().last(), digits.parse::<usize>()) {
            (Some(kind), Ok(number)) => {
                format!("{prefix}{}{suffix}", number + if kind == 's' { step_shift } else { user_shift })
            }
            _ => word.into(),
        }
    };
    let original = text(instance, Format::Listing);
    let lines = original.lines().skip(3).map(|line| line.split(' ').map(shift).collect::<Vec<_>>().join(" "));
    let free_steps = (1..=step_shift).map(|step| format!("s{step}")).collect::<Vec<_>>().join(" ");
    let others =
        (1..=user_shift).map(|user| format!("Authorisations u{user} {}", if user <= 2 { &free_steps } else { "" }));
    let body = lines.chain(others).collect::<Vec<_>>().join("\n");
    wsp_lab::format::read_instance(format!("#Steps: {steps}\n#Users: {users}\n{body}").as_bytes()).unwrap().instance
}

#[test]
fn every_word_width_gives_the_same_verdicts() {
    for (steps, users, seeds) in [(66, 770, 150), (130, 1600, 100), (258, 70, 30)] {
        for seed in 0..seeds {
            let instance = if seed % 5 == 0 { benchmark(6, 5, seed) } else { small_instance(seed, 7, 5) };
            assert_eq!(
                native_is_sat(&padded(&instance, steps, users)),
                native_is_sat(&instance),
                "{steps} steps, seed {seed}"
            );
        }
    }
}

#[test]
fn at_most_constraints_past_each_capacity_still_count() {
    for seed in 0..12 {
        let instance = benchmark(20, 42, seed);
        for copies in [50, 100, 300] {
            let mut rebuilt =
                Instance::new(200, instance.steps().map(|step| instance.authorised(step).clone()).collect()).unwrap();
            for constraint in std::iter::repeat_n(&instance.constraints()[0], copies).chain(instance.constraints()) {
                rebuilt.add(constraint.clone()).unwrap();
            }
            assert_eq!(native_is_sat(&rebuilt), native_is_sat(&instance), "seed {seed} after {copies} others");
        }
    }
}

#[test]
fn the_largest_sizes_are_solved() {
    let wide =
        Recipe::new(256, 1_000_000).with(Kind::Am3, 40).with(Kind::Sod, 500).with(Kind::Ada, 5).with(Kind::Wl, 2);
    assert!(native_is_sat(&wide.generate().unwrap()));
    assert!(native_is_sat(&Recipe::new(MAX_STEPS, 2000).with(Kind::Am3, 60).with(Kind::Sod, 900).generate().unwrap()));
}

#[test]
fn threads_change_no_verdict() {
    let mut sat = 0;
    for seed in 0..30 {
        let instance = if seed < 20 { benchmark(33, 70, seed) } else { Random::new(seed).instance(30, 8, 14) };
        let expected = native_is_sat(&instance);
        assert_eq!(is_sat(&instance, solve::native(&instance, &limits().threads(3))), expected, "seed {seed}");
        sat += usize::from(expected);
    }
    assert!((5..25).contains(&sat), "{sat}");
}

#[test]
fn limits_end_a_hopeless_search_without_a_verdict() {
    let instance = benchmark(110, 260, 0);
    let brief = Limits::default().time(Duration::from_millis(30));
    let cancelled = limits().cancelled_by(Arc::new(AtomicBool::new(true)));
    for limits in [brief.clone(), brief.threads(2), cancelled] {
        assert_eq!(solve::native(&instance, &limits).verdict, Verdict::Unknown);
        assert_eq!(solve::reference(&instance, &limits).verdict, Verdict::Unknown);
    }
}

/// Each would take longer than the age of the universe by branching alone.
#[test]
fn pigeonholes_are_counted_and_not_searched() {
    let steps = |count| (0..count).map(Step::new).collect::<Vec<_>>();
    let with = |constraints: Vec<Constraint>| {
        let mut random = Random::new(1);
        let mut instance = Instance::new(30, (0..61).map(|_| random.users(30, 80)).collect::<Vec<UserSet>>()).unwrap();
        for constraint in constraints {
            instance.add(constraint).unwrap();
        }
        solve::native(&instance, &limits())
    };
    let pairwise = steps(31)
        .into_iter()
        .flat_map(|a| steps(a.index()).into_iter().map(move |b| Constraint::SeparationOfDuty { scope: vec![a, b] }));
    for constraints in [
        pairwise.collect(),
        vec![Constraint::AtLeast { limit: 31, scope: steps(61) }],
        vec![Constraint::SuperUserAtLeast { limit: 30, scope: steps(61), super_users: UserSet::all(1) }],
        (0..30).map(|user| Constraint::Capacity { user: User::new(user), limit: 2 }).collect(),
        vec![Constraint::SeparationOfDuty { scope: steps(20) }, Constraint::AtMost { limit: 19, scope: steps(61) }],
    ] {
        let outcome = with(constraints);
        assert_eq!((outcome.verdict, outcome.nodes), (Verdict::Unsat, 0));
    }
}

/// Plans are plentiful here, but the tree search alone needs minutes to reach one.
#[test]
fn secondary_engines_find_plans_when_users_are_few() {
    for seed in 0..4 {
        let mut random = Random::new(seed);
        let mut instance = Instance::new(20, (0..50).map(|_| random.users(20, 35)).collect()).unwrap();
        for _ in 0..28 {
            instance.add(Constraint::AtLeast { limit: 13, scope: random.scope(50, 15) }).unwrap();
        }
        instance.add(Constraint::Capacity { user: User::new(0), limit: 1 }).unwrap();
        instance
            .add(Constraint::OneTeam {
                scope: random.scope(50, 2),
                teams: vec![random.users(20, 70), random.users(20, 70)],
            })
            .unwrap();
        for threads in [1, 2] {
            let outcome = solve::native(&instance, &limits().threads(threads));
            assert!(threads > 1 || outcome.nodes < 50_000, "{} nodes", outcome.nodes);
            assert!(is_sat(&instance, outcome));
        }
    }
}
