//! The local search's state against its invariant, and its plans against the checker.

use super::Anneal;
use crate::generate::{Kind, Recipe};
use crate::model::{Instance, violations};
use crate::solve::limits::SolveClock;
use crate::solve::native::authorisation_family;
use crate::solve::native::engine::Engine;
use crate::solve::native::tests::strategies;
use crate::solve::{self, Limits, Verdict};

fn has_plan_within(search: &mut Anneal, instance: &Instance, work: u64) -> bool {
    match search.run(work, &SolveClock::start(&Limits::default())) {
        Some(Verdict::Sat(plan)) => {
            assert_eq!(violations(instance, &plan), [], "{plan:?}");
            true
        }
        None => false,
        other => panic!("a local search said {other:?}"),
    }
}

/// Different blocks have different users, and steps that fit are authorised.
fn assert_staffed(search: &Anneal, instance: &Instance) {
    let plan = search.staffing.plan();
    let block_of = search.staffing.block_of();
    for step in instance.steps() {
        assert!(search.staffing.members(block_of[step.index()]).contains(&step.index()));
        assert!(search.flaws.is_present(step.index()) || instance.authorised(step).contains(plan.user(step)));
        for other in instance.steps() {
            assert_eq!(block_of[step.index()] == block_of[other.index()], plan.user(step) == plan.user(other));
        }
    }
}

#[test]
fn every_state_is_a_plan_that_has_flaws_unless_it_is_valid() {
    let check = |instance: Instance| {
        let mut search = Anneal::new(&instance, &authorisation_family(&instance));
        for _ in 0..40 {
            assert_staffed(&search, &instance);
            if has_plan_within(&mut search, &instance, 2) {
                break;
            }
        }
    };
    strategies::check(1500, &strategies::instance(1..=9, 1..=6), check);
    strategies::check(300, &strategies::dense_instance(8..=15, 4..=24), check);
}

#[test]
fn it_stays_at_a_valid_plan_that_it_starts_from() {
    strategies::check(500, &strategies::instance(1..=9, 1..=6), |instance| {
        if let Verdict::Sat(plan) = solve::native(&instance, &Limits::default()).verdict {
            let mut search = Anneal::from_plan(&instance, &authorisation_family(&instance), &plan);
            assert_eq!(search.run(0, &SolveClock::start(&Limits::default())), Some(Verdict::Sat(plan)));
        }
    });
}

#[test]
fn it_finds_most_plans_at_the_phase_transition_of_each_family() {
    let base = Recipe::new(18, 180).with(Kind::Am3, 18).with(Kind::Sod, 27);
    for (kind, count) in [(Kind::Sod, 36), (Kind::Am3, 24), (Kind::Sual, 2), (Kind::Wl, 2), (Kind::Ada, 13)] {
        let instances = (0..30).map(|number| base.clone().with(kind, count).numbered(number).generate().unwrap());
        let is_sat = |instance: &Instance| solve::native(instance, &Limits::default()).verdict != Verdict::Unsat;
        let sat: Vec<Instance> = instances.filter(is_sat).collect();
        let is_found =
            |instance| has_plan_within(&mut Anneal::new(instance, &authorisation_family(instance)), instance, 30_000);
        let found = sat.iter().filter(|instance| is_found(instance)).count();
        assert!(sat.len() >= 5 && found * 4 >= sat.len() * 3, "{kind:?}: {found} of {}", sat.len());
    }
}
