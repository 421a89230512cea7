//! The library, through its public interface.

mod answers;
mod families;
mod formats;
mod generator;
mod solvers;
#[path = "../support/strategies.rs"]
mod strategies;
#[path = "../support/mod.rs"]
mod support;

use wsp_lab::model;
