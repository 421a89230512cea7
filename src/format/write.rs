//! Writes an instance in either format.

use std::fmt::Write as _;
use std::io::{self, Write};

use crate::model::{AuthorisationFunction, Constraint, Instance, Step, User, UserSet};

/// A way to write an instance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A row of zeros and ones for each user, as in the paper's data set.
    #[default]
    Matrix,
    /// A list of steps for each user, as in university courses and most public solvers.
    Listing,
}

/// Writes an instance.
///
/// # Errors
/// If writing fails, or the instance has a [`Constraint::Custom`], which neither format can hold.
pub fn write_instance(instance: &Instance, format: Format, out: &mut impl Write) -> io::Result<()> {
    if instance.constraints().iter().any(|constraint| matches!(constraint, Constraint::Custom(_))) {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "a custom constraint has no text form"));
    }
    let mut out = io::BufWriter::new(out);
    let users = (0..instance.user_count()).map(User::new);
    // Courses count the Authorisations lines, and their parsers read that many lines.
    let counted = instance.constraints().len() + if format == Format::Listing { users.len() } else { 0 };
    writeln!(out, "#Steps: {}\n#Users: {}\n#Constraints: {counted}", instance.step_count(), users.len())?;
    if format == Format::Matrix {
        writeln!(out, "Authorizations:")?;
        for user in users {
            write!(out, "user {}:", user.index() + 1)?;
            for step in instance.steps() {
                out.write_all(if instance.authorised(step).contains(user) { b" 1" } else { b" 0" })?;
            }
            writeln!(out)?;
        }
        writeln!(out, "Constraints:")?;
    } else {
        for user in users {
            let steps: Vec<Step> = instance.steps().filter(|&step| instance.authorised(step).contains(user)).collect();
            writeln!(out, "Authorisations {user}{}", format.steps(&steps))?;
        }
    }
    instance.constraints().iter().try_for_each(|constraint| writeln!(out, "{}", format.line(constraint)))?;
    out.flush()
}

impl Format {
    /// Each item with a space before it.
    fn items(self, prefix: &str, indices: impl Iterator<Item = usize>) -> String {
        let prefix = if self == Self::Listing { prefix } else { "" };
        indices.fold(String::new(), |mut text, index| {
            let _ = write!(text, " {prefix}{}", index + 1);
            text
        })
    }

    fn steps(self, steps: &[Step]) -> String {
        self.items("s", steps.iter().map(|step| step.index()))
    }

    fn users(self, users: &UserSet) -> String {
        self.items("u", users.iter().map(User::index))
    }

    fn group(self, users: &UserSet) -> String {
        format!(" ({})", self.users(users).trim_start())
    }

    fn function(self, function: &AuthorisationFunction) -> String {
        let entries = function.restrictions().iter().flat_map(|(steps, users)| {
            steps.iter().map(move |&step| format!("{}:{}", self.steps(&[step]).trim_start(), self.users(users)))
        });
        format!(" ({})", entries.collect::<Vec<_>>().join("; "))
    }

    fn line(self, constraint: &Constraint) -> String {
        let spell = |matrix, listing| if self == Self::Matrix { matrix } else { listing };
        let scope = |steps: &[Step]| format!("{}{}", spell(" scope", ""), self.steps(steps));
        match constraint {
            Constraint::SeparationOfDuty { scope: steps } => {
                spell("sod", "Separation-of-duty").to_owned() + &scope(steps)
            }
            Constraint::BindingOfDuty { scope: steps } => spell("bod", "Binding-of-duty").to_owned() + &scope(steps),
            Constraint::AtMost { limit, scope: steps } => {
                format!("{} {limit}{}", spell("at most", "At-most-k"), scope(steps))
            }
            Constraint::AtLeast { limit, scope: steps } => {
                format!("{} {limit}{}", spell("at least", "At-least-k"), scope(steps))
            }
            Constraint::SuperUserAtLeast { limit, scope: steps, super_users } => match self {
                Self::Matrix => format!("sual{} limit {limit} users{}", scope(steps), self.users(super_users)),
                Self::Listing => format!("Super-user-at-least {limit}{}{}", scope(steps), self.users(super_users)),
            },
            Constraint::OneTeam { scope: steps, teams } => {
                let teams: String = teams.iter().map(|team| self.group(team)).collect();
                format!("{}{}{}{teams}", spell("wang-li", "One-team"), scope(steps), spell(" user groups", ""))
            }
            Constraint::AssignmentDependent { first, second, if_users, then_users } => {
                let sets = match self {
                    Self::Matrix => format!(" users{} and{}", self.users(if_users), self.users(then_users)),
                    Self::Listing => self.group(if_users) + &self.group(then_users),
                };
                format!("{}{}{sets}", spell("assignment-dependent", "Assignment-dependent"), scope(&[*first, *second]))
            }
            Constraint::Capacity { user, limit } => match self {
                Self::Matrix => format!("capacity user {} limit {limit}", user.index() + 1),
                Self::Listing => format!("User-capacity {user} {limit}"),
            },
            Constraint::AnyOf { options } => {
                let options: String = options.iter().map(|option| self.function(option)).collect();
                format!("{}{options}", spell("any of", "Any-of"))
            }
            Constraint::Custom(_) => unreachable!("write_instance refuses custom constraints"),
        }
    }
}
