//! The region engine: plans a long workflow one region at a time, each with the tree search.
//!
//! A region is some new steps and the planned steps nearest to them. It is first solved with all other planned steps
//! pinned to their users. If that fails it is solved on its own, where a failure refutes the instance. If neither
//! settles it, the region takes in more planned steps. In the end it holds them all and nothing is pinned, so the
//! engine is complete.
//!
//! Invariant: the planned steps have users that satisfy every disjunction among them, within the capacities. So once
//! all are planned, that is a valid plan.

mod subinstance;

use self::subinstance::Subinstance;
use super::engine::{Controller, Engine};
use super::graph::Graph;
use super::path::Path;
use super::search::{self, Weights};
use super::width::width;
use crate::model::{Family, Instance, Plan, User};
use crate::solve::Verdict;

/// The tree search runs in slices of this much work.
const SLICE: u64 = 32;
/// A unit of its work counts once for every so many steps of the region.
const STEPS_PER_UNIT: usize = 56;
/// The engine counts as promising until one region of a larger component has taken this much work.
const PROMISING_WORK: u64 = 20_000;
/// With fewer new steps in a region, setting its search up would take most of the time.
const SHORTEST_STRIDE: usize = 16;

/// What the search of a region is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    /// A plan that fits the pinned steps.
    Extend,
    /// To show that the region has no plan even on its own.
    Refute,
}

/// The search of one region.
struct Attempt {
    aim: Aim,
    /// The region's steps, the new ones first.
    steps: Vec<usize>,
    /// Whether nothing outside the region restricts it, so that a failure refutes the instance.
    is_relaxation: bool,
    search: Box<dyn Engine>,
}

#[derive(Default)]
struct Region {
    new_steps: usize,
    /// The most planned steps that it takes in.
    old_steps: usize,
    is_whole_component: bool,
    /// The work of all its attempts.
    work: u64,
}

pub(super) struct RegionSearch<'a> {
    instance: &'a Instance,
    constraints: &'a Family,
    weights: Weights,
    /// The usual number of new steps in a region.
    stride: usize,
    graph: Graph,
    /// The steps in the order in which they are planned.
    order: Vec<usize>,
    /// How many of them are planned.
    planned: usize,
    /// By step, for the planned ones.
    users: Vec<Option<User>>,
    region: Region,
    attempt: Option<Attempt>,
    /// Work that has been granted and not yet done. It is negative after a turn has overrun.
    credit: i64,
    nodes: u64,
}

impl<'a> RegionSearch<'a> {
    pub fn new(instance: &'a Instance, constraints: &'a Family, weights: &Weights) -> Self {
        Self::with_stride(
            instance,
            constraints,
            weights,
            width(instance.step_count(), constraints).max(SHORTEST_STRIDE),
        )
    }

    /// Every stride gives the same verdict. Tests take short ones, so that small instances have many regions.
    pub fn with_stride(instance: &'a Instance, constraints: &'a Family, weights: &Weights, stride: usize) -> Self {
        let graph = Graph::new(instance.step_count(), constraints);
        Self {
            instance,
            constraints,
            weights: weights.clone(),
            stride,
            order: graph.planning_order(),
            graph,
            planned: 0,
            users: vec![None; instance.step_count()],
            region: Region::default(),
            attempt: None,
            credit: 0,
            nodes: 0,
        }
    }

    /// A component that is no longer than three strides is one region.
    fn next_region(&self) -> Region {
        let unplanned = &self.order[self.planned..];
        let component = self.graph.component_of(unplanned[0]);
        let left = unplanned.iter().take_while(|&&step| self.graph.component_of(step) == component).count();
        let is_start = left == self.graph.component_size(component);
        let is_whole_component = is_start && left <= 3 * self.stride;
        let (new_steps, old_steps) = match (is_whole_component, is_start) {
            (true, _) => (left, 0),
            (false, true) => (2 * self.stride, 0),
            (false, false) => (left.min(self.stride), self.stride + self.stride / 4),
        };
        Region { new_steps, old_steps, is_whole_component, work: 0 }
    }

    fn begin(&mut self, aim: Aim) -> Attempt {
        let new_steps = &self.order[self.planned..][..self.region.new_steps];
        let steps = self.graph.grow(new_steps, self.region.old_steps, |step| self.users[step].is_some());
        let pinned: &[Option<User>] = if aim == Aim::Extend { &self.users } else { &[] };
        let part = Subinstance::new(self.instance, self.constraints, &self.graph, &steps, pinned);
        self.spend(part.work());
        let search = search::start(&part.instance, &part.constraints, &self.weights, &Path::default());
        Attempt { aim, steps, is_relaxation: part.is_relaxation, search }
    }

    fn spend(&mut self, work: u64) {
        self.credit = self.credit.saturating_sub_unsigned(work);
        self.region.work += work;
    }

    /// Searches on for a slice.
    fn advance(&mut self, controller: &dyn Controller) -> Option<Verdict> {
        let mut attempt = self.attempt.take().unwrap_or_else(|| {
            self.region = self.next_region();
            self.begin(Aim::Extend)
        });
        self.spend(SLICE * attempt.steps.len().div_ceil(STEPS_PER_UNIT) as u64);
        let Some(verdict) = attempt.search.run(SLICE, controller) else {
            self.attempt = Some(attempt);
            return None;
        };
        self.nodes += attempt.search.nodes();
        match (attempt.aim, verdict) {
            (_, Verdict::Unknown) => return Some(Verdict::Unknown),
            (_, Verdict::Unsat) if attempt.is_relaxation => return Some(Verdict::Unsat),
            (_, Verdict::Unsat) => self.attempt = Some(self.begin(Aim::Refute)),
            (Aim::Extend, Verdict::Sat(plan)) => return self.adopt(&attempt.steps, &plan).map(Verdict::Sat),
            (Aim::Refute, Verdict::Sat(_)) => {
                self.region.old_steps += self.region.old_steps.max(self.stride).div_ceil(3);
                self.attempt = Some(self.begin(Aim::Extend));
            }
        }
        None
    }

    /// Gives a region's steps the users of its plan. Returns the whole plan if no step is left.
    fn adopt(&mut self, steps: &[usize], plan: &Plan) -> Option<Plan> {
        for (&step, &user) in steps.iter().zip(plan.users()) {
            self.users[step] = Some(user);
        }
        self.planned += self.region.new_steps;
        self.users.iter().copied().collect()
    }
}

impl Engine for RegionSearch<'_> {
    fn run(&mut self, work: u64, controller: &dyn Controller) -> Option<Verdict> {
        self.credit = self.credit.saturating_add_unsigned(work);
        while self.credit > 0 {
            if controller.should_stop() {
                return Some(Verdict::Unknown);
            }
            if let Some(verdict) = self.advance(controller) {
                return Some(verdict);
            }
        }
        None
    }

    fn nodes(&self) -> u64 {
        self.nodes + self.attempt.as_ref().map_or(0, |attempt| attempt.search.nodes())
    }

    fn is_promising(&self) -> bool {
        self.region.is_whole_component || self.region.work < PROMISING_WORK
    }

    fn bytes(&self) -> usize {
        self.graph.bytes() + self.attempt.as_ref().map_or(0, |attempt| attempt.search.bytes())
    }
}
