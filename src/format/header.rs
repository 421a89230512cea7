//! The lines `#Steps: k`, `#Users: n` and `#Constraints: c` that open an instance file, in any order.

use super::Diagnostic;
use super::limits::{MAX_CONSTRAINTS, check_set_memory};
use super::tokens::{Cursor, Size, Token};
use crate::model::Instance;

/// A number in the header, and its line.
#[derive(Clone, Copy)]
struct DeclaredCount {
    count: usize,
    line: usize,
}

/// What the header has declared so far.
#[derive(Default)]
pub(super) struct InstanceHeader {
    steps: Option<DeclaredCount>,
    users: Option<DeclaredCount>,
    constraints: Option<DeclaredCount>,
}

impl InstanceHeader {
    /// Reads the line if it is part of the header, and says whether it is. A comment may start with the same word.
    pub fn read_line(&mut self, line: usize, text: &str) -> Result<bool, String> {
        let mut cursor = Cursor::new(text.trim_start_matches([' ', '#', '"']), Size::default());
        let (name, field) = if cursor.skip_word("Steps") {
            ("Steps", &mut self.steps)
        } else if cursor.skip_word("Users") {
            ("Users", &mut self.users)
        } else if cursor.skip_word("Constraints") {
            ("Constraints", &mut self.constraints)
        } else {
            return Ok(false);
        };
        let has_colon = cursor.skip_symbol(':') || cursor.skip_symbol('=');
        let has_digits = matches!(cursor.next, Token::Number(_) | Token::Garbled(_));
        // Such a line cannot be a comment, so it is an error if it is not understood.
        let is_surely_header = field.is_none() && has_colon && has_digits;
        if cursor.ends_sentence() && !is_surely_header {
            return Ok(false);
        }
        let count = match cursor.number("a whole number").and_then(|count| cursor.end().map(|()| count)) {
            Ok(count) => count,
            Err(cause) if is_surely_header => {
                return Err(format!("{cause}. Write `#{name}:` and one number, in digits alone"));
            }
            Err(_) => return Ok(false),
        };
        if let Some(first) = field.replace(DeclaredCount { count, line }) {
            return Err(format!("#{name} was already given on line {}. A file holds one instance", first.line));
        }
        self.check_limits()?;
        Ok(true)
    }

    fn check_limits(&self) -> Result<(), String> {
        let count_or = |field: Option<DeclaredCount>, default| field.map_or(default, |declared| declared.count);
        Instance::check_size(count_or(self.steps, 1), count_or(self.users, 1)).map_err(|error| error.to_string())?;
        // A listing may count a line for each user among its constraints.
        if count_or(self.constraints, 0) > MAX_CONSTRAINTS + count_or(self.users, 0) {
            return Err(format!("that is past the size limit of {MAX_CONSTRAINTS} constraints"));
        }
        self.size().map_or(Ok(()), |size| check_set_memory(size.steps, size.users))
    }

    /// Known once both the steps and the users have been declared.
    pub fn size(&self) -> Option<Size> {
        Some(Size { steps: self.steps?.count, users: self.users?.count })
    }

    pub fn has_started(&self) -> bool {
        self.steps.is_some() || self.users.is_some() || self.constraints.is_some()
    }

    /// The error for a file that goes on, or ends, before its size is known.
    pub fn what_is_missing(&self) -> String {
        let line = if self.steps.is_none() { "#Steps: k" } else { "#Users: n" };
        format!("expected `{line}`: an instance starts with the lines `#Steps: k`, `#Users: n` and `#Constraints: c`")
    }

    /// A warning, unless `#Constraints` is the number found, with or without a listing's `Authorisations` lines.
    pub fn doubt_about_count(&self, found: usize, authorisation_lines: usize) -> Option<Diagnostic> {
        let Some(DeclaredCount { count, line }) = self.constraints else {
            let doubt = "the header has no `#Constraints: c`, so a file cut short would go unnoticed";
            return Some(Diagnostic::new(1, "", doubt));
        };
        if count == found || count == found + authorisation_lines {
            return None;
        }
        let doubt = format!("the header declares {count} constraints, but there are {found}. Is the file cut short?");
        Some(Diagnostic::new(line, "", doubt))
    }
}
