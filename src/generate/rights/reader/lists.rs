//! Finds out whether cells are lists, and splits them.
//!
//! The signs are brackets, a single row for each user, and items that other cells hold alone or in another place.

use std::collections::HashMap;

use unicode_normalization::char::is_combining_mark;

use super::cells::{RightsRow, Separator};
use super::is_nearly_all;
use super::marks::{MarkMeaning, meaning};
use super::wording::quoted;
use crate::generate::rights::collector::Collector;
use crate::generate::rights::keys::Layout;
use crate::generate::rights::names::PackedNames;

/// Joins the cells of a permission that has several columns, until their lists are split. No text has it.
pub(super) const JOINT: &str = "\u{1F}";
/// What stands there afterwards, as in `ledger:read`.
const SHOWN_JOINT: &str = ":";
/// These are rare within a name. Any other sign may separate items too, but needs more evidence.
const CLEAR_SEPARATORS: [char; 5] = ['\n', '|', ';', ',', '\t'];
/// These are so usual within a name that they need the most.
const WORD_JOINERS: [char; 3] = ['_', '-', '.'];
const BRACKETS: [(char, char); 4] = [('[', ']'), ('{', '}'), ('(', ')'), ('<', '>')];
const CHARACTERS_JUDGED: usize = 10_000;
const MOST_SIGNS: usize = 8;
const BYTES_JUDGED: usize = 1 << 20;
/// Lists in several columns give all their combinations, which a small file must not turn into billions.
const MOST_COMBINATIONS: usize = 1000;

#[derive(Default)]
pub(super) struct Lists {
    pub were_split: bool,
    pub warning: Option<String>,
}

/// Splits the collector's permissions, if they are lists. A stated layout leaves no doubt about that.
pub(super) fn split(collector: &mut Collector, layout: Option<Layout>) -> Lists {
    let lists = match layout {
        None => split_if_lists(collector, false),
        Some(Layout::List) => Lists { warning: None, ..split_if_lists(collector, true) },
        Some(_) => Lists::default(),
    };
    if collector.permissions.iter().any(|name| name.contains(JOINT) || is_nothing(name)) {
        collector.replace_permissions(|name, keep| {
            if !name.split(JOINT).all(is_nothing) {
                keep(&name.replace(JOINT, SHOWN_JOINT));
            }
        });
    }
    lists
}

fn split_if_lists(collector: &mut Collector, is_stated: bool) -> Lists {
    collector.sort();
    let has_one_row_each = is_nearly_all(collector.users.len(), collector.pairs.len());
    let has_brackets = are_in_brackets(collector);
    if has_brackets {
        replace_cells(collector, |cell| vec![within_brackets(cell).unwrap_or(cell).into()]);
    }
    let mut warning = None;
    let found = choose_separator(collector, is_stated || has_brackets, has_one_row_each, &mut warning);
    // Even a list of one item may have quotes to take off.
    let Some(separator) = found.or(has_brackets.then_some(',')) else { return Lists { were_split: false, warning } };
    replace_cells(collector, |cell| items(cell, separator));
    // Lists that were typed by hand do not all have the same separator.
    let mut used = vec![separator];
    while let Some(other) = choose_separator(collector, false, false, &mut warning).filter(|it| !used.contains(it)) {
        replace_cells(collector, |cell| items(cell, other));
        used.push(other);
    }
    Lists { were_split: true, warning }
}

/// Some exports put no brackets around a list of one item.
fn are_in_brackets(collector: &Collector) -> bool {
    if !BRACKETS.iter().any(|&(opening, _)| collector.permissions.any_has(opening)) {
        return false;
    }
    let mut insides = cells(collector).filter_map(within_brackets);
    cells(collector).all(|cell| within_brackets(cell).is_some()) || insides.any(|items| items.contains(','))
}

/// Whether some names may be lists. `Smith, Ann` is taken for one name, unless other cells have more or fewer parts.
pub(super) fn has_clear_separator(names: &PackedNames) -> bool {
    let parts = |name: &str| name.matches(", ").count();
    let are_surnames_first = names.iter().all(|name| parts(name) == 1 && !name.contains(['|', ';', '[']));
    !are_surnames_first && CLEAR_SEPARATORS.iter().any(|&separator| names.any_has(separator))
}

/// Whether a cell stands for the lack of a permission, or is an arrow between the user and the list.
fn is_nothing(name: &str) -> bool {
    name.len() <= "none".len() && (meaning(name) == MarkMeaning::Blank || name.chars().all(|c| "-=>:→".contains(c)))
}

fn cells(collector: &Collector) -> impl Iterator<Item = &str> + Clone {
    collector.permissions.iter().flat_map(|name| name.split('\u{1F}'))
}

fn replace_cells(collector: &mut Collector, replace: impl Fn(&str) -> Vec<String>) {
    collector.replace_permissions(|name, keep| {
        let mut cells = name.split(JOINT);
        let mut names = replace(cells.next().unwrap_or_default());
        for cell in cells {
            let mut endings = replace(cell);
            if names.len().min(endings.len()) > 1 && names.len() * endings.len() > MOST_COMBINATIONS {
                endings = vec![cell.into()];
            }
            names =
                names.iter().flat_map(|start| endings.iter().map(move |end| [start, JOINT, end].concat())).collect();
        }
        for name in names {
            keep(&name);
        }
    });
}

/// What a list holds, as Python, JSON, R or SQL print it.
fn within_brackets(cell: &str) -> Option<&str> {
    let cell = cell.trim_end_matches([',', ';']);
    let cell = ["c", "set", "list"]
        .iter()
        .find_map(|call| cell.strip_prefix(call).filter(|rest| rest.starts_with('(')))
        .unwrap_or(cell);
    BRACKETS.into_iter().find_map(|(opening, closing)| {
        let inside = cell.strip_prefix(opening)?.strip_suffix(closing)?;
        (!inside.contains(closing) || inside.starts_with(['"', '\''])).then(|| inside.trim())
    })
}

/// There is one at least, which may be empty.
fn items(cell: &str, separator: char) -> Vec<String> {
    let mut row = RightsRow::default();
    let split = match separator {
        ' ' => row.split(cell, Separator::Blanks),
        _ => row.split(&cell.replace(separator, JOINT), Separator::Text(JOINT)),
    };
    match split {
        Err(_) => vec![cell.into()],
        Ok(()) if row.width() == 0 => vec![String::new()],
        Ok(()) => row.filled().map(|(_, item)| item.replace(JOINT, separator.encode_utf8(&mut [0; 4]))).collect(),
    }
}

/// What the cells that have a separator show.
struct ListEvidence<'a> {
    example: &'a str,
    /// Some item is another cell all by itself.
    stands_alone: bool,
    /// Some item comes first in one cell and later in another, which the words of names rarely do.
    moves: bool,
    /// The cells differ in their numbers of items.
    varies: bool,
}

fn evidence(collector: &Collector, separator: char) -> Option<ListEvidence<'_>> {
    if !collector.permissions.any_has(separator) {
        return None;
    }
    let example = cells(collector).find(|cell| cell.contains(separator) && items(cell, separator).len() > 1)?;
    let mut found = ListEvidence { example, stands_alone: false, moves: false, varies: false };
    let length = items(example, separator).len();
    // For each item, whether it was seen alone, first and later.
    let mut places: HashMap<String, [bool; 3]> = HashMap::new();
    let mut bytes = 0;
    for cell in std::iter::once(example).chain(cells(collector)) {
        let items = items(cell, separator);
        let count = items.len();
        found.varies |= count != length;
        for (position, item) in items.into_iter().enumerate().filter(|(_, item)| !item.is_empty()) {
            let seen = places.entry(item).or_default();
            seen[if count == 1 { 0 } else { 1 + position.min(1) }] = true;
            let [alone, first, later] = *seen;
            found.stands_alone |= alone && (first || later);
            found.moves |= later && (alone || first);
        }
        bytes += cell.len();
        if bytes > BYTES_JUDGED {
            break;
        }
    }
    Some(found)
}

/// What separates the items, if the cells are lists. `warning` is set if that is a guess, either way.
fn choose_separator(
    collector: &Collector,
    is_certain: bool,
    has_one_row_each: bool,
    warning: &mut Option<String>,
) -> Option<char> {
    let mut doubt = |found: &ListEvidence, is_list: bool| {
        warning.get_or_insert_with(|| {
            format!(
                "{} is read as {}. Say `layout: list` if such cells are lists, and `layout: pairs` if each is one name",
                quoted(found.example),
                if is_list { "a list" } else { "one name" }
            )
        });
    };
    let with_evidence = |separator: char| Some((separator, evidence(collector, separator)?));
    if let Some((separator, found)) = CLEAR_SEPARATORS.into_iter().find_map(with_evidence) {
        let is_list = is_certain || has_one_row_each || found.stands_alone && found.moves;
        if !(is_certain || has_one_row_each && (found.moves || found.stands_alone)) {
            doubt(&found, is_list);
        }
        return is_list.then_some(separator);
    }
    if !is_certain && !has_one_row_each {
        return None;
    }
    let mut weak: Vec<_> = signs(collector).into_iter().filter_map(with_evidence).collect();
    weak.retain(|(sign, found)| !WORD_JOINERS.contains(sign) || found.moves && found.stands_alone);
    let (separator, found) = weak.iter().find(|(_, found)| found.moves).or(weak.last())?;
    let is_quoted = found.example.starts_with(['"', '\'']);
    let is_list = found.moves || is_quoted || is_certain;
    if !is_quoted && (is_list || found.varies || *separator == ' ') {
        doubt(found, is_list);
    }
    is_list.then_some(*separator)
}

/// The signs within the first cells, apart from brackets and quotes. A space comes last, since it may only pad another.
fn signs(collector: &Collector) -> Vec<char> {
    let is_sign = |c: &char| !(c.is_alphanumeric() || is_combining_mark(*c) || "()[]{}<>'\"".contains(*c));
    let mut signs =
        crate::model::distinct(cells(collector).flat_map(str::chars).take(CHARACTERS_JUDGED).filter(is_sign));
    signs.truncate(MOST_SIGNS);
    signs.reverse();
    signs
}
