//! One instance at all its counts, and what is known of its threshold.

use super::error::CalibrationError;
use super::growing::Growing;
use crate::model::{Plan, violations};
use crate::solve::native::{self, Path};
use crate::solve::{Limits, Verdict};

/// A search that has cost less than this starts afresh, since its early decisions knew fewer constraints.
const NODES_WORTH_KEEPING: u64 = 2000;

/// The instance is sat at every count below `sat_below`, and unsat from `unsat_from` on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub sat_below: usize,
    pub unsat_from: Option<usize>,
}

impl Bounds {
    /// The verdict at a count, if it is known.
    pub fn is_sat(self, count: usize) -> Option<bool> {
        if count < self.sat_below {
            Some(true)
        } else if self.unsat_from.is_some_and(|from| count >= from) {
            Some(false)
        } else {
            None
        }
    }

    /// What both say together.
    #[cfg(feature = "harness")]
    pub fn and(self, other: Self) -> Self {
        let unsat_from = self.unsat_from.into_iter().chain(other.unsat_from).min();
        Self { sat_below: self.sat_below.max(other.sat_below), unsat_from }
    }
}

/// A plan for the highest count that is known to be sat, and where the search stood when it found the plan.
struct LastPlan {
    plan: Plan,
    path: Path,
    /// What the search has cost since it last started afresh.
    nodes: u64,
}

/// The counts of one instance, which are climbed from one plan to the next.
pub(super) struct Ladder {
    /// The instance's number.
    pub number: u64,
    pub bounds: Bounds,
    /// Counts at which the solver ran out of time.
    timed_out: Vec<usize>,
    last_plan: Option<LastPlan>,
}

impl Ladder {
    pub fn new(number: u64, bounds: Bounds) -> Self {
        Self { number, bounds, timed_out: Vec::new(), last_plan: None }
    }

    /// Whether the instance has no verdict at a count, and has not been tried there.
    pub fn is_open(&self, count: usize) -> bool {
        self.bounds.is_sat(count).is_none() && !self.timed_out.contains(&count)
    }

    /// Climbs from count 0 with the local search alone, which has some turns of work at each count. For each turn, it
    /// gives the first count at which that turn and those before it find no plan. It takes no notice of what is known,
    /// so the answer is the same after an interruption.
    pub fn climb_by_local_search<const TURNS: usize>(
        &mut self,
        growing: &Growing,
        ceiling: usize,
        turns: [u64; TURNS],
        limits: &Limits,
    ) -> Result<[usize; TURNS], CalibrationError> {
        let mut current = growing.instance(self.number, 0)?;
        let mut plan: Option<Plan> = None;
        let mut heights = [ceiling + 1; TURNS];
        loop {
            if !current.still_allows(plan.as_ref()) {
                let found = native::find_plan(&current.instance, plan.as_ref(), &turns, limits);
                for height in &mut heights[..found.as_ref().map_or(TURNS, |&(_, turn)| turn)] {
                    *height = current.count.min(*height);
                }
                match found {
                    Some((found, _)) if violations(&current.instance, &found).is_empty() => plan = Some(found),
                    Some(_) => return Err(self.invalid_plan(growing, current.count)),
                    None => break,
                }
            }
            if current.count == ceiling {
                break;
            }
            current.grow();
        }
        if heights[TURNS - 1] >= self.bounds.sat_below {
            self.bounds.sat_below = heights[TURNS - 1];
            self.last_plan = plan.map(|plan| LastPlan { plan, path: Path::default(), nodes: 0 });
        }
        Ok(heights)
    }

    /// Keeps the next search from starting below a count, where a refutation would cost more than is needed.
    pub fn skip_to(&mut self, count: usize) {
        if self.bounds.sat_below < count {
            self.last_plan = None;
        }
    }

    fn invalid_plan(&self, growing: &Growing, count: usize) -> CalibrationError {
        CalibrationError::InvalidPlan(growing.at(count).numbered(self.number).to_string())
    }

    /// Decides the instance at a count, unless time runs out.
    pub fn decide(&mut self, growing: &Growing, count: usize, limits: &Limits) -> Result<(), CalibrationError> {
        // If time runs out on the way up, the count itself is tried, since it may be easier to refute.
        while self.is_open(count) && !limits.is_cancelled() {
            self.climb(growing, count, count, limits)?;
        }
        Ok(())
    }

    /// Finds the count at which the instance turns unsat, if there is one up to the ceiling. Past a count that runs
    /// out of time it takes ever longer strides, and leaves the counts between them open.
    pub fn find_threshold(
        &mut self,
        growing: &Growing,
        ceiling: usize,
        limits: &Limits,
    ) -> Result<(), CalibrationError> {
        let mut start = self.bounds.sat_below;
        let mut stride = 1;
        while start <= ceiling && self.is_open(start) && !limits.is_cancelled() {
            self.climb(growing, start, ceiling, limits)?;
            start = ceiling.min(start.max(self.bounds.sat_below) + stride);
            stride *= 2;
        }
        Ok(())
    }

    /// Works up to the `target` count, and stops early at an unsat count or a time-out. Without a plan to carry
    /// upwards, it begins with a search at the `start` count.
    ///
    /// It adds constraints until one breaks the plan, and then searches on from where the plan was found. So all of
    /// the climb costs about one search, and it ends at the exact threshold.
    fn climb(
        &mut self,
        growing: &Growing,
        start: usize,
        target: usize,
        limits: &Limits,
    ) -> Result<(), CalibrationError> {
        let first = if self.last_plan.is_some() { self.bounds.sat_below } else { start };
        let mut current = growing.instance(self.number, first)?;
        loop {
            if !current.still_allows(self.last_plan.as_ref().map(|last| &last.plan)) {
                let kept = self.last_plan.take().filter(|last| last.nodes >= NODES_WORTH_KEEPING);
                let nodes_before = kept.as_ref().map_or(0, |last| last.nodes);
                let path = kept.map(|last| last.path).unwrap_or_default();
                let report = native::resume(&current.instance, limits, &path);
                match report.outcome.verdict {
                    Verdict::Sat(plan) if violations(&current.instance, &plan).is_empty() => {
                        let nodes = nodes_before + report.outcome.nodes;
                        self.last_plan = Some(LastPlan { plan, path: report.path, nodes });
                    }
                    Verdict::Sat(_) => return Err(self.invalid_plan(growing, current.count)),
                    Verdict::Unsat => {
                        self.bounds.unsat_from = Some(current.count);
                        return Ok(());
                    }
                    Verdict::Unknown => {
                        self.timed_out.push(current.count);
                        return Ok(());
                    }
                }
            }
            self.bounds.sat_below = current.count + 1;
            if current.count == target || self.bounds.is_sat(current.count + 1).is_some() || limits.is_cancelled() {
                return Ok(());
            }
            current.grow();
        }
    }
}
