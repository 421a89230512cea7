//! Reads an instance file in either format: the header, then authorisations and constraints.

use super::constraint_line::{self, Keyword};
use super::limits::{MAX_CONSTRAINTS, MAX_FILE_BYTES, check_set_memory};
use super::text::{decode, numbered_lines, plain_line};
use super::tokens::{Cursor, Size, Token};
use super::{Diagnostic, Format};
use crate::model::{Constraint, Instance, Step, User, UserSet, distinct};

const HEADER_FIELDS: [&str; 3] = ["Steps", "Users", "Constraints"];
const MOST_WARNINGS: usize = 100;

/// An instance, and where its parts stand in the text that it was read from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    /// The instance.
    pub instance: Instance,
    /// What was understood but looks like a mistake: the first hundred such things.
    pub warnings: Vec<Diagnostic>,
    constraint_lines: Vec<usize>,
    user_lines: Vec<usize>,
}

impl Document {
    /// The line of the constraint at this position of [`Instance::constraints`].
    #[must_use]
    pub fn constraint_line(&self, position: usize) -> usize {
        self.constraint_lines[position]
    }

    /// The line that gives a user's authorisations, if there is one.
    #[must_use]
    pub fn authorisation_line(&self, user: User) -> Option<usize> {
        self.user_lines.get(user.index()).copied().filter(|&line| line > 0)
    }
}

/// Reads an instance in either format and in any common encoding.
///
/// # Errors
/// At the first line that is wrong, ambiguous or past a size limit.
pub fn read_instance(bytes: &[u8]) -> Result<Document, Diagnostic> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(Diagnostic::new(1, "", format!("the file is past the size limit of {} GiB", MAX_FILE_BYTES >> 30)));
    }
    let text = decode(bytes);
    let mut reader = Reader { line: 1, ..Reader::default() };
    for (number, line) in numbered_lines(&text) {
        (reader.line, reader.text) = (number, line);
        reader.read_line(&plain_line(line)).map_err(|cause| Diagnostic::new(number, line, cause))?;
    }
    let (number, line) = (reader.line, reader.text);
    reader.finish().map_err(|cause| Diagnostic::new(number, line, cause))
}

#[derive(Default)]
struct Reader<'a> {
    line: usize,
    text: &'a str,
    /// The value and line of each of `HEADER_FIELDS`.
    header: [Option<(usize, usize)>; 3],
    /// Known once the header has given both numbers.
    size: Option<Size>,
    format: Option<Format>,
    has_matrix_heading: bool,
    authorised: Vec<UserSet>,
    /// Zero for a user without a line.
    user_lines: Vec<usize>,
    constraints: Vec<Constraint>,
    constraint_lines: Vec<usize>,
    user_sets: usize,
    warned_of_extra_steps: bool,
    warnings: Vec<Diagnostic>,
}

impl Reader<'_> {
    fn warn(&mut self, message: impl AsRef<str>) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(Diagnostic::new(self.line, self.text, message));
        }
    }

    fn read_line(&mut self, line: &str) -> Result<(), String> {
        if self.read_header_line(line)? {
            return Ok(());
        }
        let mut cursor = Cursor::new(line, self.size.unwrap_or_default());
        if cursor.next == Token::End {
            return Ok(());
        }
        let keyword = constraint_line::keyword(&mut cursor);
        if self.size.is_none() {
            let is_content = keyword.is_ok() && cursor.next != Token::End;
            if is_content || self.header.iter().any(Option::is_some) {
                return Err(self.missing_header());
            }
            self.warn("this line stands above the header, so it is taken for a title");
            return Ok(());
        }
        match keyword? {
            Keyword::Authorisations => {
                let has_colon = cursor.skip_symbol(':');
                if has_colon && cursor.next == Token::End {
                    self.has_matrix_heading = true;
                    return Ok(());
                }
                self.read_listed_authorisations(cursor)
            }
            Keyword::MatrixRow => self.read_matrix_row(cursor),
            Keyword::ConstraintsHeading => {
                cursor.skip_symbol(':');
                cursor.end()
            }
            Keyword::Constraint(kind) => {
                let constraint = constraint_line::constraint(kind, &mut cursor, &mut self.user_sets)?;
                self.add(constraint)
            }
        }
    }

    fn missing_header(&self) -> String {
        let field = if self.header[0].is_none() { "#Steps: k" } else { "#Users: n" };
        format!("expected `{field}`: an instance starts with the lines `#Steps: k`, `#Users: n` and `#Constraints: c`")
    }

    /// Whether the line is part of the header, as opposed to a comment that starts with the same word.
    fn read_header_line(&mut self, line: &str) -> Result<bool, String> {
        let mut cursor = Cursor::new(line.trim_start_matches([' ', '#', '"']), Size::default());
        let Some(field) = HEADER_FIELDS.iter().position(|name| cursor.skip_word(name)) else { return Ok(false) };
        let name = HEADER_FIELDS[field];
        let has_colon = cursor.skip_symbol(':') || cursor.skip_symbol('=');
        let has_digits = matches!(cursor.next, Token::Number(_) | Token::Garbled(_));
        let value = cursor.number("a whole number").and_then(|value| cursor.end().map(|()| value));
        let value = match (value, self.header[field]) {
            (Ok(value), None) => value,
            (Ok(_), Some((_, first))) => {
                return Err(format!("#{name} was already given on line {first}. A file holds one instance"));
            }
            (Err(cause), None) if has_colon && has_digits => {
                return Err(format!("{cause}. Write `#{name}:` and one number, in digits alone"));
            }
            (Err(_), _) => return Ok(false),
        };
        self.header[field] = Some((value, self.line));
        let [steps, users, constraints] = self.header.map(|field| field.map(|(value, _)| value));
        Instance::check_size(steps.unwrap_or(1), users.unwrap_or(1)).map_err(|error| error.to_string())?;
        if constraints.is_some_and(|count| count > MAX_CONSTRAINTS + users.unwrap_or(0)) {
            return Err(format!("that is past the size limit of {MAX_CONSTRAINTS} constraints"));
        }
        if let (Some(steps), Some(users), None) = (steps, users, self.size) {
            check_set_memory(steps, users)?;
            self.size = Some(Size { steps, users });
            (self.authorised, self.user_lines, self.user_sets) = (vec![UserSet::new(); steps], vec![0; users], steps);
        }
        Ok(true)
    }

    fn start_user(&mut self, cursor: &mut Cursor, format: Format) -> Result<User, String> {
        if *self.format.get_or_insert(format) != format {
            return Err("`user 1: 0 1 …` rows and `Authorisations u1 …` lines cannot be mixed: use one form".into());
        }
        let user = cursor.user()?;
        cursor.skip_symbol(':');
        match std::mem::replace(&mut self.user_lines[user.index()], self.line) {
            0 => Ok(user),
            first => Err(format!("{user} already has authorisations on line {first}: keep one line for each user")),
        }
    }

    fn read_matrix_row(&mut self, mut cursor: Cursor) -> Result<(), String> {
        cursor.bare_numbers = true;
        let user = self.start_user(&mut cursor, Format::Matrix)?;
        let (steps, mut entries) = (cursor.size.steps, 0);
        while cursor.next != Token::End {
            match cursor.next {
                Token::Number(1) if entries < steps => self.authorised[entries].insert(user),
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

    fn read_listed_authorisations(&mut self, mut cursor: Cursor) -> Result<(), String> {
        let user = self.start_user(&mut cursor, Format::Listing)?;
        while cursor.next != Token::End {
            // Public instances do this, and a right to a step that does not exist changes nothing.
            if let Some(number) = cursor.step_number().filter(|&number| number > cursor.size.steps) {
                if !std::mem::replace(&mut self.warned_of_extra_steps, true) {
                    let steps = cursor.size.steps;
                    self.warn(format!(
                        "s{number} is past the {steps} steps: authorisations for such steps are ignored"
                    ));
                }
                cursor.advance();
            } else {
                self.authorised[cursor.step()?.index()].insert(user);
            }
        }
        Ok(())
    }

    fn add(&mut self, constraint: Constraint) -> Result<(), String> {
        if self.constraints.len() == MAX_CONSTRAINTS {
            return Err(format!("the file is past the size limit of {MAX_CONSTRAINTS} constraints"));
        }
        if let Some(doubt) = doubt_about(&constraint) {
            self.warn(doubt);
        }
        self.constraints.push(constraint);
        self.constraint_lines.push(self.line);
        Ok(())
    }

    fn finish(mut self) -> Result<Document, String> {
        let Some(size) = self.size else { return Err(self.missing_header()) };
        let unlisted: UserSet = (0..size.users).filter(|&user| self.user_lines[user] == 0).map(User::new).collect();
        let format = self.format.or(self.has_matrix_heading.then_some(Format::Matrix));
        if let (Some(Format::Matrix), Some(first)) = (format, unlisted.iter().next()) {
            let (missing, users) = (unlisted.len(), size.users);
            return Err(format!(
                "the rows of {missing} of {users} users are missing, from {first}. Is the file cut short?"
            ));
        }
        let listed_lines = if self.format == Some(Format::Listing) { size.users - unlisted.len() } else { 0 };
        self.check_constraint_count(listed_lines);
        let authorised = self.authorised.iter().map(|listed| listed.union(&unlisted)).collect();
        let mut instance = Instance::new(size.users, authorised).map_err(|error| error.to_string())?;
        self.constraints.into_iter().try_for_each(|c| instance.add(c)).map_err(|error| error.to_string())?;
        let (warnings, constraint_lines, user_lines) = (self.warnings, self.constraint_lines, self.user_lines);
        Ok(Document { instance, warnings, constraint_lines, user_lines })
    }

    /// Listing files count their Authorisations lines as constraints, or do not.
    fn check_constraint_count(&mut self, listed_lines: usize) {
        let found = self.constraints.len();
        let (line, message) = match self.header[2] {
            Some((declared, _)) if declared == found || declared == found + listed_lines => return,
            Some((declared, line)) => (
                line,
                format!("the header declares {declared} constraints, but there are {found}. Is the file cut short?"),
            ),
            None => (1, "the header has no `#Constraints: c`, so a file cut short would go unnoticed".into()),
        };
        self.warnings.push(Diagnostic::new(line, "", message));
    }
}

/// Why a well-formed constraint is probably not what its author meant.
fn doubt_about(constraint: &Constraint) -> Option<String> {
    let repeated = |scope: &[Step]| distinct(scope).len() < scope.len();
    match constraint {
        Constraint::SeparationOfDuty { scope } if repeated(scope) => {
            Some("a step is to be separated from itself, which no plan can satisfy".into())
        }
        Constraint::SeparationOfDuty { scope } | Constraint::BindingOfDuty { scope } if scope.len() == 1 => {
            Some("with one step this constraint always holds. Is a step missing?".into())
        }
        Constraint::BindingOfDuty { scope }
        | Constraint::AtMost { scope, .. }
        | Constraint::AtLeast { scope, .. }
        | Constraint::SuperUserAtLeast { scope, .. }
        | Constraint::OneTeam { scope, .. }
            if repeated(scope) =>
        {
            Some("a step is listed twice, and counts once".into())
        }
        _ => None,
    }
}
