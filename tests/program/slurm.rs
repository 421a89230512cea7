//! `wsp submit`, on a private one-node Slurm cluster.

use std::process::Command;

use crate::generators;
use crate::sandbox::{Ended, PROJECT, Sandbox, eventually};
use crate::stand_ins::{build_shim, write_executable};

const SIX_INSTANCES: &str = "points: {k: 10, n: 10k}\ninstances: 6\ncalibration_instances: 10\n";
const UNSAT: &str = "#Steps: 2\n#Users: 1\n#Constraints: 1\nsod scope 1 2\n";

/// Opens every scenario. `queued` counts the jobs in the queue, whatever the site hides.
const PREAMBLE: &str = r#"
set -eu
real_squeue=$(command -v squeue)
real_scancel=$(command -v scancel)
queued() { "$real_squeue" --noheader | wc -l; }
await_empty_queue() { until [ "$(queued)" = 0 ]; do sleep 0.2; done; }
cancel_all() { "$real_scancel" --user "$(id -un)"; await_empty_queue; }
submit() { "$WSP" submit e.yaml --out out --shards 6 "$@"; }
"#;

/// A bash script that runs beside a cluster of its own.
fn on_cluster(sandbox: &Sandbox, scenario: &str) -> Command {
    let mut command = sandbox.program("timeout");
    command.args(["600", &format!("{PROJECT}/.ci/with-slurm"), "bash", "-c", &format!("{PREAMBLE}{scenario}")]);
    // Munge refuses a socket in a private folder.
    command.env_remove("TMPDIR");
    command
}

/// Fills the folder `site` with Slurm's commands as slurm/site.py alters them.
fn install_site(sandbox: &Sandbox) {
    sandbox.copy_from_project("tests/program/slurm/site.py", "site/site.py");
    for program in ["sbatch", "scancel", "scontrol", "squeue"] {
        let wrapper = format!("#!/bin/sh\nexec python3 \"$(dirname \"$0\")/site.py\" {program} \"$@\"\n");
        write_executable(sandbox, &format!("site/{program}"), &wrapper);
    }
}

#[test]
#[ignore = "needs Slurm, munge and two cores"]
fn a_cluster_run_with_a_cancelled_and_a_requeued_task_gets_the_local_rows() {
    let experiment = "points: {k: [10, 12, 14], n: 10k}\nfamilies: [sod, ada]\ninstances: 4\n\
                      solvers: [native, {name: slow, command: [bash, solver.sh]}]\n";
    let sandbox = Sandbox::with("e.yaml", experiment);
    sandbox.write("solver.sh", include_str!("slurm/holding-solver.sh"));
    sandbox.wsp("run e.yaml --out local").exits(0);
    let ended = Ended::of(on_cluster(&sandbox, include_str!("slurm/cancel-and-requeue.sh")).env("MAX_ARRAY_SIZE", "3"));
    ended.exits(0).says(&["calibrate: 3 of 4 shards", "solve: 4 of 4 shards"]);

    sandbox.assert_same_results("local", "my results 100%");
    assert!(sandbox.read("rows-after-cancel").trim().parse::<usize>().unwrap() < sandbox.lines_in("local/runs.csv"));
    assert!(sandbox.read("job.log").contains("Comment=passed-on"));
    assert!(sandbox.read("second.log").contains("still in the queue"));
    assert!(sandbox.read("third.log").starts_with("solve: 1 of 4 shards"), "{}", sandbox.read("third.log"));
    assert!(sandbox.read("fourth.log").contains("Nothing is missing"));
    assert!(sandbox.path("my results 100%/plots/scaling-10k.svg").exists());
}

#[test]
#[ignore = "needs Slurm and munge"]
fn a_cluster_continues_a_killed_run_with_a_generator() {
    let sandbox = generators::with_generator("", &format!("families: [{}]", generators::FAMILY));
    sandbox.wsp("run e.yaml --out local").exits(0);
    let running = sandbox.start_watched("run e.yaml --out out");
    eventually("there are verdicts", || sandbox.lines_in("out/pt-verdicts.csv") > 20);
    running.kill();
    Ended::of(&mut on_cluster(&sandbox, "\"$WSP\" submit e.yaml --out out --shards 2; await_empty_queue")).exits(0);
    sandbox.assert_same_results("local", "out");
}

#[test]
#[ignore = "needs Slurm, munge and Python"]
fn queued_jobs_are_seen_whatever_hides_them() {
    let sandbox = Sandbox::with("e.yaml", SIX_INSTANCES);
    install_site(&sandbox);
    let scenario = r#"
        PATH=$PWD/site:$PATH
        submit_twice() {
            submit -- --hold "$@"
            submit -- --hold 2>> refusals && exit 9
            cancel_all
        }
        SQUEUE_PARTITION=gpu SQUEUE_STATES=running SQUEUE_NAMES=other submit -- --hold
        SQUEUE_PARTITION=gpu SQUEUE_STATES=running SQUEUE_NAMES=other submit 2>> refusals && exit 9
        cancel_all
        SITE=hidden submit_twice
        submit_twice --quiet
        submit_twice -HQ
        export SITE=clusters
        submit_twice -M east
        SBATCH_CLUSTERS=east submit_twice
    "#;
    Ended::of(&mut on_cluster(&sandbox, scenario)).exits(0);
    let refusals = sandbox.read("refusals");
    assert_eq!(refusals.matches("still in the queue").count(), 6, "{refusals}");
    assert_eq!(refusals.matches("scancel --clusters=east ").count(), 2, "{refusals}");
}

#[test]
fn arguments_that_cannot_work_are_refused_before_any_job_is_sent() {
    let sandbox = Sandbox::with("e.yaml", SIX_INSTANCES);
    for (arguments, name) in [
        ("-M east,west", "--clusters"),
        ("--cluster=all", "--clusters"),
        ("-Ha1-3", "--array"),
        ("--time 5 --wrap=true", "--wrap"),
        ("--test", "--test-only"),
        ("header.sh", "`header.sh`"),
        ("--time 5 header.sh", "`header.sh`"),
        ("--time=5 -p main header.sh --hold", "`header.sh`"),
        ("--exclusive header.sh", "`header.sh`"),
        ("--hol header.sh", "`header.sh`"),
        ("-Hk header.sh", "`header.sh`"),
        ("--nice 10", "`10`"),
        ("-n1 : -n2", "`:`"),
        ("--hold -- --time=5", "`--`"),
        ("--help", "sends no job"),
        ("-HV", "sends no job"),
        ("--hold -J", "-J needs a value"),
    ] {
        let mut submit = sandbox.command(&format!("submit e.yaml --out out -- {arguments}"));
        Ended::of(submit.env("PATH", "")).exits(2).says(&[name]);
    }
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_folder_whose_path_has_a_backslash_is_refused_before_any_job_is_sent() {
    let sandbox = Sandbox::with(r"a\b/e.yaml", SIX_INSTANCES);
    for submit in [r"$WSP submit 'a\b/e.yaml' --out 'b\c'", r"cd 'a\b'; $WSP submit e.yaml --out out"] {
        sandbox.shell(&format!("PATH=; {submit}")).exits(2).says(&["backslash", "--out"]);
    }
    assert!(!sandbox.path(r"b\c").exists() && !sandbox.path(r"a\b/out").exists());
}

#[test]
#[ignore = "needs Slurm and munge"]
fn other_awkward_paths_and_separate_values_work() {
    let folder = "%j 100%% 'a' \"b\" $c `d` *;,:#é\n-e";
    let sandbox = Sandbox::with("e.yaml", "files: [one.txt]\n");
    sandbox.write("one.txt", UNSAT);
    let scenario = r#"
        "$WSP" submit e.yaml --out "$FOLDER" -- --time 5 -J 'my job' --comment
        "$WSP" submit e.yaml --out 'b\c' -- --output own.log
        await_empty_queue
    "#;
    Ended::of(on_cluster(&sandbox, scenario).env("FOLDER", folder)).exits(0);
    for out in [folder, r"b\c"] {
        assert_eq!(sandbox.column(&format!("{out}/runs.csv"), "status"), ["unsat"]);
    }
    assert!(sandbox.path(&format!("{folder}/slurm/solve-1-0.log")).exists());
}

#[test]
#[ignore = "needs Slurm and munge"]
fn arrays_fit_max_array_tasks_and_a_failed_submission_leaves_no_job() {
    let sandbox = Sandbox::with("e.yaml", SIX_INSTANCES);
    write_executable(
        &sandbox,
        "failing/sbatch",
        "#!/bin/sh\ncase $* in *-solve*) exit 1;; esac\nexec $SBATCH \"$@\"\n",
    );
    let scenario = r"
        SBATCH=$(command -v sbatch) PATH=$PWD/failing:$PATH SCANCEL_PARTITION=gpu submit -- --hold && exit 9
        await_empty_queue
        submit -- --hold
        squeue --noheader --array --name=wsp-e-solve --format=%F | sort | uniq -c | awk '{print $1}' | sort > sizes
    ";
    Ended::of(on_cluster(&sandbox, scenario).env("SCHEDULER_PARAMETERS", "bf_continue,max_array_tasks=4")).exits(0);
    assert_eq!(sandbox.read("sizes"), "2\n4\n");
}

#[test]
#[ignore = "needs Slurm, munge and Python"]
fn waiting_asks_slurm_rarely() {
    let sandbox = Sandbox::with("e.yaml", SIX_INSTANCES);
    install_site(&sandbox);
    let scenario = r#"
        touch calls
        PATH=$PWD/site:$PATH SITE_LOG=calls SQUEUE_PARTITION=gpu submit --wait -- --hold &
        until [ "$(grep -c squeue calls)" -ge 3 ] || ! kill -0 $!; do sleep 0.2; done
        cancel_all
        wait $!
    "#;
    Ended::of(&mut on_cluster(&sandbox, scenario)).exits(1).says(&["some tasks did not finish"]);
    let calls = sandbox.read("calls");
    let time_of = |call: &str| call.split(' ').next().unwrap().parse::<f64>().unwrap();
    let times: Vec<f64> = calls.lines().filter(|call| call.contains("squeue")).map(time_of).collect();
    assert!(times.len() >= 3, "{calls}");
    assert!(times[1..].windows(2).all(|pair| pair[1] - pair[0] >= 10.0), "{calls}");
}

#[test]
#[ignore = "needs Slurm and munge"]
fn tasks_use_the_solvers_that_the_submission_found() {
    let sandbox = Sandbox::with("e.yaml", "files: [one.txt]\nsolvers: [z3-pbpb, {name: mine, command: [my-solver]}]\n");
    sandbox.write("one.txt", UNSAT);
    let z3 = "#!/bin/sh\n[ $1 = --version ] && echo 'Z3 version 0.0.1' || echo unsat\n";
    write_executable(&sandbox, "my venv/bin/z3", z3);
    write_executable(&sandbox, "tools/my-solver", "#!/bin/sh\necho unsat\n");
    let scenario = r#"SBATCH_EXPORT=NONE WSP_VENV="my venv" PATH=$PWD/tools:$PATH submit; await_empty_queue"#;
    Ended::of(&mut on_cluster(&sandbox, scenario)).exits(0);
    assert_eq!(sandbox.column("out/runs.csv", "status"), ["unsat", "unsat"]);
}

#[test]
#[ignore = "needs Slurm, munge and two physical cores"]
fn a_task_makes_one_run_at_a_time_on_each_physical_core() {
    let sandbox = Sandbox::with("e.yaml", "files: [set]\nsolvers: [{name: mine, command: [bash, solver.sh]}]\n");
    sandbox.write("set/1.txt", UNSAT);
    sandbox.write("set/2.txt", format!("{UNSAT}\n").replace("1 2", "2 1"));
    // Each run waits for the other to start, but only as long as it is given. Those that meet say so.
    let solver = r#"
        touch "running/$$"
        until (($(ls running | wc -l) == 2)) || [ -e "met-$CORES" ] || ((SECONDS >= PATIENCE)); do sleep 0.05; done
        (($(ls running | wc -l) == 2)) && touch "met-$CORES"
        rm "running/$$"
        echo unsat
    "#;
    sandbox.write("solver.sh", solver);
    let scenario = r#"
        mkdir running
        run() { "$WSP" submit e.yaml --out "$CORES" --shards 1 -- --cpus-per-task=2; }
        CORES=two PATIENCE=100 run
        await_empty_queue
        CORES=one PATIENCE=3 LD_PRELOAD=$HYPERTHREADS run
        await_empty_queue
    "#;
    Ended::of(on_cluster(&sandbox, scenario).env("HYPERTHREADS", build_shim(&sandbox, "hyperthreads", &[]))).exits(0);
    assert!(sandbox.path("met-two").exists());
    assert!(!sandbox.path("met-one").exists());
    assert_eq!(sandbox.column("one/runs.csv", "status"), ["unsat", "unsat"]);
}
