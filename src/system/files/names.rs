//! Names as messages, file systems and shells need them.

use std::path::Path;

const LONGEST_SLUG: usize = 100;

/// The name of a file in messages.
pub(crate) fn shown(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// A name made safe to use as a file's name.
pub(crate) fn slug(name: &str) -> String {
    let make_safe = |c: char| if c.is_alphanumeric() || "-_+".contains(c) { c } else { '_' };
    name.chars().take(LONGEST_SLUG).map(make_safe).collect()
}

/// A word as a POSIX shell needs it to be written.
pub(crate) fn shell_word(word: &str) -> String {
    let needs_no_quotes = |c: char| c.is_ascii_alphanumeric() || "-_./=,:+".contains(c);
    if !word.is_empty() && word.chars().all(needs_no_quotes) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
