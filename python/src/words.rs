//! Names and durations as people type them.

use pyo3::prelude::*;
use wsp_lab::binding;

use crate::errors::bad_input;

/// The choice that a word names, whatever its case and punctuation.
#[pyfunction]
pub fn choose(what: &str, word: &str, choices: Vec<String>) -> PyResult<String> {
    let named: Vec<(&str, &String)> = choices.iter().map(|name| (name.as_str(), name)).collect();
    binding::choose(what, word, &named).cloned().map_err(bad_input)
}

/// The most similar of the choices, unless none is much like the word.
#[pyfunction]
pub fn nearest(word: &str, choices: Vec<String>) -> Option<String> {
    binding::nearest(word, choices.iter().map(String::as_str)).map(Into::into)
}

/// The seconds in `90`, `1.5m` or `2h 30m`, if the text is a duration.
#[pyfunction]
pub fn duration(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    text.parse().ok().or_else(|| Some(humantime::parse_duration(&text).ok()?.as_secs_f64()))
}
