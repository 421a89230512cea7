//! Instances and plans. An instance names only steps and users that it has, so nothing downstream checks again.

use std::collections::BTreeSet;

use super::{Attribute, AuthorisationFunction, ClassCount, Constraint, Family, Step, User, UserSet};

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
    /// An attribute does not have one value for each user.
    #[error("the attribute `{attribute}` has {values} values, but there are {users} users")]
    #[expect(missing_docs, reason = "the message explains the fields")]
    ValueCount { attribute: String, values: usize, users: usize },
    /// The instance has another attribute of this name, in some letter case.
    #[error("there is already an attribute named `{0}`")]
    RepeatedAttribute(String),
    /// An attribute's name is blank, or the name or a value could not stand on one line of a file.
    #[error("the attribute `{}` needs a name, and its name and values must each fit on one line", .0.escape_debug())]
    UnwritableAttribute(String),
    /// Seniority goes by an attribute that has a word among its values.
    #[error("seniority needs numbers, but the attribute `{attribute}` has the value `{word}`")]
    #[expect(missing_docs, reason = "the message explains the fields")]
    SeniorityOfWords { attribute: String, word: String },
    /// The solver counts a step once more for each attribute by which its classes are bounded.
    #[error(
        "with the steps under at-most, at-least or wide SoD constraints by an attribute counted once more for each attribute, that is past the size limit of {MAX_STEPS} steps"
    )]
    TooManyBoundedSteps,
}

/// A workflow: its steps, who is authorised for each, and its constraints.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    users: usize,
    authorised: Vec<UserSet>,
    attributes: Vec<Attribute>,
    constraints: Vec<Constraint>,
    /// The steps under a bound on classes, each with the position of the attribute.
    bounded_steps: BTreeSet<(usize, Step)>,
}

impl Instance {
    /// An instance without constraints, with one step for each set of authorised users.
    ///
    /// # Errors
    /// If there are too few or too many steps or users, or a set names a user past `users`.
    pub fn new(users: usize, authorised: Vec<UserSet>) -> Result<Self, InvalidInstance> {
        Self::check_size(authorised.len(), users)?;
        let instance = Self::unchecked(users, authorised);
        instance.check_user(instance.authorised.iter().filter_map(UserSet::last).max())?;
        Ok(instance)
    }

    fn unchecked(users: usize, authorised: Vec<UserSet>) -> Self {
        Self { users, authorised, attributes: Vec::new(), constraints: Vec::new(), bounded_steps: BTreeSet::new() }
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

    /// Adds an attribute of the users, unless the instance has this very one.
    ///
    /// # Errors
    /// If it lacks a value for some user or has too many, its name is taken, or a file could not hold it.
    pub fn add_attribute(&mut self, attribute: Attribute) -> Result<(), InvalidInstance> {
        if self.is_new(&attribute)? {
            self.attributes.push(attribute);
        }
        Ok(())
    }

    /// Checks an attribute, and says whether the instance lacks it.
    fn is_new(&self, attribute: &Attribute) -> Result<bool, InvalidInstance> {
        let name = attribute.name();
        let breaks_line = |text: &str| text.contains(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}']);
        match self.attribute(name) {
            Some(known) if known == attribute => Ok(false),
            Some(_) => Err(InvalidInstance::RepeatedAttribute(name.into())),
            None if attribute.values().len() != self.users => Err(InvalidInstance::ValueCount {
                attribute: name.into(),
                values: attribute.values().len(),
                users: self.users,
            }),
            None if name.trim().is_empty() || breaks_line(name) || attribute.values().any(breaks_line) => {
                Err(InvalidInstance::UnwritableAttribute(name.into()))
            }
            None => Ok(true),
        }
    }

    /// Adds a constraint after the others, and its attribute if the instance lacks it.
    ///
    /// # Errors
    /// If it names a step or a user that the instance does not have, or its attribute does not suit.
    pub fn add(&mut self, constraint: Constraint) -> Result<(), InvalidInstance> {
        let (step, user) = constraint.highest_named(self.users);
        if let Some(step) = step.filter(|step| step.index() >= self.step_count()) {
            return Err(InvalidInstance::UnknownStep(step));
        }
        self.check_user(user)?;
        if let Constraint::Senior { attribute, .. } = &constraint
            && let Some(word) = attribute.word()
        {
            return Err(InvalidInstance::SeniorityOfWords { attribute: attribute.name().into(), word: word.into() });
        }
        if let Some(attribute) = constraint.attribute() {
            self.add_attribute(attribute.clone())?;
        }
        self.count_bounded_steps(&constraint)?;
        self.constraints.push(constraint);
        Ok(())
    }

    fn count_bounded_steps(&mut self, constraint: &Constraint) -> Result<(), InvalidInstance> {
        let may_bound = match constraint {
            Constraint::ByClass { count, scope, .. } => *count != ClassCount::AllSame && scope.len() > 2,
            other => matches!(other, Constraint::Custom(_)),
        };
        if !may_bound {
            return Ok(());
        }
        let mut added = BTreeSet::new();
        for bound in constraint.family(self.users).class_bounds {
            self.add_attribute(bound.attribute.clone())?;
            let position = self.attributes.iter().take_while(|&other| *other != bound.attribute).count();
            added.extend(
                bound.scope.iter().map(|&step| (position, step)).filter(|key| !self.bounded_steps.contains(key)),
            );
        }
        if self.step_count() + self.bounded_steps.len() + added.len() > MAX_STEPS {
            return Err(InvalidInstance::TooManyBoundedSteps);
        }
        self.bounded_steps.extend(added);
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

    /// The attributes of its users, in the order in which they were added.
    #[must_use]
    pub fn attributes(&self) -> &[Attribute] {
        &self.attributes
    }

    /// The attribute of this name, in any letter case.
    #[must_use]
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.is_named(name))
    }

    /// The constraints, in the order in which they were added.
    #[must_use]
    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// The same steps and authorisations with only the constraints at these positions.
    pub(crate) fn with_only(&self, positions: impl IntoIterator<Item = usize>) -> Self {
        let constraints = positions.into_iter().map(|position| self.constraints[position].clone()).collect();
        let (attributes, bounded_steps) = (self.attributes.clone(), self.bounded_steps.clone());
        Self { users: self.users, authorised: self.authorised.clone(), attributes, constraints, bounded_steps }
    }

    /// The authorisations of some steps, which are numbered anew, and no constraint.
    pub(crate) fn with_steps_alone(&self, steps: &[usize]) -> Self {
        Self::unchecked(self.users, steps.iter().map(|&step| self.authorised[step].clone()).collect())
    }

    /// The same constraints with so many users, who may all do every step. No constraint may name a user.
    pub(crate) fn with_anyone_of(self, users: usize) -> Self {
        let users = users.max(1);
        Self {
            constraints: self.constraints,
            ..Self::unchecked(users, vec![UserSet::all(users); self.authorised.len()])
        }
    }

    /// Lets other users do a step. They must be users of the instance.
    pub(crate) fn set_authorised(&mut self, step: Step, users: UserSet) {
        debug_assert!(self.check_user(users.last()).is_ok());
        self.authorised[step.index()] = users;
    }

    /// Whether it has another instance's authorisations, and each of its constraints.
    #[cfg(feature = "harness")]
    pub(crate) fn has_all_of(&self, other: &Self) -> bool {
        let has = |(position, constraint)| {
            self.constraints.get(position) == Some(constraint) || self.constraints.contains(constraint)
        };
        self.users == other.users
            && self.authorised == other.authorised
            && other.constraints.iter().enumerate().all(has)
    }

    /// The authorisations alone, with more users, and a further step for each of some sets of them.
    pub(crate) fn with_more_steps(&self, users: usize, authorised: impl Iterator<Item = UserSet>) -> Self {
        Self::unchecked(users, self.authorised.iter().cloned().chain(authorised).collect())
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
