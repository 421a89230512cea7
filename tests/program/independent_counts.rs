//! Families of one's own give the counts and quartiles that an independent implementation found.

use std::path::Path;

use crate::reference_studies::{FIREWALL, GENERATED, Study, WITH_ATTRIBUTES};
use crate::sandbox::Sandbox;

/// The standard error of a quartile of 1,000 normal thresholds, in interquartile ranges.
const STANDARD_ERROR: f64 = 0.032;

fn assert_agrees(study: &Study, sandbox: &Sandbox) {
    sandbox.write("e.yaml", study.experiment());
    sandbox.wsp("run e.yaml --out out").exits(0);
    let row = &sandbox.rows("out/pt.csv")[0];
    // Three standard errors of the difference between two samples, and one constraint for rounding.
    let tolerance = 3.0 * STANDARD_ERROR * f64::from(study.counts[2] - study.counts[0]) * 2_f64.sqrt() + 1.0;
    for (column, expected) in ["count_sat75", "count", "count_sat25"].into_iter().zip(study.counts) {
        let found: u32 = row[column].parse().unwrap();
        assert!(
            f64::from(found.abs_diff(expected)) <= tolerance,
            "{}: {column} is {found}, not {expected}",
            study.name
        );
    }
}

#[test]
fn generated_rights() {
    for study in &GENERATED {
        assert_agrees(study, &Sandbox::new());
    }
}

#[test]
fn constraints_by_attributes() {
    for study in &WITH_ATTRIBUTES {
        assert_agrees(study, &Sandbox::new());
    }
}

#[test]
#[ignore = "needs the corpus"]
fn real_rights_from_the_corpus() {
    let corpus = std::env::var_os("WSP_CORPUS").expect("WSP_CORPUS names the corpus");
    let rights = std::fs::read(Path::new(&corpus).join("rights/fire1.txt")).unwrap();
    assert_agrees(&FIREWALL, &Sandbox::with("fire1.txt", rights));
}
