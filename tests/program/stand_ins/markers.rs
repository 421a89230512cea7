//! The ready marker, which divides start-up from solving.

use super::{StandIn, UNSAT, number, run_to_status};
use crate::sandbox::{Ended, PROJECT, Row, Sandbox};

fn with_marker<'a>(script: &'a str, settings: &'a str) -> StandIn<'a> {
    StandIn { instance: UNSAT, keys: "ready_marker: input read", ..StandIn::with(script, settings) }
}

/// The marker is seen a moment after it is printed, so a little solving may count as start-up.
#[track_caller]
fn assert_start_up_then_solving(row: &Row) {
    assert!((0.55..0.8).contains(&number(row, "startup_seconds")), "{row:?}");
    assert!((0.15..0.45).contains(&number(row, "solve_seconds")), "{row:?}");
}

/// The script starts up for 0.6 s, and solves for 0.3 s.
fn assert_marker_is_timely(script: &str, prepare: impl Fn(&Sandbox)) {
    let sandbox = with_marker(script, "time_limit: 0.1s").set_up();
    prepare(&sandbox);
    run_to_status(&sandbox, "timeout");
    sandbox.wsp("run e.yaml --out out --time-limit 0.5s").exits(0);
    assert_start_up_then_solving(&run_to_status(&sandbox, "unsat"));
}

#[test]
fn a_marker_that_c_prints_without_flushing_is_timely() {
    let source = format!("{PROJECT}/tests/program/stand_ins/buffered.c");
    assert_marker_is_timely("exec ./buffered", |sandbox| {
        Ended::of(sandbox.program("cc").args([&source, "-o", "buffered"])).exits(0);
    });
}

#[test]
#[ignore = "needs Python"]
fn a_marker_that_python_prints_without_flushing_is_timely() {
    let program = "from time import process_time\n\
                   while process_time() < 0.6: pass\n\
                   print('input read')\n\
                   while process_time() < 0.9: pass\n\
                   print('unsat')\n";
    assert_marker_is_timely("exec python3 buffered.py", |sandbox| sandbox.write("buffered.py", program));
}

#[test]
fn start_up_does_not_count_even_if_the_answer_follows_at_once() {
    let row = with_marker("compute_until 30; echo input read; echo unsat", "time_limit: 0.2s").ends_as("unsat");
    assert!(number(&row, "startup_seconds") >= 0.29, "{row:?}");
}

#[test]
fn a_marker_that_the_solvers_own_buffer_held_back_is_an_error() {
    let progress = "c still searching\n".repeat(400);
    for (held_back, afterwards) in
        [("unsat\n", "sleep 0.1"), ("c done\n", "echo unsat"), (&progress, "compute_until 40; echo unsat")]
    {
        let sandbox = with_marker(&format!("compute_until 20; cat buffer; {afterwards}"), "").set_up();
        sandbox.write("buffer", format!("input read\n{held_back}"));
        let row = run_to_status(&sandbox, "error");
        assert!(row["detail"].contains("marker `input read` came late"), "{row:?}");
    }
}

#[test]
fn a_marker_may_be_flushed_together_with_a_remark() {
    let sandbox = with_marker("compute_until 60; cat buffer; compute_until 90; echo unsat", "").set_up();
    sandbox.write("buffer", "input read\nc 2 steps\n");
    assert_start_up_then_solving(&run_to_status(&sandbox, "unsat"));
}

#[test]
fn a_late_marker_does_not_matter_to_a_solver_that_times_itself() {
    let sandbox = with_marker("compute_until 20; cat buffer", "").set_up();
    sandbox.write("buffer", "input read\nc solve_seconds 0.125\nunsat\n");
    assert_eq!(run_to_status(&sandbox, "unsat")["solve_seconds"], "0.125");
}
