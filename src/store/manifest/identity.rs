//! Recognising an instance file, or a solver's command, that a folder has seen under another spelling of its path.
//!
//! A file keeps the name under which a folder first saw it. Manifests of release 0.1.0 have that name and the
//! content's fingerprint, but not where the file was.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};

use super::Manifest;
use crate::experiment::family::{CustomFamily, Request};
use crate::experiment::{Basis, FOLDER_PLACEHOLDER, SolverHome, location_of, read_unchanged};
use crate::format::Document;
use crate::generate::Recipe;
use crate::model::Instance;
use crate::solve::Limits;
use crate::store::rows::RunRow;

/// An instance file as a manifest has it.
#[derive(Clone, Copy)]
struct FileEntry<'a> {
    name: &'a str,
    fingerprint: &'a str,
    location: Option<&'a str>,
}

/// The signs that two entries are one file, from the surest down.
#[derive(Clone, Copy)]
enum Sign {
    Location,
    Name,
    /// The file has moved, or it is not known where it was.
    FileNameAndContent,
}

impl FileEntry<'_> {
    /// Two entries with equal marks show the sign.
    fn mark(self, sign: Sign) -> Option<String> {
        match sign {
            Sign::Location => self.location.map(Into::into).or_else(|| location_of(Path::new(self.name))),
            Sign::Name => Some(self.name.into()),
            Sign::FileNameAndContent => {
                Some(format!("{} {}", self.fingerprint, Path::new(self.name).file_name()?.display()))
            }
        }
    }
}

impl Manifest {
    fn entries(&self) -> impl Iterator<Item = FileEntry<'_>> {
        self.instance_files.iter().map(|(name, fingerprint)| FileEntry {
            name,
            fingerprint,
            location: self.instance_locations.get(name).map(String::as_str),
        })
    }

    /// Gives this manifest's files the names that they have in another. Returns the names that changed, old to new.
    pub(in crate::store) fn adopt_file_names(&mut self, known: &Self) -> BTreeMap<String, String> {
        let mut new_names = self.matching_names(known);
        // A new file may be spelt like a known one, if the command was given in another folder.
        let is_new = |entry: &FileEntry| !new_names.contains_key(entry.name);
        let namesakes = self.entries().filter(is_new).filter(|entry| known.instance_files.contains_key(entry.name));
        let in_full: Vec<_> = namesakes.filter_map(|entry| Some((entry.name.into(), entry.location?.into()))).collect();
        new_names.extend(in_full);
        new_names.retain(|old, new| old != new);

        for map in [&mut self.instance_files, &mut self.instance_locations] {
            let renamed = |(name, value)| (new_names.get(&name).cloned().unwrap_or(name), value);
            *map = std::mem::take(map).into_iter().map(renamed).collect();
        }
        new_names
    }

    /// For each of this manifest's files that the other has too, its name there.
    fn matching_names(&self, known: &Self) -> BTreeMap<String, String> {
        let mut matches = BTreeMap::new();
        let mut taken = BTreeSet::new();
        for sign in [Sign::Location, Sign::Name, Sign::FileNameAndContent] {
            let mut candidates: BTreeMap<String, Vec<&str>> = BTreeMap::new();
            for entry in known.entries().filter(|entry| !taken.contains(entry.name)) {
                if let Some(mark) = entry.mark(sign) {
                    candidates.entry(mark).or_default().push(entry.name);
                }
            }
            for entry in self.entries() {
                let unmatched = Some(entry).filter(|entry| !matches.contains_key(entry.name));
                let Some(names) = unmatched.and_then(|entry| candidates.get_mut(&entry.mark(sign)?)) else { continue };
                let Some(best) = (0..names.len()).max_by_key(|&at| shared_ending(names[at], entry.name)) else {
                    continue;
                };
                let name = names.swap_remove(best);
                taken.insert(name);
                matches.insert(entry.name.to_owned(), name.to_owned());
            }
        }
        matches
    }

    /// The name that each instance file has in the rows, by its location.
    pub fn file_names(&self) -> BTreeMap<&str, &str> {
        self.instance_locations.iter().map(|(name, location)| (location.as_str(), name.as_str())).collect()
    }

    /// The instance that a row is about. This runs the family's generator, if it has one.
    pub fn instance_of(&self, row: &RunRow) -> Result<Instance> {
        let Some(cell) = row.cell() else { return Ok(self.instance_file(&row.file)?.instance) };
        let experiment = &self.experiment;
        if let Some(generator) = self.custom_families.get(cell.family.as_str()).and_then(CustomFamily::generator) {
            // A count that was given as an expression stands in the recipe alone.
            let count = row.recipe.split(' ').find_map(|word| word.strip_prefix("count=")?.parse().ok());
            let request = Request { generator, cell: &cell, seed: experiment.seed, count, instance: row.instance };
            let (instance, hash) = request.answer(&Limits::default())?;
            request.ensure_unchanged(&hash, &row.instance_hash)?;
            return Ok(instance);
        }
        // The experiment's own families have read their rights files, which a parsed recipe would read again.
        let recipe = if experiment.custom_family(&cell.family).is_some() && experiment.bases(&cell).is_empty() {
            experiment.recipe(&cell, &Basis::default(), row.count.unwrap_or(0))?.numbered(row.instance)
        } else {
            row.recipe.parse::<Recipe>()?
        };
        Ok(recipe.generate()?)
    }

    pub fn instance_file(&self, name: &str) -> Result<Document> {
        let location = self.instance_locations.get(name).map(Path::new).filter(|path| path.exists());
        let fingerprint = self.instance_files.get(name).with_context(|| format!("the manifest has no file {name}"))?;
        read_unchanged(location.unwrap_or(Path::new(name)), fingerprint)
    }
}

/// How many of their last parts two paths have in common.
fn shared_ending(a: &str, b: &str) -> usize {
    Path::new(a).iter().rev().zip(Path::new(b).iter().rev()).take_while(|(a, b)| a == b).count()
}

/// Whether a stored command is the new one, apart from how the experiment's folder was spelt or where it has moved.
pub(super) fn is_same_command(stored: &[String], stored_home: Option<&SolverHome>, new_home: &SolverHome) -> bool {
    let Some(spelling) = folder_in(stored, &new_home.typed_command) else { return false };
    if let Some(stored_home) = stored_home {
        return stored_home.folder == new_home.folder || !Path::new(&stored_home.folder).exists();
    }
    // All that is known is a path from a current folder that was not recorded.
    let spelling = Path::new(spelling);
    let is_name = |part: &Component| matches!(part, Component::Normal(_));
    let ending: PathBuf = spelling.components().skip_while(|part| !is_name(part)).collect();
    let could_lead_there = spelling.is_relative() && Path::new(&new_home.folder).ends_with(ending);
    could_lead_there || location_of(spelling).is_none_or(|location| location == new_home.folder)
}

/// The text that turns the typed command into the stored one, when it takes the place of `{dir}`.
fn folder_in<'a>(stored: &'a [String], typed: &[String]) -> Option<&'a str> {
    let (stored_word, typed_word) = stored.iter().zip(typed).find(|(_, typed)| typed.contains(FOLDER_PLACEHOLDER))?;
    let uses = typed_word.matches(FOLDER_PLACEHOLDER).count();
    let other_bytes = typed_word.len() - uses * FOLDER_PLACEHOLDER.len();
    let length = stored_word.len().checked_sub(other_bytes)? / uses;
    let start = typed_word.find(FOLDER_PLACEHOLDER)?;
    let folder = stored_word.get(start..start + length)?;
    let expanded: Vec<String> = typed.iter().map(|word| word.replace(FOLDER_PLACEHOLDER, folder)).collect();
    (expanded == stored).then_some(folder)
}
