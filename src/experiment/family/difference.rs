//! Says how a family differs from the one of the same name that a results folder was made with.

use std::collections::BTreeMap;

use super::definition::{CustomFamily, EntryDefinition, Model};
use super::expression::Expression;
use super::generator::Generator;

impl CustomFamily {
    /// A sentence that names the family and its first change, unless it defines the same instances as `stored`.
    pub fn difference(&self, stored: &Self) -> Option<String> {
        let change = generator_change(stored, self)
            .or_else(|| model_change(&stored.authorisations, &self.authorisations))
            .or_else(|| {
                Some(format!(
                    "in its attributes, {}",
                    number_change(&by_key(&stored.attributes), &by_key(&self.attributes))?
                ))
            })
            .or_else(|| entries_change(&stored.constraints, &self.constraints))?;
        Some(format!("family `{}` has changed: {change}", self.name))
    }
}

fn generator_change(old: &CustomFamily, new: &CustomFamily) -> Option<String> {
    let outline = |family: &CustomFamily| family.generator().map_or("none".into(), Generator::outline);
    (old.generator != new.generator).then(|| was_and_is("its generator", outline(old), outline(new)))
}

fn model_change(old: &Model, new: &Model) -> Option<String> {
    match (old, new) {
        (Model::File { file: old, .. }, Model::File { file: new, .. }) if old != new => Some(format!(
            "its rights file {} holds other pairs{} (their hash was {:016x}, and is {:016x})",
            new.0.path().display(),
            if old.0.keys() == new.0.keys() { "" } else { " under the keys that it has now" },
            old.0.hash(),
            new.0.hash()
        )),
        _ if old.name() != new.name() => Some(was_and_is("its authorisation model", old.name(), new.name())),
        _ => {
            let old_numbers = old.numbers().into_iter().collect();
            let new_numbers = new.numbers().into_iter().collect();
            number_change(&old_numbers, &new_numbers).map(|change| format!("in its authorisations, {change}"))
        }
    }
}

fn entries_change(old: &[EntryDefinition], new: &[EntryDefinition]) -> Option<String> {
    if old.len() != new.len() {
        return Some(was_and_is("the number of its constraint entries", old.len(), new.len()));
    }
    let mut numbered = (1..).zip(old.iter().zip(new));
    numbered.find_map(|(number, (old, new))| Some(format!("in constraint entry {number}, {}", entry_change(old, new)?)))
}

fn entry_change(old: &EntryDefinition, new: &EntryDefinition) -> Option<String> {
    let count = |entry: &EntryDefinition| entry.count.as_ref().map_or("calibrate".into(), Expression::to_string);
    if old.constraint != new.constraint {
        Some(was_and_is("`type`", old.constraint.0, new.constraint.0))
    } else if old.count != new.count {
        Some(was_and_is("`count`", count(old), count(new)))
    } else if old.distinct != new.distinct {
        Some(was_and_is("`distinct`", old.distinct, new.distinct))
    } else if old.by != new.by {
        let by = |entry: &EntryDefinition| entry.by.clone().unwrap_or("left out".into());
        Some(was_and_is("`by`", by(old), by(new)))
    } else {
        number_change(&by_key(&old.settings), &by_key(&new.settings))
    }
}

/// Expressions by their keys.
type ExpressionsByKey<'a> = BTreeMap<&'a str, &'a Expression>;

fn by_key(expressions: &BTreeMap<String, Expression>) -> ExpressionsByKey<'_> {
    expressions.iter().map(|(key, expression)| (key.as_str(), expression)).collect()
}

fn number_change(old: &ExpressionsByKey<'_>, new: &ExpressionsByKey<'_>) -> Option<String> {
    let key = old.keys().chain(new.keys()).find(|&key| old.get(key) != new.get(key))?;
    let shown = |numbers: &ExpressionsByKey<'_>| numbers.get(key).map_or("left out".into(), ToString::to_string);
    Some(was_and_is(&format!("`{key}`"), shown(old), shown(new)))
}

fn was_and_is(what: &str, old: impl std::fmt::Display, new: impl std::fmt::Display) -> String {
    format!("{what} was {old}, and is {new}")
}
