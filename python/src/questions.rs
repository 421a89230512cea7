//! Repair, resilience, options, the fewest users, shortages and estimates. Each answer is a dict of plain values.

use std::sync::Arc;

use cpu_time::ThreadTime;
use pyo3::prelude::*;
use wsp_lab::model::{self, UserSet};
use wsp_lab::solve::{self as library, Limits};

use crate::instance::Instance;
use crate::long_call::{Interruption, interruptible, with_best_so_far};
use crate::names::{Names, PlainWeights};
use crate::numbers::{of_plan, of_steps, of_users};
use crate::solve::{checked, limits};

/// The answer, its CPU seconds, and what has cut it short.
type Asked<T> = (T, f64, Interruption);

fn ask<T: Send + 'static>(
    py: Python<'_>,
    instance: &Instance,
    seconds: Option<f64>,
    question: impl FnOnce(&model::Instance, &Limits) -> T + Send + 'static,
) -> PyResult<Asked<T>> {
    let (instance, limits) = (Arc::clone(&instance.0), limits(seconds, 1)?);
    let ((answer, spent), interruption) = with_best_so_far(py, move |cancel| {
        let start = ThreadTime::now();
        (question(&instance, &limits.cancelled_by(cancel)), start.elapsed().as_secs_f64())
    })?;
    Ok((answer, spent, interruption))
}

#[derive(IntoPyObject)]
pub struct PlainRepair {
    verdict: &'static str,
    heading: String,
    cost: Option<f64>,
    lower_bound: Option<f64>,
    plan: Option<Vec<usize>>,
    waived: Vec<usize>,
    granted: Vec<usize>,
}

#[pyfunction]
pub fn repair(
    py: Python<'_>,
    instance: &Instance,
    weights: PlainWeights,
    seconds: Option<f64>,
) -> PyResult<Asked<PlainRepair>> {
    let weights = weights.to_weights()?;
    ask(py, instance, seconds, move |instance, limits| {
        let found = library::repair(instance, &weights, limits);
        PlainRepair {
            verdict: found.verdict.word(),
            heading: found.heading(),
            cost: found.cost,
            lower_bound: found.lower_bound,
            plan: found.plan.as_ref().map(of_plan),
            granted: of_steps(&found.granted),
            waived: found.waived,
        }
    })
}

#[derive(IntoPyObject)]
pub struct PlainResilience {
    verdict: &'static str,
    heading: String,
    absences: Option<usize>,
    blocking: Option<Vec<usize>>,
    indispensable: Vec<usize>,
    is_final: bool,
}

#[pyfunction]
pub fn resilience(
    py: Python<'_>,
    instance: &Instance,
    absent: usize,
    seconds: Option<f64>,
) -> PyResult<Asked<PlainResilience>> {
    ask(py, instance, seconds, move |instance, limits| {
        let found = library::resilience(instance, absent, limits);
        PlainResilience {
            verdict: found.verdict.word(),
            heading: found.heading(),
            absences: found.absences,
            blocking: found.blocking.as_ref().map(of_users),
            indispensable: of_users(&found.indispensable),
            is_final: found.is_final,
        }
    })
}

#[derive(IntoPyObject)]
pub struct PlainOptions {
    verdict: &'static str,
    heading: &'static str,
    options: Vec<Vec<usize>>,
    undecided: Vec<Vec<usize>>,
    is_final: bool,
}

#[pyfunction]
pub fn options(
    py: Python<'_>,
    instance: &Instance,
    given: Vec<(usize, usize)>,
    seconds: Option<f64>,
) -> PyResult<Asked<PlainOptions>> {
    let given = instance.size().partial_plan(&given)?;
    ask(py, instance, seconds, move |instance, limits| {
        let found = library::options(instance, &given, limits);
        let by_step = |sets: &[UserSet]| sets.iter().map(of_users).collect();
        PlainOptions {
            verdict: found.verdict.word(),
            heading: found.heading(),
            options: by_step(&found.options),
            undecided: by_step(&found.undecided),
            is_final: found.is_final(),
        }
    })
}

#[derive(IntoPyObject)]
pub struct PlainFewest {
    verdict: &'static str,
    heading: Option<String>,
    plan: Option<Vec<usize>>,
    lower_bound: usize,
}

#[pyfunction]
pub fn fewest_users(py: Python<'_>, instance: &Instance, seconds: Option<f64>) -> PyResult<Asked<PlainFewest>> {
    let (found, spent, interruption) = ask(py, instance, seconds, library::fewest_users)?;
    let (verdict, plan) = checked(&instance.0, &found.verdict)?;
    Ok((PlainFewest { verdict, plan, heading: found.heading(), lower_bound: found.lower_bound }, spent, interruption))
}

/// The steps, how many users they need, those who may do them, and all that as a sentence.
type PlainShortage = (Vec<usize>, usize, Vec<usize>, String);

#[pyfunction]
pub fn shortage(
    py: Python<'_>,
    instance: &Instance,
    names: &Names,
    conflict: Vec<usize>,
) -> PyResult<Option<PlainShortage>> {
    let instance = Arc::clone(&instance.0);
    let found = interruptible(py, move |cancel| {
        library::shortage(&instance, &conflict, &Limits::default().cancelled_by(cancel))
    })?;
    Ok(found.map(|it| (of_steps(&it.steps), it.needed, of_users(&it.users), it.sentence(&names.0))))
}

#[derive(IntoPyObject)]
pub struct PlainEstimate {
    verdict: &'static str,
    heading: String,
    /// The nodes, the ends of their interval, and the seconds.
    size: Option<[f64; 4]>,
    other_engines_lead: bool,
}

#[pyfunction]
pub fn estimate(
    py: Python<'_>,
    instance: &Instance,
    work: Option<u64>,
    seconds: Option<f64>,
) -> PyResult<Asked<PlainEstimate>> {
    let work = work.unwrap_or(library::ESTIMATE_WORK);
    let (found, spent, interruption) =
        ask(py, instance, seconds, move |instance, limits| library::estimate(instance, work, limits))?;
    let (verdict, _) = checked(&instance.0, &found.verdict)?;
    let size = found.refutation.map(|size| [size.nodes, size.nodes_low, size.nodes_high, size.seconds]);
    let other_engines_lead = found.other_engines_lead;
    Ok((PlainEstimate { verdict, heading: found.heading(), size, other_engines_lead }, spent, interruption))
}
