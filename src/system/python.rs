//! A Python function that the package has handed over, for `wsp_lab._worker` to call.

use serde::{Deserialize, Serialize};

/// Without this, Python goes through a set of texts in another order in each process.
pub(crate) const REPEATABLE_HASHES: (&str, &str) = ("PYTHONHASHSEED", "0");

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PythonFunction {
    pub name: String,
    /// The interpreter.
    pub python: String,
    /// The function and where its modules are, in Base64.
    pub pickle: String,
    /// The names of its arguments. `**` stands for any other.
    pub takes: Vec<String>,
    /// A hash of its text, if Python has that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
}

impl PythonFunction {
    pub fn takes(&self, name: &str) -> bool {
        self.takes.iter().any(|taken| taken == name || taken == "**")
    }
}
