//! Counts that the local search finds alone.

use crate::sandbox::{Sandbox, eventually};

const EXPERIMENT: &str = "kind: calibration\npoints: {k: [20, 24], n: 10k}\nfamilies: [sod, ada]\ninstances: 20\n";

fn with_work(work: u64) -> String {
    format!("{EXPERIMENT}plans_only: true\nplans_only_work: {work}\n")
}

#[test]
fn the_command_and_an_experiment_agree_and_show_a_lower_bound() {
    let sandbox = Sandbox::with("e.yaml", with_work(400));
    assert!(sandbox.wsp("run e.yaml --out out").exits(0).out.contains("≥ "));
    for row in sandbox.rows("out/pt.csv") {
        let flags = format!(
            "calibrate -k {} -n {} --family {} --instances 20 --plans-only --work 400",
            row["k"], row["n"], row["family"]
        );
        let answer = sandbox.wsp(&format!("{flags} --json --jobs 1")).exits(0).json();
        for column in ["count", "count_low", "sat_share", "base_sod", "undecided", "plans_only_work", "plans_only_rise"]
        {
            assert_eq!(answer[column].as_f64(), Some(row[column].parse().unwrap()), "{column}");
        }
        assert!(answer["note"] == "plans-only" && row["note"] == "plans-only" && row["count_high"].is_empty());
        let text = sandbox.wsp(&flags).exits(0).out;
        assert!(text.starts_with(&format!("at least {} ", row["count"])), "{text}");
        assert!(text.contains(&format!("rose by {} with the last fourfold", row["plans_only_rise"])), "{text}");
    }
    assert!(sandbox.read("out/plots/pt-10k.svg").contains("lower bound"));
    sandbox.wsp("report out").exits(0);
    assert!(sandbox.read("out/report.html").contains("rise with 4× work"));
}

#[test]
fn it_continues_after_a_kill_and_in_shards() {
    let sandbox = Sandbox::with("e.yaml", with_work(20_000));
    sandbox.wsp("run e.yaml --out whole").exits(0);
    let running = sandbox.start_watched("run e.yaml --out killed --jobs 1");
    eventually("some are climbed", || sandbox.lines_in("killed/pt-thresholds.csv") > 3);
    running.kill();
    sandbox.wsp("run e.yaml --out killed").exits(0);
    for shard in [1, 2] {
        sandbox.wsp(&format!("run e.yaml --out shards --shard {shard}/2")).exits(0);
    }
    sandbox.wsp("merge shards").exits(0);
    for table in ["pt.csv", "pt-probes.csv", "pt-thresholds.csv"] {
        for folder in ["killed", "shards"] {
            assert_eq!(sandbox.read(&format!("{folder}/{table}")), sandbox.read(&format!("whole/{table}")));
        }
    }

    // What is recorded is not climbed again, as a height that no climb would find shows.
    let thresholds = sandbox.read("killed/pt-thresholds.csv");
    let (header, rows) = thresholds.split_once('\n').unwrap();
    let height = header.split(',').position(|column| column == "sat_below").unwrap();
    let lowered = |row: &str| {
        row.split(',')
            .enumerate()
            .map(|(at, field)| if at == height { "7" } else { field })
            .collect::<Vec<_>>()
            .join(",")
    };
    let rows: Vec<String> = rows.lines().map(lowered).collect();
    sandbox.write("killed/pt-thresholds.csv", format!("{header}\n{}\n", rows.join("\n")));
    sandbox.remove("killed/pt.csv");
    sandbox.wsp("run e.yaml --out killed").exits(0);
    assert_eq!(sandbox.column("killed/pt.csv", "count")[0], "7");
}

#[test]
fn a_folder_takes_more_work_or_exact_counts_and_never_less() {
    let sandbox = Sandbox::with("exact.yaml", EXPERIMENT);
    for (work, kept) in [(100, "100"), (400, "400"), (100, "400")] {
        sandbox.write("e.yaml", with_work(work));
        sandbox.wsp("run e.yaml --out out").exits(0);
        assert_eq!(sandbox.column("out/pt.csv", "plans_only_work"), [kept; 4]);
    }
    sandbox.wsp("run exact.yaml --out exact").exits(0);
    for experiment in ["exact.yaml", "e.yaml"] {
        sandbox.wsp(&format!("run {experiment} --out out")).exits(0);
        assert_eq!(sandbox.read("out/pt.csv"), sandbox.read("exact/pt.csv"));
    }
}

#[test]
fn past_the_calibrated_range_it_takes_the_place_of_extrapolating() {
    let keys = "calibrate_up_to: 20\nplans_only: true\nplans_only_work: 4000\ninstances: 5\ncalibration_instances: 20";
    let sandbox = Sandbox::with("e.yaml", format!("points: {{k: [20, 24], n: 10k}}\nfamilies: [sod, sual]\n{keys}"));
    sandbox.wsp("run e.yaml --out out").exits(0);
    assert_eq!(sandbox.column("out/pt.csv", "plans_only_work"), ["", "", "4000", "4000"]);
    assert_eq!(sandbox.rows("out/runs.csv").len(), 20);
}

#[test]
fn what_cannot_go_with_it_is_refused() {
    for (keys, cause) in [
        ("plans_only_work: 5000", "needs `plans_only: true`"),
        ("plans_only_work: much\nplans_only: true", "work is a whole number"),
        ("curves: true\nplans_only: true", "needs refutations"),
        (
            "plans_only: true\nfamilies: [{name: mine, generator: [echo, '{count}'], count: calibrate}]",
            "need not be nested",
        ),
    ] {
        let sandbox = Sandbox::with("e.yaml", format!("points: {{k: 9, n: 30}}\n{keys}"));
        sandbox.wsp("run e.yaml --out out").exits(2).says(&["line 2", cause]);
    }
    Sandbox::new().wsp("calibrate -k 9 -n 30 --work 100").exits(2).says(&["--plans-only"]);
}
