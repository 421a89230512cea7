//! The key `measures`.

use crate::sandbox::{Sandbox, eventually, generate_flags};

const SMALL: &str = "points: {k: [9, 10], n: 3k}\ninstances: 6\ncalibration_instances: 10\n";
const ALL: &str = "measures: [repair_cost, resilience, fewest_users, frozen_share]\n";
const COLUMNS: [&str; 4] = ["repair_cost", "resilience", "fewest_users", "frozen_share"];

fn values(sandbox: &Sandbox, table: &str) -> [Vec<String>; 4] {
    COLUMNS.map(|column| sandbox.column(table, column))
}

#[test]
fn each_row_has_what_the_commands_answer_and_the_summary_and_figures_follow() {
    let sandbox = Sandbox::with(
        "e.yaml",
        format!("{SMALL}{ALL}solvers: [native, reference]\nrepeats: 2\nsweep: {{k: 9, n: 3k, family: sod}}"),
    );
    sandbox.wsp("run e.yaml --out out").exits(0);
    let rows = sandbox.rows("out/runs.csv");
    assert_eq!(rows.len(), 48);
    for row in &rows {
        sandbox.write("i.txt", sandbox.wsp(&generate_flags(row)).exits(0).out);
        let asked = [("repair --allow waive", "cost"), ("resilience", "absences"), ("solve --fewest-users", "users")];
        for ((command, key), column) in asked.into_iter().zip(COLUMNS) {
            let answer = sandbox.wsp(&format!("{command} i.txt --json")).exits(0).json();
            assert_eq!(row[column].parse().ok(), answer[key].as_u64(), "{column}");
        }
        assert_eq!(row["frozen_share"].is_empty(), row["status"] == "unsat");
    }
    let summary = &sandbox.rows("out/summary.csv")[0];
    let of_sample = rows.iter().filter(|row| row["k"] == "9" && row["solver"] == "native" && row["repeat"] == "1");
    let users: Vec<f64> = of_sample.filter_map(|row| row["fewest_users"].parse().ok()).collect();
    assert_eq!(
        [&summary["instances_fewest_users"], &summary["unfinished_fewest_users"]],
        [&users.len().to_string(), "0"]
    );
    let mean = users.iter().sum::<f64>() / users.len() as f64;
    assert!((summary["mean_fewest_users"].parse::<f64>().unwrap() - mean).abs() < 1e-4);
    for figure in ["transition-frozen_share", "scaling-3k-repair_cost"] {
        assert!(!sandbox.read(&format!("out/plots/{figure}.svg")).contains("reference"), "a measure has no solver");
    }
    let x_labels = |figure: &str| {
        let svg = sandbox.read(&format!("out/plots/{figure}.svg"));
        svg.lines().filter_map(|line| line.trim().parse::<u32>().ok()).filter(|&label| label > 9).max()
    };
    assert!(
        x_labels("transition-frozen_share").is_some()
            && x_labels("transition-frozen_share") == x_labels("transition-repair_cost"),
        "both span the whole sweep"
    );
    sandbox.wsp("report out").exits(0);
    assert!(sandbox.read("out/report.html").contains("Measures"));
}

#[test]
fn measures_are_drawn_against_parameters() {
    let family = "families: [{name: f, constraints: [{type: sod, count: s}, {type: at-most, count: m}]}]\npoints: {k: 9, n: 30}\ninstances: 4";
    let sandbox =
        Sandbox::with("e.yaml", format!("{family}\nparameters: {{s: [5, 15, 25], m: [4, 8]}}\nmeasures: repair_cost"));
    sandbox.wsp("run e.yaml --out out").exits(0);
    for figure in ["repair_cost-s", "map-repair_cost-f-k9-n30"] {
        assert!(sandbox.read(&format!("out/plots/{figure}.svg")).contains("Cost of repair"));
    }
}

#[test]
fn they_can_be_added_to_a_finished_folder_in_shards_or_after_a_kill_and_no_time_changes() {
    let sandbox = Sandbox::with("e.yaml", SMALL.replace("instances: 6", "instances: 150"));
    sandbox.write("more.yaml", sandbox.read("e.yaml") + ALL);
    sandbox.wsp("run more.yaml --out whole").exits(0);
    sandbox.wsp("run e.yaml --out shards").exits(0);
    sandbox.shell("cp -r shards killed").exits(0);
    let times = sandbox.column("shards/runs.csv", "solve_seconds");

    for shard in [1, 2] {
        sandbox.wsp(&format!("run more.yaml --out shards --shard {shard}/2")).exits(0);
    }
    sandbox.wsp("merge shards").exits(0);
    let running = sandbox.start_watched("run more.yaml --out killed --jobs 1");
    eventually("some are measured", || sandbox.read("killed/runs.csv").contains("seconds_repair_cost"));
    running.kill();
    sandbox.wsp("run more.yaml --out killed").exits(0);
    // An experiment without them keeps them.
    sandbox.wsp("run e.yaml --out killed").exits(0);
    sandbox.remove("killed/manifest.json");
    sandbox.wsp("plot killed").exits(0);
    for folder in ["shards", "killed"] {
        assert_eq!(values(&sandbox, &format!("{folder}/runs.csv")), values(&sandbox, "whole/runs.csv"));
        assert_eq!(sandbox.column(&format!("{folder}/runs.csv"), "solve_seconds"), times);
    }
}

#[test]
fn one_that_runs_out_of_time_has_no_value_and_is_taken_again_only_with_more() {
    let sandbox = Sandbox::with(
        "w.yaml",
        "steps: [a, b]\nusers: {Ann: {steps: [a, b]}}\nconstraints: [{type: sod, steps: [a, b], weight: 2.5}]",
    );
    sandbox.shell("$WSP generate -k 60 -n 600 --am3 60 --sod 400 > over.txt").exits(0);
    for (limit, waiting) in [("0.1", 2), ("0.1", 0), ("0.2", 1)] {
        sandbox.write(
            "e.yaml",
            format!("files: [w.yaml, over.txt]\nmeasures: [repair_cost]\nmeasure_time_limit: {limit}"),
        );
        if waiting < 2 {
            assert!(
                sandbox
                    .wsp("run e.yaml --out out --dry-run")
                    .exits(0)
                    .out
                    .contains(&format!(" {waiting} instances await"))
            );
        }
        sandbox.wsp("run e.yaml --out out").exits(0);
        assert_eq!(sandbox.column("out/runs.csv", "repair_cost"), ["2.5", ""]);
        assert_eq!(sandbox.column("out/runs.csv", "seconds_repair_cost")[1], limit);
        assert_eq!(sandbox.column("out/summary.csv", "unfinished_repair_cost"), ["0", "1"]);
    }
    sandbox.write("w.yaml", sandbox.read("w.yaml").replace("2.5", "7"));
    sandbox.wsp("run e.yaml --out out").exits(2).says(&["w.yaml"]);
}

#[test]
fn a_measure_that_cannot_be_taken_is_refused_at_its_line() {
    for (keys, cause) in [
        ("measures: [repair_costs]", "did you mean `repair_cost`"),
        ("measures: [resilience]\nparameters: {resilience: [1, 2]}", "too like the measure `resilience`"),
        ("measures: [resilience]\nkind: calibration", "is for timed runs"),
    ] {
        let sandbox = Sandbox::with("e.yaml", format!("points: {{k: 9, n: 30}}\n{keys}"));
        sandbox.wsp("run e.yaml --out out").exits(2).says(&["line 2", cause]);
    }
}
