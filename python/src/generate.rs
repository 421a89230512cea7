//! Recipes, and the instances that they give.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use wsp_lab::generate::{self, Authorisations, Entry, Kind, RightsFile};

use crate::errors::bad_input;
use crate::instance::Instance;
use crate::long_call::{size_of, sized};

/// The order of the counts in [`paper_recipe`].
const KINDS: [Kind; 5] = [Kind::Am3, Kind::Sod, Kind::Sual, Kind::Wl, Kind::Ada];

/// Everything that determines a generated instance. It prints as the `recipe` cell of runs.csv.
#[pyclass(frozen, module = "wsp_lab._native")]
pub struct Recipe(generate::Recipe);

#[pymethods]
impl Recipe {
    fn generate(&self, py: Python<'_>) -> PyResult<Instance> {
        let recipe = self.0.clone();
        let constraints = recipe.entries().iter().map(Entry::count).fold(0, usize::saturating_add);
        let work = match recipe.authorisations() {
            Authorisations::Uniform { .. } | Authorisations::Density { .. } | Authorisations::All => {
                size_of(recipe.steps, recipe.users, constraints)
            }
            Authorisations::Roles { roles, .. } => size_of(recipe.steps, recipe.users.max(*roles), constraints),
            // A rights file may have any length.
            _ => usize::MAX,
        };
        let instance = sized(py, work, move || recipe.generate())?.map_err(bad_input)?;
        if let Authorisations::File { file, .. } = self.0.authorisations() {
            account_for(py, file)?;
        }
        Ok(Instance(Arc::new(instance)))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

/// Says what was read from a rights file, once however many instances are drawn, and warns of what was guessed.
fn account_for(py: Python<'_>, file: &RightsFile) -> PyResult<()> {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let summary = file.summary().map_err(bad_input)?;
    let is_new = SAID.lock().is_ok_and(|mut said| said.insert(summary.clone()));
    let stderr = py.import("sys")?.getattr("stderr")?;
    if is_new && !stderr.is_none() {
        stderr.call_method1("write", (summary + "\n",))?;
    }
    for warning in file.warnings() {
        py.import("wsp_lab._errors")?.call_method1("warn", (warning,))?;
    }
    Ok(())
}

/// A recipe with the paper's authorisations, and so many constraints of each of its kinds.
#[pyfunction]
pub fn paper_recipe(
    k: usize,
    n: usize,
    counts: [usize; KINDS.len()],
    seed: Option<u64>,
    instance: u64,
    rule: Option<&str>,
    shapes: Option<&str>,
) -> PyResult<Recipe> {
    let mut recipe = generate::Recipe::new(k, n).numbered(instance);
    recipe.seed = seed.unwrap_or(recipe.seed);
    if let Some(rule) = rule {
        recipe.rule = rule.parse().map_err(bad_input)?;
    }
    if let Some(shapes) = shapes {
        recipe.shapes = shapes.parse().map_err(bad_input)?;
    }
    for (kind, count) in KINDS.into_iter().zip(counts) {
        recipe = recipe.with(kind, count);
    }
    Ok(Recipe(recipe))
}

/// The recipe that a line states, with another instance number if one is given.
#[pyfunction]
pub fn read_recipe(line: &str, instance: Option<u64>) -> PyResult<Recipe> {
    let mut recipe: generate::Recipe = line.parse().map_err(bad_input)?;
    recipe.instance = instance.unwrap_or(recipe.instance);
    Ok(Recipe(recipe))
}
