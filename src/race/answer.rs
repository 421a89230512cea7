//! Reads an external solver's standard output, in the conventions of `wsp solve`, the SAT and pseudo-Boolean
//! competitions, and SMT-LIB.

use std::collections::HashMap;

use crate::encode::Encoding;
use crate::format::read_plan_lines;
use crate::format::text::numbered_lines;
use crate::model::{Instance, Plan, User};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Claim {
    Sat,
    Unsat,
    Unknown,
}

pub(super) struct Answer {
    /// Nothing if it made none, and an error if what it said cannot be used.
    pub claim: Result<Option<Claim>, String>,
    pub plan: Option<Plan>,
    pub solve_seconds: Option<f64>,
    pub startup_seconds: Option<f64>,
    pub nodes: Option<u64>,
}

fn claim(line: &str) -> Option<Claim> {
    let line = line.trim();
    let is =
        |words: &[&str]| words.iter().any(|word| line.strip_prefix("s ").unwrap_or(line).eq_ignore_ascii_case(word));
    [
        (["sat", "satisfiable", "optimum found"].as_slice(), Claim::Sat),
        (&["unsat", "unsatisfiable"], Claim::Unsat),
        (&["unknown", "c unknown", "timeout", "indeterminate"], Claim::Unknown),
    ]
    .into_iter()
    .find_map(|(words, claim)| is(words).then_some(claim))
}

/// The value on the last line `c NAME VALUE`.
fn statistic<T: std::str::FromStr>(output: &str, name: &str) -> Option<T> {
    output.lines().rev().find_map(|line| line.strip_prefix("c ")?.strip_prefix(name)?.trim().parse().ok())
}

/// The object of `wsp solve --json`.
#[derive(serde::Deserialize)]
struct Summary {
    verdict: String,
    plan: Option<Vec<usize>>,
    solve_seconds: Option<f64>,
    nodes: Option<u64>,
}

/// An answer on one line: that object, or `FILE VERDICT SECONDS NODES`.
fn summary(line: &str) -> Option<Summary> {
    let in_columns = || {
        let mut words = line.split_whitespace().rev();
        let (nodes, solve_seconds) = (Some(words.next()?.parse().ok()?), Some(words.next()?.parse().ok()?));
        Some(Summary { verdict: words.next()?.into(), plan: None, solve_seconds, nodes })
    };
    let found = if line.starts_with('{') { serde_json::from_str(line).ok() } else { in_columns() };
    found.filter(|summary: &Summary| claim(&summary.verdict).is_some() && !line.starts_with("c "))
}

pub(super) fn read(output: &str, instance: &Instance, encoding: Option<&Encoding>, wants_plan: bool) -> Answer {
    let mut answer = match output.lines().rfind(|line| !line.trim().is_empty()).and_then(summary) {
        Some(Summary { verdict, plan, solve_seconds, nodes }) => {
            let plan = plan.and_then(|users| users.iter().map(|user| user.checked_sub(1).map(User::new)).collect());
            Answer { claim: Ok(claim(&verdict)), plan, solve_seconds, startup_seconds: None, nodes }
        }
        None => Answer {
            claim: only_claim(output),
            plan: None,
            solve_seconds: statistic(output, "solve_seconds"),
            startup_seconds: statistic(output, "startup_seconds"),
            nodes: statistic(output, "nodes"),
        },
    };
    for seconds in [&mut answer.solve_seconds, &mut answer.startup_seconds] {
        seconds.take_if(|seconds| !(0.0..f64::INFINITY).contains(seconds));
    }
    if answer.claim != Ok(Some(Claim::Sat)) {
        answer.plan = None;
    } else if wants_plan && answer.plan.is_none() {
        match plan(output, instance, encoding) {
            Ok(plan) => answer.plan = Some(plan),
            Err(cause) => answer.claim = Err(cause),
        }
    }
    answer
}

fn only_claim(output: &str) -> Result<Option<Claim>, String> {
    let made = |wanted| output.lines().any(|line| claim(line) == Some(wanted));
    // An SMT solver goes on after a command that it rejects, and so answers for a different formula.
    let rejected = || output.lines().take_while(|line| claim(line).is_none()).any(|line| line.starts_with("(error"));
    match (made(Claim::Sat), made(Claim::Unsat)) {
        (true, true) => Err("it answered both sat and unsat".into()),
        (false, true) if rejected() => Err("it rejected part of the formula".into()),
        (false, true) => Ok(Some(Claim::Unsat)),
        (true, false) => Ok(Some(Claim::Sat)),
        (false, false) => Ok(made(Claim::Unknown).then_some(Claim::Unknown)),
    }
}

fn plan(output: &str, instance: &Instance, encoding: Option<&Encoding>) -> Result<Plan, String> {
    let Some(encoding) = encoding else {
        let lines = numbered_lines(output).filter(|(_, line)| !line.starts_with("c ") && claim(line).is_none());
        let unusable =
            |error: crate::format::Diagnostic| format!("it answered sat without a usable plan: {}", error.message());
        return read_plan_lines(lines, instance).map_err(unusable);
    };
    let mut values: HashMap<usize, i64> = HashMap::new();
    let value_lines = output.lines().filter_map(|line| line.strip_prefix("v "));
    values.extend(value_lines.flat_map(str::split_whitespace).filter_map(assignment));
    values.extend(smt_values(output));
    let unusable = || "it answered sat, but its model does not give each step one user".to_owned();
    encoding.decode(|variable| values.get(&variable).copied().unwrap_or(0)).ok_or_else(unusable)
}

/// `7` or `x7` for true, and `x7=3` for an integer. False literals say nothing that a missing one does not.
fn assignment(word: &str) -> Option<(usize, i64)> {
    let (name, value) = word.split_once('=').unwrap_or((word, "1"));
    Some((name.trim_start_matches('x').parse().ok()?, value.parse().ok()?))
}

/// The pairs `(x7 true)` and `(x7 3)` of a reply to `get-value`.
fn smt_values(output: &str) -> impl Iterator<Item = (usize, i64)> + '_ {
    output.split("(x").skip(1).filter_map(|entry| {
        let (variable, value) = entry.split_once(')')?.0.split_once(char::is_whitespace)?;
        Some((variable.parse().ok()?, if value.trim() == "true" { 1 } else { value.trim().parse().ok()? }))
    })
}
