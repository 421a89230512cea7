//! The rows of the result files. A column is never renamed or removed, and a new one has a default.

use std::hash::Hasher;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::calibrate::{Bounds, Note, Tally};
use crate::experiment::{Cell, FamilyName, Parameters, Point};
use crate::generate::{Kind, Recipe, Rule};
use crate::race::Status;
use crate::system::files;
use crate::tabular::Text;

/// Columns that hold words. All others hold numbers.
pub(super) const TEXT_COLUMNS: [&str; 9] =
    ["family", "solver", "status", "rule", "shapes", "file", "detail", "note", "recipe"];

/// How the `detail` of a row starts when another solver has contradicted its verdict.
pub(super) const DISAGREEMENT: &str = "solvers disagree";
/// How it starts when the row said unsat, and the proof of that failed.
pub(crate) const REFUSED_PROOF: &str = "it answered unsat, but the proof is refused";
/// What stands in it before the reason why a check was not finished.
pub(crate) const UNCERTIFIED: &str = "uncertified";

const LONGEST_FILE_STEM: usize = 100;

pub(crate) trait Row: Serialize + DeserializeOwned + Clone {
    type Key: Ord + Clone;
    /// In the order of the fields, without the parameters.
    const COLUMNS: &'static [&'static str];

    /// A table has one row for each key, in their order.
    fn key(&self) -> Self::Key;

    /// Gives a row that has just been read its parameters, and whatever an older file has no column for.
    fn finish_reading(&mut self, parameters: Parameters);

    /// Whether this row, from a shard, is to replace one that the folder has.
    fn improves_on(&self, _other: &Self) -> bool {
        true
    }

    /// Whether the last cell shows that nothing was cut from it. A number that is cut short is another number.
    fn ends_whole(&self) -> bool {
        false
    }
}

/// One solve. An instance from a file has no family, counts, seed or recipe.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct RunRow {
    // An `Option` would otherwise let the whole column be missing.
    #[serde(deserialize_with = "Option::deserialize")]
    pub family: Option<FamilyName>,
    pub k: usize,
    pub n: usize,
    #[serde(skip_deserializing)]
    pub parameters: Parameters,
    /// This and the next four, with `rule` and `shapes`, describe the paper's families only.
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
    /// The count that its family is calibrated by: for `am3`, the constraints beyond the k that all families have.
    pub count: Option<usize>,
    /// Whether a proof of `unsat` was verified, if that was tried.
    pub certified: Option<bool>,
    pub check_seconds: Option<f64>,
    /// It comes last, since its end shows that the row is whole.
    #[serde(default)]
    pub recipe: Text,
    /// Whether this process wrote it. Such a row is not retried, or a run that always fails would never be left.
    #[serde(skip)]
    pub is_fresh: bool,
}

/// What the runs of one line of a summary have in common.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Group {
    pub point: Point,
    pub family: Option<FamilyName>,
    pub parameters: Parameters,
    /// In the order of `Kind::LISTED`.
    pub paper_counts: [Option<usize>; 5],
    pub count: Option<usize>,
    pub file: Text,
    pub solver: Text,
}

impl RunRow {
    /// The columns that the instances of a cell share at a count. Only the paper's families need the whole recipe.
    pub fn of_cell(cell: &Cell, count: Option<usize>, recipe: &Recipe) -> Self {
        let row = Self {
            family: Some(cell.family.clone()),
            k: cell.point.k,
            n: cell.point.n,
            parameters: cell.parameters.clone(),
            seed: Some(recipe.seed),
            count,
            ..Self::default()
        };
        if cell.family.paper().is_none() {
            return row;
        }
        let [am3, sod, sual, wl, ada] = Kind::LISTED.map(|kind| Some(recipe.count(kind)));
        let shapes = Text::new(&recipe.shapes.to_string());
        Self { am3, sod, sual, wl, ada, rule: Some(recipe.rule), shapes, ..row }
    }

    pub fn point(&self) -> Point {
        Point { k: self.k, n: self.n }
    }

    fn paper_counts(&self) -> [Option<usize>; 5] {
        [self.am3, self.sod, self.sual, self.wl, self.ada]
    }

    /// The recipe that the columns of the paper's families name.
    fn paper_recipe(&self) -> Option<Recipe> {
        let mut recipe = Recipe::new(self.k, self.n).numbered(self.instance);
        recipe.seed = self.seed?;
        recipe.rule = self.rule?;
        recipe.shapes = self.shapes.parse().ok()?;
        for (kind, count) in Kind::LISTED.into_iter().zip(self.paper_counts()) {
            recipe = recipe.with(kind, count?);
        }
        Some(recipe)
    }

    /// The `count` that the columns of the paper's families imply.
    fn paper_count(&self) -> Option<usize> {
        let family = self.family.as_ref()?.paper()?;
        let position = Kind::LISTED.iter().position(|&kind| kind == family)?;
        let count = self.paper_counts()[position]?;
        Some(if family == Kind::Am3 { count.saturating_sub(self.k) } else { count })
    }

    pub fn group(&self) -> Group {
        Group {
            point: self.point(),
            family: self.family.clone(),
            parameters: self.parameters.clone(),
            paper_counts: self.paper_counts(),
            count: self.count,
            file: self.file.clone(),
            solver: self.solver.clone(),
        }
    }

    /// Names the instance for people.
    pub fn instance_name(&self) -> String {
        let Some(family) = &self.family else { return self.file.to_string() };
        let mut parts = vec![format!("k{}", self.k), format!("n{}", self.n), family.to_string()];
        parts.extend(self.parameters.iter().map(|(name, value)| format!("{name}={value}")));
        parts.extend(self.count.map(|count| format!("c{count}")));
        parts.push(format!("i{}", self.instance));
        parts.join("-")
    }

    /// Names the instance for a file. A name that has to be changed for that gets a hash, which keeps it distinct.
    pub fn file_stem(&self) -> String {
        let name = self.instance_name();
        let is_safe = |c: char| c.is_ascii_alphanumeric() || "-_=.+".contains(c);
        if self.family.is_some() && name.len() <= LONGEST_FILE_STEM && name.chars().all(is_safe) {
            return name;
        }
        let slug = files::slug(&name);
        if self.family.is_none() && name.len() <= LONGEST_FILE_STEM && is_plain_path(&name) {
            return slug;
        }
        let mut hasher = fnv::FnvHasher::default();
        hasher.write(name.as_bytes());
        format!("{}-{:016x}", &slug[..slug.floor_char_boundary(LONGEST_FILE_STEM)], hasher.finish())
    }

    pub fn has_refused_proof(&self) -> bool {
        self.status == Status::Error && self.certified == Some(false) && !self.is_contradicted()
    }

    pub fn is_contradicted(&self) -> bool {
        self.status == Status::Error && self.detail.starts_with(DISAGREEMENT)
    }

    pub fn is_contradicted_unsat(&self) -> bool {
        self.status == Status::Error && self.detail.starts_with(&format!("{DISAGREEMENT}: it answered unsat"))
    }
}

/// Whether no other such path has the same slug: its one dot is in the file's name, and it has no underscore.
fn is_plain_path(path: &str) -> bool {
    let is_word = |part: &str| part.chars().all(|c| c.is_ascii_alphanumeric() || "-+".contains(c));
    path.rsplit_once('.').is_some_and(|(rest, ending)| is_word(ending) && rest.split('/').all(is_word))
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
        "count",
        "certified",
        "check_seconds",
        "recipe",
    ];

    fn key(&self) -> Self::Key {
        (self.group(), self.instance)
    }

    fn finish_reading(&mut self, parameters: Parameters) {
        self.parameters = parameters;
        self.count = self.count.or_else(|| self.paper_count());
        if self.recipe.is_empty()
            && let Some(recipe) = self.paper_recipe()
        {
            self.recipe = Text::new(&recipe.to_string());
        }
    }

    /// A shard that was kept after a merge offers its rows again, and must not undo a retry made since.
    fn improves_on(&self, other: &Self) -> bool {
        if other.status.is_verdict() {
            let is_newly_checked = self.certified.is_some() && other.certified != Some(true);
            let is_newly_contradicted = self.is_contradicted() && other.certified != Some(true);
            return is_newly_contradicted || is_newly_checked;
        }
        if other.has_refused_proof() {
            // The unchecked row that the refusal replaced has the same time.
            return self.certified == Some(true) || self.solve_seconds.to_bits() != other.solve_seconds.to_bits();
        }
        self.status.is_verdict() || self.time_limit_seconds >= other.time_limit_seconds
    }

    /// A whole recipe ends in the instance's number.
    fn ends_whole(&self) -> bool {
        self.family.is_none() || self.recipe.ends_with(&format!("instance={}", self.instance))
    }
}

/// One cell's phase transition.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct PtRow {
    pub family: FamilyName,
    pub k: usize,
    pub n: usize,
    #[serde(skip_deserializing)]
    pub parameters: Parameters,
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
    /// This and the next are there if the whole curve was found.
    pub count_sat75: Option<usize>,
    pub count_sat25: Option<usize>,
    /// Whether this process found it, so that looking again would find nothing new.
    #[serde(skip)]
    pub is_fresh: bool,
}

impl PtRow {
    /// A count that rests on no sample.
    pub fn bare(cell: &Cell, count: usize) -> Self {
        Self {
            family: cell.family.clone(),
            k: cell.point.k,
            n: cell.point.n,
            parameters: cell.parameters.clone(),
            count,
            sat_share: None,
            count_low: None,
            count_high: None,
            instances: 0,
            undecided: 0,
            base_sod: 0,
            time_limit_seconds: None,
            note: None,
            count_sat75: None,
            count_sat25: None,
            is_fresh: false,
        }
    }

    pub fn point(&self) -> Point {
        Point { k: self.k, n: self.n }
    }

    /// A share that never falls to three quarters has no quartiles to find.
    pub fn has_curve(&self) -> bool {
        self.count_sat75.is_some() || self.note == Some(Note::Flat) && self.sat_share > Some(0.75)
    }
}

impl Row for PtRow {
    type Key = Cell;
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
        "count_sat75",
        "count_sat25",
    ];

    fn key(&self) -> Cell {
        Cell { point: self.point(), family: self.family.clone(), parameters: self.parameters.clone() }
    }

    fn finish_reading(&mut self, parameters: Parameters) {
        self.parameters = parameters;
    }

    fn improves_on(&self, other: &Self) -> bool {
        let merit = |row: &Self| (row.instances, std::cmp::Reverse(row.undecided), row.has_curve());
        let has_another_base = self.base_sod != other.base_sod;
        merit(self) > merit(other) || has_another_base && self.instances >= other.instances
    }
}

/// The verdicts of a cell's whole calibration sample at one count.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ProbeRow {
    pub family: FamilyName,
    pub k: usize,
    pub n: usize,
    #[serde(skip_deserializing)]
    pub parameters: Parameters,
    pub count: usize,
    pub sat: usize,
    pub unsat: usize,
    pub unknown: usize,
}

impl ProbeRow {
    pub fn new(cell: &Cell, count: usize, tally: Tally) -> Self {
        let Cell { point: Point { k, n }, family, parameters } = cell.clone();
        Self { family, k, n, parameters, count, sat: tally.sat, unsat: tally.unsat, unknown: tally.unknown }
    }
}

impl Row for ProbeRow {
    type Key = (Cell, usize);
    const COLUMNS: &[&str] = &["family", "k", "n", "count", "sat", "unsat", "unknown"];

    fn key(&self) -> Self::Key {
        let point = Point { k: self.k, n: self.n };
        (Cell { point, family: self.family.clone(), parameters: self.parameters.clone() }, self.count)
    }

    fn finish_reading(&mut self, parameters: Parameters) {
        self.parameters = parameters;
    }
}

/// What is known of one calibration instance's threshold.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ThresholdRow {
    pub family: FamilyName,
    pub k: usize,
    pub n: usize,
    #[serde(skip_deserializing)]
    pub parameters: Parameters,
    pub base_sod: usize,
    pub instance: u64,
    pub sat_below: usize,
    pub unsat_from: Option<usize>,
}

impl ThresholdRow {
    pub fn new(cell: &Cell, base_sod: usize, instance: u64, bounds: Bounds) -> Self {
        let Cell { point: Point { k, n }, family, parameters } = cell.clone();
        Self {
            family,
            k,
            n,
            parameters,
            base_sod,
            instance,
            sat_below: bounds.sat_below,
            unsat_from: bounds.unsat_from,
        }
    }

    pub fn bounds(&self) -> Bounds {
        Bounds { sat_below: self.sat_below, unsat_from: self.unsat_from }
    }
}

impl Row for ThresholdRow {
    /// The cell, its base count of SoD constraints, and the instance.
    type Key = (Cell, usize, u64);
    const COLUMNS: &[&str] = &["family", "k", "n", "base_sod", "instance", "sat_below", "unsat_from"];

    fn key(&self) -> Self::Key {
        let point = Point { k: self.k, n: self.n };
        let cell = Cell { point, family: self.family.clone(), parameters: self.parameters.clone() };
        (cell, self.base_sod, self.instance)
    }

    fn finish_reading(&mut self, parameters: Parameters) {
        self.parameters = parameters;
    }

    fn improves_on(&self, other: &Self) -> bool {
        other.bounds().and(self.bounds()) != other.bounds()
    }
}
