//! A solver's keys `options` and `statistics`.

use std::collections::BTreeMap;

use crate::experiment::Experiment;
use crate::experiment::family::is_name;
use crate::format::yaml::{Fault, Fields, Node, Value};
use crate::measure::Measure;
use crate::race::{CustomSolver, NODES_STATISTIC, Patterns};
use crate::schema::{PerStatistic, reserved_column};
use crate::words::{folded, misspelt};

const MOST_COMBINATIONS: usize = 1000;
/// What a command has without declaring it.
const PLACEHOLDERS: [&str; 7] = ["file", "dir", "time_limit", "solution", "repeat", "java_heap", "plan_variables"];

/// A value for each option.
type Combination = Vec<(String, String)>;

/// Every combination of the options' values, in which the last option changes fastest. Without options there is one.
pub(super) fn grid(fields: &Fields, solver: &CustomSolver) -> Result<Vec<Combination>, Fault> {
    let mut grid = vec![Combination::new()];
    let Some(options) = fields.get("options") else { return Ok(grid) };
    for (key, node) in options.entries("{depth: [1, 2, 4]}")? {
        let name = key.text()?;
        check_option(name, solver).map_err(|cause| key.fault(cause))?;
        let value = |item: &Node| match &item.value {
            Value::Text(text) => Ok(text.clone()),
            _ => Err(item.fault("expected a single value, not a list or keys")),
        };
        let values = super::without_repeats(node.items()?.iter().map(value).collect::<Result<Vec<_>, _>>()?);
        if grid.len() * values.len() > MOST_COMBINATIONS {
            return Err(
                node.fault(format!("that is past the size limit of {MOST_COMBINATIONS} combinations of options"))
            );
        }
        let with =
            |earlier: &Combination, value: &String| [earlier.as_slice(), &[(name.into(), value.clone())]].concat();
        grid = grid.iter().flat_map(|earlier| values.iter().map(|value| with(earlier, value))).collect();
    }
    Ok(grid)
}

fn check_option(name: &str, solver: &CustomSolver) -> Result<(), String> {
    let is_in_command = solver.command.iter().any(|word| word.contains(&format!("{{{name}}}")));
    if !name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c)) {
        Err(format!("an option cannot be called `{name}`: a name has only letters, digits, `_`, `-` and `.`"))
    } else if let Some(function) = &solver.function {
        function
            .takes(name)
            .then_some(())
            .ok_or_else(|| format!("the function {} has no argument `{name}`", function.name))
    } else if solver.built_in.is_some() {
        Ok(())
    } else if PLACEHOLDERS.contains(&name) {
        Err(format!("an option cannot be called `{name}`, since `{{{name}}}` has another meaning"))
    } else {
        is_in_command
            .then_some(())
            .ok_or_else(|| format!("the command has no `{{{name}}}`, so every value would run alike"))
    }
}

/// Braces are left as they are unless they hold a declared name, so a slip in one would go unnoticed.
pub(super) fn doubts_about_placeholders(
    solver: &CustomSolver,
    options: &Combination,
    has_repeats: bool,
) -> Vec<String> {
    let known: Vec<&str> = PLACEHOLDERS.into_iter().chain(options.iter().map(|(name, _)| name.as_str())).collect();
    let doubt = |word: &str, name: &str| {
        let advice = match misspelt(name, known.iter().copied()) {
            _ if name == "repeat" && !has_repeats => "the experiment has no `repeats`".into(),
            _ if known.contains(&name) => return None,
            Some(meant) => format!("did you mean `{{{meant}}}`?"),
            None if word.ends_with(&format!("={{{name}}}")) || word == format!("{{{name}}}") => {
                "it is not among its `options`".into()
            }
            None => return None,
        };
        Some(format!("`{{{name}}}` in the command of {} is not filled in: {advice}", solver.name))
    };
    let mut doubts = Vec::new();
    for word in &solver.command {
        let names = word.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0));
        doubts.extend(names.filter(|name| is_name(name)).filter_map(|name| doubt(word, name)));
    }
    doubts
}

pub(super) fn statistics(node: &Node) -> Result<BTreeMap<String, String>, Fault> {
    let mut statistics = BTreeMap::new();
    for (key, value) in node.entries(r"{conflicts: 'conflicts: (\d+)'}")? {
        let name = key.text()?;
        if !is_name(name) {
            return Err(key.fault(format!("a statistic cannot be called `{name}`: a name starts with a letter, and has only letters, digits and `_`")));
        } else if Measure::ALL.iter().any(|measure| folded(measure.name()) == folded(name)) {
            return Err(key.fault(format!("a statistic cannot be called `{name}`, since that is a measure")));
        } else if let Some(column) =
            columns_of(name).find_map(|column| reserved_column(&column)).filter(|_| name != NODES_STATISTIC)
        {
            return Err(key.fault(format!("a statistic cannot be called `{name}`, since there is a column `{column}`")));
        }
        let one = BTreeMap::from([(name.to_owned(), value.text()?.to_owned())]);
        Patterns::new(&one).map_err(|cause| value.fault(cause))?;
        statistics.extend(one);
    }
    Ok(statistics)
}

fn columns_of(statistic: &str) -> impl Iterator<Item = String> {
    [PerStatistic::Value, PerStatistic::Summary].into_iter().flat_map(|table| table.columns(statistic))
}

/// No two statistics, and no statistic and a parameter, may give columns with like names.
pub(super) fn check_statistics(experiment: &Experiment, fields: &Fields) -> Result<(), Fault> {
    let mut columns: Vec<String> = experiment.parameters.iter().map(|parameter| folded(&parameter.name)).collect();
    for name in experiment.statistic_names() {
        if columns_of(&name).any(|column| columns.contains(&folded(&column))) {
            if Measure::named(&name).is_some() {
                return Err(fields
                    .required("measures")?
                    .fault(format!("a parameter or a statistic is too like the measure `{name}`: rename it")));
            }
            let cause = format!("the statistic `{name}` is too like a parameter or another statistic: rename one");
            return Err(fields.required("solvers")?.fault(cause));
        }
        columns.extend(columns_of(&name).map(|column| folded(&column)));
    }
    Ok(())
}
