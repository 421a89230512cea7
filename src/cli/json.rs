//! Steps, users and plans in JSON: by name for a workflow, and by their numbers from 1 for an instance.

use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::format::Names;
use crate::model::{Plan, Step, User, UserSet};

pub(super) fn step(names: &Names, step: Step) -> Value {
    if names.are_numbers() { (step.index() + 1).into() } else { names.step(step).into() }
}

pub(super) fn user(names: &Names, user: User) -> Value {
    if names.are_numbers() { (user.index() + 1).into() } else { names.user(user).into() }
}

pub(super) fn users(names: &Names, users: &UserSet) -> Value {
    users.iter().map(|each| user(names, each)).collect()
}

/// A whole number has no decimal point.
pub(super) fn number(number: Option<f64>) -> Value {
    number.and_then(|number| number.to_string().parse().ok()).unwrap_or_default()
}

/// A value for each step. An object keeps the order of the steps.
pub(super) enum ByStep {
    List(Vec<Value>),
    Object(Vec<(String, Value)>),
}

impl ByStep {
    pub fn object(names: &Names, values: impl Iterator<Item = Value>) -> Self {
        let key = |index: usize| {
            if names.are_numbers() { (index + 1).to_string() } else { names.step(Step::new(index)).into() }
        };
        Self::Object(values.enumerate().map(|(index, value)| (key(index), value)).collect())
    }

    pub fn plan(names: &Names, plan: &Plan) -> Self {
        let users = plan.users().iter().map(|&each| user(names, each));
        if names.are_numbers() { Self::List(users.collect()) } else { Self::object(names, users) }
    }
}

impl Serialize for ByStep {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::List(values) => serializer.collect_seq(values),
            Self::Object(entries) => serializer.collect_map(entries.iter().map(|(key, value)| (key, value))),
        }
    }
}
