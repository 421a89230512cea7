//! The solvers that run within the interpreter's process. No plan leaves here unchecked.

use std::sync::Arc;
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use wsp_lab::model::{self, violations};
use wsp_lab::solve::{self as library, Explanation, Gauge, Limits, Outcome, Reading, Verdict};

use crate::errors::{bad_input, own_fault};
use crate::instance::Instance;
use crate::long_call::{in_place, interruptible, is_short, watched};
use crate::numbers::{of_plan, of_steps};

/// An instance with up to so many steps is first tried on the caller's thread, for [`TRIAL_TIME`]. That nearly always
/// decides it. If not, it is solved afresh where Ctrl-C can stop it, so its nodes and time are those of one whole
/// solve.
const MOST_STEPS_FOR_TRIAL: usize = 40;
const TRIAL_TIME: Duration = Duration::from_millis(100);

/// `sat`, `unsat` or `unknown`, and the plan if there is one.
type PlainVerdict = (&'static str, Option<Vec<usize>>);

/// The verdict, the plan, the nodes and the seconds.
type PlainAnswer = (&'static str, Option<Vec<usize>>, u64, f64);

/// The verdict, the steps that nobody may do, the positions of conflicting constraints, and whether all are needed.
type PlainExplanation = (&'static str, Vec<usize>, Vec<usize>, bool);

fn duration(seconds: Option<f64>) -> PyResult<Duration> {
    seconds.map_or(Ok(Duration::MAX), |seconds| Duration::try_from_secs_f64(seconds).map_err(bad_input))
}

pub fn limits(seconds: Option<f64>, jobs: usize) -> PyResult<Limits> {
    let limits = Limits::default().threads(jobs);
    Ok(if seconds.is_some() { limits.time(duration(seconds)?) } else { limits })
}

pub fn checked(instance: &model::Instance, verdict: &Verdict) -> PyResult<PlainVerdict> {
    match verdict {
        Verdict::Sat(plan) if violations(instance, plan).is_empty() => Ok(("sat", Some(of_plan(plan)))),
        Verdict::Sat(_) => Err(own_fault("the solver gave an invalid plan")),
        Verdict::Unsat => Ok(("unsat", None)),
        Verdict::Unknown => Ok(("unknown", None)),
    }
}

/// Times a solve as the program does: in CPU time, or by the clock if there are several threads.
fn timed(instance: &model::Instance, jobs: usize, solve: impl FnOnce() -> Outcome) -> PyResult<PlainAnswer> {
    let wall_clock = Instant::now();
    let cpu_clock = ThreadTime::now();
    let outcome = solve();
    let spent = if jobs > 1 { wall_clock.elapsed() } else { cpu_clock.elapsed() };
    let (verdict, plan) = checked(instance, &outcome.verdict)?;
    Ok((verdict, plan, outcome.nodes, spent.as_secs_f64()))
}

/// Decides an instance with the native solver, or else with the reference solver. The native solver calls `show` with
/// its progress, and has advice to give after a time-out that is longer than the trial.
#[pyfunction]
pub fn solve(
    py: Python<'_>,
    instance: &Instance,
    native: bool,
    seconds: Option<f64>,
    jobs: usize,
    show: Option<Bound<'_, PyAny>>,
) -> PyResult<(PlainAnswer, String)> {
    let is_small = instance.size().steps <= MOST_STEPS_FOR_TRIAL && is_short(instance.work());
    let instance = &instance.0;
    if native && is_small && jobs == 1 {
        let allowed = duration(seconds)?;
        let trial = Limits::default().time(allowed.min(TRIAL_TIME));
        let answer = in_place(py, || timed(instance, jobs, || library::native(instance, &trial)))??;
        if answer.0 != "unknown" || allowed <= TRIAL_TIME {
            return Ok((answer, String::new()));
        }
    }
    let (limits, instance) = (limits(seconds, jobs)?, Arc::clone(instance));
    if native {
        return solve_with_gauge(py, instance, limits, jobs, show.as_ref());
    }
    let solve = move |cancel| timed(&instance, jobs, || library::reference(&instance, &limits.cancelled_by(cancel)));
    Ok((interruptible(py, solve)??, String::new()))
}

/// The fields of the program's message `solving`.
#[derive(IntoPyObject)]
struct PlainReading {
    nodes: u64,
    nodes_left: Option<f64>,
    seconds: f64,
    seconds_left: Option<f64>,
    text: String,
}

fn solve_with_gauge(
    py: Python<'_>,
    instance: Arc<model::Instance>,
    limits: Limits,
    jobs: usize,
    show: Option<&Bound<'_, PyAny>>,
) -> PyResult<(PlainAnswer, String)> {
    let gauge = Gauge::new(Arc::clone(&instance));
    let limits = gauge.attached_to(limits);
    let solve = move |cancel| timed(&instance, jobs, || library::native(&instance, &limits.cancelled_by(cancel)));
    let mut reader = gauge.reader();
    let mut next_reading = Instant::now() + Gauge::QUIET_TIME;
    let mut look = || {
        let Some(show) = show.filter(|_| Instant::now() >= next_reading) else { return Ok(()) };
        let reading @ Reading { nodes, nodes_left, seconds, seconds_left, .. } = py.detach(|| reader.read());
        show.call1((PlainReading { nodes, nodes_left, seconds, seconds_left, text: reading.line() },))?;
        next_reading = Instant::now() + Gauge::INTERVAL;
        Ok(())
    };
    let ending = watched(py, solve, &mut look);
    let mut advice = || py.detach(|| reader.read_last().advice());
    match ending {
        Ok(Ok(answer @ ("unknown", ..))) => Ok((answer, advice())),
        Ok(answer) => Ok((answer?, String::new())),
        Err(raised) => {
            if raised.is_instance_of::<PyKeyboardInterrupt>(py) {
                raised.value(py).setattr("args", (advice(),))?;
            }
            Err(raised)
        }
    }
}

/// Looks for a valid plan other than the given one.
#[pyfunction]
pub fn another_plan(
    py: Python<'_>,
    instance: &Instance,
    plan: Vec<usize>,
    seconds: Option<f64>,
    jobs: usize,
) -> PyResult<PlainVerdict> {
    let plan = instance.size().plan(&plan)?;
    let limits = limits(seconds, jobs)?;
    let instance = Arc::clone(&instance.0);
    interruptible(py, move |cancel| {
        checked(&instance, &library::another_plan(&instance, &plan, &limits.cancelled_by(cancel)))
    })?
}

#[pyfunction]
pub fn explain(py: Python<'_>, instance: &Instance, seconds: Option<f64>, jobs: usize) -> PyResult<PlainExplanation> {
    let limits = limits(seconds, jobs)?;
    let shared = Arc::clone(&instance.0);
    match interruptible(py, move |cancel| library::explain(&shared, &limits.cancelled_by(cancel)))? {
        Explanation::Sat(plan) => {
            let (verdict, _) = checked(&instance.0, &Verdict::Sat(plan))?;
            Ok((verdict, Vec::new(), Vec::new(), false))
        }
        Explanation::UnauthorisedSteps(steps) => Ok(("unsat", of_steps(&steps), Vec::new(), true)),
        Explanation::Conflict(positions) => Ok(("unsat", Vec::new(), positions, true)),
        Explanation::UnfinishedConflict(positions) => Ok(("unsat", Vec::new(), positions, false)),
        Explanation::Unknown => Ok(("unknown", Vec::new(), Vec::new(), false)),
        _ => Err(own_fault("an explanation has a form that the Python package does not know")),
    }
}
