use wsp_lab::generate::{Kind, Recipe};
use wsp_lab::solve::{self, Limits, Verdict};

use crate::sandbox::Sandbox;

fn count(sandbox: &Sandbox, arguments: &str) -> u64 {
    sandbox.wsp(&format!("calibrate --json {arguments}")).exits(0).json()["count"].as_u64().unwrap()
}

#[test]
fn the_counts_are_those_in_the_papers_own_files() {
    let sandbox = Sandbox::new();
    assert!((26..=28).contains(&count(&sandbox, "-k 18 -n 90 --instances 1000")));
    assert!((75..=81).contains(&count(&sandbox, "-k 35 -n 350 --instances 1000")));
    assert!((34..=38).contains(&count(&sandbox, "-k 18 -n 90 --instances 1000 --rule text")));
}

/// Against an independent implementation's values from 4,000 instances.
#[test]
fn the_other_families_match_independent_values() {
    let sandbox = Sandbox::new();
    for (family, expected) in [("am3", 6), ("sual", 2), ("wl", 2), ("ada", 13)] {
        let found =
            sandbox.wsp(&format!("calibrate -k 18 -n 180 --family {family} --instances 1000 --json")).exits(0).json();
        let number = |field: &str| found[field].as_u64().unwrap();
        assert!(
            (number("count_low")..=number("count_high")).contains(&expected) && number("count").abs_diff(expected) <= 2,
            "{found}"
        );
    }
}

/// At k = 40 searches are long enough to be carried on from one count to the next.
#[test]
fn stored_thresholds_agree_with_solving_from_scratch() {
    let sandbox = Sandbox::with(
        "pt.yaml",
        "kind: calibration\npoints: [{k: 40, n: 10k}, {k: 16, n: 14}]\nfamilies: [sod, am3, sual, wl, ada]\ninstances: 10\n",
    );
    sandbox.wsp("run pt.yaml --out out").exits(0);
    let rows = sandbox.rows("out/pt-thresholds.csv");
    assert_eq!(rows.len(), 100);
    for row in rows {
        let (number, family) =
            (|column: &str| row[column].parse::<usize>().ok(), row["family"].parse::<Kind>().unwrap());
        let base = Recipe::new(number("k").unwrap(), number("n").unwrap()).numbered(row["instance"].parse().unwrap());
        let base = base.clone().with(Kind::Am3, base.steps).with(Kind::Sod, number("base_sod").unwrap());
        let is_unsat = |count| {
            solve::native(
                &base.clone().with(family, base.count(family) + count).generate().unwrap(),
                &Limits::default(),
            )
            .verdict
                == Verdict::Unsat
        };
        assert!(number("unsat_from").is_none_or(is_unsat), "{row:?}");
        assert!(!number("sat_below").unwrap().checked_sub(1).is_some_and(is_unsat), "{row:?}");
    }
}

#[test]
fn awkward_curves_end_and_say_so() {
    let sandbox = Sandbox::new();
    let flat = sandbox.wsp("calibrate -k 6 -n 2000 --family am3 --shapes am3_limit=4 --json").exits(0).json();
    assert!(flat["note"] == "flat" && flat["count_high"].is_null(), "{flat}");
    let scarce = sandbox.wsp("calibrate -k 18 -n 12 --json").exits(0).json();
    assert!(scarce["note"] == "below-half-at-zero" && scarce["count"] == 0, "{scarce}");
    assert!(
        sandbox.wsp("calibrate -k 100 -n 1000 --instances 6 --time-limit 0.002s").exits(3).out.contains("undecided")
    );
}

#[test]
fn a_larger_sample_extends_a_calibration() {
    let sandbox = Sandbox::with(
        "pt.yaml",
        "kind: calibration\npoints: {k: [14, 20], n: 10k}\nfamilies: [sod, ada]\ninstances: 200\n",
    );
    sandbox.wsp("run pt.yaml --out whole").exits(0);
    for instances in [20, 200, 50] {
        sandbox.wsp(&format!("run pt.yaml --out grown --instances {instances}")).exits(0);
    }
    sandbox.assert_same_results("whole", "grown");
}

#[test]
fn a_scaling_run_takes_over_counts_only_where_they_fit() {
    let sandbox =
        Sandbox::with("pt.yaml", "kind: calibration\npoints: {k: 14, n: 10k}\nfamilies: [sod, wl]\ninstances: 150\n");
    sandbox.wsp("run pt.yaml").exits(0);
    sandbox.write("same.yaml", "points: {k: [14, 15], n: 10k}\nfamilies: [wl]\ninstances: 3\n");
    sandbox.wsp("run same.yaml").exits(0).says(&["reusing the calibration in results/pt"]);
    assert_eq!(sandbox.column("results/same/pt.csv", "instances"), ["150", "150", "100", "100"]);
    sandbox.write("other.yaml", "points: {k: 14, n: 10k}\nrule: text\ninstances: 3\n");
    assert!(!sandbox.wsp("run other.yaml").exits(0).err.contains("reusing"));
}

#[test]
fn a_point_may_have_a_larger_sample_than_the_others() {
    let points = "points: [{k: [8, 9], n: 40}, {k: 8, n: [40, 80], instances: 30}]";
    let sandbox = Sandbox::with("e.yaml", format!("kind: calibration\n{points}\ninstances: 10"));
    sandbox.wsp("run e.yaml --out own").exits(0);
    assert_eq!(sandbox.column("own/pt.csv", "instances"), ["30", "30", "10"]);
    sandbox.wsp("run e.yaml --out all --instances 5").exits(0);
    assert_eq!(sandbox.column("all/pt.csv", "instances"), ["5"; 3]);

    sandbox.write("e.yaml", points);
    sandbox.wsp("run e.yaml --dry-run").exits(2).says(&["line 1", "kind: calibration"]);
    let built_in = sandbox.wsp("calibrate --experiment pt-calibrate --family sod -k 18 -n 90 --json").exits(0).json();
    assert_eq!([&built_in["instances"], &built_in["count"]], [1000, 27]);
}
