//! Time and memory limits, and what is left of a solver afterwards.

use super::{BUSY, SOLVE, StandIn, is_anything_left, number, run_to_status};
use crate::sandbox::eventually;

#[test]
fn a_busy_solver_reaches_the_cpu_limit() {
    let row = StandIn::with(BUSY, "time_limit: 0.2s\nwall_limit: 1h").ends_as("timeout");
    assert_eq!(row["detail"], "");
}

#[test]
fn a_sleeping_solver_reaches_the_wall_limit() {
    let row = StandIn::with("trap '' TERM; sleep 1000 & echo $! >> pids; wait", "time_limit: 0.2s").ends_as("timeout");
    assert!(row["detail"].contains("wall"));
}

#[test]
fn the_time_of_escaped_grandchildren_counts_and_they_are_ended() {
    let script = format!("(setsid bash -c 'echo $$ >> pids; {BUSY}' &); sleep 1000");
    let sandbox = StandIn::with(&script, "time_limit: 0.3s\nwall_limit: 1h").set_up();
    let row = run_to_status(&sandbox, "timeout");
    assert_eq!(sandbox.lines_in("pids"), 2);
    assert!(number(&row, "solve_seconds") >= 0.3);
}

#[test]
fn what_a_finished_solver_leaves_running_is_ended() {
    StandIn::new(&format!("setsid sleep 1000 & echo $! >> pids; mktemp >/dev/null; {SOLVE}")).ends_as("sat");
}

#[test]
fn a_flood_of_output_is_survived() {
    StandIn::with("yes & echo $! >> pids; yes >&2", "time_limit: 0.3s\nwall_limit: 1h").ends_as("timeout");
    StandIn::new(&format!("yes c chatter | head -c 30000000; echo; {SOLVE}")).ends_as("sat");
}

#[test]
fn memory_is_limited_and_measured_over_the_whole_tree() {
    let hold_60_mb = "(head -c 60000000 /dev/zero; sleep 1000) | tail & echo $! >> pids;";
    let row = StandIn::with(&format!("{hold_60_mb} {hold_60_mb} wait"), "memory_limit: 100MB").ends_as("memout");
    assert!(number(&row, "peak_memory_mb") > 100.0);
}

#[test]
fn an_answer_after_the_limit_is_a_time_out() {
    let script = format!("compute_until 2; {SOLVE}");
    StandIn::with(&script, "time_limit: 0.01s\nwall_limit: 1h").ends_as("timeout");
}

const WAYS_TO_STOP: [&str; 6] = [
    "echo 'interrupted by timeout.' >&2; ulimit -c 0; kill -ABRT $$",
    "echo 'c UNKNOWN'",
    "echo '*** Info : INTERRUPTED by signal!' >&2; echo 's UNKNOWN'; exit 1",
    "echo 's TIMELIMIT'",
    "kill -ALRM $$",
    "exit 124",
];

#[test]
fn a_solver_that_stops_by_the_clock_at_its_own_limit_timed_out() {
    std::thread::scope(|scope| {
        for way_to_stop in WAYS_TO_STOP {
            scope.spawn(move || {
                let script = format!("sleep \"$2\"; {way_to_stop}");
                let settings = "time_limit: 1s\nwall_limit: 1h";
                let row =
                    StandIn { arguments: "'{time_limit}'", ..StandIn::with(&script, settings) }.ends_as("timeout");
                assert!(row["detail"].starts_with("it stopped at its own limit"), "{row:?}");
            });
        }
    });
}

#[test]
fn a_solver_that_stops_early_failed() {
    for way_to_stop in WAYS_TO_STOP {
        StandIn { arguments: "'{time_limit}'", ..StandIn::new(way_to_stop) }.ends_as("error");
    }
}

#[test]
fn a_crash_in_a_slow_start_up_is_no_time_out() {
    let crash = StandIn::with("sleep 0.3; exit 1", "time_limit: 0.2s");
    StandIn { keys: "ready_marker: input read", ..crash }.ends_as("error");
}

#[test]
fn no_solver_outlives_the_harness() {
    for signal in ["INT", "TERM", "KILL"] {
        let sandbox = StandIn::new("setsid sleep 1000 & echo $! >> pids; wait").set_up();
        let mut run = sandbox.start("run e.yaml --out out");
        eventually("the solver runs", || sandbox.lines_in("pids") == 2);
        sandbox.shell(&format!("kill -{signal} {}", run.id())).exits(0);
        run.wait().unwrap();
        eventually("nothing is left", || !is_anything_left(&sandbox));
        assert_eq!(sandbox.lines_in("out/runs.csv"), 0);
    }
}
