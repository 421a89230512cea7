//! From a YAML tree to an experiment. Every value is checked here, before any work starts.

mod families;
mod labels;
pub(super) mod parameters;
mod points;
mod solver_options;
mod solvers;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::load::Continued;
use super::soundness::{LEAST_CALIBRATED_K, MAX_REPEATS};
use super::{Certify, Experiment, FamilyName, Purpose, Sweep, instance_search, location_of, units};
use crate::calibrate::{MAX_INSTANCES, PLANS_ONLY_WORK};
use crate::format::yaml::{Fault, Fields, Node, Value};
use crate::generate::{RecipeError, Shapes};
use crate::measure::Measure;
use crate::model::MAX_STEPS;
use crate::tabular::Text;
use crate::words::{choose, folded};
use families::FamilyNodes;
use solvers::ListedSolvers;

const KEYS: [&str; 28] = [
    "name",
    "kind",
    "seed",
    "rule",
    "shapes",
    "points",
    "parameters",
    "families",
    "files",
    "solvers",
    "instances",
    "time_limit",
    "wall_limit",
    "memory_limit",
    "calibration_instances",
    "calibration_time_limit",
    "calibrate_up_to",
    "plans_only",
    "plans_only_work",
    "curves",
    "sweep",
    "certify",
    "check_time_limit",
    "measures",
    "measure_time_limit",
    "repeats",
    "keep_output",
    "labels",
];
const PURPOSES: [(&str, Purpose); 3] =
    [("scaling", Purpose::Scaling), ("calibration", Purpose::Calibration), ("frontier", Purpose::Frontier)];
const SWITCHES: [(&str, bool); 6] =
    [("true", true), ("false", false), ("yes", true), ("no", false), ("on", true), ("off", false)];
const DEFAULT_SECONDS: f64 = 600.0;
const DEFAULT_INSTANCES: usize = 100;

fn whole(text: &str, least: usize, most: usize) -> Result<usize, String> {
    let number = units::whole_number(text).and_then(|number| usize::try_from(number).ok());
    number.filter(|number| (least..=most).contains(number)).ok_or_else(|| {
        format!(
            "expected a whole number from {least} to the limit of {most}, without thousands separators, but found `{text}`"
        )
    })
}

fn switch(word: &str) -> Result<bool, String> {
    choose("value", word, &SWITCHES)
}

fn without_repeats<T: Ord + Clone>(mut items: Vec<T>) -> Vec<T> {
    let mut seen = BTreeSet::new();
    items.retain(|item| seen.insert(item.clone()));
    items
}

pub(super) fn experiment(root: &Node, source: &Path, continued: Continued) -> Result<Experiment, Fault> {
    let fields = root.fields(&KEYS)?;
    let folder = source.parent().unwrap_or(Path::new(""));
    let mut experiment = without_instances(&fields, source, folder)?;
    if experiment.kind == Purpose::Calibration {
        let reason = "is not for a calibration experiment: use `instances` and `time_limit`";
        fields.refuse(&["calibration_instances", "calibration_time_limit"], reason)?;
        experiment.calibration_instances = experiment.instances;
        experiment.calibration_time_limit_seconds = experiment.time_limit_seconds;
    }
    match fields.get("files") {
        Some(node) => add_files(&mut experiment, &fields, node, folder)?,
        None => add_generated(&mut experiment, &fields, folder, continued)?,
    }
    if !experiment.is_timed() && !experiment.certify.is_none() {
        fields.refuse(&["certify"], "is for timed runs, and a calibration without a `sweep` makes none")?;
    }
    if !experiment.is_timed() && !experiment.measures.is_empty() {
        fields.refuse(&["measures"], "is for timed runs, and a calibration without a `sweep` makes none")?;
    }
    if experiment.kind == Purpose::Frontier {
        fields.refuse(
            &["repeats", "measures"],
            "is not for a frontier search, which stops as soon as a median is known",
        )?;
    }
    solver_options::check_statistics(&experiment, &fields)?;
    if let Some(node) = fields.get("labels") {
        experiment.labels = labels::read(node, &experiment)?;
    }
    check_size(&experiment, &fields)?;
    Ok(experiment)
}

fn measures(node: &Node) -> Result<Vec<Measure>, Fault> {
    if matches!(&node.value, Value::List(items) if items.is_empty()) {
        return Ok(Vec::new());
    }
    let choices = Measure::ALL.map(|measure| (measure.name(), measure));
    let of_items = node.items()?.iter().map(|item| item.words(|word| choose("measure", word, &choices)));
    Ok(without_repeats(of_items.collect::<Result<Vec<_>, _>>()?.concat()))
}

fn plans_only_work(fields: &Fields) -> Result<Option<u64>, Fault> {
    if fields.optional("plans_only", switch)? != Some(true) {
        return fields.refuse(&["plans_only_work"], "needs `plans_only: true`").map(|()| None);
    }
    Ok(fields.optional("plans_only_work", units::work)?.or(Some(PLANS_ONLY_WORK)))
}

fn check_size(experiment: &Experiment, fields: &Fields) -> Result<(), Fault> {
    experiment.check_size().map_err(|cause| fields.get("instances").unwrap_or(fields.owner).fault(cause.to_string()))
}

/// All that an experiment has, whether its instances are generated or come from files.
fn without_instances(fields: &Fields, source: &Path, folder: &Path) -> Result<Experiment, Fault> {
    let name = match fields.get("name") {
        Some(name) => name.text()?.into(),
        None => source.file_stem().unwrap_or_default().to_string_lossy().into(),
    };
    let seed = |text: &str| {
        let number = text.parse().ok().or_else(|| units::whole_number(text));
        number.ok_or_else(|| format!("a seed is a whole number from 0, not `{text}`"))
    };
    let rule = |word: &str| word.parse().map_err(|error: RecipeError| error.to_string());
    let sample = |text: &str| whole(text, 1, MAX_INSTANCES);
    let time_limit_seconds = fields.seconds("time_limit")?.unwrap_or(DEFAULT_SECONDS);
    let calibration_time_limit = fields.seconds("calibration_time_limit")?;
    let repeats = fields.optional("repeats", |text| whole(text, 1, MAX_REPEATS))?;
    let solvers = fields
        .get("solvers")
        .map_or_else(|| Ok(ListedSolvers::native()), |node| ListedSolvers::read(node, folder, repeats.is_some()))?;
    Ok(Experiment {
        name,
        kind: fields.optional("kind", |word| choose("kind", word, &PURPOSES))?.unwrap_or(Purpose::Scaling),
        seed: fields.optional("seed", seed)?.unwrap_or(1),
        rule: fields.optional("rule", rule)?.unwrap_or_default(),
        shapes: fields.get("shapes").map(shapes).transpose()?.unwrap_or_default(),
        points: Vec::new(),
        parameters: Vec::new(),
        families: vec![FamilyName::SOD],
        custom_families: Vec::new(),
        files: Vec::new(),
        file_families: BTreeMap::new(),
        solvers: solvers.names,
        custom_solvers: solvers.custom,
        solver_homes: solvers.homes,
        instances: fields.optional("instances", sample)?.unwrap_or(DEFAULT_INSTANCES),
        calibration_instances: fields.optional("calibration_instances", sample)?.unwrap_or(DEFAULT_INSTANCES),
        samples_at_points: Vec::new(),
        calibrate_up_to: fields.optional("calibrate_up_to", |text| whole(text, LEAST_CALIBRATED_K, MAX_STEPS))?,
        plans_only_work: plans_only_work(fields)?,
        curves: fields.optional("curves", switch)?.unwrap_or(false),
        time_limit_seconds,
        calibration_time_limit_seconds: calibration_time_limit.unwrap_or(time_limit_seconds.max(DEFAULT_SECONDS)),
        wall_limit_seconds: fields.seconds("wall_limit")?,
        memory_limit_mb: fields.optional("memory_limit", units::megabytes)?,
        sweep: None,
        certify: fields.optional("certify", Certify::parse)?.unwrap_or_default(),
        check_time_limit_seconds: fields.seconds("check_time_limit")?,
        measures: fields.get("measures").map(measures).transpose()?.unwrap_or_default(),
        measure_time_limit_seconds: fields.seconds("measure_time_limit")?,
        repeats,
        keep_output: fields.optional("keep_output", switch)?.unwrap_or(false),
        labels: BTreeMap::new(),
        warnings: solvers.warnings,
    })
}

fn shapes(node: &Node) -> Result<Shapes, Fault> {
    let mut shapes = Shapes::default();
    let mut seen = BTreeSet::new();
    for (key, value) in node.entries("{sual_limit: 2}")? {
        // A null leaves the default, but its key must still name a shape.
        let setting = if value.is_null() {
            Shapes::default().set(key.text()?, "1")
        } else {
            let typed = value.text()?;
            shapes.set(key.text()?, &units::whole_number(typed).map_or(typed.into(), |number| number.to_string()))
        };
        setting.map_err(|cause| key.fault(cause))?;
        if !seen.insert(folded(key.text()?)) {
            return Err(key.fault("this shape is given twice: keep one"));
        }
    }
    Ok(shapes)
}

/// Each file counts once, under the first path that leads to it.
fn add_files(experiment: &mut Experiment, fields: &Fields, node: &Node, folder: &Path) -> Result<(), Fault> {
    fields.refuse(
        &["points", "parameters", "families", "instances", "curves", "plans_only", "sweep", "shapes"],
        "is for generated instances, so it cannot go with `files`",
    )?;
    if experiment.kind != Purpose::Scaling {
        fields.refuse(&["files"], "needs `kind: scaling`")?;
    }
    experiment.instances = 1;
    let mut locations = BTreeMap::new();
    let mut names = BTreeSet::new();
    for item in node.items()? {
        let (path, family) = path_and_family(item, experiment)?;
        let found = instance_search::find(&folder.join(path)).map_err(|error| item.fault(format!("{error:#}")))?;
        experiment.warnings.extend(found.warnings);
        for path in found.files {
            if let Some(earlier) = locations.insert(location_of(&path), family.clone()) {
                if earlier != family {
                    return Err(
                        item.fault(format!("{} is listed above too, and can have only one family", path.display()))
                    );
                }
                continue;
            }
            experiment.file_families.extend(family.clone().map(|family| (path.clone(), family)));
            if !path.to_str().is_some_and(|name| names.insert(Text::new(name))) {
                return Err(item.fault(format!(
                    "the rows could not name {}, since its path is not UTF-8 or has control characters: rename it",
                    path.display()
                )));
            }
            experiment.files.push(path);
        }
    }
    Ok(())
}

/// `instances/`, or `{path: instances/, family: escort}`.
fn path_and_family<'a>(item: &'a Node, experiment: &Experiment) -> Result<(&'a str, Option<FamilyName>), Fault> {
    if !matches!(item.value, Value::Map(_)) {
        return Ok((item.text()?, None));
    }
    let fields = item.fields(&["path", "family"])?;
    let path = fields.required("path")?.text()?;
    let Some(node) = fields.get("family") else { return Ok((path, None)) };
    let name = Text::new(node.text()?.trim());
    if name.is_empty() {
        return Err(node.fault("the family's name is blank"));
    }
    let alike = experiment.file_families.values().find(|other| folded(other.as_str()) == folded(&name));
    Ok((path, Some(alike.cloned().unwrap_or_else(|| name.into()))))
}

fn add_generated(
    experiment: &mut Experiment,
    fields: &Fields,
    folder: &Path,
    continued: Continued,
) -> Result<(), Fault> {
    if let Some(node) = fields.get("parameters") {
        experiment.parameters = parameters::read(node)?;
    }
    let nodes = match fields.get("families") {
        Some(node) => families::add(experiment, node, folder, continued(&experiment.name))?,
        None => FamilyNodes::default(),
    };
    families::check_use(experiment, fields)?;

    let points_node = fields.required("points")?;
    let points = points::add(experiment, points_node)?;
    if experiment.kind == Purpose::Frontier && experiment.points.windows(2).any(|pair| pair[0].k == pair[1].k) {
        return Err(points_node.fault("a frontier experiment takes one n for each k, such as `n: 10k`"));
    }
    // The size comes first, since checking the cells takes time in proportion to it.
    check_size(experiment, fields)?;
    for (point, item) in points {
        nodes.check_cells(experiment, &experiment.cells_at(point), item)?;
    }

    if let Some(node) = fields.get("sweep") {
        experiment.sweep = Some(sweep(experiment, node)?);
        nodes.check_cells(experiment, &experiment.sweep_cells(), node)?;
    }
    Ok(())
}

fn sweep(experiment: &Experiment, node: &Node) -> Result<Sweep, Fault> {
    let fields = node.fields(&["k", "n", "family"])?;
    let [point] = points::grid(&fields)?[..] else { return Err(node.fault("a sweep takes one k and one n")) };
    let family = match (fields.get("family"), &experiment.families[..]) {
        (Some(name), _) => experiment.family_named(name.text()?).map_err(|cause| name.fault(cause))?,
        (None, [only @ FamilyName::Own(_)]) => only.clone(),
        (None, _) => FamilyName::SOD,
    };
    if !experiment.has_count(&family) {
        return Err(node.fault(format!("a sweep varies the calibrated count, but {family} has no `count: calibrate`")));
    }
    Ok(Sweep { point, family })
}
