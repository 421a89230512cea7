//! Runs a generator that is a command.

use super::{Mishap, Request};
use crate::solve::Limits;
use crate::system::child;
use crate::system::files::shell_word;
use crate::system::job::{Ending, Job};
use crate::system::program::Wsp;
use crate::system::python::REPEATABLE_HASHES;
use crate::system::scratch::Scratch;
use crate::words::with_placeholders_filled;

pub(super) fn filled(words: &[String], folder: &str, request: &Request) -> Vec<String> {
    let mut values = request.arguments();
    values.push(("dir", folder.into()));
    words.iter().map(|word| with_placeholders_filled(word, &values)).collect()
}

pub(super) fn for_shell(command: &[String]) -> String {
    command.iter().map(|word| shell_word(word)).collect::<Vec<_>>().join(" ")
}

pub(super) fn run(command: &[String], request: &Request, limits: &Limits) -> Result<Vec<u8>, Mishap> {
    let not_run = |cause: &dyn std::fmt::Display| {
        if limits.is_cancelled() {
            Mishap::Cancelled
        } else {
            Mishap::Failed(format!("could not be run: {cause}"), String::new())
        }
    };
    let wsp = Wsp::find().map_err(|cause| not_run(&cause))?;
    let scratch = Scratch::new().map_err(|cause| not_run(&cause))?;
    let job = Job {
        command: command.to_vec(),
        environment: vec![(REPEATABLE_HASHES.0.into(), REPEATABLE_HASHES.1.into())],
        scratch: scratch.path().into(),
        harness_pid: std::process::id(),
        cpu_seconds: None,
        wall_seconds: Some(request.generator.seconds),
        memory_bytes: None,
        marker: None,
        output_bytes: request.most_bytes(),
        refuses_more_output: true,
    };
    let report = child::run(wsp, &job, &|| limits.is_cancelled()).map_err(|cause| not_run(&cause))?;
    let failed = |what: String| Err(Mishap::Failed(what, report.stderr.clone()));
    match &report.ending {
        _ if report.stdout.len() > job.output_bytes => Err(Mishap::TooLong),
        Ending::Exited(0) => Ok(report.stdout.into_bytes()),
        Ending::Exited(status) => failed(format!("failed with exit status {status}")),
        Ending::Signalled(signal) => failed(format!("was ended by signal {signal}")),
        Ending::NotStarted(cause) => Err(not_run(cause)),
        Ending::CpuLimit | Ending::WallLimit | Ending::MemoryLimit => Err(Mishap::TooSlow),
    }
}
