//! How an experiment calls its solvers, and what it does when they time out.

use super::{BUSY, PREAMBLE, SOLVE, StandIn};
use crate::sandbox::Sandbox;

#[test]
fn arguments_reach_the_solver_untouched() {
    let script = format!("printf '%s|' \"${{@:2}}\" > seen; {SOLVE}");
    let arguments = "'$(touch hacked) ; *', 1.10, 010, 'a \u{2013} b', '-t={time_limit}'";
    let sandbox = StandIn { arguments, ..StandIn::with(&script, "time_limit: 9") }.set_up();
    sandbox.wsp("run e.yaml --out out").exits(0);
    assert_eq!(sandbox.read("seen"), "$(touch hacked) ; *|1.10|010|a \u{2013} b|-t=9|");
}

#[test]
fn solvers_take_turns_at_going_first() {
    let solver = |name| format!("{{name: {name}, command: [bash, -c, 'echo {name} >> order; $WSP solve $0']}}");
    let solvers = [solver("a"), solver("b")].join(", ");
    let sandbox = Sandbox::with("e.yaml", format!("points: {{k: 8, n: 40}}\ninstances: 3\nsolvers: [{solvers}]\n"));
    sandbox.wsp("run e.yaml --out out --jobs 1").exits(0);
    assert_eq!(sandbox.read("order").replace('\n', ""), "abbaab");
}

/// Only CPU time ends these runs, so a busy machine changes nothing.
const LIMITS: &str = "time_limit: 0.3s\nwall_limit: 1h";

/// A script that never ends on instances with this many steps or more.
fn stuck_from(steps: usize) -> String {
    format!("(($(head -1 \"$1\" | tr -dc 0-9) >= {steps})) && {BUSY}\n{SOLVE}")
}

#[test]
fn time_outs_end_a_solvers_climb_and_a_longer_limit_retries_only_them() {
    let work = "points: {k: 8..11, n: 5k}\ninstances: 2";
    let sandbox = StandIn { work, ..StandIn::with(&stuck_from(9), LIMITS) }.set_up();
    let timed_out = || -> Vec<bool> {
        let rows = sandbox.rows("out/runs.csv");
        rows.iter().filter(|row| row["solver"] == "mine").map(|row| row["status"] == "timeout").collect()
    };
    sandbox.wsp("run e.yaml --out out").exits(0).says(&["mine was left out from k = 10", "2 of 12 runs timed out"]);
    assert_eq!(timed_out(), [false, false, true, true]);
    let bound = sandbox.rows("out/summary.csv").into_iter().find(|row| row["timeout"] == "2").unwrap();
    assert_eq!(bound["mean_seconds"], "0.3");
    assert_eq!(bound["par2_seconds"], "0.6");
    assert_eq!(bound["mean_is_lower_bound"], "true");
    assert!(sandbox.read("out/plots/scaling-5k.svg").contains("lower bound"));

    sandbox.wsp("run e.yaml --out out --keep-trying --max-k 10").exits(0);
    assert_eq!(sandbox.lines_in("pids"), 6);

    sandbox.write("solver.sh", format!("{PREAMBLE}{SOLVE}"));
    sandbox.wsp("run e.yaml --out out --time-limit 1m").exits(0);
    assert_eq!(timed_out(), [false; 8]);
    assert_eq!(sandbox.lines_in("pids"), 12);
}

#[test]
fn a_frontier_search_finds_the_last_k_and_stops_each_batch_early() {
    let work = "kind: frontier\npoints: {k: 8..24, n: 10k}\ninstances: 5";
    let sandbox = StandIn { work, ..StandIn::with(&stuck_from(17), LIMITS) }.set_up();
    assert!(sandbox.wsp("run e.yaml --out out").exits(0).out.contains("≥ 24"));
    let frontier = &sandbox.rows("out/frontier.csv")[0];
    assert_eq!(frontier["largest_k"], "16");
    assert_eq!(frontier["first_missed_k"], "17");
    assert_eq!(frontier["settled"], "true");
    let batches: Vec<_> = sandbox.rows("out/summary.csv").into_iter().filter(|row| row["solver"] == "mine").collect();
    assert!(batches.len() <= 7, "{batches:?}");
    assert!(batches.iter().all(|row| row["instances"] == "3"), "{batches:?}");
}
