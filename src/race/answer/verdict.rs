//! Tells the lines that state a verdict from those that only mention one.

/// What a solver says of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::race) enum StatedVerdict {
    Sat,
    Unsat,
    /// It gave up.
    Unknown,
}

const VERDICTS: [(&[&str], StatedVerdict); 3] = [
    (&["sat", "satisfiable", "optimum found"], StatedVerdict::Sat),
    (&["unsat", "unsatisfiable"], StatedVerdict::Unsat),
    (&["unknown", "c unknown", "timeout", "timelimit", "indeterminate", "indet"], StatedVerdict::Unknown),
];
/// The statuses of CP-SAT and of integer programming solvers. Without a label they could be about anything.
const LABELLED_VERDICTS: [(&[&str], StatedVerdict); 3] = [
    (&["feasible", "optimal", "optimal solution found", "feasible solution found"], StatedVerdict::Sat),
    (&["infeasible"], StatedVerdict::Unsat),
    (&["time limit reached", "stopped on time limit"], StatedVerdict::Unknown),
];
const MOST_WORDS_IN_A_VERDICT: usize = 4;
/// A sentence that opens with one of these and `is` needs no other label, as in `The problem is infeasible`.
const SUBJECTS: [&str; 4] = ["formula", "instance", "model", "problem"];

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
const LABEL_QUALIFIERS: &[&str] = &[
    "check",
    "cp",
    "exit",
    "final",
    "formula",
    "info",
    "instance",
    "integer",
    "interrupted",
    "is",
    "mip",
    "model",
    "overall",
    "problem",
    "proven",
    "sat",
    "search",
    "solve",
    "solved",
    "solver",
    "solving",
    "the",
    "this",
    "was",
];
/// Or among these, since a solver may sign its status.
const SOLVER_NAMES: [&str; 8] = ["cbc", "cplex", "glpk", "gurobi", "highs", "scip", "wsp", "xpress"];

fn look_up(text: &str, verdicts: &[(&[&str], StatedVerdict)]) -> Option<StatedVerdict> {
    let (_, stated) = verdicts.iter().find(|(words, _)| words.iter().any(|word| text.eq_ignore_ascii_case(word)))?;
    Some(*stated)
}

/// A verdict alone on its line, or after the competitions' `s`.
pub(super) fn bare(line: &str) -> Option<StatedVerdict> {
    let line = line.trim();
    let after_s = line.strip_prefix(['s', 'S']).filter(|rest| rest.starts_with([' ', '\t']));
    look_up(after_s.unwrap_or(line).trim_start(), &VERDICTS)
}

/// A verdict after a label or with punctuation, such as `Status: unsat`, `result = "SAT" (0.2 s)` or `Unsat.`
pub(super) fn labelled(line: &str) -> Option<StatedVerdict> {
    const LONGEST_LINE: usize = 200;
    const COMMENT_SIGNS: [&str; 5] = ["#", ";", "%", "//", "* "];

    let line = line.trim();
    if line.len() > LONGEST_LINE || line.contains('?') || COMMENT_SIGNS.iter().any(|sign| line.starts_with(sign)) {
        return None;
    }
    let statement = without_figures(line).to_lowercase();
    let words: Vec<&str> = statement.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if words.len() == 1 {
        // `UNSAT:` is a heading, and `unsat (3)` a count. MiniZinc puts its verdict between rows of `=`.
        let framed = line.strip_prefix("==").and_then(|rest| rest.strip_suffix("=="));
        return look_up(framed.map_or(line.trim_end_matches(['.', '!']), |rest| rest.trim_matches('=')), &VERDICTS);
    }
    (words.len().saturating_sub(MOST_WORDS_IN_A_VERDICT)..words.len()).find_map(|start| {
        let (label, verdict) = words.split_at(start);
        let verdict = verdict.join(" ");
        look_up(&verdict, &VERDICTS).or_else(|| look_up(&verdict, &LABELLED_VERDICTS)).filter(|_| is_label(label))
    })
}

fn is_label(words: &[&str]) -> bool {
    let is_sentence =
        matches!(words, [subject, "is", ..] | ["the" | "this", subject, "is", ..] if SUBJECTS.contains(subject));
    let belongs = |word| LABEL_NOUNS.contains(word) || LABEL_QUALIFIERS.contains(word) || SOLVER_NAMES.contains(word);
    // `SAT solver result` is a label, but `result: sat/unsat` offers a choice.
    words.last() != Some(&"sat")
        && (is_sentence || words.iter().any(|word| LABEL_NOUNS.contains(word)))
        && words.iter().all(belongs)
}

/// Leaves out a closing remark that gives figures, such as `(0.2 s)`, `, 14 nodes` or `- 0.01 seconds`.
fn without_figures(line: &str) -> &str {
    let after_dash = || line.rsplit_once(" - ").filter(|(_, remark)| remark.starts_with(|c: char| c.is_ascii_digit()));
    match line.split_once(['(', ',', ';']).or_else(after_dash) {
        Some((statement, remark)) if remark.contains(|c: char| c.is_ascii_digit()) => statement,
        _ => line,
    }
}
