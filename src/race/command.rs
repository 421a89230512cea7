//! Fills in the placeholders of an external solver's command.

use super::measurement::Allowance;

pub(super) const TIME_LIMIT_PLACEHOLDER: &str = "{time_limit}";
/// Stands for a file with what is too long for an argument.
pub(super) const ATTACHMENT_PLACEHOLDER: &str = "{attachment}";
const SOLUTION_PLACEHOLDER: &str = "{solution}";
/// Stands in for no limit, since solvers disagree on what 0 means.
const SECONDS_IN_A_YEAR: f64 = 365.0 * 86_400.0;

/// What each placeholder stands for in one run.
pub(super) struct Placeholders {
    values: Vec<(String, String)>,
    solution: String,
}

impl Placeholders {
    pub fn new(file: &str, plan_variables: usize, solution: &str, allowance: &Allowance) -> Self {
        let seconds = allowance.limits.time.map_or(SECONDS_IN_A_YEAR, |time| time.as_secs_f64().ceil());
        // Java collects garbage only when its heap is full, so the heap must fill before the limit is reached.
        let java_heap = match allowance.memory_bytes {
            Some(bytes) => format!("-Xmx{}k", bytes / 1024 * 3 / 4),
            None => "-XX:MaxRAMPercentage=75".into(),
        };
        let mut values = vec![
            (TIME_LIMIT_PLACEHOLDER.into(), seconds.to_string()),
            ("{java_heap}".into(), java_heap),
            ("{plan_variables}".into(), plan_variables.to_string()),
            ("{file}".into(), file.into()),
        ];
        values.extend(allowance.repeat.map(|repeat| ("{repeat}".into(), repeat.to_string())));
        Self { values, solution: solution.into() }
    }

    pub fn add(&mut self, placeholder: String, value: String) {
        self.values.push((placeholder, value));
    }

    /// Goes through the argument once, so that braces in a value stay as they are.
    pub fn fill_in(&self, argument: &str) -> String {
        let (mut rest, ending) = before_solution(argument).map_or((argument, ""), |start| (start, &self.solution));
        let mut filled = String::new();
        while let Some(brace) = rest.find('{') {
            filled += &rest[..brace];
            let known = self.values.iter().find(|(placeholder, _)| rest[brace..].starts_with(placeholder));
            let (typed, value) = known.map_or(("{", "{"), |(placeholder, value)| (placeholder, value));
            filled += value;
            rest = &rest[brace + typed.len()..];
        }
        filled + rest + ending
    }
}

/// Anywhere else, `{solution}` may belong to a script that the command holds.
pub(super) fn before_solution(argument: &str) -> Option<&str> {
    argument.strip_suffix(SOLUTION_PLACEHOLDER).filter(|start| start.is_empty() || start.ends_with('='))
}
