//! Constraints as tuples of plain values, and back.

use pyo3::prelude::*;
use wsp_lab::binding::restrictions;
use wsp_lab::model::{AuthorisationFunction, Constraint, Step, UserSet};

use crate::errors::{bad_input, own_fault};
use crate::numbers::{Size, of_steps, of_users};

/// Steps, each with the users who may do it.
type PlainFunction = Vec<(usize, Vec<usize>)>;

/// A constraint's type, limit, steps, sets of users and options. What its type lacks is empty.
#[derive(FromPyObject, IntoPyObject)]
pub struct Plain(String, Option<usize>, Vec<usize>, Vec<Vec<usize>>, Vec<PlainFunction>);

impl Plain {
    pub fn of(constraint: &Constraint) -> PyResult<Self> {
        let plain = |name: &str, limit: Option<&usize>, steps: &[Step], sets: &[&UserSet]| {
            let sets = sets.iter().map(|users| of_users(users)).collect();
            Self(name.into(), limit.copied(), of_steps(steps), sets, Vec::new())
        };
        Ok(match constraint {
            Constraint::SeparationOfDuty { scope } => plain("sod", None, scope, &[]),
            Constraint::BindingOfDuty { scope } => plain("bod", None, scope, &[]),
            Constraint::AtMost { limit, scope } => plain("at-most", Some(limit), scope, &[]),
            Constraint::AtLeast { limit, scope } => plain("at-least", Some(limit), scope, &[]),
            Constraint::SuperUserAtLeast { limit, scope, super_users } => {
                plain("sual", Some(limit), scope, &[super_users])
            }
            Constraint::OneTeam { scope, teams } => plain("wl", None, scope, &teams.iter().collect::<Vec<_>>()),
            Constraint::AssignmentDependent { first, second, if_users, then_users } => {
                plain("ada", None, &[*first, *second], &[if_users, then_users])
            }
            Constraint::Capacity { user, limit } => {
                plain("capacity", Some(limit), &[], &[&UserSet::from_iter([*user])])
            }
            Constraint::AnyOf { options } => {
                Self("any-of".into(), None, Vec::new(), Vec::new(), options.iter().map(plain_function).collect())
            }
            _ => return Err(own_fault("a constraint has a type that the Python package does not know")),
        })
    }

    pub fn count_user_sets(&self) -> usize {
        let Self(.., sets, options) = self;
        sets.len() + options.iter().map(Vec::len).sum::<usize>()
    }

    pub fn to_constraint(&self, size: Size) -> PyResult<Constraint> {
        let Self(name, limit, steps, sets, options) = self;
        let scope: Vec<Step> = steps.iter().map(|&step| size.step(step)).collect::<PyResult<_>>()?;
        Ok(match (name.as_str(), *limit, sets.as_slice()) {
            ("sod", None, []) => Constraint::SeparationOfDuty { scope },
            ("bod", None, []) => Constraint::BindingOfDuty { scope },
            ("at-most", Some(limit), []) => Constraint::AtMost { limit, scope },
            ("at-least", Some(limit), []) => Constraint::AtLeast { limit, scope },
            ("sual", Some(limit), [super_users]) => {
                Constraint::SuperUserAtLeast { limit, scope, super_users: size.user_set(super_users)? }
            }
            ("wl", None, teams) => {
                let teams = teams.iter().map(|team| size.user_set(team)).collect::<PyResult<_>>()?;
                Constraint::OneTeam { scope, teams }
            }
            ("ada", None, [if_users, then_users]) if scope.len() == 2 => Constraint::AssignmentDependent {
                first: scope[0],
                second: scope[1],
                if_users: size.user_set(if_users)?,
                then_users: size.user_set(then_users)?,
            },
            ("capacity", Some(limit), [users]) if users.len() == 1 => {
                Constraint::Capacity { user: size.user(users[0])?, limit }
            }
            ("any-of", None, []) => {
                let options = options.iter().map(|option| function(option, size)).collect::<PyResult<_>>()?;
                Constraint::AnyOf { options }
            }
            _ => return Err(bad_input(format!("these are not the parts of a constraint of type `{name}`"))),
        })
    }
}

fn plain_function(function: &AuthorisationFunction) -> PlainFunction {
    let mut plain = Vec::new();
    for (steps, users) in restrictions(function) {
        plain.extend(of_steps(steps).into_iter().map(|step| (step, of_users(users))));
    }
    plain
}

fn function(plain: &PlainFunction, size: Size) -> PyResult<AuthorisationFunction> {
    let mut function = AuthorisationFunction::unrestricted();
    for (step, users) in plain {
        function = function.restrict(&[size.step(*step)?], size.user_set(users)?);
    }
    Ok(function)
}
