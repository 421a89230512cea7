//! Public instances with known verdicts, in the folder that `WSP_CORPUS` names.

use std::path::PathBuf;

use wsp_lab::format::read_instance;

use crate::encodings::GENERAL_SOLVERS;
use crate::sandbox::{Ended, Sandbox, parse_csv};

/// Each file with its verdict.
fn corpus() -> Vec<(PathBuf, String)> {
    let folder = PathBuf::from(std::env::var_os("WSP_CORPUS").expect("WSP_CORPUS names the corpus"));
    let rows = parse_csv(&std::fs::read_to_string(folder.join("expected.csv")).unwrap());
    assert_eq!(rows.len(), 104);
    rows.iter().map(|row| (folder.join(&row["file"]), row["verdict"].clone())).collect()
}

fn assert_verdicts(solver: &str, expected: &[(PathBuf, String)]) {
    let sandbox = Sandbox::new();
    let files = expected.iter().map(|(file, _)| file);
    let ended = Ended::of(sandbox.command("solve --csv --solver").arg(solver).args(files)).exits(0);
    let rows = parse_csv(&ended.out);
    let found: Vec<_> = rows.iter().map(|row| (PathBuf::from(&row["file"]), row["verdict"].clone())).collect();
    assert_eq!(found, expected, "{solver}");
}

#[test]
#[ignore = "needs the corpus"]
fn native_gets_every_verdict() {
    assert_verdicts("native", &corpus());
}

#[test]
#[ignore = "needs the corpus"]
fn published_plans_are_accepted() {
    let sandbox = Sandbox::new();
    let mut checked = 0;
    for (file, _) in corpus().into_iter().filter(|(_, verdict)| verdict == "sat") {
        let plan = file.with_file_name(format!("{}-solution.txt", file.file_stem().unwrap().display()));
        if plan.exists() {
            Ended::of(sandbox.command("check").args([file, plan])).exits(0);
            checked += 1;
        }
    }
    assert_eq!(checked, 47);
}

#[test]
#[ignore = "needs the corpus and real solvers"]
fn every_solver_gets_the_verdicts_of_the_files_with_up_to_ten_steps() {
    let mut files = corpus();
    files.retain(|(file, _)| read_instance(&std::fs::read(file).unwrap()).unwrap().instance.step_count() <= 10);
    assert!(files.len() > 60, "{}", files.len());
    std::thread::scope(|scope| {
        for half in GENERAL_SOLVERS.chunks(GENERAL_SOLVERS.len().div_ceil(2)) {
            scope.spawn(|| half.iter().for_each(|solver| assert_verdicts(solver, &files)));
        }
    });
    assert_verdicts("reference", &files);
}

#[test]
#[ignore = "needs the corpus and VeriPB"]
fn veripb_accepts_the_proofs_of_the_unsat_files_with_up_to_forty_steps() {
    let sandbox = Sandbox::new();
    let mut verified = 0;
    for (file, _) in corpus().into_iter().filter(|(_, verdict)| verdict == "unsat") {
        if read_instance(&std::fs::read(&file).unwrap()).unwrap().instance.step_count() <= 40 {
            Ended::of(sandbox.command("solve --proof p.pbp").arg(&file)).exits(0);
            Ended::of(sandbox.command("verify").arg(&file).arg("p.pbp")).exits(0);
            verified += 1;
        }
    }
    assert!(verified >= 30, "{verified}");
}
