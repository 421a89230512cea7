//! The reading of release 0.2.0, which took two columns of any file for pairs. Frozen: mend nothing here.
//!
//! It serves only the recipes and folders whose hash shows that they were made with it.

mod fields;

use std::borrow::Cow;

use self::fields::{OldSeparator, is_blank};
use super::collector::{Collector, Rights};
use super::names::PackedNames;
use super::titles::{is_permission_title, is_user_title, permission_column, user_column};
use crate::format::text::{decode, numbered_lines, plain};

/// The separator is chosen, and a header is looked for, in this many lines at the top.
const LINES_SURVEYED: usize = 200;

/// A line's number and text.
type Line<'a> = (usize, &'a str);

/// The rights that release 0.2.0 found, unless it refused the file.
pub(super) fn read(bytes: &[u8]) -> Option<Rights> {
    let text = without_typography(decode(bytes));
    let lines = || numbered_lines(&text).filter(|(_, line)| !is_blank(line));
    let layout = OldLayout::of(&lines().take(LINES_SURVEYED).collect::<Vec<_>>());

    let mut found = Collector::default();
    let mut fields = Vec::new();
    for (number, line) in lines() {
        match layout.pair(line, &mut fields) {
            Some((user, permission)) => found.add(&user, &permission),
            // What stands above a header and is not a pair is the export's title.
            None if layout.header.is_some_and(|(header_line, _)| number < header_line) => {}
            None => return None,
        }
    }
    drop_headers(&mut found, layout.header.is_some())?;
    (!found.pairs.is_empty()).then(|| found.finish())
}

/// Undoes what word processors do to spaces, quotes and dashes.
fn without_typography(text: Cow<'_, str>) -> Cow<'_, str> {
    let is_structural = |c: char| matches!(c, '\t' | '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}');
    if text.is_ascii() && !text.contains('\u{1A}') {
        return text;
    }
    text.chars().filter_map(|c| if is_structural(c) { Some(c) } else { plain(c) }).collect()
}

/// How a file's lines are to be read.
struct OldLayout {
    separator: OldSeparator,
    /// The line of a header that names both columns.
    header: Option<(usize, Columns)>,
}

impl OldLayout {
    fn of(top: &[Line<'_>]) -> Self {
        let mut fields = Vec::new();
        let mut best = Self { separator: OldSeparator::Blanks, header: None };
        let mut most_pairs = 0;
        for separator in OldSeparator::ALL {
            let mut header = None;
            let mut pairs = 0;
            for &(number, line) in top {
                if separator.split(line, &mut fields).is_err() || fields.len() < 2 {
                    continue;
                }
                pairs += 1;
                // A title such as `Rights of users` has a header's words too, but not the width of the lines below.
                if header.is_none_or(|(_, columns): (usize, Columns)| columns.width != fields.len()) {
                    header = Columns::named_by(&fields).map(|columns| (number, columns)).or(header);
                }
            }
            // A title above the header splits at its blanks, which must not make those win against a real separator.
            let has_header_and_rows = best.header.is_some() && most_pairs > 1;
            if pairs > most_pairs && !(has_header_and_rows && 2 * most_pairs >= pairs) {
                best = Self { separator, header };
                most_pairs = pairs;
            }
        }
        best
    }

    /// The user and the permission on a line. `fields` is room to work in.
    fn pair<'a>(&self, line: &'a str, fields: &mut Vec<Cow<'a, str>>) -> Option<(Cow<'a, str>, Cow<'a, str>)> {
        if line.bytes().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()) {
            return None;
        }
        self.separator.split(line, fields).ok()?;
        let columns = self.header.map_or(Columns { user: 0, permission: 1, width: 2 }, |(_, columns)| columns);
        if self.header.is_none() || fields.iter().skip(columns.width).any(|field| !field.is_empty()) {
            fields.retain(|field| !field.is_empty());
            if fields.len() > columns.width {
                return None;
            }
        }
        let mut take = |column: usize| fields.get_mut(column).map(std::mem::take).filter(|field| !field.is_empty());
        Some((take(columns.user)?, take(columns.permission)?))
    }
}

/// Where a header puts the two columns that matter.
#[derive(Clone, Copy, Debug)]
struct Columns {
    user: usize,
    permission: usize,
    /// The number of fields in the header.
    width: usize,
}

impl Columns {
    /// The columns, if these fields are a header that names both.
    fn named_by(fields: &[Cow<'_, str>]) -> Option<Self> {
        let titled = || fields.iter().map(|field| &**field).enumerate();
        Some(Self { user: user_column(titled())?, permission: permission_column(titled())?, width: fields.len() })
    }
}

/// Removes the header, wherever it stands. It fails if the first line could be a header or a pair.
fn drop_headers(found: &mut Collector, has_known_header: bool) -> Option<()> {
    let stands_alone = found.lone_pairs();
    if !has_known_header && stands_alone(*found.pairs.first()?) && starts_with_other_header(found)? {
        found.pairs.remove(0);
    }
    found.pairs.retain(|&(user, permission)| {
        !(stands_alone((user, permission))
            && is_user_title(&found.users[user])
            && is_permission_title(&found.permissions[permission]))
    });
    Some(())
}

/// Whether the first pair is a header although its words are not both known as titles.
fn starts_with_other_header(found: &Collector) -> Option<bool> {
    if is_user_title(&found.users[0]) || is_permission_title(&found.permissions[0]) {
        return Some(true);
    }
    let by_users = only_first_lacks_digits(&found.users);
    (by_users == only_first_lacks_digits(&found.permissions)).then_some(by_users)
}

/// Whether every name but the first has a digit, as `17` and `u17` do.
fn only_first_lacks_digits(names: &PackedNames) -> bool {
    let has_digit = |name: &str| name.bytes().any(|byte| byte.is_ascii_digit());
    names.len() > 2 && !has_digit(&names[0]) && names.iter().skip(1).all(has_digit)
}
