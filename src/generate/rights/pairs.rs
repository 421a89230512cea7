//! From the bytes of a rights file to its set of pairs, in a form that does not depend on how it was exported.

use std::borrow::Cow;
use std::hash::Hasher;

use fnv::{FnvHashMap, FnvHasher};

use super::fields::{BadQuotes, Separator, is_blank};
use super::header::{Columns, is_permission_title, is_user_title};
use crate::format::Diagnostic;
use crate::format::text::{decode, numbered_lines, plain};

/// The separator is chosen, and a header is looked for, in this many lines at the top.
const LINES_SURVEYED: usize = 200;

/// A line's number and text.
type Line<'a> = (usize, &'a str);

/// Who holds which permission. Users and permissions are numbered in the order of their names.
pub(super) struct Rights {
    /// Each user's permissions in ascending order, one user after the other.
    permissions: Vec<u32>,
    /// Where each user's permissions start, and where the last user's end.
    starts: Vec<usize>,
    /// Stored recipes hold this, so the way it is computed never changes.
    pub hash: u64,
}

impl Rights {
    pub fn user_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn held_by(&self, user: usize) -> &[u32] {
        &self.permissions[self.starts[user]..self.starts[user + 1]]
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, Diagnostic> {
        let text = without_typography(decode(bytes));
        let lines = || numbered_lines(&text).filter(|(_, line)| !is_blank(line));
        let top: Vec<Line> = lines().take(LINES_SURVEYED).collect();
        let layout = Layout::of(&top);

        let mut table = Table::default();
        let mut first_line = None;
        let mut fields = Vec::new();
        for (number, line) in lines() {
            match layout.pair(line, &mut fields) {
                Ok((user, permission)) => {
                    table.add(user, permission);
                    first_line.get_or_insert((number, line));
                }
                // What stands above a header and is not a pair is the export's title.
                Err(_) if layout.header.is_some_and(|(header_line, _)| number < header_line) => {}
                Err(cause) => return Err(Diagnostic::new(number, line, cause)),
            }
        }
        if let Some((number, line)) = first_line {
            table.drop_headers(layout.header.is_some()).map_err(|cause| Diagnostic::new(number, line, cause))?;
        }
        if table.pairs.is_empty() {
            return Err(Diagnostic::new(1, "", "there is no `user permission` pair in it"));
        }
        Ok(table.into_rights())
    }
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
struct Layout {
    separator: Separator,
    /// The line of a header that names both columns.
    header: Option<(usize, Columns)>,
}

impl Layout {
    fn of(top: &[Line<'_>]) -> Self {
        let mut fields = Vec::new();
        let mut best = Self { separator: Separator::Blanks, header: None };
        let mut most_pairs = 0;
        for separator in Separator::ALL {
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
    fn pair<'a>(&self, line: &'a str, fields: &mut Vec<Cow<'a, str>>) -> Result<(Cow<'a, str>, Cow<'a, str>), String> {
        if line.bytes().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()) {
            return Err("this is not text. Export the rights as CSV, and unpack the file if it is compressed".into());
        }
        self.separator.split(line, fields).map_err(|BadQuotes| "a quote is not closed at the end of its field")?;
        let columns = match self.header {
            Some((_, columns)) if fields.iter().skip(columns.width).all(|field| field.is_empty()) => columns,
            _ => {
                fields.retain(|field| !field.is_empty());
                self.unpadded_columns(fields.len())?
            }
        };
        let mut take = |column: usize| fields.get_mut(column).map(std::mem::take).filter(|field| !field.is_empty());
        let user = take(columns.user).ok_or("expected a user and a permission, but the user is missing")?;
        let permission = take(columns.permission).ok_or("expected a user and a permission, but found only one")?;
        Ok((user, permission))
    }

    /// The columns of a line that has so many fields when the empty ones are left out.
    fn unpadded_columns(&self, fields: usize) -> Result<Columns, String> {
        match self.header {
            Some((_, columns)) if fields <= columns.width => Ok(columns),
            Some((_, columns)) => Err(format!(
                "this line has {fields} fields and the header has {}. Put quotes around a name that holds the separator",
                columns.width
            )),
            None if fields <= 2 => Ok(Columns { user: 0, permission: 1, width: 2 }),
            None => Err(format!(
                "expected a user and a permission, but found {fields} fields. Put quotes around a name that holds the \
                 separator, or add a header that calls two columns `user` and `permission`"
            )),
        }
    }
}

/// The names in one column, numbered in the order in which they first appear.
#[derive(Default)]
struct Names<'a> {
    numbers: FnvHashMap<Cow<'a, str>, u32>,
    names: Vec<Cow<'a, str>>,
}

impl<'a> Names<'a> {
    fn number(&mut self, name: Cow<'a, str>) -> u32 {
        *self.numbers.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            u32::try_from(self.names.len() - 1).expect("a file within the size limit has fewer lines")
        })
    }

    /// Whether every name but the first has a digit, as `17` and `u17` do.
    fn only_first_lacks_digits(&self) -> bool {
        let has_digit = |name: &Cow<str>| name.bytes().any(|byte| byte.is_ascii_digit());
        self.names.len() > 2 && !has_digit(&self.names[0]) && self.names[1..].iter().all(has_digit)
    }

    /// The new number of each name that is in use, which is its place in alphabetical order. The names go into the
    /// hash. Case matters only between names that differ in nothing else.
    fn renumber(&self, used: impl Iterator<Item = u32>, hasher: &mut FnvHasher) -> Vec<u32> {
        let mut is_used = vec![false; self.names.len()];
        for number in used {
            is_used[number as usize] = true;
        }
        let in_use = self.names.iter().enumerate().filter(|&(number, _)| is_used[number]);
        let mut sorted: Vec<_> = in_use.map(|(number, name)| (name.to_lowercase(), name, number)).collect();
        sorted.sort_unstable();
        let mut places = vec![0; self.names.len()];
        for (place, (lower_case, _, number)) in (0..).zip(sorted) {
            places[number] = place;
            hasher.write(lower_case.as_bytes());
            hasher.write(b"\n");
        }
        hasher.write(b"\n");
        places
    }
}

/// The pairs as the file has them.
#[derive(Default)]
struct Table<'a> {
    users: Names<'a>,
    permissions: Names<'a>,
    pairs: Vec<(u32, u32)>,
}

impl<'a> Table<'a> {
    fn add(&mut self, user: Cow<'a, str>, permission: Cow<'a, str>) {
        self.pairs.push((self.users.number(user), self.permissions.number(permission)));
    }

    /// Removes the header, wherever sorting or joining files has put it. A header's words occur in no other pair.
    fn drop_headers(&mut self, has_known_header: bool) -> Result<(), &'static str> {
        self.pairs.sort_unstable();
        self.pairs.dedup();
        let mut pairs_of_user = vec![0_u32; self.users.names.len()];
        let mut pairs_of_permission = vec![0_u32; self.permissions.names.len()];
        for &(user, permission) in &self.pairs {
            pairs_of_user[user as usize] += 1;
            pairs_of_permission[permission as usize] += 1;
        }
        let stands_alone = |(user, permission): (u32, u32)| {
            pairs_of_user[user as usize] == 1 && pairs_of_permission[permission as usize] == 1
        };
        if !has_known_header && stands_alone(self.pairs[0]) && self.starts_with_other_header()? {
            self.pairs.remove(0);
        }
        self.pairs.retain(|&(user, permission)| {
            !(stands_alone((user, permission))
                && is_user_title(&self.users.names[user as usize])
                && is_permission_title(&self.permissions.names[permission as usize]))
        });
        Ok(())
    }

    /// Whether the first pair is a header although its words are not both known as titles.
    fn starts_with_other_header(&self) -> Result<bool, &'static str> {
        if is_user_title(&self.users.names[0]) || is_permission_title(&self.permissions.names[0]) {
            return Ok(true);
        }
        match (self.users.only_first_lacks_digits(), self.permissions.only_first_lacks_digits()) {
            (true, true) => Ok(true),
            (false, false) => Ok(false),
            _ => Err("this line could be a header or a pair. If it is a header, put `#` before it. If it is a pair, \
                      put the header `user permission` above it, with the file's separator"),
        }
    }

    fn into_rights(mut self) -> Rights {
        let mut hasher = FnvHasher::default();
        let user_places = self.users.renumber(self.pairs.iter().map(|pair| pair.0), &mut hasher);
        let permission_places = self.permissions.renumber(self.pairs.iter().map(|pair| pair.1), &mut hasher);
        for (user, permission) in &mut self.pairs {
            *user = user_places[*user as usize];
            *permission = permission_places[*permission as usize];
        }
        self.pairs.sort_unstable();

        let mut starts = vec![0];
        for pairs_of_user in self.pairs.chunk_by(|a, b| a.0 == b.0) {
            starts.push(starts[starts.len() - 1] + pairs_of_user.len());
        }
        for (user, permission) in &self.pairs {
            hasher.write(&user.to_le_bytes());
            hasher.write(&permission.to_le_bytes());
        }
        Rights { permissions: self.pairs.iter().map(|pair| pair.1).collect(), starts, hash: hasher.finish() }
    }
}
