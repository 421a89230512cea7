//! The modules of release 0.2.0 that need the feature `harness`. Never edit this file: see mod.rs.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use wsp_lab::calibrate::Note;
use wsp_lab::experiment::{Experiment, ExperimentError, Point};
use wsp_lab::format::{Diagnostic, read_instance};
use wsp_lab::generate::Recipe;
use wsp_lab::run::{Event, Observer, Options, Outcome, RunError, run};
use wsp_lab::solve::Limits;
use wsp_lab::store::{Results, Run, Status, StoreError, Transition};
use wsp_lab::verify::{Check, Checker, Finding, VerifyError};

use super::{Folder, veripb};

implements!([Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static] for
    Experiment, ExperimentError, Point, Event<'static>, Options, Outcome, RunError, Results, Run<'static>, Status,
    StoreError, Transition<'static>, Check, Checker, Finding, VerifyError);
implements!([Clone] for Experiment, ExperimentError, Options, Check, Checker, Finding);
implements!([Copy] for Point, Event<'static>, Run<'static>, Status, Transition<'static>);
implements!([PartialEq] for Experiment);
implements!([Eq] for ExperimentError, Finding);
implements!([Ord + Display] for Point);
implements!([Eq + Default + Display + Hash] for Status);
implements!([Error] for ExperimentError, RunError, StoreError, VerifyError);
implements!([From<StoreError>] for RunError);

/// Compiles only if each variant has these fields, and can be built unless it is `#[non_exhaustive]`.
fn variants(text: fn() -> String, store: StoreError, experiment: ExperimentError, event: Event<'_>) {
    match store {
        StoreError::InUse { folder, signature, .. } => drop::<(PathBuf, Option<PathBuf>)>((folder, signature)),
        StoreError::Incomparable { folder, differences, only_times, .. } => {
            drop::<(PathBuf, Vec<String>, bool)>((folder, differences, only_times))
        }
        StoreError::NewerFormat { manifest, version, .. } => drop::<(PathBuf, u64)>((manifest, version)),
        _ => {}
    }
    if let ExperimentError::Invalid { file, diagnostic, .. } = experiment {
        let _: (String, Diagnostic) = (file, diagnostic);
    }
    match event {
        Event::Started { label, solves, .. } => drop::<(&str, Option<usize>)>((label, solves)),
        Event::PointFinished { point, spent, .. } => drop::<(Point, Duration)>((point, spent)),
        _ => {}
    }
    let _ = [Event::Planned(&[Point { k: 1_usize, n: 1_usize }]), Event::Advanced, Event::Note(""), Event::Warning("")];
    let _ = [RunError::SolversMissing(vec![text()]), RunError::CheckerMissing(text()), RunError::Input(text())];
    let _ = [RunError::Store(StoreError::File(text())), RunError::System(text())];
    let _ = [VerifyError::Missing(text()), VerifyError::Input(text()), VerifyError::System(text())];
    let _ = (VerifyError::Cancelled, Finding::Refused(text()), Finding::Unfinished(text()));
    let _ = (ExperimentError::Unreadable(text()), StoreError::NoResults(PathBuf::new()));
}

/// The texts borrow the results, and not the run.
fn texts<'a>(run: Run<'a>) -> (&'a str, &'a str, Option<&'a str>) {
    (run.solver(), run.detail(), run.file())
}

#[test]
fn stored_results() {
    let folder = Folder::new("results");
    let results: Result<Results, StoreError> = Results::read(folder.0.join("study"));
    let results = results.unwrap();
    let (runs, warnings): (Vec<Run<'_>>, &[String]) = (results.runs().collect(), results.warnings());
    assert!(runs.len() == 8 && warnings.is_empty(), "{warnings:?}");
    let (run, point, dense) = (runs[0], Point { k: 6, n: 12 }, String::from("dense"));
    assert_eq!((run.family(), run.point(), texts(run)), (Some(dense.clone()), point, ("native", "", None)));
    assert_eq!(["cost", "repeat", "cause"].map(|name| run.parameter(name)), [0.4_f64, 2.0, 1.0].map(Some));
    assert_eq!((run.count(), run.instance(), run.nodes()), (Some(4_usize), 0_u64, Some(2_u64)));
    assert_eq!((run.status(), run.solve_seconds()), (Status::Sat, 0.000099_f64));
    assert_eq!((run.certified(), run.check_seconds()), (None::<bool>, None::<f64>));
    let recipe: Recipe = "k=6 n=12 model=density:share=0.4 at-most=2 bod=1 sod=4 seed=1 instance=0".parse().unwrap();
    assert_eq!(run.recipe(), Some(recipe));

    let found: Transition<'_> = results.transitions().next().unwrap();
    assert_eq!((found.family(), found.point(), found.parameter("cost")), (dense, point, Some(0.4_f64)));
    assert_eq!((found.count(), found.sat_share(), found.note()), (4_usize, Some(0.5_f64), None::<Note>));
    assert_eq!([found.interval(), found.quartiles()], [(Some(0_usize), Some(26_usize)), (Some(1), Some(16))]);
    assert!(matches!(Results::read(&folder.0), Err(StoreError::NoResults(_))));

    let statuses = [Status::Sat, Status::Unsat, Status::Timeout, Status::Memout, Status::Error];
    let words = statuses.map(|status| format!("{} {status}", status as usize));
    assert_eq!(words.join(" "), "0 sat 1 unsat 2 timeout 3 memout 4 error");
    assert_eq!(statuses.map(Status::is_verdict), [true, true, false, false, false]);
}

#[test]
fn running_an_experiment() {
    let folder = Folder::new("running");
    let path = folder.0.join("study.yaml");
    let both: [Result<Experiment, ExperimentError>; 2] =
        [Experiment::load(&path), Experiment::parse(&folder.read("study.yaml"), &path)];
    let [experiment, parsed] = both.map(Result::unwrap);
    let parts: (&str, &[Point], &[String]) = (experiment.name(), experiment.points(), experiment.warnings());
    assert!(experiment == parsed && parts == ("study", &[Point { k: 6, n: 12 }], &[]), "{parts:?}");
    assert!(Experiment::load("quick").is_ok() && Experiment::parse("points: [", "bad.yaml").is_err());

    let options = Options::new(folder.0.join("new")).jobs(1_usize).budget(Duration::from_secs(3600));
    let options = options.cancelled_by(Arc::new(AtomicBool::new(false))).retry_failed(true);
    let solves = Mutex::new(0);
    let observer: Observer<'_> = &|event| *solves.lock().unwrap() += usize::from(matches!(event, Event::Advanced));
    let options = options.counts_from("missing").counts_from(folder.0.join("study"));
    let outcome: Result<Outcome, RunError> = run(&experiment, &options, observer);
    let Outcome { results, was_stopped, .. } = outcome.unwrap();
    assert!(!was_stopped && results.runs().count() == 8 && *solves.lock().unwrap() >= 8);
}

#[test]
#[ignore = "needs VeriPB"]
fn checking_a_proof() {
    // The library finds both programs through the environment, which only a new process can be given safely.
    let wsp = env!("CARGO_BIN_EXE_wsp");
    if std::env::var_os("WSP_COMPATIBILITY_CHILD").is_none() {
        let mut test = Command::new(std::env::current_exe().unwrap());
        test.env("WSP_COMPATIBILITY_CHILD", "1").env("WSP_PROGRAM", wsp).env("WSP_VERIPB", veripb());
        let output = test.args(["--ignored", "--exact", "release_0_2::harness::checking_a_proof"]).output().unwrap();
        return assert!(String::from_utf8_lossy(&output.stdout).contains("ok. 1 passed"), "{output:?}");
    }
    let folder = Folder::new("checking");
    let checker: Result<Checker, VerifyError> = Checker::find();
    let checker = checker.unwrap().memory_limit(4_u64 << 30);
    let instance = read_instance(folder.read("replay.txt").as_bytes()).unwrap().instance;
    let check = checker.verify(&instance, folder.0.join("replay.pbp"), &Limits::default());
    let Check { finding, seconds, output, .. } = check.unwrap();
    let parts: (&str, Option<f64>, String) = (checker.version(), seconds, output);
    assert!(finding == Finding::Verified && parts.1.is_some(), "{finding:?} {parts:?}");
    assert!(matches!(checker.verify(&instance, "missing.pbp", &Limits::default()), Err(VerifyError::Input(_))));
}
