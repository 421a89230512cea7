//! Runs that are suspended and continued, by a scheduler or by Ctrl-Z.

use std::fs;
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};
use std::time::Duration;

use super::{SOLVE, StandIn, first_row, is_anything_left, number};
use crate::lab::{Lab, eventually};

/// The limit that a suspension outlasts in these tests. It has to pass by the clock, so no event can stand in for it.
const LIMIT: Duration = Duration::from_secs(4);
/// Notes its supervisor, and waits for the file `go`.
const AWAIT_GO: &str = "echo $PPID > supervisor; echo started >> starts; until [ -e go ]; do sleep 0.05; done";

fn start(lab: &Lab) -> Child {
    // A shell starts each job in a process group of its own, and Ctrl-Z needs that.
    let mut command = lab.command("run e.yaml --out out");
    let run = command.process_group(0).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
    eventually("the solver runs", || lab.lines_in("starts") == 1);
    run.unwrap()
}

fn signal(lab: &Lab, signal: &str, pids: &str) {
    lab.shell(&format!("kill -{signal} {pids}")).exits(0);
}

fn is_solver_stopped(lab: &Lab) -> bool {
    let status = fs::read_to_string(format!("/proc/{}/status", lab.read("pids").trim()));
    status.is_ok_and(|status| status.contains("T (stopped)"))
}

/// Stops every process of the run until the limit has passed, as Slurm does, and then lets the solver go on.
fn suspend_past_the_limit(lab: &Lab) {
    let mut run = start(lab);
    let pids = format!("{} {} {}", run.id(), lab.read("supervisor").trim(), lab.read("pids").trim());
    signal(lab, "STOP", &pids);
    std::thread::sleep(LIMIT);
    lab.write("go", "");
    signal(lab, "CONT", &pids);
    assert!(run.wait().unwrap().success());
}

#[test]
fn suspended_time_does_not_count() {
    let lab = StandIn::with(&format!("{AWAIT_GO}; {SOLVE}"), "wall_limit: 4s").set_up();
    suspend_past_the_limit(&lab);
    let row = first_row(&lab);
    assert_eq!(row["status"], "sat");
    assert!(number(&row, "wall_seconds") < LIMIT.as_secs_f64(), "{row:?}");
}

#[test]
fn a_run_is_made_again_if_the_solvers_own_limit_passed_while_it_was_suspended() {
    let script = format!("{AWAIT_GO}; ((SECONDS >= $2)) && echo 's UNKNOWN' && exit; {SOLVE}");
    let lab = StandIn { arguments: "'{time_limit}'", ..StandIn::with(&script, "time_limit: 4s") }.set_up();
    suspend_past_the_limit(&lab);
    assert_eq!(first_row(&lab)["status"], "sat");
    assert_eq!(lab.lines_in("starts"), 2);
}

#[test]
fn ctrl_z_stops_the_solver_too_and_the_row_is_right_afterwards() {
    let lab = StandIn::with(&format!("{AWAIT_GO}; {SOLVE}"), "wall_limit: 4s").set_up();
    let mut run = start(&lab);
    signal(&lab, "TSTP", &run.id().to_string());
    eventually("the solver stops", || is_solver_stopped(&lab));
    lab.write("go", "");
    std::thread::sleep(LIMIT);
    assert!(is_solver_stopped(&lab));
    signal(&lab, "CONT", &run.id().to_string());
    assert!(run.wait().unwrap().success());
    assert_eq!(first_row(&lab)["status"], "sat");
}

#[test]
fn a_stopped_solver_does_not_outlive_the_harness() {
    let lab = StandIn::new(AWAIT_GO).set_up();
    let mut run = start(&lab);
    signal(&lab, "TSTP", &run.id().to_string());
    eventually("the solver stops", || is_solver_stopped(&lab));
    run.kill().unwrap();
    run.wait().unwrap();
    eventually("nothing is left", || !is_anything_left(&lab));
}
