//! Whether a valid plan is the only one.

use super::{Limits, Verdict, native};
use crate::model::{AuthorisationFunction, Constraint, Instance, Plan, UserSet};

/// Looks for a valid plan other than the given one, so [`Verdict::Unsat`] means that there is no other.
///
/// # Panics
/// If the plan has fewer users than the instance has steps.
#[must_use]
pub fn another_plan(instance: &Instance, plan: &Plan, limits: &Limits) -> Verdict {
    let clock = super::limits::SolveClock::start(limits);
    let mut agreeing = instance.clone();
    // Another plan differs first at some step. Each step that is settled makes the next search smaller.
    for step in instance.steps() {
        let only: UserSet = [plan.user(step)].into_iter().collect();
        let mut differing = agreeing.clone();
        let restrict = |instance: &mut Instance, users: UserSet| {
            let options = vec![AuthorisationFunction::unrestricted().restrict(&[step], users)];
            instance.add(Constraint::AnyOf { options }).expect("authorised users belong to the instance");
        };
        restrict(&mut differing, instance.authorised(step).difference(&only));
        match native(&differing, &clock.remaining()).verdict {
            Verdict::Unsat => restrict(&mut agreeing, instance.authorised(step).intersection(&only)),
            found_or_unknown => return found_or_unknown,
        }
    }
    Verdict::Unsat
}
