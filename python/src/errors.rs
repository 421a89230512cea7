//! The package's exceptions.

use std::fmt::Display;

use pyo3::PyErr;

pyo3::import_exception!(wsp_lab._errors, InputError);
pyo3::import_exception!(wsp_lab._errors, RunError);

/// The caller's input is wrong.
pub fn bad_input(cause: impl Display) -> PyErr {
    InputError::new_err(cause.to_string())
}

/// The fault is ours.
pub fn own_fault(what_happened: &str) -> PyErr {
    RunError::new_err(format!("{what_happened}: please report this"))
}
