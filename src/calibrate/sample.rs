//! The instances that a family is calibrated on, solved in parallel and only where no known verdict settles them.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::error::{CalibrationError, check_cancelled};
use super::growing::Growing;
use super::ladder::{Bounds, Ladder};
use super::tally::Tally;
use crate::solve::{Limits, native};

/// Calibration numbers its instances from here, so timed runs, which start at 0, are an independent check on it.
pub(super) const FIRST_INSTANCE: u64 = 1_000_000_000;

/// Hears of each new verdict, with the instance's number. An error ends the calibration.
pub(super) type VerdictObserver<'a> = &'a (dyn Fn(u64, Bounds) -> Result<(), CalibrationError> + Sync);

pub(super) struct Sample<'a> {
    growing: &'a Growing,
    ladders: Vec<Ladder>,
    limits: &'a Limits,
    observer: VerdictObserver<'a>,
}

impl<'a> Sample<'a> {
    /// `known` gives what earlier work found out about an instance.
    pub fn new(
        growing: &'a Growing,
        size: usize,
        known: &dyn Fn(u64) -> Bounds,
        limits: &'a Limits,
        observer: VerdictObserver<'a>,
    ) -> Self {
        let ladders = (FIRST_INSTANCE..).take(size).map(|number| Ladder::new(number, known(number))).collect();
        Self { growing, ladders, limits, observer }
    }

    /// What is known of each instance.
    pub fn bounds(&self) -> impl Iterator<Item = Bounds> {
        self.ladders.iter().map(|ladder| ladder.bounds)
    }

    /// The verdicts of the first so many instances at a count.
    pub fn tally(&mut self, count: usize, instances: usize) -> Result<Tally, CalibrationError> {
        let Self { growing, limits, .. } = *self;
        self.work_on(instances, &|ladder| ladder.is_open(count), &|ladder| ladder.decide(growing, count, limits))?;
        let with = |verdict| self.bounds().take(instances).filter(|bounds| bounds.is_sat(count) == verdict).count();
        Ok(Tally { sat: with(Some(true)), unsat: with(Some(false)), unknown: with(None) })
    }

    /// The highest count at which the local search alone finds plans for so many instances, or else 0.
    pub fn climb_by_local_search(&mut self, enough: usize, ceiling: usize) -> Result<usize, CalibrationError> {
        let Self { growing, limits, .. } = *self;
        let turns = [native::brief_local_work(growing.at(0).steps)];
        let climb = |ladder: &mut Ladder| ladder.climb_by_local_search(growing, ceiling, turns, limits);
        let mut heights = self.work_on(self.ladders.len(), &|_| true, &climb)?.concat();

        heights.sort_unstable_by_key(|&height| Reverse(height));
        let count = heights[enough.min(heights.len()) - 1].saturating_sub(1);
        self.ladders.iter_mut().for_each(|ladder| ladder.skip_to(count));
        Ok(count)
    }

    /// Finds the threshold of every instance.
    pub fn find_thresholds(&mut self, ceiling: usize) -> Result<(), CalibrationError> {
        let Self { growing, limits, .. } = *self;
        self.work_on(self.ladders.len(), &|_| true, &|ladder| ladder.find_threshold(growing, ceiling, limits))?;
        Ok(())
    }

    /// Does some work on each of the first so many instances that needs it.
    fn work_on<T: Send>(
        &mut self,
        instances: usize,
        needs_work: &dyn Fn(&Ladder) -> bool,
        work: &(dyn Fn(&mut Ladder) -> Result<T, CalibrationError> + Sync),
    ) -> Result<Vec<T>, CalibrationError> {
        let open: Vec<&mut Ladder> = self.ladders[..instances].iter_mut().filter(|ladder| needs_work(ladder)).collect();
        // Solves differ a thousandfold in length, so they are handed out one at a time.
        let outcomes = open.into_par_iter().with_max_len(1).map(|ladder| {
            check_cancelled(self.limits)?;
            let before = ladder.bounds;
            let outcome = work(ladder)?;
            if ladder.bounds != before {
                (self.observer)(ladder.number, ladder.bounds)?;
            }
            Ok(outcome)
        });
        let outcomes = outcomes.collect::<Result<_, CalibrationError>>()?;
        check_cancelled(self.limits)?;
        Ok(outcomes)
    }
}
