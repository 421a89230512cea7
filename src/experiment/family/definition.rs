//! What a family's definition holds. Manifests store it in this form, so a new field needs a default.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::expression::Expression;
use crate::generate::{ConstraintType, RightsFile, RightsKeys};
use crate::words::choose;

/// A family as its experiment file defines it. Spacing, and where its rights file lies, make no difference to it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct CustomFamily {
    pub(super) name: String,
    pub(super) authorisations: Model,
    pub(super) constraints: Vec<EntryDefinition>,
}

impl CustomFamily {
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether one of its entries has `count: calibrate`.
    pub fn is_calibrated(&self) -> bool {
        self.calibrated_entry().is_some()
    }

    /// The type of the entry that has `count: calibrate`.
    pub fn calibrated_type(&self) -> Option<ConstraintType> {
        Some(self.constraints[self.calibrated_entry()?].constraint.0)
    }

    /// The parameters that its expressions use.
    pub fn parameters(&self) -> BTreeSet<&str> {
        let in_model = self.authorisations.numbers().into_iter().map(|(_, expression)| expression);
        let in_entries = self.constraints.iter().flat_map(|entry| entry.count.iter().chain(entry.settings.values()));
        in_model.chain(in_entries).flat_map(Expression::variables).filter(|name| !matches!(*name, "k" | "n")).collect()
    }

    pub fn rights_file(&self) -> Option<&RightsFile> {
        if let Model::File { file, .. } = &self.authorisations { Some(&file.0) } else { None }
    }

    /// Takes over the reading of its rights file that a folder was begun with, if the file itself is unchanged.
    pub fn keep_reading_of(&mut self, stored: &Self) {
        if let Model::File { file: StoredRights(file), .. } = &mut self.authorisations
            && let Some(stored) = stored.rights_file().filter(|stored| *stored != file)
            && let Some(as_stored) = RightsFile::with_hash(file.path(), file.keys(), stored.hash())
        {
            *file = as_stored;
        }
    }

    pub(super) fn calibrated_entry(&self) -> Option<usize> {
        self.constraints.iter().position(|entry| entry.count.is_none())
    }
}

/// [`Authorisations`](crate::generate::Authorisations), with expressions for its numbers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "model", rename_all = "lowercase")]
pub(super) enum Model {
    Uniform { least: Expression, most: Option<Expression> },
    Density { share: Expression },
    Roles { roles: Expression, share: Expression, per_user: Expression },
    All,
    File { file: StoredRights, min_users: Expression },
}

impl Model {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Uniform { .. } => "uniform",
            Self::Density { .. } => "density",
            Self::Roles { .. } => "roles",
            Self::All => "all",
            Self::File { .. } => "file",
        }
    }

    /// Its expressions, with their keys.
    pub fn numbers(&self) -> Vec<(&'static str, &Expression)> {
        match self {
            Self::Uniform { least, most: None } => vec![("least", least)],
            Self::Uniform { least, most: Some(most) } => vec![("least", least), ("most", most)],
            Self::Density { share } => vec![("share", share)],
            Self::Roles { roles, share, per_user } => vec![("roles", roles), ("share", share), ("per_user", per_user)],
            Self::All => Vec::new(),
            Self::File { min_users, .. } => vec![("min_users", min_users)],
        }
    }
}

/// An [`Entry`](crate::generate::Entry), with expressions for its numbers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct EntryDefinition {
    #[serde(rename = "type")]
    pub constraint: StoredType,
    /// The calibrated entry has none.
    pub count: Option<Expression>,
    /// By the name of the setting.
    pub settings: BTreeMap<String, Expression>,
    pub distinct: bool,
}

/// A constraint type that is stored by its name.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(super) struct StoredType(pub ConstraintType);

impl TryFrom<String> for StoredType {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        choose("type", &name, &ConstraintType::NAMES).map(Self)
    }
}

impl From<StoredType> for String {
    fn from(stored: StoredType) -> Self {
        stored.0.to_string()
    }
}

/// A rights file that is stored as its path, keys and hash. One that comes from storage is read when it is first
/// needed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "RightsRecord", into = "RightsRecord")]
pub(super) struct StoredRights(pub RightsFile);

#[derive(Serialize, Deserialize)]
struct RightsRecord {
    path: PathBuf,
    /// In hexadecimal, since many readers of JSON round a 64-bit number.
    hash: String,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    keys: BTreeMap<String, Vec<String>>,
}

impl TryFrom<RightsRecord> for StoredRights {
    type Error = anyhow::Error;

    fn try_from(stored: RightsRecord) -> Result<Self, Self::Error> {
        let keys = stored.keys.iter().try_fold(RightsKeys::default(), |keys, (key, values)| keys.with(key, values))?;
        Ok(Self(RightsFile::unread(stored.path, keys, u64::from_str_radix(&stored.hash, 16)?)))
    }
}

impl From<StoredRights> for RightsRecord {
    fn from(StoredRights(file): StoredRights) -> Self {
        let keys = file.keys().stated().map(|(key, values)| (key.into(), values)).collect();
        Self { path: file.path().into(), hash: format!("{:016x}", file.hash()), keys }
    }
}
