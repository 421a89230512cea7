//! Says which of a folder's runs have no verdict, and what to do about them.

use std::path::Path;

use super::Exit;
use super::progress::{report_trouble, say};
use crate::race::Status;
use crate::run::failures;
use crate::store::Store;
use crate::store::rows::RunRow;
use crate::system::files::shell_word;

const MOST_FAILURES_SHOWN: usize = 10;

/// How many lines [`account_for_failures`] prints.
pub(super) fn lines_on_failures(store: &Store) -> usize {
    let with = |status| store.tables.all_runs().filter(|row| row.status == status).count();
    let kinds = [Status::Timeout, Status::Memout, Status::Error].into_iter().filter(|&status| with(status) > 0);
    kinds.count() + 2 * with(Status::Error).min(MOST_FAILURES_SHOWN) + lines_on_checks(store).iter().flatten().count()
}

/// What is to be said of the unsat runs that are certified, and of those whose check was not finished.
fn lines_on_checks(store: &Store) -> [Option<String>; 2] {
    let unsat = || store.tables.all_runs().filter(|row| row.status == Status::Unsat);
    let with =
        |certified| Some(unsat().filter(|row| row.certified == Some(certified)).count()).filter(|&runs| runs > 0);
    [
        with(true).map(|runs| format!("{runs} of {} unsat runs are certified by VeriPB.", unsat().count())),
        with(false).map(|runs| {
            format!("{runs} of the unsat runs stay uncertified: `detail` says why. --retry-failed checks them again.")
        }),
    ]
}

/// `source` is the experiment's file, if that is known.
pub(super) fn account_for_failures(store: &Store, source: Option<&Path>) -> Exit {
    let total = store.tables.all_runs().count();
    let with = |status| store.tables.all_runs().filter(move |row| row.status == status);
    for (status, words) in [
        (Status::Timeout, "timed out. A longer --time-limit"),
        (Status::Memout, "ran out of memory. A higher --memory-limit"),
    ] {
        if let count @ 1.. = with(status).count() {
            report_trouble(format!("{count} of {total} runs {words} retries just those."));
        }
    }
    let [certified, uncertified] = lines_on_checks(store);
    certified.into_iter().for_each(say);
    uncertified.into_iter().for_each(report_trouble);

    let failed = with(Status::Error).count();
    if failed == 0 {
        return Exit::Answered;
    }
    for row in with(Status::Error).take(MOST_FAILURES_SHOWN) {
        report_trouble(format!("FAILED: {} on {}: {}", row.solver, row.instance_name(), row.detail));
        report_trouble(format!("  repeat it: {}", repeating_command(store, row, source)));
    }
    report_trouble(format!(
        "error: {failed} of {total} runs failed. Instances and output are in {}. --retry-failed runs them again.",
        failures::folder(&store.root).display()
    ));
    Exit::Failed
}

fn repeating_command(store: &Store, row: &RunRow, source: Option<&Path>) -> String {
    let word = |path: &Path| shell_word(&path.to_string_lossy());
    let instance = word(&failures::find_saved_instance(&store.root, row));
    if row.has_refused_proof() {
        return format!("wsp verify {instance} {}", word(&failures::saved_proof(&store.root, row)));
    }
    let command = format!("wsp solve {instance} --solver={}", shell_word(&row.solver));
    if store.manifest.custom_solvers.contains_key(&*row.solver) {
        format!("{command} --experiment {}", source.map_or("YOUR.yaml".into(), word))
    } else {
        command
    }
}
