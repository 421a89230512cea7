//! Every make target and variable of release 0.1.0, in dry runs. Never edit this file: see main.rs.

use std::process::Command;

const EXPERIMENTS: [&str; 5] = ["quick", "pt-calibrate", "scaling-10k", "scaling-k18", "solver-matrix"];
const REFERENCE_RUNS: [&str; 10] = [
    "pt-calibrate",
    "pt-text-rule",
    "scaling-10k",
    "scaling-k18",
    "sod-past-55",
    "cpsat-10k",
    "cpsat-k18",
    "cpsat-k18-nopresolve",
    "solver-matrix",
    "bench",
];

/// The commands that make would run, without their quotes. The arguments are split at spaces.
#[track_caller]
fn commands(arguments: &str) -> String {
    let mut make = Command::new("make");
    // An outer make, or the environment, could set the variables under test.
    make.env_clear().env("PATH", std::env::var_os("PATH").unwrap());
    let output =
        make.current_dir(env!("CARGO_MANIFEST_DIR")).arg("-n").args(arguments.split_whitespace()).output().unwrap();
    assert!(output.status.success(), "make {arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().replace(['\'', '"'], "")
}

#[track_caller]
fn assert_runs(arguments: &str, parts: &[&str]) {
    let commands = commands(arguments);
    for part in parts {
        assert!(commands.contains(part), "make {arguments} lacks `{part}`:\n{commands}");
    }
}

#[test]
fn experiment_targets_and_their_variables() {
    assert_eq!(commands(""), commands("quick"));
    for name in EXPERIMENTS {
        assert_runs(
            &format!("{name} SOLVERS=native,reference INSTANCES=7 JOBS=3 BUDGET=9m ARGS=--dry-run"),
            &["wsp run", name, "--solvers native,reference", "--instances 7", "--jobs 3", "--budget 9m", "--dry-run"],
        );
    }
}

#[test]
fn other_targets_and_their_variables() {
    assert_runs("build CARGO=my-cargo", &["my-cargo build"]);
    assert_runs("quick CARGO_TARGET_DIR=elsewhere", &["elsewhere/release/wsp"]);
    assert_runs("report", &["wsp report"]);
    assert_runs("solvers VENV=my-venv", &["solvers --install", "my-venv"]);
    assert_runs("dev-tools", &["install"]);
    assert_runs("bench AGAINST=rival INSTANCES=7 ARGS=--seed=3", &["--against rival", "--instances 7", "--seed=3"]);
    assert_runs("bench-harness ARGS=threads", &["cargo bench", "threads"]);
    assert_runs("test", &["cargo test"]);
    assert_runs("test-all", &["cargo test", "ignored"]);
    assert_ne!(commands("test-all WSP_CORPUS=corpus"), commands("test-all"));
    assert_runs("lint", &["clippy"]);
    assert!(!commands("help").is_empty());
}

#[test]
fn reference_targets_and_their_variables() {
    for name in REFERENCE_RUNS {
        let folder = format!("mine/{name}");
        assert_runs(&format!("reference-{name} REFERENCE=mine"), &[&folder]);
        assert_runs("reference REFERENCE=mine", &[&folder]);
    }
    assert_runs("reference-scaling-10k JOBS=3 BUDGET=9m ARGS=--dry-run", &["--jobs 3", "--budget 9m", "--dry-run"]);
    assert_runs("reference-plots REFERENCE=mine", &["wsp plot", "mine"]);
    assert_runs("doc-tables", &["python"]);
}
