//! The line `Attribute department: north north "south east"`, and an attribute's name wherever it stands.
//!
//! Values are compared as they are typed, so this reads the line as it is, and not its plain form.

use std::borrow::Cow;
use std::iter::Peekable;
use std::str::Chars;

use super::text::{plain, plain_line};
use crate::model::Attribute;

/// A word of the line, or what stands in one pair of double quotes.
struct Piece {
    text: String,
    is_quoted: bool,
}

/// Reads the whole line, with its keyword.
pub(super) fn read(line: &str, users: usize) -> Result<Attribute, String> {
    let mut pieces = pieces(line, 2)?;
    // A spreadsheet puts quotes around a line that it holds in one cell.
    if let [whole] = pieces.as_slice()
        && whole.is_quoted
    {
        pieces = self::pieces(&whole.text, 2)?;
    }
    let [_keyword, name, values @ ..] = pieces.as_slice() else {
        return Err("expected a name and a value for each user, as in `Attribute grade: 1 3 2`".into());
    };
    let name = if name.is_quoted { Cow::from(&name.text) } else { plain_line(&name.text) };
    if values.len() != users {
        let advice = if values.len() > users { ". A value with a space or a comma needs double quotes" } else { "" };
        return Err(format!("the attribute `{name}` has {} values, but there are {users} users{advice}", values.len()));
    }
    Ok(Attribute::new(name, values.iter().map(value)))
}

/// A number is read whichever digits and minus sign it was typed with.
fn value(piece: &Piece) -> Cow<'_, str> {
    Some(plain_line(&piece.text)).filter(|plain| plain.parse::<f64>().is_ok()).unwrap_or(Cow::Borrowed(&piece.text))
}

/// Reads what follows `by`.
pub(super) fn read_name(text: &str) -> Result<String, String> {
    match pieces(text, 1)?.as_slice() {
        [name] => Ok(name.text.clone()),
        [] => Err("expected the name of an attribute after `by`".into()),
        _ => Err("expected the end of the line after the attribute. A name with a space needs double quotes".into()),
    }
}

/// A name or a value in the form that is read back as it is.
pub(super) fn quoted(text: &str) -> Cow<'_, str> {
    let is_ordinary = |c: char| c.is_alphanumeric() && plain(c) == Some(c) || "-_+.".contains(c);
    if !text.is_empty() && !text.ends_with('.') && text.chars().all(is_ordinary) {
        return text.into();
    }
    let doubled = text.chars().flat_map(|c| std::iter::repeat_n(c, if is_quote(c) { 2 } else { 1 }));
    format!("\"{}\"", doubled.collect::<String>()).into()
}

fn is_quote(c: char) -> bool {
    plain(c) == Some('"')
}

/// Splits a text up to its end, a comment or a last full stop. `:` and `=` may follow the first `labels` pieces.
fn pieces(text: &str, labels: usize) -> Result<Vec<Piece>, String> {
    let mut pieces: Vec<Piece> = Vec::new();
    let mut characters = text.chars().peekable();
    loop {
        let separates = |c: char, before: usize| match plain(c) {
            Some(' ' | ',' | ';') => true,
            Some(':' | '=') => before <= labels,
            _ => false,
        };
        while characters.next_if(|&c| separates(c, pieces.len()) || plain(c).is_none()).is_some() {}
        if characters.next_if(|&c| is_quote(c)).is_some() {
            let Some(text) = up_to_quote(&mut characters) else {
                // The quotes were around the whole line, and the first was passed over with its keyword.
                return if labels == 1 && !pieces.is_empty() {
                    Ok(pieces)
                } else {
                    Err("a quote is not closed".into())
                };
            };
            pieces.push(Piece { text, is_quoted: true });
            continue;
        }
        let word = std::iter::from_fn(|| characters.next_if(|&c| !separates(c, pieces.len() + 1) && !is_quote(c)));
        let text: String = word.filter(|&c| plain(c).is_some() && !c.is_control()).collect();
        let start = plain_line(&text);
        if text.is_empty() || start.starts_with('#') || start.starts_with("//") {
            drop_full_stop(&mut pieces);
            return Ok(pieces);
        }
        pieces.push(Piece { text, is_quoted: false });
    }
}

/// Within quotes, a quote is written twice.
fn up_to_quote(characters: &mut Peekable<Chars>) -> Option<String> {
    let mut text = String::new();
    loop {
        let next = characters.next()?;
        if is_quote(next) && characters.next_if(|&c| is_quote(c)).is_none() {
            return Some(text);
        }
        text.push(next);
    }
}

fn drop_full_stop(pieces: &mut Vec<Piece>) {
    if let Some(last) = pieces.last_mut().filter(|last| !last.is_quoted && last.text.ends_with(['.', '。'])) {
        last.text.pop();
        pieces.pop_if(|last| last.text.is_empty());
    }
}
