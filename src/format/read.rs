//! Reads an instance file in either format: the header, then authorisations and constraints.

use super::authorisations::{AuthorisationLines, NO_LINE};
use super::header::InstanceHeader;
use super::keyword::{self, Keyword};
use super::limits::{MAX_CONSTRAINTS, MAX_FILE_BYTES};
use super::text::{decode, looks_binary, numbered_lines, plain_line};
use super::tokens::{Cursor, Size};
use super::{Diagnostic, constraint_line};
use crate::model::{Constraint, Instance, Step, User, distinct};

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
        self.user_lines.get(user.index()).copied().filter(|&line| line != NO_LINE)
    }
}

/// Reads an instance in either format and in any common encoding.
///
/// ```
/// use wsp_lab::format::read_instance;
///
/// let document = read_instance(b"#Steps: 2\n#Users: 3\n#Constraints: 1\nSeparation-of-duty s1 s2\n")?;
/// assert_eq!(document.instance.user_count(), 3);
/// assert_eq!(document.constraint_line(0), 4);
/// # Ok::<(), wsp_lab::format::Diagnostic>(())
/// ```
///
/// # Errors
/// At the first line that is wrong, ambiguous or past a size limit.
pub fn read_instance(bytes: &[u8]) -> Result<Document, Diagnostic> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(Diagnostic::new(1, "", format!("the file is past the size limit of {} GiB", MAX_FILE_BYTES >> 30)));
    }
    let text = decode(bytes);
    read_text(&text).map_err(|error| {
        if looks_binary(&text) {
            Diagnostic::new(error.line(), "", "this is not plain text. If the file is compressed, unpack it first")
        } else {
            error
        }
    })
}

fn read_text(text: &str) -> Result<Document, Diagnostic> {
    read_lines(text).map_err(|error| refusal_of_other_text(text).unwrap_or(error))
}

/// A text without any line of a header is no instance, and the first line that says something shows that best.
fn refusal_of_other_text(text: &str) -> Option<Diagnostic> {
    let is_header = |(line, content)| InstanceHeader::default().read_line(line, &plain_line(content)) != Ok(false);
    if numbered_lines(text).any(is_header) {
        return None;
    }
    let has_content = |content: &str| !Cursor::new(&plain_line(content), Size::default()).is_at_end();
    let (line, content) = numbered_lines(text).find(|(_, content)| has_content(content)).unwrap_or((1, ""));
    Some(Diagnostic::new(line, content, InstanceHeader::default().what_is_missing()))
}

fn read_lines(text: &str) -> Result<Document, Diagnostic> {
    let mut reader = Reader::default();
    let mut last_line = (1, "");
    for (line, content) in numbered_lines(text) {
        let warning =
            reader.read_line(line, &plain_line(content)).map_err(|cause| Diagnostic::new(line, content, cause))?;
        if let Some(warning) = warning
            && reader.warnings.len() < MOST_WARNINGS
        {
            reader.warnings.push(Diagnostic::new(line, content, warning));
        }
        last_line = (line, content);
    }
    let (line, content) = last_line;
    reader.finish().map_err(|cause| Diagnostic::new(line, content, cause))
}

/// A line that was read gives a warning or none. One that was not gives the cause.
type LineResult = Result<Option<String>, String>;

#[derive(Default)]
struct Reader {
    header: InstanceHeader,
    /// Starts once the header has given the size.
    body: Option<Body>,
    warnings: Vec<Diagnostic>,
}

impl Reader {
    fn read_line(&mut self, line: usize, text: &str) -> LineResult {
        if self.header.read_line(line, text)? {
            if self.body.is_none() {
                self.body = self.header.size().map(Body::new);
            }
            return Ok(None);
        }
        match &mut self.body {
            Some(body) => body.read_line(line, text),
            None => self.read_line_above_body(text),
        }
    }

    fn read_line_above_body(&self, text: &str) -> LineResult {
        let mut cursor = Cursor::new(text, Size::default());
        if cursor.is_at_end() {
            return Ok(None);
        }
        let belongs_to_body = keyword::read(&mut cursor).is_ok() && !cursor.is_at_end();
        if belongs_to_body || self.header.has_started() {
            return Err(self.header.what_is_missing());
        }
        Ok(Some("this line stands above the header, so it is taken for a title".into()))
    }

    fn finish(mut self) -> Result<Document, String> {
        let Some(body) = self.body else { return Err(self.header.what_is_missing()) };
        let authorised = body.authorisations.users_of_steps()?;
        let listing_lines = body.authorisations.listing_lines();
        self.warnings.extend(self.header.doubt_about_count(body.constraints.len(), listing_lines));

        let mut instance = Instance::new(body.size.users, authorised).map_err(|error| error.to_string())?;
        for constraint in body.constraints {
            instance.add(constraint).map_err(|error| error.to_string())?;
        }
        Ok(Document {
            instance,
            warnings: self.warnings,
            constraint_lines: body.constraint_lines,
            user_lines: body.authorisations.into_lines(),
        })
    }
}

/// What stands below the header.
struct Body {
    size: Size,
    authorisations: AuthorisationLines,
    constraints: Vec<Constraint>,
    constraint_lines: Vec<usize>,
    /// One for each step, and those in the constraints.
    user_sets: usize,
}

impl Body {
    fn new(size: Size) -> Self {
        Self {
            size,
            authorisations: AuthorisationLines::new(size),
            constraints: Vec::new(),
            constraint_lines: Vec::new(),
            user_sets: size.steps,
        }
    }

    fn read_line(&mut self, line: usize, text: &str) -> LineResult {
        let mut cursor = Cursor::new(text, self.size);
        if cursor.is_at_end() {
            return Ok(None);
        }
        match keyword::read(&mut cursor)? {
            Keyword::Authorisations => self.authorisations.read_listing_line(line, cursor),
            Keyword::MatrixRow => self.authorisations.read_matrix_row(line, cursor).map(|()| None),
            Keyword::ConstraintsHeading => {
                cursor.skip_symbol(':');
                cursor.end().map(|()| None)
            }
            Keyword::Constraint(kind) => {
                let constraint = constraint_line::read(kind, &mut cursor, &mut self.user_sets)?;
                self.add(line, constraint)
            }
        }
    }

    fn add(&mut self, line: usize, constraint: Constraint) -> LineResult {
        if self.constraints.len() == MAX_CONSTRAINTS {
            return Err(format!("the file is past the size limit of {MAX_CONSTRAINTS} constraints"));
        }
        let warning = doubt_about(&constraint).map(String::from);
        self.constraints.push(constraint);
        self.constraint_lines.push(line);
        Ok(warning)
    }
}

/// Why a well-formed constraint is probably not what its author meant.
fn doubt_about(constraint: &Constraint) -> Option<&'static str> {
    let has_repeat = |scope: &[Step]| distinct(scope).len() < scope.len();
    match constraint {
        Constraint::SeparationOfDuty { scope } if has_repeat(scope) => {
            Some("a step is to be separated from itself, which no plan can satisfy")
        }
        Constraint::SeparationOfDuty { scope } | Constraint::BindingOfDuty { scope } if scope.len() == 1 => {
            Some("with one step this constraint always holds. Is a step missing?")
        }
        Constraint::BindingOfDuty { scope }
        | Constraint::AtMost { scope, .. }
        | Constraint::AtLeast { scope, .. }
        | Constraint::SuperUserAtLeast { scope, .. }
        | Constraint::OneTeam { scope, .. }
            if has_repeat(scope) =>
        {
            Some("a step is listed twice, and counts once")
        }
        _ => None,
    }
}
