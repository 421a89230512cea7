//! The Python package as the program's caller.

use std::os::unix::process::parent_id;
use std::time::Duration;

use rustix::process::{Signal, getpid, kill_process};

/// Holds the caller's process id. Solvers inherit it, but are not that process's children.
const VARIABLE: &str = "WSP_CALLER";
const WATCH_INTERVAL: Duration = Duration::from_millis(200);

/// If the package started this process, sees to it that the process does not outlive the interpreter.
pub(super) fn follow() {
    let caller = parent_id();
    if std::env::var(VARIABLE) != Ok(caller.to_string()) {
        return;
    }
    std::thread::spawn(move || {
        while parent_id() == caller {
            std::thread::sleep(WATCH_INTERVAL);
        }
        let _ = kill_process(getpid(), Signal::TERM);
    });
}
