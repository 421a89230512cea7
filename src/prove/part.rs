//! A part of an instance: some of its steps, with the constraints that name no other.
//!
//! This is all that `verify` trusts beside the encoder. A valid plan of the whole gives the part's steps a valid plan
//! of the part, so an unsat part refutes the whole.

use crate::model::{AuthorisationFunction, Condition, Constraint, Instance, Step};

pub(crate) struct Part {
    /// In the whole, ascending. The part numbers them from 0.
    pub steps: Vec<usize>,
    /// The positions of its constraints in the whole.
    pub constraints: Vec<usize>,
    pub instance: Instance,
}

impl Part {
    /// The steps must ascend and be the instance's own, and there must be one.
    pub fn cut(whole: &Instance, steps: Vec<usize>) -> Self {
        let mut instance = whole.with_steps_alone(&steps);
        let mut constraints = Vec::new();
        let renamed = |step: Step| steps.binary_search(&step.index()).ok().map(Step::new);
        for (position, constraint) in whole.constraints().iter().enumerate() {
            if let Some(constraint) = restated(constraint, &renamed) {
                instance.add(constraint).expect("a part is within the limits of its whole");
                constraints.push(position);
            }
        }
        Self { steps, constraints, instance }
    }
}

/// The same constraint with the part's numbers for its steps, if the part has them all.
fn restated(constraint: &Constraint, renamed: &dyn Fn(Step) -> Option<Step>) -> Option<Constraint> {
    let all = |steps: &[Step]| steps.iter().map(|&step| renamed(step)).collect::<Option<Vec<_>>>();
    let option = |option: &AuthorisationFunction| {
        let mut restrictions = option.restrictions().iter();
        restrictions.try_fold(AuthorisationFunction::unrestricted(), |so_far, (steps, users)| {
            Some(so_far.restrict(&all(steps)?, users.clone()))
        })
    };
    let mut constraint = constraint.clone();
    match &mut constraint {
        Constraint::SeparationOfDuty { scope }
        | Constraint::BindingOfDuty { scope }
        | Constraint::AtMost { scope, .. }
        | Constraint::AtLeast { scope, .. }
        | Constraint::SuperUserAtLeast { scope, .. }
        | Constraint::OneTeam { scope, .. }
        | Constraint::ByClass { scope, .. } => *scope = all(scope)?,
        Constraint::AssignmentDependent { first, second, .. }
        | Constraint::Senior { senior: first, junior: second, .. } => {
            (*first, *second) = (renamed(*first)?, renamed(*second)?);
        }
        Constraint::AnyOf { options } => *options = options.iter().map(option).collect::<Option<_>>()?,
        Constraint::When { conditions, options } => {
            *options = options.iter().map(option).collect::<Option<_>>()?;
            for Condition { scope, .. } in conditions {
                *scope = all(scope)?;
            }
        }
        // A user does no more steps of the part than of the whole.
        Constraint::Capacity { .. } => {}
        // Its steps cannot be renamed.
        Constraint::Custom(_) => return None,
    }
    Some(constraint)
}
