//! Errors and warnings that point at a line.

use std::fmt;

const LONGEST_EXCERPT: usize = 100;
const LONGEST_MESSAGE: usize = 600;

/// What is wrong with a text, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    line: usize,
    excerpt: String,
    message: String,
}

impl Diagnostic {
    /// `text` is the line's content, which is shown below the message unless it is empty.
    pub(crate) fn new(line: usize, text: &str, message: impl AsRef<str>) -> Self {
        let excerpt = printable(text.trim(), LONGEST_EXCERPT);
        let message = printable(message.as_ref(), LONGEST_MESSAGE);
        Self { line, excerpt, message }
    }

    /// The line, counted from 1.
    #[must_use]
    pub fn line(&self) -> usize {
        self.line
    }

    /// The cause, and the fix where one is known.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.message
    }

    /// For a text that a program made, whose lines would mean nothing to the reader.
    #[cfg(feature = "harness")]
    pub(crate) fn without_line(&self) -> String {
        if self.excerpt.is_empty() { self.message.clone() } else { format!("{}\n  at {}", self.message, self.excerpt) }
    }
}

/// A file's text must neither flood a terminal nor send it control codes.
pub(crate) fn printable(text: &str, longest: usize) -> String {
    let mut shown: String = text.chars().take(longest).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(longest).is_some() {
        shown.push('…');
    }
    shown
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)?;
        if !self.excerpt.is_empty() {
            write!(f, "\n  {} | {}", self.line, self.excerpt)?;
        }
        Ok(())
    }
}

impl std::error::Error for Diagnostic {}
