//! Running experiments and reading their folders from another Rust program.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use wsp_lab::experiment::{Experiment, ExperimentError};
use wsp_lab::run::{self, Event, Options, RunError};
use wsp_lab::solve::{self, Limits, Verdict};
use wsp_lab::store::{Results, Status, StoreError};

use crate::sandbox::Sandbox;
use crate::studies::STUDY;

fn study() -> Experiment {
    Experiment::parse(STUDY, "e.yaml").unwrap()
}

#[test]
fn the_library_writes_the_rows_that_the_program_does() {
    let sandbox = Sandbox::with("e.yaml", STUDY);
    sandbox.wsp("run e.yaml --out program").exits(0);
    let finished = Mutex::new(Vec::new());
    let observer = |event: Event| {
        if let Event::PointFinished { point, .. } = event {
            finished.lock().unwrap().push(point);
        }
    };
    let outcome = run::run(&study(), &Options::new(sandbox.path("library")), &observer).unwrap();
    assert!(!outcome.was_stopped);
    assert_eq!(*finished.lock().unwrap(), study().points());
    sandbox.assert_same_results("program", "library");

    let results = Results::read(sandbox.path("program")).unwrap();
    for (run, row) in results.runs().zip(sandbox.rows("program/runs.csv")) {
        assert_eq!(run.family().unwrap(), row["family"]);
        assert_eq!(run.parameter("p").unwrap().to_string(), row["p"]);
        let verdict = solve::native(&run.recipe().unwrap().generate().unwrap(), &Limits::default()).verdict;
        assert_eq!(verdict == Verdict::Unsat, run.status() == Status::Unsat);
    }
    let counts: Vec<String> = results.transitions().map(|transition| transition.count().to_string()).collect();
    assert_eq!(counts, sandbox.column("program/pt.csv", "count"));
}

#[test]
fn a_cancelled_run_keeps_its_rows_and_is_continued() {
    let sandbox = Sandbox::new();
    let experiment =
        Experiment::parse("points: {k: 9, n: 40}\nfamilies: [{name: a, constraints: [{type: sod, count: 9}]}]", "")
            .unwrap();
    let cancel = Arc::new(AtomicBool::new(false));
    let solves = AtomicUsize::new(0);
    let cancel_after_ten = |event: Event| {
        if matches!(event, Event::Advanced) && solves.fetch_add(1, Ordering::SeqCst) == 9 {
            cancel.store(true, Ordering::SeqCst);
        }
    };
    let options = Options::new(sandbox.path("out")).jobs(1);
    let stopped = run::run(&experiment, &options.clone().cancelled_by(cancel.clone()), &cancel_after_ten).unwrap();
    assert!(stopped.was_stopped);
    assert_eq!(sandbox.rows("out/runs.csv").len(), 10);
    assert_eq!(run::run(&experiment, &options, &|_| {}).unwrap().results.runs().count(), 100);
}

#[test]
fn errors_can_be_told_apart() {
    let sandbox = Sandbox::new();
    let run_text =
        |text: &str| run::run(&Experiment::parse(text, "").unwrap(), &Options::new(sandbox.path("out")), &|_| {});
    assert!(matches!(Experiment::load(sandbox.path("none.yaml")), Err(ExperimentError::Unreadable(_))));
    let invalid = Experiment::parse("seed: 1\nponts: 3", "e.yaml");
    assert!(matches!(invalid, Err(ExperimentError::Invalid { diagnostic, .. }) if diagnostic.line() == 2));
    assert!(matches!(Results::read(sandbox.path("out")), Err(StoreError::NoResults(_))));

    let tiny = "points: {k: 6, n: 30}\ninstances: 1\n";
    let absent = run_text(&format!("{tiny}solvers: [{{name: absent, command: [no-such-solver]}}]"));
    assert!(matches!(absent, Err(RunError::SolversMissing(causes)) if causes.len() == 1));
    run_text(tiny).unwrap();
    let reseeded = run_text(&format!("{tiny}seed: 2"));
    assert!(matches!(reseeded, Err(RunError::Store(StoreError::Incomparable { only_times: false, .. }))));
    sandbox.write("out/runs.csv", "not a table\n");
    assert!(matches!(Results::read(sandbox.path("out")), Err(StoreError::File(message)) if message.contains("line 1")));
}

/// While an experiment runs, its rows are in the order in which they were made.
#[test]
fn the_runs_of_cheap_points_are_mixed_so_that_drift_moves_them_alike() {
    let family = "{name: a, constraints: [{type: sod, count: 1}]}";
    let text = format!("points: {{k: 4, n: [4, 5, 6]}}\nfamilies: [{family}]\ninstances: 30");
    let sandbox = Sandbox::new();
    let in_order = Mutex::new(Vec::new());
    let observer = |event: Event| {
        if matches!(event, Event::PointFinished { .. }) {
            *in_order.lock().unwrap() = sandbox.column("out/runs.csv", "n");
        }
    };
    run::run(&Experiment::parse(&text, "").unwrap(), &Options::new(sandbox.path("out")).jobs(1), &observer).unwrap();
    let in_order = in_order.into_inner().unwrap();
    for third in in_order.chunks(30) {
        assert_eq!(third.iter().filter(|n| *n == "4").count(), 10, "{in_order:?}");
    }
}
