//! Instances, plans and YAML as text. This is the only place where steps and users have names, or are numbered
//! from 1.
//!
//! Reading forgives how a file was saved or typed, but never guesses at what it means: a line is understood,
//! or it gets a warning or an error that names it.

mod attribute_line;
pub(crate) mod authorisations;
mod constraint_line;
mod describe;
mod diagnostic;
pub(crate) mod doubts;
mod header;
mod keyword;
pub(crate) mod limits;
pub(crate) mod names;
mod plan;
pub(crate) mod read;
pub(crate) mod text;
mod tokens;
mod write;
pub(crate) mod yaml;

#[doc(hidden)]
pub use describe::in_plain_words;
pub use diagnostic::Diagnostic;
pub use names::Names;
pub use plan::{read_named_plan, read_plan, write_named_plan, write_plan};
pub use read::{Document, read_instance};
pub(crate) use write::FORMATS;
pub use write::{Format, write_instance};

pub(crate) use doubts::doubt_about_values;
pub(crate) use names::Role;
pub(crate) use plan::read_partial_plan;

pub(crate) use limits::{MAX_CONSTRAINTS, MAX_FILE_BYTES, MAX_SCOPE_STEPS, check_set_memory, sets_by_attribute};
#[cfg(feature = "harness")]
pub(crate) use {diagnostic::printable, names::as_word, plan::read_plan_lines};
