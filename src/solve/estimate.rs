//! How large a refutation is likely to be, without making it.

use cpu_time::ThreadTime;

use super::limits::SolveClock;
use super::native::{self, TreeSampler};
use super::{Limits, Verdict};
use crate::model::Instance;

/// The work that an estimate usually gets. It takes under a second at 55 steps.
pub const ESTIMATE_WORK: u64 = 600_000;
/// One part in so many of the work goes to a plain solve, which decides what is easy.
const PARTS_FOR_ONE_TO_SOLVE: u64 = 3;
/// Sampling goes on past its work until it has so many samples.
const FEWEST_SAMPLES: usize = 10;
const WORK_PER_SLICE: u64 = 10_000;
/// The work of the tree search that is timed, for its speed.
const WORK_TO_TIME: u64 = 40_000;
/// A pass can only guess how carefully the real search would choose at a node. That error does not average out.
const SYSTEMATIC_ERROR: f64 = 0.03;

/// What is known or guessed about solving an instance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The verdict, if it has turned up on the way.
    pub verdict: Verdict,
    /// There is none if the instance has a plan, or the limits were reached first.
    pub refutation: Option<RefutationSize>,
    /// Whether other engines make more nodes than the tree search. They are then likely to end far sooner than it.
    pub other_engines_lead: bool,
}

/// What the native solver needs to show that there is no plan, if there is none. With the verdict `unsat` it is exact.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RefutationSize {
    /// The nodes of the tree search. Another engine may end sooner.
    pub nodes: f64,
    /// The start of their 95% interval.
    pub nodes_low: f64,
    /// Its end.
    pub nodes_high: f64,
    /// CPU time on this machine.
    pub seconds: f64,
}

impl RefutationSize {
    /// From independent estimates of the nodes, of which it takes two. Their errors are skewed: most fall a little
    /// short, and a few are far too large. So the interval reaches further up than down.
    pub(super) fn of_samples(samples: &[f64], seconds_per_node: f64) -> Option<Self> {
        let count = samples.len() as f64;
        let mean = Some(samples.iter().sum::<f64>() / count).filter(|&mean| samples.len() > 1 && mean > 0.0)?;
        let relative_variance = samples.iter().map(|sample| (sample / mean - 1.0).powi(2)).sum::<f64>() / (count - 1.0);
        // About Student's quantile.
        let deviations = 2.0 + 3.0 / count;
        let margin = deviations * (relative_variance / count + SYSTEMATIC_ERROR.powi(2) / 4.0).sqrt();
        Some(Self {
            nodes: mean.round(),
            nodes_low: (mean / (1.0 + margin)).floor(),
            nodes_high: (mean * (1.0 + margin + margin * margin)).ceil(),
            seconds: mean * seconds_per_node,
        })
    }
}

/// Estimates the size of the native solver's refutation, from about so much work on one thread.
///
/// A unit of work takes about a microsecond, and four times the work halves the interval. Unless the limits are
/// reached, the nodes are the same on every machine.
///
/// ```
/// use wsp_lab::generate::{Kind, Recipe};
/// use wsp_lab::solve::{Limits, estimate};
///
/// let instance = Recipe::new(70, 700).with(Kind::Am3, 70).with(Kind::Sod, 170).generate()?;
/// let size = estimate(&instance, 50_000, &Limits::default()).refutation.expect("no plan has turned up");
/// assert!(size.nodes_low < size.nodes && size.nodes < size.nodes_high);
/// # Ok::<(), wsp_lab::generate::RecipeError>(())
/// ```
#[must_use]
pub fn estimate(instance: &Instance, work: u64, limits: &Limits) -> Estimate {
    let clock = SolveClock::start(limits);
    let start = ThreadTime::now();
    let (outcome, nodes_of_tree) = native::solve_briefly(instance, work / PARTS_FOR_ONE_TO_SOLVE, &clock);
    let other_engines_lead = outcome.nodes > 2 * nodes_of_tree;
    if outcome.verdict != Verdict::Unknown {
        let (nodes, seconds) = (outcome.nodes as f64, start.elapsed().as_secs_f64());
        let exact = RefutationSize { nodes, nodes_low: nodes, nodes_high: nodes, seconds };
        let refutation = (outcome.verdict == Verdict::Unsat).then_some(exact);
        return Estimate { verdict: outcome.verdict, refutation, other_engines_lead };
    }

    let work = work / native::cost_of_tree_step(instance.step_count());
    let mut sampler = TreeSampler::new(instance);
    let start = ThreadTime::now();
    let timed_nodes = sampler.search_plainly(WORK_TO_TIME.min(work), &clock);
    let seconds_per_node = start.elapsed().as_secs_f64() / timed_nodes.max(1) as f64;

    let mut ending = sampler.run(work - work / PARTS_FOR_ONE_TO_SOLVE, &clock);
    while ending.is_none() && sampler.samples().len() < FEWEST_SAMPLES {
        ending = sampler.run(WORK_PER_SLICE, &clock);
    }
    let (verdict, refutation) = match ending {
        Some(plan @ Verdict::Sat(_)) => (plan, None),
        _ => (Verdict::Unknown, RefutationSize::of_samples(sampler.samples(), seconds_per_node)),
    };
    Estimate { verdict, refutation, other_engines_lead }
}
