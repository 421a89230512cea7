//! Tells the lines that state a verdict from those that only mention one.

/// What a solver says of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::race) enum Claim {
    Sat,
    Unsat,
    /// It gave up.
    Unknown,
}

const VERDICTS: [(&[&str], Claim); 3] = [
    (&["sat", "satisfiable", "optimum found"], Claim::Sat),
    (&["unsat", "unsatisfiable"], Claim::Unsat),
    (&["unknown", "c unknown", "timeout", "timelimit", "indeterminate", "indet"], Claim::Unknown),
];
/// The statuses of CP-SAT and of integer programming solvers. Without a label they could be about anything.
const LABELLED_VERDICTS: [(&[&str], Claim); 2] =
    [(&["feasible", "optimal"], Claim::Sat), (&["infeasible"], Claim::Unsat)];

/// A label has one of these words.
const LABEL_NOUNS: [&str; 12] = [
    "answer",
    "conclusion",
    "decision",
    "outcome",
    "output",
    "res",
    "response",
    "result",
    "satisfiability",
    "solution",
    "status",
    "verdict",
];
/// Its other words are among these, so `expected result` and `subproblem status` are no labels.
const LABEL_QUALIFIERS: [&str; 17] = [
    "check", "cp", "exit", "final", "info", "instance", "is", "model", "overall", "problem", "sat", "search", "solve",
    "solver", "solving", "the", "wsp",
];

fn look_up(text: &str, verdicts: &[(&[&str], Claim)]) -> Option<Claim> {
    let (_, claim) = verdicts.iter().find(|(words, _)| words.iter().any(|word| text.eq_ignore_ascii_case(word)))?;
    Some(*claim)
}

/// A verdict alone on its line, or after the competitions' `s`.
pub(super) fn bare(line: &str) -> Option<Claim> {
    let line = line.trim();
    let after_s = line.strip_prefix(['s', 'S']).filter(|rest| rest.starts_with([' ', '\t']));
    look_up(after_s.unwrap_or(line).trim_start(), &VERDICTS)
}

/// A verdict after a label or with punctuation, such as `Status: unsat`, `result = "SAT" (0.2 s)` or `Unsat.`
pub(super) fn labelled(line: &str) -> Option<Claim> {
    const LONGEST_LINE: usize = 200;
    const COMMENT_SIGNS: [&str; 5] = ["#", ";", "%", "//", "* "];

    let line = line.trim();
    if line.len() > LONGEST_LINE || line.contains('?') || COMMENT_SIGNS.iter().any(|sign| line.starts_with(sign)) {
        return None;
    }
    let statement = without_figures(line).to_lowercase();
    let words: Vec<&str> = statement.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let (verdict, label) = words.split_last()?;
    if label.is_empty() {
        // `UNSAT:` is a heading, and `unsat (3)` a count.
        return look_up(line.trim_end_matches(['.', '!']), &VERDICTS);
    }
    // `SAT solver result` is a label, but `result: sat/unsat` offers a choice.
    let is_label = label.last() != Some(&"sat")
        && label.iter().any(|word| LABEL_NOUNS.contains(word))
        && label.iter().all(|word| LABEL_NOUNS.contains(word) || LABEL_QUALIFIERS.contains(word));
    look_up(verdict, &VERDICTS).or_else(|| look_up(verdict, &LABELLED_VERDICTS)).filter(|_| is_label)
}

/// Leaves out a closing remark that gives figures, such as `(0.2 s)` or `, 14 nodes`.
fn without_figures(line: &str) -> &str {
    match line.split_once(['(', ',', ';']) {
        Some((statement, remark)) if remark.contains(|c: char| c.is_ascii_digit()) => statement,
        _ => line,
    }
}
