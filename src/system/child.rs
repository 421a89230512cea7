//! Runs a command under a supervisor, from the harness's side.

use std::io::{self, Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::job::{Failure, Job, JobReport};
use super::program::Wsp;
use super::{interrupt, supervisor};

const CANCELLATION_POLL: Duration = Duration::from_millis(50);
/// A scheduler signals every process of a job, and the solver may get its signal this much before the harness.
const SIGNAL_SPREAD: Duration = Duration::from_millis(300);

/// Runs the job to its end, or until `is_cancelled`.
pub(crate) fn run(wsp: &Wsp, job: &Job, is_cancelled: &dyn Fn() -> bool) -> Result<JobReport, Failure> {
    let outcome = supervise(wsp, job, is_cancelled);
    let may_be_from_outside = match &outcome {
        Ok(report) => report.ending.may_be_from_outside(),
        Err(_) => true,
    };
    if may_be_from_outside {
        thread::sleep(SIGNAL_SPREAD);
    }
    interrupt::stop_here_if_interrupted();
    outcome
}

fn supervise(wsp: &Wsp, job: &Job, is_cancelled: &dyn Fn() -> bool) -> Result<JobReport, Failure> {
    let _waited_for = interrupt::supervising();
    let request = serde_json::to_string(job).map_err(io::Error::from)? + "\n";
    let mut command = Command::new(wsp.path_for_children());
    command.arg(supervisor::SUBCOMMAND);
    if wsp.path_for_children() != wsp.path {
        command.arg0(&wsp.path);
    }
    // In a group of its own, it survives a signal to ours long enough to end the solver.
    command.process_group(0);
    let mut supervisor = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let mut input = supervisor.stdin.take().expect("standard input is piped");
    let output = supervisor.stdout.take().expect("standard output is piped");

    let reply = input.write_all(request.as_bytes()).and_then(|()| await_reply(input, output, is_cancelled));
    let status = supervisor.wait()?;
    let outcome = serde_json::from_slice(&reply?);
    outcome.map_err(|_| Failure::System(format!("its supervisor ended with {status}")))?
}

/// Closing the supervisor's input tells it to end the solver.
fn await_reply(input: ChildStdin, mut output: ChildStdout, is_cancelled: &dyn Fn() -> bool) -> io::Result<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut reply = Vec::new();
        sender.send(output.read_to_end(&mut reply).map(|_| reply))
    })?;
    let mut input = Some(input);
    loop {
        if is_cancelled() || interrupt::is_interrupted() {
            drop(input.take());
        }
        match receiver.recv_timeout(CANCELLATION_POLL) {
            Ok(reply) => return reply,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(io::ErrorKind::BrokenPipe.into()),
        }
    }
}
