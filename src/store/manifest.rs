//! What made a results folder, and which changes would make its rows incomparable with new ones.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::experiment::{Experiment, Purpose};
use crate::race::{CustomSolver, Solver};
use crate::system::{cores, files};

pub(super) const FILE: &str = "manifest.json";
/// Of the whole results folder.
const FORMAT_VERSION: u64 = 1;
const MAX_BYTES: usize = 1 << 28;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub format_version: u64,
    /// As it was last run.
    pub experiment: Experiment,
    /// Of `wsp`. Like the sets below, it has several entries only if several have added rows.
    pub program_versions: BTreeSet<String>,
    pub solver_versions: BTreeMap<String, BTreeSet<String>>,
    pub custom_solvers: BTreeMap<String, CustomSolver>,
    /// A fingerprint of each instance file's contents.
    pub instance_files: BTreeMap<String, String>,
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

/// One way in which two manifests do not go together.
pub(super) struct Difference {
    pub description: String,
    /// Whether it touches only times, so that the user may choose to accept it.
    pub only_times: bool,
}

impl Manifest {
    /// For work that has not timed anything yet.
    pub fn new(experiment: &Experiment, self_contained: bool) -> Self {
        let now = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
        Self {
            format_version: FORMAT_VERSION,
            experiment: experiment.clone(),
            program_versions: [env!("CARGO_PKG_VERSION").into()].into(),
            solver_versions: BTreeMap::new(),
            custom_solvers: experiment
                .custom_solvers
                .iter()
                .map(|solver| (solver.name.clone(), solver.clone()))
                .collect(),
            instance_files: BTreeMap::new(),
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
    pub fn timing(mut self, solvers: &[Solver]) -> Self {
        self.solver_versions =
            solvers.iter().map(|solver| (solver.name.clone(), [solver.version.clone()].into())).collect();
        (self.cpus, self.cores) = ([cores::cpu_model()].into(), cores::count());
        self.system = format!("{} {}", std::env::consts::OS, std::env::consts::ARCH);
        self
    }

    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(FILE);
        if !path.exists() {
            return Ok(None);
        }
        let damaged = || format!("{} is damaged", path.display());
        let bytes = files::read(&path, MAX_BYTES)?;
        let json: serde_json::Value =
            serde_json::from_str(&crate::format::text::decode(&bytes)).with_context(damaged)?;
        let version = json["format_version"].as_u64().with_context(damaged)?;
        ensure!(version <= FORMAT_VERSION, "{} has format version {version}, which needs a newer wsp", path.display());
        serde_json::from_value(json).with_context(damaged)
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        files::replace(&folder.join(FILE), (serde_json::to_string_pretty(self)? + "\n").as_bytes())
    }

    /// Whether a seed and an instance number mean the same instance in both.
    pub fn generates_as(&self, experiment: &Experiment) -> bool {
        let own = &self.experiment;
        (own.seed, own.rule, &own.shapes) == (experiment.seed, experiment.rule, &experiment.shapes)
    }

    pub(super) fn differences(&self, new: &Self) -> Vec<Difference> {
        let mut found = Vec::new();
        let mut compare = |what: &str, old: String, new: String, only_times| {
            if old != new {
                found.push(Difference { description: format!("{what} was {old} and is now {new}"), only_times });
            }
        };
        let shown = |value: &dyn Debug| format!("{value:?}").to_lowercase();
        let (was, now) = (&self.experiment, &new.experiment);
        compare("the kind", shown(&was.kind), shown(&now.kind), false);
        compare("the seed", was.seed.to_string(), now.seed.to_string(), false);
        compare("the generator rule", was.rule.to_string(), now.rule.to_string(), false);
        compare("shapes", format!("{{{}}}", was.shapes), format!("{{{}}}", now.shapes), false);
        if now.kind != Purpose::Calibration {
            compare(
                "calibration_instances",
                was.calibration_instances.to_string(),
                now.calibration_instances.to_string(),
                false,
            );
        }
        for (file, old, new) in in_both(&self.instance_files, &new.instance_files) {
            compare(&format!("the fingerprint of {file}"), old.clone(), new.clone(), false);
        }
        for (name, old, new) in in_both(&self.custom_solvers, &new.custom_solvers) {
            let definition = |solver: &CustomSolver| {
                format!("{:?}", (&solver.command, &solver.input, &solver.formulation, solver.transitivity))
            };
            compare(&format!("the solver {name}"), definition(old), definition(new), true);
        }
        let versions = in_both(&self.solver_versions, &new.solver_versions);
        let sets = versions.map(|(name, old, new)| (format!("the version of {name}"), old, new));
        let (old_cpus, new_cpus) = (with_numbers(&self.cpus, &new.cpus), with_numbers(&new.cpus, &self.cpus));
        for (what, old, new) in sets.chain([("the CPU".into(), &old_cpus, &new_cpus)]) {
            if !old.is_empty() && !new.is_subset(old) {
                compare(&what, listed(old), listed(new), true);
            }
        }
        found
    }

    /// This manifest, brought up to date by a later one.
    pub(super) fn extended_by(mut self, new: Self) -> Self {
        self.program_versions.extend(new.program_versions);
        for (name, versions) in new.solver_versions {
            self.solver_versions.entry(name).or_default().extend(versions);
        }
        self.custom_solvers.extend(new.custom_solvers);
        self.instance_files.extend(new.instance_files);
        self.calibrations_reused.extend(new.calibrations_reused);
        if !new.cpus.is_empty() {
            self.cpus = &with_numbers(&self.cpus, &new.cpus) | &with_numbers(&new.cpus, &self.cpus);
            (self.cores, self.system) = (new.cores, new.system);
        }
        if new.updated >= self.updated {
            (self.experiment, self.updated, self.self_contained) = (new.experiment, new.updated, new.self_contained);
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

fn in_both<'a, T>(
    old: &'a BTreeMap<String, T>,
    new: &'a BTreeMap<String, T>,
) -> impl Iterator<Item = (&'a String, &'a T, &'a T)> {
    old.iter().filter_map(|(name, old)| Some((name, old, new.get(name)?)))
}
