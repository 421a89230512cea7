//! `certify` in experiments.

use super::use_stand_in;
use crate::sandbox::{Row, Sandbox, eventually};

const EXPERIMENT: &str = "points: {k: [10, 14], n: 10k}\nfamilies: [sod, ada]\nsolvers: [native, cadical-pbpb]\n\
                          instances: 8\ncalibration_instances: 20\n";
const ONE_POINT: &str = "points: {k: 14, n: 140}\ninstances: 6\ncalibration_instances: 20\ncertify: all\n";
const ACCEPTING: &str = "echo s VERIFIED UNSATISFIABLE";

fn with_status(sandbox: &Sandbox, status: &str) -> Vec<Row> {
    let mut rows = sandbox.rows("out/runs.csv");
    rows.retain(|row| row["status"] == status);
    rows
}

#[track_caller]
fn assert_unsat_rows_have(sandbox: &Sandbox, certified: &str, detail: &str) {
    let unsat = with_status(sandbox, "unsat");
    assert!(!unsat.is_empty());
    assert!(unsat.iter().all(|row| row["certified"] == certified && row["detail"].contains(detail)), "{unsat:?}");
    assert!(with_status(sandbox, "sat").iter().all(|row| row["certified"].is_empty()));
}

#[test]
#[ignore = "needs VeriPB"]
fn a_finished_folder_is_certified_step_by_step_without_timing_anything_again() {
    let sandbox = Sandbox::with("e.yaml", EXPERIMENT);
    sandbox.wsp("run e.yaml --out out").exits(0);
    let times = sandbox.column("out/runs.csv", "solve_seconds");
    assert_unsat_rows_have(&sandbox, "", "");

    sandbox.wsp("run e.yaml --out out --certify 1").exits(0).says(&["8 of ", "are certified"]);
    let unsat = with_status(&sandbox, "unsat");
    for sample in unsat.chunk_by(|a, b| ["family", "k", "solver"].iter().all(|&column| a[column] == b[column])) {
        assert!(sample[0]["certified"] == "true" && sample[1..].iter().all(|row| row["certified"].is_empty()));
    }
    let first_check = unsat[0]["check_seconds"].clone();

    sandbox.write("e.yaml", format!("{EXPERIMENT}certify: All\n"));
    let ended = sandbox.wsp("run e.yaml --out out").exits(0);
    assert!(!ended.err.contains("warning"), "{}", ended.err);
    assert_unsat_rows_have(&sandbox, "true", "");
    assert_eq!(with_status(&sandbox, "unsat")[0]["check_seconds"], first_check);
    assert_eq!(sandbox.column("out/runs.csv", "solve_seconds"), times);
    assert!(sandbox.read("out/manifest.json").contains("3.0.2"));
    assert!(!sandbox.has_temporary_files() && !sandbox.path("out/failures").exists());
}

#[test]
#[ignore = "needs VeriPB"]
fn a_folder_of_the_first_release_is_certified_and_keeps_its_solvers_version() {
    let sandbox = Sandbox::new();
    sandbox.copy_from_project("tests/fixtures/format-1", "out");
    let versions = || serde_json::from_str::<serde_json::Value>(&sandbox.read("out/manifest.json")).unwrap();
    let before = versions()["solver_versions"].clone();
    sandbox.wsp("run out/experiment.yaml --out out").exits(0);
    sandbox.wsp("run out/experiment.yaml --out out --certify all").exits(0);
    assert_unsat_rows_have(&sandbox, "true", "");
    assert_eq!(versions()["solver_versions"], before);
}

#[test]
#[ignore = "needs VeriPB"]
fn shards_certify_their_own_rows_and_share_those_of_a_finished_folder() {
    for has_rows in [false, true] {
        let sandbox = Sandbox::with("e.yaml", ONE_POINT);
        if has_rows {
            sandbox.wsp("run e.yaml --out out --certify none").exits(0);
        }
        for shard in ["1/2", "2/2"] {
            sandbox.wsp(&format!("run e.yaml --out out --shard {shard}")).exits(0);
        }
        sandbox.wsp("merge out").exits(0);
        assert_unsat_rows_have(&sandbox, "true", "");
    }
}

#[test]
fn an_experiment_without_the_checker_says_so_before_it_starts() {
    let mut sandbox = Sandbox::with("e.yaml", ONE_POINT);
    sandbox.set_variable("WSP_VERIPB", "no-such-program");
    sandbox.wsp("run e.yaml --out out").exits(2).says(&["VeriPB", "--certify none"]);
    assert!(!sandbox.path("out").exists());
    sandbox.write("e.yaml", ONE_POINT.replace("all", "most"));
    sandbox.wsp("run e.yaml --out out").exits(2).says(&["e.yaml, line 4", "`all`"]);
}

#[test]
fn a_check_out_of_time_keeps_the_verdict_and_is_made_again_with_more() {
    let mut sandbox = Sandbox::with("e.yaml", ONE_POINT);
    use_stand_in(&mut sandbox, "while :; do :; done");
    sandbox.wsp("run e.yaml --out out --check-time-limit 0.2").exits(0).says(&["stay uncertified"]);
    assert_unsat_rows_have(&sandbox, "false", "uncertified: the check ran out of time");

    use_stand_in(&mut sandbox, ACCEPTING);
    sandbox.wsp("run e.yaml --out out --check-time-limit 0.2").exits(0);
    assert_unsat_rows_have(&sandbox, "false", "uncertified");
    sandbox.wsp("run e.yaml --out out").exits(0);
    assert_unsat_rows_have(&sandbox, "true", "");
    assert!(sandbox.column("out/runs.csv", "detail").iter().all(String::is_empty));
}

#[test]
fn a_check_without_disk_space_keeps_the_verdict() {
    let mut sandbox = Sandbox::with("e.yaml", ONE_POINT);
    use_stand_in(&mut sandbox, ACCEPTING);
    sandbox.shell("trap '' XFSZ; ulimit -f 150; $WSP run e.yaml --out out").exits(0);
    assert_unsat_rows_have(&sandbox, "false", "uncertified: cannot write");
    sandbox.wsp("run e.yaml --out out --retry-failed").exits(0);
    assert_unsat_rows_have(&sandbox, "true", "");
}

#[test]
fn a_refused_proof_is_an_error_that_keeps_its_evidence() {
    let mut sandbox = Sandbox::with("e.yaml", ONE_POINT);
    use_stand_in(&mut sandbox, "echo 'Error: line 7 does not follow' >&2; exit 1");
    let ended = sandbox.wsp("run e.yaml --out out").exits(1).says(&["proof is refused", "line 7 does not follow"]);
    let errors = with_status(&sandbox, "error");
    assert!(!errors.is_empty() && errors.iter().all(|row| row["certified"] == "false"));
    assert_eq!(with_status(&sandbox, "unsat"), []);

    let repeat = ended.err.lines().find_map(|line| line.strip_prefix("  repeat it: wsp ")).unwrap();
    assert!(sandbox.wsp(repeat).exits(1).out.contains("line 7"));
    assert!(sandbox.read(repeat.split(' ').next_back().unwrap()).contains("conclusion UNSAT"));
    assert_eq!(sandbox.shell("grep -l 'line 7' out/failures/*.log").out.lines().count(), errors.len());
    sandbox.wsp("run e.yaml --out out").exits(1);
}

#[test]
#[ignore = "needs VeriPB"]
fn a_solver_that_wrongly_says_unsat_is_caught() {
    let liar = "solvers: [{name: liar, command: [sh, -c, 'echo unsat', '{file}']}]\n";
    let sandbox = Sandbox::with("e.yaml", format!("{ONE_POINT}{liar}"));
    sandbox.wsp("run e.yaml --out honest --solvers native --certify none").exits(0);
    sandbox.wsp("run e.yaml --out out").exits(1).says(&["found the plan"]);
    let expected =
        sandbox.column("honest/runs.csv", "status").join(" ").replace("unsat", "true").replace("sat", "false");
    assert_eq!(sandbox.column("out/runs.csv", "certified").join(" "), expected);
}

#[test]
fn a_run_that_is_killed_during_a_check_continues() {
    let mut sandbox = Sandbox::with("e.yaml", ONE_POINT);
    use_stand_in(&mut sandbox, &format!("[ -e first ] && touch second && sleep 1000; touch first; {ACCEPTING}"));
    let running = sandbox.start_watched("run e.yaml --out out --jobs 1");
    eventually("the second check has begun", || sandbox.path("second").exists());
    running.kill();
    let certified = sandbox.column("out/runs.csv", "certified");
    assert_eq!(certified.iter().filter(|cell| !cell.is_empty()).collect::<Vec<_>>(), ["true"]);

    use_stand_in(&mut sandbox, ACCEPTING);
    sandbox.wsp("run e.yaml --out out").exits(0);
    assert_unsat_rows_have(&sandbox, "true", "");
    assert_eq!(sandbox.rows("out/runs.csv").len(), 6);
}

#[test]
fn a_proof_that_was_not_written_in_time_is_tried_again_with_more() {
    let family = "{name: hard, constraints: [{type: at-most, count: k}, {type: sod, count: 95}]}";
    let mut sandbox =
        Sandbox::with("e.yaml", format!("points: {{k: 42, n: 10k}}\nfamilies: [{family}]\ninstances: 3\ncertify: 1"));
    use_stand_in(&mut sandbox, ACCEPTING);
    sandbox.wsp("run e.yaml --out out --check-time-limit 0.001").exits(0);
    assert!(with_status(&sandbox, "unsat")[0]["detail"].contains("the proof was not written"));
    let preview = sandbox.wsp("run e.yaml --out out --check-time-limit 0.001 --dry-run").exits(0);
    assert!(preview.out.contains(" 0 unsat instances await"), "{}", preview.out);

    sandbox.wsp("run e.yaml --out out --check-time-limit 5m").exits(0);
    assert_eq!(with_status(&sandbox, "unsat")[0]["certified"], "true");
}

const SAYS_SAT: &str = "solvers: [native, {name: bare, command: [sh, -c, 'echo sat', '{file}'], plans: false}]\n";

#[test]
fn a_verified_proof_outweighs_a_bare_claim_whichever_comes_first() {
    for first in ["--solvers native", "--certify none", "--shard 1/2"] {
        let mut sandbox = Sandbox::with("e.yaml", format!("{ONE_POINT}{SAYS_SAT}"));
        use_stand_in(&mut sandbox, ACCEPTING);
        sandbox.wsp(&format!("run e.yaml --out out {first}"));
        sandbox.wsp("run e.yaml --out out").exits(1);

        assert_unsat_rows_have(&sandbox, "true", "");
        let errors = with_status(&sandbox, "error");
        assert_eq!(errors.len(), with_status(&sandbox, "unsat").len(), "{first}");
        assert!(errors.iter().all(|row| row["solver"] == "bare"), "{first}: {errors:?}");
    }
}

#[test]
fn a_checked_plan_clears_a_bare_claim_that_agrees_with_it() {
    let liar = ", {name: liar, command: [sh, -c, 'echo unsat', '{file}']}]";
    let family = "{name: free, authorisations: all}";
    let solvers = SAYS_SAT.replace("]\n", liar);
    let sandbox =
        Sandbox::with("e.yaml", format!("points: {{k: 4, n: 4}}\nfamilies: [{family}]\ninstances: 2\n{solvers}"));
    sandbox.wsp("run e.yaml --out out --solvers native,bare").exits(0);
    sandbox.wsp("run e.yaml --out out").exits(1);
    assert!(with_status(&sandbox, "error").iter().map(|row| &row["solver"]).eq(["liar", "liar"]));
}

#[test]
fn the_next_run_removes_the_proof_that_a_killed_one_left_and_no_other() {
    let family = "{name: hard, constraints: [{type: at-most, count: k}, {type: sod, count: 140}]}";
    let liar = "solvers: [{name: liar, command: [sh, -c, 'echo unsat', '{file}']}]";
    let endless = format!("points: {{k: 80, n: 10k}}\nfamilies: [{family}]\ninstances: 1\ncertify: all\n{liar}");
    let mut sandbox = Sandbox::with("endless.yaml", endless);
    sandbox.write("quick.yaml", "points: {k: 6, n: 30}\ninstances: 1\ncalibration_instances: 3");
    sandbox.write("tmp/wsp-of-the-user/notes.txt", "");
    use_stand_in(&mut sandbox, ACCEPTING);
    let has_proof = || !sandbox.shell("find tmp -name '*.pbp'").out.is_empty();

    let running = sandbox.start_watched("run endless.yaml --out endless");
    eventually("the proof is being written", has_proof);
    sandbox.wsp("run quick.yaml --out quick").exits(0);
    running.kill();
    assert!(has_proof());
    sandbox.wsp("run quick.yaml --out quick").exits(0);
    assert_eq!(sandbox.shell("ls -A tmp").out, "wsp-of-the-user\n");
}
