//! Why an experiment stops.

use crate::store::StoreError;

/// Why an experiment cannot start or go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// Some solvers are not on this machine. Each text names one, and says how to get it.
    #[error("{}\nTo go on without, name the others with --solvers.", .0.join("\n"))]
    SolversMissing(Vec<String>),
    /// The experiment certifies rows, and VeriPB is not on this machine. The text says how to get it.
    #[error("{0}\nTo go on without, give --certify none.")]
    CheckerMissing(String),
    /// An instance file or a rights file is unreadable or has changed, or a recipe gives no instance.
    #[error("{0}")]
    Input(String),
    /// The results folder cannot take the experiment.
    #[error(transparent)]
    Store(#[from] StoreError),
    /// The machine failed the work, as when a disk is full.
    #[error("{0}")]
    System(String),
}

impl RunError {
    pub(super) fn input(error: impl Into<anyhow::Error>) -> Self {
        Self::Input(format!("{:#}", error.into()))
    }

    pub(super) fn classify(error: anyhow::Error) -> Self {
        error.downcast().unwrap_or_else(|other: anyhow::Error| Self::System(format!("{other:#}")))
    }
}
