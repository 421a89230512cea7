//! The layouts in which one column holds the user, and others a permission or a list of them.

mod columns;

use self::columns::PairColumns;
use super::cells::RightsRow;
use super::flags::{self, Flag};
use super::lists::{self, JOINT};
use super::profile::ColumnProfile;
use super::table::RightsTable;
use super::wording::{counted, quoted};
use super::{Found, check_user, is_nearly_all};
use crate::format::Diagnostic;
use crate::generate::rights::collector::{Collector, Pair};
use crate::generate::rights::keys::Layout;
use crate::generate::rights::names::PackedNames;
use crate::generate::rights::titles::{is_permission_title, is_user_title};

pub(super) fn read(table: &mut RightsTable) -> Result<Found, Diagnostic> {
    let width = usual_width(table);
    // Two columns leave nothing to choose, which saves a pass through the file.
    let profiles = match width {
        ..=2 => (0..2).map(|column| ColumnProfile::of(&table.sample, column)).collect(),
        _ => ColumnProfile::all_of(table, width)?,
    };
    let PairColumns { user, permission, mut spare } = columns::choose(table, &profiles)?;
    let flag = flags::find(table, &profiles, &spare, user)?;
    spare.retain(|&column| flag.as_ref().is_none_or(|flag| flag.column != column));
    columns::doubt_spare(table, &profiles, &PairColumns { user, permission: permission.clone(), spare: spare.clone() });
    table.leave_out(&spare);

    let Collected { mut granted, denied, first_without_permission, last } =
        collect(table, profiles.len(), user, &permission, flag.as_ref())?;
    if table.keys.header.is_none() {
        drop_stray_headers(table, &mut granted);
    }
    if table.keys.layout.is_none() {
        doubt_last_row(table, &mut granted, last);
    }
    let were_lists = split_lists(table, &mut granted, true);
    if let Some(line) = first_without_permission.filter(|_| !were_lists && table.keys.layout != Some(Layout::List)) {
        let cause = "expected a user and a permission, but found only one. Say `layout: list` or `layout: rows` if a \
                     user may have any number";
        return Err(table.refusal_at(line, cause));
    }

    let may_be_matrix = !were_lists && spare.len() > 1 && table.is_unique(user) && table.warnings.is_empty();
    if may_be_matrix && table.keys.layout.is_none() && table.keys.permission.is_empty() {
        table.warnings.push(format!(
            "each user has one row, of which only {} is read. Say `permission: {}` if that is right, and `layout: \
             matrix` with `granted` if the other columns are permissions",
            table.names(&permission),
            table.key_for(&permission)
        ));
    }

    let mut source = table.names(&[&[user], &permission[..]].concat());
    if were_lists {
        source += ", with lists in their cells";
    }
    if let Some(flag) = flag.filter(|flag| flag.marks.occur(false)) {
        let rows = counted(denied.pairs.len(), "row");
        table.left_out.push(format!("{rows} with {} in {}", flag.marks.described(false), table.names(&[flag.column])));
        withdraw(table, &mut granted, denied, &flag);
    }
    Ok(Found { collector: granted, source, user_column: Some(user), permission_columns: permission })
}

/// The number of columns that a row may have.
fn usual_width(table: &RightsTable) -> usize {
    if let Some(header) = &table.header {
        // A last column may lack its title, if the header has a place for it.
        return header.cells().count().min(table.width());
    }
    let mut widths: Vec<usize> = table.sample.iter().map(RightsRow::width).collect();
    widths.sort_unstable();
    let is_stated = table.keys.user.is_some() && !table.keys.permission.is_empty();
    // A row of marks that are x or blank is shorter where it is blank.
    let is_even = table.sample.iter().all(|row| row.cells().count() == table.sample[0].cells().count());
    if is_stated || is_even { table.width() } else { widths[widths.len() / 5].max(2) }
}

struct Collected {
    granted: Collector,
    denied: Collector,
    first_without_permission: Option<usize>,
    /// The last right, and its line.
    last: Option<(Pair, usize)>,
}

fn collect(
    table: &RightsTable,
    width: usize,
    user: usize,
    permission: &[usize],
    flag: Option<&Flag>,
) -> Result<Collected, Diagnostic> {
    let (granted, denied) = Default::default();
    let mut found = Collected { granted, denied, first_without_permission: None, last: None };
    let mut name = String::new();
    table.each_row(|row| {
        if row.width() > width {
            return Err(format!(
                "this line has {} cells, where {width} are expected. Put quotes around a name that holds the \
                 separator, or say `layout: rows` if each row has a user and then that user's permissions",
                row.width()
            ));
        }
        let user = check_user(row.cell(user))?;
        if permission.iter().all(|&column| row.cell(column).is_empty()) {
            found.first_without_permission.get_or_insert(row.line);
            found.granted.user(user);
            return Ok(());
        }
        name.clear();
        name.extend(permission.iter().flat_map(|&column| [JOINT, row.cell(column)]).skip(1));
        if flag.is_some_and(|flag| !flag.marks.mean_yes(row.cell(flag.column))) {
            found.granted.user(user);
            found.denied.add(user, &name);
        } else {
            found.granted.add(user, &name);
            found.last = found.granted.pairs.last().map(|&pair| (pair, row.line));
        }
        Ok(())
    })?;
    Ok(found)
}

/// Splits lists of permissions, or else of users, and says whether there were any.
fn split_lists(table: &mut RightsTable, collector: &mut Collector, warns: bool) -> bool {
    let mut lists = lists::split(collector, table.keys.layout);
    // Names such as `Smith, Ann` are no lists, so users are split only if each permission has one row.
    let has_one_row_each = is_nearly_all(collector.permissions.len(), collector.pairs.len());
    if !lists.were_split && has_one_row_each && lists::has_clear_separator(&collector.users) {
        collector.transpose();
        let of_users = lists::split(collector, table.keys.layout);
        collector.transpose();
        lists = lists::Lists { warning: lists.warning.or(of_users.warning), ..of_users };
    }
    table.warnings.extend(lists.warning.filter(|_| warns));
    lists.were_split
}

/// Takes away the rights that other rows deny, as systems of access control do.
fn withdraw(table: &mut RightsTable, granted: &mut Collector, mut denied: Collector, flag: &Flag) {
    split_lists(table, &mut denied, false);
    let users: Vec<u32> = denied.users.iter().map(|name| granted.user(name)).collect();
    let permissions: Vec<u32> = denied.permissions.iter().map(|name| granted.permission(name)).collect();
    let mut denied = denied.pairs;
    for (user, permission) in &mut denied {
        (*user, *permission) = (users[*user as usize], permissions[*permission as usize]);
    }
    denied.sort_unstable();
    let contested: Vec<Pair> = granted.pairs.extract_if(.., |pair| denied.binary_search(pair).is_ok()).collect();
    if let Some(&(user, permission)) = contested.first().filter(|_| table.keys.granted.is_empty()) {
        table.warnings.push(format!(
            "{} is both granted and denied {}. A denial prevails wherever that is so. `granted: {}` confirms it",
            quoted(&granted.users[user]),
            quoted(&granted.permissions[permission]),
            table.key_for(&[flag.column])
        ));
    }
}

/// Sorting a long file, or joining several, can leave a header anywhere.
fn drop_stray_headers(table: &mut RightsTable, found: &mut Collector) {
    let stands_alone = found.lone_pairs();
    let is_header = |&mut (user, permission): &mut Pair| {
        stands_alone((user, permission))
            && !found.users[user].ends_with(char::is_numeric)
            && is_user_title(&found.users[user])
            && is_permission_title(&found.permissions[permission])
    };
    for (user, permission) in found.pairs.extract_if(.., is_header) {
        table.warnings.push(format!(
            "the row of {} and {} is taken for a header among the rows. Say `header: false` if it is a right",
            quoted(&found.users[user]),
            quoted(&found.permissions[permission])
        ));
    }
}

/// An export may end in `Total,8` or `8 rows`.
fn doubt_last_row(table: &mut RightsTable, found: &mut Collector, last: Option<(Pair, usize)>) {
    let Some(((user, permission), line)) = last else { return };
    let is_number = |name: &str| name.trim_start_matches('(').chars().all(|c| c.is_ascii_digit());
    let is_odd = |names: &PackedNames, own: u32| {
        names.len() > 2 && names.iter().filter(|name| is_number(name) == is_number(&names[own])).nth(1).is_none()
    };
    if (is_odd(&found.users, user) || is_odd(&found.permissions, permission)) && found.lone_pairs()((user, permission))
    {
        table.warnings.push(format!(
            "line {line} is read as the right of {} to {}, though it is unlike the others. If it is a total, put `#` \
             before it. If not, `layout: pairs` takes the rows as they stand",
            quoted(&found.users[user]),
            quoted(&found.permissions[permission])
        ));
    }
}
