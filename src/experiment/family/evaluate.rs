//! Turns a family into a recipe at one point of the grid, and traces what is wrong there to the value at fault.

use std::fmt::Write;

use super::definition::{CustomFamily, EntryDefinition, Model};
use super::expression::{Expression, Values, transition_in};
use super::read::value_of;
use crate::calibrate::Growing;
use crate::format::yaml::{Fault, Node};
use crate::generate::{Authorisations, Cause, ConstraintType, Entry, Recipe, RecipeError, RightsFile, Share};

/// A family at one point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Evaluated {
    /// All its counts are given.
    Fixed(Recipe),
    /// One count is to be calibrated.
    Calibrated(Growing),
}

/// Why a family gives no instances at a point. The message names both.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct FamilyError {
    place: Place,
    message: String,
}

/// Where a value stands in a family's definition.
#[derive(Clone, Copy, Debug)]
struct Place {
    /// The position of a constraint entry, or none for any other part.
    entry: Option<usize>,
    /// The keys that may be at fault, likeliest first. One that is left to its default has no line to point at.
    keys: [&'static str; 2],
}

impl Place {
    fn error(self, cause: impl std::fmt::Display) -> FamilyError {
        FamilyError { place: self, message: cause.to_string() }
    }

    /// The node of the value, or the nearest one that holds it.
    fn node_in(self, family: &Node) -> &Node {
        let part = match self.entry {
            Some(entry) => value_of(family, "constraints").and_then(|list| list.items().ok()?.get(entry)),
            None if matches!(self.keys[0], "attributes" | "count") => None,
            None => value_of(family, "authorisations"),
        };
        let part = part.unwrap_or(family);
        self.keys.iter().find_map(|key| value_of(part, key)).unwrap_or(part)
    }
}

impl From<RecipeError> for FamilyError {
    fn from(error: RecipeError) -> Self {
        let keys = match error.cause() {
            Cause::UnusedSetting { setting, .. } | Cause::ZeroSetting { setting, .. } => [setting.name(); 2],
            Cause::TooFewSteps { .. } => ["scope", "type"],
            Cause::NarrowWindow { .. } | Cause::WideWindow { .. } => ["window"; 2],
            Cause::TooFewUsers { constraint: ConstraintType::Sual, .. } => ["users", "type"],
            Cause::TooFewUsers { constraint: ConstraintType::Wl, .. } => ["team_size", "teams"],
            Cause::TooFewUsers { constraint: ConstraintType::Ada, .. } => ["set_size"; 2],
            Cause::TooFewUsers { .. }
            | Cause::TooFewScopes { .. }
            | Cause::TooManyConstraints
            | Cause::ScopesTooLarge(_)
            | Cause::TooMuchMemory(_) => ["count"; 2],
            Cause::LeastAboveMost { .. } => ["least", "most"],
            Cause::MostAboveSteps { .. } => ["most"; 2],
            Cause::ClassCount { .. } => ["attributes"; 2],
            Cause::RoleCount(_) => ["roles"; 2],
            Cause::RolesPerUser { .. } => ["per_user"; 2],
            Cause::TooFewPermissions { .. } => ["min_users", "path"],
            _ => ["path", "type"],
        };
        Place { entry: error.entry(), keys }.error(error)
    }
}

impl CustomFamily {
    /// The family at a point. `blank` gives k, n, the seed, the rule and the shapes, and `values` the parameters.
    pub fn evaluate(&self, blank: &Recipe, values: Values<'_>) -> Result<Evaluated, FamilyError> {
        self.at_point(blank, values).map_err(|error| self.naming_point(&error, blank, values))
    }

    /// Whether the family gives instances at a point. `node` is the one that it was read from.
    ///
    /// Transitions are not known yet, so it passes if it does with one of a few values for them.
    pub fn check(&self, node: &Node, blank: &Recipe, parameters: Values<'_>) -> Result<(), Fault> {
        let with = |guess: usize| {
            let values = |name: &str| if transition_in(name).is_some() { Some(guess as f64) } else { parameters(name) };
            self.check_with(node, blank, &values)
        };
        let other_guesses =
            if self.transitions().is_empty() { &[][..] } else { &[1, 10 * blank.steps, 1000 * blank.steps] };
        with(blank.steps)
            .or_else(|fault| if other_guesses.iter().any(|&guess| with(guess).is_ok()) { Ok(()) } else { Err(fault) })
    }

    /// The count of a family with a generator, if an expression gives it.
    pub fn given_count(&self, blank: &Recipe, parameters: Values<'_>) -> Result<Option<usize>, FamilyError> {
        self.count_at_point(blank, parameters).map_err(|error| self.naming_point(&error, blank, parameters))
    }

    fn count_at_point(&self, blank: &Recipe, parameters: Values<'_>) -> Result<Option<usize>, FamilyError> {
        let values = with_sizes(blank, parameters);
        self.generator_count().map(|count| Part { entry: None, values: &values }.whole("count", count)).transpose()
    }

    fn check_with(&self, node: &Node, blank: &Recipe, values: Values<'_>) -> Result<(), Fault> {
        let tried = self.at_point(blank, values).and_then(|evaluated| {
            let recipe = match evaluated {
                Evaluated::Fixed(recipe) => recipe,
                Evaluated::Calibrated(growing) => growing.at(0),
            };
            // Only a draw shows whether so many of a file's users hold enough permissions.
            if let Authorisations::File { .. } = recipe.authorisations() {
                blank.clone().authorised_by(recipe.authorisations().clone()).generate()?;
            }
            Ok(())
        });
        tried.map_err(|error| {
            let mut message = self.naming_point(&error, blank, values).message;
            // Too few users or permissions may show that the file was not read as it was meant.
            if let Some(Ok(summary)) =
                self.rights_file().filter(|_| error.place.entry.is_none()).map(RightsFile::summary)
            {
                let _ = write!(message, ". Read from {summary}");
            }
            error.place.node_in(node).fault(message)
        })
    }

    fn at_point(&self, blank: &Recipe, parameters: Values<'_>) -> Result<Evaluated, FamilyError> {
        self.count_at_point(blank, parameters)?;
        let values = with_sizes(blank, parameters);
        let outside_entries = Part { entry: None, values: &values };
        let mut recipe = blank.clone().authorised_by(outside_entries.authorisations(&self.authorisations)?);
        for (name, classes) in &self.attributes {
            recipe = recipe.with_attribute(name, outside_entries.whole("attributes", classes)?);
        }

        for (position, definition) in self.constraints.iter().enumerate() {
            recipe = recipe.with_entry(Part { entry: Some(position), values: &values }.entry(definition)?);
        }
        if let Some(entry) = self.calibrated_entry() {
            let growing = Growing::new(recipe, entry);
            growing.validate()?;
            Ok(Evaluated::Calibrated(growing))
        } else {
            recipe.validate()?;
            Ok(Evaluated::Fixed(recipe))
        }
    }

    fn naming_point(&self, error: &FamilyError, blank: &Recipe, values: Values<'_>) -> FamilyError {
        let mut point = format!("k = {}, n = {}", blank.steps, blank.users);
        for name in self.parameters() {
            if let Some(value) = values(name) {
                let _ = write!(point, ", {name} = {value}");
            }
        }
        FamilyError { message: format!("family `{}` at {point}: {}", self.name, error.message), place: error.place }
    }
}

fn with_sizes(blank: &Recipe, parameters: Values<'_>) -> impl Fn(&str) -> Option<f64> {
    move |name| match name {
        "k" => Some(blank.steps as f64),
        "n" => Some(blank.users as f64),
        _ => parameters(name),
    }
}

/// The authorisations or one entry of a family, at a point.
struct Part<'a> {
    entry: Option<usize>,
    values: Values<'a>,
}

impl Part<'_> {
    fn error(&self, key: &'static str, expression: &Expression, cause: impl std::fmt::Display) -> FamilyError {
        Place { entry: self.entry, keys: [key; 2] }.error(format_args!("in `{key}: {expression}`, {cause}"))
    }

    fn whole(&self, key: &'static str, expression: &Expression) -> Result<usize, FamilyError> {
        expression.whole(self.values).map_err(|cause| self.error(key, expression, cause))
    }

    fn share(&self, expression: &Expression) -> Result<Share, FamilyError> {
        let value = expression.value(self.values).map_err(|cause| self.error("share", expression, cause))?;
        Share::new(value).map_err(|cause| self.error("share", expression, cause))
    }

    fn authorisations(&self, model: &Model) -> Result<Authorisations, FamilyError> {
        Ok(match model {
            Model::Uniform { least, most } => Authorisations::Uniform {
                least: self.whole("least", least)?,
                most: most.as_ref().map(|most| self.whole("most", most)).transpose()?,
            },
            Model::Density { share } => Authorisations::Density { share: self.share(share)? },
            Model::Roles { roles, share, per_user } => Authorisations::Roles {
                roles: self.whole("roles", roles)?,
                share: self.share(share)?,
                per_user: self.whole("per_user", per_user)?,
            },
            Model::All => Authorisations::All,
            Model::File { file, min_users } => {
                Authorisations::File { file: file.0.clone(), min_users: self.whole("min_users", min_users)? }
            }
        })
    }

    fn entry(&self, definition: &EntryDefinition) -> Result<Entry, FamilyError> {
        let constraint = definition.constraint.0;
        let count = definition.count.as_ref().map_or(Ok(0), |count| self.whole("count", count))?;
        let mut entry = Entry::new(constraint, count);
        for &setting in constraint.settings() {
            if let Some(expression) = definition.settings.get(setting.name()) {
                entry = entry.with(setting, self.whole(setting.name(), expression)?);
            }
        }
        if let Some(attribute) = &definition.by {
            entry = entry.by(attribute);
        }
        Ok(if definition.distinct { entry.distinct() } else { entry })
    }
}
