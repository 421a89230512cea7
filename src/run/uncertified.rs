//! Which unsat answers an experiment has yet to certify.

use std::collections::{BTreeMap, BTreeSet};

use super::plan::{Destination, Planner};
use super::runner::to_microseconds;
use crate::experiment::InstanceFile;
use crate::race::{RowCause, Status};
use crate::store::rows::{Group, RunRow};
use crate::store::table::Table;
use crate::store::{Shard, Tables};
use crate::tabular::Text;

/// An instance that some rows say is unsat.
pub(crate) struct UnsatInstance {
    pub(super) destination: Destination,
    /// The rows that await the check.
    pub(super) rows: Vec<RunRow>,
    /// Another solver's row on this instance, if that is certified already.
    pub(super) certified: Option<RunRow>,
    /// Its place among the instances of its kind, which decides its shard.
    pub position: usize,
    /// Whether a row is in this process's own table, where other shards cannot see it.
    is_own: bool,
}

impl UnsatInstance {
    pub fn falls_to(&self, shard: Option<Shard>) -> bool {
        self.is_own || Shard::has(shard, self.position)
    }
}

impl Planner<'_> {
    /// From the smallest point up. The files must have the names that the tables know them by.
    pub fn uncertified(&self, tables: &Tables, files: &[InstanceFile]) -> Vec<UnsatInstance> {
        let experiment = self.experiment;
        if experiment.certify.is_none() {
            return Vec::new();
        }
        let file_names: BTreeSet<&Text> = files.iter().map(|file| &file.name).collect();
        let is_in_sample = |row: &RunRow| row.instance < experiment.instances as u64;
        let is_planned = |row: &RunRow| match row.family.as_ref().filter(|_| row.is_generated()) {
            Some(family) => {
                let has_point = experiment.points.binary_search(&row.point()).is_ok();
                has_point && experiment.families.contains(family) && is_in_sample(row)
            }
            None => file_names.contains(&row.file),
        };
        let is_swept = |row: &RunRow| {
            let sweep = experiment.sweep.as_ref();
            sweep.is_some_and(|sweep| sweep.point == row.point() && row.family.as_ref() == Some(&sweep.family))
        };
        let mut uncertified = self.uncertified_in(&tables.runs, Destination::Runs, &is_planned);
        uncertified
            .extend(self.uncertified_in(&tables.sweep, Destination::Sweep, &|row| is_swept(row) && is_in_sample(row)));
        uncertified
    }

    fn uncertified_in(
        &self,
        table: &Table<RunRow>,
        destination: Destination,
        is_meant: &dyn Fn(&RunRow) -> bool,
    ) -> Vec<UnsatInstance> {
        // Files of one size count as one sample.
        let mut samples: BTreeMap<Group, BTreeMap<(&Text, u64), Vec<&RunRow>>> = BTreeMap::new();

        let has_disputes = table.with_inherited().any(RunRow::is_contradicted_unsat);
        let sat_rows = table.with_inherited().filter(|row| has_disputes && row.status == Status::Sat);
        let with_plan: BTreeSet<_> = sat_rows.map(RunRow::instance_key).collect();
        // A proof settles a dispute with a solver that showed no plan.
        let is_disputed = |row: &RunRow| row.is_contradicted_unsat() && !with_plan.contains(&row.instance_key());
        let says_unsat = |row: &RunRow| row.status == Status::Unsat || row.has_refused_proof() || is_disputed(row);
        for row in table.with_inherited().filter(|row| says_unsat(row) && is_meant(row)) {
            let sample = Group { file: Text::default(), ..row.instance_key().0 };
            samples.entry(sample).or_default().entry((&row.file, row.instance)).or_default().push(row);
        }
        let most = self.experiment.certify.most_instances();
        let chosen = samples.into_values().flat_map(|instances| instances.into_values().take(most).enumerate());
        let unsat = |(rank, rows): (usize, Vec<&RunRow>)| {
            let awaiting: Vec<RunRow> = rows.iter().copied().filter(|row| self.awaits_check(row)).cloned().collect();
            let first = awaiting.first()?;
            Some(UnsatInstance {
                destination,
                certified: rows.iter().find(|row| row.certified == Some(true)).map(|&row| row.clone()),
                position: usize::try_from(first.instance).ok().filter(|_| first.is_generated()).unwrap_or(rank),
                is_own: awaiting.iter().any(|row| table.is_own(row)),
                rows: awaiting,
            })
        };
        chosen.filter_map(unsat).collect()
    }

    fn awaits_check(&self, row: &RunRow) -> bool {
        let has_more_time = row.check_seconds < Some(to_microseconds(self.experiment.check_time_limit()));
        match row.certified {
            _ if row.has_refused_proof() => false,
            None => true,
            Some(true) => row.is_contradicted_unsat(),
            Some(false) => self.retry_failed || has_more_time && row.cause == Some(RowCause::CheckTimeLimit),
        }
    }
}
