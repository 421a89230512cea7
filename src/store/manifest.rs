//! What made a results folder.

mod differences;
mod identity;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result, anyhow, ensure};
use serde::{Deserialize, Serialize};

use super::StoreError;
use super::layout::FolderLayout;
use crate::experiment::family::{CustomFamily, StoredFamilies};
use crate::experiment::{Experiment, FamilyName, InstanceFile, SolverHome};
use crate::generate::Kind;
use crate::race::{CustomSolver, Solver};
use crate::schema::AddedColumns;
use crate::system::{cores, files};
use crate::tabular::Text;

pub(super) const FILE: &str = "manifest.json";
/// The format of a whole folder that has only the paper's families and no parameters, which release 0.1.0 can read.
const PAPER_FORMAT: u64 = 1;
const STUDY_FORMAT: u64 = 2;
/// That of a folder which release 0.2.0 would misread.
const LATEST_FORMAT: u64 = 3;
const MAX_BYTES: usize = 1 << 28;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub format_version: u64,
    /// As it was last run.
    pub experiment: Experiment,
    /// Of `wsp`. Like the sets below, it has several entries only if several have added rows.
    pub program_versions: BTreeSet<String>,
    pub solver_versions: BTreeMap<String, BTreeSet<String>>,
    /// Of VeriPB, where it was to certify rows.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub checker_versions: BTreeSet<String>,
    /// Of the scripts and programs that each of the user's solvers has run.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub code_hashes: BTreeMap<String, BTreeSet<String>>,
    /// This and the next six keep what the experiment has ever had, since its rows stay too.
    pub custom_solvers: BTreeMap<String, CustomSolver>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub solver_homes: BTreeMap<String, SolverHome>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub custom_families: BTreeMap<String, CustomFamily>,
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub statistics: BTreeSet<Text>,
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub families_of_files: BTreeSet<FamilyName>,
    /// A fingerprint of each instance file's contents, by its name in the rows.
    pub instance_files: BTreeMap<String, String>,
    /// Where each of those was last seen.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub instance_locations: BTreeMap<String, String>,
    /// The models that timed runs were made on.
    pub cpus: BTreeSet<String>,
    pub cores: usize,
    pub system: String,
    pub started: String,
    pub updated: String,
    /// Folders whose counts were taken over.
    pub calibrations_reused: BTreeSet<String>,
    /// Whether figures go into the folder itself, and not under `plots/`.
    pub self_contained: bool,
}

impl Manifest {
    /// For work that has not timed anything yet.
    pub fn new(experiment: &Experiment, files: &[InstanceFile], self_contained: bool) -> Self {
        let now = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
        let is_study = !(experiment.custom_families.is_empty() && experiment.parameters.is_empty());
        let solvers = experiment.custom_solvers.iter();
        let families = experiment.custom_families.iter();
        Self {
            format_version: if experiment.is_past_format_2() {
                LATEST_FORMAT
            } else if is_study {
                STUDY_FORMAT
            } else {
                PAPER_FORMAT
            },
            experiment: experiment.clone(),
            program_versions: [env!("CARGO_PKG_VERSION").into()].into(),
            solver_versions: BTreeMap::new(),
            checker_versions: BTreeSet::new(),
            custom_solvers: solvers.map(|solver| (solver.name.clone(), solver.clone())).collect(),
            solver_homes: experiment.solver_homes.clone(),
            custom_families: families.map(|family| (Text::new(family.name()).to_string(), family.clone())).collect(),
            code_hashes: BTreeMap::new(),
            statistics: experiment.statistic_names().into_iter().collect(),
            families_of_files: experiment.file_families.values().cloned().collect(),
            instance_files: files.iter().map(|file| (file.name.to_string(), file.fingerprint.clone())).collect(),
            instance_locations: files.iter().map(|file| (file.name.to_string(), file.location.clone())).collect(),
            cpus: BTreeSet::new(),
            cores: 0,
            system: String::new(),
            started: now.clone(),
            updated: now,
            calibrations_reused: BTreeSet::new(),
            self_contained,
        }
    }

    /// Records that these solvers are about to be timed on this machine.
    pub fn record_timing(&mut self, solvers: &[Solver]) {
        let version = |solver: &Solver| (solver.name.clone(), [solver.version.clone()].into());
        self.solver_versions = solvers.iter().map(version).collect();
        let timed = self.custom_solvers.iter().filter(|(name, _)| self.solver_versions.contains_key(*name));
        // The solvers of a grid share their code, which may be large.
        let mut of_entry = BTreeMap::new();
        self.code_hashes = timed
            .filter_map(|(name, solver)| {
                let hash = of_entry.entry(solver.entry_name()).or_insert_with(|| solver.code_hash()).clone()?;
                Some((name.clone(), [hash].into()))
            })
            .collect();

        self.cpus = [cores::cpu_model()].into();
        self.cores = cores::count();
        self.system = format!("{} {}", std::env::consts::OS, std::env::consts::ARCH);
    }

    /// A warning if a solver's rows come from more versions of its code than the user has told of.
    pub fn doubt_about_code(&self, solver: &str) -> Option<String> {
        (self.code_hashes.get(solver)?.len() > self.solver_versions.get(solver)?.len()).then(|| {
            format!(
                "the script or program of {solver} has changed since this folder first timed it, so its times may \
                 mix two solvers. Give it a `version` and change that with it, or use another name or --out"
            )
        })
    }

    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(FILE);
        if !path.exists() {
            return Ok(None);
        }
        let damaged = || format!("{} is damaged", path.display());
        let bytes = files::read(&path, MAX_BYTES)?;
        let text = crate::format::text::decode(&bytes);
        let json: serde_json::Value = serde_json::from_str(&text).with_context(damaged)?;
        let version = json["format_version"].as_u64().with_context(damaged)?;
        ensure!(version <= LATEST_FORMAT, StoreError::NewerFormat { manifest: path, version });
        let manifest: Self = serde_json::from_value(json).with_context(damaged)?;
        manifest.experiment.check_stored().map_err(|cause| anyhow!(cause)).with_context(damaged)?;
        Ok(Some(manifest))
    }

    /// The families that a folder and its shards have. A damaged manifest is reported when the folder is opened.
    pub fn families_in(folder: &Path) -> StoredFamilies {
        let folders = super::shard_folders(folder).into_iter().chain([folder.into()]);
        folders.filter_map(|folder| Self::read(&folder).ok()?).flat_map(|manifest| manifest.custom_families).collect()
    }

    pub(super) fn write(&self, folder: &Path) -> Result<()> {
        files::replace(&folder.join(FILE), (serde_json::to_string_pretty(self)? + "\n").as_bytes())
    }

    /// Every family that the folder's rows may have.
    pub fn families(&self) -> Vec<FamilyName> {
        let own = self.custom_families.keys().map(|name| FamilyName::Own(Text::new(name)));
        let of_files = self.families_of_files.iter().filter(|family| family.paper().is_none()).cloned();
        Kind::LISTED.into_iter().map(FamilyName::Paper).chain(own).chain(of_files).collect()
    }

    pub fn added_columns(&self) -> AddedColumns {
        AddedColumns {
            parameters: self.experiment.parameter_names(),
            statistics: self.statistics.iter().cloned().collect(),
        }
    }

    pub(super) fn layout(&self) -> FolderLayout {
        FolderLayout { added: self.added_columns(), families: Some(self.families()) }
    }

    /// Whether a seed and an instance number mean the same instance of a family here as in an experiment.
    pub fn generates_as(&self, experiment: &Experiment, family: &FamilyName) -> bool {
        let own = &self.experiment;
        let is_same_family = experiment.custom_family(family).is_none_or(|new| {
            let stored = self.custom_families.get(&family.to_string());
            stored.is_some_and(|stored| new.difference(stored).is_none())
        });
        own.seed == experiment.seed && own.rule == experiment.rule && own.shapes == experiment.shapes && is_same_family
    }

    /// The manifest of this work together with the earlier work in a folder, unless their rows would not be comparable.
    pub(super) fn following(self, earlier: Option<Self>, folder: &Path, allow_mixed: bool) -> Result<Self, StoreError> {
        let Some(earlier) = earlier else { return Ok(self) };
        let mut found = differences::between(&earlier, &self);
        found.retain(|difference| !(allow_mixed && difference.only_times));
        if found.is_empty() {
            return Ok(earlier.extended_by(self));
        }
        Err(StoreError::Incomparable {
            folder: folder.into(),
            only_times: found.iter().all(|difference| difference.only_times),
            differences: found.into_iter().map(|difference| difference.description).collect(),
        })
    }

    /// This manifest, brought up to date by a later one.
    fn extended_by(mut self, new: Self) -> Self {
        self.format_version = self.format_version.max(new.format_version);
        self.program_versions.extend(new.program_versions);
        for (name, versions) in new.solver_versions {
            self.solver_versions.entry(name).or_default().extend(versions);
        }
        for (name, hashes) in new.code_hashes {
            self.code_hashes.entry(name).or_default().extend(hashes);
        }
        self.statistics.extend(new.statistics);
        self.checker_versions.extend(new.checker_versions);
        self.custom_solvers.extend(new.custom_solvers);
        self.solver_homes.extend(new.solver_homes);
        self.custom_families.extend(new.custom_families);
        self.families_of_files.extend(new.families_of_files);
        self.instance_files.extend(new.instance_files);
        self.instance_locations.extend(new.instance_locations);
        self.calibrations_reused.extend(new.calibrations_reused);
        if !new.cpus.is_empty() {
            self.cpus = &with_numbers(&self.cpus, &new.cpus) | &with_numbers(&new.cpus, &self.cpus);
            self.cores = new.cores;
            self.system = new.system;
        }
        if new.updated >= self.updated {
            self.experiment = new.experiment;
            self.updated = new.updated;
            self.self_contained = new.self_contained;
        }
        self.started = self.started.min(new.started);
        self
    }
}

pub(crate) fn listed(items: &BTreeSet<String>) -> String {
    items.iter().map(String::as_str).collect::<Vec<_>>().join(" and ")
}

/// A manifest may have a processor's name alone. That is taken to be the model of this name that the other one has.
fn with_numbers(cpus: &BTreeSet<String>, others: &BTreeSet<String>) -> BTreeSet<String> {
    let fullest = |cpu| others.iter().find(|other| cores::is_bare_name_of(cpu, other)).map_or(cpu, String::as_str);
    cpus.iter().map(|cpu| fullest(cpu).to_owned()).collect()
}
