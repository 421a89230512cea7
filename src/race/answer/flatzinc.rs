//! Puts the output of a FlatZinc solver into the conventions of the SAT competitions.

/// Follows each solution.
const END_OF_SOLUTION: &str = "----------";
const STATISTICS: [(&str, &str); 3] =
    [("solveTime", "solve_seconds"), ("initTime", "startup_seconds"), ("nodes", "nodes")];

/// Only the first solution is kept. `=====UNSATISFIABLE=====` is read as it is.
pub(in crate::race) fn translated(output: &str) -> String {
    let mut has_solution = false;
    let mut lines = Vec::new();
    for line in output.lines().map(str::trim) {
        if line == END_OF_SOLUTION {
            has_solution = true;
            lines.push("s SATISFIABLE".into());
        } else if let Some(value) = assignment(line) {
            lines.extend((!has_solution).then_some(value));
        } else {
            lines.push(statistic(line).unwrap_or_else(|| line.into()));
        }
    }
    lines.join("\n")
}

/// `x7 = true;` or `x7 = 3;`
fn assignment(line: &str) -> Option<String> {
    let (name, value) = line.strip_prefix('x')?.strip_suffix(';')?.split_once('=')?;
    let value = match value.trim() {
        "true" => "1",
        "false" => "0",
        number => number,
    };
    Some(format!("v x{}={value}", name.trim()))
}

fn statistic(line: &str) -> Option<String> {
    let (name, value) = line.strip_prefix("%%%mzn-stat")?.trim_start_matches([':', ' ']).split_once('=')?;
    let (_, ours) = STATISTICS.into_iter().find(|&(theirs, _)| theirs == name)?;
    Some(format!("c {ours} {value}"))
}
