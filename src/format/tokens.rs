//! Splits a line into words, numbers, steps and users, and reads them in order.

use std::fmt;

use crate::model::{Step, User, UserSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Word(&'a str),
    Number(usize),
    Step(usize),
    User(usize),
    Symbol(char),
    /// Such as `-1`, `2.5` or `s1-s4`: never to be read as the numbers in it.
    Garbled(&'a str),
    End,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(text) | Self::Garbled(text) => write!(f, "`{text}`"),
            Self::Number(number) => write!(f, "`{number}`"),
            Self::Step(number) => write!(f, "`s{number}`"),
            Self::User(number) => write!(f, "`u{number}`"),
            Self::Symbol(symbol) => write!(f, "`{symbol}`"),
            Self::End => f.write_str("the end of the line"),
        }
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "s{}", self.index() + 1)
    }
}

impl fmt::Display for User {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "u{}", self.index() + 1)
    }
}

fn is_separator(c: char) -> bool {
    matches!(c, ' ' | ',' | ';' | '"')
}

fn is_symbol(c: char) -> bool {
    matches!(c, '(' | ')' | ':' | '=')
}

/// The first token of a plain line, and the rest. A comment ends the line.
fn split_token(line: &str) -> (Token<'_>, &str) {
    let line = line.trim_start_matches(is_separator);
    match line.chars().next() {
        None | Some('#') => return (Token::End, ""),
        Some('/') if line.starts_with("//") => return (Token::End, ""),
        Some(symbol) if is_symbol(symbol) => return (Token::Symbol(symbol), &line[1..]),
        Some(_) => {}
    }
    let (text, rest) = line.split_at(line.find(|c| is_separator(c) || is_symbol(c) || c == '#').unwrap_or(line.len()));
    // A number too large for a machine word is past every limit anyway.
    let number = |digits: &str| {
        (!digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit())).then(|| digits.parse().unwrap_or(usize::MAX))
    };
    let token = (number(text).map(Token::Number))
        .or_else(|| text.strip_prefix(['s', 'S']).and_then(number).map(Token::Step))
        .or_else(|| text.strip_prefix(['u', 'U']).and_then(number).map(Token::User))
        .unwrap_or(if text.contains(|c: char| c.is_ascii_digit()) { Token::Garbled(text) } else { Token::Word(text) });
    (token, rest)
}

/// How many steps and users there are to name.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    pub steps: usize,
    pub users: usize,
}

/// A position in a line. Errors are causes, to which the caller adds the line.
#[derive(Clone)]
pub(super) struct Cursor<'a> {
    pub next: Token<'a>,
    rest: &'a str,
    pub size: Size,
    /// Whether `5` may stand for `s5` or `u5`, which is safe only where other words say which it is.
    pub bare_numbers: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(line: &'a str, size: Size) -> Self {
        let (next, rest) = split_token(line);
        Self { next, rest, size, bare_numbers: false }
    }

    pub fn advance(&mut self) -> Token<'a> {
        let current = self.next;
        (self.next, self.rest) = split_token(self.rest);
        current
    }

    pub fn expected<T>(&self, what: &str) -> Result<T, String> {
        Err(format!("expected {what}, but found {}", self.next))
    }

    pub fn skip_word(&mut self, word: &str) -> bool {
        let found = matches!(self.next, Token::Word(next) if next.eq_ignore_ascii_case(word));
        found.then(|| self.advance()).is_some()
    }

    pub fn word(&mut self, word: &str) -> Result<(), String> {
        if self.skip_word(word) { Ok(()) } else { self.expected(&format!("`{word}`")) }
    }

    pub fn skip_symbol(&mut self, symbol: char) -> bool {
        (self.next == Token::Symbol(symbol)).then(|| self.advance()).is_some()
    }

    pub fn symbol(&mut self, symbol: char) -> Result<(), String> {
        if self.skip_symbol(symbol) { Ok(()) } else { self.expected(&format!("`{symbol}`")) }
    }

    pub fn end(&self) -> Result<(), String> {
        if self.next == Token::End { Ok(()) } else { self.expected("the end of the line") }
    }

    pub fn number(&mut self, what: &str) -> Result<usize, String> {
        let Token::Number(number) = self.next else { return self.expected(what) };
        self.advance();
        Ok(number)
    }

    /// The number of the step that comes next, if one does.
    pub fn step_number(&self) -> Option<usize> {
        match self.next {
            Token::Step(number) => Some(number),
            Token::Number(number) if self.bare_numbers => Some(number),
            _ => None,
        }
    }

    pub fn user_number(&self) -> Option<usize> {
        match self.next {
            Token::User(number) => Some(number),
            Token::Number(number) if self.bare_numbers => Some(number),
            _ => None,
        }
    }

    pub fn step(&mut self) -> Result<Step, String> {
        let Some(number) = self.step_number() else { return self.expected("a step such as s1") };
        self.advance();
        index(number, self.size.steps, 's', "step").map(Step::new)
    }

    pub fn user(&mut self) -> Result<User, String> {
        let Some(number) = self.user_number() else { return self.expected("a user such as u1") };
        self.advance();
        index(number, self.size.users, 'u', "user").map(User::new)
    }

    /// One step or more.
    pub fn steps(&mut self) -> Result<Vec<Step>, String> {
        let mut steps = vec![self.step()?];
        while self.step_number().is_some() {
            steps.push(self.step()?);
        }
        Ok(steps)
    }

    /// Any number of users. A number before a colon is not one of them: it starts the next entry.
    pub fn users(&mut self) -> Result<UserSet, String> {
        let mut users = UserSet::new();
        while self.user_number().is_some() && !self.rest.trim_start().starts_with(':') {
            users.insert(self.user()?);
        }
        Ok(users)
    }
}

fn index(number: usize, count: usize, prefix: char, noun: &str) -> Result<usize, String> {
    if number == 0 {
        Err(format!("there is no {prefix}0: numbering starts at 1, so add 1 to every {noun}"))
    } else if number > count {
        let plural = if count == 1 { "" } else { "s" };
        Err(format!("there is no {prefix}{number}: the instance's header declares {count} {noun}{plural}"))
    } else {
        Ok(number - 1)
    }
}
