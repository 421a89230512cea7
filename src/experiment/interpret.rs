//! From a YAML tree to an experiment. Every value is checked here, before any work starts.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::yaml::{Fault, Fields, Node, Value};
use super::{Experiment, Point, Purpose, Sweep, units};
use crate::calibrate::{self, MAX_INSTANCES};
use crate::experiment::instance_search;
use crate::generate::{Kind, Shapes};
use crate::model::{MAX_STEPS, MAX_USERS};
use crate::race::{CustomSolver, FORMULATIONS, canonical_name, reserved_names};
use crate::words::{choose, folded};

type Result<T> = std::result::Result<T, Fault>;

const KEYS: [&str; 17] = [
    "name",
    "kind",
    "seed",
    "rule",
    "shapes",
    "points",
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
    "sweep",
];
const SOLVER_KEYS: [&str; 8] =
    ["name", "command", "input", "formulation", "transitivity", "plans", "ready_marker", "version"];
const PURPOSES: [(&str, Purpose); 3] =
    [("scaling", Purpose::Scaling), ("calibration", Purpose::Calibration), ("frontier", Purpose::Frontier)];
const MAX_POINTS: usize = 10_000;
const DEFAULT_SECONDS: f64 = 600.0;
const DEFAULT_INSTANCES: usize = 100;
/// Extrapolation needs some calibrated points to start from.
const LEAST_CALIBRATED_K: usize = 12;

/// A leading zero is refused since it is usually the rest of a number such as `46,080`.
fn whole(text: &str, least: usize, most: usize) -> std::result::Result<usize, String> {
    let number = text.trim().parse().ok().filter(|number| (least..=most).contains(number) && !text.starts_with('0'));
    number.ok_or_else(|| {
        format!("expected a whole number from {least} to the limit of {most}, in digits alone, but found `{text}`")
    })
}

fn family(word: &str) -> std::result::Result<Kind, String> {
    word.parse().map_err(|error: crate::generate::RecipeError| error.to_string())
}

fn without_repeats<T: Ord + Clone>(mut items: Vec<T>) -> Vec<T> {
    let mut seen = BTreeSet::new();
    items.retain(|item| seen.insert(item.clone()));
    items
}

/// The experiment, and a warning for each thing in its folders that is left out.
pub(super) fn experiment(root: &Node, source: &Path) -> Result<(Experiment, Vec<String>)> {
    let mut warnings = Vec::new();
    let fields = root.fields(&KEYS)?;
    let folder = source.parent().unwrap_or(Path::new(""));
    let kind = fields.optional("kind", |word| choose("kind", word, &PURPOSES))?.unwrap_or(Purpose::Scaling);
    let sample =
        |key| fields.optional(key, |text| whole(text, 1, MAX_INSTANCES)).map(|n| n.unwrap_or(DEFAULT_INSTANCES));
    let time_limit_seconds = fields.seconds("time_limit")?.unwrap_or(DEFAULT_SECONDS);
    let (solvers, custom_solvers) =
        fields.get("solvers").map_or(Ok((vec!["native".into()], Vec::new())), |node| solvers(node, folder))?;
    let mut experiment = Experiment {
        name: match fields.get("name") {
            Some(name) => name.text()?.into(),
            None => source.file_stem().unwrap_or_default().to_string_lossy().into(),
        },
        kind,
        seed: fields
            .optional("seed", |text| {
                text.parse().map_err(|_| format!("a seed is a whole number from 0, not `{text}`"))
            })?
            .unwrap_or(1),
        rule: fields.optional("rule", |word| word.parse().map_err(|error| format!("{error}")))?.unwrap_or_default(),
        shapes: fields.get("shapes").map(shapes).transpose()?.unwrap_or_default(),
        points: Vec::new(),
        families: vec![Kind::Sod],
        files: Vec::new(),
        solvers,
        custom_solvers,
        instances: sample("instances")?,
        calibration_instances: sample("calibration_instances")?,
        calibrate_up_to: fields.optional("calibrate_up_to", |text| whole(text, LEAST_CALIBRATED_K, MAX_STEPS))?,
        time_limit_seconds,
        calibration_time_limit_seconds: fields
            .seconds("calibration_time_limit")?
            .unwrap_or(time_limit_seconds.max(DEFAULT_SECONDS)),
        wall_limit_seconds: fields.seconds("wall_limit")?,
        memory_limit_mb: fields.optional("memory_limit", units::megabytes)?,
        sweep: None,
    };
    if kind == Purpose::Calibration {
        let reason = "is not for a calibration experiment: use `instances` and `time_limit`";
        fields.refuse(&["calibration_instances", "calibration_time_limit"], reason)?;
        (experiment.calibration_instances, experiment.calibration_time_limit_seconds) =
            (experiment.instances, time_limit_seconds);
    }
    if let Some(node) = fields.get("files") {
        fields.refuse(
            &["points", "families", "instances", "sweep", "shapes"],
            "is for generated instances, so it cannot go with `files`",
        )?;
        if kind != Purpose::Scaling {
            fields.refuse(&["files"], "needs `kind: scaling`")?;
        }
        (experiment.files, experiment.instances) = (instance_files(node, folder, &mut warnings)?, 1);
    } else {
        generated(&fields, &mut experiment)?;
    }
    experiment.check_size().map_err(|cause| fields.get("instances").unwrap_or(root).fault(cause))?;
    Ok((experiment, warnings))
}

fn generated(fields: &Fields, experiment: &mut Experiment) -> Result<()> {
    if let Some(node) = fields.get("families") {
        let families = node.items()?.iter().map(|item| item.words(family)).collect::<Result<Vec<_>>>()?;
        experiment.families = without_repeats(families.concat());
    }
    if experiment.families != [Kind::Sod] {
        fields.refuse(&["calibrate_up_to"], "works for `families: [sod]` only")?;
        if experiment.kind == Purpose::Frontier {
            fields.refuse(&["families"], "must be [sod] in a frontier experiment")?;
        }
    }
    let (node, mut points) = (fields.required("points")?, BTreeSet::new());
    for item in node.items()? {
        for point in grid(&item.fields(&["k", "n"])?)? {
            check_point(experiment, point, &experiment.families).map_err(|cause| item.fault(cause))?;
            points.insert(point);
        }
        if points.len() > MAX_POINTS {
            return Err(item.fault(format!("the grid is past the size limit of {MAX_POINTS} points")));
        }
    }
    experiment.points = points.into_iter().collect();
    if experiment.kind == Purpose::Frontier && experiment.points.windows(2).any(|pair| pair[0].k == pair[1].k) {
        return Err(node.fault("a frontier experiment takes one n for each k, such as `n: 10k`"));
    }
    if let Some(node) = fields.get("sweep") {
        let sweep = node.fields(&["k", "n", "family"])?;
        let [point] = grid(&sweep)?[..] else { return Err(node.fault("a sweep takes one k and one n")) };
        let family = sweep.optional("family", family)?.unwrap_or(Kind::Sod);
        check_point(experiment, point, &[family]).map_err(|cause| node.fault(cause))?;
        experiment.sweep = Some(Sweep { point, family });
    }
    Ok(())
}

fn check_point(experiment: &Experiment, point: Point, families: &[Kind]) -> std::result::Result<(), String> {
    let blank = experiment.blank_recipe(point);
    let check = |&family: &Kind| calibrate::family_recipe(&blank, family, 1, 1).validate();
    families.iter().try_for_each(check).map_err(|error| format!("at {point}: {error}"))
}

/// Every k with every n. A k may be a range such as `18..55`, and an n a multiple of k such as `10k`.
fn grid(fields: &Fields) -> Result<Vec<Point>> {
    let too_large = || fields.owner.fault(format!("the grid is past the size limit of {MAX_POINTS} points"));
    let mut steps = BTreeSet::new();
    for item in fields.required("k")?.items()? {
        let ranges = item.words(|word| {
            let (first, last) = word.split_once("..").or(word.split_once('…')).unwrap_or((word, word));
            let first = whole(first, 1, MAX_STEPS)?;
            Ok(first..=whole(last, first, MAX_STEPS)?)
        })?;
        steps.extend(
            without_repeats(ranges.iter().map(|range| (*range.start(), *range.end())).collect())
                .into_iter()
                .flat_map(|(first, last)| first..=last),
        );
    }
    let mut points = Vec::new();
    for item in fields.required("n")?.items()? {
        let users = item.words(|word| match word.strip_suffix(['k', 'K']) {
            Some("") => Ok((1, true)),
            Some(factor) => Ok((whole(factor.trim_end_matches(['*', '×']), 1, MAX_USERS)?, true)),
            None => Ok((whole(word, 1, MAX_USERS)?, false)),
        })?;
        if points.len() + users.len() * steps.len() > MAX_POINTS {
            return Err(too_large());
        }
        for (number, per_step) in users {
            points.extend(steps.iter().map(|&k| Point { k, n: if per_step { number * k } else { number } }));
        }
    }
    Ok(points)
}

fn shapes(node: &Node) -> Result<Shapes> {
    let entries = node.entries("{sual_limit: 2}")?;
    let (mut shapes, mut seen) = (Shapes::default(), BTreeSet::new());
    for (key, value) in entries {
        // A null leaves the default, but its key must still name a shape.
        let setting = if value.is_null() {
            Shapes::default().set(key.text()?, "1")
        } else {
            shapes.set(key.text()?, value.text()?)
        };
        setting.map_err(|cause| key.fault(cause))?;
        if !seen.insert(folded(key.text()?)) {
            return Err(key.fault("this shape is given twice: keep one"));
        }
    }
    Ok(shapes)
}

fn instance_files(node: &Node, folder: &Path, warnings: &mut Vec<String>) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for item in node.items()? {
        let path = folder.join(item.text()?);
        let in_path = instance_search::find(&path).map_err(|error| item.fault(format!("{error:#}")))?;
        found.extend(in_path.files);
        warnings.extend(in_path.warnings);
    }
    Ok(without_repeats(found))
}

fn solvers(node: &Node, folder: &Path) -> Result<(Vec<String>, Vec<CustomSolver>)> {
    let (mut names, mut custom) = (Vec::new(), Vec::<CustomSolver>::new());
    for item in node.items()? {
        if matches!(item.value, Value::Map(_)) {
            let solver = custom_solver(item, folder)?;
            let mut taken = reserved_names().chain(custom.iter().map(|other| other.name.clone()));
            if taken.any(|name| folded(&name) == folded(&solver.name)) {
                return Err(item.fault(format!("there is already a solver with a name like `{}`", solver.name)));
            }
            names.push(solver.name.clone());
            custom.push(solver);
        } else {
            names.extend(item.words(|word| canonical_name(word, &custom))?);
        }
    }
    Ok((without_repeats(names), custom))
}

fn custom_solver(node: &Node, folder: &Path) -> Result<CustomSolver> {
    let fields = node.fields(&SOLVER_KEYS)?;
    let command = fields.required("command")?;
    if !matches!(command.value, Value::List(_)) {
        return Err(command.fault("a command is a list, such as [kissat, \"{file}\"], since no shell reads it"));
    }
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let argument = |item: &Node| match &item.value {
        Value::Text(text) => Ok(text.replace("{dir}", &folder.to_string_lossy())),
        _ => Err(item.fault("put an argument with braces in quotes, as in \"{file}\"")),
    };
    let mut arguments = command.items()?.iter().map(argument).collect::<Result<Vec<_>>>()?;
    if !arguments.iter().any(|argument| argument.contains("{file}")) {
        arguments.push("{file}".into());
    }
    let as_typed = |key| fields.get(key).map(|node| node.text().map(str::to_owned)).transpose();
    let switch = [("true", true), ("false", false), ("yes", true), ("no", false), ("on", true), ("off", false)];
    let formulation =
        fields.optional("formulation", |word| choose("formulation", word, &FORMULATIONS).map(|_| folded(word)))?;
    let solver = CustomSolver {
        name: fields.required("name")?.text()?.trim().replace(char::is_control, " "),
        command: arguments,
        input: as_typed("input")?.map_or("matrix".into(), |input| folded(&input)),
        formulation: formulation.unwrap_or_else(|| "pbpb".into()),
        transitivity: fields.optional("transitivity", |word| choose("value", word, &switch))?.unwrap_or(true),
        plans: fields.optional("plans", |word| choose("value", word, &switch))?.unwrap_or(true),
        ready_marker: as_typed("ready_marker")?,
        version: as_typed("version")?,
    };
    solver.input().map_err(|cause| fields.get("input").unwrap_or(node).fault(cause))?;
    Ok(solver)
}
