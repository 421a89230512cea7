//! Repair, resilience, options, the fewest users and the backbone, against brute force.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::time::Duration;

use proptest::prelude::*;
use wsp_lab::generate::{Kind, Recipe};
use wsp_lab::model::{
    Constraint, Instance, PartialPlan, Plan, RepairWeights, Step, User, UserSet, Violation, Weight, violations,
};
use wsp_lab::solve::{self, Explanation, Limits, RepairVerdict, Verdict};

use crate::solvers::limits;
use crate::strategies;
use crate::support::{Random, plans_from, valid_plans};

/// Instances of every constraint type, and a seed for whatever else a test draws.
fn for_small_instances(cases: u32, property: impl Fn(&Instance, &mut Random)) {
    let instances = prop_oneof![
        2 => strategies::instance(1..=5, 1..=5),
        2 => strategies::with_classes(2..=5, 2..=5),
        1 => strategies::dense_instance(4..=6, 2..=4),
    ];
    strategies::check(cases, &(instances, any::<u64>()), |(instance, seed)| {
        property(&instance, &mut Random::new(seed));
    });
}

fn all_plans(instance: &Instance) -> impl Iterator<Item = Plan> + use<> {
    plans_from(vec![(0..instance.user_count()).map(User::new).collect(); instance.step_count()])
}

/// All are sums of quarters, so floats add them exactly.
fn random_weights(instance: &Instance, random: &mut Random) -> RepairWeights {
    let are_mixed = random.between(0, 2) > 0;
    let mut draw = || [1.0, 1.0, 2.0, 3.0, 0.25, 1.5, 0.0, 100.0, -1.0][random.between(0, 8)];
    let mut weights = RepairWeights::default();
    for position in (0..instance.constraints().len()).filter(|_| are_mixed) {
        weights = weights.with_constraint(position, Weight::new(draw()).unwrap_or(Weight::HARD));
    }
    let grant = Weight::new(draw()).unwrap_or(Weight::HARD);
    match random.between(0, 7) {
        0 => weights.without_waivers(),
        1 | 2 => weights.with_grant(Weight::HARD),
        3 | 4 => weights.with_grant(grant),
        _ => weights,
    }
}

fn cost(instance: &Instance, weights: &RepairWeights, plan: &Plan) -> Option<f64> {
    let weight = |violation| match violation {
        Violation::Constraint(position) => weights.of_constraint(position).number(),
        _ => weights.of_grant().number(),
    };
    violations(instance, plan).into_iter().map(weight).sum()
}

/// Gives the cost.
fn assert_cheapest_repair(instance: &Instance, weights: &RepairWeights) -> Option<f64> {
    let cheapest = all_plans(instance).filter_map(|plan| cost(instance, weights, &plan)).min_by(f64::total_cmp);
    let found = solve::repair(instance, weights, &limits());
    let verdict = if cheapest.is_some() { RepairVerdict::Optimal } else { RepairVerdict::Impossible };
    assert_eq!((found.verdict, found.cost, found.lower_bound), (verdict, cheapest, cheapest), "{weights:?}");
    if let Some(plan) = &found.plan {
        let granted = found.granted.iter().map(|&step| Violation::Unauthorised(step));
        let changes: Vec<_> =
            granted.chain(found.waived.iter().map(|&position| Violation::Constraint(position))).collect();
        assert_eq!(changes, violations(instance, plan));
        assert_eq!(cost(instance, weights, plan), cheapest);
        assert_eq!(
            changes.is_empty(),
            valid_plans(instance).next().is_some(),
            "a change is made only if one is needed"
        );
    }
    cheapest
}

#[test]
fn a_repair_is_the_cheapest_that_brute_force_finds() {
    let costly = Cell::new(0);
    for_small_instances(4000, |instance, random| {
        let cost = assert_cheapest_repair(instance, &random_weights(instance, random));
        costly.set(costly.get() + usize::from(cost > Some(1.0)));
    });
    assert!(costly.get() > 400, "{}", costly.get());
}

/// SoD and small at-most constraints, which the search within a budget decides.
fn pattern_instance(random: &mut Random, steps: usize, users: usize, percent: usize, counts: [usize; 2]) -> Instance {
    let authorised =
        (0..steps).map(|step| random.users(users, percent).union(&UserSet::from_iter([User::new(step % users)])));
    let mut instance = Instance::new(users, authorised.collect()).unwrap();
    for _ in 0..counts[0] {
        instance.add(Constraint::SeparationOfDuty { scope: random.scope(steps, 2) }).unwrap();
    }
    for _ in 0..counts[1] {
        let size = random.between(3, 5);
        instance
            .add(Constraint::AtMost { limit: (size - random.between(1, 2)).max(2), scope: random.scope(steps, size) })
            .unwrap();
    }
    instance
}

#[test]
fn so_is_a_repair_of_patterns_with_few_users() {
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let instance = pattern_instance(random, 6, 4, 30, [7, 5]);
        assert_cheapest_repair(&instance, &random_weights(&instance, random));
    }
}

/// A constraint with conditions means the same, but only the search over conflicts knows it.
#[test]
fn both_searches_for_a_repair_find_the_same_cost() {
    let mut costs = BTreeSet::new();
    for seed in 0..150 {
        let random = &mut Random::new(seed);
        // Past 768 users, a set has several chunks.
        let (users, percent) = if seed % 5 == 0 { (900, 6) } else { (40, 25) };
        let instance = pattern_instance(random, 10, users, percent, [16, 9]);
        let mut restated =
            Instance::new(users, instance.steps().map(|step| instance.authorised(step).clone()).collect()).unwrap();
        for constraint in instance.constraints() {
            let always = || Constraint::AtLeast { limit: 0, scope: Vec::new() };
            restated.add(constraint.family(users).to_constraints().pop().unwrap_or_else(always)).unwrap();
        }
        let weights = random_weights(&instance, random);
        let [direct, by_conflicts] = [&instance, &restated].map(|each| solve::repair(each, &weights, &limits()));
        assert_eq!((direct.verdict, direct.cost), (by_conflicts.verdict, by_conflicts.cost), "seed {seed}");
        assert!(direct.verdict.is_final());
        costs.extend(direct.cost.map(f64::to_bits));
    }
    assert!(costs.len() > 8);
}

#[test]
fn decimal_weights_add_up_exactly() {
    let mut instance = Instance::new(1, vec![UserSet::all(1); 2]).unwrap();
    let mut weights = RepairWeights::default();
    for (position, weight) in [0.1, 0.2].into_iter().enumerate() {
        instance.add(Constraint::SeparationOfDuty { scope: instance.steps().collect() }).unwrap();
        weights = weights.with_constraint(position, Weight::new(weight).unwrap());
    }
    assert_eq!(solve::repair(&instance, &weights, &limits()).cost, Some(0.3));
    assert_eq!([-1.0, f64::NAN, f64::INFINITY, 1e-12, 2e9].map(Weight::new), [None; 5]);
}

#[test]
fn resilience_is_what_trying_every_absence_gives() {
    let resilient = Cell::new(0);
    for_small_instances(4000, |instance, random| {
        let staffs: Vec<UserSet> = valid_plans(instance).map(|plan| plan.staff()).collect();
        let blocks = |absent: &UserSet| staffs.iter().all(|staff| !staff.intersection(absent).is_empty());
        let users = || (0..instance.user_count()).map(User::new);
        let subset = |mask: usize| users().filter(|user| mask >> user.index() & 1 == 1).collect::<UserSet>();
        let smallest =
            (0..1 << instance.user_count()).map(subset).filter(blocks).map(|absent| absent.len()).min().unwrap();

        let most_absent = random.between(0, 4);
        let found = solve::resilience(instance, most_absent, &limits());
        assert!(found.is_final);
        assert_eq!(found.verdict == Verdict::Unsat, staffs.is_empty());
        assert_eq!(found.absences, smallest.checked_sub(1).map(|absences| absences.min(most_absent)));
        assert_eq!(found.blocking.as_ref().map(UserSet::len), Some(smallest).filter(|&size| size <= most_absent));
        assert!(found.blocking.iter().all(blocks));
        let blocks_alone = |&user: &User| !staffs.is_empty() && blocks(&UserSet::from_iter([user]));
        assert_eq!(found.indispensable, users().filter(blocks_alone).collect());
        resilient.set(resilient.get() + usize::from(smallest > 1));
    });
    assert!(resilient.get() > 400, "{}", resilient.get());
}

fn random_part(instance: &Instance, random: &mut Random) -> PartialPlan {
    let mut draw = |step| {
        Some((step, User::new(random.between(0, instance.user_count() - 1)))).filter(|_| random.between(0, 3) == 0)
    };
    instance.steps().filter_map(&mut draw).collect()
}

fn agrees(plan: &Plan, given: &PartialPlan) -> bool {
    given.pairs().all(|(step, user)| plan.user(step) == user)
}

#[test]
fn the_options_are_the_users_of_the_plans_that_agree() {
    for_small_instances(4000, |instance, random| {
        let given = random_part(instance, random);
        let plans: Vec<Plan> = valid_plans(instance).filter(|plan| agrees(plan, &given)).collect();
        let expected: Vec<UserSet> =
            instance.steps().map(|step| plans.iter().map(|plan| plan.user(step)).collect()).collect();
        let found = solve::options(instance, &given, &limits());
        assert!(found.is_final());
        assert_eq!(found.verdict == Verdict::Unsat, plans.is_empty());
        assert_eq!(found.options, expected, "{given:?}");
    });
}

#[test]
fn a_half_done_plan_breaks_only_what_every_completion_breaks_and_all_that_it_settles() {
    for_small_instances(3000, |instance, random| {
        let given: PartialPlan =
            random_part(instance, random).pairs().chain(random_part(instance, random).pairs()).collect();
        let found = given.violations(instance);
        for plan in all_plans(instance).filter(|plan| agrees(plan, &given)) {
            let all = violations(instance, &plan);
            assert!(found.iter().all(|violation| all.contains(violation)), "{given:?}");
            let is_given = |steps: &[Step]| !steps.is_empty() && steps.iter().all(|&step| given.user(step).is_some());
            let is_settled = |violation: &&Violation| match **violation {
                Violation::Unauthorised(step) => is_given(&[step]),
                Violation::Constraint(position) => match &instance.constraints()[position] {
                    Constraint::SeparationOfDuty { scope }
                    | Constraint::BindingOfDuty { scope }
                    | Constraint::AtMost { scope, .. }
                    | Constraint::AtLeast { scope, .. }
                    | Constraint::SuperUserAtLeast { scope, .. }
                    | Constraint::OneTeam { scope, .. }
                    | Constraint::ByClass { scope, .. } => is_given(scope),
                    Constraint::AssignmentDependent { first, second, .. }
                    | Constraint::Senior { senior: first, junior: second, .. } => is_given(&[*first, *second]),
                    _ => false,
                },
                _ => false,
            };
            assert!(all.iter().filter(is_settled).all(|violation| found.contains(violation)), "{given:?}");
        }
    });
}

#[test]
fn the_fewest_users_and_the_backbone_are_those_of_all_valid_plans() {
    for_small_instances(4000, |instance, _| {
        let plans: Vec<Plan> = valid_plans(instance).collect();
        let found = solve::fewest_users(instance, &limits());
        assert_eq!(found.users(), plans.iter().map(|plan| plan.staff().len()).min());
        assert_eq!(found.is_minimal(), !plans.is_empty());

        let pairs: Vec<_> = instance
            .steps()
            .flat_map(|last| instance.steps().filter(move |&step| step < last).map(move |step| (step, last)))
            .collect();
        let is_frozen = |&&(a, b): &&(Step, Step)| {
            plans.iter().map(|plan| plan.user(a) == plan.user(b)).collect::<BTreeSet<_>>().len() == 1
        };
        let share = pairs.iter().filter(is_frozen).count() as f64 / pairs.len() as f64;
        assert_eq!(
            solve::frozen_share(instance, &limits()),
            Some(share).filter(|_| !plans.is_empty() && !pairs.is_empty())
        );
    });
}

/// These are too large for brute force, and large enough that the search under a headcount restarts.
#[test]
fn no_solve_finds_a_plan_with_fewer_than_the_fewest_users() {
    let mut solved = 0;
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        let (steps, users) = (if seed % 6 == 0 { 70 } else { 22 }, 30);
        let mut instance = pattern_instance(random, steps, users, if steps > 64 { 75 } else { 35 }, [25, 3]);
        for user in (0..users).filter(|_| seed % 2 == 1) {
            instance.add(Constraint::Capacity { user: User::new(user), limit: random.between(1, 12) }).unwrap();
        }
        instance.add(random.constraint(steps.min(8), users)).unwrap();
        let found = solve::fewest_users(&instance, &limits());
        let Some(fewest) = found.users() else { continue };
        assert!(found.is_minimal(), "seed {seed}");
        instance.add(Constraint::AtMost { limit: fewest - 1, scope: instance.steps().collect() }).unwrap();
        let verdict = solve::native(&instance, &Limits::default().time(Duration::from_secs(1))).verdict;
        assert!(!matches!(verdict, Verdict::Sat(_)), "seed {seed}");
        solved += usize::from(verdict == Verdict::Unsat);
    }
    assert!(solved > 25, "{solved}");
}

#[test]
fn a_shortage_is_real() {
    let shortages = Cell::new(0);
    for_small_instances(3000, |instance, _| {
        let Explanation::Conflict(positions) = solve::explain(instance, &limits()) else { return };
        let Some(shortage) = solve::shortage(instance, &positions, &limits()) else { return };
        let able = shortage.steps.iter().flat_map(|&step| instance.authorised(step).iter());
        assert_eq!(shortage.users, able.collect());
        assert!(shortage.needed > shortage.users.len());
        let anyone = vec![(0..instance.step_count().min(5)).map(User::new).collect(); instance.step_count()];
        for plan in plans_from(anyone).filter(|plan| positions.iter().all(|&at| instance.constraints()[at].holds(plan)))
        {
            assert!(shortage.steps.iter().map(|&step| plan.user(step)).collect::<UserSet>().len() >= shortage.needed);
        }
        shortages.set(shortages.get() + 1);
    });
    assert!(shortages.get() > 100, "{}", shortages.get());
}

#[test]
fn an_answer_that_is_cut_short_has_true_bounds_and_is_not_final() {
    let brief = || Limits::default().time(Duration::from_millis(300));
    let overloaded = Recipe::new(60, 600).with(Kind::Am3, 60).with(Kind::Sod, 400).generate().unwrap();
    let weights = RepairWeights::default();
    let found = solve::repair(&overloaded, &weights, &brief());
    assert_eq!(found.verdict, RepairVerdict::Feasible);
    assert!(found.lower_bound < found.cost);
    assert_eq!(cost(&overloaded, &weights, &found.plan.unwrap()), found.cost);

    let loose = Recipe::new(90, 900).with(Kind::Sod, 600).generate().unwrap();
    let fewest = solve::fewest_users(&loose, &brief());
    assert!(!fewest.is_minimal() && fewest.users() > Some(fewest.lower_bound));
    let resilience = solve::resilience(&loose, 500, &brief());
    assert!(!resilience.is_final && resilience.absences.unwrap() < resilience.blocking.unwrap().len());

    let none = Limits::default().time(Duration::ZERO);
    assert_eq!(solve::repair(&loose, &weights, &none).verdict, RepairVerdict::Unknown);
    let options = solve::options(&loose, &PartialPlan::default(), &none);
    assert!(!options.is_final() && options.undecided[0] == *loose.authorised(Step::new(0)));
}
