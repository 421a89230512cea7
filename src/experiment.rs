//! What an experiment is, with every default filled in.

#[allow(dead_code, unused_imports)]
pub(crate) mod family;
pub(crate) mod instance_files;
pub(crate) mod instance_search;
mod interpret;
pub(crate) mod units;
mod yaml;

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use serde::{Deserialize, Serialize};

use crate::format::Diagnostic;
use crate::generate::{Kind, Recipe, Rule, Shapes};
use crate::race::CustomSolver;
use crate::system::files;
use crate::words::choose;

/// Instances × families × points × solvers.
pub(crate) const MAX_RUNS: usize = 10_000_000;

pub(crate) const BUILT_IN: [(&str, &str); 5] = [
    ("quick", include_str!("../experiments/quick.yaml")),
    ("pt-calibrate", include_str!("../experiments/pt-calibrate.yaml")),
    ("scaling-10k", include_str!("../experiments/scaling-10k.yaml")),
    ("scaling-k18", include_str!("../experiments/scaling-k18.yaml")),
    ("solver-matrix", include_str!("../experiments/solver-matrix.yaml")),
];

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
serde_as_text!(Kind, Rule, Shapes, crate::calibrate::Note);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Purpose {
    Scaling,
    Calibration,
    Frontier,
}

/// Ordered from cheap to costly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Point {
    pub k: usize,
    pub n: usize,
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("k = {}, n = {}", self.k, self.n))
    }
}

/// Timed runs at counts on both sides of one phase transition.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sweep {
    pub point: Point,
    pub family: Kind,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Experiment {
    pub name: String,
    pub kind: Purpose,
    pub seed: u64,
    pub rule: Rule,
    pub shapes: Shapes,
    /// Ascending, without repeats.
    pub points: Vec<Point>,
    pub families: Vec<Kind>,
    /// Instance files, in place of points.
    pub files: Vec<PathBuf>,
    pub solvers: Vec<String>,
    pub custom_solvers: Vec<CustomSolver>,
    pub instances: usize,
    pub calibration_instances: usize,
    /// Past this k, the count of family `sod` is extrapolated.
    pub calibrate_up_to: Option<usize>,
    pub time_limit_seconds: f64,
    pub calibration_time_limit_seconds: f64,
    pub wall_limit_seconds: Option<f64>,
    pub memory_limit_mb: Option<f64>,
    pub sweep: Option<Sweep>,
}

impl Experiment {
    /// Reads a file, or else a built-in experiment of that name. Warnings name the file.
    pub fn load(source: &Path) -> Result<(Self, Vec<String>)> {
        let is_bare_name = source.extension().is_none() && source.components().count() == 1 && source != "-";
        let bytes = if is_bare_name && !source.is_file() {
            let built_in = choose("experiment", &source.to_string_lossy(), &BUILT_IN);
            built_in.map_err(|cause| anyhow!("{cause}, or the path of a YAML file"))?.into()
        } else {
            files::read(source, yaml::MAX_BYTES)?
        };
        let in_file = |diagnostic: &Diagnostic| format!("{}, {diagnostic}", files::shown(source));
        let ((experiment, left_out), warnings) =
            yaml::read(&bytes, |root| interpret::experiment(root, source)).map_err(|error| anyhow!(in_file(&error)))?;
        Ok((experiment, warnings.iter().map(in_file).chain(left_out).collect()))
    }

    /// A recipe without constraints.
    pub fn blank_recipe(&self, point: Point) -> Recipe {
        let mut recipe = Recipe::new(point.k, point.n);
        (recipe.seed, recipe.rule, recipe.shapes) = (self.seed, self.rule, self.shapes.clone());
        recipe
    }

    /// Whether it makes timed runs.
    pub fn is_timed(&self) -> bool {
        self.kind != Purpose::Calibration || self.sweep.is_some()
    }

    pub fn check_size(&self) -> Result<(), String> {
        let factors =
            [self.points.len().max(self.files.len()), self.families.len(), self.solvers.len(), self.instances];
        if factors.into_iter().fold(1, usize::saturating_mul) > MAX_RUNS {
            return Err(format!("points × families × solvers × instances is past the size limit of {MAX_RUNS} runs"));
        }
        Ok(())
    }
}
