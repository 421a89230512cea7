//! Authorisation families mean what the plan checker means, and the solver is complete for any of them.

use std::sync::Arc;

use wsp_lab::generate::{Kind, Recipe};
use wsp_lab::model::{
    Condition, Constraint, CustomConstraint, Family, Instance, InvalidInstance, Pattern, Plan, Step, User, UserSet,
};

use crate::solvers::native_is_sat;
use crate::support::{Random, class_instance, plans_from, small_instance, valid_plans};

fn all_plans(instance: &Instance) -> impl Iterator<Item = Plan> {
    plans_from(vec![UserSet::all(instance.user_count()).iter().collect(); instance.step_count()])
}

/// The definition: some function on the pattern's list allows every step.
fn list_allows(family: &Family, instance: &Instance, plan: &Plan) -> bool {
    let mut functions = family.functions(&Pattern::of(plan), instance.user_count());
    functions.any(|function| instance.steps().all(|step| function.authorises(step, plan.user(step))))
}

#[test]
fn every_family_means_what_the_checker_means() {
    for instance in
        (0..600).map(|seed| small_instance(seed, 5, 3)).chain((0..200).map(|seed| class_instance(seed, 4, 4)))
    {
        for constraint in instance.constraints() {
            let family = constraint.family(instance.user_count());
            for plan in all_plans(&instance) {
                let holds = constraint.holds(&plan);
                assert_eq!(list_allows(&family, &instance, &plan), holds, "{constraint:?} {plan:?}");
                assert_eq!(family.allows(&plan), holds, "{constraint:?} {plan:?}");
            }
        }
    }
}

#[test]
fn absorbing_keeps_the_valid_plans() {
    for seed in 0..300 {
        let instance = small_instance(seed, 5, 3);
        let (family, remaining) = instance.absorb();
        assert!(remaining.iter().all(|constraint| constraint.is_user_independent()));
        let allowed = all_plans(&instance)
            .filter(|plan| list_allows(&family, &instance, plan))
            .filter(|plan| remaining.iter().all(|constraint| constraint.holds(plan)));
        assert!(allowed.eq(valid_plans(&instance)), "seed {seed}");
    }
}

#[test]
fn branching_factors_are_the_papers_and_multiply() {
    let factor = |recipe: Recipe| {
        let (family, _) = recipe.generate().unwrap().absorb();
        family.branching_factor()
    };
    let mut three_teams = Recipe::new(8, 40);
    three_teams.shapes.wl_teams = 3;
    for (kind, expected) in [(Kind::Sod, 1), (Kind::Am3, 1), (Kind::Sual, 1), (Kind::Wl, 3), (Kind::Ada, 2)] {
        assert_eq!(factor(three_teams.clone().with(kind, 1)), expected, "{kind}");
    }
    assert_eq!(factor(three_teams.with(Kind::Wl, 2).with(Kind::Ada, 3)), 72);
}

#[test]
fn lists_whose_conditions_exclude_each_other_do_not_multiply() {
    let [first, second] = [1, 4].map(Step::new);
    let mut random = Random::new(0);
    let mut options = |count| (0..count).map(|_| random.function(5, 3)).collect();
    let exclusive = Family::when(vec![Condition::same(first, second)], options(2))
        .intersection(Family::when(vec![Condition::different(first, second)], options(3)));
    assert_eq!(exclusive.branching_factor(), 3);
}

/// A constraint that means whatever its family allows.
#[derive(Debug)]
struct ByFamily(Family);

impl CustomConstraint for ByFamily {
    fn holds(&self, plan: &Plan) -> bool {
        self.0.allows(plan)
    }

    fn family(&self, _users: usize) -> Family {
        self.0.clone()
    }
}

fn random_condition(random: &mut Random, steps: usize) -> Condition {
    let size = random.between(2, 5);
    let is_upper_bound = random.between(0, 1) == 0;
    let limit = random.between(1, size - 1);
    let scope = random.scope(steps, size);
    if is_upper_bound { Condition::at_most_blocks(limit, &scope) } else { Condition::more_blocks_than(limit, &scope) }
}

#[test]
fn the_native_solver_is_complete_for_any_conditions() {
    let mut sat = 0;
    for seed in 0..3000 {
        let mut random = Random::new(seed);
        let mut instance = random.instance(6, 4, 2);
        for _ in 0..random.between(2, 8) {
            let conditions = (0..random.between(1, 3)).map(|_| random_condition(&mut random, 6)).collect();
            let options = (0..random.between(0, 3).saturating_sub(1)).map(|_| random.function(6, 4)).collect();
            instance.add(Constraint::Custom(Arc::new(ByFamily(Family::when(conditions, options))))).unwrap();
        }
        let expected = valid_plans(&instance).next().is_some();
        assert_eq!(native_is_sat(&instance), expected, "seed {seed}");
        sat += usize::from(expected);
    }
    assert!((500..2500).contains(&sat), "{sat}");
}

#[test]
fn an_instance_refuses_what_it_does_not_have() {
    let mut instance = Instance::new(2, vec![UserSet::all(2); 3]).unwrap();
    let step = Step::new(3);
    let user = User::new(2);
    assert_eq!(instance.add(Constraint::BindingOfDuty { scope: vec![step] }), Err(InvalidInstance::UnknownStep(step)));
    assert_eq!(instance.add(Constraint::Capacity { user, limit: 1 }), Err(InvalidInstance::UnknownUser(user)));
    assert_eq!(Instance::new(2, vec![UserSet::all(3)]), Err(InvalidInstance::UnknownUser(user)));
}
