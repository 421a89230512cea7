//! What follows a constraint's keyword, in either format.
//!
//! A number may stand for a step or a user wherever its place in the line says which it is.

use super::attribute_line;
use super::keyword::ConstraintKeyword;
use super::limits::check_set_memory;
use super::tokens::{Cursor, Token};
use crate::model::{Attribute, AuthorisationFunction, ClassCount, Condition, Constraint, Step, UserSet};

/// A constraint as its line states it. An attribute is only named there, and may be declared further down.
pub(super) enum StatedConstraint {
    Whole(Constraint),
    By(String, Box<dyn Fn(Attribute) -> Constraint>),
}

/// Reads the rest of the line. `user_sets` counts the file's sets of users so far, which have a size limit.
pub(super) fn read(
    kind: ConstraintKeyword,
    cursor: &mut Cursor,
    user_sets: &mut usize,
) -> Result<StatedConstraint, String> {
    cursor.skip_symbol(':');
    cursor.bare_numbers = true;
    let stated = Arguments { cursor, user_sets }.read(kind)?;
    cursor.end()?;
    Ok(stated)
}

struct Arguments<'a, 'line> {
    cursor: &'a mut Cursor<'line>,
    user_sets: &'a mut usize,
}

impl Arguments<'_, '_> {
    fn read(&mut self, kind: ConstraintKeyword) -> Result<StatedConstraint, String> {
        let constraint = match kind {
            ConstraintKeyword::SeparationOfDuty => Constraint::SeparationOfDuty { scope: self.scope()? },
            ConstraintKeyword::BindingOfDuty => Constraint::BindingOfDuty { scope: self.scope()? },
            ConstraintKeyword::AtMost => Constraint::AtMost { limit: self.limit()?, scope: self.scope()? },
            ConstraintKeyword::AtLeast => Constraint::AtLeast { limit: self.limit()?, scope: self.scope()? },
            ConstraintKeyword::SuperUserAtLeast => self.super_user_at_least()?,
            ConstraintKeyword::OneTeam => self.one_team()?,
            ConstraintKeyword::AssignmentDependent => self.assignment_dependent()?,
            ConstraintKeyword::Capacity => self.capacity()?,
            ConstraintKeyword::AnyOf => Constraint::AnyOf { options: self.groups(Self::function)? },
            ConstraintKeyword::When => self.when()?,
            ConstraintKeyword::Senior => return self.senior(),
        };
        let Some(name) = self.attribute_name()? else { return Ok(StatedConstraint::Whole(constraint)) };
        let (count, scope) =
            ClassCount::of(constraint).ok_or("only SoD, BoD, at-most and at-least can go by an attribute")?;
        Ok(StatedConstraint::By(
            name,
            Box::new(move |attribute| Constraint::ByClass { attribute, count, scope: scope.clone() }),
        ))
    }

    /// `by department`, if that ends the line.
    fn attribute_name(&mut self) -> Result<Option<String>, String> {
        self.cursor.text_after("by").map(attribute_line::read_name).transpose()
    }

    /// `scope 2 1 by grade`, or `s2 s1 by grade`.
    fn senior(&mut self) -> Result<StatedConstraint, String> {
        let scope = self.scope()?;
        let &[senior, junior] = scope.as_slice() else {
            return Err(format!("a senior constraint takes 2 steps, not {}", scope.len()));
        };
        let Some(name) = self.attribute_name()? else { return self.cursor.expected("`by` and an attribute") };
        Ok(StatedConstraint::By(name, Box::new(move |attribute| Constraint::Senior { senior, junior, attribute })))
    }

    /// `(at most 1: s1 s2) (at least 3: s1 s3 s4)`, and then `any-of (s1: u2) (s1: u3)` or `never`.
    fn when(&mut self) -> Result<Constraint, String> {
        let has_conditions = self.cursor.next == Token::Symbol('(');
        let conditions = if has_conditions { self.groups(Self::condition)? } else { Vec::new() };
        let options = if self.cursor.skip_word("never") {
            Vec::new()
        } else if self.skip_words("any", "of") {
            self.groups(Self::function)?
        } else {
            return self.cursor.expected("a condition such as `(at most 1: s1 s2)`, and then `any-of` or `never`");
        };
        Ok(Constraint::When { conditions, options })
    }

    fn condition(&mut self) -> Result<Condition, String> {
        let condition = if self.skip_words("at", "most") {
            Condition::at_most_blocks
        } else if self.skip_words("at", "least") {
            Condition::at_least_blocks
        } else {
            return self.cursor.expected("`at most` or `at least`");
        };
        let limit = self.limit()?;
        self.cursor.symbol(':')?;
        let scope = if self.cursor.next == Token::Symbol(')') { Vec::new() } else { self.cursor.steps()? };
        Ok(condition(limit, &scope))
    }

    /// Moves past two words if they come next, however they are joined.
    fn skip_words(&mut self, first: &str, second: &str) -> bool {
        let mut apart = self.cursor.clone();
        if apart.skip_word(first) && apart.skip_word(second) {
            *self.cursor = apart;
            return true;
        }
        ["-", "_", ""].iter().any(|joint| self.cursor.skip_word(&format!("{first}{joint}{second}")))
    }

    fn limit(&mut self) -> Result<usize, String> {
        self.cursor.number("the limit, a whole number such as 3")
    }

    /// `scope 1 2`, `s1 s2` or `1 2`.
    fn scope(&mut self) -> Result<Vec<Step>, String> {
        if !self.cursor.skip_word("scope") && self.has_number_before_named_steps() {
            return self.cursor.expected("a step such as s1, like the steps after it");
        }
        self.cursor.steps()
    }

    /// In `2 s1 s2 s3` the number looks like a limit that does not belong there, and not like a step.
    fn has_number_before_named_steps(&self) -> bool {
        let mut ahead = self.cursor.ahead();
        matches!(ahead.next(), Some(Token::Number(_)))
            && matches!(ahead.next(), Some(Token::Step(_)))
            && matches!(ahead.next(), Some(Token::Step(_)))
    }

    fn users(&mut self) -> Result<UserSet, String> {
        *self.user_sets += 1;
        check_set_memory(*self.user_sets, self.cursor.size.users)?;
        self.cursor.users()
    }

    /// One group in brackets.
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

    /// `scope 1 2 3 limit 2 users 4 5`, or `2 s1 s2 s3 u4 u5`.
    fn super_user_at_least(&mut self) -> Result<Constraint, String> {
        let limit;
        let scope;
        if matches!(self.cursor.next, Token::Word(_)) {
            scope = self.scope()?;
            self.cursor.word("limit")?;
            limit = self.limit()?;
            self.cursor.word("users")?;
        } else {
            limit = self.limit()?;
            scope = self.scope_before_users()?;
        }
        let is_in_brackets = self.cursor.next == Token::Symbol('(');
        let super_users = if is_in_brackets { self.group(Self::users)? } else { self.users()? };
        Ok(Constraint::SuperUserAtLeast { limit, scope, super_users })
    }

    /// A scope that users follow with no word between. Its steps may be numbers only if the line shows where they end.
    fn scope_before_users(&mut self) -> Result<Vec<Step>, String> {
        if self.cursor.skip_word("scope") {
            return self.cursor.steps();
        }
        let is_number = |token: &Token| matches!(token, Token::Number(_));
        let is_step = |token: &Token| matches!(token, Token::Step(_));
        let has_numbers = self.cursor.ahead().find(|token| !is_step(token)).is_some_and(|token| is_number(&token));
        let is_clear = match self.cursor.ahead().find(|token| !is_number(token) && !is_step(token)) {
            Some(Token::Symbol('(')) => true,
            Some(Token::User(_)) => is_number(&self.cursor.next),
            _ => false,
        };
        if has_numbers && !is_clear {
            return Err("these numbers could be steps or users: write a step such as s1, and a user such as u1".into());
        }
        self.scope()
    }

    /// `scope 1 2 user groups (1 2) (3 4)`, or `s1 s2 (u1 u2) (u3 u4)`.
    fn one_team(&mut self) -> Result<Constraint, String> {
        let scope = self.scope()?;
        if self.cursor.skip_word("user") {
            self.cursor.word("groups")?;
        }
        Ok(Constraint::OneTeam { scope, teams: self.groups(Self::users)? })
    }

    /// `scope 1 2 users 3 4 and 5`, or `s1 s2 (u3 u4) (u5)`.
    fn assignment_dependent(&mut self) -> Result<Constraint, String> {
        let scope = self.scope()?;
        let &[first, second] = scope.as_slice() else {
            return Err(format!("an assignment-dependent constraint takes 2 steps, not {}", scope.len()));
        };
        let if_users;
        let then_users;
        if self.cursor.skip_word("users") {
            if_users = self.users()?;
            self.cursor.word("and")?;
            then_users = self.users()?;
        } else {
            if_users = self.group(Self::users)?;
            then_users = self.group(Self::users)?;
        }
        Ok(Constraint::AssignmentDependent { first, second, if_users, then_users })
    }

    /// `3 limit 2`, or `u3 2`.
    fn capacity(&mut self) -> Result<Constraint, String> {
        let user = self.cursor.user()?;
        self.cursor.skip_word("limit");
        Ok(Constraint::Capacity { user, limit: self.limit()? })
    }

    /// `s1: u2; s3: u4 u5`.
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
