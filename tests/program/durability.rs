use std::cell::RefCell;

use crate::experiments::SMALL;
use crate::sandbox::{Sandbox, eventually};
use crate::support::Random;

fn rows_on_disk(sandbox: &Sandbox, folder: &str) -> usize {
    ["runs.csv", "sweep.csv", "pt-thresholds.csv"]
        .iter()
        .map(|name| sandbox.lines_in(&format!("{folder}/{name}")))
        .sum()
}

/// Each kill comes once a random number of further rows is on disk, so that they fall all over the run.
fn assert_survives_kills(experiment: &str) {
    let sandbox = Sandbox::with("e.yaml", experiment);
    let mut random = Random::new(4);
    sandbox.wsp("run e.yaml --out unbroken").exits(0);
    let most_rows_between_kills = rows_on_disk(&sandbox, "unbroken") / 12;
    let mut kills = 0;
    for attempt in 0.. {
        let folder = format!("broken-{attempt}");
        let command = format!("run e.yaml --out {folder}");
        while kills < 20 {
            let rows_at_kill = rows_on_disk(&sandbox, &folder) + random.between(0, most_rows_between_kills);
            let run = RefCell::new(sandbox.start(&command));
            let has_ended = || run.borrow_mut().try_wait().unwrap().is_some();
            eventually("the run has got further", || rows_on_disk(&sandbox, &folder) >= rows_at_kill || has_ended());
            let mut run = run.into_inner();
            run.kill().unwrap();
            match run.wait().unwrap().code() {
                None => kills += 1,
                Some(0) => break,
                Some(code) => panic!("a run that was continued ended with {code}"),
            }
        }
        sandbox.wsp(&command).exits(0);
        sandbox.assert_same_results("unbroken", &folder);
        if kills == 20 {
            return;
        }
    }
}

#[test]
fn a_scaling_run_killed_twenty_times_gets_the_unbroken_rows() {
    assert_survives_kills(
        "points: {k: [26, 30, 32], n: 10k}\nfamilies: [sod, wl, ada]\ninstances: 80\ncalibration_instances: 30\n",
    );
}

#[test]
fn a_run_with_repeats_killed_twenty_times_gets_the_unbroken_rows() {
    assert_survives_kills("points: {k: [28, 32], n: 10k}\ninstances: 100\nrepeats: 3\ncalibration_instances: 20\n");
}

#[test]
fn a_calibration_killed_twenty_times_gets_the_unbroken_rows() {
    assert_survives_kills(
        "kind: calibration\npoints: {k: [26, 32], n: 10k}\nfamilies: [sod, am3, sual]\ninstances: 70\n",
    );
}

#[test]
fn a_frontier_search_killed_twenty_times_gets_the_unbroken_rows() {
    assert_survives_kills(
        "kind: frontier\npoints: {k: 8..16, n: 10k}\ninstances: 15\nsolvers: [native, cadical-pbpb]\n",
    );
}

#[test]
fn a_half_written_last_row_is_done_again() {
    let sandbox = Sandbox::with("e.yaml", SMALL);
    sandbox.wsp("run e.yaml --out whole").exits(0);
    let runs = sandbox.read("whole/runs.csv");
    let thresholds = sandbox.read("whole/pt-thresholds.csv");
    let last_row = runs.trim_end().rfind('\n').unwrap();
    for length in [0, 10, last_row + 5, last_row + 40, runs.len() - 4, runs.len() - 2, runs.len() - 1] {
        sandbox.shell("rm -rf torn; cp -r whole torn").exits(0);
        sandbox.write("torn/runs.csv", &runs[..length]);
        sandbox.wsp("run e.yaml --out torn").exits(0);
        sandbox.assert_same_results("whole", "torn");
    }
    // Cut inside its last number, this row would look whole and be wrong.
    let last_numbers = thresholds.match_indices(",\n").map(|(at, _)| thresholds[..at].trim_end_matches(',').len());
    let cut = last_numbers.filter(|&end| thresholds[end - 2..end].parse::<u8>().is_ok()).min().unwrap() - 1;

    sandbox.shell("rm torn/pt.csv torn/pt-probes.csv").exits(0);
    sandbox.write("torn/pt-thresholds.csv", &thresholds[..cut]);
    sandbox.wsp("run e.yaml --out torn").exits(0);
    sandbox.assert_same_results("whole", "torn");
}

#[test]
fn a_row_that_may_be_torn_is_made_again_in_every_table() {
    let experiment =
        "points: {k: [9, 12], n: 10k}\ninstances: 4\ncalibration_instances: 20\ncurves: true\nsweep: {k: 9, n: 10k}";
    let sandbox = Sandbox::with("e.yaml", experiment);
    sandbox.wsp("run e.yaml --out whole").exits(0);
    for table in ["runs.csv", "sweep.csv", "pt.csv", "pt-probes.csv", "pt-thresholds.csv"] {
        let whole = sandbox.read(&format!("whole/{table}"));
        let last_cell = whole.rfind(',').unwrap() + 1;
        for length in [whole.len() - 2, last_cell, last_cell - 3] {
            sandbox.shell("rm -rf torn; cp -r whole torn").exits(0);
            sandbox.write(&format!("torn/{table}"), &whole[..length]);
            let ended = sandbox.wsp("run e.yaml --out torn").exits(0);
            assert!(length == last_cell || ended.err.contains("not written whole"), "{table}: {}", ended.err);
            sandbox.assert_same_results("whole", "torn");
            assert_eq!(sandbox.read("torn/pt-thresholds.csv"), sandbox.read("whole/pt-thresholds.csv"));
        }
    }
}

#[test]
fn a_full_disk_stops_the_run_and_loses_nothing() {
    let sandbox = Sandbox::with("e.yaml", SMALL);
    sandbox.wsp("run e.yaml --out whole --instances 30").exits(0);
    for kibibytes in [0, 2, 7, 11, 20, 40] {
        sandbox
            .shell(&format!("trap '' XFSZ; ulimit -f {kibibytes}; $WSP run e.yaml --out full --instances 30"))
            .exits(2)
            .says(&["cannot write"]);
    }
    let finished = sandbox.read("full/runs.csv");
    sandbox.wsp("run e.yaml --out full --instances 30").exits(0);
    let kept = sandbox.read("full/runs.csv");
    let whole_rows = &finished[..finished.rfind('\n').unwrap()];
    assert!(whole_rows.lines().count() > 30 && whole_rows.lines().all(|row| kept.contains(row)));
    sandbox.assert_same_results("whole", "full");
    assert_eq!(sandbox.shell("find full -name '*.draft'").out, "");
}

const ENDLESS: &str = "points: {k: [10, 110], n: 10k}\ncalibrate_up_to: 20\ninstances: 4\n";

#[test]
fn a_second_process_is_told_so_and_a_signal_records_no_false_time_out() {
    for (signal, code) in [("INT", 130), ("TERM", 143)] {
        let sandbox = Sandbox::with("e.yaml", ENDLESS);
        let run = sandbox.start_watched("run e.yaml --out out");
        // The hopeless solves start as soon as this count is saved, long before two more processes have run.
        eventually("the hopeless point has its count", || sandbox.lines_in("out/pt.csv") == 8);
        sandbox.wsp("run e.yaml --out out").exits(2).says(&["another wsp process"]);
        sandbox.wsp("run e.yaml --out out --shard 1/2").exits(2).says(&["another wsp process"]);
        sandbox.shell(&format!("kill -{signal} {}", run.id())).exits(0);
        run.ended().exits(code).says(&["Finished rows are kept"]);
        assert_eq!(sandbox.column("out/runs.csv", "k"), ["10"; 4]);
    }
}

#[test]
fn a_budget_does_the_cheap_points_and_draws_them() {
    let sandbox = Sandbox::with("e.yaml", ENDLESS);
    sandbox.wsp("run e.yaml --out out --budget 4s").exits(0).says(&["budget is spent"]);
    assert_eq!(sandbox.column("out/runs.csv", "k"), ["10"; 4]);
    assert!(!sandbox.read("out/plots/scaling-10k.svg").contains("incomplete"));
    sandbox.wsp("run e.yaml --out out --instances 900000 --budget 1s").exits(0);
    assert_eq!(sandbox.column("out/summary.csv", "complete"), ["false"]);
    assert!(sandbox.read("out/plots/scaling-10k.svg").contains("incomplete"));
}
