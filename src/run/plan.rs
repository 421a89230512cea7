//! Which counts and timed runs an experiment asks for, and which of them the rows on disk leave to be done.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::Options;
use crate::calibrate::{Growing, Note};
use crate::experiment::{Basis, Cell, Experiment, InstanceFile, Point, Purpose};
use crate::measure::Measure;
use crate::model::distinct;
use crate::race::{RowCause, Status};
use crate::store::Tables;
use crate::store::rows::{Group, PtRow, RunRow};
use crate::store::table::Table;
use crate::tabular::Text;

/// A sweep runs from no constraint to twice the phase transition's count, in this many even steps.
const SWEEP_STEPS: usize = 20;
pub(crate) const SWEEP_COUNTS: usize = SWEEP_STEPS + 1;

/// The table that some runs belong in.
#[derive(Clone, Copy)]
pub(super) enum Destination {
    Runs,
    Sweep,
}

impl Destination {
    pub fn table(self, tables: &mut Tables) -> &mut Table<RunRow> {
        match self {
            Self::Runs => &mut tables.runs,
            Self::Sweep => &mut tables.sweep,
        }
    }
}

pub(super) enum InstanceSource {
    Generated { cell: Cell, basis: Basis },
    File(InstanceFile),
}

/// Instances that differ in their number alone.
pub(super) struct Batch {
    pub source: InstanceSource,
    /// The columns that their rows share.
    pub template: RunRow,
}

/// One run on an instance.
#[derive(Clone, Copy)]
pub(crate) struct Turn {
    /// Its position in the experiment's list.
    pub solver: usize,
    pub repeat: u64,
}

/// One instance, and the runs that are yet to be made on it.
pub(crate) struct Task {
    pub(super) batch: Arc<Batch>,
    pub(super) instance: u64,
    pub turns: Vec<Turn>,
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

impl<'a> Planner<'a> {
    pub fn new(experiment: &'a Experiment) -> Self {
        // Estimates are wanted just where runs time out, and only an instance that has a row is measured.
        let keep_trying = experiment.measures.contains(&Measure::EstimatedNodes);
        Self { experiment, retry_failed: false, keep_trying }
    }

    pub fn with_options(experiment: &'a Experiment, options: &Options) -> Self {
        let keep_trying = options.keep_trying || Self::new(experiment).keep_trying;
        Self { experiment, retry_failed: options.retry_failed, keep_trying }
    }

    /// A cell's count, unless it has yet to be found or found again.
    pub(super) fn calibrated<'t>(&self, tables: &'t Tables, cell: &Cell) -> Option<&'t PtRow> {
        let experiment = self.experiment;
        let row = tables.pt.get(cell)?;
        let is_extrapolated = experiment.anchors(cell).is_some();
        let work = experiment.plans_only_work_at(cell.point);
        let can_have_curve = experiment.curves && work.is_none() && !row.is_plans_only() && row.instances > 0;
        let lacks_curve = can_have_curve && !(row.has_curve() || row.is_fresh);
        // Timed rows rest on their counts, so those stay as they are.
        if experiment.kind != Purpose::Calibration {
            return Some(row).filter(|_| !lacks_curve);
        }
        let lacks_instances = !is_extrapolated && row.instances < experiment.calibration_sample(cell.point);
        let has_more_time = row.time_limit_seconds < Some(experiment.calibration_time_limit_seconds);
        let could_decide_more = match (row.plans_only_work, work) {
            (Some(done), Some(wanted)) => done < wanted,
            (Some(_), None) => !is_extrapolated,
            (None, Some(_)) => row.note == Some(Note::Undecided),
            (None, None) => has_more_time && tables.probes_of(cell).any(|probe| probe.unknown > 0),
        };
        let has_another_base = row.basis() != self.basis(tables, cell)?;
        Some(row).filter(|_| !(lacks_curve || lacks_instances || could_decide_more || has_another_base))
    }

    /// The counts that a cell rests on, once they are known.
    pub(super) fn basis(&self, tables: &Tables, cell: &Cell) -> Option<Basis> {
        self.experiment.basis(cell, |base| Some(self.calibrated(tables, base)?.count))
    }

    /// Whether the cell lacks its own count, or has fixed counts that rest on one which is lacking.
    pub fn needs_count(&self, tables: &Tables, cell: &Cell) -> bool {
        if self.experiment.has_count(&cell.family) {
            self.calibrated(tables, cell).is_none()
        } else {
            self.basis(tables, cell).is_none()
        }
    }

    /// The cells that lack a count, in groups of one point and setting. A group's position decides its shard.
    pub(super) fn open_calibrations(&self, tables: &Tables) -> Vec<(usize, Vec<Cell>)> {
        let experiment = self.experiment;
        // Which points a frontier search needs is known only as it goes.
        let points = if experiment.kind == Purpose::Frontier { &[] } else { experiment.points.as_slice() };
        let cells = points.iter().flat_map(|&point| experiment.cells_at(point)).chain(experiment.sweep_cells());
        let mut groups: BTreeMap<_, Vec<Cell>> = BTreeMap::new();
        for cell in distinct(cells) {
            let group = groups.entry((cell.point, cell.parameters.clone())).or_default();
            if self.needs_count(tables, &cell) {
                group.push(cell);
            }
        }
        groups.into_values().enumerate().filter(|(_, cells)| !cells.is_empty()).collect()
    }

    fn batch_at(&self, cell: &Cell, basis: Basis, count: Option<usize>) -> Batch {
        let mut recipe = self.experiment.blank_recipe(cell.point);
        if let Some((kind, count)) = cell.family.paper().zip(count) {
            recipe = Growing::paper(&recipe, kind, basis.base_sod).at(count);
        }
        let template = RunRow::of_cell(cell, count, &recipe);
        Batch { source: InstanceSource::Generated { cell: cell.clone(), basis }, template }
    }

    /// A cell's instances at its phase transition or at its fixed counts. There are none while it lacks its count.
    pub(super) fn batch(&self, tables: &Tables, cell: &Cell) -> Option<Batch> {
        if !self.experiment.has_count(&cell.family) {
            return Some(self.batch_at(cell, self.basis(tables, cell)?, None));
        }
        let row = tables.pt.get(cell)?;
        Some(self.batch_at(cell, row.basis(), Some(row.count)))
    }

    /// Whether a run is still to be made, given its row if it has one.
    pub(super) fn is_due(&self, row: Option<&RunRow>) -> bool {
        let Some(row) = row else { return true };
        let or_unlimited = |limit: Option<f64>| limit.unwrap_or(f64::INFINITY);
        let is_retried = self.retry_failed && !row.is_fresh;
        match row.status {
            Status::Sat | Status::Unsat => false,
            Status::Timeout => {
                let has_more_time = or_unlimited(row.time_limit_seconds) < self.experiment.time_limit_seconds;
                has_more_time || is_retried && row.cause != Some(RowCause::TimeLimit)
            }
            Status::Memout => {
                is_retried || or_unlimited(row.memory_limit_mb) < or_unlimited(self.experiment.memory_limit_mb)
            }
            Status::Error => is_retried,
        }
    }

    pub(super) fn group(&self, batch: &Batch, solver: usize) -> Group {
        Group { solver: Text::new(&self.experiment.solvers[solver]), repeat: 1, ..batch.template.group() }
    }

    /// The tasks for some instances of a batch. `first` is the position of instance 0.
    pub(super) fn tasks(
        &self,
        table: &Table<RunRow>,
        batch: &Arc<Batch>,
        instances: Range<usize>,
        solvers: &[usize],
        first: usize,
    ) -> Vec<Task> {
        let groups: Vec<(usize, Group)> = solvers.iter().map(|&solver| (solver, self.group(batch, solver))).collect();
        let task = |number: usize| {
            let instance = number as u64;
            let mut turns = Vec::new();
            for (repeat, earlier_repeats) in self.experiment.each_repeat().zip(0..) {
                let is_due = |group: &Group| self.is_due(table.get(&(Group { repeat, ..group.clone() }, instance)));
                let due = groups.iter().filter(|(_, group)| is_due(group));
                let mut round: Vec<Turn> = due.map(|&(solver, _)| Turn { solver, repeat }).collect();
                // No solver always goes first, so that a warm cache or a drifting clock favours none.
                let first = (number + earlier_repeats).checked_rem(round.len()).unwrap_or(0);
                round.rotate_left(first);
                turns.extend(round);
            }
            (!turns.is_empty()).then(|| Task { batch: Arc::clone(batch), instance, turns, position: first + number })
        };
        instances.filter_map(task).collect()
    }

    fn all_solvers(&self) -> Vec<usize> {
        (0..self.experiment.solvers.len()).collect()
    }

    /// Whether a solver ran out of time or memory on most instances of the nearest smaller point that it was tried on.
    pub fn has_given_up(&self, tables: &Tables, cell: &Cell, solver: usize) -> bool {
        let is_lost = |row: &&RunRow| matches!(row.status, Status::Timeout | Status::Memout) && !self.is_due(Some(row));
        let lost_at = |&point| {
            let group = self.group(&self.batch(tables, &cell.at(point))?, solver);
            let mut rows = tables.runs.within((group.clone(), 0)..=(group, u64::MAX)).peekable();
            rows.peek()?;
            Some(rows.filter(is_lost).count())
        };
        let points = self.experiment.points.iter().rev();
        let mut smaller = points.filter(|other| **other < cell.point && other.n <= cell.point.n);
        !self.keep_trying && smaller.find_map(lost_at).is_some_and(|lost| 2 * lost > self.experiment.instances)
    }

    /// The tasks at the experiment's point with this index, for the cells that have their counts.
    pub fn at_point(&self, tables: &Tables, index: usize) -> Vec<Task> {
        let instances = self.experiment.instances;
        let cells = self.experiment.cells_at(self.experiment.points[index]);
        let mut tasks = Vec::new();
        for (cell_index, cell) in cells.iter().enumerate() {
            let Some(batch) = self.batch(tables, cell) else { continue };
            let mut solvers = self.all_solvers();
            solvers.retain(|&solver| !self.has_given_up(tables, cell, solver));
            let first = (index * cells.len() + cell_index) * instances;
            tasks.extend(self.tasks(&tables.runs, &Arc::new(batch), 0..instances, &solvers, first));
        }
        // A budget that runs out then leaves all cells with samples of one size.
        tasks.sort_by_key(|task| task.instance);
        tasks
    }

    pub fn of_sweep(&self, tables: &Tables) -> Vec<Task> {
        let instances = self.experiment.instances;
        let mut tasks = Vec::new();
        for (cell_index, cell) in self.experiment.sweep_cells().iter().enumerate() {
            let Some(row) = self.calibrated(tables, cell) else { continue };
            let last = 2 * row.count.max(2);
            let counts = (0..=SWEEP_STEPS).map(|step| (last * step + SWEEP_STEPS / 2) / SWEEP_STEPS);
            // Distinct scopes, or users to bind, may run out before that.
            let exists = |&count: &usize| {
                self.experiment.recipe(cell, &row.basis(), count).is_ok_and(|at| at.validate().is_ok())
            };
            for (count_index, count) in distinct(counts.filter(exists)).into_iter().enumerate() {
                let batch = Arc::new(self.batch_at(cell, row.basis(), Some(count)));
                let first = (cell_index * SWEEP_COUNTS + count_index) * instances;
                tasks.extend(self.tasks(&tables.sweep, &batch, 0..instances, &self.all_solvers(), first));
            }
        }
        tasks
    }

    /// From the smallest file up.
    pub fn of_files(&self, tables: &Tables, files: &[InstanceFile]) -> Vec<Task> {
        let mut tasks = Vec::new();
        for (position, file) in files.iter().enumerate() {
            let Point { k, n } = file.point;
            let template = RunRow { family: file.family.clone(), k, n, file: file.name.clone(), ..RunRow::default() };
            let batch = Arc::new(Batch { source: InstanceSource::File(file.clone()), template });
            let mut solvers = self.all_solvers();
            solvers.rotate_left(position % self.experiment.solvers.len());
            tasks.extend(self.tasks(&tables.runs, &batch, 0..1, &solvers, position));
        }
        tasks.sort_by_key(|task| task.batch.template.point());
        tasks
    }
}
