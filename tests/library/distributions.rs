//! Each authorisation model and constraint type draws what the manual says, by chi-squared tests on fixed seeds.

use std::collections::BTreeMap;

use wsp_lab::generate::Recipe;
use wsp_lab::model::{Constraint, Instance, Step, User, UserSet};

fn instance(line: &str, number: u64) -> Instance {
    format!("{line} seed=5 instance={number}").parse::<Recipe>().unwrap().generate().unwrap()
}

/// The outcomes occur in proportion to their weights, within four standard deviations of the statistic.
#[track_caller]
fn assert_distributed(outcomes: impl IntoIterator<Item = u32>, weights: impl IntoIterator<Item = (u32, f64)>) {
    let weights: BTreeMap<u32, f64> = weights.into_iter().filter(|&(_, weight)| weight > 0.0).collect();
    let mut seen: BTreeMap<u32, f64> = weights.keys().map(|&outcome| (outcome, 0.0)).collect();
    for outcome in outcomes {
        *seen.get_mut(&outcome).unwrap_or_else(|| panic!("{outcome:b} cannot occur")) += 1.0;
    }
    let scale = seen.values().sum::<f64>() / weights.values().sum::<f64>();
    assert!(weights.values().all(|weight| weight * scale >= 5.0), "the sample is too small for the test");
    let statistic: f64 =
        weights.iter().map(|(key, weight)| (seen[key] - weight * scale).powi(2) / (weight * scale)).sum();
    let freedom = (weights.len() - 1) as f64;
    assert!(statistic < freedom + 4.0 * (2.0 * freedom).sqrt() + 4.0, "{statistic} on {freedom} degrees: {seen:?}");
}

/// Every subset of so many things, as a bit mask, with its weight.
fn subsets(things: u32, weight: impl Fn(u32) -> f64) -> impl Iterator<Item = (u32, f64)> {
    (0..1 << things).map(move |subset| (subset, weight(subset)))
}

fn of_size(things: u32, size: u32) -> impl Iterator<Item = (u32, f64)> {
    subsets(things, move |subset| f64::from(subset.count_ones() == size))
}

fn step_mask(steps: &[Step]) -> u32 {
    steps.iter().fold(0, |mask, step| mask | 1 << step.index())
}

fn user_mask(users: &UserSet) -> u32 {
    users.iter().fold(0, |mask, user| mask | 1 << user.index())
}

fn steps_of_each_user(instance: &Instance) -> Vec<u32> {
    let steps_of = |user| instance.steps().filter(|&step| instance.authorised(step).contains(user)).collect::<Vec<_>>();
    (0..instance.user_count()).map(|user| step_mask(&steps_of(User::new(user)))).collect()
}

fn scope(constraint: &Constraint) -> u32 {
    match constraint {
        Constraint::SeparationOfDuty { scope }
        | Constraint::BindingOfDuty { scope }
        | Constraint::AtMost { scope, .. }
        | Constraint::AtLeast { scope, .. }
        | Constraint::SuperUserAtLeast { scope, .. }
        | Constraint::OneTeam { scope, .. } => step_mask(scope),
        Constraint::AssignmentDependent { first, second, .. } => step_mask(&[*first, *second]),
        other => panic!("{other:?} has no scope"),
    }
}

fn chance(share: f64, subset: u32, things: u32) -> f64 {
    share.powf(subset.count_ones().into()) * (1.0 - share).powf((things - subset.count_ones()).into())
}

#[test]
fn the_uniform_model_draws_a_size_and_then_a_set() {
    let sets_of_size = [1.0, 6.0, 15.0, 20.0, 15.0, 6.0, 1.0];
    let weight =
        |subset: u32| f64::from((2..=4).contains(&subset.count_ones())) / sets_of_size[subset.count_ones() as usize];
    assert_distributed(
        steps_of_each_user(&instance("k=6 n=20001 model=uniform:least=2:most=4", 0)),
        subsets(6, weight),
    );
}

#[test]
fn the_density_model_draws_each_right_independently() {
    let drawn = instance("k=5 n=30000 model=density:share=0.3", 0);
    assert_distributed(steps_of_each_user(&drawn), subsets(5, |subset| chance(0.3, subset, 5)));
    for (model, steps) in [("density:share=0", 0), ("density:share=1", 0b111), ("all", 0b111)] {
        assert_eq!(steps_of_each_user(&instance(&format!("k=3 n=70 model={model}"), 0)), [steps; 70]);
    }
}

#[test]
fn the_roles_model_gives_a_user_the_steps_of_some_roles() {
    let share: f64 = 0.2;
    // A step that none of the three roles draws goes to one of them.
    let held_by = |roles: f64| 1.0 - (1.0 - share).powf(roles) + (1.0 - share).powi(3) * roles / 3.0;
    let weight = |subset| chance(held_by(1.0), subset, 4) + chance(held_by(2.0), subset, 4);
    let line = "k=4 n=2 model=roles:roles=3:share=0.2:per_user=2";
    assert_distributed((0..8000).map(|number| steps_of_each_user(&instance(line, number))[1]), subsets(4, weight));

    let mut kinds_of_user = steps_of_each_user(&instance("k=30 n=500 model=roles:roles=4:share=0.2:per_user=1", 0));
    kinds_of_user.sort_unstable();
    kinds_of_user.dedup();
    assert_eq!((kinds_of_user.len(), kinds_of_user.iter().fold(0, |all, steps| all | steps)), (4, (1 << 30) - 1));
}

#[test]
fn every_type_draws_uniform_scopes_within_uniform_windows() {
    let types = [("sod", 2), ("bod", 2), ("at-most", 5), ("at-least", 5), ("sual", 5), ("wl", 2), ("ada", 2)];
    for (name, size) in types {
        let anywhere = instance(&format!("k=8 n=8 {name}=4000"), 0);
        assert_distributed(anywhere.constraints().iter().map(scope), of_size(8, size));

        let windows_holding =
            |subset: u32| (0..3).map(|start| f64::from(subset & !(0b11_1111 << start) == 0)).sum::<f64>();
        let weight = |subset: u32| f64::from(subset.count_ones() == size) * windows_holding(subset);
        let local = instance(&format!("k=8 n=8 {name}=4000:window=6"), 0);
        assert_distributed(local.constraints().iter().map(scope), subsets(8, weight));
    }
}

#[test]
fn distinct_scopes_come_in_a_uniform_order_and_never_twice() {
    let orders: Vec<Vec<u32>> = (0..2000)
        .map(|number| instance("k=6 n=3 sod=15:distinct", number).constraints().iter().map(scope).collect())
        .collect();
    for position in [0, 7, 8, 14] {
        assert_distributed(orders.iter().map(|order| order[position]), of_size(6, 2));
    }
    assert!(orders.iter().all(|order| (1..15).all(|later| !order[..later].contains(&order[later]))));
}

#[test]
fn sets_of_users_are_uniform_and_teams_are_disjoint() {
    let drawn = instance("k=5 n=6 sual=3000:users=2 wl=3000:team_size=2 ada=3000:set_size=2", 0);
    let (mut super_users, mut team_pairs, mut dependent_pairs, mut is_forwards) = (vec![], vec![], vec![], vec![]);
    for constraint in drawn.constraints() {
        match constraint {
            Constraint::SuperUserAtLeast { super_users: users, .. } => super_users.push(user_mask(users)),
            Constraint::OneTeam { teams, .. } => team_pairs.push(user_mask(&teams[0]) << 6 | user_mask(&teams[1])),
            Constraint::AssignmentDependent { first, second, if_users, then_users } => {
                dependent_pairs.push(user_mask(if_users) << 6 | user_mask(then_users));
                is_forwards.push(u32::from(first < second));
            }
            other => panic!("{other:?}"),
        }
    }
    let are_pairs = |both: u32| (both >> 6).count_ones() == 2 && (both & 0b11_1111).count_ones() == 2;
    assert_distributed(super_users, of_size(6, 2));
    assert_distributed(team_pairs, subsets(12, |both| f64::from(are_pairs(both) && both >> 6 & both == 0)));
    assert_distributed(dependent_pairs, subsets(12, |both| f64::from(are_pairs(both))));
    assert_distributed(is_forwards, [(0, 1.0), (1, 1.0)]);
}

#[test]
fn capacities_bind_a_uniform_set_of_distinct_users() {
    let bound_user = |constraint: &Constraint| match constraint {
        Constraint::Capacity { user, limit: 2 } => 1 << user.index(),
        other => panic!("{other:?}"),
    };
    let bound = |number| instance("k=4 n=7 capacity=3:limit=2", number).constraints().iter().map(bound_user).sum();
    assert_distributed((0..2000).map(bound), of_size(7, 3));
}

#[test]
fn two_entries_of_one_type_are_independent() {
    let drawn = instance("k=4 n=3 sod=2000 sod=2000", 0);
    let (first, second) = drawn.constraints().split_at(2000);
    let pairs = first.iter().zip(second).map(|(first, second)| scope(first) << 4 | scope(second));
    assert_distributed(
        pairs,
        subsets(8, |both| f64::from((both >> 4).count_ones() == 2 && (both & 15).count_ones() == 2)),
    );
}
