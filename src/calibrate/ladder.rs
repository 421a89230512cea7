//! One instance at all its counts, and what is known of its threshold.

use anyhow::{Result, ensure};

use crate::generate::{Kind, Recipe};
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
    pub fn is_sat(self, count: usize) -> Option<bool> {
        if count < self.sat_below { Some(true) } else { self.unsat_from.filter(|&from| count >= from).map(|_| false) }
    }

    pub fn and(self, other: Self) -> Self {
        let unsat_from = self.unsat_from.into_iter().chain(other.unsat_from).min();
        Self { sat_below: self.sat_below.max(other.sat_below), unsat_from }
    }
}

#[derive(Default)]
pub(super) struct Ladder {
    pub bounds: Bounds,
    /// Counts at which the solver ran out of time.
    pub timed_out: Vec<usize>,
    /// The plan for the highest count known to be sat, with the search that found it and the nodes that took.
    foothold: Option<(Plan, Path, u64)>,
}

impl Ladder {
    pub fn new(bounds: Bounds) -> Self {
        Self { bounds, ..Self::default() }
    }

    /// Decides the instance at a count. `base` is its recipe at count 0.
    ///
    /// From a plan at a lower count it climbs: it adds constraints until one breaks the plan, and searches on from
    /// where the plan was found. So all of the climb costs about one search, and ends at the exact threshold.
    pub fn decide(&mut self, base: &Recipe, family: Kind, count: usize, limits: &Limits) -> Result<()> {
        let mut reached = if self.foothold.is_some() { self.bounds.sat_below - 1 } else { count };
        let mut instance = base.clone().with(family, base.count(family) + reached).generate()?;
        let mut further = base.constraints(family).skip(base.count(family) + reached);
        while self.bounds.is_sat(count).is_none() {
            let (mut path, mut nodes) = (Path::default(), 0);
            if let Some((plan, found_at, cost)) = &self.foothold {
                let Some(constraint) = further.next() else { break };
                let survives = constraint.holds(plan);
                instance.add(constraint)?;
                reached += 1;
                if survives {
                    self.bounds.sat_below = reached + 1;
                    continue;
                }
                if *cost >= NODES_WORTH_KEEPING {
                    (path, nodes) = (found_at.clone(), *cost);
                }
            }
            let report = native::resume(&instance, limits, &path);
            match report.outcome.verdict {
                Verdict::Sat(plan) => {
                    ensure!(
                        violations(&instance, &plan).is_empty(),
                        "the native solver gave an invalid plan for {base:?}"
                    );
                    self.bounds.sat_below = reached + 1;
                    self.foothold = Some((plan, report.path, nodes + report.outcome.nodes));
                }
                Verdict::Unsat => (self.bounds.unsat_from, self.foothold) = (Some(reached), None),
                Verdict::Unknown => {
                    self.timed_out.push(reached);
                    self.foothold = None;
                    if reached == count || limits.is_cancelled() {
                        break;
                    }
                    // A higher count may be easier to refute.
                    return self.decide(base, family, count, limits);
                }
            }
        }
        Ok(())
    }
}
