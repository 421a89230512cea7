//! Folders that releases wrote. They are never regenerated: every later release must open them whole.

use crate::sandbox::{Ended, Row, Sandbox};

/// Whether a row has all the cells that it was stored with, apart from some columns.
fn keeps(stored: &Row, now: &Row, except: &[&str]) -> bool {
    stored.iter().all(|(column, value)| except.contains(&column.as_str()) || now[column] == *value)
}

/// Continues a folder with one more instance in each of its cells.
fn assert_opens_and_continues(fixture: &str, cells: usize) {
    let sandbox = Sandbox::new();
    sandbox.copy_from_project(&format!("tests/fixtures/{fixture}"), "old");
    let runs = sandbox.rows("old/runs.csv");
    let counts = sandbox.rows("old/pt.csv");
    let summary = sandbox.rows("old/summary.csv");

    sandbox.wsp("report old").exits(0);
    let summarised_again = sandbox.rows("old/summary.csv");
    assert_eq!(summarised_again.len(), cells);
    for (stored, now) in summary.iter().zip(&summarised_again) {
        assert!(keeps(stored, now, &["mean_low_seconds", "mean_high_seconds"]), "{stored:?} became {now:?}");
    }

    sandbox.wsp("run old/experiment.yaml --out old --instances 3 --allow-mixed").exits(0);
    let counts_now = sandbox.rows("old/pt.csv");
    assert!(counts.len() == counts_now.len() && counts.iter().zip(&counts_now).all(|(old, new)| keeps(old, new, &[])));
    let continued = sandbox.rows("old/runs.csv");
    assert_eq!(continued.len(), 3 * cells);
    for stored in runs {
        let now = continued.iter().find(|now| keeps(&stored, now, &[])).unwrap();
        sandbox.write("instance.txt", Ended::of(sandbox.command("generate --recipe").arg(&now["recipe"])).exits(0).out);
        assert_eq!(sandbox.wsp("solve instance.txt --json").json()["verdict"], stored["status"]);
    }
}

#[test]
fn a_folder_of_format_version_1_opens_and_continues() {
    assert_opens_and_continues("format-1", 10);
}

#[test]
fn a_folder_of_format_version_2_opens_and_continues() {
    assert_opens_and_continues("format-2", 12);
}

#[test]
fn a_table_that_was_compressed_in_place_is_made_plain_before_rows_are_appended() {
    let sandbox = Sandbox::with("e.yaml", "points: {k: 8, n: 40}\ncalibration_instances: 5\n");
    sandbox.wsp("run e.yaml --out out --instances 2").exits(0);
    sandbox.shell("gzip out/runs.csv && mv out/runs.csv.gz out/runs.csv").exits(0);
    sandbox.wsp("run e.yaml --out out --instances 2").exits(0);
    assert_eq!(sandbox.rows("out/runs.csv").len(), 2);
}
