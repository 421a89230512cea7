//! An instance file, or a solver's folder, is the same one however its path is spelt, and only while its content is.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::sandbox::{Sandbox, eventually};

pub const SAT: &str = "#Steps: 2\n#Users: 2\n#Constraints: 1\nsod scope 1 2\n";
const UNSAT: &str = "#Steps: 2\n#Users: 1\n#Constraints: 1\nsod scope 1 2\n";

/// Solves with `wsp`. It notes each call in `calls`, and its second call waits while a file `hold` exists.
pub const HOLDING_SOLVER: &str = r#"
solvers:
  - name: holding
    command:
      - sh
      - -c
      - echo >> calls; while [ $(wc -l < calls) = 2 ] && [ -e hold ]; do sleep 0.01; done; $WSP solve "$0"
"#;

/// The same experiment, from three folders and through a link.
const SPELLINGS: [&str; 5] = [
    "$WSP run study/e.yaml --out out",
    "$WSP run ./study/../study/e.yaml --out out",
    "cd study && $WSP run e.yaml --out ../out",
    "here=$PWD; cd tmp && $WSP run $here/study/e.yaml --out $here/out",
    "ln -sfn study link && $WSP run link/e.yaml --out out",
];

/// Takes out of a manifest what release 0.1.0 did not write.
fn forget_locations(sandbox: &Sandbox) {
    let mut manifest: serde_json::Value = serde_json::from_str(&sandbox.read("out/manifest.json")).unwrap();
    manifest["experiment"].as_object_mut().unwrap().remove("solver_homes");
    let fields = manifest.as_object_mut().unwrap();
    assert!(fields.remove("instance_locations").is_some());
    fields.remove("solver_homes");
    sandbox.write("out/manifest.json", manifest.to_string());
}

/// Two files of one name and one content, and a solver that lives beside the experiment.
fn study() -> Sandbox {
    let solver = "{name: own, command: [sh, '{dir}/solver.sh']}";
    let sandbox = Sandbox::with("study/e.yaml", format!("files: [../data]\nsolvers: [{solver}]\n"));
    sandbox.write("study/solver.sh", "$WSP solve \"$1\"\n");
    sandbox.write("data/a/1.txt", SAT);
    sandbox.write("data/b/1.txt", SAT);
    sandbox.write("data/b/2.txt", UNSAT);
    sandbox
}

#[test]
fn an_experiment_continues_however_its_path_is_spelt() {
    for is_from_first_release in [false, true] {
        for first in &SPELLINGS[..3] {
            let sandbox = study();
            sandbox.shell(first).exits(0);
            let rows = sandbox.read("out/runs.csv");
            assert_eq!(sandbox.rows("out/runs.csv").len(), 3);
            for again in SPELLINGS.iter().rev() {
                if is_from_first_release {
                    forget_locations(&sandbox);
                }
                sandbox.shell(again).exits(0);
                assert_eq!(sandbox.read("out/runs.csv"), rows, "`{again}` after `{first}`");
            }
        }
    }
}

#[test]
fn an_experiment_continues_after_its_files_have_moved() {
    let sandbox = study();
    sandbox.wsp("run study/e.yaml --out out").exits(0);
    let rows = sandbox.read("out/runs.csv");
    sandbox.shell("mkdir moved; mv study data moved; $WSP run moved/study/e.yaml --out out").exits(0);
    assert_eq!(sandbox.read("out/runs.csv"), rows);
}

#[test]
fn a_changed_file_or_another_solver_is_refused_under_any_spelling() {
    let sandbox = study();
    sandbox.wsp("run study/e.yaml --out out").exits(0);
    sandbox
        .shell("cp -r study other; $WSP run other/e.yaml --out out")
        .exits(2)
        .says(&["the solver own", "--allow-mixed"]);
    sandbox.write("data/a/1.txt", UNSAT);
    sandbox.shell(SPELLINGS[2]).exits(2).says(&["fingerprint of study/../data/a/1.txt"]);
}

#[test]
fn shards_that_spelt_a_file_differently_merge_into_one_row() {
    let sandbox = study();
    sandbox.wsp("run study/e.yaml --out out --shard 1/1").exits(0);
    sandbox.shell("cd study && $WSP run e.yaml --out ../out --shard 1/2").exits(0);
    sandbox.wsp("merge out").exits(0);
    assert_eq!(sandbox.rows("out/runs.csv").len(), 3);
}

#[test]
fn a_file_that_is_listed_in_several_ways_is_timed_once() {
    let sandbox = Sandbox::with("e.yaml", "files: [set/1.txt, ./set/../set/1.txt, alias.txt, set]\n");
    sandbox.write("set/1.txt", SAT);
    sandbox.shell("ln -s set/1.txt alias.txt; $WSP run e.yaml --out out").exits(0);
    assert_eq!(sandbox.column("out/runs.csv", "file"), ["set/1.txt"]);
}

#[test]
fn a_file_that_changes_during_the_run_gets_no_row() {
    let sandbox = Sandbox::with("e.yaml", format!("files: [set]{HOLDING_SOLVER}"));
    for name in ["hold", "set/1.txt", "set/2.txt", "set/3.txt"] {
        sandbox.write(name, SAT);
    }
    let run = sandbox.start_watched("run e.yaml --out out --jobs 1");
    eventually("the second file is being solved", || sandbox.lines_in("calls") == 2);
    sandbox.write("set/3.txt", UNSAT);
    sandbox.remove("hold");
    run.ended().exits(2).says(&["set/3.txt has changed"]);
    assert_eq!(sandbox.column("out/runs.csv", "file"), ["set/1.txt", "set/2.txt"]);

    sandbox.write("set/3.txt", SAT);
    sandbox.wsp("run e.yaml --out out").exits(0);
    assert_eq!(sandbox.column("out/runs.csv", "status"), ["sat"; 3]);
}

#[test]
fn a_file_whose_name_is_not_utf8_is_named_in_the_error() {
    let sandbox = Sandbox::with("e.yaml", "files: [set]\n");
    sandbox.write("set/plain.txt", SAT);
    std::fs::write(sandbox.path("set").join(OsStr::from_bytes(b"caf\xe9.txt")), SAT).unwrap();
    sandbox.wsp("run e.yaml --out out").exits(2).says(&["e.yaml, line 1", "set/caf\u{fffd}.txt", "UTF-8"]);
    assert!(!sandbox.path("out").exists());
}
