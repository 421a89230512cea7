//! A workflow's names and weights, and the workflow file.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use wsp_lab::binding;
use wsp_lab::format::{self, Document};
use wsp_lab::model::{RepairWeights, User, Weight};
use wsp_lab::workflow::{read_workflow, write_workflow};

use crate::errors::bad_input;
use crate::instance::Instance;
use crate::long_call::sized;
use crate::numbers::{Size, of_plan, of_steps, of_users};

/// A role's name, its steps and its members.
type NumberedRole = (String, Vec<usize>, Vec<usize>);

/// The weight of each constraint and that of a grant. Hard ones are infinite.
#[derive(FromPyObject)]
pub struct PlainWeights(Vec<f64>, f64);

impl PlainWeights {
    fn of(weights: &RepairWeights, constraints: usize) -> Self {
        Self((0..constraints).map(|at| as_float(weights.of_constraint(at))).collect(), as_float(weights.of_grant()))
    }

    pub fn to_weights(&self) -> PyResult<RepairWeights> {
        let weight = |number: f64| {
            let hard = (number == f64::INFINITY).then_some(Weight::HARD);
            hard.or(Weight::new(number)).ok_or_else(|| bad_input(format!("{number} is no weight")))
        };
        let of_grants = RepairWeights::default().with_grant(weight(self.1)?);
        self.0.iter().enumerate().try_fold(of_grants, |all, (at, &number)| Ok(all.with_constraint(at, weight(number)?)))
    }
}

fn as_float(weight: Weight) -> f64 {
    weight.number().unwrap_or(f64::INFINITY)
}

/// The weight that a text states.
#[pyfunction]
pub fn weight(text: &str) -> PyResult<f64> {
    binding::parse_weight(text).map(as_float).map_err(bad_input)
}

/// The names of a workflow as texts. Without steps, they are `s1` and `u1`.
#[pyclass(frozen, module = "wsp_lab._native")]
pub struct Names(pub Arc<format::Names>);

#[pymethods]
impl Names {
    #[new]
    fn new(
        steps: Vec<String>,
        users: Vec<String>,
        constraints: Vec<Option<String>>,
        roles: Vec<NumberedRole>,
    ) -> PyResult<Self> {
        let size = Size { steps: steps.len(), users: users.len() };
        let role = |(name, steps, members): NumberedRole| {
            Ok((name, steps.iter().map(|&step| size.step(step)).collect::<PyResult<_>>()?, size.user_set(&members)?))
        };
        let mut names = binding::with_roles(
            format::Names::new(steps, users),
            roles.into_iter().map(role).collect::<PyResult<_>>()?,
        );
        for (position, name) in constraints.into_iter().enumerate().filter_map(|(at, name)| Some((at, name?))) {
            names = names.with_constraint(position, name);
        }
        Ok(Self(Arc::new(names)))
    }

    fn sentence(&self, instance: &Instance, position: usize) -> PyResult<String> {
        instance.at(position).map(|_| self.0.describe(&instance.0, position))
    }

    fn read_plan(&self, py: Python<'_>, instance: &Instance, data: PyBackedBytes) -> PyResult<Vec<usize>> {
        let (instance, names) = (Arc::clone(&instance.0), Arc::clone(&self.0));
        let plan = sized(py, data.len(), move || format::read_named_plan(&data, &instance, &names))?;
        Ok(of_plan(&plan.map_err(bad_input)?))
    }

    /// Steps, each with its user.
    fn read_partial_plan(
        &self,
        py: Python<'_>,
        instance: &Instance,
        data: PyBackedBytes,
    ) -> PyResult<Vec<(usize, usize)>> {
        let (instance, names) = (Arc::clone(&instance.0), Arc::clone(&self.0));
        let plan = sized(py, data.len(), move || binding::read_partial_plan(&data, &instance, &names))?;
        Ok(plan.map_err(bad_input)?.pairs().map(|(step, user)| (step.index() + 1, user.index() + 1)).collect())
    }

    fn yaml(&self, py: Python<'_>, instance: &Instance, weights: PlainWeights) -> PyResult<String> {
        let (shared, names, weights) = (Arc::clone(&instance.0), Arc::clone(&self.0), weights.to_weights()?);
        let write = move || {
            let mut bytes = Vec::new();
            write_workflow(&shared, &names, &weights, &mut bytes).map(|()| bytes)
        };
        Ok(String::from_utf8(sized(py, instance.work(), write)?.map_err(bad_input)?)?)
    }
}

/// What a workflow file has beyond its instance.
#[pyclass(frozen, get_all, module = "wsp_lab._native")]
pub struct WorkflowParts {
    steps: Vec<String>,
    users: Vec<String>,
    constraints: Vec<Option<String>>,
    roles: Vec<NumberedRole>,
    weights: (Vec<f64>, f64),
    notes: Vec<String>,
}

impl WorkflowParts {
    fn of(document: &Document) -> Self {
        let (instance, names) = (&document.instance, &document.names);
        let count = instance.constraints().len();
        let PlainWeights(of_constraints, of_grant) = PlainWeights::of(&document.weights, count);
        Self {
            steps: instance.steps().map(|step| names.step(step).into()).collect(),
            users: (0..instance.user_count()).map(|user| names.user(User::new(user)).into()).collect(),
            constraints: (0..count).map(|at| names.constraint(at).map(Into::into)).collect(),
            roles: binding::roles_of(names)
                .into_iter()
                .map(|(name, steps, members)| (name, of_steps(&steps), of_users(&members)))
                .collect(),
            weights: (of_constraints, of_grant),
            notes: binding::notes_of(document).into(),
        }
    }
}

/// The instance, the warnings, each constraint's line, each user's line if it has one, and a workflow file's other
/// parts.
type Parsed = (Instance, Vec<String>, Vec<usize>, Vec<Option<usize>>, Option<WorkflowParts>);

/// The files that a workflow file names are looked for from `folder`.
#[pyfunction]
pub fn parse(py: Python<'_>, data: PyBackedBytes, folder: PathBuf) -> PyResult<Parsed> {
    let document = sized(py, data.len(), move || read_workflow(&data, &folder))?.map_err(bad_input)?;
    let instance = &document.instance;
    let warnings = document.warnings.iter().map(ToString::to_string).collect();
    let constraint_lines = (0..instance.constraints().len()).map(|at| document.constraint_line(at)).collect();
    let user_lines = (0..instance.user_count()).map(|user| document.authorisation_line(User::new(user))).collect();
    let parts = (!document.names.are_numbers()).then(|| WorkflowParts::of(&document));
    Ok((Instance(Arc::new(document.instance)), warnings, constraint_lines, user_lines, parts))
}
