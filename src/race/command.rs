//! Fills in the placeholders of an external solver's command.

use super::measurement::Allowance;
use crate::words::with_placeholders_filled;

const SOLUTION_PLACEHOLDER: &str = "{solution}";
/// Stands in for no limit, since solvers disagree on what 0 means.
const SECONDS_IN_A_YEAR: f64 = 365.0 * 86_400.0;

/// What each placeholder stands for in one run.
pub(super) struct Placeholders<'a> {
    values: Vec<(&'a str, String)>,
    solution: String,
}

impl<'a> Placeholders<'a> {
    pub fn new(file: &str, plan_variables: usize, solution: &str, allowance: &Allowance) -> Self {
        let seconds = allowance.limits.time.map_or(SECONDS_IN_A_YEAR, |time| time.as_secs_f64().ceil());
        // Java collects garbage only when its heap is full, so the heap must fill before the limit is reached.
        let java_heap = match allowance.memory_bytes {
            Some(bytes) => format!("-Xmx{}k", bytes / 1024 * 3 / 4),
            None => "-XX:MaxRAMPercentage=75".into(),
        };
        let mut values = vec![
            ("time_limit", seconds.to_string()),
            ("java_heap", java_heap),
            ("plan_variables", plan_variables.to_string()),
            ("file", file.into()),
        ];
        values.extend(allowance.repeat.map(|repeat| ("repeat", repeat.to_string())));
        Self { values, solution: solution.into() }
    }

    pub fn add(&mut self, name: &'a str, value: String) {
        self.values.push((name, value));
    }

    pub fn fill_in(&self, argument: &str) -> String {
        let (start, ending) = before_solution(argument).map_or((argument, ""), |start| (start, &self.solution));
        with_placeholders_filled(start, &self.values) + ending
    }
}

/// Anywhere else, `{solution}` may belong to a script that the command holds.
pub(super) fn before_solution(argument: &str) -> Option<&str> {
    argument.strip_suffix(SOLUTION_PLACEHOLDER).filter(|start| start.is_empty() || start.ends_with('='))
}
