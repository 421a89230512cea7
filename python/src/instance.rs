//! Instances: building, reading and writing them, and checking plans against them.

use std::sync::Arc;

use pyo3::prelude::*;

use wsp_lab::binding::{FORMATS, FORMULATIONS, LANGUAGES, check_size, choose};
use wsp_lab::encode::Encoding;
use wsp_lab::format;
use wsp_lab::model::{self, Attribute, Constraint, Violation};

use crate::constraint::Plain;
use crate::errors::{bad_input, own_fault};
use crate::long_call::{size_of, sized};
use crate::numbers::{Size, of_users};

/// An instance. Work that was interrupted may still hold it.
#[pyclass(frozen, eq, module = "wsp_lab._native")]
#[derive(PartialEq)]
pub struct Instance(pub Arc<model::Instance>);

impl Instance {
    pub fn size(&self) -> Size {
        Size { steps: self.k(), users: self.n() }
    }

    /// What a pass over it costs, for [`sized`].
    pub fn work(&self) -> usize {
        size_of(self.k(), self.n(), self.constraint_count())
    }

    pub fn at(&self, position: usize) -> PyResult<&Constraint> {
        self.0.constraints().get(position).ok_or_else(|| bad_input(format!("there is no constraint {position}")))
    }
}

#[pymethods]
impl Instance {
    #[getter]
    fn k(&self) -> usize {
        self.0.step_count()
    }

    #[getter]
    fn n(&self) -> usize {
        self.0.user_count()
    }

    #[getter]
    fn constraint_count(&self) -> usize {
        self.0.constraints().len()
    }

    fn authorised(&self, step: usize) -> PyResult<Vec<usize>> {
        Ok(of_users(self.0.authorised(self.size().step(step)?)))
    }

    /// Each attribute's name, and its value for each user.
    fn attributes(&self) -> Vec<(&str, Vec<&str>)> {
        self.0.attributes().iter().map(|attribute| (attribute.name(), attribute.values().collect())).collect()
    }

    fn constraint(&self, position: usize) -> PyResult<Plain> {
        Plain::of(self.at(position)?)
    }

    fn sentence(&self, position: usize) -> PyResult<String> {
        Ok(format::in_plain_words(self.at(position)?))
    }

    fn text(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let format = choose("format", format, FORMATS).map_err(bad_input)?;
        let instance = Arc::clone(&self.0);
        let write = move || {
            let mut bytes = Vec::new();
            format::write_instance(&instance, format, &mut bytes).map(|()| bytes)
        };
        Ok(String::from_utf8(sized(py, self.work(), write)??)?)
    }

    fn encode(&self, py: Python<'_>, to: &str, formulation: &str, transitivity: bool) -> PyResult<String> {
        let language = choose("language", to, LANGUAGES).map_err(bad_input)?;
        let formulation = choose("formulation", formulation, FORMULATIONS).map_err(bad_input)?;
        let instance = Arc::clone(&self.0);
        let write = move || {
            let mut bytes = Vec::new();
            Encoding::new(&instance, formulation).transitivity(transitivity).write(language, &mut bytes).map(|()| bytes)
        };
        // A formula has a row for each pair of steps and each user.
        Ok(String::from_utf8(sized(py, self.work().saturating_mul(self.k()), write)?.map_err(bad_input)?)?)
    }

    /// The steps whose users are not authorised, and the positions of the constraints that do not hold. The plan has
    /// steps with their users, and may be half done.
    fn violations(&self, py: Python<'_>, plan: Vec<(usize, usize)>) -> PyResult<(Vec<usize>, Vec<usize>)> {
        let plan = self.size().partial_plan(&plan)?;
        let instance = Arc::clone(&self.0);
        let mut steps = Vec::new();
        let mut positions = Vec::new();
        for violation in sized(py, self.work(), move || plan.violations(&instance))? {
            match violation {
                Violation::Unauthorised(step) => steps.push(step.index() + 1),
                Violation::Constraint(position) => positions.push(position),
                _ => return Err(own_fault("a plan has a violation that the Python package does not know")),
            }
        }
        Ok((steps, positions))
    }
}

/// An instance with one step for each list of authorised users.
#[pyfunction]
pub fn build(
    users: usize,
    authorised: Vec<Vec<usize>>,
    attributes: Vec<(String, Vec<String>)>,
    constraints: Vec<Plain>,
) -> PyResult<Instance> {
    let attributes: Vec<Attribute> =
        attributes.into_iter().map(|(name, values)| Attribute::new(name, values)).collect();
    let size = Size { steps: authorised.len(), users };
    let user_sets = size.steps + constraints.iter().map(|plain| plain.count_user_sets(&attributes)).sum::<usize>();
    check_size(constraints.len(), user_sets, users).map_err(bad_input)?;
    let authorised = authorised.iter().map(|users| size.user_set(users)).collect::<PyResult<_>>()?;
    let mut instance = model::Instance::new(users, authorised).map_err(bad_input)?;
    for attribute in &attributes {
        instance.add_attribute(attribute.clone()).map_err(bad_input)?;
    }
    for plain in &constraints {
        instance.add(plain.to_constraint(size, &attributes)?).map_err(bad_input)?;
    }
    Ok(Instance(Arc::new(instance)))
}

/// A warning, if two of an attribute's values may be meant as one.
#[pyfunction]
pub fn doubt_about_values(name: String, values: Vec<String>) -> Option<String> {
    wsp_lab::binding::doubt_about_values(&Attribute::new(name, values))
}
