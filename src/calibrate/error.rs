//! Why a calibration gives no count.

use crate::generate::RecipeError;
use crate::solve::Limits;

pub(crate) const MAX_INSTANCES: usize = 10_000_000;

/// Why a calibration gives no count.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CalibrationError {
    /// The family's instances cannot be generated.
    #[error(transparent)]
    Recipe(#[from] RecipeError),
    /// The size of the sample is out of range.
    #[error("{0} instances is outside the size limit of 1 to {MAX_INSTANCES}")]
    SampleSize(usize),
    /// The recipe has no entry at this position.
    #[error("the recipe has no constraint entry with index {0}")]
    NoSuchEntry(usize),
    /// The flag of the [`Limits`] was set.
    #[error("the work was cancelled")]
    Cancelled,
    /// The solver's plan for the instance with this recipe failed its check, which is a fault in this crate.
    #[error("the native solver gave an invalid plan for the recipe `{0}`")]
    InvalidPlan(String),
}

pub(crate) fn check_cancelled(limits: &Limits) -> Result<(), CalibrationError> {
    if limits.is_cancelled() { Err(CalibrationError::Cancelled) } else { Ok(()) }
}
