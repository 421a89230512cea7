//! Files: reading users' within a size limit, writing ours so that no reader ever sees half of one, and naming both.

mod bounded;
mod compressed;
mod names;
mod reading;
mod writing;

pub(crate) use bounded::BoundedFile;
pub(crate) use names::{shell_word, shown, slug};
pub(crate) use reading::read;
pub(crate) use writing::{check_writable, create_folder, replace};
