//! A family's own generator: a command or a Python function that makes one instance for each request.

mod command;
mod read;
mod worker;

use std::fmt::Write;
use std::sync::{Arc, OnceLock};

use anyhow::{Result, anyhow, ensure};
use serde::{Deserialize, Serialize};

use super::expression::Expression;
use crate::cell::Cell;
use crate::experiment::instance_file::fingerprint;
use crate::format::{MAX_FILE_BYTES, read_instance};
use crate::model::{Instance, RepairWeights};
use crate::solve::Limits;
use crate::system::python::PythonFunction;
use crate::tabular::Text;
pub(super) use read::read;
use worker::Workers;

/// One request in so many is made twice, to see that the generator answers it in one way.
const REPEAT_INTERVAL: u64 = 25;
/// A generator may print so much, and a few bytes more for each step and user.
const LEAST_OUTPUT_BYTES: usize = 64 << 20;
const BYTES_PER_AUTHORISATION: usize = 8;
/// A message quotes so many of the last lines that a generator wrote to standard error.
const LAST_LINES: usize = 5;

/// A generator as its experiment defines it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Generator {
    maker: Maker,
    pub(super) count: GeneratorCount,
    /// The parameters that it is given.
    pub(super) parameters: Vec<String>,
    /// By the clock, for one instance.
    seconds: f64,
    #[serde(skip)]
    workers: Arc<Workers>,
    /// The first thing that was doubtful in an instance of it.
    #[serde(skip)]
    warning: Arc<OnceLock<String>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Maker {
    /// With its placeholders, and the folder that `{dir}` stands for.
    Command {
        words: Vec<String>,
        folder: String,
    },
    Function(PythonFunction),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum GeneratorCount {
    Unused,
    Calibrated,
    Given(Expression),
}

impl Generator {
    /// What tells it from another before either has run. The rest shows in their instances.
    pub(super) fn outline(&self) -> String {
        let maker = match &self.maker {
            Maker::Command { words, .. } => format!("{words:?}"),
            Maker::Function(_) => format!("a Python function of {:?}", self.parameters),
        };
        match &self.count {
            GeneratorCount::Unused => maker,
            GeneratorCount::Calibrated => format!("{maker} with `count: calibrate`"),
            GeneratorCount::Given(count) => format!("{maker} with `count: {count}`"),
        }
    }

    pub fn warning(&self) -> Option<&str> {
        self.warning.get().map(String::as_str)
    }
}

impl PartialEq for Generator {
    fn eq(&self, other: &Self) -> bool {
        self.outline() == other.outline()
    }
}

/// What a generator is asked for.
pub(crate) struct Request<'a> {
    pub generator: &'a Generator,
    pub cell: &'a Cell,
    pub seed: u64,
    pub count: Option<usize>,
    pub instance: u64,
}

/// Why a generator gave no text.
enum Mishap {
    Cancelled,
    TooSlow,
    TooLong,
    /// What happened, and its standard error.
    Failed(String, String),
}

impl Request<'_> {
    /// The instance, and its hash as rows hold it.
    pub fn answer(&self, limits: &Limits) -> Result<(Instance, Text)> {
        let (instance, hash) = self.ask(limits)?;
        if self.instance.is_multiple_of(REPEAT_INTERVAL) {
            let cause = "gave two different instances for one request. Its only source of chance must be the seed and \
                         the instance's number, or `rng`";
            ensure!(self.ask(limits)?.1 == hash, self.blame(cause));
        }
        Ok((instance, hash))
    }

    /// Refuses an answer that is not the one that a row was made from.
    pub fn ensure_unchanged(&self, hash: &str, recorded: &str) -> Result<()> {
        let cause = "no longer gives the instance that the results were made with. Put the original back to continue, \
                     or use another --out";
        ensure!(recorded.is_empty() || hash == recorded, self.blame(cause));
        Ok(())
    }

    /// For the `recipe` column. Like a recipe, it ends in the instance's number.
    pub fn line(&self) -> String {
        let mut line = format!("generator={}", crate::generate::escaped(self.cell.family.as_str().as_bytes()));
        for (name, value) in self.arguments() {
            let _ = write!(line, " {name}={value}");
        }
        line
    }

    fn arguments(&self) -> Vec<(&str, String)> {
        let mut arguments = vec![("k", self.cell.point.k.to_string()), ("n", self.cell.point.n.to_string())];
        let taken =
            self.cell.parameters.iter().filter(|(name, _)| self.generator.parameters.iter().any(|it| it == name));
        arguments.extend(taken.map(|(name, value)| (name, value.to_string())));
        arguments.extend(self.count.map(|count| ("count", count.to_string())));
        arguments.extend([("seed", self.seed.to_string()), ("instance", self.instance.to_string())]);
        arguments
    }

    fn most_bytes(&self) -> usize {
        (LEAST_OUTPUT_BYTES + BYTES_PER_AUTHORISATION * self.cell.point.k * self.cell.point.n).min(MAX_FILE_BYTES)
    }

    fn ask(&self, limits: &Limits) -> Result<(Instance, Text)> {
        let text = match &self.generator.maker {
            Maker::Command { words, folder } => command::run(&command::filled(words, folder, self), self, limits),
            Maker::Function(function) => self.generator.workers.call(function, self, limits),
        };
        let text = text.map_err(|mishap| self.explain(mishap))?;
        let document = read_instance(&text).map_err(|error| self.blame(&format!("gave no instance: {error}")))?;
        if let Some(warning) = document.warnings.first() {
            self.generator
                .warning
                .get_or_init(|| self.blame(&format!("gave a doubtful instance: {warning}")).to_string());
        }
        let instance = document.instance;
        let (steps, users) = (instance.step_count(), instance.user_count());
        let is_of_point = (steps, users) == (self.cell.point.k, self.cell.point.n);
        ensure!(is_of_point, self.blame(&format!("gave {steps} steps and {users} users for {}", self.cell.point)));
        // The letter keeps spreadsheets from taking it for a number.
        let hash = Text::new(&format!("h{}", fingerprint(&instance, &RepairWeights::default())?));
        Ok((instance, hash))
    }

    fn explain(&self, mishap: Mishap) -> anyhow::Error {
        match mishap {
            Mishap::Cancelled => crate::calibrate::CalibrationError::Cancelled.into(),
            Mishap::TooSlow => self.blame(&format!(
                "reached its time limit of {} s. If it needs longer, give the family a `time_limit`",
                self.generator.seconds
            )),
            Mishap::TooLong => self.blame(&format!("went past the size limit of {} MiB", self.most_bytes() >> 20)),
            Mishap::Failed(what, errors) => {
                let lines: Vec<&str> = errors.lines().filter(|line| !line.trim().is_empty()).collect();
                let last = lines[lines.len().saturating_sub(LAST_LINES)..].iter();
                let quoted = last.flat_map(|line| ["\n  | ".into(), crate::format::printable(line, 200)]);
                self.blame(&format!("{what}{}", quoted.collect::<String>()))
            }
        }
    }

    fn blame(&self, cause: &str) -> anyhow::Error {
        let again = match &self.generator.maker {
            Maker::Command { words, folder } => command::for_shell(&command::filled(words, folder, self)),
            Maker::Function(function) => {
                let arguments: Vec<String> =
                    self.arguments().iter().map(|(name, value)| format!("{name}={value}")).collect();
                format!("wsp_lab.generate, with the function {} and {}", function.name, arguments.join(", "))
            }
        };
        anyhow!("the generator of family `{}` {cause}\nTo repeat it: {again}", self.cell.family)
    }
}
