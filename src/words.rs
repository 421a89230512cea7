//! Looking up words that people typed, and suggesting the nearest when there is no such word.

/// The word as it is compared: lower case, letters and digits only.
pub(crate) fn folded(word: &str) -> String {
    word.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The most similar of the choices, unless none is much like the word.
pub(crate) fn nearest<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = folded(word).chars().take(64).collect();
    let scored = choices.into_iter().map(|choice| (strsim::jaro_winkler(&word, &folded(choice)), choice));
    scored.filter(|scored| scored.0 > 0.7).max_by(|a, b| a.0.total_cmp(&b.0)).map(|scored| scored.1)
}

/// The value that a word names, whatever its case and punctuation.
pub(crate) fn choose<T: Clone>(what: &str, word: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let wanted = folded(word);
    let exact = choices.iter().find(|choice| choice.0 == word);
    if let Some((_, value)) = exact.or_else(|| choices.iter().find(|choice| folded(choice.0) == wanted)) {
        return Ok(value.clone());
    }
    let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
    let suggestion = nearest(word, names.iter().copied()).map(|name| format!("did you mean `{name}`? "));
    Err(format!("unknown {what} `{word}`: {}The choices are {}", suggestion.unwrap_or_default(), names.join(", ")))
}
