//! The rows of the result files. A column is never renamed or removed, and a new one has a default.

use std::fmt;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::calibrate::{Bounds, Calibration, Note};
use crate::experiment::Point;
use crate::generate::{Kind, Recipe, Rule, Shapes};
use crate::race::Status;

/// Columns that hold words. All others hold numbers.
pub(super) const TEXT_COLUMNS: [&str; 8] = ["family", "solver", "status", "rule", "shapes", "file", "detail", "note"];

pub(crate) trait Row: Serialize + DeserializeOwned + Clone {
    type Key: Ord + Clone;
    /// In the order of the fields.
    const COLUMNS: &'static [&'static str];
    /// Whether rows are appended with a number in their last cell, where a cut would go unnoticed.
    const ENDS_IN_NUMBER: bool = false;

    /// A table has one row for each key, in their order.
    fn key(&self) -> Self::Key;

    /// Whether this row, from a shard, is to replace one that the folder has.
    fn improves_on(&self, _other: &Self) -> bool {
        true
    }
}

/// A user's text in a CSV cell: on one line, and with an apostrophe before what a spreadsheet would run.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Text(String);

const FORMULA_STARTS: [char; 5] = ['=', '+', '-', '@', '\''];

impl Text {
    pub fn new(text: &str) -> Self {
        Self(text.replace(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'), " ").trim().into())
    }
}

impl std::ops::Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl Serialize for Text {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{}{}", if self.starts_with(FORMULA_STARTS) { "'" } else { "" }, self.0))
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let cell = String::deserialize(deserializer)?;
        Ok(Self(
            cell.strip_prefix('\'')
                .filter(|rest| rest.starts_with(FORMULA_STARTS))
                .map_or_else(|| cell.clone(), Into::into),
        ))
    }
}

/// One solve. An instance from a file has no family, counts, seed or rule.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct RunRow {
    // An `Option` would otherwise let the whole column be missing.
    #[serde(deserialize_with = "Option::deserialize")]
    pub family: Option<Kind>,
    pub k: usize,
    pub n: usize,
    pub am3: Option<usize>,
    pub sod: Option<usize>,
    pub sual: Option<usize>,
    pub wl: Option<usize>,
    pub ada: Option<usize>,
    pub seed: Option<u64>,
    pub instance: u64,
    pub solver: Text,
    pub status: Status,
    pub solve_seconds: f64,
    pub encode_seconds: Option<f64>,
    pub startup_seconds: Option<f64>,
    pub wall_seconds: Option<f64>,
    pub nodes: Option<u64>,
    pub peak_memory_mb: Option<f64>,
    pub time_limit_seconds: Option<f64>,
    pub memory_limit_mb: Option<f64>,
    pub rule: Option<Rule>,
    #[serde(default)]
    pub shapes: Text,
    #[serde(default)]
    pub file: Text,
    #[serde(default)]
    pub detail: Text,
}

/// What the runs of one line of a summary have in common.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Group {
    pub point: Point,
    pub family: Option<Kind>,
    /// In the order of `Kind::LISTED`.
    pub counts: [Option<usize>; 5],
    pub file: Text,
    pub solver: Text,
}

impl RunRow {
    /// The columns that name a generated instance.
    pub fn of_recipe(family: Kind, recipe: &Recipe) -> Self {
        let [am3, sod, sual, wl, ada] = Kind::LISTED.map(|kind| Some(recipe.count(kind)));
        let (k, n, seed, instance) = (recipe.steps, recipe.users, Some(recipe.seed), recipe.instance);
        let (rule, shapes) = (Some(recipe.rule), Text::new(&recipe.shapes.to_string()));
        Self { family: Some(family), k, n, am3, sod, sual, wl, ada, seed, instance, rule, shapes, ..Self::default() }
    }

    /// The recipe that those columns name.
    pub fn recipe(&self) -> Option<Recipe> {
        let mut recipe = Recipe::new(self.k, self.n).numbered(self.instance);
        (recipe.seed, recipe.rule, recipe.shapes) = (self.seed?, self.rule?, self.shapes.parse::<Shapes>().ok()?);
        Kind::LISTED
            .into_iter()
            .zip(self.counts())
            .try_fold(recipe, |recipe, (kind, count)| Some(recipe.with(kind, count?)))
    }

    fn counts(&self) -> [Option<usize>; 5] {
        [self.am3, self.sod, self.sual, self.wl, self.ada]
    }

    /// The count that its family is calibrated by: for `am3`, the constraints beyond the k that all families have.
    pub fn family_count(&self) -> Option<usize> {
        let count = self.counts()[Kind::LISTED.iter().position(|&kind| Some(kind) == self.family)?]?;
        Some(if self.family == Some(Kind::Am3) { count.saturating_sub(self.k) } else { count })
    }

    pub fn group(&self) -> Group {
        let point = Point { k: self.k, n: self.n };
        Group {
            point,
            family: self.family,
            counts: self.counts(),
            file: self.file.clone(),
            solver: self.solver.clone(),
        }
    }

    /// Names the instance, for people and for files.
    pub fn instance_name(&self) -> String {
        match self.family {
            Some(family) => {
                let count = self.family_count();
                format!(
                    "k{}-n{}-{family}{}-i{}",
                    self.k,
                    self.n,
                    count.map_or(String::new(), |c| format!("-c{c}")),
                    self.instance
                )
            }
            None => self.file.to_string(),
        }
    }
}

impl Row for RunRow {
    type Key = (Group, u64);
    const COLUMNS: &[&str] = &[
        "family",
        "k",
        "n",
        "am3",
        "sod",
        "sual",
        "wl",
        "ada",
        "seed",
        "instance",
        "solver",
        "status",
        "solve_seconds",
        "encode_seconds",
        "startup_seconds",
        "wall_seconds",
        "nodes",
        "peak_memory_mb",
        "time_limit_seconds",
        "memory_limit_mb",
        "rule",
        "shapes",
        "file",
        "detail",
    ];

    fn key(&self) -> Self::Key {
        (self.group(), self.instance)
    }

    fn improves_on(&self, other: &Self) -> bool {
        !other.status.is_verdict() || self.status == Status::Error
    }
}

/// One family's phase transition at one point.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct PtRow {
    pub family: Kind,
    pub k: usize,
    pub n: usize,
    pub count: usize,
    pub sat_share: Option<f64>,
    pub count_low: Option<usize>,
    pub count_high: Option<usize>,
    /// None were solved for a count that is extrapolated.
    pub instances: usize,
    #[serde(default)]
    pub undecided: usize,
    #[serde(default)]
    pub base_sod: usize,
    pub time_limit_seconds: Option<f64>,
    pub note: Option<Note>,
}

impl PtRow {
    pub fn of(
        Point { k, n }: Point,
        family: Kind,
        base_sod: usize,
        found: &Calibration,
        time_limit_seconds: f64,
    ) -> Self {
        let Calibration { count, tally, low, high, note, .. } = *found;
        Self {
            family,
            k,
            n,
            count,
            sat_share: tally.sat_share(),
            count_low: Some(low),
            count_high: high,
            instances: tally.sat + tally.unsat + tally.unknown,
            undecided: tally.unknown,
            base_sod,
            time_limit_seconds: Some(time_limit_seconds),
            note,
        }
    }
}

impl Row for PtRow {
    type Key = (Point, Kind);
    const COLUMNS: &[&str] = &[
        "family",
        "k",
        "n",
        "count",
        "sat_share",
        "count_low",
        "count_high",
        "instances",
        "undecided",
        "base_sod",
        "time_limit_seconds",
        "note",
    ];

    fn key(&self) -> Self::Key {
        (Point { k: self.k, n: self.n }, self.family)
    }

    fn improves_on(&self, other: &Self) -> bool {
        self.instances > other.instances || self.instances == other.instances && self.undecided < other.undecided
    }
}

/// One count that calibration tried.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ProbeRow {
    pub family: Kind,
    pub k: usize,
    pub n: usize,
    pub count: usize,
    pub sat: usize,
    pub unsat: usize,
    pub unknown: usize,
}

impl Row for ProbeRow {
    type Key = ((Point, Kind), usize);
    const COLUMNS: &[&str] = &["family", "k", "n", "count", "sat", "unsat", "unknown"];

    fn key(&self) -> Self::Key {
        ((Point { k: self.k, n: self.n }, self.family), self.count)
    }
}

/// What is known of one calibration instance's threshold.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ThresholdRow {
    pub family: Kind,
    pub k: usize,
    pub n: usize,
    pub base_sod: usize,
    pub instance: u64,
    pub sat_below: usize,
    pub unsat_from: Option<usize>,
}

impl ThresholdRow {
    pub fn bounds(&self) -> Bounds {
        Bounds { sat_below: self.sat_below, unsat_from: self.unsat_from }
    }
}

impl Row for ThresholdRow {
    type Key = (Point, Kind, usize, u64);
    const COLUMNS: &[&str] = &["family", "k", "n", "base_sod", "instance", "sat_below", "unsat_from"];
    const ENDS_IN_NUMBER: bool = true;

    fn key(&self) -> Self::Key {
        (Point { k: self.k, n: self.n }, self.family, self.base_sod, self.instance)
    }

    fn improves_on(&self, other: &Self) -> bool {
        other.bounds().and(self.bounds()) != other.bounds()
    }
}
