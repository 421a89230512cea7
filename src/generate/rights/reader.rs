//! From the bytes of a rights file in any layout to its rights, with an account of what was read and what was guessed.
//!
//! [`RightsTable`] finds the separator and the header. The layout is then recognised from the first rows, and its
//! module reads them all. A guess that could be wrong leaves a warning, and one without a basis is a refusal. Both name
//! the key that settles the matter.

mod cells;
mod flags;
mod header;
mod lists;
mod marks;
mod matrix;
mod pairs;
mod profile;
mod rows;
mod separator;
mod table;
mod user_rows;
mod wording;

use self::table::RightsTable;
use self::wording::{counted, listed, quoted};
use super::collector::{Collector, Rights};
use super::keys::{Layout, RightsKeys};
use super::names::PackedNames;
use crate::format::Diagnostic;
use crate::format::text::decode;

/// What was made of a file.
pub(crate) struct Reading {
    pub rights: Rights,
    /// Such as "4 users, 3 permissions and 8 rights, from the columns User and Activity".
    pub summary: String,
    pub warnings: Vec<String>,
}

/// What a layout's module found in a table.
struct Found {
    collector: Collector,
    /// Where the rights stood. It follows the word "from".
    source: String,
    /// The columns that hold the names.
    user_column: Option<usize>,
    permission_columns: Vec<usize>,
}

pub(crate) fn read(bytes: &[u8], keys: &RightsKeys) -> Result<Reading, Diagnostic> {
    let text = decode(bytes);
    let mut table = RightsTable::new(&text, keys)?;
    let layout = keys.layout.unwrap_or_else(|| recognise(&mut table));
    let found = match layout {
        Layout::Pairs | Layout::List => pairs::read(&mut table)?,
        Layout::Rows => user_rows::read(&mut table)?,
        Layout::Matrix => matrix::read(&mut table)?,
    };

    let users_named = found.collector.users.len();
    let rights = found.collector.finish();
    if rights.count() == 0 {
        let source = found.source;
        return Err(
            table.refusal(format!("no right is granted in {source}: `layout` and `granted` say how to read it"))
        );
    }
    if keys.user.is_none() {
        table.warnings.extend(near_twins(&rights.users, "user", found.user_column.map(|at| table.key_for(&[at]))));
    }
    if keys.permission.is_empty() {
        let columns = Some(table.key_for(&found.permission_columns));
        table.warnings.extend(near_twins(&rights.permissions, "permission", columns));
    }
    match users_named - rights.users.len() {
        0 => {}
        idle => table.left_out.push(format!("{} without rights", counted(idle, "user"))),
    }

    let left_out =
        if table.left_out.is_empty() { String::new() } else { format!(". Left out: {}", table.left_out.join("; ")) };
    let summary = format!("{}, from {}{left_out}", sizes(&rights), found.source);
    Ok(Reading { rights, summary, warnings: table.header_doubt.into_iter().chain(table.warnings).collect() })
}

fn recognise(table: &mut RightsTable) -> Layout {
    if matrix::fits(table) {
        Layout::Matrix
    } else if user_rows::fits(table) {
        Layout::Rows
    } else {
        // Whether the cells are lists shows only once all have been seen.
        Layout::Pairs
    }
}

/// A few rows may repeat a name in a file that is meant to have each once.
fn is_nearly_all(part: usize, whole: usize) -> bool {
    10 * part >= 9 * whole
}

/// The cell, if it can name a user.
fn check_user(cell: &str) -> Result<&str, String> {
    if cell.bytes().all(|byte| byte.is_ascii_punctuation()) && cell != "*" {
        return Err("this row has no user. Name one in every row, or give the users' column as `user`".into());
    }
    Ok(cell)
}

/// Such as "4 users, 3 permissions and 8 rights".
pub(super) fn sizes(rights: &Rights) -> String {
    let counts = [(rights.users.len(), "user"), (rights.permissions.len(), "permission"), (rights.count(), "right")];
    listed(counts.map(|(count, noun)| counted(count, noun)))
}

/// A warning if two of the sorted names are probably one, typed in two ways. `columns` is the value of `key` for them.
fn near_twins(names: &PackedNames, key: &str, columns: Option<String>) -> Option<String> {
    let are_twins = |(a, b): &(&str, &str)| {
        let (a, b) = (a.trim_end_matches('.'), b.trim_end_matches('.'));
        a.eq_ignore_ascii_case(b) || !a.is_ascii() && a.to_lowercase() == b.to_lowercase()
    };
    let (first, second) = names.iter().zip(names.iter().skip(1)).find(are_twins)?;
    Some(format!(
        "{} and {} are read as two {key}s. If they are one, spell them alike. If not, `{key}: {}` takes the names as \
         they stand",
        quoted(first),
        quoted(second),
        columns?
    ))
}
