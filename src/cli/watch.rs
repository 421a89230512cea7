//! Shows how far a long solve has come, and says how far a stopped one got.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};

use indicatif::{ProgressBar, ProgressStyle};

use super::caller::{self, Message};
use crate::model::Instance;
use crate::solve::{Gauge, Limits};
use crate::system::{interrupt, lock};

/// The solve that is under way, and its line in the terminal, for Ctrl-C to report on.
static CURRENT: Mutex<Option<(Gauge, ProgressBar)>> = Mutex::new(None);

/// Runs a solve of the native solver. Only a terminal or the Python package is shown its progress.
pub(super) fn watched<T>(instance: &Arc<Instance>, limits: &Limits, solve: impl FnOnce(Limits) -> T) -> (T, Gauge) {
    let gauge = Gauge::new(Arc::clone(instance));
    let is_terminal = std::io::stderr().is_terminal();
    let line = if is_terminal { ProgressBar::no_length() } else { ProgressBar::hidden() };
    line.set_style(ProgressStyle::with_template("{wide_msg}").unwrap_or_else(|_| ProgressStyle::default_spinner()));
    *lock(&CURRENT) = Some((gauge.clone(), line.clone()));
    let result = std::thread::scope(|scope| {
        // Dropping the sender ends the thread.
        let (_solving, ended) = mpsc::channel::<()>();
        if is_terminal || caller::is_listening() {
            let (gauge, line) = (&gauge, &line);
            scope.spawn(move || show_until(&ended, gauge, line));
        }
        solve(gauge.attached_to(limits.clone()))
    });
    interrupt::stop_here_if_interrupted();
    *lock(&CURRENT) = None;
    line.finish_and_clear();
    (result, gauge)
}

fn show_until(ended: &mpsc::Receiver<()>, gauge: &Gauge, line: &ProgressBar) {
    let mut reader = gauge.reader();
    let mut pause = Gauge::QUIET_TIME;
    while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
        let reading = reader.read();
        interrupt::stop_here_if_interrupted();
        line.set_message(reading.line());
        caller::tell(&Message::solving(&reading));
        pause = Gauge::INTERVAL;
    }
}

/// What to say on Ctrl-C.
pub(super) fn farewell() -> String {
    let Some((gauge, line)) = lock(&CURRENT).take() else { return "Interrupted.".into() };
    line.finish_and_clear();
    format!("Interrupted. {}", gauge.reader().read_last().advice())
}
