//! What follows a constraint's keyword, in either format.
//!
//! A number may stand for a step or a user wherever its place in the line says which it is.

use super::keyword::ConstraintKeyword;
use super::limits::check_set_memory;
use super::tokens::{Cursor, Token};
use crate::model::{AuthorisationFunction, Constraint, Step, UserSet};

/// Reads the rest of the line. `user_sets` counts the file's sets of users so far, which have a size limit.
pub(super) fn read(kind: ConstraintKeyword, cursor: &mut Cursor, user_sets: &mut usize) -> Result<Constraint, String> {
    cursor.skip_symbol(':');
    cursor.bare_numbers = true;
    let constraint = Arguments { cursor, user_sets }.read(kind)?;
    cursor.end()?;
    Ok(constraint)
}

struct Arguments<'a, 'line> {
    cursor: &'a mut Cursor<'line>,
    user_sets: &'a mut usize,
}

impl Arguments<'_, '_> {
    fn read(&mut self, kind: ConstraintKeyword) -> Result<Constraint, String> {
        Ok(match kind {
            ConstraintKeyword::SeparationOfDuty => Constraint::SeparationOfDuty { scope: self.scope()? },
            ConstraintKeyword::BindingOfDuty => Constraint::BindingOfDuty { scope: self.scope()? },
            ConstraintKeyword::AtMost => Constraint::AtMost { limit: self.limit()?, scope: self.scope()? },
            ConstraintKeyword::AtLeast => Constraint::AtLeast { limit: self.limit()?, scope: self.scope()? },
            ConstraintKeyword::SuperUserAtLeast => self.super_user_at_least()?,
            ConstraintKeyword::OneTeam => self.one_team()?,
            ConstraintKeyword::AssignmentDependent => self.assignment_dependent()?,
            ConstraintKeyword::Capacity => self.capacity()?,
            ConstraintKeyword::AnyOf => Constraint::AnyOf { options: self.groups(Self::function)? },
        })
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
