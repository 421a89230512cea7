//! Solvers that misbehave, as shell scripts. Each notes the processes that it starts in `pids`.

use std::path::Path;

use crate::lab::{Lab, Row, eventually};

const SAT: &str = "#Steps: 2\n#Users: 2\n#Constraints: 1\nsod scope 1 2\n";
const BUSY: &str = "while :; do :; done";

fn lab_with(script: &str, settings: &str) -> Lab {
    let lab = Lab::with("one.txt", SAT);
    lab.write("solver.sh", format!("echo $$ >> pids\n{script}\n"));
    lab.write(
        "e.yaml",
        format!("{settings}\nsolvers:\n  - {{name: mine, command: [bash, solver.sh, '{{file}}']}}\n  - native\n"),
    );
    lab
}

fn is_anything_left(lab: &Lab) -> bool {
    lab.read("pids").lines().any(|pid| Path::new("/proc").join(pid).exists()) || lab.has_temporary_files()
}

#[track_caller]
fn outcome(script: &str, limits: &str, status: &str) -> (Lab, Row) {
    let lab = lab_with(script, &format!("files: [one.txt]\n{limits}"));
    lab.wsp("run e.yaml --out out").exits(i32::from(status == "error"));
    let rows = lab.rows("out/runs.csv");
    assert_eq!((rows[0]["status"].as_str(), rows[1]["status"].as_str()), (status, "sat"), "{:?}", rows[0]);
    assert!(!is_anything_left(&lab));
    (lab, rows[0].clone())
}

#[test]
fn a_busy_solver_reaches_the_cpu_limit() {
    assert_eq!(outcome(BUSY, "time_limit: 0.2s\nwall_limit: 1h", "timeout").1["detail"], "");
}

#[test]
fn a_sleeping_solver_reaches_the_wall_limit() {
    assert!(
        outcome("trap '' TERM; sleep 1000 & echo $! >> pids; wait", "time_limit: 0.2s", "timeout").1["detail"]
            .contains("wall")
    );
}

#[test]
fn the_time_of_escaped_grandchildren_counts_and_they_are_ended() {
    let script = format!("(setsid bash -c 'echo $$ >> pids; {BUSY}' &); sleep 1000");
    let (lab, row) = outcome(&script, "time_limit: 0.3s\nwall_limit: 1h", "timeout");
    assert!(lab.lines_in("pids") == 2 && row["solve_seconds"].parse::<f64>().unwrap() >= 0.3);
}

#[test]
fn what_a_finished_solver_leaves_running_is_ended() {
    outcome("setsid sleep 1000 & echo $! >> pids; mktemp >/dev/null; $WSP solve \"$1\"", "", "sat");
}

#[test]
fn a_flood_of_output_is_survived() {
    outcome("yes & echo $! >> pids; yes >&2", "time_limit: 0.3s", "timeout");
    outcome("yes c chatter | head -c 30000000; echo; $WSP solve \"$1\"", "", "sat");
}

#[test]
fn memory_is_limited_and_measured_over_the_whole_tree() {
    let hog = "(head -c 60000000 /dev/zero; sleep 1000) | tail & echo $! >> pids;";
    let (_, row) = outcome(&format!("{hog} {hog} wait"), "memory_limit: 100MB", "memout");
    assert!(row["peak_memory_mb"].parse::<f64>().unwrap() > 100.0);
    outcome("echo 'terminate called after throwing std::bad_alloc' >&2; kill -ABRT $$", "", "memout");
}

#[test]
fn a_crash_keeps_the_last_output_and_says_how_to_repeat_it() {
    let (lab, row) = outcome("echo thinking; echo lost my way >&2; kill -SEGV $$", "", "error");
    assert_eq!(row["detail"], "it was ended by signal 11: lost my way");
    assert!(lab.read("out/failures/one_txt.mine.log").contains("thinking"));
    let again = lab.wsp("run e.yaml --out out").exits(1).err;
    assert_eq!(lab.lines_in("pids"), 1);
    let repeat = again.lines().find_map(|line| line.trim().strip_prefix("repeat it: wsp ")).unwrap();
    lab.wsp(repeat).exits(1).says(&["lost my way"]);
    lab.write("solver.sh", "$WSP solve \"$1\"");
    lab.wsp("run e.yaml --out out --retry-failed").exits(0);
    assert_eq!(lab.column("out/runs.csv", "status"), ["sat", "sat"]);
}

#[test]
fn lies_and_silence_are_errors() {
    for (script, detail) in [
        ("printf 'sat\\ns1: u1\\ns2: u1\\n'", "plan is invalid"),
        ("echo sat", "without a usable plan"),
        ("echo unsat", "solvers disagree: it answered unsat, but native answered sat"),
        ("echo sat; echo unsat", "both"),
        ("echo unknown", "gave up"),
        ("true", "no verdict"),
    ] {
        let (lab, row) = outcome(script, "", "error");
        assert!(row["detail"].contains(detail), "{row:?}");
        assert!(lab.wsp("solve out/failures/one_txt.txt").out.starts_with("sat"));
        assert_eq!(lab.rows("out/summary.csv")[0]["mean_seconds"], "");
    }
}

#[test]
fn a_message_on_standard_error_is_kept() {
    assert_eq!(outcome("echo careful >&2; $WSP solve \"$1\"", "", "sat").1["detail"], "standard error: careful");
}

#[test]
fn an_answer_after_the_limit_is_a_time_out() {
    outcome("$WSP solve \"$1\"", "time_limit: 0.0009s", "timeout");
}

#[test]
fn arguments_reach_the_solver_untouched() {
    let lab = Lab::with("one.txt", SAT);
    lab.write("solver.sh", "printf '%s|' \"${@:2}\" > seen; $WSP solve \"$1\"");
    let command = "[bash, solver.sh, '{file}', '$(touch hacked) ; *', 1.10, 010, 'a \u{2013} b', '-t={time_limit}']";
    lab.write("e.yaml", format!("files: [one.txt]\ntime_limit: 9\nsolvers: [{{name: mine, command: {command}}}]\n"));
    lab.wsp("run e.yaml --out out").exits(0);
    assert_eq!(lab.read("seen"), "$(touch hacked) ; *|1.10|010|a \u{2013} b|-t=9|");
}

#[test]
fn no_solver_outlives_the_harness() {
    for signal in ["INT", "TERM", "KILL"] {
        let lab = lab_with("setsid sleep 1000 & echo $! >> pids; wait", "files: [one.txt]");
        let mut run = lab.start("run e.yaml --out out");
        eventually("the solver runs", || lab.lines_in("pids") == 2);
        lab.shell(&format!("kill -{signal} {}", run.id())).exits(0);
        run.wait().unwrap();
        eventually("nothing is left", || !is_anything_left(&lab));
        assert_eq!(lab.lines_in("out/runs.csv"), 0);
    }
}

#[test]
fn solvers_take_turns_at_going_first() {
    let solver = |name| format!("{{name: {name}, command: [bash, -c, 'echo {name} >> order; $WSP solve $0']}}");
    let lab = Lab::with(
        "e.yaml",
        format!("points: {{k: 8, n: 40}}\ninstances: 3\nsolvers: [{}, {}]\n", solver("a"), solver("b")),
    );
    lab.wsp("run e.yaml --out out --jobs 1").exits(0);
    assert_eq!(lab.read("order").replace('\n', ""), "abbaab");
}

/// Hangs from this many steps on.
fn stuck_from(steps: usize) -> String {
    format!("(($(head -1 \"$1\" | tr -dc 0-9) >= {steps})) && {BUSY}\n$WSP solve \"$1\"")
}

#[test]
fn time_outs_end_a_solvers_climb_and_a_longer_limit_retries_only_them() {
    let lab = lab_with(&stuck_from(9), "points: {k: 8..11, n: 5k}\ninstances: 2\ntime_limit: 0.3s");
    let statuses = || {
        lab.rows("out/runs.csv")
            .iter()
            .filter(|row| row["solver"] == "mine")
            .map(|row| row["status"] == "timeout")
            .collect::<Vec<_>>()
    };
    lab.wsp("run e.yaml --out out").exits(0).says(&["mine was left out from k = 10", "2 of 12 runs timed out"]);
    assert_eq!(statuses(), [false, false, true, true]);
    let bound = lab.rows("out/summary.csv").into_iter().find(|row| row["timeout"] == "2").unwrap();
    assert_eq!(
        ["mean_seconds", "par2_seconds", "mean_is_lower_bound"].map(|column| bound[column].clone()),
        ["0.3", "0.6", "true"]
    );
    assert!(lab.read("out/plots/scaling-5k.svg").contains("lower bound"));
    lab.wsp("run e.yaml --out out --keep-trying --max-k 10").exits(0);
    assert_eq!(lab.lines_in("pids"), 6);

    lab.write("solver.sh", format!("echo $$ >> pids\n{}", stuck_from(99)));
    lab.wsp("run e.yaml --out out --time-limit 1m").exits(0);
    assert_eq!((statuses(), lab.lines_in("pids")), (vec![false; 8], 12));
}

#[test]
fn a_frontier_search_finds_the_last_k_and_stops_each_batch_early() {
    let lab = lab_with(&stuck_from(17), "kind: frontier\npoints: {k: 8..24, n: 10k}\ninstances: 5\ntime_limit: 0.3s");
    assert!(lab.wsp("run e.yaml --out out").exits(0).out.contains("≥ 24"));
    let mine = &lab.rows("out/frontier.csv")[0];
    assert_eq!(["largest_k", "first_missed_k", "settled"].map(|column| mine[column].clone()), ["16", "17", "true"]);
    let batches: Vec<_> = lab.rows("out/summary.csv").into_iter().filter(|row| row["solver"] == "mine").collect();
    assert!(batches.len() <= 7 && batches.iter().all(|row| row["instances"] == "3"), "{batches:?}");
}
