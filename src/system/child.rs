//! Runs a command under a supervisor, from the harness's side.

use std::io::{self, Read, Write};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::interrupt;
use super::supervisor::{Account, Job};

/// The hidden subcommand that makes `wsp` a supervisor.
pub(crate) const SUPERVISE: &str = "internal-supervise";

/// This very program, even if a rebuild has replaced its file during a long experiment.
pub(crate) fn own_program() -> io::Result<PathBuf> {
    let running = PathBuf::from("/proc/self/exe");
    if running.exists() { Ok(running) } else { std::env::current_exe() }
}

/// Runs the job to its end, or until `is_cancelled`.
pub(crate) fn run(job: &Job, is_cancelled: &dyn Fn() -> bool) -> io::Result<Account> {
    let account = supervise(job, is_cancelled);
    // A scheduler signals every process of a job, and the solver may hear of it first. That is no failure of its own.
    if account.as_ref().map_or(true, |account| account.ending.may_be_from_outside()) {
        std::thread::sleep(Duration::from_millis(300));
    }
    interrupt::stop_here_if_interrupted();
    account
}

fn supervise(job: &Job, is_cancelled: &dyn Fn() -> bool) -> io::Result<Account> {
    let _waited_for = interrupt::supervising();
    // In a group of its own, it survives a signal to ours long enough to end the solver.
    let mut command = Command::new(own_program()?);
    command
        .arg0("wsp")
        .arg(SUPERVISE)
        .process_group(0)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let mut supervisor = command.spawn()?;
    let (mut lifeline, mut output) =
        (supervisor.stdin.take(), supervisor.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?);
    let sent = lifeline.as_mut().map_or(Ok(()), |input| writeln!(input, "{}", serde_json::to_string(job)?));
    let (done, finished) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        done.send(output.read_to_end(&mut bytes).map(|_| bytes))
    });
    let bytes = loop {
        if sent.is_err() || is_cancelled() || interrupt::is_interrupted() {
            drop(lifeline.take());
        }
        match finished.recv_timeout(Duration::from_millis(50)) {
            Ok(bytes) => break bytes,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break Err(io::ErrorKind::BrokenPipe.into()),
        }
    };
    let status = supervisor.wait()?;
    serde_json::from_slice(&bytes?)
        .map_err(|_| io::Error::other(format!("the solver's supervisor ended with {status}")))
}
