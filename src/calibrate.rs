//! Finds the constraint count at which half of a family's instances are satisfiable.
//!
//! Instances are nested, so each has one threshold count at which it turns unsat. The result depends only on those
//! thresholds: not on the order of the solves, the number of threads, or how often the search was interrupted.

mod ladder;
mod sample;
mod search;

use anyhow::Result;

pub(crate) use ladder::Bounds;
pub(crate) use sample::Sample;
pub(crate) use search::{Calibration, Note, Tally};

use crate::generate::{Kind, Recipe};
use crate::solve::Limits;

/// Calibration numbers its instances from here, so timed runs, which start at 0, are an independent check on it.
pub(crate) const FIRST_INSTANCE: u64 = 1_000_000_000;
pub(crate) const MAX_INSTANCES: usize = 10_000_000;

/// The work was called off, which is no failure.
#[derive(Debug, thiserror::Error)]
#[error("the work was cancelled")]
pub(crate) struct Cancelled;

impl Cancelled {
    pub fn check(limits: &Limits) -> Result<(), Self> {
        if limits.is_cancelled() { Err(Self) } else { Ok(()) }
    }
}

/// The SoD count of the other families: three quarters of family `sod`'s, rounded half up.
pub(crate) fn base_sod(sod_count: usize) -> usize {
    (3 * sod_count + 2) / 4
}

/// A family's recipe at a count. `blank` gives the size, seed, rule and shapes.
pub(crate) fn family_recipe(blank: &Recipe, family: Kind, base_sod: usize, count: usize) -> Recipe {
    let base = blank.clone().with(Kind::Am3, blank.steps).with(Kind::Sod, base_sod);
    let already = base.count(family);
    base.with(family, already + count)
}

/// Calibrates a family on a sample of its instances.
pub(crate) fn calibrate(sample: &mut Sample) -> Result<Calibration> {
    let (size, ceiling) = (sample.size(), sample.ceiling());
    search::run(&mut |count, instances| sample.tally(count, instances), size, ceiling)
}
