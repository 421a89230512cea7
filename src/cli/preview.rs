//! What `wsp run --dry-run` prints.

use crate::experiment::{Cell, Experiment, InstanceFile, Purpose};
use crate::model::distinct;
use crate::report::table::TextTable;
use crate::run::Options;
use crate::run::plan::{Planner, SWEEP_COUNTS, Task};
use crate::store::{Shard, Tables};

/// One line of the plan.
struct Work {
    what: String,
    counts_to_find: String,
    runs: usize,
}

struct Preview<'a> {
    experiment: &'a Experiment,
    planner: Planner<'a>,
    tables: &'a Tables,
    shard: Option<Shard>,
}

pub(super) fn plan_table(
    experiment: &Experiment,
    options: &Options,
    tables: &Tables,
    files: &[InstanceFile],
) -> Option<TextTable> {
    let planner = Planner::with_options(experiment, options);
    let preview = Preview { experiment, planner, tables, shard: options.shard };
    let mut plan = if experiment.kind == Purpose::Frontier { preview.searches() } else { preview.points() };
    if let Some(sweep) = &experiment.sweep {
        let what = format!("sweep at {}", sweep.point);
        plan.push(preview.work(what, &experiment.sweep_cells(), &planner.of_sweep(tables), SWEEP_COUNTS));
    }
    if !files.is_empty() {
        plan.push(preview.work(format!("{} files", files.len()), &[], &planner.of_files(tables, files), 0));
    }

    let solvers = experiment.solvers.join(", ");
    let caption = format!("{} with {solvers}, into {}", experiment.name, options.folder.display());
    let runs: usize = plan.iter().map(|work| work.runs).sum();
    let mut note = format!("{runs} runs are planned, of at most {} s each.", experiment.time_limit_seconds);
    if !experiment.certify.is_none() {
        let uncertified = planner.uncertified(tables, files).len();
        note = format!("{note} {uncertified} unsat instances await a proof so far.");
    }
    if !experiment.measures.is_empty() {
        note = format!("{note} {} instances await measures so far.", planner.unmeasured(tables, files).len());
    }
    let rows = plan.into_iter().map(|work| vec![work.what, work.counts_to_find, work.runs.to_string()]);
    TextTable::new(caption, note, &["work", "counts to find", "runs"], 2, rows)
}

impl Preview<'_> {
    fn points(&self) -> Vec<Work> {
        let is_timed = self.experiment.kind == Purpose::Scaling;
        let work = |(index, &point)| {
            let tasks = if is_timed { self.planner.at_point(self.tables, index) } else { Vec::new() };
            self.work(format!("{point}"), &self.experiment.cells_at(point), &tasks, usize::from(is_timed))
        };
        self.experiment.points.iter().enumerate().map(work).collect()
    }

    /// A cell without a count has no tasks yet, but will have so many samples of instances.
    fn work(&self, what: String, cells: &[Cell], tasks: &[Task], samples: usize) -> Work {
        let own_tasks = tasks.iter().filter(|task| Shard::has(self.shard, task.position));
        let known_runs: usize = own_tasks.map(|task| task.turns.len()).sum();
        let shards = self.shard.map_or(1, |shard| shard.count);
        let runs_on_an_instance = self.experiment.solvers.len() * self.experiment.repeats.unwrap_or(1);
        let runs_of_a_sample = (self.experiment.instances * runs_on_an_instance).div_ceil(shards);
        let uncounted = cells.iter().filter(|cell| self.tables.pt.get(cell).is_none());
        let awaited = uncounted.filter(|cell| self.experiment.has_count(&cell.family)).count();

        let open: Vec<&Cell> = cells.iter().filter(|cell| self.planner.needs_count(self.tables, cell)).collect();
        let describe = |family| match open.iter().filter(|cell| cell.family == family).count() {
            1 => family.to_string(),
            several => format!("{family} × {several}"),
        };
        let families: Vec<String> =
            distinct(open.iter().map(|cell| cell.family.clone())).into_iter().map(describe).collect();
        Work { what, counts_to_find: families.join(" "), runs: known_runs + awaited * samples * runs_of_a_sample }
    }

    fn searches(&self) -> Vec<Work> {
        let searches = self.planner.searches();
        let is_one_for_each_solver = searches.len() == self.experiment.solvers.len();
        let mut plan = Vec::new();
        for search in searches {
            let mut name = self.experiment.solvers[search.solver].clone();
            if !is_one_for_each_solver {
                name = format!("{name} on {} {}", search.family, search.parameters).trim_end().into();
            }
            plan.push(match self.planner.standing(self.tables, &search).next {
                Some((point, instances)) => Work {
                    what: format!("{name}: search on from {point}"),
                    counts_to_find: "as it goes".into(),
                    runs: instances.len(),
                },
                None => Work { what: format!("{name}: settled"), counts_to_find: String::new(), runs: 0 },
            });
        }
        plan
    }
}
