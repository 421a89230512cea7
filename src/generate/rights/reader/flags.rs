//! Finds the column that says whether a row of pairs is granted.

use super::marks::{MarkMeaning, Marks, Undecided, canonical, is_mark, meaning, verdict};
use super::profile::ColumnProfile;
use super::table::RightsTable;
use super::wording::{as_value, described, listed, quoted};
use crate::format::Diagnostic;
use crate::generate::rights::titles::is_permission_title;
use crate::words::folded;

/// The value of `granted` that grants every row.
const ALL: &str = "all";

pub(super) struct Flag {
    pub column: usize,
    pub marks: Marks,
}

/// The column that `granted` names, and the marks that it states. `taken` are the columns that hold names.
pub(super) fn stated<'a>(table: &RightsTable<'a>, taken: &[usize]) -> (Option<usize>, &'a [String]) {
    let words = &table.keys.granted[..];
    match words.first().and_then(|word| table.find_column(word)).filter(|column| !taken.contains(column)) {
        Some(column) => (Some(column), &words[1..]),
        None => (None, words),
    }
}

/// `spare` are the columns that hold no names, and `user` is the users' column.
pub(super) fn find(
    table: &mut RightsTable,
    columns: &[ColumnProfile],
    spare: &[usize],
    user: usize,
) -> Result<Option<Flag>, Diagnostic> {
    let taken: Vec<usize> = (0..columns.len()).filter(|column| !spare.contains(column)).collect();
    match stated(table, &taken) {
        (None, []) => guess(table, columns, spare, user),
        (None, [word]) if word == ALL => Ok(None),
        (Some(column), []) => judged(table, column, &columns[column]).map(Some),
        (named, words) => {
            let flag = |&column: &usize| Flag { column, marks: Marks::stated(words, columns[column].values.iter()) };
            if let Some(column) = named {
                return Ok(Some(flag(&column)));
            }
            let mut fitting = spare.iter().map(flag).filter(|flag| flag.marks.occur(true));
            let (Some(only), None) = (fitting.next(), fitting.next()) else {
                let word = as_value(&words[0]);
                return Err(table.refusal(format!(
                    "`granted` names {}, which is neither a further column nor a mark in just one. Give the column \
                     and then its marks for yes, as in `granted: [Status, {word}]`",
                    quoted(&words[0])
                )));
            };
            Ok(Some(only))
        }
    }
}

/// What a column's title says of the rows that are marked in it, as `Granted` and `is_revoked` do.
pub(super) fn title_verdict(table: &RightsTable, column: usize) -> Option<bool> {
    verdict(folded(table.title(column)).trim_start_matches("is"))
}

fn has_verdicts(column: &ColumnProfile) -> bool {
    column.is_mostly(|mark| verdict(&canonical(mark)).is_some())
}

/// The meaning of the marks in a column that is known to say what is granted.
fn judged(table: &mut RightsTable, column: usize, profile: &ColumnProfile) -> Result<Flag, Diagnostic> {
    let (name, key) = (table.name(column), table.key_for(&[column]));
    let mut marks = Marks::among(profile.values.iter()).map_err(|Undecided { mark, line }| {
        let cause = format!(
            "{} in the column {name} may mean yes or no. Give the marks for yes, as in `granted: [{key}, …]`, or \
             say `granted: {ALL}` if every row is a right",
            quoted(&mark)
        );
        table.refusal_at(line, cause)
    })?;
    if title_verdict(table, column) == Some(false) && !has_verdicts(profile) {
        marks = marks.inverted();
    }
    if marks.is_guess {
        table.warnings.push(guessed(table, column, &marks));
    }
    Ok(Flag { column, marks })
}

fn guessed(table: &RightsTable, column: usize, marks: &Marks) -> String {
    format!(
        "only the rows with {} in the column {} are taken to be granted. `granted: [{}, {}]` gives the marks for \
         yes, and `granted: {ALL}` makes every row a right",
        marks.described(true),
        table.name(column),
        table.key_for(&[column]),
        marks.as_words()
    )
}

/// How likely a column is to say what is granted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Chance {
    /// Its title or its marks say so.
    Certain,
    /// It has marks for yes and no, but they may answer another question.
    Likely,
    Possible,
    Remote,
}

fn chance(table: &RightsTable, column: usize, profile: &ColumnProfile, user: usize) -> Chance {
    let has_marks = profile.is_mostly_marks() || profile.is_yes_or_no();
    let is_titled = title_verdict(table, column).is_some();
    // `Granted` may also head dates.
    let has_two_words =
        profile.values.len() == 2 && profile.filled().all(|value| !value.text.contains(char::is_numeric));
    if is_titled && (has_marks || has_two_words) || has_verdicts(profile) {
        return Chance::Certain;
    }
    if let [only] = &profile.values[..] {
        return if meaning(&only.text) == MarkMeaning::No { Chance::Possible } else { Chance::Remote };
    }
    let describes_user = !table.is_unique(user)
        && table.determines(user, column)
        && profile.values.len() == ColumnProfile::of(&table.sample, column).values.len();
    let has_few_words = profile.values.len() <= if table.determines(user, column) { 2 } else { 3 }
        && profile.values.iter().all(|value| !value.text.contains(char::is_numeric))
        && (profile.has_blanks() || !is_permission_title(table.title(column)));
    let has_some_marks = profile.uncounted == 0 && profile.filled().any(|value| is_mark(&value.text));
    if table.is_counter(column) && table.sample.len() > 2 {
        Chance::Remote
    } else if has_marks && !describes_user {
        Chance::Likely
    } else if has_marks || has_some_marks || has_few_words || is_titled && profile.has_blanks() {
        Chance::Possible
    } else {
        Chance::Remote
    }
}

/// Takes the likeliest column, unless it has a rival, and warns of the others.
fn guess(
    table: &mut RightsTable,
    columns: &[ColumnProfile],
    spare: &[usize],
    user: usize,
) -> Result<Option<Flag>, Diagnostic> {
    let chances: Vec<_> = spare.iter().map(|&column| (column, chance(table, column, &columns[column], user))).collect();
    let with = |wanted| chances.iter().filter(|(_, chance)| *chance == wanted).map(|(column, _)| *column).collect();
    let [certain, likely, possible]: [Vec<usize>; 3] = [Chance::Certain, Chance::Likely, Chance::Possible].map(with);
    let (flag, unread) = match (&certain[..], &likely[..]) {
        ([column, rest @ ..], _) => (Some(judged(table, *column, &columns[*column])?), [rest, &likely].concat()),
        ([], &[column]) => {
            let flag = judged(table, column, &columns[column])?;
            if !flag.marks.is_guess {
                table.warnings.push(guessed(table, column, &flag.marks));
            }
            (Some(flag), Vec::new())
        }
        _ => (None, [likely, possible].concat()),
    };
    for column in unread {
        table.warnings.push(format!(
            "the column {} is not read, and has {}. If it says what is granted, give it and its marks for yes, as in \
             `granted: [{}, …]`. Say `granted: {ALL}` if every row is a right",
            table.name(column),
            listed(columns[column].values.iter().map(|value| described(&value.text))),
            table.key_for(&[column])
        ));
    }
    Ok(flag)
}
