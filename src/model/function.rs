//! Authorisation functions, of which a family gives each pattern a list.

use super::{Step, User, UserSet};

/// Maps each step to the users who may do it. Steps that it does not name may take any user.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AuthorisationFunction {
    restrictions: Vec<(Vec<Step>, UserSet)>,
}

impl AuthorisationFunction {
    /// The function that allows every plan.
    #[must_use]
    pub fn unrestricted() -> Self {
        Self::default()
    }

    /// This function, with the given steps further restricted to the given users.
    #[must_use]
    pub fn restrict(mut self, steps: &[Step], users: UserSet) -> Self {
        self.restrictions.push((steps.to_vec(), users));
        self
    }

    /// Whether the user may do the step.
    #[must_use]
    pub fn authorises(&self, step: Step, user: User) -> bool {
        self.restrictions.iter().all(|(steps, users)| !steps.contains(&step) || users.contains(user))
    }

    /// The function that allows what both allow, step by step.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        Self { restrictions: [self.restrictions.as_slice(), &other.restrictions].concat() }
    }

    /// Groups of steps, each with the users to whom it is restricted.
    pub(crate) fn restrictions(&self) -> &[(Vec<Step>, UserSet)] {
        &self.restrictions
    }

    /// Every step that it restricts, perhaps more than once.
    pub(crate) fn steps(&self) -> impl Iterator<Item = Step> + '_ {
        self.restrictions.iter().flat_map(|(steps, _)| steps).copied()
    }
}
