//! Calibrating with the local search alone, where refuting is out of reach.
//!
//! Each instance is climbed until the local search finds no plan. That count, its *height*, is a lower bound on its
//! threshold. The heights then take the thresholds' place, so the count is a lower bound too.

use rayon::prelude::*;

use super::calibrator::Calibration;
use super::error::{CalibrationError, check_cancelled};
use super::growing::Growing;
use super::ladder::{Bounds, Ladder};
use super::note::Note;
use super::sample::FIRST_INSTANCE;
use super::search::{self, FoundCount};
use super::tally::Tally;
use crate::model::distinct;
use crate::solve::Limits;

/// The local search's usual work at each count, which takes about a second.
pub const PLANS_ONLY_WORK: u64 = 1_000_000;

/// How far a count that rests on plans alone can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlansOnly {
    /// The local search's work at each count.
    pub work: u64,
    /// How much higher the count is than with a quarter of that work. While this is large, more work raises it further.
    pub rise: usize,
}

/// The first count at which the local search finds no plan for an instance.
#[derive(Clone, Copy)]
pub(crate) struct Heights {
    pub with_quarter: usize,
    pub with_all: usize,
}

/// What earlier work has found of an instance, by its number, and where to tell of each new one.
pub(crate) struct HeightRecords<'a, E> {
    pub known: &'a (dyn Fn(u64) -> Option<Heights> + Sync),
    pub record: &'a (dyn Fn(u64, Heights) -> Result<(), E> + Sync),
}

pub(super) fn calibrate<E: From<CalibrationError> + Send>(
    growing: &Growing,
    instances: usize,
    work: u64,
    limits: &Limits,
    records: &HeightRecords<E>,
) -> Result<Calibration, E> {
    let ceiling = growing.ceiling();
    // A time limit would make the heights depend on the machine.
    let limits = Limits { time: None, ..limits.clone() };
    let climb = |number| {
        if let Some(heights) = (records.known)(number) {
            return Ok(heights);
        }
        check_cancelled(&limits)?;
        let turns = [work / 4, work - work / 4];
        let [with_quarter, with_all] =
            Ladder::new(number, Bounds::default()).climb_by_local_search(growing, ceiling, turns, &limits)?;
        // A climb that was cut short has no height.
        check_cancelled(&limits)?;
        let heights = Heights { with_quarter, with_all };
        (records.record)(number, heights).map(|()| heights)
    };
    let numbers: Vec<u64> = (FIRST_INSTANCE..).take(instances).collect();
    let heights: Vec<Heights> = numbers.into_par_iter().with_max_len(1).map(climb).collect::<Result<_, E>>()?;
    let (with_quarter, mut with_all): (Vec<usize>, Vec<usize>) =
        heights.iter().map(|heights| (heights.with_quarter, heights.with_all)).unzip();

    let FoundCount { count, low, .. } = count_at_half(&with_all, ceiling)?;
    let rise = count.saturating_sub(count_at_half(&with_quarter, ceiling)?.count);
    with_all.sort_unstable();
    let tally_at = |count: usize| {
        let unknown = with_all.partition_point(|&height| height <= count);
        Tally { sat: instances - unknown, unsat: 0, unknown }
    };
    let changes = distinct(with_all.iter().copied().filter(|&height| height <= ceiling).chain([0, count]));
    Ok(Calibration {
        count,
        tally: tally_at(count),
        low,
        high: None,
        note: Some(Note::PlansOnly),
        probes: changes.into_iter().map(|count| (count, tally_at(count))).collect(),
        curve: None,
        recipe: growing.at(count),
        base_sod: 0,
        plans_only: Some(PlansOnly { work, rise }),
    })
}

/// What a calibration would find if these heights were the thresholds.
fn count_at_half(heights: &[usize], ceiling: usize) -> Result<FoundCount, CalibrationError> {
    let mut tally_at = |count, instances| {
        let sat = heights[..instances].iter().filter(|&&height| count < height).count();
        Ok(Tally { sat, unsat: instances - sat, unknown: 0 })
    };
    search::run(&mut tally_at, None, heights.len(), ceiling)
}
