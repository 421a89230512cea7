//! The library, through its public interface.

mod answers;
mod families;
mod formats;
mod generator;
mod solvers;
#[path = "../support/mod.rs"]
mod support;
