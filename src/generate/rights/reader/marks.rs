//! Which marks mean yes. The few that are known everywhere are listed. Others are judged by what they stand beside.

use std::collections::BTreeMap;

use super::profile::{ValueKind, is_same};
use super::rows::normalised;
use super::wording::{as_value, described, listed};

/// The word with which `granted` names an empty cell.
const BLANK: &str = "blank";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MarkMeaning {
    Yes,
    No,
    /// Nothing, a dash, or what programs write for a missing value.
    Blank,
    Unknown,
}

/// A mark as it is compared: `1.0` is `1`, and `Yes.` is `yes`.
pub(super) fn canonical(mark: &str) -> String {
    let mark = mark.trim_end_matches(['.', '\u{FE0F}']).to_lowercase();
    let number = mark.replace(',', ".").parse::<f64>().ok().filter(|number| number.is_finite());
    number.map_or(mark, |number| number.to_string())
}

/// What a word says about a right whatever its column is called, or as the title of that column.
pub(super) fn verdict(word: &str) -> Option<bool> {
    match word {
        "allow" | "allowed" | "granted" | "permit" | "permitted" | "enabled" | "active" => Some(true),
        "deny" | "denied" | "revoked" | "forbidden" | "disabled" | "inactive" => Some(false),
        _ => None,
    }
}

pub(super) fn meaning(mark: &str) -> MarkMeaning {
    match canonical(mark).as_str() {
        "" | "-" | "na" | "n/a" | "nan" | "null" | "none" => MarkMeaning::Blank,
        "1" | "true" | "t" | "yes" | "y" | "x" | "+" | "✓" | "✔" | "✅" | "☑" => MarkMeaning::Yes,
        "0" | "false" | "no" | "n" | "✗" | "✘" | "❌" | "☐" => MarkMeaning::No,
        word => {
            verdict(word).map_or(MarkMeaning::Unknown, |is_yes| if is_yes { MarkMeaning::Yes } else { MarkMeaning::No })
        }
    }
}

pub(super) fn is_mark(cell: &str) -> bool {
    matches!(meaning(cell), MarkMeaning::Yes | MarkMeaning::No)
}

/// The marks that mean yes. All others mean no.
pub(super) struct Marks {
    /// In their canonical form.
    yes: Vec<String>,
    /// The spellings that a file is known to have, which saves working out each cell.
    spellings: Vec<(Box<str>, bool)>,
    /// Whether some mark's meaning is a guess.
    pub is_guess: bool,
}

/// A mark that may mean either, and the line where it first stands.
pub(super) struct Undecided {
    pub mark: String,
    pub line: usize,
}

impl Marks {
    /// The marks that `granted` states. `values` are those that the file has.
    pub fn stated<'a>(words: &[String], values: impl Iterator<Item = &'a ValueKind>) -> Self {
        let mark = |word: &String| if word == BLANK { String::new() } else { canonical(&normalised(word)) };
        Self::new(words.iter().map(mark).collect(), values, false)
    }

    /// Works out which of a file's marks mean yes.
    pub fn among<'a>(values: impl Iterator<Item = &'a ValueKind> + Clone) -> Result<Self, Undecided> {
        let mut first_lines: BTreeMap<String, usize> = BTreeMap::new();
        for value in values.clone() {
            let line = first_lines.entry(canonical(&value.text)).or_insert(value.first_line);
            *line = value.first_line.min(*line);
        }
        let with = |wanted| first_lines.keys().filter(|mark| meaning(mark) == wanted).cloned().collect::<Vec<_>>();
        let (mut yes, no, mut unknown) = (with(MarkMeaning::Yes), with(MarkMeaning::No), with(MarkMeaning::Unknown));
        // Beside a tick, a cross means no.
        if yes.len() > 1 {
            unknown.extend(yes.extract_if(.., |mark| mark == "x"));
        }
        let has_blanks = !with(MarkMeaning::Blank).is_empty();
        let (yes, is_guess) = match &unknown[..] {
            [] => {
                let is_mixed = yes.len() > 1 || has_blanks && !no.is_empty();
                (yes, is_mixed)
            }
            // A column of ones with a stray 2 has no mark for no.
            [other] if !yes.is_empty() && no.is_empty() && !has_blanks && !other.starts_with(char::is_numeric) => {
                (yes, true)
            }
            [only] if yes.is_empty() && (has_blanks || !no.is_empty()) => {
                (vec![only.clone()], !no.is_empty() || only.chars().any(char::is_alphanumeric))
            }
            [a, b] if yes.is_empty() && no.is_empty() && negates(a, b) != negates(b, a) => {
                (vec![if negates(a, b) { b.clone() } else { a.clone() }], true)
            }
            _ => {
                let first = unknown.iter().map(|mark| (first_lines[mark], mark)).min();
                let (line, mark) = first.expect("the first arm takes the case of none");
                return Err(Undecided { mark: mark.clone(), line });
            }
        };
        Ok(Self::new(yes, values, is_guess))
    }

    fn new<'a>(yes: Vec<String>, values: impl Iterator<Item = &'a ValueKind>, is_guess: bool) -> Self {
        const MOST_SPELLINGS: usize = 32;
        let mut marks = Self { yes, spellings: Vec::new(), is_guess };
        for value in values {
            if marks.spellings.len() < MOST_SPELLINGS && marks.spellings.iter().all(|(known, _)| *known != value.text) {
                marks.spellings.push((value.text.clone(), marks.mean_yes(&value.text)));
            }
        }
        marks
    }

    /// The marks of a column that says what is denied.
    pub fn inverted(self) -> Self {
        let spellings: Vec<_> = self.spellings.into_iter().map(|(mark, is_yes)| (mark, !is_yes)).collect();
        let yes = spellings.iter().filter(|(_, is_yes)| *is_yes).map(|(mark, _)| canonical(mark));
        Self { yes: crate::model::distinct(yes), spellings, is_guess: self.is_guess }
    }

    #[inline]
    pub fn mean_yes(&self, cell: &str) -> bool {
        let known = self.spellings.iter().find(|(mark, _)| is_same(mark, cell));
        known.map_or_else(|| self.yes.contains(&canonical(cell)), |&(_, is_yes)| is_yes)
    }

    /// Whether the file has a mark with this meaning.
    pub fn occur(&self, is_yes: bool) -> bool {
        self.spellings.iter().any(|spelling| spelling.1 == is_yes)
    }

    /// The file's marks for yes or for no, such as "`0` and a blank".
    pub fn described(&self, is_yes: bool) -> String {
        let marks = self.spellings.iter().filter(|spelling| spelling.1 == is_yes);
        listed(marks.map(|(mark, _)| described(mark)))
    }

    /// The marks for yes, as `granted` would state them.
    pub fn as_words(&self) -> String {
        let words = self.yes.iter().map(|mark| as_value(if mark.is_empty() { BLANK } else { mark }));
        words.collect::<Vec<_>>().join(", ")
    }
}

/// Whether one word has the shape of the other's negation: it is that word with a prefix, a short word in n-, or
/// starts as `false` does in Europe's languages.
fn negates(word: &str, other: &str) -> bool {
    let is_short = |word: &str| word.chars().count() <= 4 && word.chars().all(char::is_alphabetic);
    let is_prefixed = word.strip_suffix(other).is_some_and(|prefix| prefix.starts_with(char::is_alphabetic));
    let is_false = ["fal", "fał", "fau"].iter().any(|start| word.starts_with(start));
    is_prefixed || is_false || is_short(word) && is_short(other) && word.starts_with(['n', 'н'])
}
