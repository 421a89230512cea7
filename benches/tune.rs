//! Fits the native solver's branching weights to the size of unsat trees. `make tune` runs it.
//!
//! It is an evolution strategy on the logarithms of the weights. Each round draws fresh instances, so the weights
//! cannot fit the accidents of one sample, and tries pairs of opposite changes on them. The result is the mean of the
//! last half of the rounds, judged on instances that no round saw. It counts nodes, so every run gives the same result.
//! Where trees are too large to finish, it estimates them.
//!
//! Usage: `tune [ROUNDS [STEPS]]`

mod transition;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rayon::prelude::*;
use wsp_lab::model::Instance;
use wsp_lab::solve::tuning::{EngineKind, Weights, run_alone, sample_tree};
use wsp_lab::solve::{Limits, Verdict};

/// Measurements use seeds below this one.
const SEED: u64 = 1000;
const CHANGES_PER_ROUND: usize = 12;
const INSTANCES_PER_CHANGE: usize = 2;
const INSTANCES_TO_JUDGE: usize = 100;
/// With more steps, trees are sampled for so much work, which leaves an error of about 15%.
const MOST_STEPS_TO_FINISH: usize = 50;
const WORK_TO_SAMPLE: u64 = 100_000;
/// How far a trial moves the logarithm of each weight.
const SPREAD: f64 = 0.25;
/// How far the weights follow the measured slope.
const LEARNING_RATE: f64 = 0.6;

/// The logarithm of the size of the tree, unless there is a plan.
fn log_nodes(instance: &Instance, weights: &Weights) -> Option<f64> {
    if instance.step_count() > MOST_STEPS_TO_FINISH {
        let samples = sample_tree(instance, weights, WORK_TO_SAMPLE)?;
        return (!samples.is_empty()).then(|| (samples.iter().sum::<f64>() / samples.len() as f64).ln_1p());
    }
    let outcome = run_alone(EngineKind::Tree, instance, weights, u64::MAX, &Limits::default());
    (outcome.verdict == Verdict::Unsat).then(|| (outcome.nodes as f64).ln_1p())
}

/// The mean logarithm of the ratio of nodes, on the first so many unsat instances from a number on.
fn compare(first: &Weights, second: &Weights, steps: usize, from: u64, count: usize) -> f64 {
    let instances = (from..).map(|number| transition::instance(steps, number, SEED));
    let ratios = instances.filter_map(|instance| Some(log_nodes(&instance, first)? - log_nodes(&instance, second)?));
    ratios.take(count).sum::<f64>() / count as f64
}

/// The solver's weights for so many steps, each multiplied by the exponential of its shift.
#[expect(clippy::cast_possible_truncation, reason = "weights need few digits")]
fn shifted(steps: usize, shifts: impl Iterator<Item = f64>) -> Weights {
    let mut weights = Weights::for_steps(steps).clone();
    for (weight, shift) in weights.adjustable().into_iter().zip(shifts) {
        *weight *= shift.exp() as f32;
    }
    weights
}

/// Moves the shifts down the slope that one round of trials shows.
fn improve(shifts: &mut [f64], steps: usize, random: &mut ChaCha8Rng) {
    let mut draw_trial = |_| {
        let change: Vec<f64> =
            shifts.iter().map(|_| if random.next_u32() & 1 == 0 { SPREAD } else { -SPREAD }).collect();
        (change, u64::from(random.next_u32()) + INSTANCES_TO_JUDGE as u64 * 100)
    };
    let trials: Vec<(Vec<f64>, u64)> = (0..CHANGES_PER_ROUND).map(&mut draw_trial).collect();
    let slopes: Vec<f64> = trials
        .par_iter()
        .map(|(change, first_instance)| {
            let towards = |sign: f64| shifted(steps, shifts.iter().zip(change).map(|(shift, by)| shift + sign * by));
            compare(&towards(1.0), &towards(-1.0), steps, *first_instance, INSTANCES_PER_CHANGE) / (2.0 * SPREAD)
        })
        .collect();
    for ((change, _), slope) in trials.iter().zip(slopes) {
        for (shift, by) in shifts.iter_mut().zip(change) {
            *shift -= LEARNING_RATE * slope * by.signum() / CHANGES_PER_ROUND as f64;
        }
    }
}

fn main() -> Result<(), std::num::ParseIntError> {
    let (rounds, steps) = (transition::argument(1, 200)?, transition::argument(2, 42)?);

    let mut random = ChaCha8Rng::seed_from_u64(SEED);
    let mut shifts = vec![0.0; Weights::FITTED.clone().adjustable().len()];
    let mut mean_shifts = shifts.clone();
    for round in 0..rounds {
        improve(&mut shifts, steps, &mut random);
        if round >= rounds / 2 {
            for (mean, shift) in mean_shifts.iter_mut().zip(&shifts) {
                *mean += shift / rounds.div_ceil(2) as f64;
            }
        }
        eprint!("\rround {} of {rounds}", round + 1);
    }

    let fitted = shifted(steps, mean_shifts.into_iter());
    let ratio = compare(&fitted, Weights::for_steps(steps), steps, 0, INSTANCES_TO_JUDGE).exp();
    println!("\n{fitted:?}");
    println!("These weights take {ratio:.3} times the nodes of those in src/solve/native/search/weights.rs.");
    Ok(())
}
