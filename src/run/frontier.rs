//! The search for the largest k at which a solver's median time is under the limit.
//!
//! It keeps no state: where it stands is read off the rows, by walking the same steps again. It climbs in growing
//! strides and then bisects, and runs only as many instances as could settle a median.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::plan::{Planner, Task};
use crate::experiment::{Cell, FamilyName, Parameters, Point};
use crate::store::Tables;
use crate::store::rows::RunRow;

/// A failed probe costs half its instances the whole limit, so strides stay short enough to fail rarely.
const LONGEST_STRIDE: usize = 8;

/// One solver's search, on one family with one setting of the parameters.
pub(crate) struct FrontierSearch {
    pub family: FamilyName,
    pub parameters: Parameters,
    /// Its position in the experiment's list of solvers.
    pub solver: usize,
    /// Its place among all searches, which decides its shard.
    pub position: usize,
}

impl FrontierSearch {
    fn cell_at(&self, point: Point) -> Cell {
        Cell { point, family: self.family.clone(), parameters: self.parameters.clone() }
    }
}

/// Where a search stands.
pub(crate) struct Standing {
    /// The largest point found under the limit.
    pub reached: Option<Point>,
    /// The smallest point found over it.
    pub missed: Option<Point>,
    /// The point to try next, and the instances that are sure to be needed there.
    pub next: Option<(Point, Range<usize>)>,
}

/// What the rows say of a median.
enum Median {
    Under,
    Over,
    Needs(Range<usize>),
}

impl Planner<'_> {
    pub fn searches(&self) -> Vec<FrontierSearch> {
        let mut searches = Vec::new();
        for cell in self.experiment.points.iter().take(1).flat_map(|&point| self.experiment.cells_at(point)) {
            for solver in 0..self.experiment.solvers.len() {
                let Cell { family, parameters, .. } = cell.clone();
                searches.push(FrontierSearch { family, parameters, solver, position: searches.len() });
            }
        }
        searches
    }

    fn median(&self, tables: &Tables, search: &FrontierSearch, point: Point) -> Median {
        let group = self.batch(tables, &search.cell_at(point)).map(|batch| self.group(&batch, search.solver));
        let is_in_time =
            |row: &RunRow| row.status.is_verdict() && row.solve_seconds <= self.experiment.time_limit_seconds;
        let mut under_needed = self.experiment.instances / 2 + 1;
        let mut over_needed = self.experiment.instances.div_ceil(2);
        let mut instance = 0;
        while under_needed > 0 && over_needed > 0 {
            let row = group.clone().and_then(|group| tables.runs.get(&(group, instance as u64)));
            match row.filter(|&row| !self.is_due(Some(row))) {
                None => return Median::Needs(instance..instance + under_needed.min(over_needed)),
                Some(row) if is_in_time(row) => under_needed -= 1,
                Some(_) => over_needed -= 1,
            }
            instance += 1;
        }
        if under_needed == 0 { Median::Under } else { Median::Over }
    }

    pub fn standing(&self, tables: &Tables, search: &FrontierSearch) -> Standing {
        let points = &self.experiment.points;
        let mut reached: Option<usize> = None;
        let mut missed: Option<usize> = None;
        let mut stride = 1;
        let next = loop {
            let index = match (reached, missed) {
                (None, None) => 0,
                (Some(reached), None) if reached + 1 < points.len() => (reached + stride).min(points.len() - 1),
                (Some(reached), Some(missed)) if reached + 1 < missed => reached.midpoint(missed),
                _ => break None,
            };
            match self.median(tables, search, points[index]) {
                Median::Under => {
                    reached = Some(index);
                    stride = (2 * stride).min(LONGEST_STRIDE);
                }
                Median::Over => missed = Some(index),
                Median::Needs(instances) => break Some((points[index], instances)),
            }
        };
        Standing { reached: reached.map(|index| points[index]), missed: missed.map(|index| points[index]), next }
    }

    /// The cells that these searches are to try next, each with the instances that each solver needs there.
    fn next_steps(&self, tables: &Tables, searches: &[FrontierSearch]) -> BTreeMap<Cell, Vec<(usize, Range<usize>)>> {
        let mut steps: BTreeMap<Cell, Vec<_>> = BTreeMap::new();
        for search in searches {
            if let Some((point, instances)) = self.standing(tables, search).next {
                steps.entry(search.cell_at(point)).or_default().push((search.solver, instances));
            }
        }
        steps
    }

    /// From the smallest point up.
    pub(super) fn next_frontier_cells(&self, tables: &Tables, searches: &[FrontierSearch]) -> Vec<Cell> {
        self.next_steps(tables, searches).into_keys().collect()
    }

    /// The runs that these searches need next in cells that have their counts. Solvers take turns on each instance.
    pub(super) fn frontier_tasks(&self, tables: &Tables, searches: &[FrontierSearch]) -> Vec<Task> {
        let mut tasks = Vec::new();
        for (cell, needs) in self.next_steps(tables, searches) {
            let Some(batch) = self.batch(tables, &cell).map(Arc::new) else { continue };
            for instance in 0..self.experiment.instances {
                let in_need = needs.iter().filter(|(_, instances)| instances.contains(&instance));
                let solvers: Vec<usize> = in_need.map(|&(solver, _)| solver).collect();
                tasks.extend(self.tasks(&tables.runs, &batch, instance..instance + 1, &solvers, 0));
            }
        }
        tasks
    }
}
