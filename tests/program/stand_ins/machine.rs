//! Machines that lack something: a temporary folder, or a way to see running processes.

use std::process::Command;

use super::{BUSY, SOLVE, StandIn, UNSAT, build_shim, first_row, number, run_to_status, write_executable};
use crate::sandbox::{Ended, Sandbox};

/// The run must stop and name the folder, and leave no row.
#[track_caller]
fn assert_stops_for(sandbox: &Sandbox, run: &mut Command, temporary_folder: &str) {
    Ended::of(run).exits(2).says(&["temporary folder", temporary_folder]);
    assert_eq!(sandbox.lines_in("out/runs.csv"), 0);
}

#[test]
fn a_missing_temporary_folder_stops_the_run() {
    let sandbox = StandIn::new(SOLVE).set_up();
    for unusable in ["missing", "one.txt"] {
        assert_stops_for(&sandbox, sandbox.command("run e.yaml --out out").env("TMPDIR", unusable), unusable);
    }
    let mut solve = sandbox.command("solve one.txt --solver cadical-pbpb");
    assert_stops_for(&sandbox, solve.env("TMPDIR", "missing"), "missing");
    run_to_status(&sandbox, "sat");
}

#[test]
fn a_temporary_folder_that_takes_no_data_stops_the_run() {
    for cause in ["ENOSPC", "EDQUOT", "EIO"] {
        let sandbox = StandIn::new(SOLVE).set_up();
        let full_disk = build_shim(&sandbox, "full-disk", &[&format!("-DCAUSE={cause}")]);
        let mut run = sandbox.command("run e.yaml --out out");
        assert_stops_for(&sandbox, run.env("LD_PRELOAD", full_disk), sandbox.path("tmp").to_str().unwrap());
    }
}

#[test]
fn a_solver_is_not_blamed_when_the_temporary_folder_fails_under_it() {
    let sandbox = StandIn::new(&format!("rm -r \"$TMPDIR\"; {SOLVE}")).set_up();
    assert_stops_for(&sandbox, &mut sandbox.command("run e.yaml --out out"), sandbox.path("tmp").to_str().unwrap());
}

#[test]
fn a_solver_is_not_blamed_when_its_supervisor_is_killed() {
    let sandbox = StandIn::new("kill -KILL $PPID").set_up();
    sandbox.wsp("run e.yaml --out out").exits(2).says(&["supervisor"]);
    assert_eq!(sandbox.lines_in("out/runs.csv"), 0);
}

/// Runs the experiment where /proc cannot be listed, and `ps` is this script.
fn run_without_proc(sandbox: &Sandbox, ps: &str) -> Ended {
    write_executable(sandbox, "bin/ps", &format!("#!/bin/sh\n{ps}\n"));
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    let no_proc = build_shim(sandbox, "no-proc", &[]);
    Ended::of(sandbox.command("run e.yaml --out out").env("LD_PRELOAD", no_proc).env("PATH", path)).exits(0)
}

#[test]
#[ignore = "needs ps"]
fn without_proc_the_limits_and_the_marker_work_through_ps() {
    let row_of = |stand_in: StandIn| {
        let sandbox = stand_in.set_up();
        let ended = run_without_proc(&sandbox, "LD_PRELOAD= exec /bin/ps \"$@\"");
        assert!(!ended.err.contains("cannot be measured"), "{}", ended.err);
        first_row(&sandbox)
    };
    let busy = row_of(StandIn::with(&format!("({BUSY}) & wait"), "time_limit: 0.5s\nwall_limit: 1m"));
    assert_eq!([&busy["status"], &busy["detail"]], ["timeout", ""]);

    let hold_60_mb = "(head -c 60000000 /dev/zero; sleep 1000) | tail &";
    let greedy =
        row_of(StandIn::with(&format!("{hold_60_mb} {hold_60_mb} wait"), "memory_limit: 100MB\nwall_limit: 1m"));
    assert_eq!(greedy["status"], "memout");

    // On Linux, `ps` counts whole seconds.
    let slow_start = StandIn::with("compute_until 105; echo input read; sleep 2; echo unsat", "time_limit: 0.5s");
    let slow_start = row_of(StandIn { instance: UNSAT, keys: "ready_marker: input read", ..slow_start });
    assert_eq!(slow_start["status"], "unsat");
    assert!(number(&slow_start, "startup_seconds") >= 1.0);
}

#[test]
fn where_no_process_can_be_seen_the_run_warns_and_the_wall_limit_holds() {
    let sandbox = StandIn::with("sleep 1000 & wait", "wall_limit: 0.3s").set_up();
    run_without_proc(&sandbox, "exit 1").says(&["warning", "cannot be measured", "wall-time limit"]);
    assert_eq!(first_row(&sandbox)["detail"], "reached the wall-time limit");
}
