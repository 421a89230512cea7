//! Instances and plans as text. This is the only place where steps and users are numbered from 1.
//!
//! Reading forgives how a file was saved or typed, but never guesses at what it means: a line is understood,
//! or it gets a warning or an error that names it.

mod attribute_line;
mod authorisations;
mod constraint_line;
mod describe;
mod diagnostic;
mod doubts;
mod header;
mod keyword;
mod limits;
mod plan;
mod read;
pub(crate) mod text;
mod tokens;
mod write;

#[doc(hidden)]
pub use describe::in_plain_words;
pub use diagnostic::Diagnostic;
pub use plan::{read_plan, write_plan};
pub use read::{Document, read_instance};
pub(crate) use write::FORMATS;
pub use write::{Format, write_instance};

pub(crate) use doubts::doubt_about_values;
pub(crate) use limits::{MAX_CONSTRAINTS, MAX_FILE_BYTES, MAX_SCOPE_STEPS, check_set_memory, sets_by_attribute};
#[cfg(feature = "harness")]
pub(crate) use {diagnostic::printable, plan::read_plan_lines};
