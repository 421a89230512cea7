//! Shards and merges lose no row and let no false one stand, also where the file system has no locks.

use crate::file_identity::{HOLDING_SOLVER, SAT};
use crate::sandbox::{Running, Sandbox, eventually};

const LIAR: &str = "solvers: [native, {name: liar, command: [sh, -c, echo unsat]}]\n";
const FRONTIER: &str = "kind: frontier\npoints: {k: 10, n: 10k}\ninstances: 9\ncalibration_instances: 10\n";

/// Every lock fails with an error, or else succeeds without keeping anyone out, as between two hosts.
const BROKEN_LOCKS: [&str; 4] = ["ENOSYS", "ENOLCK", "EOPNOTSUPP", "0"];

fn sandbox_with_broken_locks(error: &str) -> Sandbox {
    let mut sandbox = Sandbox::with("e.yaml", format!("files: [set]{HOLDING_SOLVER}"));
    for name in ["hold", "set/1.txt", "set/2.txt", "set/3.txt"] {
        sandbox.write(name, SAT);
    }
    let flock =
        format!("#include <errno.h>\nint flock(int file, int how) {{ errno = {error}; return errno ? -1 : 0; }}\n");
    sandbox.write("locks.c", flock);
    sandbox.shell("cc -shared -fPIC -o locks.so locks.c").exits(0);
    sandbox.set_variable("LD_PRELOAD", sandbox.path("locks.so"));
    sandbox
}

fn start_until_held(sandbox: &Sandbox, arguments: &str) -> Running {
    let run = sandbox.start_watched(arguments);
    eventually("the second file is being solved", || sandbox.lines_in("calls") == 2);
    run
}

#[test]
#[cfg(target_os = "linux")]
fn a_merge_without_locks_leaves_a_running_shard_its_rows() {
    for error in BROKEN_LOCKS {
        let sandbox = sandbox_with_broken_locks(error);
        let shard = start_until_held(&sandbox, "run e.yaml --out out --jobs 1 --shard 1/1");
        sandbox.wsp("merge out").exits(0);
        assert_eq!(sandbox.rows("out/runs.csv").len(), 1);
        sandbox.remove("hold");
        shard.ended().exits(0);
        sandbox.wsp("merge out").exits(0);
        assert_eq!(sandbox.column("out/runs.csv", "status"), ["sat"; 3], "{error}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_second_writer_is_refused_without_locks_until_the_first_has_died() {
    let sandbox = sandbox_with_broken_locks("ENOSYS");
    let first = start_until_held(&sandbox, "run e.yaml --out out --jobs 1");
    sandbox.wsp("merge out").exits(2).says(&["another wsp process", ".writer-"]);
    first.kill();
    sandbox.wsp("run e.yaml --out out").exits(0);
    assert_eq!(sandbox.column("out/runs.csv", "status"), ["sat"; 3]);
}

#[test]
fn a_shard_that_may_be_running_on_another_host_is_kept_and_undoes_no_retry() {
    let solver = r#"{name: flaky, command: [sh, -c, 'test -e mended && $WSP solve "$0"']}"#;
    let sandbox = Sandbox::with("e.yaml", format!("files: [one.txt]\nsolvers: [{solver}]\n"));
    sandbox.write("one.txt", SAT);
    sandbox.wsp("run e.yaml --out out --shard 1/1").exits(1);
    sandbox.write("out/shards/1-of-1/.writer-7@elsewhere", "");
    sandbox.write("mended", "");
    sandbox.wsp("run e.yaml --out out --retry-failed").exits(0);
    sandbox.wsp("merge out").exits(0);
    assert_eq!(sandbox.column("out/shards/1-of-1/runs.csv", "status"), ["error"]);
    assert_eq!(sandbox.column("out/runs.csv", "status"), ["sat"]);
}

#[test]
fn a_merge_cross_checks_the_verdicts_of_its_shards() {
    for last_command in ["merge out", "run e.yaml --out out"] {
        let sandbox = Sandbox::with("e.yaml", format!("{FRONTIER}{LIAR}"));
        sandbox.wsp("run e.yaml --out out --shard 1/2").exits(0);
        sandbox.wsp("run e.yaml --out out --shard 2/2").exits(0);
        let ended = sandbox.wsp(last_command).exits(1).says(&["solvers disagree"]);

        let rows = sandbox.rows("out/runs.csv");
        let status = |solver: &str, instance: &str| {
            rows.iter().find(|row| row["solver"] == solver && row["instance"] == instance).unwrap()["status"].as_str()
        };
        for instance in ["0", "1", "2", "3", "4"] {
            assert_eq!(status("liar", instance), if status("native", instance) == "sat" { "error" } else { "unsat" });
        }
        let saved = ended.err.split_whitespace().find(|word| word.starts_with("out/failures/")).unwrap();
        assert!(sandbox.wsp(&format!("solve {saved}")).out.starts_with("sat"));
    }
}

#[test]
fn a_run_that_always_fails_is_retried_once() {
    let solver = "{name: broken, command: [sh, -c, 'echo >> calls; exit 1']}";
    let sandbox = Sandbox::with("e.yaml", format!("{FRONTIER}solvers: [{solver}]\n"));
    sandbox.wsp("run e.yaml --out out").exits(1);
    assert_eq!(sandbox.lines_in("calls"), 5);
    // The budget only keeps a failure from hanging.
    sandbox.wsp("run e.yaml --out out --retry-failed --budget 2m").exits(1);
    assert_eq!(sandbox.lines_in("calls"), 10);
}

#[test]
fn every_command_says_that_a_manifest_is_damaged() {
    let sandbox = Sandbox::with("e.yaml", FRONTIER);
    sandbox.wsp("run e.yaml --out out").exits(0);
    let manifest: serde_json::Value = serde_json::from_str(&sandbox.read("out/manifest.json")).unwrap();
    for (key, value) in [
        ("points", "[]"),
        ("points", r#"[{"k": 0, "n": 0}]"#),
        ("families", "[]"),
        ("families", r#"["undefined"]"#),
        ("solvers", "[]"),
        ("instances", "0"),
        ("time_limit_seconds", "-1"),
        ("parameters", r#"[{"name": "p", "values": []}]"#),
    ] {
        let mut damaged = manifest.clone();
        damaged["experiment"][key] = serde_json::from_str(value).unwrap();
        sandbox.write("out/manifest.json", damaged.to_string());
        for command in ["plot out", "report out", "merge out", "run e.yaml --out out", "run e.yaml --out out --dry-run"]
        {
            sandbox.wsp(command).exits(2).says(&["out/manifest.json is damaged", key]);
        }
    }
}
