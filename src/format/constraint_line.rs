//! The grammar of one line below the header. Either format's spelling is understood in both.

use super::check_set_memory;
use super::tokens::{Cursor, Token};
use crate::model::{AuthorisationFunction, Constraint, UserSet};
use crate::words::{folded, nearest};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Authorisations,
    MatrixRow,
    ConstraintsHeading,
    Constraint(Type),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    SeparationOfDuty,
    BindingOfDuty,
    AtMost,
    AtLeast,
    SuperUserAtLeast,
    OneTeam,
    AssignmentDependent,
    Capacity,
    AnyOf,
}

const KEYWORDS: [(&str, Keyword); 21] = [
    ("Authorisations", Keyword::Authorisations),
    ("Authorizations", Keyword::Authorisations),
    ("Authorisation", Keyword::Authorisations),
    ("Authorization", Keyword::Authorisations),
    ("user", Keyword::MatrixRow),
    ("Constraints", Keyword::ConstraintsHeading),
    ("Separation-of-duty", Keyword::Constraint(Type::SeparationOfDuty)),
    ("sod", Keyword::Constraint(Type::SeparationOfDuty)),
    ("Binding-of-duty", Keyword::Constraint(Type::BindingOfDuty)),
    ("bod", Keyword::Constraint(Type::BindingOfDuty)),
    ("At-most-k", Keyword::Constraint(Type::AtMost)),
    ("at most", Keyword::Constraint(Type::AtMost)),
    ("At-least-k", Keyword::Constraint(Type::AtLeast)),
    ("at least", Keyword::Constraint(Type::AtLeast)),
    ("Super-user-at-least", Keyword::Constraint(Type::SuperUserAtLeast)),
    ("sual", Keyword::Constraint(Type::SuperUserAtLeast)),
    ("One-team", Keyword::Constraint(Type::OneTeam)),
    ("Wang-li", Keyword::Constraint(Type::OneTeam)),
    ("Assignment-dependent", Keyword::Constraint(Type::AssignmentDependent)),
    ("User-capacity", Keyword::Constraint(Type::Capacity)),
    ("Any-of", Keyword::Constraint(Type::AnyOf)),
];
const MOST_WORDS_IN_A_KEYWORD: usize = 8;

fn letters(text: &str) -> impl Iterator<Item = u8> {
    text.bytes().filter(|byte| !b" -_".contains(byte)).map(|byte| byte.to_ascii_lowercase())
}

/// Reads the words that open a line.
pub(super) fn keyword(cursor: &mut Cursor) -> Result<Keyword, String> {
    let mut words = Vec::new();
    while let Token::Word(word) = cursor.next
        && !word.eq_ignore_ascii_case("scope")
        && words.len() < MOST_WORDS_IN_A_KEYWORD
    {
        words.push(word);
        cursor.advance();
    }
    let spells = |name: &str| letters(name).eq(words.iter().flat_map(|word| letters(word)));
    if spells("capacity user") {
        return Ok(Keyword::Constraint(Type::Capacity));
    }
    if let Some(&(_, keyword)) = KEYWORDS.iter().find(|(name, _)| spells(name)) {
        return Ok(keyword);
    }
    let typed = words.join(" ");
    if folded(&typed).is_empty() {
        return cursor.expected("a keyword such as `Separation-of-duty`");
    }
    Err(match nearest(&typed, KEYWORDS.iter().map(|keyword| keyword.0)) {
        Some(name) => format!("unknown keyword `{typed}`: did you mean `{name}`?"),
        None => format!("unknown keyword `{typed}`. If this line is a remark, start it with #"),
    })
}

/// Reads what follows a constraint's keyword. `sets` counts the user sets of the file so far.
pub(super) fn constraint(kind: Type, cursor: &mut Cursor, sets: &mut usize) -> Result<Constraint, String> {
    cursor.skip_symbol(':');
    let constraint = Arguments { cursor, sets }.read(kind)?;
    cursor.end()?;
    Ok(constraint)
}

struct Arguments<'a, 'line> {
    cursor: &'a mut Cursor<'line>,
    sets: &'a mut usize,
}

impl Arguments<'_, '_> {
    fn read(&mut self, kind: Type) -> Result<Constraint, String> {
        Ok(match kind {
            Type::SeparationOfDuty => Constraint::SeparationOfDuty { scope: self.scope()? },
            Type::BindingOfDuty => Constraint::BindingOfDuty { scope: self.scope()? },
            Type::AtMost => Constraint::AtMost { limit: self.limit()?, scope: self.scope()? },
            Type::AtLeast => Constraint::AtLeast { limit: self.limit()?, scope: self.scope()? },
            Type::SuperUserAtLeast => self.super_user_at_least()?,
            Type::OneTeam => self.one_team()?,
            Type::AssignmentDependent => self.assignment_dependent()?,
            Type::Capacity => {
                self.cursor.bare_numbers = true;
                let user = self.cursor.user()?;
                self.cursor.skip_word("limit");
                Constraint::Capacity { user, limit: self.limit()? }
            }
            Type::AnyOf => {
                self.cursor.bare_numbers = true;
                Constraint::AnyOf { options: self.groups(Self::function)? }
            }
        })
    }

    fn limit(&mut self) -> Result<usize, String> {
        self.cursor.number("the limit, a whole number such as 3")
    }

    fn scope(&mut self) -> Result<Vec<crate::model::Step>, String> {
        self.cursor.bare_numbers = self.cursor.skip_word("scope");
        self.cursor.steps()
    }

    fn users(&mut self) -> Result<UserSet, String> {
        *self.sets += 1;
        check_set_memory(*self.sets, self.cursor.size.users)?;
        self.cursor.users()
    }

    fn group<T>(&mut self, inside: fn(&mut Self) -> Result<T, String>) -> Result<T, String> {
        self.cursor.symbol('(')?;
        let value = inside(self)?;
        self.cursor.symbol(')')?;
        Ok(value)
    }

    /// One group in brackets or more.
    fn groups<T>(&mut self, inside: fn(&mut Self) -> Result<T, String>) -> Result<Vec<T>, String> {
        let mut groups = vec![self.group(inside)?];
        while self.cursor.next == Token::Symbol('(') {
            groups.push(self.group(inside)?);
        }
        Ok(groups)
    }

    fn super_user_at_least(&mut self) -> Result<Constraint, String> {
        let (limit, scope) = if matches!(self.cursor.next, Token::Word(_)) {
            let scope = self.scope()?;
            self.cursor.word("limit")?;
            let limit = self.limit()?;
            self.cursor.word("users")?;
            (limit, scope)
        } else {
            (self.limit()?, self.scope()?)
        };
        let bracketed = self.cursor.next == Token::Symbol('(');
        let super_users = if bracketed { self.group(Self::users)? } else { self.users()? };
        Ok(Constraint::SuperUserAtLeast { limit, scope, super_users })
    }

    fn one_team(&mut self) -> Result<Constraint, String> {
        let scope = self.scope()?;
        if self.cursor.skip_word("user") {
            self.cursor.word("groups")?;
        }
        Ok(Constraint::OneTeam { scope, teams: self.groups(Self::users)? })
    }

    fn assignment_dependent(&mut self) -> Result<Constraint, String> {
        let scope = self.scope()?;
        let &[first, second] = scope.as_slice() else {
            return Err(format!("an assignment-dependent constraint takes 2 steps, not {}", scope.len()));
        };
        let (if_users, then_users) = if self.cursor.skip_word("users") {
            let if_users = self.users()?;
            self.cursor.word("and")?;
            (if_users, self.users()?)
        } else {
            (self.group(Self::users)?, self.group(Self::users)?)
        };
        Ok(Constraint::AssignmentDependent { first, second, if_users, then_users })
    }

    fn function(&mut self) -> Result<AuthorisationFunction, String> {
        let mut function = AuthorisationFunction::unrestricted();
        while self.cursor.step_number().is_some() {
            let step = self.cursor.step()?;
            self.cursor.symbol(':')?;
            function = function.restrict(&[step], self.users()?);
        }
        Ok(function)
    }
}
