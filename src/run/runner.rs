//! Runs tasks in parallel and records each run as it ends. It knows instances, solvers and rows, and nothing of
//! what a constraint is.

use anyhow::Result;
use cpu_time::ThreadTime;
use rayon::prelude::*;

use super::generated::input_unless_cancelled;
use super::plan::{Destination, InstanceSource, Task, Turn};
use super::session::Session;
use super::{Event, failures, kept_output};
use crate::experiment::read_unchanged;
use crate::model::Instance;
use crate::race::{Allowance, BYTES_PER_MB, Measurement, Status};
use crate::store::rows::RunRow;
use crate::store::{Shard, Store, cross_check};
use crate::system::lock;
use crate::tabular::Text;

/// What some tasks took.
#[derive(Clone, Copy, Default)]
pub(super) struct Spent {
    pub runs: usize,
    /// The runs without a verdict.
    pub undecided: usize,
    /// Our own CPU time, with generating or reading the instances, and the time spent waiting for external solvers.
    seconds: f64,
}

impl Spent {
    pub fn seconds_per_run(self) -> f64 {
        self.seconds / self.runs.max(1) as f64
    }
}

impl std::ops::Add for Spent {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            runs: self.runs + other.runs,
            undecided: self.undecided + other.undecided,
            seconds: self.seconds + other.seconds,
        }
    }
}

pub(super) fn to_microseconds(seconds: f64) -> f64 {
    (seconds * 1e6).round() / 1e6
}

impl Session<'_> {
    /// The tasks that fall to this process.
    pub fn own_share(&self, mut tasks: Vec<Task>) -> Vec<Task> {
        tasks.retain(|task| Shard::has(self.options.shard, task.position));
        tasks
    }

    /// Starts the tasks in their order.
    pub fn run_tasks(&self, label: &str, tasks: &[Task], destination: Destination) -> Result<Spent> {
        if !tasks.is_empty() {
            // Solvers are not looked for if the folder seems finished.
            anyhow::ensure!(
                !self.solvers.is_empty(),
                "the folder has changed since it was opened. Run the command again"
            );
            let solves = Some(tasks.iter().map(|task| task.turns.len()).sum());
            (self.observer)(Event::Started { label: &format!("{label}: solving"), solves });
        }
        let costs = tasks.iter().par_bridge().map(|task| self.run_task(task, destination));
        costs.try_reduce(Spent::default, |a, b| Ok(a + b))
    }

    fn run_task(&self, task: &Task, destination: Destination) -> Result<Spent> {
        self.ensure_time_left()?;
        let start = ThreadTime::now();
        let (instance, template) = self.instance(task, destination).map_err(input_unless_cancelled)?;
        let mut cost = Spent { runs: task.turns.len(), ..Spent::default() };
        for &Turn { solver, repeat } in &task.turns {
            self.ensure_time_left()?;
            let solver = &self.solvers[solver];
            let allowance = Allowance {
                repeat: self.experiment.repeats.map(|_| repeat),
                keeps_output: self.experiment.keeps_output_of(&solver.name),
                ..self.allowance.clone()
            };
            let measurement = match solver.run(&instance, &allowance) {
                Ok(measurement) => measurement,
                Err(error) => {
                    self.ensure_time_left()?;
                    anyhow::bail!("{error}. Run the command again to continue");
                }
            };
            cost.undecided += usize::from(!measurement.status.is_verdict());
            let is_external = measurement.encode_seconds.is_some();
            if is_external {
                cost.seconds += measurement.wall_seconds;
            }
            let row = RunRow { repeat, ..self.row(&template, &solver.name, &measurement) };
            if let Some(output) = &measurement.whole_output {
                kept_output::save(&self.options.folder, &row, output)?;
            }
            self.record(row, destination, &instance, &measurement.output)?;
            (self.observer)(Event::Advanced);
        }
        cost.seconds += start.elapsed().as_secs_f64();
        Ok(cost)
    }

    /// A task's instance, and the columns that name it.
    fn instance(&self, task: &Task, destination: Destination) -> Result<(Instance, RunRow)> {
        let mut row = RunRow { instance: task.instance, ..task.batch.template.clone() };
        let instance = match &task.batch.source {
            InstanceSource::File(file) => read_unchanged(&file.path, &file.fingerprint)?.instance,
            InstanceSource::Generated { cell, basis } if self.experiment.generator(&cell.family).is_some() => {
                let request = self.experiment.request(cell, basis, row.count, task.instance)?;
                let (instance, hash) = request.answer(&self.allowance.limits)?;
                let Store { manifest, tables, .. } = &mut *lock(&self.store);
                for earlier in
                    cross_check::runs_on_instance(&row, destination.table(tables), &self.all_solver_names, manifest)
                {
                    request.ensure_unchanged(&hash, &earlier.instance_hash)?;
                }
                row.recipe = Text::new(&request.line());
                row.instance_hash = hash;
                instance
            }
            InstanceSource::Generated { cell, basis } => {
                let recipe = self.experiment.recipe(cell, basis, row.count.unwrap_or(0))?.numbered(task.instance);
                row.recipe = Text::new(&recipe.to_string());
                recipe.generate().map_err(|error| anyhow::anyhow!("{cell}, instance {}: {error}", task.instance))?
            }
        };
        Ok((instance, row))
    }

    fn row(&self, template: &RunRow, solver: &str, measurement: &Measurement) -> RunRow {
        RunRow {
            solver: Text::new(solver),
            status: measurement.status,
            cause: measurement.cause,
            solve_seconds: to_microseconds(measurement.solve_seconds),
            encode_seconds: measurement.encode_seconds.map(to_microseconds),
            startup_seconds: measurement.startup_seconds.map(to_microseconds),
            wall_seconds: Some(to_microseconds(measurement.wall_seconds)),
            nodes: measurement.nodes,
            peak_memory_mb: measurement.peak_memory_bytes.map(|bytes| (bytes / 1000 * 1000) as f64 / BYTES_PER_MB),
            time_limit_seconds: Some(self.experiment.time_limit_seconds),
            memory_limit_mb: self.experiment.memory_limit_mb,
            detail: Text::new(&measurement.detail),
            statistics: measurement.statistics.clone(),
            ..template.clone()
        }
    }

    /// Writes a run's row, after those of the other solvers that it contradicts.
    fn record(&self, new: RunRow, destination: Destination, instance: &Instance, output: &str) -> Result<()> {
        let run = (new.solver.clone(), new.repeat);
        let Store { manifest, tables, .. } = &mut *lock(&self.store);
        let table = destination.table(tables);
        for row in cross_check::rows_to_write(new, table, &self.all_solver_names, manifest) {
            if row.status == Status::Error {
                let is_new = (row.solver.clone(), row.repeat) == run;
                failures::save(&self.options.folder, &row, instance, if is_new { output } else { "" })?;
            }
            table.append(RunRow { is_fresh: true, ..row })?;
        }
        Ok(())
    }
}
