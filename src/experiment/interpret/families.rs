//! The key `families`, and whether each family can be generated all over the grid.

use std::collections::BTreeMap;
use std::path::Path;

use super::without_repeats;
use crate::calibrate::Growing;
use crate::experiment::family::{CustomFamily, FamilyReader, StoredFamilies};
use crate::experiment::{Cell, Experiment, FamilyName, Purpose};
use crate::format::yaml::{Fault, Fields, Node, Value};
use crate::generate::Kind;
use crate::tabular::Text;
use crate::words::{choose, folded};

/// The YAML of each family that the experiment defines, so that a fault at one cell can name its line.
#[derive(Default)]
pub(super) struct FamilyNodes<'a>(BTreeMap<FamilyName, &'a Node>);

impl Experiment {
    /// One of the paper's families or of its own, however the name is typed.
    pub(crate) fn family_named(&self, typed: &str) -> Result<FamilyName, String> {
        let own = self.custom_families.iter().map(|family| FamilyName::Own(Text::new(family.name())));
        let paper = crate::model::distinct(Kind::LISTED).into_iter().map(FamilyName::Paper);
        let named: Vec<_> = paper.chain(own).map(|family| (family.to_string(), family)).collect();
        let choices: Vec<_> = named.iter().map(|(name, family)| (name.as_str(), family.clone())).collect();
        choose("family", typed, &choices)
    }
}

pub(super) fn add<'a>(
    experiment: &mut Experiment,
    node: &'a Node,
    folder: &Path,
    stored: StoredFamilies,
) -> Result<FamilyNodes<'a>, Fault> {
    let parameters = experiment.parameters.iter().map(|parameter| parameter.name.to_string()).collect();
    let mut reader = FamilyReader::new(parameters, folder, stored).solving_for(experiment.time_limit_seconds);
    let mut nodes = FamilyNodes::default();
    let mut names = Vec::new();
    for item in node.items()? {
        if !matches!(item.value, Value::Map(_)) {
            names.extend(item.words(|word| experiment.family_named(word))?);
            continue;
        }
        let family = reader.read(item)?;
        let name = Text::new(family.name());
        if name.is_empty() {
            return Err(item.fault("the family's name is blank"));
        }
        let is_alike = |other: &FamilyName| folded(&other.to_string()) == folded(&name);
        if Kind::LISTED.map(FamilyName::Paper).iter().chain(nodes.0.keys()).any(is_alike) {
            return Err(item.fault(format!("there is already a family with a name like `{name}`")));
        }
        names.push(FamilyName::Own(name.clone()));
        nodes.0.insert(FamilyName::Own(name), item);
        experiment.custom_families.push(family);
    }
    experiment.families = without_repeats(names);
    nodes.check_transitions(experiment)?;
    Ok(nodes)
}

fn check_plans_only(experiment: &Experiment, fields: &Fields) -> Result<(), Fault> {
    if experiment.curves && experiment.calibrate_up_to.is_none() {
        fields.refuse(&["curves"], "needs refutations, so it cannot go with `plans_only`")?;
    }
    let mut families = experiment.families.iter();
    match families.find(|family| experiment.has_count(family) && experiment.generator(family).is_some()) {
        Some(family) => Err(fields.required("plans_only")?.fault(crate::experiment::no_plans_only_for(family))),
        None => Ok(()),
    }
}

/// Checks that the families go with the experiment's other keys.
pub(super) fn check_use(experiment: &mut Experiment, fields: &Fields) -> Result<(), Fault> {
    if experiment.plans_only_work.is_some() {
        check_plans_only(experiment, fields)?;
    } else if experiment.families.iter().any(|family| family.paper().is_some_and(|kind| kind != Kind::Sod)) {
        let reason = "works for `sod` and for families of your own only. With `plans_only: true` it works for all";
        fields.refuse(&["calibrate_up_to"], reason)?;
    }
    let fixed: Vec<&FamilyName> = experiment.families.iter().filter(|family| !experiment.has_count(family)).collect();
    if fixed.len() == experiment.families.len() {
        let reason = "needs a family with a `count: calibrate`";
        if experiment.kind == Purpose::Calibration {
            fields.refuse(&["kind"], &format!("is calibration, which {reason}"))?;
        }
        if experiment.curves {
            fields.refuse(&["curves"], reason)?;
        }
    }

    let mut warnings = Vec::new();
    if experiment.kind == Purpose::Calibration {
        warnings.extend(fixed.iter().map(|family| format!("{family} has no `count: calibrate`, so it gets no rows")));
    }
    for name in experiment.parameters.iter().map(|parameter| &*parameter.name) {
        if !experiment.custom_families.iter().any(|family| family.parameters().contains(name)) {
            warnings.push(format!("no family uses the parameter `{name}`, so its values all get the same instances"));
        }
    }
    for family in &experiment.custom_families {
        if family.generator().is_some_and(|generator| !generator.sees_instance()) {
            warnings.push(format!(
                "the generator of `{}` is not given `instance` or `rng`, so all of a sample is one instance",
                family.name()
            ));
        }
    }
    experiment.warnings.extend(warnings);
    Ok(())
}

impl FamilyNodes<'_> {
    /// Each `transition(NAME)` must name a family that has a count, and none may lead back to its own.
    fn check_transitions(&self, experiment: &Experiment) -> Result<(), Fault> {
        for (family, node) in &self.0 {
            let fault = |name: &str, cause: String| {
                let names_it = |text: &str| folded(text).contains(&format!("transition{}", folded(name)));
                node.find(&names_it).unwrap_or(node).fault(cause)
            };
            for name in experiment.custom_family(family).map(CustomFamily::transitions).unwrap_or_default() {
                let named = experiment.family_named(name).map_err(|cause| fault(name, cause))?;
                if !experiment.has_count(&named) {
                    return Err(fault(name, format!("{named} has no `count: calibrate`, so it has no transition")));
                }
            }
            if let Some(circle) = experiment.circle_from(family) {
                let names: Vec<&str> = circle.iter().chain([family]).map(FamilyName::as_str).collect();
                return Err(fault(names[1], format!("the transitions go in a circle: {}", names.join(" needs "))));
            }
        }
        Ok(())
    }
    /// Checks cells, and those that their counts are extrapolated from. `place` is where their point was written.
    pub fn check_cells(&self, experiment: &Experiment, cells: &[Cell], place: &Node) -> Result<(), Fault> {
        let counted = cells.iter().filter(|cell| experiment.has_count(&cell.family));
        let anchors: Vec<Cell> = counted.filter_map(|cell| experiment.anchors(cell)).flatten().collect();
        let bases: Vec<Cell> = cells.iter().flat_map(|cell| experiment.bases(cell)).collect();
        cells.iter().chain(&anchors).chain(&bases).try_for_each(|cell| self.check_cell(experiment, cell, place))
    }

    fn check_cell(&self, experiment: &Experiment, cell: &Cell, place: &Node) -> Result<(), Fault> {
        let blank = experiment.blank_recipe(cell.point);
        let recipe = cell.family.paper().map_or_else(|| blank.clone(), |kind| Growing::paper(&blank, kind, 1).at(1));
        recipe.validate().map_err(|error| place.fault(format!("at {}: {error}", cell.point)))?;
        match experiment.custom_family(&cell.family).zip(self.0.get(&cell.family)) {
            Some((family, node)) => family.check(node, &blank, &|name| cell.parameters.get(name)),
            None => Ok(()),
        }
    }
}
