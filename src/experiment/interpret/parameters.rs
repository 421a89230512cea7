//! The key `parameters`.

use super::points::too_large;
use crate::cell::rounded;
use crate::experiment::Parameter;
use crate::experiment::family::check_parameter_name;
use crate::experiment::soundness::MAX_POINTS;
use crate::experiment::units::whole_number;
use crate::format::yaml::{Fault, Node, Value};
use crate::schema::reserved_column;
use crate::tabular::Text;
use crate::words::folded;

const MAX_PARAMETERS: usize = 16;
/// The share of a step by which a range's end may miss the last value, through floating-point error.
const STEP_TOLERANCE: f64 = 1e-9;

fn check_name(name: &str) -> Result<(), String> {
    if let Some(column) = reserved_column(name) {
        return Err(format!("`{column}` is already a column of the results, so give the parameter another name"));
    }
    check_parameter_name(name)
}

pub(crate) fn is_parameter_name(name: &str) -> bool {
    check_name(name).is_ok()
}

pub(crate) fn parameter_value(text: &str) -> Result<f64, String> {
    let value = text.trim().parse::<f64>().ok().filter(|value| value.is_finite());
    let value = value.or_else(|| whole_number(text).map(|number| number as f64));
    value.map(rounded).ok_or_else(|| {
        format!(
            "expected a number such as 0.25, a list in brackets, or {{from: 0, to: 9, step: 3}}, but found `{text}`"
        )
    })
}

pub(super) fn read(node: &Node) -> Result<Vec<Parameter>, Fault> {
    let mut parameters: Vec<Parameter> = Vec::new();
    let mut settings = 1;
    for (key, value) in node.entries("{p: [0.1, 0.2]}")? {
        let name = key.parsed(|name| check_name(name).map(|()| Text::new(name)))?;
        if let Some(other) = parameters.iter().find(|other| folded(&other.name) == folded(&name)) {
            return Err(key.fault(format!("`{name}` is too like `{}` to be another column: rename one", other.name)));
        }
        if parameters.len() == MAX_PARAMETERS {
            return Err(key.fault(format!("that is past the size limit of {MAX_PARAMETERS} parameters")));
        }
        let values = values(value)?;
        settings *= values.len();
        if settings > MAX_POINTS {
            return Err(too_large(value));
        }
        parameters.push(Parameter { name, values });
    }
    Ok(parameters)
}

/// Numbers and ranges, alone or in a list.
fn values(node: &Node) -> Result<Vec<f64>, Fault> {
    let mut values = Vec::new();
    for item in node.items()? {
        match item.value {
            Value::Map(_) => values.extend(range(item)?),
            _ => values.push(item.parsed(parameter_value)?),
        }
        if values.len() > MAX_POINTS {
            return Err(too_large(item));
        }
    }
    values.sort_by(f64::total_cmp);
    values.dedup();
    Ok(values)
}

fn range(node: &Node) -> Result<Vec<f64>, Fault> {
    let fields = node.fields(&["from", "to", "step"])?;
    let from = fields.required("from")?.parsed(parameter_value)?;
    let to = fields.required("to")?.parsed(parameter_value)?;
    let step = fields.optional("step", parameter_value)?.unwrap_or(1.0);
    if step <= 0.0 {
        return Err(fields.get("step").unwrap_or(node).fault("the `step` of a range must be above 0"));
    }
    if to < from {
        return Err(node.fault(format!("a range goes upwards, but `to` is {to} and `from` is {from}")));
    }
    let steps = (to - from) / step + STEP_TOLERANCE;
    if steps >= MAX_POINTS as f64 {
        return Err(too_large(node));
    }
    if steps < 1.0 && to > from && fields.get("step").is_none() {
        return Err(node.fault("this range needs a `step`: the default of 1 is longer than the range"));
    }
    let value_after = |taken: f64| {
        let value = from + taken * step;
        if taken > 0.0 && value.abs() < step * STEP_TOLERANCE { 0.0 } else { rounded(value) }
    };
    Ok((0..MAX_POINTS).map(|taken| taken as f64).take_while(|&taken| taken <= steps).map(value_after).collect())
}
