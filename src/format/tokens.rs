//! Splits a line into words, numbers, steps and users, and reads them in order.

use std::fmt;

use crate::model::{Step, User, UserSet};

const FULL_STOPS: [char; 2] = ['.', '。'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Word(&'a str),
    Number(usize),
    /// Such as `s1`, with the number as it was written.
    Step(usize),
    /// Such as `u1`, with the number as it was written.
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

fn is_separator(byte: u8) -> bool {
    matches!(byte, b' ' | b',' | b';' | b'"')
}

fn is_symbol(byte: u8) -> bool {
    matches!(byte, b'(' | b')' | b':' | b'=')
}

fn skip_separators(text: &str) -> &str {
    &text[text.bytes().take_while(|&byte| is_separator(byte)).count()..]
}

/// Whether there is nothing more, or only a comment.
fn is_line_end(text: &str) -> bool {
    text.is_empty() || text.starts_with('#') || text.starts_with("//")
}

/// The first token of a plain line, and the rest. A comment ends the line, and so does a last full stop.
fn split_token(line: &str) -> (Token<'_>, &str) {
    let line = skip_separators(line);
    if is_line_end(line) {
        return (Token::End, "");
    }
    let first = line.as_bytes()[0];
    if is_symbol(first) {
        return (Token::Symbol(first.into()), &line[1..]);
    }
    let length = line.bytes().take_while(|&byte| !is_separator(byte) && !is_symbol(byte) && byte != b'#').count();
    let (text, rest) = line.split_at(length);
    if let Some(token) = numbered_token(text) {
        return (token, rest);
    }
    match text.strip_suffix(FULL_STOPS).filter(|_| is_line_end(skip_separators(rest))) {
        Some("") => (Token::End, ""),
        // The full stop stays in the rest, where it is found again as the end.
        Some(text) => (numbered_token(text).unwrap_or_else(|| other_token(text)), &line[text.len()..]),
        None => (other_token(text), rest),
    }
}

/// `5`, `s5` or `u5`.
fn numbered_token(text: &str) -> Option<Token<'static>> {
    match text.as_bytes() {
        [b's' | b'S', digits @ ..] => whole_number(digits).map(Token::Step),
        [b'u' | b'U', digits @ ..] => whole_number(digits).map(Token::User),
        digits => whole_number(digits).map(Token::Number),
    }
}

fn other_token(text: &str) -> Token<'_> {
    if text.bytes().any(|byte| byte.is_ascii_digit()) { Token::Garbled(text) } else { Token::Word(text) }
}

/// A number too large for a machine word becomes the largest, which is past every limit anyway.
fn whole_number(digits: &[u8]) -> Option<usize> {
    if digits.is_empty() {
        return None;
    }
    digits.iter().try_fold(0_usize, |number, &digit| {
        digit.is_ascii_digit().then(|| number.saturating_mul(10).saturating_add(usize::from(digit - b'0')))
    })
}

/// How many steps and users there are to name.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    pub steps: usize,
    pub users: usize,
}

/// A position in a line. Its errors are causes, to which the caller adds the line.
#[derive(Clone)]
pub(super) struct Cursor<'a> {
    pub next: Token<'a>,
    rest: &'a str,
    pub size: Size,
    /// Whether `5` may stand for `s5` or `u5`, which is safe only where its place says which it is.
    pub bare_numbers: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(line: &'a str, size: Size) -> Self {
        let (next, rest) = split_token(line);
        Self { next, rest, size, bare_numbers: false }
    }

    pub fn advance(&mut self) {
        (self.next, self.rest) = split_token(self.rest);
    }

    /// The tokens from the next one to the end of the line, without moving past them.
    pub fn ahead(&self) -> impl Iterator<Item = Token<'a>> + use<'a> {
        let tokens = std::iter::successors(Some((self.next, self.rest)), |(_, rest)| Some(split_token(rest)));
        tokens.map(|(token, _)| token).take_while(|&token| token != Token::End)
    }

    /// If the word comes next, moves to the end of the line, and gives the text that it has passed after the word.
    pub fn text_after(&mut self, word: &str) -> Option<&'a str> {
        let is_next = matches!(self.next, Token::Word(next) if next.eq_ignore_ascii_case(word));
        is_next.then(|| {
            self.next = Token::End;
            std::mem::take(&mut self.rest)
        })
    }

    pub fn is_at_end(&self) -> bool {
        self.next == Token::End
    }

    /// Whether a full stop follows the next token.
    pub fn ends_sentence(&self) -> bool {
        skip_separators(self.rest).starts_with(FULL_STOPS)
    }

    pub fn expected<T>(&self, what: &str) -> Result<T, String> {
        Err(format!("expected {what}, but found {}", self.next))
    }

    /// Moves past the word if it comes next, in any letter case, and says whether it did.
    pub fn skip_word(&mut self, word: &str) -> bool {
        let is_next = matches!(self.next, Token::Word(next) if next.eq_ignore_ascii_case(word));
        if is_next {
            self.advance();
        }
        is_next
    }

    pub fn word(&mut self, word: &str) -> Result<(), String> {
        if self.skip_word(word) { Ok(()) } else { self.expected(&format!("`{word}`")) }
    }

    /// Moves past the symbol if it comes next, and says whether it did.
    pub fn skip_symbol(&mut self, symbol: char) -> bool {
        let is_next = self.next == Token::Symbol(symbol);
        if is_next {
            self.advance();
        }
        is_next
    }

    pub fn symbol(&mut self, symbol: char) -> Result<(), String> {
        if self.skip_symbol(symbol) { Ok(()) } else { self.expected(&format!("`{symbol}`")) }
    }

    pub fn end(&self) -> Result<(), String> {
        if self.is_at_end() { Ok(()) } else { self.expected("the end of the line") }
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

    /// The number of the user who comes next, if one does.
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

/// The index of the step or user with this number, of whom there are `count`.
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
