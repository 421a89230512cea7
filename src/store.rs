//! A results folder: its rows, and the manifest that says what made them.
//!
//! ```
//! use wsp_lab::store::{Results, Status};
//!
//! # let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1");
//! let results = Results::read(folder)?;
//! for transition in results.transitions() {
//!     println!("{} turns unsat near {} at {}", transition.family(), transition.count(), transition.point());
//! }
//!
//! let run = results.runs().find(|run| run.status() == Status::Unsat).expect("about half are unsat");
//! let instance = run.recipe().expect("it was generated").generate()?;
//! assert_eq!(instance.step_count(), run.point().k);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod cross_check;
mod doubts;
mod error;
mod layout;
mod lock;
pub(crate) mod manifest;
mod migration;
mod numbers;
mod results;
pub(crate) mod rows;
mod shards;
mod spreadsheet;
pub(crate) mod table;
mod tables;
mod view;
mod writer;

pub use error::StoreError;
pub use results::Results;
pub(crate) use shards::{Shard, shard_folders};
pub(crate) use tables::{Counts, Tables};
pub use view::{Run, Transition};
pub(crate) use writer::Store;

pub use crate::race::Status;

/// Holds the results folders that come with the project.
pub(crate) const REFERENCE_RESULTS: &str = "results/reference";
