//! An assignment of users to steps, valid or not.

use super::{Step, User, UserSet};

/// A user for every step.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Plan {
    users: Vec<User>,
}

impl Plan {
    /// Such as `u2 u7 u2`.
    #[cfg(feature = "harness")]
    pub(crate) fn in_step_order(&self) -> String {
        self.users().iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
    }
    /// The user of a step.
    #[must_use]
    pub fn user(&self, step: Step) -> User {
        self.users[step.index()]
    }

    /// The users who have a step.
    #[must_use]
    pub fn staff(&self) -> UserSet {
        self.users.iter().copied().collect()
    }

    pub(crate) fn set_user(&mut self, step: Step, user: User) {
        self.users[step.index()] = user;
    }

    /// The users in step order.
    #[must_use]
    pub fn users(&self) -> &[User] {
        &self.users
    }
}

/// Collects users in step order.
impl FromIterator<User> for Plan {
    fn from_iter<I: IntoIterator<Item = User>>(users: I) -> Self {
        Self { users: users.into_iter().collect() }
    }
}
