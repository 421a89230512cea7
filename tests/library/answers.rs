//! Explanations and uniqueness, against brute force.

use std::cell::Cell;

use wsp_lab::model::{Instance, Step, violations};
use wsp_lab::solve::{Explanation, Verdict, another_plan, explain};

use crate::solvers::limits;
use crate::strategies;
use crate::support::valid_plans;

fn is_sat_with(instance: &Instance, positions: impl Iterator<Item = usize>) -> bool {
    let authorised = instance.steps().map(|step| instance.authorised(step).clone()).collect();
    let mut part = Instance::new(instance.user_count(), authorised).unwrap();
    for position in positions {
        part.add(instance.constraints()[position].clone()).unwrap();
    }
    valid_plans(&part).next().is_some()
}

#[test]
fn explanations_are_unsat_and_minimal() {
    let of_several = Cell::new(0);
    let instances =
        proptest::prop_oneof![3 => strategies::instance(2..=6, 2..=4), 1 => strategies::with_classes(2..=5, 3..=4)];
    strategies::check(4000, &instances, |instance| match explain(&instance, &limits()) {
        Explanation::Sat(plan) => assert_eq!(violations(&instance, &plan), []),
        Explanation::UnauthorisedSteps(steps) => {
            let expected: Vec<Step> = instance.steps().filter(|&step| instance.authorised(step).is_empty()).collect();
            assert_eq!(steps, expected);
            assert!(!steps.is_empty());
        }
        Explanation::Conflict(positions) => {
            assert!(positions.is_sorted());
            assert!(!is_sat_with(&instance, positions.iter().copied()));
            for dropped in &positions {
                assert!(is_sat_with(&instance, positions.iter().copied().filter(|kept| kept != dropped)));
            }
            of_several.set(of_several.get() + usize::from(positions.len() > 1));
        }
        other => panic!("{other:?} within the limit"),
    });
    assert!(of_several.get() > 200, "{of_several:?}");
}

#[test]
fn a_plan_is_called_unique_exactly_when_it_is() {
    let unique = Cell::new(0);
    let one_of_several = Cell::new(0);
    strategies::check(4000, &strategies::instance(1..=5, 1..=4), |instance| {
        let plans: Vec<_> = valid_plans(&instance).collect();
        let Some(plan) = plans.last() else { return };
        match another_plan(&instance, plan, &limits()) {
            Verdict::Sat(other) => {
                assert!(other != *plan && plans.contains(&other));
                one_of_several.set(one_of_several.get() + 1);
            }
            verdict => {
                assert_eq!(verdict, Verdict::Unsat);
                assert_eq!(plans.len(), 1);
                unique.set(unique.get() + 1);
            }
        }
    });
    assert!(unique.get() > 100 && one_of_several.get() > 100, "{unique:?}, {one_of_several:?}");
}
