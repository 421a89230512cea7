//! Instances and plans. An instance names only steps and users that it has, so nothing downstream checks again.

use super::{AuthorisationFunction, Constraint, Family, Step, User, UserSet};

/// The most steps that an instance may have.
pub const MAX_STEPS: usize = 1024;
/// The most users that an instance may have.
pub const MAX_USERS: usize = 10_000_000;

/// Why an instance cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InvalidInstance {
    /// The number of steps is out of range.
    #[error("{0} steps is outside the size limit of 1 to {MAX_STEPS}")]
    StepCount(usize),
    /// The number of users is out of range.
    #[error("{0} users is outside the size limit of 1 to {MAX_USERS}")]
    UserCount(usize),
    /// A constraint names a step that the instance does not have.
    #[error("the instance has no step with index {}", .0.index())]
    UnknownStep(Step),
    /// An authorisation or a constraint names a user that the instance does not have.
    #[error("the instance has no user with index {}", .0.index())]
    UnknownUser(User),
}

/// A workflow: its steps, who is authorised for each, and its constraints.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    users: usize,
    authorised: Vec<UserSet>,
    constraints: Vec<Constraint>,
}

impl Instance {
    /// An instance without constraints, with one step for each set of authorised users.
    ///
    /// # Errors
    /// If there are too few or too many steps or users, or a set names a user past `users`.
    pub fn new(users: usize, authorised: Vec<UserSet>) -> Result<Self, InvalidInstance> {
        Self::check_size(authorised.len(), users)?;
        let instance = Self { users, authorised, constraints: Vec::new() };
        instance.check_user(instance.authorised.iter().filter_map(UserSet::last).max())?;
        Ok(instance)
    }

    pub(crate) fn check_size(steps: usize, users: usize) -> Result<(), InvalidInstance> {
        if !(1..=MAX_STEPS).contains(&steps) {
            Err(InvalidInstance::StepCount(steps))
        } else if !(1..=MAX_USERS).contains(&users) {
            Err(InvalidInstance::UserCount(users))
        } else {
            Ok(())
        }
    }

    fn check_user(&self, user: Option<User>) -> Result<(), InvalidInstance> {
        match user {
            Some(user) if user.index() >= self.users => Err(InvalidInstance::UnknownUser(user)),
            _ => Ok(()),
        }
    }

    /// Adds a constraint after the others.
    ///
    /// # Errors
    /// If it names a step or a user that the instance does not have.
    pub fn add(&mut self, constraint: Constraint) -> Result<(), InvalidInstance> {
        let (step, user) = constraint.highest_named(self.users);
        if let Some(step) = step.filter(|step| step.index() >= self.step_count()) {
            return Err(InvalidInstance::UnknownStep(step));
        }
        self.check_user(user)?;
        self.constraints.push(constraint);
        Ok(())
    }

    /// The number of steps, k.
    #[must_use]
    pub fn step_count(&self) -> usize {
        self.authorised.len()
    }

    /// The number of users, n.
    #[must_use]
    pub fn user_count(&self) -> usize {
        self.users
    }

    /// Every step, in order.
    pub fn steps(&self) -> impl Iterator<Item = Step> + Clone + use<> {
        (0..self.step_count()).map(Step::new)
    }

    /// The users who are authorised for a step.
    #[must_use]
    pub fn authorised(&self, step: Step) -> &UserSet {
        &self.authorised[step.index()]
    }

    /// The constraints, in the order in which they were added.
    #[must_use]
    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// The same steps and authorisations with only the constraints at these positions.
    pub(crate) fn with_only(&self, positions: impl IntoIterator<Item = usize>) -> Self {
        let constraints = positions.into_iter().map(|position| self.constraints[position].clone()).collect();
        Self { users: self.users, authorised: self.authorised.clone(), constraints }
    }

    /// Absorbs every constraint that is not user-independent. The result is the instance's authorisations
    /// intersected with those constraints' families, and the user-independent constraints that remain.
    #[must_use]
    pub fn absorb(&self) -> (Family, Vec<&Constraint>) {
        let mut authorisations = AuthorisationFunction::unrestricted();
        for step in self.steps() {
            authorisations = authorisations.restrict(&[step], self.authorised(step).clone());
        }
        let mut family = Family::any_of(vec![authorisations]);
        let mut remaining = Vec::new();
        for constraint in &self.constraints {
            if constraint.is_user_independent() {
                remaining.push(constraint);
            } else {
                family = family.intersection(constraint.family(self.users));
            }
        }
        (family, remaining)
    }
}
