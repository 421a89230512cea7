//! The backbone: what all valid plans agree on.

use super::decide;
use crate::model::{Constraint, Instance, Plan, Step};
use crate::solve::limits::SolveClock;
use crate::solve::{Limits, Verdict};

/// The share of the pairs of steps that have one user in all valid plans, or two users in all.
///
/// There is none without a valid plan, with a single step, or once the limits are reached.
#[must_use]
pub fn frozen_share(instance: &Instance, limits: &Limits) -> Option<f64> {
    let clock = SolveClock::start(limits);
    let Verdict::Sat(first_plan) = decide(instance, &clock) else { return None };
    let pairs_up_to = |last: Step| (0..last.index()).map(move |step| [Step::new(step), last]);
    let mut unsettled: Vec<[Step; 2]> = instance.steps().flat_map(pairs_up_to).collect();
    let pairs = unsettled.len();
    let is_together = |plan: &Plan, [first, second]: [Step; 2]| plan.user(first) == plan.user(second);
    // What is frozen holds in every plan, so stating it only makes the later solves quicker.
    let mut with_frozen = instance.clone();
    let mut frozen = 0;
    while let Some(pair) = unsettled.pop() {
        let was_together = is_together(&first_plan, pair);
        let mut with_opposite = with_frozen.clone();
        require(&mut with_opposite, pair, !was_together);
        match decide(&with_opposite, &clock) {
            Verdict::Sat(plan) => unsettled.retain(|&pair| is_together(&plan, pair) == is_together(&first_plan, pair)),
            Verdict::Unsat => {
                frozen += 1;
                require(&mut with_frozen, pair, was_together);
            }
            Verdict::Unknown => return None,
        }
    }
    (pairs > 0).then(|| f64::from(frozen) / pairs as f64)
}

/// Requires a pair of the instance's steps to have one user, or two.
fn require(instance: &mut Instance, pair: [Step; 2], is_together: bool) {
    let scope = pair.to_vec();
    let constraint =
        if is_together { Constraint::BindingOfDuty { scope } } else { Constraint::SeparationOfDuty { scope } };
    instance.add(constraint).expect("the steps are its own");
}
