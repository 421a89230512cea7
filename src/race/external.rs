//! Runs a solver in a process of its own: writes its input, and hands its command to a supervisor.

use std::io;
use std::path::Path;
use std::time::Instant;

use cpu_time::ThreadTime;

use super::answer::{self, READY_MARKER};
use super::command::{Placeholders, before_solution};
use super::measurement::{Allowance, MachineError, Measurement, Status};
use super::outcome::{FinishedRun, both_streams};
use super::patterns::{NODES_STATISTIC, Patterns};
use super::script;
use super::tools::Tool;
use crate::encode::{Encoding, Formulation, Language};
use crate::format::text::decode;
use crate::format::{Format, write_instance};
use crate::model::Instance;
use crate::solve::Limits;
use crate::system::child;
use crate::system::files::{self, BoundedFile};
use crate::system::job::{Failure, Job, ReadyMarker, default_wall_seconds};
use crate::system::program::{Wsp, executable};
use crate::system::scratch::{Scratch, ScratchError};

/// Reading the input may take this long even when the time limit is shorter.
const LEAST_STARTUP_SECONDS: f64 = 60.0;
const OUTPUT_BYTES_PER_VARIABLE: usize = 32;
const LEAST_OUTPUT_BYTES: usize = 1 << 22;
/// How often a run is made that suspensions keep cutting short.
const MOST_ATTEMPTS: usize = 3;
const SOLUTION_FILE: &str = "solution.txt";
const ATTACHMENT_FILE: &str = "attachment.json";

/// What an external solver reads.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Input {
    Instance(Format),
    Encoding { language: Language, formulation: Formulation, transitivity: bool },
}

impl Input {
    /// Some solvers go by the extension.
    fn file_name(self) -> &'static str {
        match self {
            Self::Instance(_) => "instance.txt",
            Self::Encoding { language: Language::Dimacs, .. } => "formula.cnf",
            Self::Encoding { language: Language::Opb, .. } => "formula.opb",
            Self::Encoding { language: Language::Smt2, .. } => "formula.smt2",
            Self::Encoding { language: Language::CpSat, .. } => "model.pb.txt",
            Self::Encoding { language: Language::FlatZinc, .. } => "model.fzn",
            Self::Encoding { language: Language::Lp, .. } => "model.lp",
        }
    }
}

/// An external solver.
#[derive(Clone, Debug)]
pub(super) struct Program {
    /// Supervises it.
    pub wsp: &'static Wsp,
    pub command: Vec<String>,
    pub environment: Vec<(String, String)>,
    pub input: Input,
    /// In place of the standard logic of an SMT-LIB input.
    pub smt_logic: Option<&'static str>,
    pub ready_marker: Option<String>,
    /// Known only of the solvers that we drive.
    pub flushes_marker: bool,
    pub gives_plans: bool,
    pub options: ProgramOptions,

    pub patterns: Patterns,
    /// What is too long for an argument. `{attachment}` names a file that holds it.
    pub attachment: Option<String>,
}

/// How a solver's options reach it.
#[derive(Clone, Debug)]
pub(super) enum ProgramOptions {
    /// As the settings of the tool that a built-in solver runs.
    Settings(Tool, Vec<(String, String)>),
    /// As the values of placeholders in its command.
    Placeholders(Vec<(String, String)>),
}

/// A solver's input, written to disk.
struct InputFile {
    path: String,
    bytes: usize,
    /// How many values spell a plan.
    plan_variables: usize,
}

impl Program {
    pub fn new(wsp: &'static Wsp, command: Vec<String>, input: Input) -> Self {
        Self {
            wsp,
            command,
            environment: Vec::new(),
            input,
            smt_logic: None,
            ready_marker: None,
            flushes_marker: false,
            gives_plans: true,
            options: ProgramOptions::Placeholders(Vec::new()),
            patterns: Patterns::default(),
            attachment: None,
        }
    }
    pub fn run(&self, instance: &Instance, allowance: &Allowance) -> Result<Measurement, MachineError> {
        for _ in 0..MOST_ATTEMPTS {
            match self.attempt(instance, allowance) {
                Ok(Some(measurement)) => return Ok(measurement),
                Ok(None) => {}
                Err(_) if allowance.limits.is_cancelled() => return Err(MachineError::Cancelled),
                Err(error) => return Err(error),
            }
        }
        Err(MachineError::AlwaysSuspended(MOST_ATTEMPTS))
    }

    /// Gives no measurement if a suspension spoilt the run.
    fn attempt(&self, instance: &Instance, allowance: &Allowance) -> Result<Option<Measurement>, MachineError> {
        let scratch = Scratch::new()?;
        let encoding = self.encoding(instance);
        let wall_clock = Instant::now();
        let cpu_clock = ThreadTime::now();
        let written = self.write_input(instance, encoding.as_ref(), scratch.path(), &allowance.limits);
        let input = written.map_err(ScratchError::new)?;
        let encode_seconds = cpu_clock.elapsed().as_secs_f64();
        let encode_wall_seconds = wall_clock.elapsed().as_secs_f64();

        let job = self.job(&input, scratch.path(), allowance);
        let report =
            child::run(self.wsp, &job, &|| allowance.limits.is_cancelled()).map_err(|failure| match failure {
                Failure::Abandoned => MachineError::StoppedFromOutside,
                Failure::System(cause) => MachineError::System(cause),
            })?;
        let solution = self.solution(scratch.path(), job.output_bytes);
        let is_flatzinc = matches!(self.input, Input::Encoding { language: Language::FlatZinc, .. });
        let mut said = answer::with_solution_file(&report.stdout, solution.as_deref().unwrap_or_default());
        if is_flatzinc {
            said = answer::flatzinc::translated(&said).into();
        }
        let run = FinishedRun {
            report: &report,
            answer: answer::read(&said, instance, encoding.as_ref(), self.gives_plans),
            allowance,
            marker: self.ready_marker.as_deref(),
            flushes_marker: self.flushes_marker,
            knows_time_limit: self.command.iter().any(|argument| argument.contains("{time_limit}")),
        };
        if run.was_cut_short_by_suspension() {
            return Ok(None);
        }
        let mut measurement = run.measure();
        measurement.statistics = self.patterns.find([&report.stdout, &report.stderr]);
        let own_nodes = measurement.statistics.take(NODES_STATISTIC);
        measurement.nodes = own_nodes.and_then(|nodes| format!("{nodes:.0}").parse().ok()).or(measurement.nodes);
        measurement.whole_output = allowance.keeps_output.then(|| both_streams(&report.stdout, &report.stderr));
        measurement.encode_seconds = Some(encode_seconds);
        measurement.wall_seconds += encode_wall_seconds;
        measurement.check(instance, &allowance.limits);
        if measurement.status == Status::Error {
            // The solver's own temporary files go to the same folder, so it may have failed for want of space.
            scratch.check_writable()?;
            if let Some(fault) =
                solution.as_ref().err().map(|error| format!("{error:#}")).or_else(|| script::find_fault(&self.command))
            {
                measurement.detail = format!("{}; {fault}", measurement.detail);
            }
        }
        Ok(Some(measurement))
    }

    /// What the solver has written to `{solution}`, if anything.
    fn solution(&self, scratch: &Path, most_bytes: usize) -> anyhow::Result<String> {
        let path = scratch.join(SOLUTION_FILE);
        let is_asked_for = self.command.iter().any(|argument| before_solution(argument).is_some());
        if !is_asked_for || !path.exists() {
            return Ok(String::new());
        }
        Ok(decode(&files::read(&path, most_bytes)?).into_owned())
    }

    fn filled_command(&self, input: &InputFile, scratch: &Path, allowance: &Allowance) -> Vec<String> {
        let path_of = |name| scratch.join(name).to_string_lossy().into_owned();
        let mut placeholders = Placeholders::new(&input.path, input.plan_variables, &path_of(SOLUTION_FILE), allowance);
        if self.attachment.is_some() {
            placeholders.add("attachment", path_of(ATTACHMENT_FILE));
        }
        if let ProgramOptions::Placeholders(values) = &self.options {
            for (name, value) in values {
                placeholders.add(name, value.clone());
            }
        }

        let mut command = self.command.iter().map(|argument| placeholders.fill_in(argument)).collect();
        if let ProgramOptions::Settings(tool, settings) = &self.options {
            tool.add_options(&mut command, settings, allowance.repeat.unwrap_or(1));
        }
        command
    }

    fn encoding<'a>(&self, instance: &'a Instance) -> Option<Encoding<'a>> {
        let Input::Encoding { formulation, transitivity, .. } = self.input else { return None };
        let mut encoding = Encoding::new(instance, formulation).transitivity(transitivity);
        encoding.smt_logic = self.smt_logic;
        // clasp refuses the longer header, and stored experiments that run it must keep working.
        encoding.has_short_header =
            self.command.iter().any(|word| Path::new(word).file_name().is_some_and(|name| name == "clasp"));
        if self.ready_marker.as_deref() == Some(READY_MARKER) {
            encoding.announcement = Some(READY_MARKER);
        }
        Some(encoding)
    }

    fn write_input(
        &self,
        instance: &Instance,
        encoding: Option<&Encoding>,
        folder: &Path,
        limits: &Limits,
    ) -> io::Result<InputFile> {
        let path = folder.join(self.input.file_name()).into_os_string().into_string();
        let path = path.map_err(|_| io::Error::other("its name is not UTF-8"))?;
        let mut file = BoundedFile::create(path.as_ref(), || limits.is_cancelled())?;
        match (self.input, encoding) {
            (Input::Encoding { language, .. }, Some(encoding)) => encoding.write(language, &mut file)?,
            (Input::Instance(format), _) => write_instance(instance, format, &mut file)?,
            (Input::Encoding { .. }, None) => unreachable!("an encoded input has an encoding"),
        }
        if let Some(attachment) = &self.attachment {
            std::fs::write(folder.join(ATTACHMENT_FILE), attachment)?;
        }
        let plan_variables = encoding.map_or(instance.step_count(), |encoding| encoding.plan_variables().count());
        Ok(InputFile { path, bytes: file.bytes_written, plan_variables })
    }

    fn job(&self, input: &InputFile, scratch: &Path, allowance: &Allowance) -> Job {
        let cpu_seconds = allowance.limits.time.map(|time| time.as_secs_f64());
        let marker = self.ready_marker.clone().map(|text| ReadyMarker {
            text,
            startup_seconds: cpu_seconds.map(|seconds| seconds.max(LEAST_STARTUP_SECONDS)),
            is_flushed: self.flushes_marker,
        });
        let startup_seconds = marker.as_ref().and_then(|marker| marker.startup_seconds).unwrap_or(0.0);
        let default_wall = cpu_seconds.map(|seconds| default_wall_seconds(seconds) + startup_seconds);
        let mut job = Job {
            command: self.filled_command(input, scratch, allowance),
            environment: self.environment.clone(),
            scratch: scratch.into(),
            harness_pid: std::process::id(),
            cpu_seconds,
            wall_seconds: allowance.wall.map(|wall| wall.as_secs_f64()).or(default_wall),
            memory_bytes: allowance.memory_bytes,
            marker,
            // A model names each variable once, and the input has named each at least once.
            output_bytes: LEAST_OUTPUT_BYTES + input.bytes + input.plan_variables * OUTPUT_BYTES_PER_VARIABLE,
            refuses_more_output: false,
        };
        if let Some(repeat) = allowance.repeat {
            job.environment.push(("WSP_REPEAT".into(), repeat.to_string()));
            if let ProgramOptions::Settings(tool, _) = self.options {
                job.environment.extend(tool.seed_variable(repeat));
            }
        }
        if job.marker.is_some() && !self.flushes_marker {
            ask_for_unbuffered_lines(&mut job);
        }
        job
    }
}

/// Python and C's standard library hold back what is printed to a pipe, and with it the marker, unless told not to.
fn ask_for_unbuffered_lines(job: &mut Job) {
    job.environment.push(("PYTHONUNBUFFERED".into(), "1".into()));
    if cfg!(target_os = "linux") && executable("stdbuf").is_some() {
        job.command.splice(..0, ["stdbuf", "-oL", "--"].map(String::from));
    }
}
