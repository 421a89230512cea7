//! What the store needs to know of each kind of row: its key, and which of two rows with one key is the better.

use std::hash::Hasher;

use crate::calibrate::{Bounds, Heights, Note, Tally};
use crate::experiment::{Basis, Cell, FamilyName, Parameters, Point};
use crate::generate::{Kind, Recipe};
use crate::measure::Measure;
use crate::race::RowCause;
use crate::schema::{Declared, Seed, Statistics};
pub(crate) use crate::schema::{ProbeRow, ProbeVerdictRow, PtRow, RunRow, ThresholdRow};
use crate::system::files;
use crate::tabular::Text;

const LONGEST_FILE_STEM: usize = 100;

pub(crate) trait Row: Declared + Clone {
    type Key: Ord + Clone;

    /// A table has one row for each key, in their order.
    fn key(&self) -> Self::Key;

    /// Only the row of a run has any.
    fn set_statistics(&mut self, _statistics: Statistics) {}

    /// Fills in what an older file has no column for.
    fn migrate(&mut self) {}

    /// Whether this row, from a shard, is to replace one that the folder has.
    fn improves_on(&self, _other: &Self) -> bool {
        true
    }

    /// Whether the last field shows that nothing was cut from it. A number that is cut short is another number.
    fn ends_whole(&self) -> bool {
        false
    }
}

/// What one solver's runs on a sample have in common, in one repeat.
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
    pub repeat: u64,
}

impl RunRow {
    /// The columns that the instances of a cell share at a count. Only the paper's families need the whole recipe.
    pub fn of_cell(cell: &Cell, count: Option<usize>, recipe: &Recipe) -> Self {
        let row = Self {
            family: Some(cell.family.clone()),
            k: cell.point.k,
            n: cell.point.n,
            parameters: cell.parameters.clone(),
            seed: Some(Seed(recipe.seed)),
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

    /// An instance from a file has none, even in a family.
    pub fn cell(&self) -> Option<Cell> {
        let family = self.family.clone().filter(|_| self.file.is_empty())?;
        Some(Cell { point: self.point(), family, parameters: self.parameters.clone() })
    }

    pub fn is_generated(&self) -> bool {
        self.family.is_some() && self.file.is_empty()
    }

    /// The file, if it is a sample by itself. The files of a family are one sample at each size.
    pub fn lone_file(&self) -> &str {
        if self.family.is_some() { "" } else { &self.file }
    }

    pub(super) fn paper_counts(&self) -> [Option<usize>; 5] {
        [self.am3, self.sod, self.sual, self.wl, self.ada]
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
            repeat: self.repeat,
        }
    }

    /// What all the runs on its instance have in common.
    pub fn instance_key(&self) -> (Group, u64) {
        (Group { solver: Text::default(), repeat: 1, ..self.group() }, self.instance)
    }

    /// Names the instance for people.
    pub fn instance_name(&self) -> String {
        let Some(Cell { family, .. }) = self.cell() else { return self.file.to_string() };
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
        if self.is_generated() && name.len() <= LONGEST_FILE_STEM && name.chars().all(is_safe) {
            return name;
        }
        let slug = files::slug(&name);
        if !self.is_generated() && name.len() <= LONGEST_FILE_STEM && is_plain_path(&name) {
            return slug;
        }
        let mut hasher = fnv::FnvHasher::default();
        hasher.write(name.as_bytes());
        format!("{}-{:016x}", &slug[..slug.floor_char_boundary(LONGEST_FILE_STEM)], hasher.finish())
    }

    pub fn has_refused_proof(&self) -> bool {
        self.cause == Some(RowCause::RefusedProof)
    }

    pub fn is_contradicted(&self) -> bool {
        matches!(self.cause, Some(RowCause::ContradictedSat | RowCause::ContradictedUnsat))
    }

    pub fn is_contradicted_unsat(&self) -> bool {
        self.cause == Some(RowCause::ContradictedUnsat)
    }
}

/// Whether no other such path has the same slug: its one dot is in the file's name, and it has no underscore.
fn is_plain_path(path: &str) -> bool {
    let is_word = |part: &str| part.chars().all(|c| c.is_ascii_alphanumeric() || "-+".contains(c));
    path.rsplit_once('.').is_some_and(|(rest, ending)| is_word(ending) && rest.split('/').all(is_word))
}

impl Row for RunRow {
    type Key = (Group, u64);

    fn key(&self) -> Self::Key {
        (self.group(), self.instance)
    }

    fn set_statistics(&mut self, statistics: Statistics) {
        self.statistics = statistics;
    }

    fn migrate(&mut self) {
        super::migration::fill_in(self);
    }

    /// A shard that was kept after a merge offers its rows again, and must not undo a retry made since.
    fn improves_on(&self, other: &Self) -> bool {
        let progress = |measure| [self, other].map(|row| row.statistics.progress_of(measure));
        let is_same_run = self.status == other.status && self.solve_seconds.to_bits() == other.solve_seconds.to_bits();
        if is_same_run
            && self.certified == other.certified
            && Measure::ALL.map(progress).iter().any(|[own, others]| own != others)
        {
            return Measure::ALL.map(progress).iter().any(|[own, others]| own > others);
        }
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
        !self.is_generated() || self.recipe.ends_with(&format!("instance={}", self.instance))
    }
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
            transitions: Text::default(),
            plans_only_work: None,
            plans_only_rise: None,
            is_fresh: false,
        }
    }

    pub fn point(&self) -> Point {
        Point { k: self.k, n: self.n }
    }

    pub fn basis(&self) -> Basis {
        Basis { base_sod: self.base_sod, transitions: self.transitions.clone() }
    }

    pub fn resting_on(self, Basis { base_sod, transitions }: Basis) -> Self {
        Self { base_sod, transitions, ..self }
    }

    /// Whether the count is a lower bound, found by the local search alone.
    pub fn is_plans_only(&self) -> bool {
        self.note == Some(Note::PlansOnly)
    }

    /// A share that never falls to three quarters has no quartiles to find.
    pub fn has_curve(&self) -> bool {
        self.count_sat75.is_some() || self.note == Some(Note::Flat) && self.sat_share > Some(0.75)
    }
}

impl Row for PtRow {
    type Key = Cell;

    fn key(&self) -> Cell {
        Cell { point: self.point(), family: self.family.clone(), parameters: self.parameters.clone() }
    }

    fn improves_on(&self, other: &Self) -> bool {
        let work = |row: &Self| row.plans_only_work.unwrap_or(u64::MAX);
        let merit = |row: &Self| (row.instances, work(row), std::cmp::Reverse(row.undecided), row.has_curve());
        let has_another_base = self.basis() != other.basis();
        merit(self) > merit(other) || has_another_base && self.instances >= other.instances
    }
}

impl ProbeRow {
    pub fn new(cell: &Cell, count: usize, tally: Tally) -> Self {
        let Cell { point: Point { k, n }, family, parameters } = cell.clone();
        Self { family, k, n, parameters, count, sat: tally.sat, unsat: tally.unsat, unknown: tally.unknown }
    }
}

impl Row for ProbeRow {
    type Key = (Cell, usize);

    fn key(&self) -> Self::Key {
        let point = Point { k: self.k, n: self.n };
        (Cell { point, family: self.family.clone(), parameters: self.parameters.clone() }, self.count)
    }
}

impl ThresholdRow {
    pub fn new(cell: &Cell, basis: &Basis, instance: u64, bounds: Bounds) -> Self {
        let Cell { point: Point { k, n }, family, parameters } = cell.clone();
        Self {
            family,
            k,
            n,
            parameters,
            base_sod: basis.base_sod,
            transitions: basis.transitions.clone(),
            instance,
            sat_below: bounds.sat_below,
            unsat_from: bounds.unsat_from,
            plans_only_work: None,
            sat_below_with_quarter: None,
        }
    }

    pub fn of_heights(cell: &Cell, basis: &Basis, instance: u64, work: u64, heights: Heights) -> Self {
        let row = Self::new(cell, basis, instance, Bounds { sat_below: heights.with_all, unsat_from: None });
        Self { plans_only_work: Some(work), sat_below_with_quarter: Some(heights.with_quarter), ..row }
    }

    pub fn heights(&self) -> Option<Heights> {
        Some(Heights { with_quarter: self.sat_below_with_quarter?, with_all: self.sat_below })
    }

    pub fn bounds(&self) -> Bounds {
        Bounds { sat_below: self.sat_below, unsat_from: self.unsat_from }
    }
}

impl Row for ThresholdRow {
    /// The cell, its basis, the work of a plans-only climb, and the instance.
    type Key = (Cell, Basis, Option<u64>, u64);

    fn key(&self) -> Self::Key {
        let point = Point { k: self.k, n: self.n };
        let cell = Cell { point, family: self.family.clone(), parameters: self.parameters.clone() };
        (
            cell,
            Basis { base_sod: self.base_sod, transitions: self.transitions.clone() },
            self.plans_only_work,
            self.instance,
        )
    }

    fn improves_on(&self, other: &Self) -> bool {
        other.bounds().and(self.bounds()) != other.bounds()
    }
}

impl ProbeVerdictRow {
    /// Its verdict is yet to be filled in.
    pub fn new(cell: &Cell, count: usize, instance: u64, instance_hash: Text) -> Self {
        let Cell { point: Point { k, n }, family, parameters } = cell.clone();
        Self { family, k, n, parameters, count, instance, sat: false, instance_hash }
    }
}

impl Row for ProbeVerdictRow {
    /// The cell, the count and the instance.
    type Key = (Cell, usize, u64);

    fn key(&self) -> Self::Key {
        let point = Point { k: self.k, n: self.n };
        (Cell { point, family: self.family.clone(), parameters: self.parameters.clone() }, self.count, self.instance)
    }
}
