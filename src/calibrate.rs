//! Finds the phase transition: the constraint count at which half of a family's instances are satisfiable.
//!
//! Instances are nested, so each has one threshold count at which it turns unsat. The result depends only on those
//! thresholds: not on the order of the solves, the number of threads, or how often the search was interrupted.
//!
//! ```
//! use wsp_lab::calibrate::Calibrator;
//! use wsp_lab::generate::{Authorisations, ConstraintType, Entry, Kind, Recipe};
//!
//! // One of the paper's families.
//! let found = Calibrator::new(50).family(&Recipe::new(12, 60), Kind::Sod)?;
//! assert!(found.low <= found.count && Some(found.count) <= found.high);
//! assert_eq!(found.recipe.count(Kind::Sod), found.count);
//!
//! // How many edges make a random graph on 12 vertices need more than three colours?
//! let graph = Recipe::new(12, 3)
//!     .authorised_by(Authorisations::All)
//!     .with_entry(Entry::new(ConstraintType::Sod, 0).distinct());
//! let found = Calibrator::new(50).curves(true).entry(&graph, 0)?;
//! let curve = found.curve.expect("curves were asked for");
//! assert!(curve.count_sat75 <= Some(found.count) && Some(found.count) <= curve.count_sat25);
//! # Ok::<(), wsp_lab::calibrate::CalibrationError>(())
//! ```

mod calibrator;
mod curve;
mod error;
mod growing;
mod ladder;
mod note;
mod plans_only;
mod sample;
mod search;
mod tally;
#[cfg(feature = "harness")]
mod unnested;

pub use calibrator::{Calibration, Calibrator};
pub use curve::Curve;
pub use error::CalibrationError;
pub use note::{Note, UnknownNote};
pub use plans_only::{PLANS_ONLY_WORK, PlansOnly};
pub use tally::Tally;

#[cfg(feature = "harness")]
pub(crate) use {
    error::{MAX_INSTANCES, check_cancelled},
    growing::{Growing, base_sod},
    ladder::Bounds,
    plans_only::{HeightRecords, Heights},
    unnested::Decide,
};
