//! Which timed runs an experiment asks for, and which of them the rows on disk leave to be done.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;
use std::str::FromStr;

use crate::calibrate::{base_sod, family_recipe};
use crate::experiment::instance_files::InstanceFile;
use crate::experiment::{Experiment, Point, Purpose};
use crate::generate::{Kind, Recipe};
use crate::model::distinct;
use crate::race::Status;
use crate::store::Tables;
use crate::store::rows::{Group, PtRow, RunRow, Text};
use crate::store::table::Table;

/// A sweep runs from no constraint to twice the phase transition's count, in this many even steps.
const SWEEP_STEPS: usize = 20;
pub(crate) const SWEEP_COUNTS: usize = SWEEP_STEPS + 1;

/// One of several fixed shares of the work, numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    /// Work is dealt out in turn, so every shard gets the same mix of cheap and costly.
    pub fn of(position: usize, count: usize) -> Self {
        Self { index: position % count + 1, count }
    }

    pub fn has(shard: Option<Self>, position: usize) -> bool {
        shard.is_none_or(|shard| shard == Self::of(position, shard.count))
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parsed = text
            .split_once('/')
            .and_then(|(index, count)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? }));
        parsed
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or("write it as I/N with I from 1 to N, such as 2/8".into())
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Source {
    Generated(Recipe),
    File(PathBuf),
}

/// One instance, and the solvers that are yet to take their turn on it.
#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub source: Source,
    /// The columns that name the instance.
    pub row: RunRow,
    /// Positions in the experiment's list of solvers.
    pub solvers: Vec<usize>,
    /// Its place in the whole experiment, which decides its shard.
    pub position: usize,
}

/// Works out what is left of an experiment.
#[derive(Clone, Copy)]
pub(crate) struct Planner<'a> {
    pub experiment: &'a Experiment,
    pub retry_failed: bool,
    pub keep_trying: bool,
}

pub(crate) fn rows_of<'a>(table: &'a Table<RunRow>, group: &Group) -> impl Iterator<Item = &'a RunRow> + use<'a> {
    table.within((group.clone(), 0)..=(group.clone(), u64::MAX))
}

impl Planner<'_> {
    /// A family's count at a point, unless it has yet to be found or found again.
    pub fn calibrated<'t>(&self, tables: &'t Tables, point: Point, family: Kind) -> Option<&'t PtRow> {
        let (experiment, row) = (self.experiment, tables.pt.get(&(point, family))?);
        // Timed rows rest on their counts, so those stay as they are.
        if experiment.kind != Purpose::Calibration {
            return Some(row);
        }
        let is_extrapolated = experiment.calibrate_up_to.is_some_and(|most| point.k > most);
        let timed_out = crate::store::probes_of(&tables.probes, (point, family)).any(|probe| probe.unknown > 0);
        let has_more_time = row.time_limit_seconds < Some(experiment.calibration_time_limit_seconds);
        let base = if family == Kind::Sod { 0 } else { base_sod(self.calibrated(tables, point, Kind::Sod)?.count) };
        let is_current = (is_extrapolated || row.instances >= experiment.calibration_instances) && row.base_sod == base;
        (is_current && !(timed_out && has_more_time)).then_some(row)
    }

    /// The recipe of a family at its phase transition.
    pub fn recipe(&self, tables: &Tables, point: Point, family: Kind) -> Option<Recipe> {
        let row = self.calibrated(tables, point, family)?;
        Some(family_recipe(&self.experiment.blank_recipe(point), family, row.base_sod, row.count))
    }

    /// Whether a run is still to be made, given its row if it has one.
    pub fn is_due(&self, row: Option<&RunRow>) -> bool {
        let unlimited = |limit: Option<f64>| limit.unwrap_or(f64::INFINITY);
        row.is_none_or(|row| match row.status {
            Status::Sat | Status::Unsat => false,
            // A time-out with a detail is not a plain one: the solver slept, or answered late.
            Status::Timeout => {
                unlimited(row.time_limit_seconds) < self.experiment.time_limit_seconds
                    || self.retry_failed && !row.detail.is_empty()
            }
            Status::Memout => {
                self.retry_failed || unlimited(row.memory_limit_mb) < unlimited(self.experiment.memory_limit_mb)
            }
            Status::Error => self.retry_failed,
        })
    }

    pub fn group(&self, row: &RunRow, solver: usize) -> Group {
        Group { solver: Text::new(&self.experiment.solvers[solver]), ..row.group() }
    }

    fn task(
        &self,
        table: &Table<RunRow>,
        source: Source,
        row: RunRow,
        solvers: &[usize],
        position: usize,
    ) -> Option<Task> {
        let is_due = |&solver: &usize| self.is_due(table.get(&(self.group(&row, solver), row.instance)));
        let mut solvers: Vec<usize> = solvers.iter().copied().filter(is_due).collect();
        // No solver always goes first, so that a warm cache or a drifting clock favours none.
        let turn = usize::try_from(row.instance).ok()?.checked_rem(solvers.len())?;
        solvers.rotate_left(turn);
        Some(Task { source, row, solvers, position })
    }

    /// The tasks for some instances of one recipe. `first` is the position of instance 0.
    pub fn generated(
        &self,
        table: &Table<RunRow>,
        (family, recipe): (Kind, &Recipe),
        instances: Range<usize>,
        solvers: &[usize],
        first: usize,
    ) -> Vec<Task> {
        let template = RunRow::of_recipe(family, recipe);
        let tasks = instances.filter_map(|number| {
            let (instance, position) = (number as u64, first + number);
            self.task(
                table,
                Source::Generated(recipe.clone().numbered(instance)),
                RunRow { instance, ..template.clone() },
                solvers,
                position,
            )
        });
        tasks.collect()
    }

    fn all_solvers(&self) -> Vec<usize> {
        (0..self.experiment.solvers.len()).collect()
    }

    /// Whether a solver ran out of time or memory on most instances of the nearest smaller point that it was tried on.
    pub fn has_given_up(&self, tables: &Tables, point: Point, family: Kind, solver: usize) -> bool {
        let lost_at = |&smaller: &Point| {
            let group = self.group(&RunRow::of_recipe(family, &self.recipe(tables, smaller, family)?), solver);
            rows_of(&tables.runs, &group).next()?;
            let is_lost =
                |row: &&RunRow| matches!(row.status, Status::Timeout | Status::Memout) && !self.is_due(Some(row));
            Some(rows_of(&tables.runs, &group).filter(is_lost).count())
        };
        let mut smaller = self.experiment.points.iter().rev().filter(|other| **other < point && other.n <= point.n);
        !self.keep_trying && smaller.find_map(lost_at).is_some_and(|lost| 2 * lost > self.experiment.instances)
    }

    /// The tasks at the experiment's point with this index, for the families that are calibrated.
    pub fn at_point(&self, tables: &Tables, index: usize) -> Vec<Task> {
        let (experiment, mut tasks) = (self.experiment, Vec::new());
        let point = experiment.points[index];
        for (family_index, &family) in experiment.families.iter().enumerate() {
            let Some(recipe) = self.recipe(tables, point, family) else { continue };
            let mut solvers = self.all_solvers();
            solvers.retain(|&solver| !self.has_given_up(tables, point, family, solver));
            let first = (index * experiment.families.len() + family_index) * experiment.instances;
            tasks.extend(self.generated(&tables.runs, (family, &recipe), 0..experiment.instances, &solvers, first));
        }
        // A budget that runs out then leaves all families with samples of one size.
        tasks.sort_by_key(|task| task.row.instance);
        tasks
    }

    pub fn of_sweep(&self, tables: &Tables) -> Vec<Task> {
        let Some(sweep) = self.experiment.sweep else { return Vec::new() };
        let Some(row) = self.calibrated(tables, sweep.point, sweep.family) else { return Vec::new() };
        let (blank, instances) = (self.experiment.blank_recipe(sweep.point), self.experiment.instances);
        let counts = (0..=SWEEP_STEPS).map(|step| (2 * row.count.max(2) * step + SWEEP_STEPS / 2) / SWEEP_STEPS);
        let tasks = distinct(counts).into_iter().enumerate().flat_map(|(index, count)| {
            let recipe = family_recipe(&blank, sweep.family, row.base_sod, count);
            self.generated(&tables.sweep, (sweep.family, &recipe), 0..instances, &self.all_solvers(), index * instances)
        });
        tasks.collect()
    }

    pub fn of_files(&self, tables: &Tables, files: &[InstanceFile]) -> Vec<Task> {
        let tasks = files.iter().enumerate().filter_map(|(position, file)| {
            let row = RunRow {
                k: file.point.k,
                n: file.point.n,
                file: Text::new(&file.path.to_string_lossy()),
                ..RunRow::default()
            };
            let mut solvers = self.all_solvers();
            solvers.rotate_left(position % self.experiment.solvers.len());
            self.task(&tables.runs, Source::File(file.path.clone()), row, &solvers, position)
        });
        let mut tasks: Vec<Task> = tasks.collect();
        tasks.sort_by_key(|task| (task.row.k, task.row.n));
        tasks
    }

    /// The points to calibrate, each with its position and its families.
    pub fn calibrations(&self) -> Vec<(usize, Point, Vec<Kind>)> {
        let experiment = self.experiment;
        let is_searched = experiment.kind == Purpose::Frontier;
        let points =
            experiment.points.iter().filter(|_| !is_searched).map(|&point| (point, experiment.families.clone()));
        let mut families: BTreeMap<Point, Vec<Kind>> = points.collect();
        if let Some(sweep) = experiment.sweep {
            families.entry(sweep.point).or_default().push(sweep.family);
        }
        families
            .into_iter()
            .enumerate()
            .map(|(position, (point, families))| (position, point, distinct(families)))
            .collect()
    }

    pub fn is_calibrated(&self, tables: &Tables, point: Point, families: &[Kind]) -> bool {
        families.iter().all(|&family| self.calibrated(tables, point, family).is_some())
    }
}
