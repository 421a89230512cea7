//! External solvers that behave in every way, good and bad. Most are shell scripts, which note the processes that they
//! start in `pids`.

mod answers;
mod experiments;
mod finding;
mod library_caller;
mod limits;
mod machine;
mod markers;
mod suspension;

use std::path::{Path, PathBuf};

use crate::sandbox::{Ended, PROJECT, Row, Sandbox};

/// Its valid plans give the two steps different users.
const SAT: &str = "#Steps: 2\n#Users: 2\n#Constraints: 1\nsod scope 1 2\n";
const UNSAT: &str = "#Steps: 2\n#Users: 1\n#Constraints: 1\nsod scope 1 2\n";
const BUSY: &str = "while :; do :; done";
const SOLVE: &str = "$WSP solve \"$1\"";

/// Opens every script. `compute_until N` is busy until the script has used N hundredths of a second of CPU time.
const PREAMBLE: &str = r"
echo $$ >> pids
compute_until() { while read -ra stat < /proc/$$/stat && ((stat[13] + stat[14] < $1)); do :; done; }
";

/// An experiment `e.yaml` that races a script named `mine` against the native solver.
struct StandIn<'a> {
    script: &'a str,
    /// The contents of `one.txt`.
    instance: &'a str,
    /// What the experiment solves.
    work: &'a str,
    /// More lines of the experiment.
    settings: &'a str,
    /// More arguments, after the file.
    arguments: &'a str,
    /// More keys of the solver.
    keys: &'a str,
}

impl<'a> StandIn<'a> {
    fn new(script: &'a str) -> Self {
        Self { script, instance: SAT, work: "files: [one.txt]", settings: "", arguments: "", keys: "" }
    }

    fn with(script: &'a str, settings: &'a str) -> Self {
        Self { settings, ..Self::new(script) }
    }

    fn set_up(&self) -> Sandbox {
        let Self { script, instance, work, settings, arguments, keys } = self;
        let sandbox = Sandbox::with("one.txt", instance);
        sandbox.write("solver.sh", format!("{PREAMBLE}{script}\n"));
        let solver = format!("{{name: mine, command: [bash, solver.sh, '{{file}}', {arguments}], {keys}}}");
        sandbox.write("e.yaml", format!("{work}\n{settings}\nsolvers:\n  - {solver}\n  - native\n"));
        sandbox
    }

    /// Runs the experiment, and gives the script's row.
    #[track_caller]
    fn ends_as(&self, status: &str) -> Row {
        run_to_status(&self.set_up(), status)
    }
}

/// Runs `e.yaml`, checks the first solver's status and that nothing is left behind, and gives that solver's row.
#[track_caller]
fn run_to_status(sandbox: &Sandbox, status: &str) -> Row {
    let ended = sandbox.wsp("run e.yaml --out out");
    let row = first_row(sandbox);
    assert_eq!(row["status"], status, "{row:?}\n{}", sandbox.read("solver.sh"));
    ended.exits(i32::from(status == "error"));
    assert!(!is_anything_left(sandbox));
    row
}

#[track_caller]
fn first_row(sandbox: &Sandbox) -> Row {
    sandbox.rows("out/runs.csv").into_iter().find(|row| row["solver"] == "mine").unwrap()
}

fn is_anything_left(sandbox: &Sandbox) -> bool {
    let pids = std::fs::read_to_string(sandbox.path("pids")).unwrap_or_default();
    pids.lines().any(|pid| Path::new("/proc").join(pid).exists()) || sandbox.has_temporary_files()
}

#[track_caller]
fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap_or_else(|_| panic!("no {column} in {row:?}"))
}

pub fn write_executable(sandbox: &Sandbox, name: &str, contents: &str) {
    // A file that this process has written could still be open in a child that another test is starting.
    sandbox.write(&format!("{name}.text"), contents);
    Ended::of(sandbox.program("install").args([&format!("{name}.text"), name])).exits(0);
}

/// Builds one of the libraries in `shims/`, for `LD_PRELOAD`.
pub fn build_shim(sandbox: &Sandbox, name: &str, flags: &[&str]) -> PathBuf {
    let library = sandbox.path(&format!("{name}.so"));
    let source = format!("{PROJECT}/tests/program/shims/{name}.c");
    Ended::of(sandbox.program("cc").args(["-shared", "-fPIC", &source]).args(flags).arg("-o").arg(&library)).exits(0);
    library
}
