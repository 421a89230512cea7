//! Which unsat answers an experiment has yet to certify.

use std::collections::{BTreeMap, BTreeSet};

use super::plan::Planner;
use super::revisit::{PlannedRows, Revisit};
use super::runner::to_microseconds;
use crate::experiment::InstanceFile;
use crate::race::{RowCause, Status};
use crate::store::Tables;
use crate::store::rows::{Group, RunRow};
use crate::tabular::Text;

/// An instance that some rows say is unsat.
pub(crate) struct UnsatInstance {
    /// The rows that await the check.
    pub revisit: Revisit,
    /// Another solver's row on this instance, if that is certified already.
    pub(super) certified: Option<RunRow>,
}

impl Planner<'_> {
    /// From the smallest point up. The files must have the names that the tables know them by.
    pub fn uncertified(&self, tables: &Tables, files: &[InstanceFile]) -> Vec<UnsatInstance> {
        if self.experiment.certify.is_none() {
            return Vec::new();
        }
        PlannedRows::of(*self, tables, files).iter().flat_map(|planned| self.uncertified_in(planned)).collect()
    }

    fn uncertified_in(&self, planned: &PlannedRows) -> Vec<UnsatInstance> {
        let table = planned.table;

        // Files of one size count as one sample.
        let mut samples: BTreeMap<Group, BTreeMap<(&Text, u64), Vec<&RunRow>>> = BTreeMap::new();

        let has_disputes = table.with_inherited().any(RunRow::is_contradicted_unsat);
        let sat_rows = table.with_inherited().filter(|row| has_disputes && row.status == Status::Sat);
        let with_plan: BTreeSet<_> = sat_rows.map(RunRow::instance_key).collect();
        // A proof settles a dispute with a solver that showed no plan.
        let is_disputed = |row: &RunRow| row.is_contradicted_unsat() && !with_plan.contains(&row.instance_key());
        let says_unsat = |row: &RunRow| row.status == Status::Unsat || row.has_refused_proof() || is_disputed(row);
        for row in planned.iter().filter(|row| says_unsat(row)) {
            let sample = Group { file: Text::default(), ..row.instance_key().0 };
            samples.entry(sample).or_default().entry((&row.file, row.instance)).or_default().push(row);
        }
        let most = self.experiment.certify.most_instances();
        let chosen = samples.into_values().flat_map(|instances| instances.into_values().take(most));
        let unsat = |rows: Vec<&RunRow>| {
            Some(UnsatInstance {
                revisit: planned.revisit(rows.iter().copied().filter(|row| self.awaits_check(row)))?,
                certified: rows.iter().find(|row| row.certified == Some(true)).map(|&row| row.clone()),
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
