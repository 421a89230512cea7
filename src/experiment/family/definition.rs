//! What a family's definition holds. Manifests store it in this form, so a new field needs a default.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::expression::{Expression, transition_in};
use super::generator::{Generator, GeneratorCount};
use crate::generate::{ConstraintType, RightsFile, RightsKeys};
use crate::words::choose;

/// A family as its experiment file defines it. Spacing, and where its rights file lies, make no difference to it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct CustomFamily {
    pub(super) name: String,
    pub(super) authorisations: Model,
    /// The number of classes of each, by its name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) attributes: BTreeMap<String, Expression>,
    pub(super) constraints: Vec<EntryDefinition>,
    /// With one, the family has nothing else but its name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) generator: Option<Generator>,
}

impl CustomFamily {
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it has a `count: calibrate`.
    pub fn is_calibrated(&self) -> bool {
        self.calibrated_entry().is_some() || self.generator().is_some_and(|it| it.count == GeneratorCount::Calibrated)
    }

    pub fn generator(&self) -> Option<&Generator> {
        self.generator.as_ref()
    }

    pub fn is_past_format_2(&self) -> bool {
        self.generator.is_some() || !self.attributes.is_empty() || !self.transitions().is_empty()
    }

    /// The type of the entry that has `count: calibrate`, and its attribute if it goes by one.
    pub fn calibrated_type(&self) -> Option<(ConstraintType, Option<&str>)> {
        let entry = &self.constraints[self.calibrated_entry()?];
        Some((entry.constraint.0, entry.by.as_deref()))
    }

    /// The parameters that its expressions or its generator use.
    pub fn parameters(&self) -> BTreeSet<&str> {
        let in_expressions =
            self.variables().filter(|name| !matches!(*name, "k" | "n") && transition_in(name).is_none());
        in_expressions.chain(self.generator.iter().flat_map(|it| &it.parameters).map(String::as_str)).collect()
    }

    /// The folded names of the families in its `transition(…)`.
    pub fn transitions(&self) -> BTreeSet<&str> {
        self.variables().filter_map(transition_in).collect()
    }

    pub(super) fn generator_count(&self) -> Option<&Expression> {
        if let GeneratorCount::Given(count) = &self.generator()?.count { Some(count) } else { None }
    }

    fn variables(&self) -> impl Iterator<Item = &str> {
        let in_model = self.authorisations.numbers().into_iter().map(|(_, expression)| expression);
        let in_entries = self.constraints.iter().flat_map(|entry| entry.count.iter().chain(entry.settings.values()));
        let expressions = in_model.chain(self.attributes.values()).chain(in_entries).chain(self.generator_count());
        expressions.flat_map(Expression::variables)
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
    /// The name of one of the family's attributes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub by: Option<String>,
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
