//! Splits an expression's text into numbers, names and symbols.

use std::fmt;

use super::tree::{Function, is_function};
use crate::words::{choose, folded};

/// This bounds the depth of the parser's recursion.
const MAX_TOKENS: usize = 500;

/// Gives the proper spelling of a variable's name, or says that there is no such variable.
pub(super) type Variable<'a> = &'a dyn Fn(&str) -> Result<String, String>;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Lexeme {
    Number(f64),
    Variable(String),
    Function(Function),
    /// One of `+ - * / ^ ( ) ,`.
    Symbol(char),
}

impl fmt::Display for Lexeme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Variable(name) => f.write_str(name),
            Self::Function(function) => f.write_str(function.name()),
            Self::Symbol(symbol) => symbol.fmt(f),
        }
    }
}

/// The folded name of the family whose count a variable stands for, if it is no parameter.
///
/// `transition(NAME)` is kept as the variable `transition[name]`. With round brackets, a stored expression could not
/// tell it from the product of a parameter named `transition`.
pub(crate) fn transition_in(variable: &str) -> Option<&str> {
    variable.strip_prefix("transition[")?.strip_suffix(']')
}

fn is_name_character(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
}

/// Whether an expression would read the whole word as one name.
pub(crate) fn is_name(word: &str) -> bool {
    word.starts_with(char::is_alphabetic) && word.chars().all(is_name_character)
}

pub(super) fn split(text: &str, variable: Variable<'_>) -> Result<Vec<Lexeme>, String> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let (token, after) = if first.is_ascii_digit() || first == '.' {
            number(rest, variable)?
        } else if first.is_alphabetic() {
            name(rest, variable)?
        } else if let Some(after) = rest.strip_prefix("**") {
            (Lexeme::Symbol('^'), after)
        } else {
            (Lexeme::Symbol(symbol(first)?), &rest[first.len_utf8()..])
        };
        tokens.push(token);
        if tokens.len() > MAX_TOKENS {
            return Err(format!("that is past the size limit of {MAX_TOKENS} numbers, names and signs"));
        }
        rest = after.trim_start();
    }
    Ok(tokens)
}

/// The text that [`split`] turns into these tokens. Only a word that follows a word or a number gets a space, and
/// `2k` gets none, since it cannot be mistaken.
pub(super) fn join(tokens: &[Lexeme]) -> String {
    let mut text = String::new();
    let mut previous = None;
    for token in tokens {
        let word = token.to_string();
        let needs_space = match previous {
            Some(&Lexeme::Number(_)) => word.starts_with(['e', 'E']),
            Some(Lexeme::Variable(_)) => !matches!(token, Lexeme::Symbol(_)),
            _ => false,
        };
        if needs_space {
            text.push(' ');
        }
        text.push_str(&word);
        previous = Some(token);
    }
    text
}

fn symbol(typed: char) -> Result<char, String> {
    match typed {
        '+' | '-' | '*' | '/' | '^' | '(' | ')' | ',' => Ok(typed),
        '×' | '·' | '⋅' => Ok('*'),
        '÷' => Ok('/'),
        _ => Err(format!("`{typed}` has no meaning here. The signs are + - * / ^ and round brackets")),
    }
}

/// The number that the text starts with, such as `12`, `0.5`, `1e-3` or `20%`, and what follows it.
fn number<'a>(text: &'a str, variable: Variable<'_>) -> Result<(Lexeme, &'a str), String> {
    let mut rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    if let Some(exponent) = rest.strip_prefix(['e', 'E']) {
        let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if digits.starts_with(|c: char| c.is_ascii_digit()) {
            if digits.len() < exponent.len() && variable("e").is_ok() {
                return Err("that could be a power of ten or the parameter `e`: write a decimal, or put `*`".into());
            }
            rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
        }
    }
    let typed = &text[..text.len() - rest.len()];
    let (digits, rest) = match rest.trim_start().strip_prefix('%') {
        Some(rest) => (format!("{typed}e-2"), rest),
        None => (typed.into(), rest),
    };
    match digits.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok((Lexeme::Number(value), rest)),
        _ => Err(format!("`{typed}` is not a number")),
    }
}

/// The variable or function that the text starts with, and what follows it.
fn name<'a>(text: &'a str, variable: Variable<'_>) -> Result<(Lexeme, &'a str), String> {
    let rest = text.trim_start_matches(is_name_character);
    let word = &text[..text.len() - rest.len()];
    if word.eq_ignore_ascii_case("transition") && (rest.starts_with('[') || variable(word).is_err()) {
        let inside = rest.trim_start().strip_prefix(['(', '[']).and_then(|inside| inside.split_once([')', ']']));
        let (family, rest) = inside.ok_or("`transition` takes the name of a family, as in `transition(sod)`")?;
        return Ok((Lexeme::Variable(format!("transition[{}]", folded(family))), rest));
    }
    let token = match Function::named(word) {
        Some(function) => Lexeme::Function(function),
        None if is_function(word) => return Err(format!("`{word}` has no base: write log2, log10 or ln")),
        None => match variable(word) {
            Ok(name) => Lexeme::Variable(name),
            Err(_) if rest.trim_start().starts_with('(') => {
                Lexeme::Function(choose("function", word, &Function::NAMES)?)
            }
            Err(cause) => return Err(cause),
        },
    };
    Ok((token, rest))
}
