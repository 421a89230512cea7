//! The summaries and figures of studies, from rows whose right answers are known.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;

use crate::sandbox::Sandbox;

fn figures(sandbox: &Sandbox) -> BTreeSet<String> {
    let files =
        fs::read_dir(sandbox.path("r/plots")).unwrap().map(|file| file.unwrap().file_name().into_string().unwrap());
    let names: BTreeSet<String> = files.filter_map(|file| Some(file.strip_suffix(".svg")?.into())).collect();
    assert!(names.iter().all(|name| sandbox.path(&format!("r/plots/{name}.png")).exists()));
    names
}

/// The words and numbers in a figure.
fn texts(sandbox: &Sandbox, figure: &str) -> Vec<String> {
    let svg = sandbox.read(&format!("r/plots/{figure}.svg"));
    svg.lines().filter(|line| !line.starts_with('<')).map(String::from).collect()
}

#[track_caller]
fn assert_shows(sandbox: &Sandbox, figure: &str, expected: &[&str]) {
    let texts = texts(sandbox, figure);
    for text in expected {
        assert!(texts.iter().any(|shown| shown == text), "no `{text}` in {figure}: {texts:?}");
    }
}

fn attribute(element: &str, name: &str) -> String {
    element.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap().into()
}

/// Four runs in each cell of a grid, of which `sat(p, q)` are satisfiable. A cell with `None` has no rows.
fn grid_runs(family: &str, third: i32, sat: fn(i32, i32) -> Option<i32>) -> String {
    let mut rows = String::new();
    for (p, q) in [-2, 0, 2, 4].into_iter().flat_map(|p| [1, 2, 10].map(|q| (p, q))) {
        let Some(sat) = sat(p, q) else { continue };
        for instance in 0..4 {
            let status = if instance < sat { "sat" } else { "unsat" };
            let nodes = 10 * q + instance;
            writeln!(rows, "{family},20,200,{p},{q},{third},{instance},a,{status},0.00{q},{nodes},1").unwrap();
        }
    }
    rows
}

const GRID_HEADER: &str = "family,k,n,p,q,r,instance,solver,status,solve_seconds,nodes,time_limit_seconds\n";

#[test]
fn two_parameters_give_heat_maps_with_the_contour_where_half_are_sat() {
    let rows = grid_runs("mine", 7, |p, _| Some(if p <= 0 { 4 } else { 0 }));
    let sandbox = Sandbox::with("r/runs.csv", format!("{GRID_HEADER}{rows}"));
    sandbox.wsp("plot r").exits(0);
    let maps = ["sat-share-mine-k20-n200-r7", "time-mine-k20-n200-r7-a", "nodes-mine-k20-n200-r7-a"];
    for map in maps.map(|map| format!("map-{map}")) {
        assert_shows(&sandbox, &map, &["p", "q (uneven steps)", "−2", "10", "50% satisfiable"]);
        let svg = sandbox.read(&format!("r/plots/{map}.svg"));
        // After the background come the cells, from the bottom left.
        let third_column = svg.lines().filter(|line| line.starts_with("<rect")).nth(3).unwrap();
        let contour = svg.lines().find(|line| line.starts_with("<polyline") && line.contains("#FFFFFF")).unwrap();
        let points = attribute(contour, "points");
        assert!(
            points.split_whitespace().all(|point| point.split(',').next().unwrap() == attribute(third_column, "x"))
        );
    }
    let shares = sandbox.read("r/plots/map-sat-share-mine-k20-n200-r7.svg");
    let colours = shares.lines().filter(|line| line.starts_with("<rect")).map(|cell| attribute(cell, "fill"));
    let [all_sat, none_sat] = ["#FEE825", "#440154"];
    assert_eq!(colours.skip(1).take(4).collect::<Vec<_>>(), [all_sat, all_sat, none_sat, none_sat]);

    let last = sandbox.rows("r/summary.csv").pop().unwrap();
    let cells = ["p", "q", "r", "q1_nodes", "median_nodes", "q3_nodes"].map(|column| last[column].as_str());
    assert_eq!(cells, ["4", "10", "7", "100.75", "101.5", "102.25"]);
    sandbox.wsp("report r").exits(0);
    assert_eq!(sandbox.read("r/report.html").matches("<svg").count(), figures(&sandbox).len());
}

#[test]
fn missing_cells_and_time_outs_are_marked() {
    let rows = grid_runs("mine", 7, |p, q| (p != 0 || q != 2).then_some(0));
    let sandbox = Sandbox::with("r/runs.csv", format!("{GRID_HEADER}{}", rows.replace("unsat,0.0010", "timeout,1")));
    sandbox.wsp("plot r").exits(0);
    assert_shows(&sandbox, "map-time-mine-k20-n200-r7-a", &["no value", "lower bound", "1 s"]);
    assert!(!texts(&sandbox, "map-time-mine-k20-n200-r7-a").contains(&"50% satisfiable".into()));
}

#[test]
fn each_family_and_each_value_of_a_third_parameter_gets_its_own_maps() {
    let mut rows = String::from(GRID_HEADER);
    for family in ["../a b", "A/b", &"long".repeat(100)] {
        rows.extend([-1, 1].map(|third| grid_runs(family, third, |_, _| Some(2))));
    }
    let sandbox = Sandbox::with("r/runs.csv", rows);
    sandbox.wsp("plot r").exits(0);
    let spellings: BTreeSet<String> = figures(&sandbox).iter().map(|name| name.to_lowercase()).collect();
    assert_eq!(spellings.iter().filter(|name| name.starts_with("map-")).count(), 3 * 2 * 3, "{spellings:?}");
}

/// Counts of k(1 + p), whose relative width halves when k grows fourfold. Each has four instances.
fn calibrated_study() -> Sandbox {
    let mut counts = String::from("family,k,n,p,count,count_low,count_high,instances,count_sat75,count_sat25\n");
    let mut thresholds = String::from("family,k,n,p,base_sod,instance,sat_below,unsat_from\n");
    let mut runs = String::from("family,k,n,p,instance,solver,status,solve_seconds,nodes,count\n");
    for (k, root) in [(16, 4), (64, 8), (256, 16)] {
        for p in [1, 3] {
            let cell = format!("mine,{k},{},{p}", 10 * k);
            let count = k * (1 + p);
            let [early, late] = [count - root * (1 + p) / 2, count + root * (1 + p) / 2];
            writeln!(counts, "{cell},{count},{early},{late},4,{early},{late}").unwrap();
            for (instance, threshold) in [early, count, late, late + 1].into_iter().enumerate() {
                writeln!(thresholds, "{cell},0,{instance},{threshold},{threshold}").unwrap();
                writeln!(runs, "{cell},{instance},a,sat,{k},{threshold},{count}").unwrap();
                writeln!(runs, "{cell},{instance},b,sat,{},,{count}", k * p).unwrap();
            }
        }
    }
    let sandbox = Sandbox::with("r/pt.csv", counts);
    sandbox.write("r/pt-thresholds.csv", thresholds);
    sandbox.write("r/runs.csv", runs);
    sandbox.wsp("plot r").exits(0);
    sandbox
}

#[test]
fn one_parameter_gives_the_boundary_and_a_line_for_each_value_along_k() {
    let sandbox = calibrated_study();
    for figure in ["boundary-p", "sat-share-p", "time-p", "nodes-p"] {
        assert_shows(&sandbox, figure, &["p", "k = 16, n = 160", "k = 256, n = 2560"]);
    }
    for figure in ["pt-10k", "scaling-10k", "scaling-10k-nodes"] {
        assert_shows(&sandbox, figure, &["Steps k", "p = 1", "p = 3"]);
    }
    // Solver b counts no nodes.
    assert!(figures(&sandbox).contains("cactus-nodes") && !figures(&sandbox).contains("scatter-nodes"));

    let of_b = sandbox.rows("r/ratios.csv").into_iter().filter(|row| row["solver"] == "b");
    let ratios: Vec<String> = of_b.map(|row| format!("{} {}", row["p"], row["ratio"])).collect();
    assert_eq!(ratios, ["1 1.0", "3 3.0"].repeat(3));
}

#[test]
fn curves_give_the_width_and_its_exponent() {
    let sandbox = calibrated_study();
    let fits = sandbox.rows("r/fits.csv");
    let fitted = |model: &str| -> Vec<String> {
        fits.iter().filter(|fit| fit["model"] == model).map(|fit| format!("{} {}", fit["p"], fit["estimate"])).collect()
    };
    assert_eq!(fitted("width ~ k^a"), ["1 -0.5", "3 -0.5"]);
    assert_eq!(fitted("count ~ a k + b"), ["1 2.0", "3 4.0"]);
    assert_shows(&sandbox, "width-10k", &["p = 3", "a = −0.50 (−0.50 to −0.50)"]);
    assert_shows(&sandbox, "curves-mine-p3", &["k = 16, n = 160", "k = 64, n = 640", "k = 256, n = 2560", "50%"]);
}

#[test]
fn a_calibration_with_curves_draws_them_even_without_its_thresholds() {
    let family = "{name: mine, authorisations: {model: all}, constraints: [{type: sod, count: calibrate}]}";
    let experiment = format!("kind: calibration\npoints: {{k: [8, 10, 12], n: 3}}\ncurves: true\nfamilies: [{family}]");
    let sandbox = Sandbox::with("e.yaml", experiment);
    sandbox.wsp("run e.yaml --instances 30 --out r").exits(0);
    let words = ["SoD constraints", "k = 8, n = 3", "k = 12, n = 3"];
    assert_shows(&sandbox, "curves-mine", &words);
    assert!(figures(&sandbox).contains("width-n3"));

    let from_thresholds = sandbox.read("r/plots/curves-mine.svg");
    sandbox.remove("r/pt-thresholds.csv");
    sandbox.wsp("plot r").exits(0);
    assert_shows(&sandbox, "curves-mine", &words);
    assert_ne!(sandbox.read("r/plots/curves-mine.svg"), from_thresholds);
}

#[test]
fn a_parameter_cannot_take_the_name_of_a_derived_column() {
    let study = calibrated_study();
    let sandbox = Sandbox::new();
    sandbox.copy_from_project("results/reference/solver-matrix/frontier.csv", "frontier.csv");
    let tables = ["summary", "fits", "ratios"].map(|name| study.read(&format!("r/{name}.csv")));
    let headers =
        tables.into_iter().chain([sandbox.read("frontier.csv")]).map(|text| text.lines().next().unwrap().to_owned());
    let headers: Vec<String> = headers.collect();
    let mut columns: BTreeSet<&str> = headers.iter().flat_map(|header| header.split(',')).collect();
    let reserved = crate::columns::reserved_columns();
    columns.retain(|&column| reserved.contains(&column.into()));
    assert!(columns.len() > 40);
    for column in columns {
        let family = format!("{{name: mine, constraints: [{{type: sod, count: {column}}}]}}");
        sandbox
            .write("e.yaml", format!("points: {{k: 9, n: 90}}\nparameters: {{{column}: [1]}}\nfamilies: [{family}]"));
        sandbox.wsp("run e.yaml --dry-run").exits(2).says(&["line 2", column]);
    }
}
