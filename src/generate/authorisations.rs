//! The models of who may do which step.

use std::fmt;

use super::error::{Cause, MAX_ROLES, RecipeError};
use super::names::Rule;
use super::rights::RightsFile;
use super::stream::{Stream, Trials};
use crate::model::{UserSet, ones};

/// A probability.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Share(f64);

/// A share is never NaN.
impl Eq for Share {}

impl Share {
    /// # Errors
    /// If the value does not lie between 0 and 1.
    pub fn new(value: f64) -> Result<Self, RecipeError> {
        // `abs` turns −0 into 0, so that equal shares print alike.
        if (0.0..=1.0).contains(&value) { Ok(Self(value.abs())) } else { Err(Cause::Share(value.to_string()).into()) }
    }

    /// The value, from 0 to 1.
    #[must_use]
    pub fn get(self) -> f64 {
        self.0
    }
}

/// The shortest decimal that reads back as the same value.
impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// How each user's steps are drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Authorisations {
    /// A uniform number of steps, chosen uniformly. The default is the paper's model.
    Uniform {
        /// The fewest steps that a user has.
        least: usize,
        /// The most steps that a user has. If there is none, the recipe's [`Rule`] gives it.
        most: Option<usize>,
    },
    /// Each step independently.
    Density {
        /// The chance that a user may do a step.
        share: Share,
    },
    /// The steps of some roles. A step that no role draws is given to one role at random.
    Roles {
        /// How many roles there are.
        roles: usize,
        /// The chance that a role holds a step.
        share: Share,
        /// A user has a uniform number of distinct roles, from 1 to this.
        per_user: usize,
    },
    /// Every step.
    All,
    /// What a real organisation allows. The users are drawn from the file's, and then the steps from their permissions.
    File {
        /// The organisation's rights.
        file: RightsFile,
        /// A permission can be a step only if at least this many of the drawn users hold it.
        min_users: usize,
    },
}

impl Default for Authorisations {
    fn default() -> Self {
        Self::Uniform { least: 1, most: None }
    }
}

impl Authorisations {
    pub(super) fn check(&self, rule: Rule, steps: usize, users: usize) -> Result<(), Cause> {
        match *self {
            Self::Uniform { least, most } => match most.unwrap_or(rule.most_steps_per_user(steps)) {
                most if most > steps => Err(Cause::MostAboveSteps { most, steps }),
                most if least > most => Err(Cause::LeastAboveMost { least, most }),
                _ => Ok(()),
            },
            Self::Roles { roles, .. } if !(1..=MAX_ROLES).contains(&roles) => Err(Cause::RoleCount(roles)),
            Self::Roles { roles, per_user, .. } if !(1..=roles).contains(&per_user) => {
                Err(Cause::RolesPerUser { per_user, roles })
            }
            Self::File { ref file, .. } => file.check(users),
            Self::Density { .. } | Self::Roles { .. } | Self::All => Ok(()),
        }
    }

    /// The users who are authorised for each step. The model must have passed its check.
    pub(super) fn draw(
        &self,
        rule: Rule,
        steps: usize,
        users: usize,
        stream: &mut Stream,
    ) -> Result<Vec<UserSet>, Cause> {
        let mut matrix = Matrix::new(steps, users);
        match *self {
            Self::Uniform { least, most } => {
                matrix.draw_uniform(least, most.unwrap_or(rule.most_steps_per_user(steps)), stream);
            }
            Self::Density { share } => matrix.draw_density(share, stream),
            Self::Roles { roles, share, per_user } => matrix.draw_roles(roles, share, per_user, stream),
            Self::All => return Ok(vec![UserSet::all(users); steps]),
            Self::File { ref file, min_users } => {
                file.draw(steps, users, min_users, stream, |step, user| matrix.authorise(step, user))?;
            }
        }
        Ok(matrix.rows.into_iter().map(UserSet::from_words).collect())
    }
}

/// A row of bits for each step, with one bit for each user.
struct Matrix {
    rows: Vec<Vec<u64>>,
    users: usize,
}

impl Matrix {
    fn new(steps: usize, users: usize) -> Self {
        Self { rows: vec![vec![0; users.div_ceil(64)]; steps], users }
    }

    #[inline]
    fn authorise(&mut self, step: usize, user: usize) {
        self.rows[step][user / 64] |= 1 << (user % 64);
    }

    fn draw_uniform(&mut self, least: usize, most: usize, stream: &mut Stream) {
        // A partial shuffle gives a uniform subset whatever order the previous user left behind.
        let mut deck: Vec<usize> = (0..self.rows.len()).collect();
        // One word of every row is filled at a time, which keeps the writes together.
        let mut column = vec![0_u64; self.rows.len()];
        for word in 0..self.users.div_ceil(64) {
            for bit in 0..(self.users - 64 * word).min(64) {
                let count = least + stream.below(most - least + 1);
                for &step in stream.deal(&mut deck, count) {
                    column[step] |= 1 << bit;
                }
            }
            for (row, filled) in self.rows.iter_mut().zip(&mut column) {
                row[word] = std::mem::take(filled);
            }
        }
    }

    fn draw_density(&mut self, share: Share, stream: &mut Stream) {
        let trials = Trials::new(share.get());
        for step in 0..self.rows.len() {
            for user in trials.successes(self.users, stream) {
                self.authorise(step, user);
            }
        }
    }

    fn draw_roles(&mut self, roles: usize, share: Share, per_user: usize, stream: &mut Stream) {
        let steps = self.rows.len();
        let words_per_role = steps.div_ceil(64);
        let mut steps_of_roles = vec![0_u64; roles * words_per_role];
        let trials = Trials::new(share.get());
        for step in 0..steps {
            let mut holders: Vec<usize> = trials.successes(roles, stream).collect();
            if holders.is_empty() {
                holders.push(stream.below(roles));
            }
            for role in holders {
                steps_of_roles[role * words_per_role + step / 64] |= 1 << (step % 64);
            }
        }

        let mut deck: Vec<usize> = (0..roles).collect();
        for user in 0..self.users {
            let count = 1 + stream.below(per_user);
            let own_roles = stream.deal(&mut deck, count);
            for word in 0..words_per_role {
                let held = own_roles.iter().fold(0, |held, role| held | steps_of_roles[role * words_per_role + word]);
                for bit in ones(held) {
                    self.authorise(word * 64 + bit, user);
                }
            }
        }
    }
}
