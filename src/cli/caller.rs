//! The Python package as the program's caller.
//!
//! The package starts the program with `WSP_CALLER` set to its own process id. Standard error then carries one
//! [`Message`] a line, as JSON, in place of text and progress bars. `python/wsp_lab/_program.py` reads them.

use std::io::Write;
use std::os::unix::process::parent_id;
use std::sync::LazyLock;
use std::time::Duration;

use rustix::process::{Signal, getpid, kill_process};
use serde::Serialize;

use crate::schema::Heading;
use crate::solve::Reading;

/// Solvers inherit the variable, but are not the children of the process that it names.
const VARIABLE: &str = "WSP_CALLER";
const WATCH_INTERVAL: Duration = Duration::from_millis(200);

static CALLER: LazyLock<Option<u32>> =
    LazyLock::new(|| std::env::var(VARIABLE).ok()?.parse().ok().filter(|&named| named == parent_id()));

/// What the program tells the package, beside its standard output.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(super) enum Message<'a> {
    /// Something worth knowing, which needs no action.
    Note {
        text: &'a str,
    },
    /// Why the outcome is less than was asked for, such as runs that timed out.
    Trouble {
        text: &'a str,
    },
    /// Why the command was refused or could not go on.
    Error {
        text: &'a str,
    },
    /// Why a solve has no verdict, or what else the solver had to say.
    Detail {
        text: &'a str,
    },
    Warning {
        text: &'a str,
    },
    /// How far a stage has come, and how many solves it takes if that is known.
    Progress {
        stage: &'a str,
        done: u64,
        total: Option<u64>,
    },
    /// How far a solve has come.
    Solving {
        nodes: u64,
        nodes_left: Option<f64>,
        seconds: f64,
        seconds_left: Option<f64>,
        text: String,
    },
    /// How far a solve got before its time limit, and what would help.
    Advice {
        text: &'a str,
    },
    /// The work that shows progress is over.
    Finished,
    /// Where an experiment's results go.
    Folder {
        path: &'a str,
    },
    /// The columns of the CSV on standard output.
    Header {
        headings: Vec<Heading>,
    },
    /// The count, and the sat, unsat and unknown instances, of each probe of a calibration.
    Probes {
        rows: Vec<[usize; 4]>,
    },
}

impl Message<'_> {
    pub fn solving(reading: &Reading) -> Self {
        let &Reading { nodes, nodes_left, seconds, seconds_left, .. } = reading;
        Self::Solving { nodes, nodes_left, seconds, seconds_left, text: reading.line() }
    }
}

/// Whether the package started this process.
pub(super) fn is_listening() -> bool {
    CALLER.is_some()
}

/// Does nothing unless the package is listening.
pub(super) fn tell(message: &Message) {
    if is_listening()
        && let Ok(line) = serde_json::to_string(message)
    {
        let _ = std::io::stderr().write_all((line + "\n").as_bytes());
    }
}

/// If the package started this process, sees to it that the process does not outlive the interpreter.
pub(super) fn follow() {
    let Some(caller) = *CALLER else { return };
    std::thread::spawn(move || {
        while parent_id() == caller {
            std::thread::sleep(WATCH_INTERVAL);
        }
        let _ = kill_process(getpid(), Signal::TERM);
    });
}
