//! Handing over to the one-word search changes no verdict, and leaves plans and paths in the instance's own numbers.

use crate::generate::{Kind, Recipe};
use crate::model::{Constraint, Instance, Step, UserSet, violations};
use crate::solve::limits::SolveClock;
use crate::solve::native::authorisation_family;
use crate::solve::native::path::Path;
use crate::solve::native::search::{Weights, start};
use crate::solve::{Limits, Verdict};

/// The same instance behind so many further steps, each bound to one of its steps. It has the same verdict.
fn padded(recipe: &Recipe, added: usize) -> Instance {
    let instance = recipe.generate().unwrap();
    let shift = |scope: &[Step]| scope.iter().map(|step| Step::new(step.index() + added)).collect::<Vec<_>>();
    let anyone = std::iter::repeat_n(UserSet::all(instance.user_count()), added);
    let authorised = anyone.chain(instance.steps().map(|step| instance.authorised(step).clone()));
    let mut padded = Instance::new(instance.user_count(), authorised.collect()).unwrap();
    for mut constraint in instance.constraints().iter().cloned() {
        match &mut constraint {
            Constraint::SeparationOfDuty { scope }
            | Constraint::AtMost { scope, .. }
            | Constraint::SuperUserAtLeast { scope, .. }
            | Constraint::OneTeam { scope, .. } => *scope = shift(scope),
            Constraint::AssignmentDependent { first, second, .. } => {
                [*first, *second] = shift(&[*first, *second]).try_into().unwrap();
            }
            other => unreachable!("{other:?} is not in the paper's families"),
        }
        padded.add(constraint).unwrap();
    }
    for step in 0..added {
        let scope = vec![Step::new(step), Step::new(added + step % instance.step_count())];
        padded.add(Constraint::BindingOfDuty { scope }).unwrap();
    }
    padded
}

/// Starts a new search from the last one's position after so much work.
fn is_sat_in_legs(instance: &Instance, work: u64) -> bool {
    let constraints = authorisation_family(instance);
    let mut path = Path::default();
    loop {
        let mut search = start(instance, &constraints, &Weights::FITTED, &path);
        match search.run(work, &SolveClock::start(&Limits::default())) {
            Some(Verdict::Sat(plan)) => {
                assert_eq!(violations(instance, &plan), []);
                return true;
            }
            Some(_) => return false,
            None => path = search.position(),
        }
    }
}

#[test]
fn a_wide_instance_has_the_verdict_of_the_small_one_inside_it() {
    let base = Recipe::new(33, 330).with(Kind::Am3, 36).with(Kind::Sod, 45);
    let mut sat = 0;
    for (kind, count) in [(Kind::Sod, 60), (Kind::Am3, 66), (Kind::Sual, 5), (Kind::Wl, 2), (Kind::Ada, 14)] {
        for (number, added) in (0..).zip([35, 60, 90, 120, 240, 40]) {
            let recipe = base.clone().with(kind, count).numbered(number);
            let expected = is_sat_in_legs(&recipe.generate().unwrap(), u64::MAX);
            assert_eq!(is_sat_in_legs(&padded(&recipe, added), u64::MAX), expected, "{recipe}");
            assert_eq!(is_sat_in_legs(&padded(&recipe, added), 600), expected, "{recipe}, resumed");
            sat += u32::from(expected);
        }
    }
    assert!((5..25).contains(&sat), "{sat} of 30 are sat");
}
