//! Constraints as tuples of plain values, and back.

use pyo3::prelude::*;
use wsp_lab::binding::{self, bound_of, by_class, restrictions};
use wsp_lab::model::{Attribute, AuthorisationFunction, Condition, Constraint, Step, UserSet};

use crate::errors::{bad_input, own_fault};
use crate::numbers::{Size, of_steps, of_users};

/// Steps, each with the users who may do it.
type PlainFunction = Vec<(usize, Vec<usize>)>;

/// `at-most` or `at-least`, the limit and the steps.
type PlainCondition = (String, usize, Vec<usize>);

/// A constraint's type, limit, steps, sets of users, options, attribute and conditions. What its type lacks is empty.
#[derive(FromPyObject, IntoPyObject)]
pub struct Plain(
    String,
    Option<usize>,
    Vec<usize>,
    Vec<Vec<usize>>,
    Vec<PlainFunction>,
    Option<String>,
    Vec<PlainCondition>,
);

impl Plain {
    pub fn of(constraint: &Constraint) -> PyResult<Self> {
        let plain = |name: &str, limit: Option<&usize>, steps: &[Step], sets: &[&UserSet]| {
            let sets = sets.iter().map(|users| of_users(users)).collect();
            Self(name.into(), limit.copied(), of_steps(steps), sets, Vec::new(), None, Vec::new())
        };
        let by = |attribute: &Attribute| Some(attribute.name().to_owned());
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
            Constraint::AnyOf { options } => Self::any_of(&[], options),
            Constraint::When { conditions, options } => Self::any_of(conditions, options),
            Constraint::ByClass { attribute, count, scope } => {
                Self { 5: by(attribute), ..Self::of(&binding::of_users(*count, scope))? }
            }
            Constraint::Senior { senior, junior, attribute } => {
                Self { 5: by(attribute), ..plain("senior", None, &[*senior, *junior], &[]) }
            }
            _ => return Err(own_fault("a constraint has a type that the Python package does not know")),
        })
    }

    fn any_of(conditions: &[Condition], options: &[AuthorisationFunction]) -> Self {
        let condition = |condition| {
            let (is_upper, limit, scope) = bound_of(condition);
            (if is_upper { "at-most" } else { "at-least" }.into(), limit, of_steps(scope))
        };
        let options = options.iter().map(plain_function).collect();
        Self("any-of".into(), None, Vec::new(), Vec::new(), options, None, conditions.iter().map(condition).collect())
    }

    fn attribute<'a>(&self, attributes: &'a [Attribute]) -> Option<&'a Attribute> {
        let Self(.., by, _) = self;
        attributes.iter().find(|attribute| Some(attribute.name()) == by.as_deref())
    }

    pub fn count_user_sets(&self, attributes: &[Attribute]) -> usize {
        let Self(_, _, _, sets, options, ..) = self;
        sets.len()
            + options.iter().map(Vec::len).sum::<usize>()
            + self.attribute(attributes).map_or(0, binding::sets_by_attribute)
    }

    pub fn to_constraint(&self, size: Size, attributes: &[Attribute]) -> PyResult<Constraint> {
        let Self(name, _, steps, .., by, _) = self;
        let Some(by) = by else { return self.without_attribute(size) };
        let attribute =
            self.attribute(attributes).ok_or_else(|| bad_input(format!("there is no attribute `{by}`")))?.clone();
        if let ("senior", &[senior, junior]) = (name.as_str(), steps.as_slice()) {
            return Ok(Constraint::Senior { senior: size.step(senior)?, junior: size.step(junior)?, attribute });
        }
        by_class(self.without_attribute(size)?, attribute)
            .ok_or_else(|| bad_input(format!("`{name}` cannot go by an attribute")))
    }

    fn without_attribute(&self, size: Size) -> PyResult<Constraint> {
        let Self(name, limit, steps, sets, options, _, conditions) = self;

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
                let options = options.iter().map(|option| function(option, size)).collect::<PyResult<Vec<_>>>()?;
                let conditions = conditions.iter().map(|it| condition(it, size)).collect::<PyResult<Vec<_>>>()?;
                if conditions.is_empty() && !options.is_empty() {
                    Constraint::AnyOf { options }
                } else {
                    Constraint::When { conditions, options }
                }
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

fn condition((bound, limit, steps): &PlainCondition, size: Size) -> PyResult<Condition> {
    let scope: Vec<Step> = steps.iter().map(|&step| size.step(step)).collect::<PyResult<_>>()?;
    Ok(if bound == "at-most" {
        Condition::at_most_blocks(*limit, &scope)
    } else {
        Condition::at_least_blocks(*limit, &scope)
    })
}
