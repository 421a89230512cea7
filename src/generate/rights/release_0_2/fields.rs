//! How release 0.2.0 split a line into its fields. Frozen, like its parent.

use std::borrow::Cow;

/// What stands between the fields of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum OldSeparator {
    Character(char),
    /// Any run of spaces and tabs.
    Blanks,
}

/// A line whose quotes do not enclose whole fields.
pub(super) struct OldBadQuotes;

impl OldSeparator {
    /// Those that are rarest within names come first.
    pub const ALL: [Self; 6] = [
        Self::Character('\t'),
        Self::Character(';'),
        Self::Character('|'),
        Self::Character(','),
        Self::Blanks,
        Self::Character(':'),
    ];

    fn matches(self, c: char) -> bool {
        match self {
            Self::Character(separator) => c == separator,
            Self::Blanks => c.is_whitespace(),
        }
    }

    /// Replaces `fields` with those of the line, without their quotes and the spaces around them.
    pub fn split<'a>(self, line: &'a str, fields: &mut Vec<Cow<'a, str>>) -> Result<(), OldBadQuotes> {
        let is_padding = |c: char| c.is_whitespace() && self != Self::Character(c);
        fields.clear();
        let mut rest = line;
        loop {
            rest = rest.trim_start_matches(is_padding);
            if rest.is_empty() || fields.len() >= 2 && rest.starts_with('#') {
                return Ok(());
            }
            let (field, after) = match quoted(rest) {
                Some(found) => found,
                None if rest.starts_with('"') => return Err(OldBadQuotes),
                None => self.unquoted(rest),
            };
            fields.push(field);
            let after_padding = after.trim_start_matches(is_padding);
            if after_padding.is_empty() || fields.len() >= 2 && after_padding.starts_with('#') {
                return Ok(());
            }
            let before_separator = if self == Self::Blanks { after } else { after_padding };
            rest = before_separator.strip_prefix(|c| self.matches(c)).ok_or(OldBadQuotes)?;
        }
    }

    /// The field up to the next separator or comment, and the rest of the line.
    fn unquoted(self, text: &str) -> (Cow<'_, str>, &str) {
        let mut end = text.find(|c| self.matches(c)).unwrap_or(text.len());
        // In `Room #5` the sign is part of the name, and in `read # since May` it starts a comment.
        if text[..end].contains('#') {
            end = text[..end].find(" # ").unwrap_or(end);
        }
        // In `ann: read` the colon belongs to the separator.
        let is_trimmed = |c: char| c.is_whitespace() || c == ':' && self == Self::Blanks;
        (text[..end].trim_end_matches(is_trimmed).into(), &text[end..])
    }
}

/// The text within the quotes that `text` starts with, and what follows them. A doubled quote stands for one.
fn quoted(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let (quote, doubled) = [("\"", "\"\""), ("'", "''")].into_iter().find(|(quote, _)| text.starts_with(quote))?;
    let inside = &text[1..];
    let mut end = inside.find(quote)?;
    while inside[end..].starts_with(doubled) {
        end += 2;
        end += inside[end..].find(quote)?;
    }
    let field = inside[..end].trim();
    let field = if field.contains(quote) { field.replace(doubled, quote).into() } else { field.into() };
    Some((field, &inside[end + 1..]))
}

/// Whether a line holds no data: it is a comment, a rule, an empty row or a spreadsheet's note of its separator.
pub(super) fn is_blank(line: &str) -> bool {
    let line = line.trim_start();
    let is_comment = ["#", "\"#", "//", "% ", "%%", "-- ", "```"].iter().any(|mark| line.starts_with(mark));
    let names_separator = line.len() <= "\"sep=;\"".len() && line.trim_start_matches('"').starts_with("sep=");
    is_comment || names_separator || line.chars().all(|c| c.is_whitespace() || ",;|:\"-=+".contains(c))
}
