//! Runs that are suspended and continued, by a scheduler or by Ctrl-Z.

use std::fs;
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};
use std::time::Duration;

use super::{SOLVE, StandIn, first_row, is_anything_left, number};
use crate::sandbox::{Sandbox, eventually};

/// The limit that a suspension outlasts in these tests. It has to pass by the clock, so no event can stand in for it.
const LIMIT: Duration = Duration::from_secs(4);
/// Notes its supervisor, and waits for the file `go`.
const AWAIT_GO: &str = "echo $PPID > supervisor; echo started >> starts; until [ -e go ]; do sleep 0.05; done";

fn start(sandbox: &Sandbox) -> Child {
    // A shell starts each job in a process group of its own, and Ctrl-Z needs that.
    let mut command = sandbox.command("run e.yaml --out out");
    let run = command.process_group(0).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
    eventually("the solver runs", || sandbox.lines_in("starts") == 1);
    run.unwrap()
}

fn signal(sandbox: &Sandbox, signal: &str, pids: &str) {
    sandbox.shell(&format!("kill -{signal} {pids}")).exits(0);
}

fn is_solver_stopped(sandbox: &Sandbox) -> bool {
    let status = fs::read_to_string(format!("/proc/{}/status", sandbox.read("pids").trim()));
    status.is_ok_and(|status| status.contains("T (stopped)"))
}

/// Stops every process of the run until the limit has passed, as Slurm does, and then lets the solver go on.
fn suspend_past_the_limit(sandbox: &Sandbox) {
    let mut run = start(sandbox);
    let pids = format!("{} {} {}", run.id(), sandbox.read("supervisor").trim(), sandbox.read("pids").trim());
    signal(sandbox, "STOP", &pids);
    std::thread::sleep(LIMIT);
    sandbox.write("go", "");
    signal(sandbox, "CONT", &pids);
    assert!(run.wait().unwrap().success());
}

#[test]
fn suspended_time_does_not_count() {
    let sandbox = StandIn::with(&format!("{AWAIT_GO}; {SOLVE}"), "wall_limit: 4s").set_up();
    suspend_past_the_limit(&sandbox);
    let row = first_row(&sandbox);
    assert_eq!(row["status"], "sat");
    assert!(number(&row, "wall_seconds") < LIMIT.as_secs_f64(), "{row:?}");
}

#[test]
fn a_run_is_made_again_if_the_solvers_own_limit_passed_while_it_was_suspended() {
    let script = format!("{AWAIT_GO}; ((SECONDS >= $2)) && echo 's UNKNOWN' && exit; {SOLVE}");
    let sandbox = StandIn { arguments: "'{time_limit}'", ..StandIn::with(&script, "time_limit: 4s") }.set_up();
    suspend_past_the_limit(&sandbox);
    assert_eq!(first_row(&sandbox)["status"], "sat");
    assert_eq!(sandbox.lines_in("starts"), 2);
}

#[test]
fn ctrl_z_stops_the_solver_too_and_the_row_is_right_afterwards() {
    let sandbox = StandIn::with(&format!("{AWAIT_GO}; {SOLVE}"), "wall_limit: 4s").set_up();
    let mut run = start(&sandbox);
    signal(&sandbox, "TSTP", &run.id().to_string());
    eventually("the solver stops", || is_solver_stopped(&sandbox));
    sandbox.write("go", "");
    std::thread::sleep(LIMIT);
    assert!(is_solver_stopped(&sandbox));
    signal(&sandbox, "CONT", &run.id().to_string());
    assert!(run.wait().unwrap().success());
    assert_eq!(first_row(&sandbox)["status"], "sat");
}

#[test]
fn a_stopped_solver_does_not_outlive_the_harness() {
    let sandbox = StandIn::new(AWAIT_GO).set_up();
    let mut run = start(&sandbox);
    signal(&sandbox, "TSTP", &run.id().to_string());
    eventually("the solver stops", || is_solver_stopped(&sandbox));
    run.kill().unwrap();
    run.wait().unwrap();
    eventually("nothing is left", || !is_anything_left(&sandbox));
}
