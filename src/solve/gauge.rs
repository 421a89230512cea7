//! How far a solve has come, as another thread sees it. It serves the program and the Python package, and is no stable
//! interface.
//!
//! The solve only adds up its nodes. The reader samples the tree by itself, so the solve's time and nodes stay as they
//! are.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::estimate::RefutationSize;
use super::limits::SolveClock;
use super::native::TreeSampler;
use super::{Limits, Verdict};
use crate::model::Instance;
use crate::words::{in_one_unit, in_round_figures};

/// Sampling stops once the top of the interval is within this factor of the estimate.
const CLOSE_ENOUGH: f64 = 1.1;
const SAMPLES_TO_TRUST: usize = 100;
/// More time is no advice to give for a refutation that takes longer than a month.
const SECONDS_IN_REACH: f64 = 30.0 * 86_400.0;

/// What a solve has done so far, on all its threads.
#[derive(Debug, Default)]
pub(crate) struct NodeCounts {
    pub of_tree: AtomicU64,
    pub of_others: AtomicU64,
    pub has_verdict: AtomicBool,
}

/// Watches one solve of the native solver, from its creation on.
#[derive(Clone)]
pub struct Gauge {
    instance: Arc<Instance>,
    counts: Arc<NodeCounts>,
    start: Instant,
}

impl Gauge {
    /// A shorter solve shows no progress.
    pub const QUIET_TIME: Duration = Duration::from_secs(1);
    /// The time between two readings.
    pub const INTERVAL: Duration = Duration::from_millis(250);

    /// Its time counts from now.
    #[must_use]
    pub fn new(instance: Arc<Instance>) -> Self {
        Self { instance, counts: Arc::default(), start: Instant::now() }
    }

    /// The limits to give to the solve.
    #[must_use]
    pub fn attached_to(&self, limits: Limits) -> Limits {
        Limits { node_counts: Some(Arc::clone(&self.counts)), ..limits }
    }

    /// For the thread that watches.
    #[must_use]
    pub fn reader(&self) -> GaugeReader<'_> {
        GaugeReader { gauge: self, sampler: None, has_met_plan: false }
    }
}

/// Its estimate gets better with each reading.
pub struct GaugeReader<'a> {
    gauge: &'a Gauge,
    /// It is set up at the first reading.
    sampler: Option<TreeSampler<'a>>,
    has_met_plan: bool,
}

impl GaugeReader<'_> {
    /// One of a series. It takes up to a fifth of [`Gauge::INTERVAL`].
    pub fn read(&mut self) -> Reading {
        self.read_within(Gauge::INTERVAL / 5)
    }

    /// The reading of a solve that was stopped. It takes little beside that solve, even if that was short.
    pub fn read_last(&mut self) -> Reading {
        self.read_within(Gauge::INTERVAL.min(self.gauge.start.elapsed() / 4))
    }

    fn read_within(&mut self, time: Duration) -> Reading {
        const WORK_PER_SLICE: u64 = 64;
        let Gauge { instance, counts, start } = self.gauge;
        let seconds = start.elapsed().as_secs_f64();
        let [of_tree, of_others] = [&counts.of_tree, &counts.of_others].map(|count| count.load(Relaxed));
        let is_proving = counts.has_verdict.load(Relaxed);

        let sampler = self.sampler.get_or_insert_with(|| TreeSampler::new(instance));
        let size = |sampler: &TreeSampler| RefutationSize::of_samples(sampler.samples(), 0.0);
        let is_settled = sampler.samples().len() >= SAMPLES_TO_TRUST
            && size(sampler).is_some_and(|size| size.nodes_high <= CLOSE_ENOUGH * size.nodes);
        let (no_limits, end) = (Limits::default(), Instant::now() + time);
        let clock = SolveClock::start(&no_limits);
        while !(is_settled || is_proving || self.has_met_plan) && Instant::now() < end {
            self.has_met_plan = matches!(sampler.run(WORK_PER_SLICE, &clock), Some(Verdict::Sat(_)));
        }

        // Past the estimate, the top of its interval is the better guess.
        let totals = size(sampler).filter(|_| !is_proving && of_tree > 0).map(|size| [size.nodes, size.nodes_high]);
        let nodes_left = totals.into_iter().flatten().map(|total| total - of_tree as f64).find(|&left| left > 0.0);
        Reading {
            seconds,
            nodes: of_tree + of_others,
            nodes_left,
            seconds_left: nodes_left.map(|left| left * seconds / of_tree as f64),
            is_led_by_tree: of_tree >= of_others,
            is_proving,
        }
    }
}

/// How far a solve has come.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    /// By the clock on the wall.
    pub seconds: f64,
    /// Of all engines.
    pub nodes: u64,
    /// Of the tree search, if there is no plan. There is none until enough of the tree has been sampled.
    pub nodes_left: Option<f64>,
    /// What those take at the speed so far.
    pub seconds_left: Option<f64>,
    /// If not, another engine is likely to end first.
    is_led_by_tree: bool,
    is_proving: bool,
}

impl Reading {
    fn so_far(&self) -> String {
        let decimals = usize::from(self.seconds < 10.0);
        format!("{:.decimals$} s, {} nodes", self.seconds, in_round_figures(self.nodes as f64))
    }

    /// For a line that is redrawn.
    #[must_use]
    pub fn line(&self) -> String {
        let outlook = match self.seconds_left.map(in_one_unit) {
            _ if self.is_proving => "unsat, writing the proof".into(),
            None => "no estimate yet of what is left".into(),
            Some(left) if self.is_led_by_tree => format!("about {left} left if there is no plan"),
            Some(left) => format!("up to {left} left, and probably far less"),
        };
        format!("solving: {}, {outlook}", self.so_far())
    }

    /// How far a solve got before it was stopped, and what would help.
    #[must_use]
    pub fn advice(&self) -> String {
        let outlook = match self.nodes_left.zip(self.seconds_left) {
            _ if self.is_proving => {
                "The search has ended, but writing its proof takes several times as long. More time would help.".into()
            }
            Some((nodes, seconds)) if self.is_led_by_tree => {
                let remedy = if seconds <= SECONDS_IN_REACH {
                    "A longer time limit would help, and so would more jobs."
                } else {
                    "That is out of reach, so a longer time limit helps only if there is a plan."
                };
                let (nodes, time) = (in_round_figures(nodes), in_one_unit(seconds));
                format!("If there is no plan, showing that takes about {nodes} more nodes, or {time}. {remedy}")
            }
            _ => "There is no good estimate of what is left. A longer time limit may help, or another solver.".into(),
        };
        format!("Stopped after {}. {outlook}", self.so_far())
    }
}
