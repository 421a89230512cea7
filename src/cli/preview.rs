//! What `wsp run --dry-run` prints.

use crate::experiment::Purpose;
use crate::experiment::instance_files::InstanceFile;
use crate::report::table::Table;
use crate::run::plan::{Planner, SWEEP_COUNTS, Shard, Task};
use crate::run::session::Options;
use crate::store::Tables;

pub(super) fn plan_table(
    planner: &Planner,
    tables: &Tables,
    instance_files: &[InstanceFile],
    options: &Options,
) -> Option<Table> {
    let experiment = planner.experiment;
    let share = |tasks: Vec<Task>| -> usize {
        tasks.iter().filter(|task| Shard::has(options.shard, task.position)).map(|task| task.solvers.len()).sum()
    };
    let per_family =
        (experiment.instances * experiment.solvers.len()).div_ceil(options.shard.map_or(1, |shard| shard.count));
    let mut rows: Vec<(String, String, usize)> = Vec::new();
    for (index, &point) in experiment.points.iter().enumerate().filter(|_| experiment.kind != Purpose::Frontier) {
        let uncounted =
            experiment.families.iter().filter(|&&family| planner.calibrated(tables, point, family).is_none());
        let uncounted: Vec<String> = uncounted.map(ToString::to_string).collect();
        let runs = if experiment.kind == Purpose::Scaling {
            share(planner.at_point(tables, index)) + uncounted.len() * per_family
        } else {
            0
        };
        rows.push((point.to_string(), uncounted.join(" "), runs));
    }
    for (solver, name) in experiment.solvers.iter().enumerate().filter(|_| experiment.kind == Purpose::Frontier) {
        rows.push(match planner.position(tables, solver).next {
            Some((point, instances)) => {
                (format!("{name}: search on from {point}"), "as it goes".into(), instances.len())
            }
            None => (format!("{name}: settled"), String::new(), 0),
        });
    }
    if let Some(sweep) = experiment.sweep {
        let is_counted = planner.calibrated(tables, sweep.point, sweep.family).is_some();
        let (label, family) = (format!("sweep at {}", sweep.point), sweep.family.to_string());
        rows.push(if is_counted {
            (label, String::new(), share(planner.of_sweep(tables)))
        } else {
            (label, family, SWEEP_COUNTS * per_family)
        });
    }
    if !instance_files.is_empty() {
        rows.push((
            format!("{} files", instance_files.len()),
            String::new(),
            share(planner.of_files(tables, instance_files)),
        ));
    }
    let caption =
        format!("{} with {}, into {}", experiment.name, experiment.solvers.join(", "), options.folder.display());
    let note = format!(
        "{} runs are planned, of at most {} s each.",
        rows.iter().map(|row| row.2).sum::<usize>(),
        experiment.time_limit_seconds
    );
    Table::new(
        caption,
        note,
        &["work", "counts to find", "runs"],
        2,
        rows.into_iter().map(|(work, counts, runs)| vec![work, counts, runs.to_string()]),
    )
}
