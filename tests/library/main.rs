//! The library, through its public interface.

mod answers;
mod attributes;
mod counting;
mod distributions;
mod estimates;
mod families;
mod formats;
mod generator;
mod proofs;
mod questions;
mod resuming;
mod rights;
mod solvers;
#[path = "../support/strategies.rs"]
mod strategies;
#[path = "../support/mod.rs"]
mod support;
#[path = "../support/veripb.rs"]
mod veripb;
mod workflows;

use wsp_lab::model;
