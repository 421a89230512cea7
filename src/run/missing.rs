//! Which shards of an experiment have work left.

use std::collections::BTreeSet;

use super::plan::Planner;
use super::prerequisites::named_as_stored;
use crate::experiment::{InstanceFile, Purpose};
use crate::store::manifest::Manifest;
use crate::store::{Shard, Tables};

/// The shards, numbered from 1, that have something left to do in each stage.
pub(crate) struct Missing {
    pub calibration: BTreeSet<usize>,
    pub runs: BTreeSet<usize>,
}

impl Missing {
    /// What a folder lacks, checks of proofs and measures included.
    pub fn of(planner: &Planner, manifest: &Manifest, tables: &Tables, files: &[InstanceFile], shards: usize) -> Self {
        let files = &named_as_stored(files, manifest);
        let mut missing = Self::of_rows(planner, tables, files, shards);
        let uncertified = planner.uncertified(tables, files).into_iter().map(|unsat| unsat.revisit);
        let unmeasured = planner.unmeasured(tables, files).into_iter().map(|instance| instance.revisit);
        missing.runs.extend(uncertified.chain(unmeasured).map(|revisit| Shard::of(revisit.position, shards).index));

        missing
    }

    /// Its counts and timed runs. The files must have the names that the tables know them by.
    pub fn of_rows(planner: &Planner, tables: &Tables, files: &[InstanceFile], shards: usize) -> Self {
        let experiment = planner.experiment;
        let shard_of = |position| Shard::of(position, shards).index;
        let open = planner.open_calibrations(tables);
        let calibration: BTreeSet<usize> = open.into_iter().map(|(position, _)| shard_of(position)).collect();
        // Which runs a cell needs is known only once it has its count.
        if !calibration.is_empty() && experiment.is_timed() {
            return Self { calibration, runs: (1..=shards).collect() };
        }

        let mut tasks = planner.of_sweep(tables);
        tasks.extend(planner.of_files(tables, files));
        if experiment.kind == Purpose::Scaling {
            tasks.extend((0..experiment.points.len()).flat_map(|index| planner.at_point(tables, index)));
        }
        let mut runs: BTreeSet<usize> = tasks.iter().map(|task| shard_of(task.position)).collect();
        if experiment.kind == Purpose::Frontier {
            let unsettled =
                planner.searches().into_iter().filter(|search| planner.standing(tables, search).next.is_some());
            runs.extend(unsettled.map(|search| shard_of(search.position)));
        }
        Self { calibration, runs }
    }

    pub fn is_empty(&self) -> bool {
        self.calibration.is_empty() && self.runs.is_empty()
    }
}
