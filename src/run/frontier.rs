//! The search for the largest k at which a solver's median time is under the limit.
//!
//! It keeps no state: where it stands is read off the rows, by walking the same steps again. It climbs in growing
//! strides and then bisects, and runs only as many instances as could settle a median.

use std::collections::BTreeSet;
use std::ops::Range;

use super::plan::{Planner, Task};
use crate::experiment::Point;
use crate::generate::Kind;
use crate::store::Tables;
use crate::store::rows::RunRow;

/// A failed probe costs half its instances the whole limit, so strides stay short enough to fail rarely.
const LONGEST_STRIDE: usize = 8;

/// Where one solver's search stands.
pub(crate) struct Position {
    /// The largest point found under the limit, and the smallest found over it.
    pub reached: Option<Point>,
    pub missed: Option<Point>,
    /// The point to try next, and the instances that are sure to be needed there.
    pub next: Option<(Point, Range<usize>)>,
}

enum Probe {
    Under,
    Over,
    Needs(Range<usize>),
}

impl Planner<'_> {
    fn probe(&self, tables: &Tables, point: Point, solver: usize) -> Probe {
        let instances = self.experiment.instances;
        let (mut under_needed, mut over_needed) = (instances / 2 + 1, instances.div_ceil(2));
        let group = self
            .recipe(tables, point, Kind::Sod)
            .map(|recipe| self.group(&RunRow::of_recipe(Kind::Sod, &recipe), solver));
        for instance in 0.. {
            let row = group.clone().and_then(|group| tables.runs.get(&(group, instance as u64)));
            match row.filter(|&row| !self.is_due(Some(row))) {
                None => return Probe::Needs(instance..instance + under_needed.min(over_needed)),
                Some(row) if row.status.is_verdict() && row.solve_seconds <= self.experiment.time_limit_seconds => {
                    under_needed -= 1;
                }
                Some(_) => over_needed -= 1,
            }
            if under_needed == 0 || over_needed == 0 {
                break;
            }
        }
        if under_needed == 0 { Probe::Under } else { Probe::Over }
    }

    pub fn position(&self, tables: &Tables, solver: usize) -> Position {
        let points = &self.experiment.points;
        let (mut reached, mut missed, mut stride) = (None::<usize>, None::<usize>, 1);
        let next = loop {
            let index = match (reached, missed) {
                (None, None) => 0,
                (Some(reached), None) if reached + 1 < points.len() => (reached + stride).min(points.len() - 1),
                (Some(reached), Some(missed)) if reached + 1 < missed => reached.midpoint(missed),
                _ => break None,
            };
            match self.probe(tables, points[index], solver) {
                Probe::Under => (reached, stride) = (Some(index), (2 * stride).min(LONGEST_STRIDE)),
                Probe::Over => missed = Some(index),
                Probe::Needs(instances) => break Some((points[index], instances)),
            }
        };
        Position { reached: reached.map(|index| points[index]), missed: missed.map(|index| points[index]), next }
    }

    /// The points that these solvers are to try next.
    pub fn next_frontier_points(&self, tables: &Tables, solvers: &[usize]) -> BTreeSet<Point> {
        solvers.iter().filter_map(|&solver| Some(self.position(tables, solver).next?.0)).collect()
    }

    /// The runs that these solvers need next at a calibrated point, where they take turns on each instance.
    pub fn frontier_tasks(&self, tables: &Tables, solvers: &[usize], point: Point) -> Vec<Task> {
        let Some(recipe) = self.recipe(tables, point, Kind::Sod) else { return Vec::new() };
        let at_point = |&solver: &usize| {
            self.position(tables, solver).next.filter(|next| next.0 == point).map(|next| (solver, next.1))
        };
        let wanted: Vec<_> = solvers.iter().filter_map(at_point).collect();
        let tasks = (0..self.experiment.instances).flat_map(|instance| {
            let solvers: Vec<_> =
                wanted.iter().filter(|(_, range)| range.contains(&instance)).map(|(solver, _)| *solver).collect();
            self.generated(&tables.runs, (Kind::Sod, &recipe), instance..instance + 1, &solvers, 0)
        });
        tasks.collect()
    }
}
