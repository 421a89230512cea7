//! Reads the keys `generator`, `count` and `time_limit` of a family.

use std::path::Path;
use std::sync::Arc;

use super::{Generator, GeneratorCount, Maker};
use crate::experiment::location_of;
use crate::format::yaml::{Fault, Fields, Node, Value};
use crate::words::folded;

/// Unless the family says otherwise, an instance may take as long to make as to solve, within these bounds.
const LEAST_SECONDS: f64 = 10.0;
const MOST_SECONDS: f64 = 60.0;
/// What a generator is given beside the parameters.
const ARGUMENTS: [&str; 7] = ["dir", "k", "n", "count", "seed", "instance", "rng"];

/// `solving_seconds` is the experiment's time limit.
pub(in crate::experiment::family) fn read(
    fields: &Fields,
    count: GeneratorCount,
    parameters: &[String],
    folder: &Path,
    solving_seconds: f64,
) -> Result<Generator, Fault> {
    let node = fields.required("generator")?;
    if let Some(name) = parameters.iter().find(|name| ARGUMENTS.contains(&folded(name).as_str())) {
        return Err(node.fault(format!("a generator is given its own `{name}`, so rename the parameter of that name")));
    }
    let maker = match node.value {
        Value::Map(_) => Maker::Function(node.python_function()?),
        _ => command(node, folder)?,
    };
    let takes = |name: &str| match &maker {
        Maker::Command { words, .. } => words.iter().any(|word| word.contains(&format!("{{{name}}}"))),
        Maker::Function(function) => function.takes(name),
    };
    let needs_count = match &maker {
        Maker::Command { .. } => takes("count"),
        Maker::Function(function) => function.takes.iter().any(|name| name == "count"),
    };
    match count {
        GeneratorCount::Unused if needs_count => {
            return Err(node.fault("the generator takes a count: give the family `count: calibrate`, or a number"));
        }
        GeneratorCount::Calibrated | GeneratorCount::Given(_) if !takes("count") => {
            return Err(
                node.fault("the generator never sees the count: give a command `{count}`, or a function `count`")
            );
        }
        _ => {}
    }
    Ok(Generator {
        parameters: parameters.iter().filter(|name| takes(name)).cloned().collect(),
        maker,
        count,
        seconds: fields.seconds("time_limit")?.unwrap_or(solving_seconds.clamp(LEAST_SECONDS, MOST_SECONDS)),
        workers: Arc::default(),
        warning: Arc::default(),
    })
}

fn command(node: &Node, folder: &Path) -> Result<Maker, Fault> {
    let words =
        node.command("[python3, \"{dir}/mine.py\", \"{k}\", \"{n}\", \"{count}\", \"{seed}\", \"{instance}\"]")?;
    node.folder_for(&words, folder)?;
    // A file in the current folder has an empty parent.
    let location = location_of(&Path::new(".").join(folder));
    Ok(Maker::Command { words, folder: location.unwrap_or_else(|| folder.to_string_lossy().into()) })
}

impl Generator {
    /// Whether anything tells it one instance of a sample from the next.
    pub fn sees_instance(&self) -> bool {
        match &self.maker {
            Maker::Command { words, .. } => words.iter().any(|word| word.contains("{instance}")),
            Maker::Function(function) => function.takes("instance") || function.takes("rng"),
        }
    }
}
