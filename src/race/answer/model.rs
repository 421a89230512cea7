//! Reads the values of a formula's variables from a solver's output.

use std::collections::HashMap;

/// The value of each variable that the output mentions. False is 0.
pub(super) fn read(output: &str) -> HashMap<usize, i64> {
    let mut literals: Vec<&str> = output.lines().filter_map(after_v).flat_map(str::split_whitespace).collect();
    if literals.is_empty() {
        let table: HashMap<usize, i64> = output.lines().filter_map(table_row).collect();
        if table.values().any(|&value| value != 0) {
            return table;
        }
        literals = bare_literals(output);
    }
    literals.into_iter().filter_map(assignment).chain(smt_values(output)).collect()
}

/// A line `x7 1` of an integer programming solver. It may go on, and its number may be a rounding error away.
fn table_row(line: &str) -> Option<(usize, i64)> {
    let mut words = line.split_whitespace();
    let variable = words.next()?.strip_prefix('x')?.parse().ok()?;
    let value: f64 = words.next()?.parse().ok()?;
    Some((variable, format!("{value:.0}").parse().ok()?))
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
    assignment(word).is_some()
}

/// `7` or `x7` for true, `-7` or `~x7` for false, and `x7=3` for an integer.
fn assignment(word: &str) -> Option<(usize, i64)> {
    let negated = word.strip_prefix(['-', '~']).map(|name| (name, "0"));
    let (name, value) = negated.or_else(|| word.split_once('=')).unwrap_or((word, "1"));
    Some((name.trim_start_matches('x').parse().ok()?, value.parse().ok()?))
}

/// The pairs `(x7 true)` and `(x7 3)` of a reply to `get-value`.
fn smt_values(output: &str) -> impl Iterator<Item = (usize, i64)> + '_ {
    output.split("(x").skip(1).filter_map(|entry| {
        let (pair, _) = entry.split_once(')')?;
        let (variable, value) = pair.split_once(char::is_whitespace)?;
        let value = match value.trim() {
            "true" => 1,
            "false" => 0,
            number => number.parse().ok()?,
        };
        Some((variable.parse().ok()?, value))
    })
}
