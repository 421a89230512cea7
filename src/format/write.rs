//! Writes an instance in either format.

use std::fmt::{self, Display, Formatter};
use std::io::{self, Write};

use super::attribute_line::quoted;
use crate::model::{AuthorisationFunction, Condition, Constraint, Instance, Step, User, UserSet};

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

/// The words that users type for formats.
pub(crate) const FORMATS: [(&str, Format); 2] = [("matrix", Format::Matrix), ("listing", Format::Listing)];

/// Writes an instance.
///
/// # Errors
/// If writing fails, or the instance has a [`Constraint::Custom`]. To save one of those, add
/// [the constraints of its family](crate::model::Family::to_constraints) in its place.
pub fn write_instance(instance: &Instance, format: Format, out: &mut impl Write) -> io::Result<()> {
    if instance.constraints().iter().any(|constraint| matches!(constraint, Constraint::Custom(_))) {
        let message = "a custom constraint has no text form: add its family's `to_constraints()` in its place";
        return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
    }

    let mut out = io::BufWriter::new(out as &mut dyn Write);
    match format {
        Format::Matrix => write_matrix(instance, &mut out)?,
        Format::Listing => write_listing(instance, &mut out)?,
    }
    out.flush()
}

type Buffered<'a> = io::BufWriter<&'a mut dyn Write>;

fn write_header(instance: &Instance, constraints: usize, out: &mut Buffered) -> io::Result<()> {
    writeln!(out, "#Steps: {}", instance.step_count())?;
    writeln!(out, "#Users: {}", instance.user_count())?;
    writeln!(out, "#Constraints: {constraints}")
}

fn write_matrix(instance: &Instance, out: &mut Buffered) -> io::Result<()> {
    write_header(instance, instance.constraints().len(), out)?;
    writeln!(out, "Authorizations:")?;
    for user in (0..instance.user_count()).map(User::new) {
        write!(out, "user {}:", user.index() + 1)?;
        for step in instance.steps() {
            out.write_all(if instance.authorised(step).contains(user) { b" 1" } else { b" 0" })?;
        }
        writeln!(out)?;
    }
    write_attributes(instance, "attribute", out)?;
    writeln!(out, "Constraints:")?;
    for constraint in instance.constraints() {
        writeln!(out, "{}", matrix_line(constraint))?;
    }
    Ok(())
}

fn write_listing(instance: &Instance, out: &mut Buffered) -> io::Result<()> {
    // Courses count the Authorisations lines, and their parsers read that many lines.
    write_header(instance, instance.user_count() + instance.constraints().len(), out)?;
    for user in (0..instance.user_count()).map(User::new) {
        write!(out, "Authorisations {user}")?;
        for step in instance.steps().filter(|&step| instance.authorised(step).contains(user)) {
            write!(out, " {step}")?;
        }
        writeln!(out)?;
    }
    write_attributes(instance, "Attribute", out)?;
    for constraint in instance.constraints() {
        writeln!(out, "{}", listing_line(constraint))?;
    }
    Ok(())
}

fn write_attributes(instance: &Instance, keyword: &str, out: &mut Buffered) -> io::Result<()> {
    for attribute in instance.attributes() {
        write!(out, "{keyword} {}:", quoted(attribute.name()))?;
        attribute.values().try_for_each(|value| write!(out, " {}", quoted(value)))?;
        writeln!(out)?;
    }
    Ok(())
}

fn matrix_line(constraint: &Constraint) -> String {
    const PREFIXES: Prefixes = Prefixes { step_prefix: "", user_prefix: "" };
    match constraint {
        Constraint::SeparationOfDuty { scope } => format!("sod scope{}", PREFIXES.steps(scope)),
        Constraint::BindingOfDuty { scope } => format!("bod scope{}", PREFIXES.steps(scope)),
        Constraint::AtMost { limit, scope } => format!("at most {limit} scope{}", PREFIXES.steps(scope)),
        Constraint::AtLeast { limit, scope } => format!("at least {limit} scope{}", PREFIXES.steps(scope)),
        Constraint::SuperUserAtLeast { limit, scope, super_users } => {
            format!("sual scope{} limit {limit} users{}", PREFIXES.steps(scope), PREFIXES.users(super_users))
        }
        Constraint::OneTeam { scope, teams } => {
            format!("wang-li scope{} user groups{}", PREFIXES.steps(scope), PREFIXES.groups(teams))
        }
        Constraint::AssignmentDependent { first, second, if_users, then_users } => format!(
            "assignment-dependent scope{} users{} and{}",
            PREFIXES.steps(&[*first, *second]),
            PREFIXES.users(if_users),
            PREFIXES.users(then_users)
        ),
        Constraint::Capacity { user, limit } => format!("capacity user {} limit {limit}", user.index() + 1),
        Constraint::AnyOf { options } => format!("any of{}", PREFIXES.functions(options)),
        Constraint::ByClass { attribute, count, scope } => {
            format!("{} by {}", matrix_line(&count.of_users(scope)), quoted(attribute.name()))
        }
        Constraint::Senior { senior, junior, attribute } => {
            format!("senior scope{} by {}", PREFIXES.steps(&[*senior, *junior]), quoted(attribute.name()))
        }
        Constraint::When { conditions, options } => format!("when{}", PREFIXES.when(conditions, "any of", options)),
        Constraint::Custom(_) => unreachable!("write_instance refuses custom constraints"),
    }
}

fn listing_line(constraint: &Constraint) -> String {
    const PREFIXES: Prefixes = Prefixes { step_prefix: "s", user_prefix: "u" };
    match constraint {
        Constraint::SeparationOfDuty { scope } => format!("Separation-of-duty{}", PREFIXES.steps(scope)),
        Constraint::BindingOfDuty { scope } => format!("Binding-of-duty{}", PREFIXES.steps(scope)),
        Constraint::AtMost { limit, scope } => format!("At-most-k {limit}{}", PREFIXES.steps(scope)),
        Constraint::AtLeast { limit, scope } => format!("At-least-k {limit}{}", PREFIXES.steps(scope)),
        Constraint::SuperUserAtLeast { limit, scope, super_users } => {
            format!("Super-user-at-least {limit}{}{}", PREFIXES.steps(scope), PREFIXES.users(super_users))
        }
        Constraint::OneTeam { scope, teams } => format!("One-team{}{}", PREFIXES.steps(scope), PREFIXES.groups(teams)),
        Constraint::AssignmentDependent { first, second, if_users, then_users } => {
            format!("Assignment-dependent {first} {second}{}", PREFIXES.groups([if_users, then_users]))
        }
        Constraint::Capacity { user, limit } => format!("User-capacity {user} {limit}"),
        Constraint::AnyOf { options } => format!("Any-of{}", PREFIXES.functions(options)),
        Constraint::ByClass { attribute, count, scope } => {
            format!("{} by {}", listing_line(&count.of_users(scope)), quoted(attribute.name()))
        }
        Constraint::Senior { senior, junior, attribute } => {
            format!("Senior {senior} {junior} by {}", quoted(attribute.name()))
        }
        Constraint::When { conditions, options } => format!("When{}", PREFIXES.when(conditions, "any-of", options)),
        Constraint::Custom(_) => unreachable!("write_instance refuses custom constraints"),
    }
}

/// How a format names steps and users. In each list that it writes, every item has a space before it.
#[derive(Clone, Copy)]
struct Prefixes {
    step_prefix: &'static str,
    user_prefix: &'static str,
}

impl Prefixes {
    /// ` s1 s2`
    fn steps(self, steps: &[Step]) -> impl Display {
        fmt::from_fn(move |f| write_numbers(self.step_prefix, steps.iter().map(|step| step.index()), f))
    }

    /// ` u1 u2`
    fn users(self, users: &UserSet) -> impl Display {
        fmt::from_fn(move |f| write_numbers(self.user_prefix, users.iter().map(User::index), f))
    }

    /// ` (u1 u2) (u3)`
    fn groups<'a>(self, sets: impl IntoIterator<Item = &'a UserSet>) -> String {
        in_brackets(sets.into_iter().map(|users| self.users(users).to_string()))
    }

    /// ` (at most 1: s1 s2) any-of (s1: u2)`, or ` (at most 1: s1 s2) never`
    fn when(self, conditions: &[Condition], any_of: &str, options: &[AuthorisationFunction]) -> String {
        let conditions =
            in_brackets(conditions.iter().map(|it| format!("{}:{}", it.bound_in_words(), self.steps(&it.scope))));
        let keyword = if options.is_empty() { "never" } else { any_of };
        format!("{conditions} {keyword}{}", self.functions(options))
    }

    /// ` (s1: u2; s3: u4 u5) (s1: u3)`
    fn functions(self, functions: &[AuthorisationFunction]) -> String {
        in_brackets(functions.iter().map(|function| {
            let mut entries = Vec::new();
            for (steps, users) in function.restrictions() {
                entries.extend(steps.iter().map(|&step| format!("{}:{}", self.steps(&[step]), self.users(users))));
            }
            entries.join(";")
        }))
    }
}

fn write_numbers(prefix: &str, indices: impl Iterator<Item = usize>, f: &mut Formatter) -> fmt::Result {
    for index in indices {
        write!(f, " {prefix}{}", index + 1)?;
    }
    Ok(())
}

fn in_brackets(lists: impl Iterator<Item = String>) -> String {
    let mut text = String::new();
    for list in lists {
        text.extend([" (", list.trim_start(), ")"]);
    }
    text
}
