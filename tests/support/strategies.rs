//! Proptest strategies for small instances of every constraint type. A failure shrinks to few steps, few users and few
//! constraints.
//!
//! The crate's unit tests include this file too, so it takes `model` from the module that includes it.

use std::ops::RangeInclusive;
use std::sync::Arc;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestError, TestRng, TestRunner};

use super::model::{
    Attribute, AuthorisationFunction, ClassCount, Condition, Constraint, CustomConstraint, Family, Instance, Plan,
    Step, User, UserSet,
};

/// Checks a property on so many cases, the same ones on every run, and panics with the smallest case that fails.
pub fn check<S: Strategy>(cases: u32, strategy: &S, property: impl Fn(S::Value)) {
    let config = Config { cases, failure_persistence: None, max_shrink_time: 20_000, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let result = runner.run(strategy, |case| {
        property(case);
        Ok(())
    });
    match result {
        Ok(()) => {}
        Err(TestError::Fail(reason, case)) => panic!("{reason}\nThe smallest case that fails: {case:?}"),
        Err(TestError::Abort(reason)) => panic!("{reason}"),
    }
}

/// A custom constraint that is nothing but its family.
#[derive(Debug)]
struct Conditional(Family);

impl CustomConstraint for Conditional {
    fn holds(&self, plan: &Plan) -> bool {
        self.0.allows(plan)
    }

    fn family(&self, _users: usize) -> Family {
        self.0.clone()
    }
}

fn user_set(users: usize, share: f64) -> impl Strategy<Value = UserSet> {
    let to_set =
        |is_left_out: Vec<bool>| (0..is_left_out.len()).filter(|&user| !is_left_out[user]).map(User::new).collect();
    vec(prop::bool::weighted(1.0 - share), users).prop_map(to_set)
}

/// Distinct steps, as far as there are enough.
fn scope(steps: usize, sizes: RangeInclusive<usize>) -> impl Strategy<Value = Vec<Step>> {
    vec(0..steps, sizes).prop_map(move |picks| {
        let mut unused: Vec<Step> = (0..steps).map(Step::new).collect();
        picks.into_iter().take(steps).map(|pick| unused.remove(pick % unused.len())).collect()
    })
}

/// A scope with a limit that is nearly always inside the range in which it matters.
fn limited_scope(steps: usize) -> impl Strategy<Value = (usize, Vec<Step>)> {
    let sensible = (0..steps, scope(steps, 2..=steps.max(2)))
        .prop_map(|(pick, scope)| (1 + pick % (scope.len().max(2) - 1), scope));
    let odd = (0..=steps + 1, vec((0..steps).prop_map(Step::new), 0..=steps));
    prop_oneof![20 => sensible, 1 => odd]
}

fn function(steps: usize, users: usize) -> impl Strategy<Value = AuthorisationFunction> {
    vec((scope(steps, 1..=2), user_set(users, 0.6)), 1..=2).prop_map(|restrictions| {
        let unrestricted = AuthorisationFunction::unrestricted();
        restrictions.into_iter().fold(unrestricted, |function, (steps, users)| function.restrict(&steps, users))
    })
}

fn conditional_list(steps: usize, users: usize) -> impl Strategy<Value = (Vec<Condition>, Vec<AuthorisationFunction>)> {
    let condition = (any::<bool>(), limited_scope(steps)).prop_map(|(at_most, (limit, scope))| {
        if at_most { Condition::at_most_blocks(limit, &scope) } else { Condition::more_blocks_than(limit, &scope) }
    });
    (vec(condition, 1..=3), vec(function(steps, users), 0..=2))
}

fn custom(steps: usize, users: usize) -> impl Strategy<Value = Constraint> {
    conditional_list(steps, users)
        .prop_map(|(conditions, options)| Constraint::Custom(Arc::new(Conditional(Family::when(conditions, options)))))
}

fn separation(steps: usize, size: usize) -> impl Strategy<Value = Constraint> {
    scope(steps, size..=size).prop_map(|scope| Constraint::SeparationOfDuty { scope })
}

/// An at-most constraint that needs one or two merges.
fn tight_at_most(steps: usize) -> impl Strategy<Value = Constraint> {
    (1..=2_usize, scope(steps, 4..=6))
        .prop_map(|(merges, scope)| Constraint::AtMost { limit: scope.len().saturating_sub(merges).max(1), scope })
}

/// A constraint of any type.
pub fn constraint(steps: usize, users: usize) -> BoxedStrategy<Constraint> {
    let step = || (0..steps).prop_map(Step::new);
    prop_oneof![
        3 => separation(steps, 2),
        1 => separation(steps, 3),
        1 => scope(steps, 2..=3).prop_map(|scope| Constraint::BindingOfDuty { scope }),
        1 => tight_at_most(steps),
        2 => limited_scope(steps).prop_map(|(limit, scope)| Constraint::AtMost { limit, scope }),
        1 => limited_scope(steps).prop_map(|(limit, scope)| Constraint::AtLeast { limit: limit + 1, scope }),
        2 => (limited_scope(steps), user_set(users, 0.5))
            .prop_map(|((limit, scope), super_users)| Constraint::SuperUserAtLeast { limit, scope, super_users }),
        1 => (scope(steps, 1..=4), vec(user_set(users, 0.65), 1..=3))
            .prop_map(|(scope, teams)| Constraint::OneTeam { scope, teams }),
        2 => (step(), step(), user_set(users, 0.6), user_set(users, 0.4)).prop_map(|(first, second, if_users, then_users)| {
            Constraint::AssignmentDependent { first, second, if_users, then_users }
        }),
        2 => (0..users, 0..=3_usize).prop_map(|(user, limit)| Constraint::Capacity { user: User::new(user), limit }),
        1 => vec(function(steps, users), 1..=4).prop_map(|options| Constraint::AnyOf { options }),
        1 => custom(steps, users),
    ]
    .boxed()
}

fn with_constraints(
    steps: usize,
    users: usize,
    constraints: impl Strategy<Value = Vec<Constraint>>,
) -> impl Strategy<Value = Instance> {
    let authorised = prop_oneof![
        Just(vec![UserSet::all(users); steps]),
        vec(user_set(users, 0.8), steps),
        vec(user_set(users, 0.6), steps),
    ];
    (authorised, constraints).prop_map(move |(authorised, constraints)| {
        let mut instance = Instance::new(users, authorised).unwrap();
        for constraint in constraints {
            instance.add(constraint).unwrap();
        }
        instance
    })
}

/// An instance with constraints of all types, and often with fewer users than steps.
pub fn instance(steps: RangeInclusive<usize>, users: RangeInclusive<usize>) -> impl Strategy<Value = Instance> {
    (steps, users)
        .prop_flat_map(|(steps, users)| with_constraints(steps, users, vec(constraint(steps, users), 0..=steps + 1)))
}

/// An instance with so many tight at-most constraints that a search has to branch.
pub fn dense_instance(steps: RangeInclusive<usize>, users: RangeInclusive<usize>) -> impl Strategy<Value = Instance> {
    (steps, users).prop_flat_map(|(steps, users)| {
        let mostly_patterns =
            prop_oneof![8 => separation(steps, 2), 4 => tight_at_most(steps), 1 => constraint(steps, users)];
        with_constraints(steps, users, vec(mostly_patterns, 0..=4 * steps))
    })
}

fn by_attribute(steps: usize, attribute: &Attribute) -> impl Strategy<Value = Constraint> + use<> {
    let count_and_scope = prop_oneof![
        4 => scope(steps, 2..=2).prop_map(|scope| (ClassCount::AllDifferent, scope)),
        1 => scope(steps, 3..=3).prop_map(|scope| (ClassCount::AllDifferent, scope)),
        1 => scope(steps, 2..=3).prop_map(|scope| (ClassCount::AllSame, scope)),
        3 => limited_scope(steps).prop_map(|(limit, scope)| (ClassCount::AtMost(limit), scope)),
        2 => limited_scope(steps).prop_map(|(limit, scope)| (ClassCount::AtLeast(limit), scope)),
    ];
    prop_oneof![
        5 => (Just(attribute.clone()), count_and_scope).prop_map(|(attribute, (count, scope))| Constraint::ByClass { attribute, count, scope }),
        1 => (Just(attribute.clone()), scope(steps, 2..=2))
            .prop_map(|(attribute, pair)| Constraint::Senior { senior: pair[0], junior: pair[pair.len() - 1], attribute }),
    ]
}

/// An instance with two attributes, most of whose constraints are by one of them or are `When`.
pub fn with_classes(steps: RangeInclusive<usize>, users: RangeInclusive<usize>) -> impl Strategy<Value = Instance> {
    let sizes =
        (steps, users).prop_flat_map(|(steps, users)| (Just(steps), vec(0..4_usize, users), vec(0..2 * users, users)));
    sizes.prop_flat_map(|(steps, sites, grades)| {
        let users = sites.len();
        let any = prop_oneof![
            3 => by_attribute(steps, &Attribute::new("site", sites)),
            3 => by_attribute(steps, &Attribute::new("grade", grades)),
            1 => conditional_list(steps, users).prop_map(|(conditions, options)| Constraint::When { conditions, options }),
            2 => constraint(steps, users),
        ];
        with_constraints(steps, users, vec(any, 1..=steps + 1))
    })
}
