//! Writes a workflow file that stands alone.
//!
//! `serde_yaml_ng` does not serve here. It leaves `no`, `12:30` and `<<` bare, which other readers take for a Boolean,
//! a number and a merge, and it puts every item of a list on a line of its own.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::staff::GRANTING_KEYS;
use crate::format::names::{NameList, Names, in_quotes};
use crate::model::{
    AuthorisationFunction, Condition, Constraint, Instance, RepairWeights, Step, User, UserSet, Weight, distinct,
};
use crate::words::folded;

/// Words that YAML 1.1 or 1.2 reads as something other than text.
const RESERVED_WORDS: [&str; 9] = ["y", "n", "yes", "no", "on", "off", "true", "false", "null"];
/// YAML limits a key to 1,024 characters.
const LONGEST_KEY: usize = 1000;

/// Writes a workflow as YAML that [`read_workflow`](super::read_workflow) reads back, with its staff and rights within
/// it.
///
/// # Errors
/// If writing fails, two steps or two users have one name, or a file cannot hold some part of it, such as a
/// [`Constraint::Custom`]. In those cases nothing has been written.
pub fn write_workflow(
    instance: &Instance,
    names: &Names,
    weights: &RepairWeights,
    out: &mut impl Write,
) -> io::Result<()> {
    let writer = WorkflowWriter { instance, names };
    let text = writer.check().and_then(|()| writer.text(weights));
    out.write_all(text.map_err(|cause| io::Error::new(io::ErrorKind::InvalidInput, cause))?.as_bytes())
}

struct WorkflowWriter<'a> {
    instance: &'a Instance,
    names: &'a Names,
}

impl WorkflowWriter<'_> {
    fn check(&self) -> Result<(), String> {
        let Self { instance, names } = self;
        if !names.are_numbers()
            && [names.steps.len(), names.users.len()] != [instance.step_count(), instance.user_count()]
        {
            return Err("each step and each user needs a name, and a workflow needs a user".into());
        }
        let roles: NameList = names.roles.iter().map(|role| role.name.clone()).collect();
        let attributes: NameList = instance.attributes().iter().map(|attribute| attribute.name().into()).collect();
        for (what, list) in
            [("steps", &names.steps), ("users", &names.users), ("roles", &roles), ("attributes", &attributes)]
        {
            let is_twin = |name: &&String| what == "attributes" && list.alike(name).len() > 1;
            if let Some(name) = list.first_repeat().or_else(|| list.names.iter().find(is_twin).map(String::as_str)) {
                return Err(format!("two {what} would both be called {} in a file: rename one", in_quotes(name)));
            }
            if list.names.iter().any(|name| in_quotes(name).chars().count() > LONGEST_KEY) {
                return Err(format!(
                    "one of the {what} has a name of over {LONGEST_KEY} characters, which YAML cannot hold"
                ));
            }
        }
        if let Some(name) = attributes.names.iter().find(|name| GRANTING_KEYS.contains(&folded(name).as_str())) {
            return Err(format!("in a workflow file `{name}` says what a user may do: rename that attribute"));
        }
        let mut used = instance.constraints().iter().filter_map(Constraint::attribute);
        match used.find(|attribute| attribute.values().any(str::is_empty)) {
            Some(attribute) => {
                Err(format!("a user's value of `{}` is empty, which a workflow file takes for none", attribute.name()))
            }
            None => Ok(()),
        }
    }

    fn text(&self, weights: &RepairWeights) -> Result<String, String> {
        let mut lines = vec![format!("steps: {}", self.steps(self.instance.steps()))];
        if !self.names.roles.is_empty() {
            lines.push("roles:".into());
            lines.extend(
                self.names
                    .roles
                    .iter()
                    .map(|role| format!("  {}: {}", scalar(&role.name), self.steps(role.steps.iter().copied()))),
            );
        }
        lines.push("users:".into());
        lines.extend((0..self.instance.user_count()).map(|user| self.user_line(User::new(user))));
        lines.push(if self.instance.constraints().is_empty() { "constraints: []" } else { "constraints:" }.into());
        for (position, constraint) in self.instance.constraints().iter().enumerate() {
            let name = self.names.constraint(position).map(|name| format!("name: {}", scalar(name)));
            let weight = Some(weights.of_constraint(position)).filter(|&weight| weight != Weight::ONE);
            let keys =
                name.into_iter().chain([self.constraint(constraint)?]).chain(weight.map(|it| format!("weight: {it}")));
            lines.push(format!("  - {}", braced(keys)));
        }
        if weights.of_grant() != Weight::ONE {
            lines.push(format!("grant_cost: {}", weights.of_grant()));
        }
        Ok(lines.join("\n") + "\n")
    }

    fn user_line(&self, user: User) -> String {
        let roles: Vec<_> = self.names.roles.iter().filter(|role| role.members.contains(user)).collect();
        let is_own = |step: &Step| {
            self.instance.authorised(*step).contains(user) && !roles.iter().any(|role| role.steps.contains(step))
        };
        let own_steps: Vec<Step> = self.instance.steps().filter(is_own).collect();
        let mut keys = Vec::new();
        if !roles.is_empty() {
            keys.push(format!("roles: {}", bracketed(roles.iter().map(|role| scalar(&role.name)))));
        }
        if !own_steps.is_empty() {
            keys.push(format!("steps: {}", self.steps(own_steps.into_iter())));
        }
        for attribute in self.instance.attributes() {
            let value = attribute.value(user);
            let is_count = value.parse::<u32>().is_ok_and(|number| number.to_string() == value);
            keys.push(format!("{}: {}", scalar(attribute.name()), if is_count { value.into() } else { scalar(value) }));
        }
        format!("  {}: {}", scalar(&self.names.user(user)), braced(keys.into_iter()))
    }

    /// A constraint's keys. A step that an instance lists twice counts once, and is written once.
    fn constraint(&self, constraint: &Constraint) -> Result<String, String> {
        let on = |kind: &str, scope: &[Step]| {
            let is_first = |&(at, step): &(usize, &Step)| !scope[..at].contains(step);
            let steps = self.steps(scope.iter().enumerate().filter(is_first).map(|(_, &step)| step));
            if scope.is_empty() {
                Err("a constraint has no steps".to_owned())
            } else {
                Ok(format!("type: {kind}, steps: {steps}"))
            }
        };
        Ok(match constraint {
            Constraint::SeparationOfDuty { scope } if distinct(scope).len() < scope.len() => self.any_of(&[], &[]),
            Constraint::SeparationOfDuty { scope } => on("sod", scope)?,
            Constraint::BindingOfDuty { scope } => on("bod", scope)?,
            Constraint::AtMost { limit, scope } => format!("{}, limit: {limit}", on("at-most", scope)?),
            Constraint::AtLeast { limit, scope } => format!("{}, limit: {limit}", on("at-least", scope)?),
            Constraint::SuperUserAtLeast { limit, scope, super_users } => {
                format!("{}, limit: {limit}, users: {}", on("sual", scope)?, self.users(super_users))
            }
            Constraint::OneTeam { scope, teams } => {
                format!("{}, teams: {}", on("wl", scope)?, bracketed(teams.iter().map(|team| self.users(team))))
            }
            Constraint::AssignmentDependent { first, second, if_users, then_users } => {
                let steps = self.steps([*first, *second].into_iter());
                format!("type: ada, steps: {steps}, if: {}, then: {}", self.users(if_users), self.users(then_users))
            }
            Constraint::Capacity { user, limit } => {
                format!("type: capacity, user: {}, limit: {limit}", scalar(&self.names.user(*user)))
            }
            Constraint::AnyOf { options } => self.any_of(&[], options),
            Constraint::When { conditions, .. } if conditions.iter().any(|condition| condition.scope.is_empty()) => {
                return Err("a condition has no steps".into());
            }
            Constraint::When { conditions, options } => self.any_of(conditions, options),
            Constraint::ByClass { attribute, count, scope } => match self.constraint(&count.of_users(scope))? {
                never if never == self.any_of(&[], &[]) => never,
                of_users => format!("{of_users}, by: {}", scalar(attribute.name())),
            },
            Constraint::Senior { senior, junior, attribute } => {
                format!(
                    "type: senior, steps: {}, by: {}",
                    self.steps([*senior, *junior].into_iter()),
                    scalar(attribute.name())
                )
            }
            Constraint::Custom(_) => {
                return Err(
                    "a custom constraint has no text form: add its family's `to_constraints()` in its place".into()
                );
            }
        })
    }

    fn any_of(&self, conditions: &[Condition], options: &[AuthorisationFunction]) -> String {
        let option = |function: &AuthorisationFunction| {
            let mut users_of: BTreeMap<Step, UserSet> = BTreeMap::new();
            for (steps, users) in function.restrictions() {
                for &step in steps {
                    users_of
                        .entry(step)
                        .and_modify(|known| *known = known.intersection(users))
                        .or_insert_with(|| users.clone());
                }
            }
            braced(
                users_of
                    .iter()
                    .map(|(&step, users)| format!("{}: {}", scalar(&self.names.step(step)), self.users(users))),
            )
        };
        let condition = |condition: &Condition| {
            let (bound, limit) = if condition.at_most {
                ("at-most", condition.limit)
            } else {
                ("at-least", condition.limit.saturating_add(1))
            };
            format!("{{{bound}: {limit}, steps: {}}}", self.steps(condition.scope.iter().copied()))
        };
        let when = if conditions.is_empty() {
            String::new()
        } else {
            format!(", when: {}", bracketed(conditions.iter().map(condition)))
        };
        format!("type: any-of, options: {}{when}", bracketed(options.iter().map(option)))
    }

    fn steps(&self, steps: impl Iterator<Item = Step>) -> String {
        bracketed(steps.map(|step| scalar(&self.names.step(step))))
    }

    fn users(&self, users: &UserSet) -> String {
        bracketed(users.iter().map(|user| scalar(&self.names.user(user))))
    }
}

fn bracketed(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

fn braced(keys: impl Iterator<Item = String>) -> String {
    format!("{{{}}}", keys.collect::<Vec<_>>().join(", "))
}

/// A name that every YAML reader takes for this text.
fn scalar(name: &str) -> String {
    let is_bare = name.starts_with(char::is_alphabetic)
        && !name.ends_with([' ', '-'])
        && name.chars().all(|c| c.is_alphanumeric() || " _-./()'".contains(c))
        && !RESERVED_WORDS.contains(&name.to_lowercase().as_str());
    if is_bare { name.into() } else { in_quotes(name) }
}
