//! The entry points: calibrating one of the paper's families, or any entry of a recipe.

use std::collections::BTreeMap;
use std::fmt;

use super::curve::Curve;
use super::error::{CalibrationError, MAX_INSTANCES};
use super::growing::{Growing, base_sod, family_recipe};
use super::ladder::Bounds;
use super::note::Note;
use super::plans_only::{self, HeightRecords, PlansOnly};
use super::sample::{Sample, VerdictObserver};
use super::search::{self, FoundCount};
use super::tally::Tally;
use crate::generate::{Kind, Recipe};
use crate::solve::{Limits, native};

/// Where a family's phase transition lies.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Calibration {
    /// The count whose sat share is nearest to a half.
    pub count: usize,
    /// The sample's verdicts at that count.
    pub tally: Tally,
    /// The start of a 95% interval: the last count whose share is significantly above a half.
    pub low: usize,
    /// The end of that interval: the first count whose share is significantly below a half, if there is one.
    pub high: Option<usize>,
    /// Why the count needs care, if it does.
    pub note: Option<Note>,
    /// Every count that the search tried on the whole sample.
    pub probes: BTreeMap<usize, Tally>,
    /// The whole curve, if [`Calibrator::curves`] asked for it.
    pub curve: Option<Curve>,
    /// The family's recipe at the count.
    pub recipe: Recipe,
    /// The SoD constraints that the first stage of [`Calibrator::family`] set, or 0 if there was one stage only.
    pub base_sod: usize,
    /// If [`Calibrator::plans_only`] found the count, which is then a lower bound.
    pub plans_only: Option<PlansOnly>,
}

impl Calibration {
    pub(super) fn new(found: FoundCount, curve: Option<Curve>, recipe: Recipe) -> Self {
        let FoundCount { count, tally, low, high, note, probes } = found;
        Self { count, tally, low, high, note, probes, curve, recipe, base_sod: 0, plans_only: None }
    }

    /// The sat share at the count. With plans alone it is a lower bound: the share for which a plan was found.
    #[must_use]
    pub fn sat_share(&self) -> Option<f64> {
        let without_plan = if self.plans_only.is_some() { self.tally.unknown } else { self.tally.unsat };
        Tally { unsat: without_plan, ..self.tally }.sat_share()
    }
}

/// How to calibrate. Instances are solved in parallel, on the current `rayon` thread pool.
#[derive(Clone)]
pub struct Calibrator<'a> {
    instances: usize,
    limits: Limits,
    curves: bool,
    plans_only_work: Option<u64>,
    on_progress: &'a (dyn Fn() + Sync),
}

impl<'a> Calibrator<'a> {
    /// Calibrates on a sample of so many instances, without a time limit.
    #[must_use]
    pub fn new(instances: usize) -> Self {
        Self { instances, limits: Limits::default(), curves: false, plans_only_work: None, on_progress: &|| {} }
    }

    /// Gives each solve these limits. A time-out widens the interval, and their flag cancels the whole calibration.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets whether to find each instance's own threshold, and from those the whole [`Curve`].
    #[must_use]
    pub fn curves(self, curves: bool) -> Self {
        Self { curves, ..self }
    }

    /// Finds the count with the local search alone, which gets so much work at each count: see
    /// [`PLANS_ONLY_WORK`](super::PLANS_ONLY_WORK). Nothing is refuted, so the count is a lower bound, without an upper
    /// end to its interval and without a [`Curve`]. It is the same on every machine, and no time limit applies.
    #[must_use]
    pub fn plans_only(self, work: u64) -> Self {
        Self { plans_only_work: Some(work), ..self }
    }

    /// Calls this, on any thread, each time that more is known of an instance.
    #[must_use]
    pub fn on_progress(self, on_progress: &'a (dyn Fn() + Sync)) -> Self {
        Self { on_progress, ..self }
    }

    /// Calibrates one of the paper's families. `blank` is a recipe without constraints, which gives the size, seed
    /// and the rest.
    ///
    /// Every family has k at-most constraints. Family `sod` adds SoD constraints to those. The others take two
    /// stages: they have three quarters of family `sod`'s count, and add constraints of their own kind.
    ///
    /// # Errors
    /// If the instances cannot be generated, the sample's size is out of range, or the work is cancelled.
    pub fn family(&self, blank: &Recipe, family: Kind) -> Result<Calibration, CalibrationError> {
        // The second stage's shapes are checked before the first stage's work.
        family_recipe(blank, family, 1, 1).validate()?;
        let base_sod =
            if family == Kind::Sod { 0 } else { base_sod(self.clone().curves(false).family(blank, Kind::Sod)?.count) };
        let found = self.run_afresh(&Growing::paper(blank, family, base_sod))?;
        Ok(Calibration { recipe: family_recipe(blank, family, base_sod, found.count), base_sod, ..found })
    }

    /// Calibrates the entry at a position among [`Recipe::entries`]. The count that is found is the number of
    /// constraints to add to those that the entry has, so give it a count of 0 to find the total.
    ///
    /// # Errors
    /// If there is no such entry, the instances cannot be generated, the sample's size is out of range, or the work
    /// is cancelled.
    pub fn entry(&self, recipe: &Recipe, entry: usize) -> Result<Calibration, CalibrationError> {
        if entry >= recipe.entries().len() {
            return Err(CalibrationError::NoSuchEntry(entry));
        }
        self.run_afresh(&Growing::new(recipe.clone(), entry))
    }

    /// Calibrates from what earlier work has found out. `known` gives that for an instance's number, and `record`
    /// hears of each new verdict. An error from `record` ends the calibration.
    #[cfg(feature = "harness")]
    pub(crate) fn resume<E: From<CalibrationError> + Send>(
        &self,
        growing: &Growing,
        known: &dyn Fn(u64) -> Bounds,
        record: &(dyn Fn(u64, Bounds) -> Result<(), E> + Sync),
    ) -> Result<Calibration, E> {
        use std::sync::{Mutex, PoisonError};

        let failure = Mutex::new(None);
        let found = self.run(growing, known, &|number, bounds| {
            (self.on_progress)();
            record(number, bounds).map_err(|error| {
                failure.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
                CalibrationError::Cancelled
            })
        });
        match failure.into_inner().unwrap_or_else(PoisonError::into_inner) {
            Some(error) => Err(error),
            None => Ok(found?),
        }
    }

    /// Calibrates a family whose instances need not be nested. `blank` gives the size.
    #[cfg(feature = "harness")]
    pub(crate) fn unnested(
        &self,
        blank: &Recipe,
        verdict_at: super::unnested::VerdictAt,
    ) -> anyhow::Result<Calibration> {
        super::unnested::calibrate(blank, self.instances, self.curves, verdict_at, &self.limits)
    }

    /// Calibrates with so much work of the local search alone, from what earlier work has found.
    pub(crate) fn resume_plans_only<E: From<CalibrationError> + Send>(
        &self,
        growing: &Growing,
        work: u64,
        records: &HeightRecords<E>,
    ) -> Result<Calibration, E> {
        self.validate(growing)?;
        plans_only::calibrate(growing, self.instances, work, &self.limits, records)
    }

    fn validate(&self, growing: &Growing) -> Result<(), CalibrationError> {
        if !(1..=MAX_INSTANCES).contains(&self.instances) {
            return Err(CalibrationError::SampleSize(self.instances));
        }
        Ok(growing.validate()?)
    }

    /// Calibrates with no earlier work to go on, and keeps no record.
    pub(crate) fn run_afresh(&self, growing: &Growing) -> Result<Calibration, CalibrationError> {
        if let Some(work) = self.plans_only_work {
            let record = |_, _| {
                (self.on_progress)();
                Ok(())
            };
            return self.resume_plans_only(growing, work, &HeightRecords { known: &|_| None, record: &record });
        }
        self.run(growing, &|_| Bounds::default(), &|_, _| {
            (self.on_progress)();
            Ok(())
        })
    }

    fn run(
        &self,
        growing: &Growing,
        known: &dyn Fn(u64) -> Bounds,
        observer: VerdictObserver<'_>,
    ) -> Result<Calibration, CalibrationError> {
        self.validate(growing)?;
        let ceiling = growing.ceiling();
        let mut sample = Sample::new(growing, self.instances, known, &self.limits, observer);
        let mut start = None;
        if self.curves {
            // Each instance then costs one unsat proof, and the search finds its verdicts already known.
            sample.find_thresholds(ceiling)?;
        } else if native::is_worth_local_search(growing.at(0).steps) {
            start = Some(sample.climb_by_local_search(search::fewest_significant(self.instances), ceiling)?);
        }
        let found =
            search::run(&mut |count, instances| sample.tally(count, instances), start, self.instances, ceiling)?;
        let curve = self.curves.then(|| Curve::of(sample.bounds(), ceiling));
        let recipe = growing.at(found.count);
        Ok(Calibration::new(found, curve, recipe))
    }
}

impl fmt::Debug for Calibrator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Calibrator")
            .field("instances", &self.instances)
            .field("limits", &self.limits)
            .field("curves", &self.curves)
            .field("plans_only_work", &self.plans_only_work)
            .finish_non_exhaustive()
    }
}
