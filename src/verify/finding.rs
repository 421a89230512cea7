//! What the checker's run says of a proof.
//!
//! Its exit status alone says little: it is also 0 for a proof that assumes what it likes, or concludes nothing.

use super::VerifyError;
use crate::race::says_out_of_memory;
use crate::system::job::{Ending, JobReport};

const VERIFIED_LINE: &str = "s VERIFIED UNSATISFIABLE";
const LONGEST_QUOTE: usize = 300;
const OUT_OF_TIME: &str = "the check ran out of time";
const OUT_OF_MEMORY: &str = "the check ran out of memory";

/// Whether a proof holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finding {
    /// The instance has no valid plan.
    Verified,
    /// The proof does not show that, for the reason given.
    Refused(String),
    /// Time, memory or disk space ran out first, as the text says.
    Unfinished(String),
}

impl Finding {
    pub(super) fn of(report: &JobReport) -> Result<Self, VerifyError> {
        Ok(match &report.ending {
            Ending::NotStarted(cause) => return Err(VerifyError::System(cause.clone())),
            Ending::CpuLimit | Ending::WallLimit => Self::Unfinished(OUT_OF_TIME.into()),
            Ending::MemoryLimit => Self::Unfinished(OUT_OF_MEMORY.into()),
            Ending::Exited(0) => Self::of_clean_exit(report),
            _ if says_out_of_memory(&report.stderr) => Self::Unfinished(OUT_OF_MEMORY.into()),
            Ending::Signalled(signal) => Self::Unfinished(format!("VeriPB was ended by signal {signal}")),
            Ending::Exited(code) => Self::Refused(complaint(report, *code)),
        })
    }

    fn of_clean_exit(report: &JobReport) -> Self {
        let mentions_assumption = |text: &String| text.to_lowercase().contains("assumption");
        if [&report.stdout, &report.stderr].into_iter().any(mentions_assumption) {
            Self::Refused("it uses unchecked assumptions".into())
        } else if report.stdout.lines().any(|line| line.trim() == VERIFIED_LINE) {
            Self::Verified
        } else {
            Self::Refused("it does not conclude that the formula is unsatisfiable".into())
        }
    }
}

/// The checker's error message, on one line.
fn complaint(report: &JobReport, exit_code: i32) -> String {
    let message = report.stderr.split("Stack backtrace").next().unwrap_or_default();
    let words: Vec<&str> = message.trim().trim_start_matches("Error:").split_whitespace().collect();
    if words.is_empty() {
        return format!("VeriPB exited with {exit_code}");
    }
    format!("VeriPB says: {}", words.join(" ").chars().take(LONGEST_QUOTE).collect::<String>())
}
