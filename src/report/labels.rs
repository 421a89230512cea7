//! The names that an experiment's `labels` give to parameters, families, solvers and statistics.

use std::collections::BTreeMap;

use super::style::family_label;
use crate::experiment::FamilyName;
use crate::store::manifest::Manifest;

#[derive(Clone, Copy, Default)]
pub(super) struct Labels<'a>(Option<&'a BTreeMap<String, String>>);

impl<'a> Labels<'a> {
    pub fn of(manifest: Option<&'a Manifest>) -> Self {
        Self(manifest.map(|manifest| &manifest.experiment.labels))
    }

    pub fn get(self, name: &str) -> Option<&'a str> {
        self.0?.get(name).map(String::as_str)
    }

    pub fn or_name<'b>(self, name: &'b str) -> &'b str
    where
        'a: 'b,
    {
        self.get(name).unwrap_or(name)
    }

    pub fn family(self, family: &FamilyName) -> String {
        self.get(family.as_str()).map_or_else(|| family_label(family), Into::into)
    }

    /// The solvers of a grid of options take their entry's label, unless they have their own.
    pub fn solver(self, solver: &str) -> String {
        let of_entry =
            || solver.split_once('[').and_then(|(entry, options)| Some(format!("{}[{options}", self.get(entry)?)));
        self.get(solver).map(Into::into).or_else(of_entry).unwrap_or_else(|| solver.into())
    }
}
