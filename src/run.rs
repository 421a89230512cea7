//! Carrying an experiment out: calibrating, solving, and writing each row as it comes.
//!
//! What is left to do is always worked out from the rows on disk, so running again is the way to resume.
//!
//! ```
//! use wsp_lab::experiment::Experiment;
//! use wsp_lab::run::{self, Event, Options};
//!
//! let experiment = Experiment::parse("points: {k: [10, 12], n: 10k}\ninstances: 5", "small.yaml")?;
//! # let scratch = tempfile::tempdir()?;
//! # let folder = scratch.path();
//! let outcome = run::run(&experiment, &Options::new(folder), &|event| {
//!     if let Event::PointFinished { point, .. } = event {
//!         println!("{point} is done");
//!     }
//! })?;
//! assert_eq!(outcome.results.runs().count(), 10);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `wsp report FOLDER` then summarises and draws the rows. Every solver but `native` and `reference` runs under the
//! `wsp` program, which must be on the path or named by `WSP_PROGRAM`.

mod calibration;
mod certification;
mod count_source;
mod counted;
mod error;
mod events;
pub(crate) mod export;
pub(crate) mod failures;
pub(crate) mod frontier;
pub(crate) mod generated;
mod kept_output;
mod measuring;
mod missing;
mod options;
pub(crate) mod plan;
pub(crate) mod prerequisites;
mod reuse;
mod revisit;
mod runner;
mod scaling;
pub(crate) mod session;
pub(crate) mod slurm;
pub(crate) mod threads;
mod uncertified;

pub use error::RunError;
pub use events::{Event, Observer};
pub use options::Options;

use crate::experiment::Experiment;
use crate::store::Results;

/// How a call of [`run()`] ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// All that the folder holds, the rows of earlier calls included.
    pub results: Results,
    /// Whether the budget or a cancellation ended the work before it was done.
    pub was_stopped: bool,
}

/// Does what the folder lacks of the experiment. A solver that fails is no error here: its row says so.
///
/// # Errors
/// If a solver or an input is missing, the folder cannot take the experiment, or the machine fails the work. Finished
/// rows are kept in every case.
pub fn run(experiment: &Experiment, options: &Options, observer: Observer) -> Result<Outcome, RunError> {
    let ended = session::run(experiment, options, observer).map_err(RunError::classify)?;
    for doubt in ended.store.tables.doubts_about_counts() {
        observer(Event::Warning(&doubt));
    }
    Ok(Outcome { results: ended.store.into_results(), was_stopped: ended.was_stopped })
}
