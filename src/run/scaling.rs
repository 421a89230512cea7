//! The order of a scaling experiment's runs.
//!
//! Points go from the smallest up, so that an experiment that is stopped has its cheap points whole. But a machine's
//! speed drifts, and points that are timed one after another would take that drift into the shape of their curve.
//! So of a cheap point only a few runs are made in its turn. The rest wait, and are mixed with those of other cheap
//! points before anything costly starts.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::Event;
use super::plan::{Destination, Task};
use super::runner::Spent;
use super::session::Session;
use crate::experiment::Point;

/// A run is cheap if it takes less than this, with generating its instance.
const CHEAP_SECONDS: f64 = 0.025;
/// It must also be far inside the time limit, since a solver's time-outs at one point decide whether it gets the next.
const CHEAP_SHARE_OF_LIMIT: f64 = 0.01;
/// The most work that may wait, in seconds of one core.
const MOST_SECONDS_WAITING: f64 = 120.0;
/// The logarithm of the most that one more step multiplies the time by, on the paper's families.
const GROWTH_PER_STEP: f64 = 0.4;

/// A point whose remaining runs are waiting.
struct Waiting {
    point: Point,
    tasks: Vec<Task>,
    spent: Duration,
    foreseen_seconds: f64,
}

/// A generous guess at how much longer a run takes at one point than at an earlier one.
fn growth(from: Point, to: Point) -> f64 {
    let in_users = (to.n as f64 / from.n as f64).max(1.0);
    in_users * (GROWTH_PER_STEP * to.k.saturating_sub(from.k) as f64).exp()
}

/// How many of a point's tasks are run in its turn: the first instance of each cell, and enough to fill the cores.
fn pilot_length(tasks: &[Task]) -> usize {
    let of_first_instance = tasks.iter().take_while(|task| task.instance == tasks[0].instance).count();
    of_first_instance.max(rayon::current_num_threads()).min(tasks.len())
}

impl Session<'_> {
    pub fn scale(&self) -> Result<()> {
        let points = || self.experiment.points.iter().copied().enumerate();
        let planned: Vec<Point> = points().filter(|&(index, _)| self.has_work(index)).map(|(_, point)| point).collect();
        (self.observer)(Event::Planned(&planned));

        let mut waiting = Vec::new();
        let mut latest: Option<(Point, Spent)> = None;
        // Asked again at each point, since retried time-outs can bring a solver back.
        for (index, point) in points().filter(|&(index, _)| self.has_work(index)) {
            let may_be_cheap = latest.is_none_or(|(earlier, cost)| self.is_cheap(cost, growth(earlier, point)));
            // A budget must not go on calibrating while cheap runs wait.
            if !may_be_cheap || self.options.budget.is_some() && self.lacks_counts(point) {
                self.run_waiting(&mut waiting)?;
            }
            let cost = self.take_turn(index, may_be_cheap, &mut waiting)?;
            if cost.runs > 0 {
                latest = Some((point, cost));
            }
        }
        self.run_waiting(&mut waiting)
    }

    fn lacks_counts(&self, point: Point) -> bool {
        let cells = self.experiment.cells_at(point);
        self.with_tables(|tables| cells.iter().any(|cell| self.planner.needs_count(tables, cell)))
    }

    fn has_work(&self, index: usize) -> bool {
        self.lacks_counts(self.experiment.points[index])
            || self.with_tables(|tables| !self.planner.at_point(tables, index).is_empty())
    }

    /// Whether runs that take so many times as long as these are cheap.
    fn is_cheap(&self, cost: Spent, factor: f64) -> bool {
        let most = CHEAP_SECONDS.min(CHEAP_SHARE_OF_LIMIT * self.experiment.time_limit_seconds);
        cost.undecided == 0 && cost.seconds_per_run() * factor < most
    }

    /// Calibrates a point, and makes its runs or leaves most of them waiting. Gives the cost of those that it made.
    fn take_turn(&self, index: usize, may_be_cheap: bool, waiting: &mut Vec<Waiting>) -> Result<Spent> {
        let point = self.experiment.points[index];
        let label = point.to_string();
        let start = Instant::now();
        self.calibrate(&self.experiment.cells_at(point))?;
        let mut pilot = self.own_share(self.with_tables(|tables| self.planner.at_point(tables, index)));
        let rest = if may_be_cheap { pilot.split_off(pilot_length(&pilot)) } else { Vec::new() };
        let pilot_cost = self.run_tasks(&label, &pilot, Destination::Runs)?;
        let spent = start.elapsed();

        let runs_left: usize = rest.iter().map(|task| task.turns.len()).sum();
        let foreseen_seconds = pilot_cost.seconds_per_run() * runs_left as f64;
        let can_wait = may_be_cheap && self.is_cheap(pilot_cost, 1.0) && foreseen_seconds <= MOST_SECONDS_WAITING;
        let already_waiting: f64 = waiting.iter().map(|other| other.foreseen_seconds).sum();
        if !can_wait || already_waiting + foreseen_seconds > MOST_SECONDS_WAITING {
            self.run_waiting(waiting)?;
        }
        if can_wait {
            waiting.push(Waiting { point, tasks: rest, spent, foreseen_seconds });
            return Ok(pilot_cost);
        }

        let resumed = Instant::now();
        let cost = pilot_cost + self.run_tasks(&label, &rest, Destination::Runs)?;
        (self.observer)(Event::PointFinished { point, spent: spent + resumed.elapsed() });
        Ok(cost)
    }

    fn run_waiting(&self, waiting: &mut Vec<Waiting>) -> Result<()> {
        let label = match &waiting[..] {
            [] => return Ok(()),
            [only] => only.point.to_string(),
            several => format!("{} quick points", several.len()),
        };
        let mut tasks: Vec<Task> = waiting.iter_mut().flat_map(|each| std::mem::take(&mut each.tasks)).collect();
        // In a fixed order, one cell would always find the caches as the largest point left them.
        let shuffle = BuildHasherDefault::<DefaultHasher>::default();
        tasks.sort_by_cached_key(|task| (task.instance, shuffle.hash_one(task.position)));
        let start = Instant::now();
        self.run_tasks(&label, &tasks, Destination::Runs)?;

        let together = start.elapsed();
        let foreseen_together: f64 = waiting.iter().map(|each| each.foreseen_seconds).sum();
        for Waiting { point, spent, foreseen_seconds, .. } in waiting.drain(..) {
            let share = foreseen_seconds / foreseen_together.max(f64::MIN_POSITIVE);
            (self.observer)(Event::PointFinished { point, spent: spent + together.mul_f64(share) });
        }
        Ok(())
    }
}
