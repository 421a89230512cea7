//! Reads an instance file in either format: the header, then authorisations and constraints.

use super::authorisations::{AuthorisationLines, NO_LINE};
use super::constraint_line::StatedConstraint;
use super::doubts::{doubt_about, doubt_about_values};
use super::header::InstanceHeader;
use super::keyword::{self, Keyword};
use super::limits::{MAX_CONSTRAINTS, MAX_FILE_BYTES, check_set_memory, sets_by_attribute};
use super::text::{decode, looks_binary, numbered_lines, plain_line};
use super::tokens::{Cursor, Size};
use super::{Diagnostic, Names, attribute_line, constraint_line};
use crate::model::{Attribute, Constraint, Instance, RepairWeights, User};
use crate::words::unknown;

pub(crate) const MOST_WARNINGS: usize = 100;

/// An instance, and where its parts stand in the text that it was read from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    /// The instance.
    pub instance: Instance,
    /// What was understood but looks like a mistake: the first hundred such things.
    pub warnings: Vec<Diagnostic>,
    /// What a workflow file calls its parts. An instance file numbers them.
    pub names: Names,
    /// What a workflow file says that repairs cost.
    pub weights: RepairWeights,
    /// What was read from the other files that it names.
    pub(crate) notes: Vec<String>,
    pub(crate) constraint_lines: Vec<usize>,
    pub(crate) user_lines: Vec<usize>,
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
    let mut last_line = 1;
    for (line, content) in numbered_lines(text) {
        let warning = reader.read_line(line, content).map_err(|cause| Diagnostic::new(line, content, cause))?;
        if let Some(warning) = warning
            && reader.warnings.len() < MOST_WARNINGS
        {
            reader.warnings.push(Diagnostic::new(line, content, warning));
        }
        last_line = line;
    }
    reader.finish().map_err(|(line, cause)| {
        let line = line.unwrap_or(last_line);
        Diagnostic::new(line, numbered_lines(text).nth(line - 1).map_or("", |(_, content)| content), cause)
    })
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
    fn read_line(&mut self, line: usize, as_typed: &str) -> LineResult {
        let text = &plain_line(as_typed);
        if self.header.read_line(line, text)? {
            if self.body.is_none() {
                self.body = self.header.size().map(Body::new);
            }
            return Ok(None);
        }
        match &mut self.body {
            Some(body) => body.read_line(line, text, as_typed),
            None => self.read_line_above_body(text),
        }
    }

    fn read_line_above_body(&self, text: &str) -> LineResult {
        let mut cursor = Cursor::new(text, Size::default());
        if cursor.is_at_end() {
            return Ok(None);
        }
        let belongs_to_body =
            keyword::read(&mut cursor).is_ok_and(|keyword| !keyword.may_start_title()) && !cursor.is_at_end();
        if belongs_to_body || self.header.has_started() {
            return Err(self.header.what_is_missing());
        }
        Ok(Some("this line stands above the header, so it is taken for a title".into()))
    }

    /// The error has the line at fault, unless that is the end of the file.
    fn finish(mut self) -> Result<Document, (Option<usize>, String)> {
        let Some(body) = self.body else { return Err((None, self.header.what_is_missing())) };
        let authorised = body.authorisations.users_of_steps().map_err(|cause| (None, cause))?;
        let listing_lines = body.authorisations.listing_lines();
        self.warnings.extend(self.header.doubt_about_count(body.constraints.len(), listing_lines));

        let mut instance = Instance::new(body.size.users, authorised).map_err(|error| (None, error.to_string()))?;
        for (line, attribute) in body.attributes {
            instance.add_attribute(attribute).map_err(|error| (Some(line), error.to_string()))?;
        }
        let mut user_sets = body.user_sets;
        for (stated, &line) in body.constraints.into_iter().zip(&body.constraint_lines) {
            let constraint = completed(stated, &instance, &mut user_sets).map_err(|cause| (Some(line), cause))?;
            instance.add(constraint).map_err(|error| (Some(line), error.to_string()))?;
        }
        Ok(Document {
            instance,
            warnings: self.warnings,
            names: Names::default(),
            weights: RepairWeights::default(),
            notes: Vec::new(),
            constraint_lines: body.constraint_lines,
            user_lines: body.authorisations.into_lines(),
        })
    }
}

/// The constraint with the attribute that it names.
fn completed(stated: StatedConstraint, instance: &Instance, user_sets: &mut usize) -> Result<Constraint, String> {
    let (name, complete) = match stated {
        StatedConstraint::Whole(constraint) => return Ok(constraint),
        StatedConstraint::By(name, complete) => (name, complete),
    };
    let names: Vec<&str> = instance.attributes().iter().map(Attribute::name).collect();
    // A constraint's line is read in its plain form, and a quoted name is declared as it was typed.
    let is_meant = |attribute: &&Attribute| plain_line(attribute.name()).to_lowercase() == name.to_lowercase();
    if let [first, second, ..] = instance.attributes().iter().filter(is_meant).collect::<Vec<_>>()[..] {
        return Err(format!("`{name}` may mean the attribute `{}` or `{}`: rename one", first.name(), second.name()));
    }
    let found = instance.attribute(&name).or_else(|| instance.attributes().iter().find(is_meant));
    let attribute = found.ok_or_else(|| match names.as_slice() {
        [] => format!("unknown attribute `{name}`: declare it in a line such as `Attribute {name}: 1 3 2`"),
        names => unknown("attribute", &name, names),
    })?;
    *user_sets += sets_by_attribute(attribute.class_count());
    check_set_memory(*user_sets, instance.user_count())?;
    Ok(complete(attribute.clone()))
}

/// What stands below the header.
struct Body {
    size: Size,
    authorisations: AuthorisationLines,
    /// Each with its line.
    attributes: Vec<(usize, Attribute)>,
    constraints: Vec<StatedConstraint>,
    constraint_lines: Vec<usize>,
    /// One for each step, and those in the constraints.
    user_sets: usize,
}

impl Body {
    fn new(size: Size) -> Self {
        Self {
            size,
            authorisations: AuthorisationLines::new(size),
            attributes: Vec::new(),
            constraints: Vec::new(),
            constraint_lines: Vec::new(),
            user_sets: size.steps,
        }
    }

    fn read_line(&mut self, line: usize, text: &str, as_typed: &str) -> LineResult {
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
            Keyword::Attribute => {
                let attribute = attribute_line::read(as_typed, self.size.users)?;
                let doubt = doubt_about_values(&attribute);
                self.attributes.push((line, attribute));
                Ok(doubt)
            }
            Keyword::Constraint(kind) => {
                let constraint = constraint_line::read(kind, &mut cursor, &mut self.user_sets)?;
                self.add(line, constraint)
            }
        }
    }

    fn add(&mut self, line: usize, constraint: StatedConstraint) -> LineResult {
        if self.constraints.len() == MAX_CONSTRAINTS {
            return Err(format!("the file is past the size limit of {MAX_CONSTRAINTS} constraints"));
        }
        let warning = match &constraint {
            StatedConstraint::Whole(constraint) => doubt_about(constraint),
            // No doubt depends on the attribute's values.
            StatedConstraint::By(name, complete) => doubt_about(&complete(Attribute::new(name, [0; 0]))),
        }
        .map(String::from);
        self.constraints.push(constraint);
        self.constraint_lines.push(line);
        Ok(warning)
    }
}
