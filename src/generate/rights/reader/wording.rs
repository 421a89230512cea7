//! Puts a file's text into messages.

pub(super) use crate::words::counted;

const LONGEST_SHOWN: usize = 80;
const MOST_LISTED: usize = 8;

/// A file's text must neither flood a terminal nor send it control codes.
pub(super) fn shown(text: &str) -> String {
    let start = text.chars().take(LONGEST_SHOWN).map(|c| if c.is_control() { ' ' } else { c });
    start.chain(text.chars().nth(LONGEST_SHOWN).map(|_| '…')).collect()
}

pub(super) fn quoted(text: &str) -> String {
    format!("`{}`", shown(text))
}

/// A mark, which may be an empty cell.
pub(super) fn described(mark: &str) -> String {
    if mark.is_empty() { "a blank".into() } else { quoted(mark) }
}

/// The text as it can be typed for a key's value, also within YAML's braces.
pub(super) fn as_value(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || " _".contains(c));
    if is_plain { shown(text) } else { format!("'{}'", shown(text).replace('\'', "''")) }
}

/// Such as "a, b and c". A long list is cut short.
pub(super) fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > MOST_LISTED {
        let more = items.drain(MOST_LISTED - 1..).count();
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}
