//! Runs tasks in parallel and records each run as it ends. It knows instances, solvers and rows, and nothing of
//! what a constraint is.

use std::path::{Path, PathBuf};

use anyhow::Result;
use rayon::prelude::*;

use super::plan::{Shard, Source, Task};
use super::session::Session;
use crate::experiment::instance_files;
use crate::format::{Format, write_instance};
use crate::model::Instance;
use crate::race::{BYTES_PER_MB, Measurement, Status};
use crate::store::Tables;
use crate::store::rows::{Row, RunRow, Text};
use crate::store::table::Table;
use crate::system::{files, lock};

/// Picks the table that some runs belong in.
pub(super) type Destination = fn(&mut Tables) -> &mut Table<RunRow>;

/// Where the instance of a failed run is saved.
pub(crate) fn saved_instance(root: &Path, row: &RunRow) -> PathBuf {
    root.join("failures").join(files::slug(&row.instance_name()) + ".txt")
}

fn to_microseconds(seconds: f64) -> f64 {
    (seconds * 1e6).round() / 1e6
}

impl Session<'_> {
    /// Runs this process's share of the tasks, in their order.
    pub(super) fn run_tasks(&self, label: &str, mut tasks: Vec<Task>, destination: Destination) -> Result<()> {
        tasks.retain(|task| Shard::has(self.options.shard, task.position));
        self.progress.begin(format!("{label}: solving"), Some(tasks.iter().map(|task| task.solvers.len()).sum()));
        tasks.iter().par_bridge().try_for_each(|task| self.run_task(task, destination))
    }

    fn run_task(&self, task: &Task, destination: Destination) -> Result<()> {
        self.ensure_time_left()?;
        let instance = match &task.source {
            Source::Generated(recipe) => recipe.generate()?,
            Source::File(path) => instance_files::read(path)?.instance,
        };
        for solver in task.solvers.iter().map(|&solver| &self.solvers[solver]) {
            self.ensure_time_left()?;
            let measurement = match solver.run(&instance, &self.allowance) {
                Ok(measurement) => measurement,
                Err(error) => {
                    self.ensure_time_left()?;
                    anyhow::bail!("{error}. Run the command again to continue");
                }
            };
            let row = self.row(&task.row, &solver.name, &measurement);
            for row in self.cross_check(row, destination) {
                if row.status == Status::Error {
                    let output = if *row.solver == *solver.name { measurement.output.as_str() } else { "" };
                    self.save_failure(&row, &instance, output)?;
                }
                destination(&mut lock(&self.store).tables).append(row)?;
            }
            self.progress.advance();
        }
        Ok(())
    }

    fn row(&self, template: &RunRow, solver: &str, measurement: &Measurement) -> RunRow {
        RunRow {
            solver: Text::new(solver),
            status: measurement.status,
            solve_seconds: to_microseconds(measurement.solve_seconds),
            encode_seconds: measurement.encode_seconds.map(to_microseconds),
            startup_seconds: measurement.startup_seconds.map(to_microseconds),
            wall_seconds: Some(to_microseconds(measurement.wall_seconds)),
            nodes: measurement.nodes,
            peak_memory_mb: measurement.peak_memory_bytes.map(|bytes| (bytes / 1000 * 1000) as f64 / BYTES_PER_MB),
            time_limit_seconds: Some(self.planner.experiment.time_limit_seconds),
            memory_limit_mb: self.planner.experiment.memory_limit_mb,
            detail: Text::new(&measurement.detail),
            ..template.clone()
        }
    }

    /// The rows to write for a new run: those that it shows to be wrong, then its own. A checked plan settles a
    /// disagreement. Without one, both sides are marked.
    fn cross_check(&self, mut new: RunRow, destination: Destination) -> Vec<RunRow> {
        let mut store = lock(&self.store);
        let crate::store::Store { manifest, tables, .. } = &mut *store;
        let gives_plans = |row: &RunRow| manifest.custom_solvers.get(&*row.solver).is_none_or(|solver| solver.plans);
        let table = destination(tables);
        let earlier = |solver: &String| table.get(&RunRow { solver: Text::new(solver), ..new.clone() }.key()).cloned();
        let others = self.all_solver_names.iter().filter(|&name| *name != *new.solver).filter_map(earlier);
        let opposed: Vec<RunRow> = others
            .filter(|row| row.status.is_verdict() && new.status.is_verdict() && row.status != new.status)
            .collect();
        let (claim, mut rows) = (new.clone(), Vec::new());
        let mark = |row: &mut RunRow, against: &RunRow| {
            let is_proven = row.status == Status::Sat && gives_plans(row);
            let (said, other) = if against.status == Status::Sat { ("unsat", "sat") } else { ("sat", "unsat") };
            if !is_proven {
                let detail = format!("solvers disagree: it answered {said}, but {} answered {other}", against.solver);
                (row.status, row.detail) = (Status::Error, Text::new(&detail));
            }
        };
        for mut row in opposed {
            mark(&mut new, &row);
            mark(&mut row, &claim);
            rows.extend((row.status == Status::Error).then_some(row));
        }
        rows.push(new);
        rows
    }

    fn save_failure(&self, row: &RunRow, instance: &Instance, output: &str) -> Result<()> {
        let path = saved_instance(&self.options.folder, row);
        files::create_folder(path.parent().unwrap_or(&path))?;
        let mut text = Vec::new();
        write_instance(instance, Format::Matrix, &mut text)?;
        files::replace(&path, &text)?;
        let log = format!("{}\n{output}", row.detail);
        files::replace(&path.with_extension(files::slug(&row.solver) + ".log"), log.as_bytes())
    }
}
