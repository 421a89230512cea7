//! The process that stands between the harness and one external solver.
//!
//! It enforces the limits on the solver's whole process tree and reports how the run ended. It ends the tree when
//! its input closes, which happens however the harness dies, so no solver outlives even a `kill -9`. It stops the tree
//! while the harness is stopped, so Ctrl-Z reaches the solver without any signal handler in the harness.

mod clock;
mod output;

use std::io::{self, BufRead, BufReader, PipeWriter, Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::Signal;
use signal_hook::consts::{SIGCHLD, SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use super::job::{Ending, Failure, Job, JobReport, Ready};
use super::process_table::{self, Process, Usage};
use super::process_tree::{self, ProcessTree};
use clock::Clock;
use output::{Capture, Kept, MarkerWatch};

/// The hidden subcommand that makes `wsp` a supervisor.
pub(crate) const SUBCOMMAND: &str = "internal-supervise";

const SHORTEST_POLL: Duration = Duration::from_millis(10);
const STDERR_BYTES: usize = 1 << 16;
/// The system counts a running process's CPU time in hundredths of a second.
const TICKS_PER_SECOND: f64 = 100.0;

#[derive(PartialEq)]
enum ProcessEvent {
    MarkerArrived,
    ChildChanged,
    Abandoned,
}

/// Reads a job from the input, runs it, and writes the outcome.
pub(crate) fn serve(input: impl Read + Send + 'static, out: &mut dyn Write) -> io::Result<()> {
    let mut input = BufReader::new(input);
    let mut request = String::new();
    input.read_line(&mut request)?;
    let job: Job = serde_json::from_str(&request)?;
    let outcome = run(&job, input);
    let replied = out.write_all(&serde_json::to_vec(&outcome)?).and_then(|()| out.flush());
    if outcome.is_err() || replied.is_err() {
        let _ = std::fs::remove_dir_all(&job.scratch);
    }
    replied
}

fn run(job: &Job, input: impl Read + Send + 'static) -> Result<JobReport, Failure> {
    let (sender, events) = mpsc::channel();
    listen(input, &sender)?;

    let needs_writes_apart = job.marker.as_ref().is_some_and(|marker| !marker.is_flushed);
    let packet_pipe = needs_writes_apart.then(output::pipe_keeping_writes_apart).flatten();
    let keeps_writes_apart = packet_pipe.is_some();
    let (stdout_reader, stdout_writer) = packet_pipe.map_or_else(io::pipe, Ok)?;
    let (stderr_reader, stderr_writer) = io::pipe()?;
    let watch = job.marker.as_ref().map(|marker| MarkerWatch {
        marker: marker.text.clone(),
        on_arrival: Box::new(move || drop(sender.send(ProcessEvent::MarkerArrived))),
    });
    let kept = if job.refuses_more_output { Kept::Start(job.output_bytes) } else { Kept::End(job.output_bytes) };
    let stdout = Capture::start(stdout_reader, kept, watch)?;
    let stderr = Capture::start(stderr_reader, Kept::End(STDERR_BYTES), None)?;

    let adopts_orphans = process_tree::adopt_orphans();
    let mut monitor = Monitor::new(job)?;
    let (ending, total) = match start(job, stdout_writer, stderr_writer) {
        Ok(solver) => {
            let mut tree = ProcessTree::new(solver.id());
            let ending = monitor.watch(&mut tree, &events);
            let total = tree.kill();
            (ending?, total)
        }
        Err(error) if is_fault_of_command(&error) => (Ending::NotStarted(error.to_string()), Usage::default()),
        Err(error) => return Err(error.into()),
    };

    let mut stdout = stdout.finish();
    let ready = stdout.lines_after_marker().map(|further_lines| {
        // A solver that answers at once can end before its marker is seen.
        let at_the_end = Moment {
            cpu_seconds: (total.cpu_seconds * TICKS_PER_SECOND).floor() / TICKS_PER_SECOND,
            wall_seconds: monitor.clock.running.as_secs_f64(),
        };
        let moment = monitor.marker_arrival.unwrap_or(at_the_end);
        Ready {
            cpu_seconds: process_table::is_available().then_some(moment.cpu_seconds),
            wall_seconds: moment.wall_seconds,
            further_lines,
            is_one_write: keeps_writes_apart,
        }
    });
    Ok(JobReport {
        ending,
        // Where orphans are not adopted, only the samples have seen them.
        cpu_seconds: if adopts_orphans { total.cpu_seconds } else { total.cpu_seconds.max(monitor.last_cpu_seconds) },
        wall_seconds: monitor.clock.running.as_secs_f64(),
        suspended_seconds: monitor.clock.suspended.as_secs_f64(),
        peak_memory_bytes: total.memory_bytes.max(monitor.peak_memory_bytes),
        ready,
        stdout: stdout.text(),
        stderr: stderr.finish().text(),
    })
}

/// Turns signals, and the end of the input, into events.
fn listen(mut input: impl Read + Send + 'static, events: &Sender<ProcessEvent>) -> io::Result<()> {
    let mut signals = Signals::new([SIGCHLD, SIGINT, SIGTERM, SIGHUP])?;
    let on_signal = events.clone();
    thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            let _ =
                on_signal.send(if signal == SIGCHLD { ProcessEvent::ChildChanged } else { ProcessEvent::Abandoned });
        }
    })?;
    let on_close = events.clone();
    thread::Builder::new().spawn(move || {
        let _ = io::copy(&mut input, &mut io::sink());
        let _ = on_close.send(ProcessEvent::Abandoned);
    })?;
    Ok(())
}

fn start(job: &Job, stdout: PipeWriter, stderr: PipeWriter) -> io::Result<Child> {
    let (program, arguments) = job.command.split_first().ok_or(io::ErrorKind::InvalidInput)?;
    Command::new(program)
        .args(arguments)
        .envs(job.environment.iter().cloned())
        // Whatever temporary files the solver makes go away with ours.
        .env("TMPDIR", &job.scratch)
        .process_group(0)
        .stdin(Stdio::null())
        .stdout(stdout)
        .stderr(stderr)
        .spawn()
}

/// Any other error, such as too many processes or open files, is the machine's and must not become the solver's row.
fn is_fault_of_command(error: &io::Error) -> bool {
    use libc::{E2BIG, EACCES, EISDIR, ELOOP, ENAMETOOLONG, ENOENT, ENOEXEC, ENOTDIR};
    match error.raw_os_error() {
        Some(number) => [E2BIG, EACCES, EISDIR, ELOOP, ENAMETOOLONG, ENOENT, ENOEXEC, ENOTDIR].contains(&number),
        None => error.kind() == io::ErrorKind::InvalidInput,
    }
}

#[derive(Clone, Copy)]
struct Moment {
    cpu_seconds: f64,
    wall_seconds: f64,
}

/// Samples a running solver, and compares the samples with its limits.
struct Monitor<'a> {
    job: &'a Job,
    clock: Clock,
    marker_arrival: Option<Moment>,
    last_cpu_seconds: f64,
    peak_memory_bytes: u64,
    /// Whether the supervisor keeps the solver stopped.
    is_solver_stopped: bool,
}

impl<'a> Monitor<'a> {
    fn new(job: &'a Job) -> io::Result<Self> {
        Ok(Self {
            job,
            clock: Clock::start()?,
            marker_arrival: None,
            last_cpu_seconds: 0.0,
            peak_memory_bytes: 0,
            is_solver_stopped: false,
        })
    }

    /// Returns when the solver has ended or is to be ended.
    fn watch(&mut self, tree: &mut ProcessTree, events: &Receiver<ProcessEvent>) -> Result<Ending, Failure> {
        loop {
            let has_marker_arrived = self.await_next_sample(tree, events)?;
            self.clock.advance(self.is_solver_stopped);
            if let Some(status) = tree.root_status() {
                return Ok(ending_of(status));
            }
            let table = process_table::read();
            let usage = tree.usage(&table);
            self.last_cpu_seconds = usage.cpu_seconds;
            self.peak_memory_bytes = self.peak_memory_bytes.max(usage.memory_bytes);
            if has_marker_arrived {
                let wall_seconds = self.clock.running.as_secs_f64();
                self.marker_arrival = Some(Moment { cpu_seconds: usage.cpu_seconds, wall_seconds });
            }
            if let Some(limit) = self.limit_passed(usage) {
                return Ok(limit);
            }
            self.follow_harness(tree, &table);
        }
    }

    /// Waits until a sample is due, the solver has ended or its marker has arrived, and says whether it was the marker.
    fn await_next_sample(&self, tree: &mut ProcessTree, events: &Receiver<ProcessEvent>) -> Result<bool, Failure> {
        // A short run is sampled often, and a long one cheaply.
        let pause = ((self.clock.running + self.clock.suspended) / 4).clamp(SHORTEST_POLL, clock::LONGEST_STEP);
        let due = Instant::now() + pause;
        loop {
            let event = events.recv_timeout(due.saturating_duration_since(Instant::now())).ok();
            tree.reap();
            match event {
                Some(ProcessEvent::Abandoned) => return Err(Failure::Abandoned),
                // Each `ps` ends as a child too, so sampling on every child's end would never pause.
                Some(ProcessEvent::ChildChanged) if tree.root_status().is_none() => {}
                event => return Ok(event == Some(ProcessEvent::MarkerArrived)),
            }
        }
    }

    fn limit_passed(&self, usage: Usage) -> Option<Ending> {
        let job = self.job;
        let cpu_limit = match (&job.marker, self.marker_arrival) {
            (_, Some(arrival)) => job.cpu_seconds.map(|limit| arrival.cpu_seconds + limit),
            (Some(marker), None) => marker.startup_seconds,
            (None, None) => job.cpu_seconds,
        };
        if job.memory_bytes.is_some_and(|limit| usage.memory_bytes > limit) {
            Some(Ending::MemoryLimit)
        } else if cpu_limit.is_some_and(|limit| usage.cpu_seconds > limit) {
            Some(Ending::CpuLimit)
        } else if job.wall_seconds.is_some_and(|limit| self.clock.running.as_secs_f64() > limit) {
            Some(Ending::WallLimit)
        } else {
            None
        }
    }

    /// Stops the solver while the harness is stopped, and continues it afterwards.
    fn follow_harness(&mut self, tree: &ProcessTree, table: &[Process]) {
        let harness_pid = self.job.harness_pid.cast_signed();
        let is_harness_stopped = table.iter().any(|process| process.pid == harness_pid && process.is_stopped);
        if is_harness_stopped {
            // At every sample, since a process may have started while the last signals were sent.
            tree.signal(table, Signal::STOP);
        } else if self.is_solver_stopped {
            tree.signal(table, Signal::CONT);
        }
        self.is_solver_stopped = is_harness_stopped;
    }
}

fn ending_of(status: ExitStatus) -> Ending {
    match status.code() {
        Some(code) => Ending::Exited(code),
        None => Ending::Signalled(status.signal().unwrap_or(0)),
    }
}
