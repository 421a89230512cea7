//! Calibrates a family whose instances need not be nested, as those of a user's generator need not be.
//!
//! Each instance is drawn again at each count. A verdict carries over to another count only where the instances show
//! that it does: the plan is still valid, or the instance has all the constraints of a refuted one.

use std::collections::BTreeMap;

use anyhow::Result;
use rayon::prelude::*;

use super::calibrator::Calibration;
use super::curve::Curve;
use super::error::{CalibrationError, check_cancelled};
use super::growing::usual_ceiling;
use super::sample::FIRST_INSTANCE;
use super::search;
use super::tally::Tally;
use crate::generate::Recipe;
use crate::model::{Instance, Plan, violations};
use crate::solve::{self, Limits, Verdict};

/// Decides an instance: sat, unsat or neither in time.
pub(crate) type Decide<'a> = &'a mut dyn FnMut(&Instance) -> Result<Option<bool>>;
/// Gives the verdict of the instance with a number at a count, from a record or by drawing and deciding it.
pub(crate) type VerdictAt<'a> = &'a (dyn Fn(u64, usize, Decide<'_>) -> Result<Option<bool>> + Sync);

/// What is known of the instances with one number.
#[derive(Default)]
struct Findings {
    by_count: BTreeMap<usize, Option<bool>>,
    plans: Vec<Plan>,
    refuted: Option<Instance>,
}

impl Findings {
    fn decide(&mut self, instance: &Instance, limits: &Limits) -> Result<Option<bool>> {
        if self.plans.iter().any(|plan| violations(instance, plan).is_empty()) {
            return Ok(Some(true));
        } else if self.refuted.as_ref().is_some_and(|refuted| instance.has_all_of(refuted)) {
            return Ok(Some(false));
        }
        match solve::native(instance, limits).verdict {
            Verdict::Sat(plan) => {
                anyhow::ensure!(violations(instance, &plan).is_empty(), "the native solver gave an invalid plan");
                self.plans.push(plan);
                Ok(Some(true))
            }
            Verdict::Unsat => {
                self.refuted = Some(instance.clone());
                Ok(Some(false))
            }
            Verdict::Unknown => Ok(check_cancelled(limits).map(|()| None)?),
        }
    }
}

fn tally(sample: &mut [Findings], count: usize, verdict_at: VerdictAt, limits: &Limits) -> Result<Tally> {
    let open = (FIRST_INSTANCE..).zip(&mut *sample).filter(|(_, findings)| !findings.by_count.contains_key(&count));
    open.collect::<Vec<_>>().into_par_iter().with_max_len(1).try_for_each(|(number, findings)| {
        check_cancelled(limits)?;
        let verdict = verdict_at(number, count, &mut |instance| findings.decide(instance, limits))?;
        findings.by_count.insert(count, verdict);
        anyhow::Ok(())
    })?;
    let with = |verdict| sample.iter().filter(|findings| findings.by_count[&count] == verdict).count();
    Ok(Tally { sat: with(Some(true)), unsat: with(Some(false)), unknown: with(None) })
}

/// `blank` gives the size, and stands in for the result's recipe.
pub(super) fn calibrate(
    blank: &Recipe,
    instances: usize,
    wants_curve: bool,
    verdict_at: VerdictAt,
    limits: &Limits,
) -> Result<Calibration> {
    let mut sample: Vec<Findings> = std::iter::repeat_with(Findings::default).take(instances).collect();
    let mut failure = None;
    let mut tally_at = |count, instances| {
        tally(&mut sample[..instances], count, verdict_at, limits).map_err(|error| {
            failure = Some(error);
            CalibrationError::Cancelled
        })
    };
    let ceiling = usual_ceiling(blank.steps);
    let searched = search::run(&mut tally_at, None, instances, ceiling).and_then(|found| {
        let tallies = wants_curve.then(|| search::along_curve(&mut tally_at, &found, instances, ceiling));
        Ok((tallies.transpose()?.map(Curve::of_tallies), found))
    });
    let (curve, found) = searched.map_err(|error| failure.unwrap_or_else(|| error.into()))?;
    Ok(Calibration::new(found, curve, blank.clone()))
}
