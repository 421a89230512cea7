//! The usual titles of a rights file's columns. They only help to choose among columns.
//!
//! Never change them: stored recipes are read with them. A file with other titles is settled by its family's keys.

use crate::words::folded;

/// In each list, an earlier word is the better guess when a file has several such columns.
const USER_TITLES: &str = "user uid login account employee subject principal member person identity staff actor agent \
    email upn samaccount usr who benutzer nutzer mitarbeiter utilisateur usuario utente gebruiker name u";
const PERMISSION_TITLES: &str = "permission perm pid entitlement privilege right accessright access authorisation \
    authorization grant capability action operation task step resource object role group application app what \
    berechtigung recht droit permiso permesso p";
/// Words that may follow a title, as in `user_id` or `Permission Names`.
const ENDINGS: [&str; 14] =
    ["", "s", "id", "ids", "name", "names", "no", "nr", "num", "number", "code", "key", "index", "identifier"];

/// How early the field's word stands among the titles, if it is one.
fn rank(field: &str, titles: &str) -> Option<usize> {
    let word = folded(field);
    titles.split(' ').position(|title| word.strip_prefix(title).is_some_and(|ending| ENDINGS.contains(&ending)))
}

pub(super) fn is_user_title(field: &str) -> bool {
    rank(field, USER_TITLES).is_some()
}

pub(super) fn is_permission_title(field: &str) -> bool {
    rank(field, PERMISSION_TITLES).is_some()
}

/// The column that is likeliest to hold users, among these columns with their titles.
pub(crate) fn user_column<'a>(titled: impl Iterator<Item = (usize, &'a str)>) -> Option<usize> {
    best(titled, USER_TITLES)
}

pub(super) fn permission_column<'a>(titled: impl Iterator<Item = (usize, &'a str)>) -> Option<usize> {
    best(titled, PERMISSION_TITLES)
}

fn best<'a>(columns: impl Iterator<Item = (usize, &'a str)>, titles: &str) -> Option<usize> {
    columns.filter_map(|(column, title)| Some((rank(title, titles)?, column))).min().map(|(_, column)| column)
}
