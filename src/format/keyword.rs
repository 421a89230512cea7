//! The words that open a line below the header. Either format's spelling is understood in both.

use super::tokens::{Cursor, Token};
use crate::words::{folded, misspelt};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    /// A user's line in a listing, or the heading above a matrix.
    Authorisations,
    MatrixRow,
    ConstraintsHeading,
    Attribute,
    Constraint(ConstraintKeyword),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ConstraintKeyword {
    SeparationOfDuty,
    BindingOfDuty,
    AtMost,
    AtLeast,
    SuperUserAtLeast,
    OneTeam,
    AssignmentDependent,
    Capacity,
    AnyOf,
    Senior,
    When,
}

const KEYWORDS: [(&str, Keyword); 25] = [
    ("Authorisations", Keyword::Authorisations),
    ("Authorizations", Keyword::Authorisations),
    ("Authorisation", Keyword::Authorisations),
    ("Authorization", Keyword::Authorisations),
    ("user", Keyword::MatrixRow),
    ("Constraints", Keyword::ConstraintsHeading),
    ("Separation-of-duty", Keyword::Constraint(ConstraintKeyword::SeparationOfDuty)),
    ("sod", Keyword::Constraint(ConstraintKeyword::SeparationOfDuty)),
    ("Binding-of-duty", Keyword::Constraint(ConstraintKeyword::BindingOfDuty)),
    ("bod", Keyword::Constraint(ConstraintKeyword::BindingOfDuty)),
    ("At-most-k", Keyword::Constraint(ConstraintKeyword::AtMost)),
    ("at most", Keyword::Constraint(ConstraintKeyword::AtMost)),
    ("At-least-k", Keyword::Constraint(ConstraintKeyword::AtLeast)),
    ("at least", Keyword::Constraint(ConstraintKeyword::AtLeast)),
    ("Super-user-at-least", Keyword::Constraint(ConstraintKeyword::SuperUserAtLeast)),
    ("sual", Keyword::Constraint(ConstraintKeyword::SuperUserAtLeast)),
    ("One-team", Keyword::Constraint(ConstraintKeyword::OneTeam)),
    ("Wang-li", Keyword::Constraint(ConstraintKeyword::OneTeam)),
    ("Assignment-dependent", Keyword::Constraint(ConstraintKeyword::AssignmentDependent)),
    ("User-capacity", Keyword::Constraint(ConstraintKeyword::Capacity)),
    ("capacity user", Keyword::Constraint(ConstraintKeyword::Capacity)),
    ("Any-of", Keyword::Constraint(ConstraintKeyword::AnyOf)),
    ("Attribute", Keyword::Attribute),
    ("Senior", Keyword::Constraint(ConstraintKeyword::Senior)),
    ("When", Keyword::Constraint(ConstraintKeyword::When)),
];
const MOST_WORDS_IN_A_KEYWORD: usize = 8;

impl Keyword {
    /// Whether it is a word that a file's title might well start with.
    pub fn may_start_title(self) -> bool {
        matches!(self, Self::Attribute | Self::Constraint(ConstraintKeyword::Senior | ConstraintKeyword::When))
    }
}

/// Reads the words that open a line.
pub(super) fn read(cursor: &mut Cursor) -> Result<Keyword, String> {
    // Other words follow these two.
    if cursor.skip_word("Attribute") {
        return Ok(Keyword::Attribute);
    } else if cursor.skip_word("When") {
        return Ok(Keyword::Constraint(ConstraintKeyword::When));
    }
    let mut words = Vec::new();
    while let Token::Word(word) = cursor.next
        && !word.eq_ignore_ascii_case("scope")
        && words.len() < MOST_WORDS_IN_A_KEYWORD
    {
        words.push(word);
        cursor.advance();
    }
    let is_spelt = |name: &str| letters(name).eq(words.iter().flat_map(|word| letters(word)));
    if let Some(&(_, keyword)) = KEYWORDS.iter().find(|(name, _)| is_spelt(name)) {
        return Ok(keyword);
    }
    let typed = words.join(" ");
    if folded(&typed).is_empty() {
        return cursor.expected("a keyword such as `Separation-of-duty`");
    }
    // A merely similar keyword is another constraint, and whoever took that advice would solve another problem.
    Err(match misspelt(&typed, KEYWORDS.iter().map(|(name, _)| *name)) {
        Some(name) => format!("unknown keyword `{typed}`: did you mean `{name}`?"),
        None => format!("unknown keyword `{typed}`. If this line is a remark, start it with #"),
    })
}

/// In lower case, and without what joins words.
fn letters(text: &str) -> impl Iterator<Item = u8> {
    text.bytes().filter(|byte| !matches!(byte, b' ' | b'-' | b'_')).map(|byte| byte.to_ascii_lowercase())
}
