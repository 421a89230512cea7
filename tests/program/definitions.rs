use crate::lab::Lab;
use crate::support::{Dice, mutate, resaved};

const CLEAN: &str = "kind: scaling\nseed: 7\npoints:\n  - {k: [10, 12], n: 10k}\nfamilies: [sod, wl]\n\
                     solvers:\n  - native\n  - cadical-pbpb\ninstances: 3\ntime_limit: 2m\n";

#[test]
fn an_experiment_reads_the_same_however_it_was_saved_or_typed() {
    let lab = Lab::with("e.yaml", CLEAN);
    let expected = lab.wsp("run e.yaml --dry-run").exits(0).out;
    assert!(expected.contains("24 runs are planned, of at most 120 s each"), "{expected}");
    let mut variants = resaved(CLEAN);
    variants.push((
        "commas without brackets",
        CLEAN.replace("[sod, wl]", "sod, wl").replace("time_limit", "Time limit").into(),
    ));
    variants.push(("curly quotes", CLEAN.replace("10k", "\u{201C}10k\u{201D}").into()));
    for (change, bytes) in variants {
        lab.write("e.yaml", bytes);
        let ended = lab.wsp("run e.yaml --dry-run");
        assert_eq!(ended.out, expected, "{change}: {}", ended.err);
    }
    lab.write("e.yaml", [b"# \x8a\x81\x8d\nname: Caf\xe9\n", CLEAN.as_bytes()].concat());
    assert!(lab.wsp("run e.yaml --dry-run").exits(0).says(&["line 2", "Windows-1252"]).out.starts_with("Café"));
    assert!(!lab.path("results").exists());
}

#[test]
fn a_wrong_value_is_refused_with_its_line_and_the_nearest_choice() {
    for (right, wrong, message) in [
        ("instances:", "instanses:", ["line 9", "did you mean `instances`"]),
        ("wl]", "wli]", ["line 5", "did you mean `wl`"]),
        ("cadical-pbpb", "cadical-pbp", ["line 8", "did you mean `cadical-pbpb`"]),
        ("scaling", "scalling", ["line 1", "did you mean `scaling`"]),
        ("instances: 3", "instances: 0", ["line 9", "from 1"]),
        ("instances: 3", "instances: 1,000", ["line 9", "digits alone"]),
        ("instances: 3", "instances:", ["line 9", "missing"]),
        ("2m", "soon", ["line 10", "not a duration"]),
        ("seed: 7", "seed: -7", ["line 2", "whole number"]),
        ("seed: 7", "seed: 7\nSeed: 8", ["line 3", "twice"]),
        ("[10, 12]", "[3, 12]", ["line 4", "need 5 steps"]),
        ("10k}", "[46,080]}", ["line 4", "`080`"]),
        ("seed: 7", "shapes: {wl_team: 3}", ["line 2", "did you mean `wl_teams`"]),
        ("- native", "- {name: mine, command: ./mine x}", ["line 7", "a list"]),
        ("- native", "- {name: mine, command: [x], input: opb, formulation: cs}", ["line 7", "cannot express"]),
        ("[sod, wl]", "[sod, wl", ["line 6", "not YAML"]),
    ] {
        let lab = Lab::with("e.yaml", CLEAN.replace(right, wrong));
        lab.wsp("run e.yaml").exits(2).says(&["e.yaml"]).says(&message);
        assert!(!lab.path("results").exists());
    }
    Lab::new().wsp("run quik").exits(2).says(&["did you mean `quick`"]);
}

#[test]
fn the_built_in_experiments_have_their_documented_sizes() {
    for (name, runs) in [("scaling-10k", 5000), ("scaling-k18", 5000), ("pt-calibrate", 2100)] {
        assert!(
            Lab::new().wsp(&format!("run {name} --dry-run")).exits(0).out.contains(&format!("\n{runs} runs")),
            "{name}"
        );
    }
    assert!(Lab::new().wsp("run solver-matrix --solvers native --dry-run").exits(0).out.contains("k = 8, n = 80"));
}

#[test]
fn damaged_experiment_and_result_files_cause_no_panic() {
    let (lab, mut dice) = (Lab::with("clean.yaml", CLEAN), Dice::new(5));
    lab.wsp("run clean.yaml --out out").exits(0);
    let mut codes = Vec::new();
    for (name, command) in [
        ("e.yaml", "run e.yaml --dry-run"),
        ("out/runs.csv", "run clean.yaml --out out --dry-run"),
        ("out/manifest.json", "run clean.yaml --out out --dry-run"),
    ] {
        let original = if name == "e.yaml" { CLEAN.into() } else { lab.read(name) };
        for _ in 0..300 {
            let damaged = mutate(original.as_bytes(), &mut dice);
            lab.write(name, &damaged);
            let ended = lab.wsp(command);
            assert!(matches!(ended.code, Some(0 | 2)), "{}\n{}", String::from_utf8_lossy(&damaged), ended.err);
            codes.push(ended.code);
        }
        lab.write(name, original);
    }
    assert!(codes.contains(&Some(0)) && codes.contains(&Some(2)));
}
