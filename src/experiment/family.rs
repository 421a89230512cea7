//! A user's own family: a recipe whose numbers are expressions in k, n and the experiment's parameters, or a
//! generator.
//!
//! [`FamilyReader`] reads one from YAML, once. It is then evaluated at each point of the experiment's grid.

mod definition;
mod difference;
mod evaluate;
mod expression;
mod generator;
mod read;
mod rights;
#[cfg(test)]
mod tests;

pub(crate) use definition::CustomFamily;
pub(crate) use evaluate::{Evaluated, FamilyError};
pub(crate) use expression::{is_name, transition_in};
pub(crate) use generator::{Generator, Request};
pub(crate) use read::{FamilyReader, check_parameter_name};
pub(crate) use rights::StoredFamilies;
