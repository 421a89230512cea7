//! What a family may state about its rights file, so that nothing is left to a guess.

use crate::format::yaml::{Fault, Fields, Node, Value};
use crate::generate::RecipeError;
use crate::words::{choose, folded};

/// How a file arranges its rights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Layout {
    /// A row for each right.
    Pairs,
    /// One cell lists a user's permissions.
    List,
    /// A row for each user, with a cell for each of that user's permissions.
    Rows,
    /// A row for each user, a column for each permission, and marks where they meet.
    Matrix,
}

const LAYOUTS: [(&str, Layout); 4] =
    [("pairs", Layout::Pairs), ("list", Layout::List), ("rows", Layout::Rows), ("matrix", Layout::Matrix)];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Header {
    Absent,
    Present,
    OnLine(usize),
}

/// The keys that settle how a rights file is read. `docs/families.md` describes them. The default leaves all open.
///
/// ```
/// use wsp_lab::generate::RightsKeys;
///
/// let keys = RightsKeys::default().with("layout", &["pairs"])?.with("permission", &["resource", "action"])?;
/// assert!(keys.with("layout", &["grid"]).is_err());
/// # Ok::<(), wsp_lab::generate::RecipeError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct RightsKeys {
    pub(super) layout: Option<Layout>,
    pub(super) header: Option<Header>,
    /// A column, by its title or its number.
    pub(super) user: Option<String>,
    pub(super) permission: Vec<String>,
    /// A column, the marks that mean yes, or the one and then the others.
    pub(super) granted: Vec<String>,
}

impl RightsKeys {
    pub(crate) const NAMES: [&str; 5] = ["layout", "header", "user", "permission", "granted"];

    /// These keys with `layout`, `header`, `user`, `permission` or `granted` set. The last two take several values.
    ///
    /// # Errors
    /// If there is no such key, or it cannot have these values.
    pub fn with(mut self, key: &str, values: &[impl AsRef<str>]) -> Result<Self, RecipeError> {
        let values = values.iter().map(|value| value.as_ref().trim().to_owned()).collect();
        self.set(key, values).map_err(RecipeError::unreadable)?;
        Ok(self)
    }

    /// The keys among a YAML map's.
    pub(crate) fn of_fields(fields: &Fields) -> Result<Self, Fault> {
        let mut keys = Self::default();
        for (key, node) in Self::NAMES.iter().filter_map(|key| Some((key, fields.get(key)?))) {
            if matches!(node.value, Value::Map(_)) {
                return Err(node.fault(format!("`{key}` takes a value or a list, and no keys of its own")));
            }
            let values = node.items()?.iter().map(Node::text).collect::<Result<Vec<_>, _>>()?;
            keys = keys.with(key, &values).map_err(|error| node.fault(error.to_string()))?;
        }
        Ok(keys)
    }

    fn set(&mut self, key: &str, values: Vec<String>) -> Result<(), String> {
        let key = choose("key", key, &Self::NAMES.map(|name| (name, name)))?;
        if values.is_empty() || values.iter().any(String::is_empty) {
            return Err(format!("`{key}` lacks a value"));
        }
        match (key, &values[..]) {
            ("permission", _) => self.permission = values,
            ("granted", _) => self.granted = values,
            ("layout", [word]) => self.layout = Some(choose("layout", word, &LAYOUTS)?),
            ("header", [word]) => self.header = Some(header(word)?),
            ("user", [column]) => self.user = Some(column.clone()),
            _ => return Err(format!("`{key}` takes one value")),
        }
        Ok(())
    }

    /// The keys that are set, as [`Self::with`] takes them.
    pub(crate) fn stated(&self) -> impl Iterator<Item = (&'static str, Vec<String>)> {
        let layout = LAYOUTS.iter().filter(|(_, layout)| Some(*layout) == self.layout).map(|(name, _)| (*name).into());
        let header = self.header.iter().map(|header| match header {
            Header::Absent => "false".into(),
            Header::Present => "true".into(),
            Header::OnLine(line) => line.to_string(),
        });
        let user = self.user.iter().cloned();
        let values =
            [layout.collect(), header.collect(), user.collect(), self.permission.clone(), self.granted.clone()];
        Self::NAMES.into_iter().zip(values).filter(|(_, values)| !values.is_empty())
    }
}

fn header(word: &str) -> Result<Header, String> {
    match (folded(word).as_str(), word.parse()) {
        ("true" | "yes" | "on", _) => Ok(Header::Present),
        ("false" | "no" | "off", _) => Ok(Header::Absent),
        (_, Ok(line @ 1..)) => Ok(Header::OnLine(line)),
        _ => Err(format!("`header` is true, false, or the header's line counted from 1, but not `{word}`")),
    }
}
