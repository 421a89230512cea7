//! Looks up words that people typed, and finds what they may have meant when there is no such word.

/// Longer text is no misspelt name, and comparing it would only take time.
const LONGEST_COMPARED: usize = 64;
/// The Jaro-Winkler similarity below which two names have little in common.
const LEAST_SIMILARITY: f64 = 0.7;

/// The word as it is compared: lower case, letters and digits only.
pub(crate) fn folded(word: &str) -> String {
    word.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The most similar of the choices, unless none is much like the name. It may well mean something else.
pub(crate) fn nearest<'a>(name: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (choice, similarity) = most_similar(name, choices)?;
    (similarity > LEAST_SIMILARITY).then_some(choice)
}

/// The most similar of the choices, however little it is like the name.
pub(crate) fn closest<'a>(name: &str, choices: impl IntoIterator<Item = &'a str> + Clone) -> Option<&'a str> {
    misspelt(name, choices.clone()).or_else(|| Some(most_similar(name, choices)?.0))
}

/// The choice of which the name is a misspelling. `Binding-of-dutty` is one, and `Binding-of-order` is not.
pub(crate) fn misspelt<'a>(name: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > LONGEST_COMPARED {
        return None;
    }
    let (choice, _) = most_similar(name, choices.into_iter().filter(|choice| is_misspelling(name, choice)))?;
    Some(choice)
}

/// The value that a word names, whatever its case and punctuation. `what` says what kind of thing it should name.
pub(crate) fn choose<T: Clone>(what: &str, word: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let exact = choices.iter().find(|(name, _)| *name == word);
    let alike = || {
        let wanted = folded(word);
        choices.iter().find(|(name, _)| folded(name) == wanted)
    };
    if let Some((_, value)) = exact.or_else(alike) {
        return Ok(value.clone());
    }
    let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
    Err(unknown(what, word, &names))
}

pub(crate) fn unknown(what: &str, word: &str, names: &[&str]) -> String {
    let advice = if let Some(name) = misspelt(word, names.iter().copied()) {
        format!("did you mean `{name}`? ")
    } else if let Some(name) = nearest(word, names.iter().copied()) {
        format!("the nearest is `{name}`. ")
    } else {
        String::new()
    };
    format!("unknown {what} `{word}`: {advice}The choices are {}", names.join(", "))
}

/// Such as `1 step` or `3 steps`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{plural}")
}

/// The text with each `{name}` replaced by its value. A value stays text, even if it looks like a placeholder.
#[cfg(feature = "harness")]
pub(crate) fn with_placeholders_filled(text: &str, values: &[(&str, String)]) -> String {
    let mut pieces = text.split('{');
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let value_of = |(name, rest)| Some((&values.iter().find(|(known, _)| *known == name)?.1, rest));
        match piece.split_once('}').and_then(value_of) {
            Some((value, rest)) => filled.extend([value.as_str(), rest]),
            None => filled.extend(["{", piece]),
        }
    }
    filled
}

fn most_similar<'a>(name: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<(&'a str, f64)> {
    let name: String = folded(name).chars().take(LONGEST_COMPARED).collect();
    let scored = choices.into_iter().map(|choice| (choice, strsim::jaro_winkler(&name, &folded(choice))));
    scored.max_by(|(_, first), (_, second)| first.total_cmp(second))
}

/// One slip in the whole name, or the same words with slips in them. A word that was replaced is no slip.
fn is_misspelling(typed: &str, name: &str) -> bool {
    let words = |text: &str| -> Vec<String> {
        text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(folded).collect()
    };
    let typed_words = words(typed);
    let name_words = words(name);
    if typed_words.len() == name_words.len() {
        typed_words.iter().zip(&name_words).all(|(typed, word)| is_slip(typed, word))
    } else {
        strsim::osa_distance(&typed_words.concat(), &name_words.concat()) <= 1
    }
}

/// Whether `typed` is `word`, its plural, or `word` with a letter or two added, dropped, changed or swapped.
fn is_slip(typed: &str, word: &str) -> bool {
    if typed.strip_suffix("ies").is_some_and(|stem| word.strip_suffix('y') == Some(stem)) {
        return true;
    }
    // People rarely get the first letter wrong, whereas a prefix makes another word, such as `independent`.
    let starts_alike = typed.chars().next() == word.chars().next();
    match strsim::osa_distance(typed, word) {
        0 => true,
        1 => starts_alike || word.len() > 3 || typed.chars().rev().eq(word.chars()),
        2 => starts_alike && word.len() > 6,
        _ => false,
    }
}

/// Such as `40 seconds` or `2 hours`: an estimate deserves no second unit.
pub(crate) fn in_one_unit(seconds: f64) -> String {
    const YEAR: f64 = 365.25 * 86_400.0;
    let (amount, unit) = match seconds {
        ..1.5 => return "1 second".into(),
        ..90.0 => (seconds, "seconds"),
        ..5400.0 => (seconds / 60.0, "minutes"),
        ..172_800.0 => (seconds / 3600.0, "hours"),
        _ if seconds < 2.0 * YEAR => (seconds / 86_400.0, "days"),
        _ => return format!("{} years", in_round_figures(seconds / YEAR)),
    };
    let step = if amount < 10.0 { 1.0 } else { 5.0 };
    format!("{} {unit}", (amount / step).round() * step)
}

/// A count to two figures, such as `730`, `4.3 million` or `2.1e17`.
pub(crate) fn in_round_figures(count: f64) -> String {
    let scientific = format!("{:.1e}", count.round());
    let rounded: f64 = scientific.parse().unwrap_or(count);
    match rounded {
        ..1e3 => rounded.to_string(),
        ..1e6 => format!("{} thousand", rounded / 1e3),
        ..1e9 => format!("{} million", rounded / 1e6),
        ..1e12 => format!("{} billion", rounded / 1e9),
        _ => scientific,
    }
}
