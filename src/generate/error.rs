//! Why a recipe gives no instance, and the wording of each cause.

use std::path::PathBuf;

use super::names::{ConstraintType, Setting};
use crate::format::{Diagnostic, MAX_CONSTRAINTS, MAX_SCOPE_STEPS};
use crate::model::{InvalidInstance, MAX_USERS};

pub(super) const MAX_ROLES: usize = 1_000_000;

/// Why a recipe gives no instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct RecipeError {
    cause: Box<Cause>,
    entry: Option<usize>,
}

impl RecipeError {
    /// What is wrong.
    #[must_use]
    pub fn cause(&self) -> &Cause {
        &self.cause
    }

    /// The position of the constraint entry at fault, if the fault lies with one.
    #[must_use]
    pub fn entry(&self) -> Option<usize> {
        self.entry
    }

    pub(super) fn in_entry(entry: usize, cause: Cause) -> Self {
        Self { cause: Box::new(cause), entry: Some(entry) }
    }

    pub(super) fn unreadable(message: impl Into<String>) -> Self {
        Cause::Unreadable(message.into()).into()
    }
}

impl From<Cause> for RecipeError {
    fn from(cause: Cause) -> Self {
        Self { cause: Box::new(cause), entry: None }
    }
}

/// What is wrong with a recipe.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's message explains its fields")]
pub enum Cause {
    /// A name or a recipe's text cannot be read.
    #[error("{0}")]
    Unreadable(String),
    /// The number of steps or users is out of range.
    #[error(transparent)]
    Size(InvalidInstance),
    /// The counts add up to too much.
    #[error("that is past the size limit of {MAX_CONSTRAINTS} constraints")]
    TooManyConstraints,
    /// The constraints name too many steps in all.
    #[error("the scopes would name {0} steps in all, which is past the size limit of {MAX_SCOPE_STEPS}")]
    ScopesTooLarge(usize),
    /// The instance's sets of users would take too much memory.
    #[error("{0}")]
    TooMuchMemory(String),

    /// An entry has a setting that its type does not take.
    #[error("{constraint} constraints have no `{setting}`")]
    UnusedSetting { constraint: ConstraintType, setting: Setting },
    /// An entry lacks a setting that has no default.
    #[error("{constraint} constraints need a `{setting}`")]
    MissingSetting { constraint: ConstraintType, setting: Setting },
    /// A size is zero.
    #[error("the `{setting}` of {constraint} constraints must be at least 1")]
    ZeroSetting { constraint: ConstraintType, setting: Setting },
    /// A scope does not fit the workflow.
    #[error("{constraint} constraints need {scope} steps, but k is {steps}")]
    TooFewSteps { constraint: ConstraintType, scope: usize, steps: usize },
    /// A scope does not fit its window.
    #[error("a window of {window} is narrower than the scope of {scope} steps: it must be at least {scope}")]
    NarrowWindow { window: usize, scope: usize },
    /// A window does not fit the workflow.
    #[error("a window of {window} is wider than the workflow: it must be at most k, which is {steps}")]
    WideWindow { window: usize, steps: usize },
    /// An entry without repeats asks for more scopes than there are.
    #[error("{count} {constraint} constraints cannot be distinct, since only {available} such scopes exist")]
    TooFewScopes { constraint: ConstraintType, count: usize, available: usize },
    /// A constraint's sets, or an entry's capacities, take more users than there are.
    #[error("{constraint} constraints need {needed} users, but n is {users}")]
    TooFewUsers { constraint: ConstraintType, needed: usize, users: usize },
    /// A set's default size rounds down to nothing.
    #[error("the user sets of {constraint} constraints would be empty with n = {users}")]
    EmptySets { constraint: ConstraintType, users: usize },

    /// A probability is out of range.
    #[error("a share must lie between 0 and 1, but this one is {0}")]
    Share(String),
    /// The uniform model's range is empty.
    #[error("`least` is {least}, which is more than `most`, {most}")]
    LeastAboveMost { least: usize, most: usize },
    /// The uniform model's range does not fit the workflow.
    #[error("`most` is {most}, but a user can have no more than k = {steps} steps")]
    MostAboveSteps { most: usize, steps: usize },
    /// The number of roles is out of range.
    #[error("{0} roles is outside the size limit of 1 to {MAX_ROLES}")]
    RoleCount(usize),
    /// The number of roles for a user is out of range.
    #[error("`per_user` is {per_user}, but it must be from 1 to the number of roles, {roles}")]
    RolesPerUser { per_user: usize, roles: usize },

    /// A rights file cannot be opened or read.
    #[error("cannot read the rights file {}: {reason}", path.display())]
    RightsUnavailable { path: PathBuf, reason: String },
    /// A rights file has a faulty line, or could be read in several ways.
    #[error("the rights file {}, {diagnostic}", path.display())]
    RightsMalformed { path: PathBuf, diagnostic: Diagnostic },
    /// A rights file holds other pairs than when the recipe was written.
    #[error(
        "the rights file {} has changed: its pairs had the hash {expected:016x}, and have {found:016x}",
        path.display()
    )]
    RightsChanged { path: PathBuf, expected: u64, found: u64 },
    /// A rights file has fewer than n users.
    #[error("n is {users}, but the rights file {} has only {available} users", path.display())]
    TooFewRightsUsers { path: PathBuf, users: usize, available: usize },
    /// The users drawn from a rights file hold fewer than k permissions.
    #[error(
        "k is {steps}, but only {available} permissions are held by at least {min_users} of the {users} users drawn \
         from the rights file {}. Lower k or `min_users`, or raise n",
        path.display()
    )]
    TooFewPermissions { path: PathBuf, steps: usize, users: usize, min_users: usize, available: usize },

    /// An entry goes by an attribute, which its type cannot.
    #[error("{0} constraints cannot go by an attribute")]
    UnusedAttribute(ConstraintType),
    /// A senior entry names no attribute.
    #[error("senior constraints need `by` and an attribute")]
    MissingAttribute,
    /// An entry names an attribute that the recipe does not have.
    #[error("there is no attribute `{0}`")]
    UnknownAttribute(String),
    /// An attribute's number of classes is out of range.
    #[error("the attribute `{attribute}` has {classes} classes, which is outside the size limit of 1 to {MAX_USERS}")]
    ClassCount { attribute: String, classes: usize },
}
