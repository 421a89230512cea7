//! What an experiment is: YAML read into a checked definition, with every default filled in.
//!
//! ```
//! use wsp_lab::experiment::Experiment;
//!
//! let yaml = "
//! name: rights-density
//! points: {k: [20, 25], n: 10k}
//! parameters: {p: [0.2, 0.3]}
//! families:
//!   - name: dense
//!     authorisations: {model: density, share: p}
//!     constraints: [{type: at-most, count: k}, {type: sod, count: calibrate}]
//! ";
//! let experiment = Experiment::parse(yaml, "study.yaml")?;
//! assert_eq!(experiment.name(), "rights-density");
//! assert_eq!(experiment.points()[1].n, 250);
//!
//! let refusal = Experiment::parse(&yaml.replace("density,", "densty,"), "study.yaml").unwrap_err();
//! assert!(refusal.to_string().contains("study.yaml, line 7"));
//! # Ok::<(), wsp_lab::experiment::ExperimentError>(())
//! ```

mod basis;
mod certify;
pub(crate) mod family;
mod grid;
mod instance_file;
pub(crate) mod instance_search;
mod interpret;
mod load;
mod soundness;
pub(crate) mod units;
mod values;

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub(crate) use certify::Certify;
pub(crate) use instance_file::{InstanceFile, location_of, read_instance_file, read_unchanged};
pub(crate) use interpret::parameters::{is_parameter_name, parameter_value};
pub(crate) use load::BENCH_SHAPES;
pub use load::ExperimentError;

use crate::calibrate::Note;
pub use crate::cell::Point;
pub(crate) use crate::cell::{Basis, Cell, FamilyName, Parameters};
use crate::generate::{Rule, Shapes};
use crate::measure::Measure;
use crate::model::distinct;
use crate::race::{CustomSolver, NODES_STATISTIC};
use crate::tabular::Text;
use family::CustomFamily;

/// In a solver's command, this stands for the folder of the experiment file.
pub(crate) const FOLDER_PLACEHOLDER: &str = "{dir}";

/// Stores these as the words that name them.
macro_rules! serde_as_text {
    ($($type:ty),*) => {$(
        impl Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    )*};
}
serde_as_text!(crate::generate::Kind, Rule, Shapes, Note);

/// The `kind` of an experiment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Purpose {
    Scaling,
    Calibration,
    Frontier,
}

impl fmt::Display for Purpose {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// Timed runs at counts on both sides of one family's phase transition, for each setting of the parameters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sweep {
    pub point: Point,
    pub family: FamilyName,
}

/// An axis of the grid beside k and n.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Parameter {
    pub name: Text,
    /// Ascending, without repeats.
    pub values: Vec<f64>,
}

/// What tells a solver whose command has `{dir}` from another, however that folder's path was spelt.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SolverHome {
    /// The command with `{dir}` still in it.
    pub typed_command: Vec<String>,
    /// The folder's one true path.
    pub folder: String,
}

/// A checked experiment. `docs/experiments.md` lists the keys of its YAML.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Experiment {
    pub(crate) name: String,
    pub(crate) kind: Purpose,
    pub(crate) seed: u64,
    pub(crate) rule: Rule,
    pub(crate) shapes: Shapes,
    /// Ascending, without repeats.
    pub(crate) points: Vec<Point>,
    /// In the order in which they were written.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) families: Vec<FamilyName>,
    /// The definitions of the families that are not the paper's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) custom_families: Vec<CustomFamily>,
    /// Instance files, in place of points.
    pub(crate) files: Vec<PathBuf>,
    /// Those of them that belong to a family.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) file_families: BTreeMap<PathBuf, FamilyName>,
    pub(crate) solvers: Vec<String>,
    pub(crate) custom_solvers: Vec<CustomSolver>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) solver_homes: BTreeMap<String, SolverHome>,
    pub(crate) instances: usize,
    pub(crate) calibration_instances: usize,
    /// The points of a calibration that have a sample of another size.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) samples_at_points: Vec<(Point, usize)>,
    /// Past this k, counts are extrapolated, or found by plans alone.
    pub(crate) calibrate_up_to: Option<usize>,
    /// The local search's work at each count, if counts are found by plans alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) plans_only_work: Option<u64>,
    /// Whether calibration finds each instance's own threshold.
    #[serde(default)]
    pub(crate) curves: bool,
    pub(crate) time_limit_seconds: f64,
    pub(crate) calibration_time_limit_seconds: f64,
    pub(crate) wall_limit_seconds: Option<f64>,
    pub(crate) memory_limit_mb: Option<f64>,
    pub(crate) sweep: Option<Sweep>,
    #[serde(default, skip_serializing_if = "Certify::is_none")]
    pub(crate) certify: Certify,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) check_time_limit_seconds: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) measures: Vec<Measure>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) measure_time_limit_seconds: Option<f64>,
    /// How often each run is made, if the experiment says so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) repeats: Option<usize>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) keep_output: bool,
    /// What figures and tables call a parameter, a statistic, a family or a solver.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) labels: BTreeMap<String, String>,
    #[serde(skip)]
    pub(crate) warnings: Vec<String>,
}

/// Why a family with a generator cannot be calibrated by plans alone.
pub(crate) fn no_plans_only_for(family: &FamilyName) -> String {
    format!(
        "plans alone cannot calibrate {family}: they are carried from one count to the next, and a generator's instances need not be nested"
    )
}

impl Experiment {
    /// Its `name`, or else the name of its file.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The sizes of its instances, from the smallest up. An experiment on instance files has none.
    #[must_use]
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// What was doubtful in its YAML, or in the folders that it names.
    #[must_use]
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// How many instances the counts at a point are calibrated on.
    pub(crate) fn calibration_sample(&self, point: Point) -> usize {
        let own = self.samples_at_points.iter().find(|(other, _)| *other == point);
        own.map_or(self.calibration_instances, |&(_, instances)| instances)
    }

    /// The local search's work at each count, if the counts at a point are found by plans alone.
    pub(crate) fn plans_only_work_at(&self, point: Point) -> Option<u64> {
        self.plans_only_work.filter(|_| self.calibrate_up_to.is_none_or(|most| point.k > most))
    }

    /// The CPU seconds for writing a proof, and again for checking it.
    pub(crate) fn check_time_limit(&self) -> f64 {
        self.check_time_limit_seconds.unwrap_or(self.time_limit_seconds)
    }

    /// The CPU seconds for one measure of one instance.
    pub(crate) fn measure_time_limit(&self) -> f64 {
        self.measure_time_limit_seconds.unwrap_or(self.time_limit_seconds)
    }

    /// Whether it has something that a manifest of format version 2 cannot hold.
    pub(crate) fn is_past_format_2(&self) -> bool {
        self.repeats.is_some()
            || self.plans_only_work.is_some()
            || !self.measures.is_empty()
            || self.custom_solvers.iter().any(CustomSolver::is_past_format_2)
            || !self.file_families.is_empty()
            || self.custom_families.iter().any(CustomFamily::is_past_format_2)
    }

    pub(crate) fn each_repeat(&self) -> std::ops::RangeInclusive<u64> {
        1..=self.repeats.unwrap_or(1) as u64
    }

    pub(crate) fn keeps_output_of(&self, solver: &str) -> bool {
        self.keep_output || self.custom_solvers.iter().any(|custom| custom.keep_output && custom.name == solver)
    }

    /// Its measures, and the statistics of its solvers that add a column, in alphabetical order.
    pub(crate) fn statistic_names(&self) -> Vec<Text> {
        let names = self.custom_solvers.iter().flat_map(|solver| solver.statistics.keys());
        let names = names.filter(|name| *name != NODES_STATISTIC).map(|name| Text::new(name));
        distinct(names.chain(self.measures.iter().map(|measure| Text::new(measure.name()))))
    }

    /// Whether it makes timed runs.
    pub(crate) fn is_timed(&self) -> bool {
        self.kind != Purpose::Calibration || self.sweep.is_some()
    }
}
