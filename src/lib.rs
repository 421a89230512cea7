//! A solver, generator and benchmark harness for the Workflow Satisfiability Problem (WSP): can users be assigned
//! to a workflow's steps within its authorisations and constraints?
//!
//! ```
//! use wsp_lab::format::read_instance;
//! use wsp_lab::model::{Step, User, violations};
//! use wsp_lab::solve::{self, Limits, Verdict};
//!
//! let text = "#Steps: 2\n#Users: 2\n#Constraints: 1\nAuthorisations u1 s1\nSeparation-of-duty s1 s2\n";
//! let instance = read_instance(text.as_bytes())?.instance;
//!
//! let Verdict::Sat(plan) = solve::native(&instance, &Limits::default()).verdict else { panic!("it has a plan") };
//! assert_eq!(plan.user(Step::new(1)), User::new(1));
//! assert!(violations(&instance, &plan).is_empty());
//! # Ok::<(), wsp_lab::format::Diagnostic>(())
//! ```
//!
//! [`workflow`] reads a real process with its names, and [`solve`] also repairs it and says who can be away.
//! [`generate`] draws random instances, and [`calibrate`] finds the count at which half of them have a plan. The
//! modules `experiment`, `run` and `store` define a whole experiment, carry it out and read its results, and `verify`
//! checks what [`prove`] writes. Those four need the feature `harness`, which is on by default. Without it the crate
//! builds in a fraction of the time.

#[doc(hidden)]
pub mod binding;
pub mod calibrate;
pub mod encode;
pub mod format;
pub mod generate;
pub mod model;
pub mod prove;
pub mod solve;
mod words;
pub mod workflow;

#[cfg(feature = "harness")]
mod cell;
#[cfg(feature = "harness")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "harness")]
pub mod experiment;
#[cfg(feature = "harness")]
mod measure;
#[cfg(feature = "harness")]
mod race;
#[cfg(feature = "harness")]
mod report;
#[cfg(feature = "harness")]
pub mod run;
#[cfg(feature = "harness")]
mod schema;
#[cfg(feature = "harness")]
mod statistics;
#[cfg(feature = "harness")]
pub mod store;
#[cfg(feature = "harness")]
mod system;
#[cfg(feature = "harness")]
mod tabular;
#[cfg(feature = "harness")]
pub mod verify;
