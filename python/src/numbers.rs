//! Steps, users and plans as numbers from 1.

use pyo3::PyResult;
use wsp_lab::model::{PartialPlan, Plan, Step, User, UserSet};

use crate::errors::bad_input;

/// The numbers of steps and users of one instance.
#[derive(Clone, Copy)]
pub struct Size {
    pub steps: usize,
    pub users: usize,
}

impl Size {
    pub fn step(self, number: usize) -> PyResult<Step> {
        index("step", number, self.steps).map(Step::new)
    }

    pub fn user(self, number: usize) -> PyResult<User> {
        index("user", number, self.users).map(User::new)
    }

    pub fn user_set(self, numbers: &[usize]) -> PyResult<UserSet> {
        numbers.iter().map(|&number| self.user(number)).collect()
    }

    pub fn plan(self, users: &[usize]) -> PyResult<Plan> {
        if users.len() != self.steps {
            return Err(bad_input(format!("the plan has {} users, but there are {} steps", users.len(), self.steps)));
        }
        users.iter().map(|&number| self.user(number)).collect()
    }

    pub fn partial_plan(self, pairs: &[(usize, usize)]) -> PyResult<PartialPlan> {
        pairs.iter().map(|&(step, user)| Ok((self.step(step)?, self.user(user)?))).collect()
    }
}

fn index(what: &str, number: usize, count: usize) -> PyResult<usize> {
    if (1..=count).contains(&number) {
        Ok(number - 1)
    } else {
        Err(bad_input(format!("there is no {what} {number}: {what}s are numbered from 1 to {count}")))
    }
}

pub fn of_steps(steps: &[Step]) -> Vec<usize> {
    steps.iter().map(|step| step.index() + 1).collect()
}

pub fn of_users(users: &UserSet) -> Vec<usize> {
    users.iter().map(|user| user.index() + 1).collect()
}

/// The users in step order.
pub fn of_plan(plan: &Plan) -> Vec<usize> {
    plan.users().iter().map(|user| user.index() + 1).collect()
}
