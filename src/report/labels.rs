//! The names that an experiment's `labels` give to parameters, families, solvers and statistics.

use super::style::family_label;
use crate::experiment::FamilyName;
use crate::race::CustomSolver;
use crate::store::manifest::Manifest;

#[derive(Clone, Copy, Default)]
pub(super) struct Labels<'a>(Option<&'a Manifest>);

impl<'a> Labels<'a> {
    pub fn of(manifest: Option<&'a Manifest>) -> Self {
        Self(manifest)
    }

    pub fn get(self, name: &str) -> Option<&'a str> {
        self.0?.experiment.labels.get(name).map(String::as_str)
    }

    /// A solver's name without its options, which the solvers of one grid share.
    pub fn entry_name<'b>(self, solver: &'b str) -> &'b str
    where
        'a: 'b,
    {
        self.0.and_then(|manifest| manifest.custom_solvers.get(solver)).map_or(solver, CustomSolver::entry_name)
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
        let entry = self.entry_name(solver);
        let of_entry = || Some([self.get(entry)?, solver.strip_prefix(entry)?].concat());
        self.get(solver).map(Into::into).or_else(of_entry).unwrap_or_else(|| solver.into())
    }
}
