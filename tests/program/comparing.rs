//! Paired ratios and tests, within a folder and between two.

use std::fmt::Write;

use crate::sandbox::{Row, Sandbox, parse_csv};

const HEADER: &str = "family,k,n,instance,solver,status,solve_seconds,time_limit_seconds\n";
const RATIOS: [f64; 10] = [0.5, 0.6, 1.1, 0.7, 0.4, 0.8, 1.3, 0.3, 0.55, 0.95];

/// A time of 100 is a time-out.
fn runs(k: usize, solver: &str, times: impl IntoIterator<Item = f64>) -> String {
    let mut rows = String::new();
    for (instance, time) in times.into_iter().enumerate() {
        let status = if time < 100.0 { "unsat" } else { "timeout" };
        writeln!(rows, "sod,{k},100,{instance},{solver},{status},{time},100").unwrap();
    }
    rows
}

fn rivals(rows: &[String]) -> Vec<Row> {
    let sandbox = Sandbox::with("r/runs.csv", HEADER.to_owned() + &rows.concat());
    sandbox.wsp("report r").exits(0);
    sandbox.rows("r/ratios.csv").into_iter().filter(|row| row["solver"] == "b").collect()
}

#[track_caller]
fn assert_near(row: &Row, expected: &[(&str, f64)]) {
    for &(column, value) in expected {
        assert!((row[column].parse::<f64>().unwrap() / value - 1.0).abs() < 1e-4, "{column} is {}", row[column]);
    }
}

/// The values are those of `scipy.stats.wilcoxon` and `scipy.stats.t.interval` on the logarithms.
#[test]
fn ratios_and_tests_are_scipys() {
    let with_ties = (0..80).map(|instance| f64::from(instance % 7 + 6) / 8.0);
    let rows =
        rivals(&[runs(10, "a", [1.0; 10]), runs(10, "b", RATIOS), runs(20, "a", [1.0; 80]), runs(20, "b", with_ties)]);
    assert_near(
        &rows[0],
        &[("geometric_ratio", 0.657_341_855), ("geometric_low", 0.473_805_393), ("geometric_high", 0.911_974_242)],
    );
    assert_near(&rows[0], &[("wins", 8.0), ("losses", 2.0), ("p_value", 0.027_343_750), ("p_adjusted", 0.027_343_750)]);
    assert_near(
        &rows[1],
        &[("wins", 24.0), ("losses", 44.0), ("p_value", 0.003_449_384), ("p_adjusted", 2.0 * 0.003_449_384)],
    );
}

#[test]
fn time_outs_make_a_ratio_a_bound() {
    let (finished, late) = ([1.0, 2.0, 3.0], [1.0, 100.0, 4.0]);
    for (baseline, own, bound, ends) in [
        (finished, late, "lower", [true, false]),
        (late, finished, "upper", [false, true]),
        (late, late, "neither", [false, false]),
        (finished, finished, "", [true, true]),
    ] {
        let row = &rivals(&[runs(10, "a", baseline), runs(10, "b", own)])[0];
        assert_eq!(row["ratio_bound"], bound);
        assert_eq!(["geometric_low", "geometric_high"].map(|end| !row[end].is_empty()), ends, "{bound}");
    }
}

#[test]
fn two_folders_give_new_over_old_and_name_a_changed_verdict() {
    let sandbox = Sandbox::with("old/runs.csv", HEADER.to_owned() + &runs(10, "a", [2.0; 12]));
    let new = HEADER.to_owned() + &runs(10, "a", RATIOS.map(|ratio| 2.0 * ratio));
    sandbox.write("new/runs.csv", &new);
    let rows = parse_csv(&sandbox.wsp("compare old new --csv").exits(0).says(&["no manifest"]).out);
    assert_eq!(rows.len(), 1);
    assert_near(&rows[0], &[("instances", 10.0), ("geometric_ratio", 0.657_341_855), ("p_adjusted", 0.027_343_750)]);
    assert_eq!(sandbox.rows("new/plots/compare-a.csv").len(), 10);

    sandbox.write("new/runs.csv", new.replace("3,a,unsat", "3,a,sat"));
    let ended = sandbox.wsp("compare old new").says(&["k10-n100-sod-i3: unsat before, and sat now"]);
    assert_ne!(ended.code, Some(0));
}

#[test]
fn only_runs_of_one_instance_are_paired() {
    let sandbox = Sandbox::with("e.yaml", "points: {k: 8, n: 10k}\ninstances: 4\n");
    sandbox.wsp("run e.yaml --out old").exits(0);
    sandbox.shell("cp -r old new; sed -i 's/\"cores\": [0-9]*/\"cores\": 999/' new/manifest.json").exits(0);
    sandbox.wsp("compare old new").exits(0).says(&["the number of cores", "999"]);
    sandbox.shell("cp -r old reseeded; sed -i 's/seed=1/seed=2/' reseeded/runs.csv").exits(0);
    sandbox.wsp("compare old reseeded").exits(2).says(&["no run of one instance in common"]);
    sandbox.write("others/runs.csv", HEADER.to_owned() + &runs(8, "a", [1.0]) + &runs(8, "b", [1.0]));
    sandbox.wsp("compare old others").exits(2).says(&["no solver in common", "native", "a, b"]);
}
