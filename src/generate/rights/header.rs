//! Tells the titles of a rights file's columns from the names of users and permissions.

use std::borrow::Cow;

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

/// Where a header puts the two columns that matter.
#[derive(Clone, Copy, Debug)]
pub(super) struct Columns {
    pub user: usize,
    pub permission: usize,
    /// The number of fields in the header.
    pub width: usize,
}

impl Columns {
    /// The columns, if these fields are a header that names both.
    pub fn named_by(fields: &[Cow<'_, str>]) -> Option<Self> {
        let best = |titles| {
            let ranked = fields.iter().enumerate().filter_map(|(column, field)| Some((rank(field, titles)?, column)));
            ranked.min().map(|(_, column)| column)
        };
        Some(Self { user: best(USER_TITLES)?, permission: best(PERMISSION_TITLES)?, width: fields.len() })
    }
}
