//! The make targets and variables that release 0.2.0 added, in dry runs. Never edit this file: see mod.rs.

use std::process::Command;

/// The commands that make would run have each part, once their quotes are gone. The arguments are split at spaces.
#[track_caller]
fn assert_runs(arguments: &str, parts: &[&str]) {
    let mut make = Command::new("make");
    // An outer make, or the environment, could set the variables under test.
    make.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).current_dir(env!("CARGO_MANIFEST_DIR"));
    let output = make.arg("-n").args(arguments.split_whitespace()).output().unwrap();
    assert!(output.status.success(), "make {arguments}: {}", String::from_utf8_lossy(&output.stderr));
    let commands = String::from_utf8(output.stdout).unwrap().replace(['\'', '"'], "");
    assert!(parts.iter().all(|part| commands.contains(part)), "make {arguments} lacks one of {parts:?}:\n{commands}");
}

#[test]
fn targets_and_their_variables() {
    for name in ["phase-diagram", "roles", "transition-width"] {
        assert_runs(
            &format!("{name} SOLVERS=native,reference INSTANCES=7 JOBS=3 BUDGET=9m ARGS=--dry-run"),
            &["wsp run", name, "--solvers native,reference", "--instances 7", "--jobs 3", "--budget 9m", "--dry-run"],
        );
    }
    for name in ["sod-74", "study-width", "study-phase-diagram", "study-roles", "study-real-rights"] {
        let parts = [&format!("mine/{name}"), "--jobs 3", "--budget 9m", "--dry-run"];
        assert_runs(&format!("reference-{name} REFERENCE=mine JOBS=3 BUDGET=9m ARGS=--dry-run"), &parts);
        assert_runs("reference REFERENCE=mine", &parts[..1]);
    }
    assert_runs("checker VENV=my-venv", &["--install-checker", "my-venv"]);
    assert_runs("doc-figures", &["rights-density", "phase-diagram"]);
    let parts = ["--shapes", "--against rival", "--instances 7", "--seed=3"];
    assert_runs("bench-shapes AGAINST=rival INSTANCES=7 ARGS=--seed=3", &parts);
    for name in ["bench-proofs", "tune", "bench-python"] {
        assert_runs(&format!("{name} ARGS=my-argument"), &["my-argument"]);
    }
    assert_runs("wheel VENV=my-venv", &["my-venv", "dist"]);
    assert_runs("test-python PYTEST=--my-flag", &["--my-flag"]);
    assert_runs("lint-python", &["mypy"]);
}
