//! The rows that an experiment comes back to after its timed runs, to certify them or to take measures.

use std::collections::BTreeMap;

use super::plan::{Destination, Planner};
use crate::experiment::InstanceFile;
use crate::store::rows::RunRow;
use crate::store::table::Table;
use crate::store::{Shard, Tables};
use crate::tabular::Text;

/// Some rows on one instance that await more work.
pub(crate) struct Revisit {
    pub(super) destination: Destination,
    pub(super) rows: Vec<RunRow>,
    /// It decides the shard, and is the same for all work on the instance, so that no two shards change one row.
    pub position: usize,
    /// Whether a row is in this process's own table, where other shards cannot see it.
    is_own: bool,
}

impl Revisit {
    pub fn falls_to(&self, shard: Option<Shard>) -> bool {
        self.is_own || Shard::has(shard, self.position)
    }
}

/// One table, and which of its rows the experiment asks for.
pub(super) struct PlannedRows<'a> {
    pub table: &'a Table<RunRow>,
    destination: Destination,
    planner: Planner<'a>,
    position_of_file: BTreeMap<&'a Text, usize>,
}

impl<'a> PlannedRows<'a> {
    /// The files must have the names that the tables know them by.
    pub fn of(planner: Planner<'a>, tables: &'a Tables, files: &'a [InstanceFile]) -> [Self; 2] {
        let position_of_file = || files.iter().enumerate().map(|(position, file)| (&file.name, position)).collect();
        [(&tables.runs, Destination::Runs), (&tables.sweep, Destination::Sweep)].map(|(table, destination)| Self {
            table,
            destination,
            planner,
            position_of_file: position_of_file(),
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = &'a RunRow> {
        self.table.with_inherited().filter(|row| self.has(row))
    }

    fn has(&self, row: &RunRow) -> bool {
        let experiment = self.planner.experiment;
        let Some(family) = row.family.as_ref().filter(|_| row.is_generated()) else {
            return self.position_of_file.contains_key(&row.file);
        };
        let has_cell = match self.destination {
            Destination::Runs => {
                experiment.points.binary_search(&row.point()).is_ok() && experiment.families.contains(family)
            }
            Destination::Sweep => {
                experiment.sweep.as_ref().is_some_and(|sweep| sweep.point == row.point() && sweep.family == *family)
            }
        };
        has_cell && row.instance < experiment.instances as u64
    }

    /// There is none if no row awaits anything.
    pub fn revisit(&self, awaiting: impl Iterator<Item = &'a RunRow>) -> Option<Revisit> {
        let rows: Vec<RunRow> = awaiting.cloned().collect();
        let first = rows.first()?;
        let position = self.position_of_file.get(&first.file).copied().or_else(|| first.instance.try_into().ok())?;
        let is_own = rows.iter().any(|row| self.table.is_own(row));
        Some(Revisit { destination: self.destination, rows, position, is_own })
    }
}
