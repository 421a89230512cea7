//! The results that come with the project: today's program still gives them, and the figures and docs follow from them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::sandbox::{Ended, PROJECT, Row, Sandbox, generate_flags, parse_csv};

/// Keeps the sample quick on any machine.
const MOST_STEPS: usize = 45;

fn entries(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(Path::new(PROJECT).join(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn rows(folder: &Path, name: &str) -> Vec<Row> {
    fs::read_to_string(folder.join(name)).map_or(Vec::new(), |text| parse_csv(&text))
}

fn verdicts(folder: &Path) -> Vec<Row> {
    let mut runs = [rows(folder, "runs.csv"), rows(folder, "sweep.csv")].concat();
    runs.retain(|row| row["status"] == "sat" || row["status"] == "unsat");
    runs
}

/// Only the paper's families have a `rule`, and their earliest rows have no `recipe`.
fn flags_of(row: &Row) -> String {
    if row["rule"].is_empty() { format!("generate --recipe '{}'", row["recipe"]) } else { generate_flags(row) }
}

fn sandbox_with_reference() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_from_project("results/reference", "results/reference");
    sandbox
}

#[test]
fn a_sample_of_rows_is_regenerated_with_the_same_verdicts() {
    let (sandbox, mut checked) = (Sandbox::new(), BTreeMap::new());
    for folder in entries("results/reference") {
        let mut runs = verdicts(&folder);
        // The real rights are not ours to ship.
        runs.retain(|row| row["k"].parse::<usize>().unwrap() <= MOST_STEPS && !row["family"].starts_with("firewall"));
        for row in runs.iter().step_by(runs.len() / 40 + 1) {
            let flags = flags_of(row);
            let answer = sandbox.shell(&format!("$WSP {flags} | $WSP solve - --json")).exits(0).json();
            assert_eq!(answer["verdict"], row["status"], "{}: {flags}", folder.display());
            *checked.entry((row["family"].clone(), row["status"].clone())).or_insert(0) += 1;
        }
    }
    assert_eq!(checked.len(), (5 + 5) * 2, "every family with both verdicts: {checked:?}");
}

#[test]
fn all_solvers_in_all_folders_agree() {
    let mut first_verdicts = BTreeMap::new();
    let mut confirmed_by_cpsat = BTreeMap::new();
    let mut runs: Vec<Row> = entries("results/reference").iter().flat_map(|folder| verdicts(folder)).collect();
    runs.sort_by_key(|row| row["solver"] != "native");
    for row in &runs {
        let first = *first_verdicts.entry(flags_of(row)).or_insert(row);
        assert_eq!(row["status"], first["status"], "{row:?} against {first:?}");
        if first["solver"] == "native" && row["solver"] == "cpsat-pbpb" {
            *confirmed_by_cpsat.entry(&row["family"]).or_insert(0) += 1;
        }
    }
    assert!(confirmed_by_cpsat.len() == 5 && confirmed_by_cpsat.values().all(|&count| count >= 200));
}

#[test]
fn two_hundred_unsat_rows_of_all_five_families_are_certified() {
    let mut runs = verdicts(&Path::new(PROJECT).join("results/reference/scaling-10k"));
    runs.retain(|row| row["certified"] == "true");
    let families: BTreeSet<&String> = runs.iter().map(|row| &row["family"]).collect();
    assert!(runs.len() >= 200 && families.len() == 5, "{} rows of {families:?}", runs.len());
    assert!(runs.iter().any(|row| row["k"].parse::<usize>().unwrap() >= 50));
}

#[test]
fn plot_redraws_every_figure_and_summary() {
    let sandbox = sandbox_with_reference();
    let names =
        |folder: &Path| entries(folder).iter().map(|path| path.file_name().unwrap().into()).collect::<Vec<PathBuf>>();
    assert_eq!(names("plots/reference".as_ref()), names("results/reference".as_ref()));
    for name in names("results/reference".as_ref()) {
        let (results, plots) = (Path::new("results/reference").join(&name), Path::new("plots/reference").join(&name));
        sandbox.wsp(&format!("plot {}", results.display())).exits(0);
        // PNGs are too large to commit.
        let svgs = |folder: &Path| {
            names(folder)
                .into_iter()
                .filter(|name| name.extension().is_some_and(|end| end == "svg"))
                .collect::<Vec<_>>()
        };
        assert_eq!(svgs(&sandbox.path("").join(&plots)), svgs(&plots));
        let is_text = |path: &PathBuf| path.extension().is_some_and(|end| end == "svg" || end == "csv");
        for committed in [entries(plots), entries(results)].concat().into_iter().filter(is_text) {
            let redrawn = sandbox.read(committed.strip_prefix(PROJECT).unwrap().to_str().unwrap());
            assert!(redrawn == fs::read_to_string(&committed).unwrap(), "{} is stale", committed.display());
        }
    }
}

#[test]
fn an_experiment_starts_from_the_reference_counts() {
    let sandbox = sandbox_with_reference();
    sandbox
        .wsp("run scaling-10k --max-k 30 --instances 2")
        .exits(0)
        .says(&["reusing the calibration in results/reference/pt-calibrate"]);
    let (reference, own) =
        (sandbox.rows("results/reference/pt-calibrate/pt.csv"), sandbox.rows("results/scaling-10k/pt.csv"));
    let is_taken_over =
        |row: &Row| reference.iter().any(|stored| stored.iter().all(|(column, cell)| row[column] == *cell));
    assert!(own.len() == 4 * 5 && own.iter().all(is_taken_over), "{own:?}");
    assert!(!sandbox.path("results/scaling-10k/pt-thresholds.csv").exists());
}

#[test]
#[ignore = "needs Python"]
fn the_tables_in_the_docs_are_those_that_the_results_give() {
    let sandbox = sandbox_with_reference();
    sandbox.copy_from_project("docs", "docs");
    Ended::of(sandbox.program("python3").arg("-B").arg(Path::new(PROJECT).join("scripts/doc_tables.py"))).exits(0);
    for page in entries("docs").into_iter().filter(|path| path.is_file()) {
        let rewritten = sandbox.read(page.strip_prefix(PROJECT).unwrap().to_str().unwrap());
        assert_eq!(rewritten, fs::read_to_string(page).unwrap(), "run `make doc-tables`");
    }
}

#[test]
fn a_run_is_repeated_in_another_folder_with_the_nearest_counts() {
    let sandbox = sandbox_with_reference();
    for name in ["Makefile", "make", "experiments"] {
        sandbox.copy_from_project(name, name);
    }
    let repeat = |folder: &str| {
        let flags = "CARGO=true WSP=$WSP INSTANCES=2 ARGS='--max-n 180'";
        sandbox.shell(&format!("make reference-scaling-k18 REFERENCE={folder} {flags}")).exits(0)
    };

    repeat("alone").says(&["reusing the calibration in results/reference/pt-calibrate"]);
    assert_eq!(sandbox.rows("alone/scaling-k18/runs.csv").len(), 2 * 5 * 2);

    sandbox.copy_from_project("results/reference/pt-calibrate", "whole/pt-calibrate");
    repeat("whole").says(&["reusing the calibration in whole/pt-calibrate"]);
}
