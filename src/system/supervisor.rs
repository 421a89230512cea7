//! The process that stands between the harness and one external solver.
//!
//! It enforces the limits on the solver's whole process tree and reports how the run ended. It ends the tree when
//! its standard input closes, which happens however the harness dies, so no solver outlives even a `kill -9`.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use signal_hook::consts::{SIGCHLD, SIGHUP, SIGINT, SIGKILL, SIGTERM};

use super::process_tree::{self, Tree};

const LONGEST_POLL: Duration = Duration::from_millis(100);
const STDERR_BYTES: usize = 1 << 16;

/// What to run, and within what.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Job {
    pub command: Vec<String>,
    /// Removed by the supervisor if the harness is no longer there to do it.
    pub scratch: PathBuf,
    /// Counted from the marker, if there is one.
    pub cpu_seconds: Option<f64>,
    pub wall_seconds: Option<f64>,
    pub memory_bytes: Option<u64>,
    /// What the solver prints once it has read its input.
    pub ready_marker: Option<String>,
    /// CPU time allowed before the marker.
    pub startup_seconds: Option<f64>,
    /// How much of the end of standard output to keep.
    pub output_bytes: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Ending {
    Exited(i32),
    Signalled(i32),
    CpuLimit,
    WallLimit,
    MemoryLimit,
    NotStarted(String),
    /// Stopped from outside: it says nothing about the solver.
    Abandoned,
}

impl Ending {
    pub fn may_be_from_outside(&self) -> bool {
        let is_request_to_end = |signal| [SIGINT, SIGTERM, SIGHUP, SIGKILL].contains(&signal);
        match *self {
            Self::Signalled(signal) => is_request_to_end(signal),
            Self::Exited(code) => is_request_to_end(code - 128),
            _ => *self == Self::Abandoned,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Account {
    pub ending: Ending,
    pub cpu_seconds: f64,
    /// CPU time up to the marker, if it came.
    pub startup_seconds: Option<f64>,
    pub peak_memory_bytes: u64,
    pub stdout: String,
    pub stderr: String,
}

enum Event {
    Ready,
    ChildChanged,
    Abandon,
}

/// Reads a job from standard input, runs it, and writes the account to standard output.
pub(crate) fn main() -> io::Result<()> {
    let mut line = String::new();
    io::stdin().lock().read_line(&mut line)?;
    let job: Job = serde_json::from_str(&line)?;
    let account = run(&job).unwrap_or_else(|error| Account {
        ending: Ending::NotStarted(error.to_string()),
        cpu_seconds: 0.0,
        startup_seconds: None,
        peak_memory_bytes: 0,
        stdout: String::new(),
        stderr: String::new(),
    });
    let _ = std::fs::remove_dir_all(&job.scratch);
    Ok(serde_json::to_writer(io::BufWriter::new(io::stdout().lock()), &account)?)
}

fn run(job: &Job) -> io::Result<Account> {
    let (events, inbox) = mpsc::channel();
    listen(&events)?;
    process_tree::adopt_orphans();
    let (program, arguments) = job.command.split_first().ok_or(io::ErrorKind::InvalidInput)?;
    let mut command = Command::new(program);
    // Whatever temporary files the solver makes go away with ours.
    command.args(arguments).env("TMPDIR", &job.scratch).process_group(0);
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let (mut tree, started) = (Tree::new(child.id()), Instant::now());
    let marker = job.ready_marker.clone().filter(|marker| !marker.is_empty()).map(|marker| (marker, events.clone()));
    let stdout = keep_tail(child.stdout.take(), job.output_bytes, marker);
    let stderr = keep_tail(child.stderr.take(), STDERR_BYTES, None);

    let (mut startup_seconds, mut peak_memory_bytes) = (None, 0);
    let ending = loop {
        let event = inbox.recv_timeout((started.elapsed() / 4).clamp(Duration::from_millis(10), LONGEST_POLL));
        tree.reap();
        if matches!(event, Ok(Event::Abandon)) {
            break Ending::Abandoned;
        }
        if let Some(exit) = tree.exit {
            break exit.code().map_or_else(|| Ending::Signalled(exit.signal().unwrap_or(0)), Ending::Exited);
        }
        let usage = tree.usage();
        peak_memory_bytes = usage.memory_bytes.max(peak_memory_bytes);
        if matches!(event, Ok(Event::Ready)) {
            startup_seconds = Some(usage.cpu_seconds);
        }
        let cpu_limit = match startup_seconds {
            None if job.ready_marker.is_some() => job.startup_seconds,
            startup => job.cpu_seconds.map(|limit| limit + startup.unwrap_or(0.0)),
        };
        if job.memory_bytes.is_some_and(|limit| usage.memory_bytes > limit) {
            break Ending::MemoryLimit;
        } else if cpu_limit.is_some_and(|limit| usage.cpu_seconds > limit) {
            break Ending::CpuLimit;
        } else if job.wall_seconds.is_some_and(|limit| started.elapsed().as_secs_f64() > limit) {
            break Ending::WallLimit;
        }
    };
    tree.kill();
    let usage = tree.usage();
    Ok(Account {
        ending,
        cpu_seconds: usage.cpu_seconds,
        startup_seconds,
        peak_memory_bytes: usage.memory_bytes.max(peak_memory_bytes),
        stdout: stdout.join().unwrap_or_default(),
        stderr: stderr.join().unwrap_or_default(),
    })
}

fn listen(events: &Sender<Event>) -> io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new([SIGCHLD, SIGINT, SIGTERM, SIGHUP])?;
    let (on_signal, on_close) = (events.clone(), events.clone());
    thread::spawn(move || {
        for signal in signals.forever() {
            let _ = on_signal.send(if signal == SIGCHLD { Event::ChildChanged } else { Event::Abandon });
        }
    });
    thread::spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        let _ = on_close.send(Event::Abandon);
    });
    Ok(())
}

/// Drains a pipe and keeps its end, where the answer is, so that a flood costs neither memory nor disk.
fn keep_tail(
    pipe: Option<impl Read + Send + 'static>,
    most_bytes: usize,
    mut marker: Option<(String, Sender<Event>)>,
) -> thread::JoinHandle<String> {
    thread::spawn(move || {
        let Some(mut pipe) = pipe else { return String::new() };
        let (mut tail, mut buffer) = (VecDeque::new(), vec![0; 1 << 16]);
        while let Ok(length @ 1..) = pipe.read(&mut buffer) {
            tail.extend(&buffer[..length]);
            if let Some((_, events)) = marker.take_if(|(marker, _)| {
                let recent: Vec<u8> = tail.range(tail.len().saturating_sub(length + marker.len())..).copied().collect();
                String::from_utf8_lossy(&recent).contains(marker.as_str())
            }) {
                let _ = events.send(Event::Ready);
            }
            tail.drain(..tail.len().saturating_sub(most_bytes));
        }
        String::from_utf8_lossy(tail.make_contiguous()).into_owned()
    })
}
