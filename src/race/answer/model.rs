//! Reads the values of a formula's variables from a solver's output.

use std::collections::HashMap;

/// The variables that are true or have an integer value. False ones say nothing that a missing one does not.
pub(super) fn read(output: &str) -> HashMap<usize, i64> {
    let mut literals: Vec<&str> = output.lines().filter_map(after_v).flat_map(str::split_whitespace).collect();
    if literals.is_empty() {
        literals = bare_literals(output);
    }
    literals.into_iter().filter_map(assignment).chain(smt_values(output)).collect()
}

/// The literals on one of the competitions' `v` lines.
fn after_v(line: &str) -> Option<&str> {
    line.trim_start().strip_prefix(['v', 'V']).filter(|rest| rest.starts_with([' ', '\t']))
}

/// The first block of lines that hold nothing but literals, up to a closing 0, as in a result file of `MiniSat`.
/// A block after the verdict is preferred, since numbers before it may be progress reports.
fn bare_literals(output: &str) -> Vec<&str> {
    let lines: Vec<&str> = output.lines().filter(|line| !line.trim().is_empty()).collect();
    let is_literals = |line: &&str| line.split_whitespace().all(is_literal);
    let verdict_line = lines.iter().position(|line| super::states_verdict(line)).unwrap_or(0);
    let (before, after) = lines.split_at(verdict_line);
    let searched = if after.iter().any(is_literals) { after } else { before };
    let block = searched.iter().copied().skip_while(|line| !is_literals(line)).take_while(is_literals);
    block.flat_map(str::split_whitespace).take_while(|&word| word != "0").collect()
}

fn is_literal(word: &str) -> bool {
    assignment(word.trim_start_matches(['-', '~'])).is_some()
}

/// `7` or `x7` for true, and `x7=3` for an integer.
fn assignment(word: &str) -> Option<(usize, i64)> {
    let (name, value) = word.split_once('=').unwrap_or((word, "1"));
    Some((name.trim_start_matches('x').parse().ok()?, value.parse().ok()?))
}

/// The pairs `(x7 true)` and `(x7 3)` of a reply to `get-value`.
fn smt_values(output: &str) -> impl Iterator<Item = (usize, i64)> + '_ {
    output.split("(x").skip(1).filter_map(|entry| {
        let (pair, _) = entry.split_once(')')?;
        let (variable, value) = pair.split_once(char::is_whitespace)?;
        let value = match value.trim() {
            "true" => 1,
            number => number.parse().ok()?,
        };
        Some((variable.parse().ok()?, value))
    })
}
