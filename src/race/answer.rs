//! Reads an external solver's standard output, in the conventions of `wsp solve`, the SAT and pseudo-Boolean
//! competitions, and SMT-LIB.

pub(super) mod flatzinc;
mod model;
mod verdict;

use std::borrow::Cow;
use std::str::FromStr;

pub(super) use verdict::StatedVerdict;

use crate::encode::Encoding;
use crate::format::read_plan_lines;
use crate::format::text::numbered_lines;
use crate::model::{Instance, Plan, User};

/// What the solvers that we drive print once they have read their input.
pub(super) const READY_MARKER: &str = "wsp: solving";

/// What a solver's output says.
pub(super) struct SolverOutput {
    /// `Ok(None)` if it states none.
    pub stated: Result<Option<StatedVerdict>, Unusable>,
    pub plan: Option<Plan>,
    pub solve_seconds: Option<f64>,
    pub startup_seconds: Option<f64>,
    pub nodes: Option<u64>,
}

/// Why a verdict cannot be taken.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(super) enum Unusable {
    #[error("it answered both sat and unsat")]
    BothVerdicts,
    #[error("it rejected part of the formula")]
    RejectedFormula,
    #[error("it answered sat without a usable plan: {0}")]
    Plan(String),
    #[error("it answered sat, but its model does not give each step one user")]
    Model,
    #[error(
        "it answered sat, but printed no model. Have it print one, or write one to `{{solution}}` (MiniSat does if that \
         follows `{{file}}`), or set `plans: false` to take its word"
    )]
    NoModel,
}

/// Reads the output of a solver that was given the instance, or this encoding of it.
pub(super) fn read(output: &str, instance: &Instance, encoding: Option<&Encoding>, wants_plan: bool) -> SolverOutput {
    let output = output.trim_start_matches('\u{feff}');
    let last_line = output.lines().rfind(|line| !line.trim().is_empty());
    let mut answer = match last_line.and_then(OneLineAnswer::read) {
        Some(summary) => summary.into_answer(),
        None => SolverOutput {
            stated: only_verdict(output),
            plan: None,
            solve_seconds: statistic(output, "solve_seconds"),
            startup_seconds: statistic(output, "startup_seconds"),
            nodes: statistic(output, "nodes"),
        },
    };
    let is_a_time = |seconds: &f64| seconds.is_finite() && *seconds >= 0.0;
    answer.solve_seconds = answer.solve_seconds.filter(is_a_time);
    answer.startup_seconds = answer.startup_seconds.filter(is_a_time);
    if answer.stated != Ok(Some(StatedVerdict::Sat)) {
        answer.plan = None;
    } else if wants_plan && answer.plan.is_none() {
        match read_plan(output, instance, encoding) {
            Ok(plan) => answer.plan = Some(plan),
            Err(cause) => answer.stated = Err(cause),
        }
    }
    answer
}

/// The answer of a solver that may have written a file. One that states a verdict leaves only comments to the output.
pub(super) fn with_solution_file<'a>(output: &'a str, file: &str) -> Cow<'a, str> {
    if file.trim().is_empty() {
        return output.into();
    }
    let stands_alone = file.lines().any(states_verdict);
    let kept = output.lines().filter(|line| !stands_alone || line.starts_with("c "));
    kept.chain([file]).collect::<Vec<_>>().join("\n").into()
}

/// Whether a line states a verdict in any of the forms that are read.
pub(super) fn states_verdict(line: &str) -> bool {
    verdict::bare(line).is_some() || verdict::labelled(line).is_some() || OneLineAnswer::read(line).is_some()
}

/// The value on the last line `c NAME VALUE`.
fn statistic<T: FromStr>(output: &str, name: &str) -> Option<T> {
    output.lines().rev().find_map(|line| line.strip_prefix("c ")?.strip_prefix(name)?.trim().parse().ok())
}

/// A whole answer on one line: the object of `wsp solve --json`, or `FILE VERDICT SECONDS NODES`.
#[derive(serde::Deserialize)]
struct OneLineAnswer {
    verdict: String,
    plan: Option<Vec<usize>>,
    solve_seconds: Option<f64>,
    nodes: Option<u64>,
}

impl OneLineAnswer {
    fn read(line: &str) -> Option<Self> {
        if line.starts_with("c ") {
            return None;
        }
        let summary = if line.starts_with('{') { serde_json::from_str(line).ok()? } else { Self::from_columns(line)? };
        verdict::bare(&summary.verdict).is_some().then_some(summary)
    }

    /// Reads from the right, since the file's name may hold spaces.
    fn from_columns(line: &str) -> Option<Self> {
        let mut columns = line.split_whitespace().rev();
        let nodes = columns.next()?.parse().ok()?;
        let seconds = columns.next()?.parse().ok()?;
        let verdict = columns.next()?.into();
        Some(Self { verdict, plan: None, solve_seconds: Some(seconds), nodes: Some(nodes) })
    }

    fn into_answer(self) -> SolverOutput {
        let user_numbered = |number: usize| number.checked_sub(1).map(User::new);
        SolverOutput {
            stated: Ok(verdict::bare(&self.verdict)),
            plan: self.plan.and_then(|numbers| numbers.into_iter().map(user_numbered).collect()),
            solve_seconds: self.solve_seconds,
            startup_seconds: None,
            nodes: self.nodes,
        }
    }
}

/// Labelled lines count only where there is no bare verdict, since a solver that gives one may log other results.
fn only_verdict(output: &str) -> Result<Option<StatedVerdict>, Unusable> {
    let mut verdicts: Vec<StatedVerdict> = output.lines().filter_map(verdict::bare).collect();
    if verdicts.is_empty() {
        verdicts = output.lines().filter_map(verdict::labelled).collect();
    }
    match (verdicts.contains(&StatedVerdict::Sat), verdicts.contains(&StatedVerdict::Unsat)) {
        (true, true) => Err(Unusable::BothVerdicts),
        (true, false) => Ok(Some(StatedVerdict::Sat)),
        (false, true) if has_error_before_verdict(output) => Err(Unusable::RejectedFormula),
        (false, true) => Ok(Some(StatedVerdict::Unsat)),
        (false, false) => Ok(verdicts.first().copied()),
    }
}

/// An SMT solver goes on after a command that it rejects, and so answers for a different formula.
fn has_error_before_verdict(output: &str) -> bool {
    output.lines().take_while(|line| !states_verdict(line)).any(|line| line.starts_with("(error"))
}

fn read_plan(output: &str, instance: &Instance, encoding: Option<&Encoding>) -> Result<Plan, Unusable> {
    if let Some(encoding) = encoding {
        let values = model::read(output);
        if values.is_empty() {
            return Err(Unusable::NoModel);
        }
        return encoding.decode(|variable| values.get(&variable).copied().unwrap_or(0)).ok_or(Unusable::Model);
    }
    let lines = numbered_lines(output).filter(|(_, line)| !line.starts_with("c ") && !states_verdict(line));
    read_plan_lines(lines, instance).map_err(|fault| Unusable::Plan(fault.message().to_string()))
}
