//! The engines one at a time, for the project's own tuner and benchmarks. Nothing here is a stable interface.

use super::sampler::TreeSampler;
pub use super::schedule::EngineKind;
pub use super::search::Weights;
use super::shadows::Shadowed;
use crate::model::Instance;
use crate::solve::limits::SolveClock;
use crate::solve::{Limits, Outcome, Verdict};

/// Short enough that the property tests also cover stopping and carrying on.
const TURN: u64 = 50;

/// Runs one engine on one thread, until it has a verdict, has done `most_work`, or meets the limits.
#[must_use]
pub fn run_alone(kind: EngineKind, instance: &Instance, weights: &Weights, most_work: u64, limits: &Limits) -> Outcome {
    let clock = SolveClock::start(limits);
    let shadowed = Shadowed::new(instance);
    let mut engine = kind.start(&shadowed.instance, &shadowed.constraints, weights);
    let verdict = (0..most_work.div_ceil(TURN)).find_map(|_| engine.run(TURN, &clock));
    Outcome { verdict: shadowed.verdict(verdict.unwrap_or(Verdict::Unknown)), nodes: engine.nodes() }
}

/// Independent estimates of the nodes of the tree search's tree, from so much work. There are none if it meets a plan.
#[must_use]
pub fn sample_tree(instance: &Instance, weights: &Weights, work: u64) -> Option<Vec<f64>> {
    let mut sampler = TreeSampler::new(instance).with_weights(weights);
    sampler.run(work, &SolveClock::start(&Limits::default())).is_none().then(|| sampler.samples().to_vec())
}
