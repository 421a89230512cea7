//! An experiment ends with one screen.

use crate::sandbox::Sandbox;

/// What the experiment prints, which has to fit a terminal.
fn screen(sandbox: &Sandbox, experiment: &str) -> String {
    sandbox.write("e.yaml", experiment);
    let out = sandbox.wsp("run e.yaml --out out").exits(0).out;
    assert!(out.lines().count() < 24 && out.lines().all(|line| line.chars().count() <= 100), "{out}");
    assert!(out.contains("Results: out\n") && out.contains("Figures: out/plots"), "{out}");
    out
}

#[test]
fn many_points_and_families_fit_one_screen_in_readable_units() {
    let out = screen(
        &Sandbox::new(),
        "points: {k: [8, 9, 10, 11, 12, 13], n: [80, 160, 320, 640]}
families: [sod, am3, sual, wl, ada]
instances: 3
calibration_instances: 5",
    );
    assert!(out.contains(" µs") && !out.contains("0.000"), "{out}");
    assert!(out.contains("of 120 are shown, and summary.csv has all"), "{out}");
}

#[test]
fn a_few_results_are_listed_in_full() {
    let sandbox = Sandbox::new();
    let out = screen(&sandbox, "points: {k: [9, 10], n: 10k}\nkind: calibration\ninstances: 20");
    for row in sandbox.rows("out/pt.csv") {
        let start = ["k", "n", "count", "count_low"].map(|column| row[column].as_str());
        assert!(out.lines().any(|line| line.split_whitespace().take(4).eq(start)), "{out}");
    }
    assert!(!out.contains("are shown"), "{out}");
}

#[test]
fn a_count_without_a_transition_is_marked_beside_its_times() {
    let family = "{name: easy, authorisations: {model: all}, constraints: [{type: sod, count: calibrate}]}";
    let experiment = format!("points: {{k: 5, n: 9}}\ninstances: 2\ncalibration_instances: 10\nfamilies: [{family}]");
    let out = screen(&Sandbox::new(), &experiment);
    assert_eq!(out.matches('†').count(), 2, "{out}");
}

#[test]
fn many_files_are_added_up_for_each_solver() {
    let sandbox = Sandbox::new();
    for index in 0..30 {
        let users = 1 + index;
        let instance = format!("#Steps: 2\n#Users: {users}\n#Constraints: 1\nSeparation-of-duty s1 s2\n");
        sandbox.write(&format!("files/{}-{index}.txt", "long".repeat(30)), instance);
    }
    let out = screen(&sandbox, "files: [files]");
    assert!(out.lines().any(|line| line.split_whitespace().take(4).eq(["native", "30", "29", "1"])), "{out}");
}

#[test]
fn a_grid_of_parameters_is_shown_as_a_plane() {
    let out = screen(
        &Sandbox::new(),
        "points: {k: 8, n: 40}
parameters: {p: {from: 0.05, to: 1, step: 0.05}, sods: {from: 0, to: 19, step: 1}}
families:
  - {name: dense, authorisations: {model: density, share: p}, constraints: [{type: sod, count: sods}]}
instances: 2",
    );
    assert!(out.contains("sods = 0") && out.contains("sods = 19") && out.contains("100%"), "{out}");
}

#[test]
fn many_solvers_keep_the_baseline_and_their_ratios() {
    let solver = |number| format!("{{name: a{number}, command: [sh, -c, '$WSP solve --json $0', '{{file}}']}}");
    let solvers: Vec<String> = (1..12).map(solver).collect();
    let experiment = format!(
        "points: {{k: [6, 7], n: 10k}}\ninstances: 1\ncalibration_instances: 5\nsolvers: [native, {}]",
        solvers.join(", ")
    );
    let out = screen(&Sandbox::new(), &experiment);
    let line_of = |solver: &str| out.lines().find(|line| line.starts_with(solver)).unwrap_or_else(|| panic!("{out}"));
    assert_eq!(line_of("native").matches(" 1×").count(), 2, "{out}");
    assert!((1..12).all(|number| line_of(&format!("a{number} ")).matches('×').count() == 2), "{out}");
}

#[test]
fn the_time_left_is_not_guessed_from_far_smaller_points() {
    let experiment =
        "kind: calibration\npoints: {k: [15, 19, 23, 27, 79, 100], n: 10k}\ncalibrate_up_to: 27\ninstances: 20";
    let ended =
        Sandbox::with("e.yaml", experiment).wsp("run e.yaml --out out").exits(0).says(&["k = 27, n = 270: done"]);
    assert!(!ended.err.contains("left"), "{}", ended.err);
}
