//! Sets estimates of refutations beside the refutations. `make bench-estimates` runs it.
//!
//! Usage: `estimates [STEPS [INSTANCES]]`, for so many unsat instances near the transitions of the five families in turn.

mod transition;

use cpu_time::ThreadTime;
use wsp_lab::solve::{self, ESTIMATE_WORK, Limits, Verdict, estimate};

/// The tuner uses others.
const SEED: u64 = 1;

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = ThreadTime::now();
    (work(), start.elapsed().as_secs_f64())
}

/// The least, the median and the greatest.
fn spread(values: impl Iterator<Item = f64>) -> String {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    format!("{:.3} ({:.3} to {:.3})", values[values.len() / 2], values[0], values[values.len() - 1])
}

struct Comparison {
    /// The estimate over the truth.
    of_nodes: f64,
    of_seconds: f64,
    is_held: bool,
    seconds_to_estimate: f64,
}

/// There is none if the instance has a plan, or is so easy that the estimate refutes it.
fn compare(steps: usize, number: u64) -> Option<Comparison> {
    let (instance, limits) = (transition::instance(steps, number, SEED), Limits::default());
    let (found, seconds_to_estimate) = timed(|| estimate(&instance, ESTIMATE_WORK, &limits));
    let size = found.refutation.filter(|_| found.verdict == Verdict::Unknown)?;
    let (truth, seconds) = timed(|| solve::native(&instance, &limits));
    let nodes = (truth.verdict == Verdict::Unsat).then_some(truth.nodes as f64)?;
    println!("{nodes} nodes in {seconds:.2} s, against {size:.2?}");
    let is_held = (size.nodes_low..=size.nodes_high).contains(&nodes);
    Some(Comparison { of_nodes: size.nodes / nodes, of_seconds: size.seconds / seconds, is_held, seconds_to_estimate })
}

fn main() -> Result<(), std::num::ParseIntError> {
    let (steps, instances) = (transition::argument(1, 55)?, transition::argument(2, 50)?.max(1));
    let all: Vec<Comparison> = (0..).filter_map(|number| compare(steps, number)).take(instances).collect();
    println!("error in nodes: {}", spread(all.iter().map(|it| (it.of_nodes - 1.0).abs())));
    println!("intervals that hold the truth: {} of {instances}", all.iter().filter(|it| it.is_held).count());
    println!("estimated over true seconds: {}", spread(all.iter().map(|it| it.of_seconds)));
    println!("seconds to estimate: {}", spread(all.iter().map(|it| it.seconds_to_estimate)));
    Ok(())
}
