//! Says which of a folder's runs have no verdict, and what to do about them.

use std::path::Path;

use super::Exit;
use super::progress::say;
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
    kinds.count() + 2 * with(Status::Error).min(MOST_FAILURES_SHOWN) + lines_on_checks(store).len()
}

fn lines_on_checks(store: &Store) -> Vec<String> {
    let unsat = || store.tables.all_runs().filter(|row| row.status == Status::Unsat);
    let with = |certified| unsat().filter(|row| row.certified == Some(certified)).count();
    let mut lines = Vec::new();
    if let certified @ 1.. = with(true) {
        lines.push(format!("{certified} of {} unsat runs are certified by VeriPB.", unsat().count()));
    }
    if let uncertified @ 1.. = with(false) {
        lines.push(format!(
            "{uncertified} of the unsat runs stay uncertified: `detail` says why. --retry-failed checks them again."
        ));
    }
    lines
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
            say(format!("{count} of {total} runs {words} retries just those."));
        }
    }
    lines_on_checks(store).into_iter().for_each(say);

    let failed = with(Status::Error).count();
    if failed == 0 {
        return Exit::Answered;
    }
    for row in with(Status::Error).take(MOST_FAILURES_SHOWN) {
        say(format!("FAILED: {} on {}: {}", row.solver, row.instance_name(), row.detail));
        say(format!("  repeat it: {}", repeating_command(store, row, source)));
    }
    say(format!(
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
