use std::time::{Duration, Instant};

use crate::experiments::SMALL;
use crate::lab::{Lab, eventually};
use crate::support::Dice;

fn rows_on_disk(lab: &Lab, folder: &str) -> usize {
    ["runs.csv", "sweep.csv", "pt-thresholds.csv"].iter().map(|name| lab.lines_in(&format!("{folder}/{name}"))).sum()
}

/// Kills come at random moments after some progress, so that they fall all over the run on any machine.
fn assert_survives_kills(experiment: &str) {
    let (lab, mut dice) = (Lab::with("e.yaml", experiment), Dice::new(4));
    let start = Instant::now();
    lab.wsp("run e.yaml --out unbroken").exits(0);
    let (pace, mut killed) = (start.elapsed() / 60, 0);
    for attempt in 0.. {
        let folder = format!("broken-{attempt}");
        loop {
            let (before, mut run) = (rows_on_disk(&lab, &folder), lab.start(&format!("run e.yaml --out {folder}")));
            while dice.between(0, 40) > 0 && rows_on_disk(&lab, &folder) == before && run.try_wait().unwrap().is_none()
            {
                std::thread::sleep(pace / 4);
            }
            std::thread::sleep(pace * u32::try_from(dice.between(0, 400)).unwrap() / 100);
            run.kill().unwrap();
            let status = run.wait().unwrap();
            assert_ne!(status.code(), Some(2));
            killed += usize::from(!status.success());
            if status.success() || killed >= 20 {
                break;
            }
        }
        lab.wsp(&format!("run e.yaml --out {folder}")).exits(0);
        lab.assert_same_results("unbroken", &folder);
        if killed >= 20 {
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
    let lab = Lab::with("e.yaml", SMALL);
    lab.wsp("run e.yaml --out whole").exits(0);
    let (runs, thresholds) = (lab.read("whole/runs.csv"), lab.read("whole/pt-thresholds.csv"));
    let last_row = runs.trim_end().rfind('\n').unwrap();
    for length in [0, 10, last_row + 5, last_row + 40, runs.len() - 4, runs.len() - 1] {
        lab.shell("rm -rf torn; cp -r whole torn").exits(0);
        lab.write("torn/runs.csv", &runs[..length]);
        lab.wsp("run e.yaml --out torn").exits(0);
        lab.assert_same_results("whole", "torn");
    }
    // Cut inside its last number, this row would look whole and be wrong.
    let cut = thresholds
        .match_indices('\n')
        .map(|(at, _)| at)
        .find(|&at| thresholds[at - 2..at].parse::<u8>().is_ok())
        .unwrap()
        - 1;
    lab.shell("rm torn/pt.csv torn/pt-probes.csv").exits(0);
    lab.write("torn/pt-thresholds.csv", &thresholds[..cut]);
    lab.wsp("run e.yaml --out torn").exits(0);
    lab.assert_same_results("whole", "torn");
}

#[test]
fn a_full_disk_stops_the_run_and_loses_nothing() {
    let lab = Lab::with("e.yaml", SMALL);
    lab.wsp("run e.yaml --out whole").exits(0);
    for kibibytes in [0, 2, 7, 11, 20] {
        lab.shell(&format!("trap '' XFSZ; ulimit -f {kibibytes}; $WSP run e.yaml --out full"))
            .exits(2)
            .says(&["cannot write"]);
    }
    let finished = lab.read("full/runs.csv");
    lab.wsp("run e.yaml --out full").exits(0);
    let (kept, whole_rows) = (lab.read("full/runs.csv"), &finished[..finished.rfind('\n').unwrap()]);
    assert!(whole_rows.lines().count() > 30 && whole_rows.lines().all(|row| kept.contains(row)));
    lab.assert_same_results("whole", "full");
    assert_eq!(lab.shell("find full -name '*.draft'").out, "");
}

const ENDLESS: &str = "points: {k: [10, 110], n: 10k}\ncalibrate_up_to: 20\ninstances: 4\n";

#[test]
fn a_second_process_is_told_so_and_a_signal_records_no_false_time_out() {
    for (signal, code) in [("INT", 130), ("TERM", 143)] {
        let lab = Lab::with("e.yaml", ENDLESS);
        let mut run = lab.start("run e.yaml --out out");
        eventually("the hopeless point has its count", || lab.lines_in("out/pt.csv") == 8);
        lab.wsp("run e.yaml --out out").exits(2).says(&["another wsp process"]);
        lab.wsp("run e.yaml --out out --shard 1/2").exits(2).says(&["another wsp process"]);
        std::thread::sleep(Duration::from_millis(50));
        lab.shell(&format!("kill -{signal} {}", run.id())).exits(0);
        assert_eq!(run.wait().unwrap().code(), Some(code));
        assert_eq!(lab.column("out/runs.csv", "k"), ["10"; 4]);
    }
}

#[test]
fn a_budget_does_the_cheap_points_and_draws_them() {
    let lab = Lab::with("e.yaml", ENDLESS);
    lab.wsp("run e.yaml --out out --budget 4s").exits(0).says(&["budget is spent"]);
    assert_eq!(lab.column("out/runs.csv", "k"), ["10"; 4]);
    assert!(!lab.read("out/plots/scaling-10k.svg").contains("incomplete"));
    lab.wsp("run e.yaml --out out --instances 900000 --budget 1s").exits(0);
    assert_eq!(lab.column("out/summary.csv", "complete"), ["false"]);
    assert!(lab.read("out/plots/scaling-10k.svg").contains("incomplete"));
}
