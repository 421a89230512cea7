//! Decides an external solver's status and times, from its supervisor's report and its own answer.

use super::RowCause;
use super::answer::{self, SolverOutput, StatedVerdict};
use super::last_words::{last_line, says_out_of_memory};
use super::measurement::{Allowance, Measurement, Status};
use crate::system::job::{Ending, JobReport, Ready};

const KEPT_OUTPUT_BYTES: usize = 1 << 13;
/// A solver's own solve time is believed unless it passes the measured CPU time by more than this.
const OWN_TIME_SLACK_SECONDS: f64 = 0.1;
/// A solver that says it gave up, with this share of the CPU limit used, did so because of the limit.
const NEARLY_ALL: f64 = 0.9;
/// So little CPU time may count as start-up or as solving, and no one would know the difference.
const NEGLIGIBLE_SECONDS: f64 = 0.05;
/// So much output in the marker's own write shows that a full buffer pushed the marker out.
const FULL_BUFFER_BYTES: usize = 512;

/// One finished run of an external solver.
pub(super) struct FinishedRun<'a> {
    pub report: &'a JobReport,
    pub answer: SolverOutput,
    pub allowance: &'a Allowance,
    /// The ready marker that it was to print.
    pub marker: Option<&'a str>,
    /// Whether it is known to flush the marker.
    pub flushes_marker: bool,
    /// Whether its command gives it the time limit.
    pub knows_time_limit: bool,
}

impl FinishedRun<'_> {
    pub fn measure(self) -> Measurement {
        let report = self.report;
        let startup_seconds = self.startup_seconds();
        let after_startup = (report.cpu_seconds - startup_seconds.unwrap_or(0.0)).max(0.0);
        let (result, detail) = self.classify();
        let status = result.unwrap_or_else(RowCause::status);

        Measurement {
            status,
            cause: result.err(),
            solve_seconds: self.own_solve_seconds().unwrap_or(after_startup),
            encode_seconds: None,
            startup_seconds,
            wall_seconds: report.wall_seconds,
            nodes: self.answer.nodes,
            peak_memory_bytes: Some(report.peak_memory_bytes),
            detail,
            output: both_streams(tail(&report.stdout), tail(&report.stderr)),
            plan: self.answer.plan.filter(|_| status == Status::Sat),
            ..Measurement::default()
        }
    }

    /// Whether it may have stopped by its own clock, which goes on during a suspension, before its time was up.
    pub fn was_cut_short_by_suspension(&self) -> bool {
        let Some(limit) = self.time_limit() else { return false };
        let report = self.report;
        report.wall_seconds < limit
            && report.wall_seconds + report.suspended_seconds >= limit
            && self.classify().0.is_err_and(|cause| cause.status() == Status::Error)
    }

    fn time_limit(&self) -> Option<f64> {
        self.allowance.limits.time.map(|limit| limit.as_secs_f64())
    }

    fn own_solve_seconds(&self) -> Option<f64> {
        self.answer.solve_seconds.filter(|&seconds| seconds <= self.report.cpu_seconds + OWN_TIME_SLACK_SECONDS)
    }

    fn startup_seconds(&self) -> Option<f64> {
        let by_marker = || self.report.ready.as_ref()?.cpu_seconds.filter(|_| self.late_marker().is_none());
        self.answer.startup_seconds.or_else(by_marker)
    }

    /// The marker's arrival, if the marker sat in a buffer and so does not show when solving began.
    fn late_marker(&self) -> Option<&Ready> {
        let ready = self.report.ready.as_ref().filter(|_| !self.flushes_marker)?;
        let further_lines = ready.further_lines.trim();
        if further_lines.is_empty() {
            return None;
        }
        // What is left after a marker that came at the end is the freeing of memory, which grows with the run.
        let cpu_after = self.report.cpu_seconds - ready.cpu_seconds?;
        let came_at_the_end = cpu_after < NEGLIGIBLE_SECONDS.max(self.report.cpu_seconds / 10.0);
        let came_with_verdict = further_lines.lines().any(answer::states_verdict);
        (came_at_the_end || came_with_verdict || further_lines.len() >= FULL_BUFFER_BYTES).then_some(ready)
    }

    /// The verdict or the cause that there is none, and the row's `detail`.
    fn classify(&self) -> (Result<Status, RowCause>, String) {
        let report = self.report;
        let is_over_memory = self.allowance.memory_bytes.is_some_and(|limit| report.peak_memory_bytes > limit);
        let (cause, detail) = match (&report.ending, &self.answer.stated) {
            (Ending::NotStarted(cause), _) => (RowCause::NotStarted, format!("it could not be started: {cause}")),
            (Ending::CpuLimit, _) => (RowCause::TimeLimit, String::new()),
            (Ending::WallLimit, _) => (RowCause::WallLimit, "reached the wall-time limit".into()),
            (Ending::MemoryLimit, _) => (RowCause::MemoryLimit, String::new()),
            _ if is_over_memory => (RowCause::MemoryLimit, String::new()),
            (Ending::Exited(_), Ok(Some(StatedVerdict::Sat))) => return self.classify_verdict(Status::Sat),
            (Ending::Exited(_), Ok(Some(StatedVerdict::Unsat))) => return self.classify_verdict(Status::Unsat),
            _ if says_out_of_memory(tail(&report.stdout)) || says_out_of_memory(tail(&report.stderr)) => {
                (RowCause::OutOfMemory, self.with_last_words("it ran out of memory"))
            }
            (Ending::Exited(_), Err(unusable)) => (RowCause::NoVerdict, unusable.to_string()),
            _ if self.has_used_its_time() => {
                (RowCause::OwnTimeLimit, self.with_last_words("it stopped at its own limit"))
            }
            (Ending::Signalled(signal), _) => {
                (RowCause::Signal, self.with_last_words(&format!("it was ended by signal {signal}")))
            }
            (_, Ok(Some(StatedVerdict::Unknown))) => {
                (RowCause::NoVerdict, self.with_last_words("it gave up before the time limit"))
            }
            (Ending::Exited(code), Ok(None)) => {
                (RowCause::NoVerdict, self.with_last_words(&format!("it exited with {code} and no verdict")))
            }
        };
        (Err(cause), detail)
    }

    /// A verdict stands unless its time is unknown.
    fn classify_verdict(&self, verdict: Status) -> (Result<Status, RowCause>, String) {
        let times_itself = self.own_solve_seconds().is_some() || self.answer.startup_seconds.is_some();
        let mut remarks = Vec::new();
        if let (Some(marker), Some(ready), false) = (self.marker, self.late_marker(), times_itself)
            && ready.cpu_seconds.is_some_and(|seconds| seconds > NEGLIGIBLE_SECONDS)
        {
            let late = format!("its ready marker `{marker}` came late, together with later output");
            if ready.is_one_write {
                let advice = "flush standard output straight after the marker's line";
                return (
                    Err(RowCause::LateMarker),
                    format!("{late}, so start-up cannot be told from solving: {advice}"),
                );
            }
            remarks.push(format!("{late}, so start-up counts as solving"));
        }
        remarks.extend(last_line(&self.report.stderr).map(|line| format!("standard error: {line}")));
        (Ok(verdict), remarks.join("; "))
    }

    /// Solvers keep their own limits by the clock, and have many ways to say that one has passed. So the words do not
    /// decide, but the time does.
    fn has_used_its_time(&self) -> bool {
        let Some(limit) = self.time_limit() else { return false };
        let report = self.report;
        // A solver that is given the limit counts from its own start. For the others, a slow start-up is no time-out.
        let seconds_by_clock = match (self.marker, &report.ready) {
            _ if self.knows_time_limit => report.wall_seconds,
            (None, _) => report.wall_seconds,
            (Some(_), Some(ready)) => report.wall_seconds - ready.wall_seconds,
            (Some(_), None) => 0.0,
        };
        let gave_up = self.answer.stated == Ok(Some(StatedVerdict::Unknown));
        seconds_by_clock >= limit
            || gave_up && (report.wall_seconds >= limit || report.cpu_seconds >= NEARLY_ALL * limit)
    }

    fn with_last_words(&self, what_happened: &str) -> String {
        match last_line(&self.report.stderr).or_else(|| last_line(&self.report.stdout)) {
            Some(words) => format!("{what_happened}: {words}"),
            None => what_happened.into(),
        }
    }
}

fn tail(text: &str) -> &str {
    &text[text.ceil_char_boundary(text.len().saturating_sub(KEPT_OUTPUT_BYTES))..]
}

pub(super) fn both_streams(stdout: &str, stderr: &str) -> String {
    format!("--- standard output ---\n{stdout}\n--- standard error ---\n{stderr}")
}
