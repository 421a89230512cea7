//! `wsp_lab._native`: the library's model, formats, generator and solvers, as plain Python values.
//!
//! The package around it checks users' arguments and gives the results their classes. Here, as there, steps and users
//! are numbered from 1. `wsp_lab/_native.pyi` has the types.
#![expect(clippy::needless_pass_by_value, reason = "pyo3 hands over lists and texts as owned values")]

mod constraint;
mod errors;
mod generate;
mod instance;
mod long_call;
mod names;
mod numbers;
mod questions;
mod solve;
mod words;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::generate::{Recipe, paper_recipe, read_recipe};
    #[pymodule_export]
    use crate::instance::{Instance, build, doubt_about_values};
    #[pymodule_export]
    use crate::names::{Names, WorkflowParts, parse, weight};
    #[pymodule_export]
    use crate::questions::{estimate, fewest_users, options, repair, resilience, shortage};
    #[pymodule_export]
    use crate::solve::{another_plan, explain, solve};
    #[pymodule_export]
    use crate::words::{choose, duration, nearest};

    #[pymodule_export]
    const VERSION: &str = wsp_lab::binding::VERSION;
}
