//! Collects who may do what, from the rows of a matrix or the `Authorisations` lines of a listing.

use super::Format;
use super::tokens::{Cursor, Size, Token};
use crate::model::{User, UserSet};

/// Stands for the line of a user who has none.
pub(crate) const NO_LINE: usize = 0;

pub(super) struct AuthorisationLines {
    /// Decided by the first user's line.
    format: Option<Format>,
    has_matrix_heading: bool,
    users_of_step: Vec<UserSet>,
    line_of_user: Vec<usize>,
    has_seen_extra_step: bool,
}

impl AuthorisationLines {
    pub fn new(size: Size) -> Self {
        Self {
            format: None,
            has_matrix_heading: false,
            users_of_step: vec![UserSet::new(); size.steps],
            line_of_user: vec![NO_LINE; size.users],
            has_seen_extra_step: false,
        }
    }

    /// Reads `1: 0 1 1`, which follows the word `user`.
    pub fn read_matrix_row(&mut self, line: usize, mut cursor: Cursor) -> Result<(), String> {
        cursor.bare_numbers = true;
        let user = self.start_user(line, &mut cursor, Format::Matrix)?;
        let steps = cursor.size.steps;
        let mut entries = 0;
        while !cursor.is_at_end() {
            match cursor.next {
                Token::Number(1) if entries < steps => self.users_of_step[entries].insert(user),
                Token::Number(0 | 1) => {}
                _ => return cursor.expected("0 or 1"),
            }
            cursor.advance();
            entries += 1;
        }
        match steps.checked_sub(entries) {
            Some(0) => Ok(()),
            Some(missing) => Err(format!(
                "the row has {entries} of {steps} entries, one for each step: {missing} missing. Is the file cut short?"
            )),
            None => Err(format!("the row has {entries} entries, but the header declares {steps} steps")),
        }
    }

    /// Reads what follows the word `Authorisations`: `u1 s2 s3`, or only the colon of a matrix's heading.
    /// The line may deserve a warning.
    pub fn read_listing_line(&mut self, line: usize, mut cursor: Cursor) -> Result<Option<String>, String> {
        if cursor.skip_symbol(':') && cursor.is_at_end() {
            self.has_matrix_heading = true;
            return Ok(None);
        }
        let user = self.start_user(line, &mut cursor, Format::Listing)?;
        cursor.bare_numbers = true;
        let steps = cursor.size.steps;
        let mut warning = None;
        while !cursor.is_at_end() {
            // Public instances do this, and a right to a step that does not exist changes nothing.
            if let Some(number) = cursor.step_number().filter(|&number| number > steps) {
                if !self.has_seen_extra_step {
                    warning =
                        Some(format!("s{number} is past the {steps} steps: authorisations for such steps are ignored"));
                }
                self.has_seen_extra_step = true;
                cursor.advance();
                continue;
            }
            if self.looks_like_matrix_entry(cursor.next, user) {
                return Err(
                    "list the user's steps, as in `s1 s3`, and not zeros and ones: numbering starts at 1".into()
                );
            }
            self.users_of_step[cursor.step()?.index()].insert(user);
        }
        Ok(warning)
    }

    /// A zero or a second one in a listing. Taking `1 1 1` for the first step would misread a row of a matrix.
    fn looks_like_matrix_entry(&self, token: Token, user: User) -> bool {
        match token {
            Token::Number(0) => true,
            Token::Number(1) => self.users_of_step[0].contains(user),
            _ => false,
        }
    }

    /// Reads the user whose line this is.
    fn start_user(&mut self, line: usize, cursor: &mut Cursor, format: Format) -> Result<User, String> {
        if *self.format.get_or_insert(format) != format {
            return Err("`user 1: 0 1 …` rows and `Authorisations u1 …` lines cannot be mixed: use one form".into());
        }
        let user = cursor.user()?;
        cursor.skip_symbol(':');
        match std::mem::replace(&mut self.line_of_user[user.index()], line) {
            NO_LINE => Ok(user),
            first => Err(format!("{user} already has authorisations on line {first}: keep one line for each user")),
        }
    }

    /// How many `Authorisations u1 …` lines there were.
    pub fn listing_lines(&self) -> usize {
        if self.format != Some(Format::Listing) {
            return 0;
        }
        self.line_of_user.iter().filter(|&&line| line != NO_LINE).count()
    }

    /// The users who may do each step. A matrix needs a row for everyone. In a listing, a user without a line may do
    /// every step.
    pub fn users_of_steps(&self) -> Result<Vec<UserSet>, String> {
        let users = self.line_of_user.len();
        let unlisted: UserSet = (0..users).filter(|&user| self.line_of_user[user] == NO_LINE).map(User::new).collect();
        let is_matrix = self.format.map_or(self.has_matrix_heading, |format| format == Format::Matrix);
        if is_matrix && let Some(first) = unlisted.iter().next() {
            let missing = unlisted.len();
            return Err(format!(
                "the rows of {missing} of {users} users are missing, from {first}. Is the file cut short?"
            ));
        }
        Ok(self.users_of_step.iter().map(|listed| listed.union(&unlisted)).collect())
    }

    /// Each user's line, or [`NO_LINE`].
    pub fn into_lines(self) -> Vec<usize> {
        self.line_of_user
    }
}
