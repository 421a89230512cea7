//! Doing what a results folder lacks.
//!
//! What is left to do is always worked out from the rows on disk, so running again is the only way to resume.

mod calibration;
pub(crate) mod export;
pub(crate) mod frontier;
pub(crate) mod plan;
pub(crate) mod progress;
pub(crate) mod runner;
pub(crate) mod session;
pub(crate) mod slurm;
