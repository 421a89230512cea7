//! The counting alone, against brute force and planted plans.

use std::cell::Cell;
use std::ops::RangeInclusive;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::subsequence;

use super::*;
use crate::model::{AuthorisationFunction, Constraint, Plan, Step, User, UserSet, violations};
use crate::solve::native::authorisation_family;
use crate::solve::native::tests::{is_sat_by_brute_force, strategies};

pub(crate) fn argument_for(instance: &Instance) -> Option<(Argument, Facts)> {
    let mut counting = Counting::new(instance, &authorisation_family(instance));
    Some((counting.find(u64::MAX, &|| false)?, counting.facts))
}

/// So many steps go to at most `team` of twice as many users, who all have one capacity.
pub(crate) fn team_with_capacities(steps: usize, team: usize, capacity: usize) -> Instance {
    let mut instance = Instance::new(2 * team, vec![UserSet::all(2 * team); steps]).unwrap();
    instance.add(Constraint::AtMost { limit: team, scope: instance.steps().collect() }).unwrap();
    for user in (0..2 * team).map(User::new) {
        instance.add(Constraint::Capacity { user, limit: capacity }).unwrap();
    }
    instance
}

/// A plan, and an instance that it is valid for, with bounds and capacities that it only just meets.
fn planted(steps: RangeInclusive<usize>, users: RangeInclusive<usize>) -> impl Strategy<Value = (Instance, Plan)> {
    let parts = (steps, users).prop_flat_map(|(steps, users)| {
        let stretch = (0..steps, 2..=steps / 2 + 1);
        let stretch =
            stretch.prop_map(move |(start, size)| (start..start + size).map(|it| Step::new(it % steps)).collect());
        let scope = prop_oneof![subsequence((0..steps).map(Step::new).collect::<Vec<_>>(), 2..=steps), stretch];
        let rights = prop_oneof![Just(0.3), Just(0.7), Just(1.0)];
        let rights = rights.prop_flat_map(move |share| vec(vec(prop::bool::weighted(share), users), steps));
        (vec(0..users, steps), rights, vec((0..6, scope), 1..=8), vec(prop::bool::weighted(0.6), users))
    });
    parts.prop_map(|(plan, rights, scopes, has_capacity)| {
        let plan: Plan = plan.into_iter().map(User::new).collect();
        let members = |marks: &[bool]| (0..marks.len()).filter(|&user| marks[user]).map(User::new).collect::<Vec<_>>();
        let authorised =
            rights.iter().zip(plan.users()).map(|(marks, &own)| members(marks).into_iter().chain([own]).collect());
        let mut instance = Instance::new(has_capacity.len(), authorised.collect()).unwrap();
        for (kind, mut scope) in scopes {
            let team: UserSet = scope.iter().map(|&step| plan.user(step)).collect();
            let only = |users| AuthorisationFunction::unrestricted().restrict(&scope, users);
            let constraint = match kind {
                0..3 => Constraint::AtMost { limit: team.len(), scope },
                3 => Constraint::AtLeast { limit: team.len(), scope },
                4 => Constraint::AnyOf { options: vec![only(UserSet::all(1)), only(team)] },
                _ => {
                    let mut left: std::collections::BTreeSet<User> = team.iter().collect();
                    scope.retain(|&step| left.remove(&plan.user(step)));
                    Constraint::SeparationOfDuty { scope }
                }
            };
            instance.add(constraint).unwrap();
        }
        for user in members(&has_capacity) {
            let limit = plan.users().iter().filter(|&&other| other == user).count();
            instance.add(Constraint::Capacity { user, limit }).unwrap();
        }
        (instance, plan)
    })
}

/// Planted instances in which one or two limits are moved past the plan. Many are unsat by a count.
pub(crate) fn overtight(steps: RangeInclusive<usize>, users: RangeInclusive<usize>) -> impl Strategy<Value = Instance> {
    (planted(steps, users), vec(any::<prop::sample::Index>(), 1..=2)).prop_map(|((planted, _), positions)| {
        let mut constraints = planted.constraints().to_vec();
        for position in positions {
            match position.get_mut(&mut constraints) {
                Constraint::AtMost { limit, .. } | Constraint::Capacity { limit, .. } => {
                    *limit = limit.saturating_sub(1);
                }
                Constraint::AtLeast { limit, .. } => *limit += 1,
                _ => {}
            }
        }
        let mut instance = planted.with_only([]);
        for constraint in constraints {
            instance.add(constraint).unwrap();
        }
        instance
    })
}

#[test]
fn it_refutes_only_what_brute_force_refutes() {
    let (unsat, refuted) = (Cell::new(0), Cell::new(0));
    let instances = prop_oneof![3 => overtight(3..=7, 2..=5), 1 => strategies::instance(2..=7, 1..=4)];
    strategies::check(6000, &instances, |instance| {
        let (is_sat, argument) = (is_sat_by_brute_force(&instance), argument_for(&instance));
        assert!(!is_sat || argument.is_none(), "{:?}", argument.map(|it| it.0));
        unsat.set(unsat.get() + u32::from(!is_sat));
        refuted.set(refuted.get() + u32::from(argument.is_some()));
    });
    assert!(unsat.get() > 1500 && refuted.get() > unsat.get() / 2, "{refuted:?} of {unsat:?}");
}

#[test]
fn it_never_refutes_a_planted_instance() {
    strategies::check(1500, &planted(4..=40, 2..=16), |(instance, plan)| {
        assert_eq!(violations(&instance, &plan), []);
        assert!(argument_for(&instance).is_none());
    });
}

/// Teams of steps, each under an at-most constraint, that must have one user more in all than those allow.
pub(crate) fn covered() -> impl Strategy<Value = Instance> {
    vec((1..=4_usize, 1..=6_usize), 2..=4).prop_map(|teams| {
        let (steps, most): (usize, usize) =
            (teams.iter().map(|it| it.0 + it.1).sum(), teams.iter().map(|it| it.0).sum());
        let mut instance = Instance::new(most + 2, vec![UserSet::all(most + 2); steps]).unwrap();
        instance.add(Constraint::AtLeast { limit: most + 1, scope: instance.steps().collect() }).unwrap();
        let mut steps = instance.steps();
        for (limit, surplus) in teams {
            instance.add(Constraint::AtMost { limit, scope: steps.by_ref().take(limit + surplus).collect() }).unwrap();
        }
        instance
    })
}
