use wsp_lab::model::{Instance, violations};
use wsp_lab::solve::{Explanation, Limits, Verdict, another_plan, explain};

use crate::support::{small_instance, valid_plans};

fn is_sat_with(instance: &Instance, positions: impl Iterator<Item = usize>) -> bool {
    let mut part =
        Instance::new(instance.user_count(), instance.steps().map(|step| instance.authorised(step).clone()).collect())
            .unwrap();
    positions.for_each(|position| part.add(instance.constraints()[position].clone()).unwrap());
    valid_plans(&part).next().is_some()
}

#[test]
fn explanations_are_unsat_and_minimal() {
    let mut of_several = 0;
    for seed in 0..3000 {
        let instance = small_instance(seed, 6, 4);
        match explain(&instance, &Limits::default()) {
            Explanation::Sat(plan) => assert_eq!(violations(&instance, &plan), []),
            Explanation::UnauthorisedSteps(steps) => {
                assert_eq!(
                    steps,
                    instance.steps().filter(|&step| instance.authorised(step).is_empty()).collect::<Vec<_>>()
                );
                assert!(!steps.is_empty());
            }
            Explanation::Conflict(positions) => {
                assert!(positions.is_sorted() && !is_sat_with(&instance, positions.iter().copied()), "seed {seed}");
                for dropped in &positions {
                    assert!(
                        is_sat_with(&instance, positions.iter().copied().filter(|kept| kept != dropped)),
                        "seed {seed}"
                    );
                }
                of_several += usize::from(positions.len() > 1);
            }
            other => panic!("{other:?} without a limit"),
        }
    }
    assert!(of_several > 200, "{of_several}");
}

#[test]
fn a_plan_is_called_unique_exactly_when_it_is() {
    let (mut unique, mut shared) = (0, 0);
    for seed in 0..4000 {
        let instance = small_instance(seed, 5, 4);
        let plans: Vec<_> = valid_plans(&instance).collect();
        let Some(plan) = plans.last() else { continue };
        match another_plan(&instance, plan, &Limits::default()) {
            Verdict::Sat(other) => {
                assert!(other != *plan && plans.contains(&other), "seed {seed}");
                shared += 1;
            }
            verdict => {
                assert_eq!((verdict, plans.len()), (Verdict::Unsat, 1), "seed {seed}");
                unique += 1;
            }
        }
    }
    assert!(unique > 100 && shared > 100, "{unique}, {shared}");
}
