//! Chooses the columns of the user and the permission.

use std::collections::HashSet;

use crate::format::Diagnostic;
use crate::generate::rights::reader::flags;
use crate::generate::rights::reader::profile::ColumnProfile;
use crate::generate::rights::reader::table::RightsTable;
use crate::generate::rights::titles::{is_permission_title, permission_column, user_column};

pub(super) struct PairColumns {
    pub user: usize,
    pub permission: Vec<usize>,
    /// The others that are not empty.
    pub spare: Vec<usize>,
}

pub(super) fn choose(table: &mut RightsTable, profiles: &[ColumnProfile]) -> Result<PairColumns, Diagnostic> {
    let (stated_user, stated_permission) = table.stated_columns()?;
    let is_used =
        |&column: &usize| profiles.len() == 2 || !profiles[column].is_empty() || !table.title(column).is_empty();
    let mut spare: Vec<usize> = (0..profiles.len()).filter(is_used).collect();
    let take = |column: Option<usize>, spare: &mut Vec<usize>| column.inspect(|taken| spare.retain(|it| it != taken));
    spare.retain(|column| Some(*column) != stated_user && !stated_permission.contains(column));

    let user = stated_user.or_else(|| take(user_column(table.titled(&spare)), &mut spare));
    let mut permission = stated_permission;
    if permission.is_empty() {
        // `Access` may head the marks, and not the permissions.
        let names: Vec<usize> =
            spare.iter().copied().filter(|&at| spare.len() < 2 || !profiles[at].holds_marks()).collect();
        permission.extend(take(permission_column(table.titled(&names)), &mut spare));
    }

    let lacking = usize::from(user.is_none()) + usize::from(permission.is_empty());
    let mut candidates = could_hold_names(table, profiles, &spare, lacking);
    if lacking > 0 && candidates.len() != lacking {
        return Err(table.refusal(undecided(table, &candidates, lacking)));
    }
    if permission.is_empty() {
        permission.extend(take(candidates.pop(), &mut spare));
    }
    let is_guess = user.is_none();
    let user = user.or_else(|| take(candidates.pop(), &mut spare)).expect("there is a candidate for each that lacks");
    if is_guess && user > permission[0] && table.keys.permission.is_empty() {
        table.warnings.push(format!(
            "the users are taken from {}, and the permissions from {}. `user: {}` settles that",
            table.names(&[user]),
            table.names(&permission),
            table.key_for(&[user])
        ));
    }
    spare.retain(|&column| !profiles[column].is_empty());
    Ok(PairColumns { user, permission, spare })
}

/// The columns that are left when marks, dates, constants and row numbers are set aside, as far as that leaves enough.
fn could_hold_names(table: &RightsTable, profiles: &[ColumnProfile], spare: &[usize], wanted: usize) -> Vec<usize> {
    let (flag, _) = flags::stated(table, &[0]);
    let unfit: [&dyn Fn(usize) -> bool; 7] = [
        &|column| Some(column) == flag,
        &|column| profiles[column].is_empty(),
        &|column| profiles[column].values.len() == 1,
        &|column| profiles[column].holds_marks() || profiles[column].is_yes_or_no(),
        &|column| holds_dates(table, column),
        &|column| table.header.is_some() && table.is_counter(column),
        &|column| column > 1 && profiles[column].has_blanks(),
    ];
    let mut candidates = spare.to_vec();
    for is_unfit in unfit {
        let fit: Vec<usize> = candidates.iter().copied().filter(|&column| !is_unfit(column)).collect();
        if fit.len() >= wanted {
            candidates = fit;
        }
    }
    candidates
}

fn holds_dates(table: &RightsTable, column: usize) -> bool {
    let is_date = |cell: &str| {
        let is_year = cell.len() == 4 && (cell.starts_with("19") || cell.starts_with("20"));
        let has_parts = cell.matches(['-', '/', '.', ':']).count() >= 2;
        (is_year || has_parts) && cell.chars().all(|c| c.is_ascii_digit() || "-/.: +TZ".contains(c))
    };
    table.values(column).filter(|cell| !cell.is_empty()).all(is_date)
}

fn undecided(table: &RightsTable, candidates: &[usize], lacking: usize) -> String {
    let [first, .., last] = *candidates else {
        return "there are too few columns for a user and a permission. Say `layout` if the file has another".into();
    };
    let example = match lacking {
        2 => format!("`user: {}` and `permission: {}`", table.key_for(&[first]), table.key_for(&[last])),
        _ => {
            format!("`user` and `permission`, where several make one as in `permission: {}`", table.key_for(candidates))
        }
    };
    format!(
        "it is unclear which of {} to read. Choose with {example}. Or say `layout: rows` if each cell after the user \
         is a permission, and `layout: matrix` if the cells are marks",
        table.names(candidates)
    )
}

/// Warns of the columns that are left out although they tell permissions apart, as a resource does for actions.
pub(super) fn doubt_spare(table: &mut RightsTable, profiles: &[ColumnProfile], columns: &PairColumns) {
    if !table.keys.permission.is_empty() {
        return;
    }
    let (user, permission) = (columns.user, columns.permission[0]);
    let users_repeat = 2 * table.values(user).collect::<HashSet<_>>().len() <= table.sample.len();
    let tells_apart = |&column: &usize| {
        let profile = &profiles[column];
        let in_sample = ColumnProfile::of(&table.sample, column);
        let is_titled = is_permission_title(table.title(column));
        let is_remark = 2 * table.values(column).filter(|cell| cell.is_empty()).count() >= table.sample.len();
        if profile.holds_marks() || !is_titled && (is_remark || holds_dates(table, column) || table.is_counter(column))
        {
            return false;
        }
        if in_sample.values.len() == 1 {
            return profile.values.len() > 1;
        }
        let describes_user = table.determines(user, column) && (users_repeat || !is_titled && !table.is_unique(user));
        !describes_user && !table.determines(permission, column)
    };
    let dropped: Vec<usize> = columns.spare.iter().copied().filter(tells_apart).collect();
    if !dropped.is_empty() {
        let all = crate::model::distinct(dropped.iter().copied().chain([permission]));
        table.warnings.push(format!(
            "the permissions are taken from {} alone, so rows that differ in {} have the same one. Say \
             `permission: {}` to tell them apart, or `permission: {}` if that is right",
            table.names(&[permission]),
            table.names(&dropped),
            table.key_for(&all),
            table.key_for(&[permission])
        ));
    }
}
