//! Calls a generator that is a Python function, in processes that start once. Each thread takes an idle one.
//!
//! The other side is `python/wsp_lab/_worker.py`. It reads the function and then one request a line, as JSON. It
//! answers each with `ok`, `long` or `failed` and a length, and then so many bytes of the instance or the traceback.

use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process_group};

use super::{Mishap, Request};
use crate::solve::Limits;
use crate::system::python::{PythonFunction, REPEATABLE_HASHES};
use crate::system::{interrupt, lock};

/// Time is counted in waits of this length, so that a suspension uses up only one.
const WAIT: Duration = Duration::from_millis(50);
/// For starting Python and importing what the function needs.
const STARTUP_SECONDS: f64 = 60.0;
const LAST_WORDS_BYTES: i64 = 4096;

#[derive(Debug, Default)]
pub(super) struct Workers(Mutex<Vec<Worker>>);

impl Workers {
    pub fn call(&self, function: &PythonFunction, request: &Request, limits: &Limits) -> Result<Vec<u8>, Mishap> {
        let idle = lock(&self.0).pop();
        let mut worker = idle.map_or_else(|| Worker::start(function, limits), Ok)?;
        let message = serde_json::json!({"arguments": request.arguments(), "most_bytes": request.most_bytes()});
        let text = worker.exchange(&message.to_string(), request.generator.seconds, limits)?;
        lock(&self.0).push(worker);
        Ok(text)
    }
}

type Reply = Result<Vec<u8>, Mishap>;

#[derive(Debug)]
struct Worker {
    process: Child,
    replies: Receiver<Reply>,
    /// What it has written to standard error.
    errors: std::fs::File,
}

impl Worker {
    fn start(function: &PythonFunction, limits: &Limits) -> Result<Self, Mishap> {
        let mut worker = Self::spawn(function).map_err(|cause| {
            Mishap::Failed(format!("could not be run by {}: {cause}", function.python), String::new())
        })?;
        worker.exchange(&function.pickle, STARTUP_SECONDS, limits)?;
        Ok(worker)
    }

    fn spawn(function: &PythonFunction) -> io::Result<Self> {
        let errors = tempfile::tempfile()?;
        let mut process = Command::new(&function.python)
            .args(["-m", "wsp_lab._worker"])
            .env(REPEATABLE_HASHES.0, REPEATABLE_HASHES.1)
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(errors.try_clone()?)
            .spawn()?;
        let mut output = BufReader::new(process.stdout.take().expect("standard output is piped"));
        let (sender, replies) = mpsc::channel();
        let worker = Self { process, replies, errors };
        std::thread::Builder::new().spawn(move || {
            while let Some(reply) = read_reply(&mut output)
                && sender.send(reply).is_ok()
            {}
        })?;
        Ok(worker)
    }

    fn exchange(&mut self, line: &str, seconds: f64, limits: &Limits) -> Reply {
        // If it has died, that shows when no reply comes.
        let _ = writeln!(self.process.stdin.as_mut().expect("standard input is piped"), "{line}");
        let mut waited = Duration::ZERO;
        while waited.as_secs_f64() < seconds {
            match self.replies.recv_timeout(WAIT) {
                Ok(reply) => return reply,
                Err(RecvTimeoutError::Timeout) if limits.is_cancelled() => return Err(Mishap::Cancelled),
                Err(RecvTimeoutError::Timeout) => waited += WAIT,
                Err(RecvTimeoutError::Disconnected) => return Err(self.obituary()),
            }
        }
        Err(Mishap::TooSlow)
    }

    fn obituary(&mut self) -> Mishap {
        interrupt::stop_here_if_interrupted();
        let mut last_words = Vec::new();
        let _ = self
            .errors
            .seek(io::SeekFrom::End(-LAST_WORDS_BYTES))
            .or_else(|_| self.errors.seek(io::SeekFrom::Start(0)));
        let _ = self.errors.read_to_end(&mut last_words);
        Mishap::Failed("ended its process".into(), String::from_utf8_lossy(&last_words).into())
    }
}

fn read_reply(output: &mut BufReader<ChildStdout>) -> Option<Reply> {
    let mut heading = String::new();
    output.read_line(&mut heading).ok()?;
    let (kind, length) = heading.trim_end().split_once(' ')?;
    let mut body = vec![0; length.parse().ok()?];
    output.read_exact(&mut body).ok()?;
    Some(match kind {
        "ok" => Ok(body),
        "long" => Err(Mishap::TooLong),
        _ => Err(Mishap::Failed("raised an exception".into(), String::from_utf8_lossy(&body).into())),
    })
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = kill_process_group(Pid::from_child(&self.process), Signal::KILL);
        let _ = self.process.wait();
    }
}
