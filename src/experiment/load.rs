//! Getting an experiment from a file, from a text, or from among the built-in ones.

use std::path::Path;

use super::family::StoredFamilies;
use super::{Experiment, interpret};
use crate::format::{Diagnostic, yaml};
use crate::system::files;
use crate::tabular::Text;
use crate::words::choose;

const MAX_BYTES: usize = 1 << 20;

macro_rules! built_in {
    ($folder:literal: $($name:literal),*) => {
        [$(($name, include_str!(concat!("../../", $folder, "/", $name, ".yaml")))),*]
    };
}

const BUILT_IN: [(&str, &str); 8] = built_in!("experiments":
    "quick", "pt-calibrate", "scaling-10k", "scaling-k18", "solver-matrix", "phase-diagram", "roles", "transition-width"
);

/// The workflows unlike the paper's that `wsp bench --shapes` times. One may name the CP-SAT formulation for it.
pub(crate) const BENCH_SHAPES: [(&str, &str); 14] = built_in!("experiments/shapes":
    "chain", "long-chain", "office", "dependent", "four-colours", "list-colouring", "workload", "five-of-twelve",
    "four-of-eight", "headcount", "at-least-too", "departments", "sites", "seniority"
);

/// Gives the families in the results folder of the experiment that has this name.
pub(super) type Continued<'a> = &'a dyn Fn(&str) -> StoredFamilies;

/// Why there is no experiment.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExperimentError {
    /// There is no such file or built-in experiment, or the file cannot be read.
    #[error("{0}")]
    Unreadable(String),
    /// The text is not YAML, or does not describe an experiment that can be carried out.
    #[error("{file}, {diagnostic}")]
    #[non_exhaustive]
    Invalid {
        /// The name of the file.
        file: String,
        /// The line and the cause.
        diagnostic: Diagnostic,
    },
}

impl Experiment {
    /// Reads a YAML file, or else the built-in experiment of that name, such as `quick`.
    ///
    /// # Errors
    /// If there is neither, or any value is wrong at any point of the grid.
    pub fn load(source: impl AsRef<Path>) -> Result<Self, ExperimentError> {
        Self::load_continuing(source.as_ref(), &|_| StoredFamilies::new())
    }

    /// As [`Self::load`], but rights files are read as they were for the results that the experiment continues.
    pub(crate) fn load_continuing(source: &Path, continued: Continued) -> Result<Self, ExperimentError> {
        let is_bare_name = source.extension().is_none() && source.components().count() == 1 && source != "-";
        if is_bare_name && !source.is_file() {
            let text = choose("experiment", &source.to_string_lossy(), &BUILT_IN)
                .map_err(|cause| ExperimentError::Unreadable(format!("{cause}, or the path of a YAML file")))?;
            return Self::parse(text, source);
        }
        let bytes =
            files::read(source, MAX_BYTES).map_err(|error| ExperimentError::Unreadable(format!("{error:#}")))?;
        Self::from_bytes(&bytes, source, continued)
    }

    /// Reads YAML or JSON as if it stood in the file `path`, which need not exist. Paths in it are relative to that.
    ///
    /// # Errors
    /// If any value is wrong at any point of the grid.
    pub fn parse(text: &str, path: impl AsRef<Path>) -> Result<Self, ExperimentError> {
        Self::from_bytes(text.as_bytes(), path.as_ref(), &|_| StoredFamilies::new())
    }

    /// This experiment, with its rights files read as they were for a folder that has these families.
    pub(crate) fn continuing(&self, stored: &StoredFamilies) -> Self {
        let mut experiment = self.clone();
        for family in &mut experiment.custom_families {
            if let Some(stored) = stored.get(&*Text::new(family.name())) {
                family.keep_reading_of(stored);
            }
        }
        experiment
    }

    fn from_bytes(bytes: &[u8], source: &Path, continued: Continued) -> Result<Self, ExperimentError> {
        let file = files::shown(source);
        let (mut experiment, about_the_text) =
            yaml::read(bytes, MAX_BYTES, |root| interpret::experiment(root, source, continued))
                .map_err(|diagnostic| ExperimentError::Invalid { file: file.clone(), diagnostic })?;
        experiment.warnings.splice(..0, about_the_text.iter().map(|warning| format!("{file}, {warning}")));
        Ok(experiment)
    }
}
