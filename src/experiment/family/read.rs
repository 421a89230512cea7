//! Reads a family from its item in an experiment's `families:`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::definition::{CustomFamily, EntryDefinition, Model, StoredRights, StoredType};
use super::expression::{Expression, is_function, is_name};
use super::generator::{self, Generator, GeneratorCount};
use super::rights::{RightsFiles, StoredFamilies};
use crate::format::yaml::{Fault, Fields, Node, Value};
use crate::generate::{ConstraintType, Setting};
use crate::words::{choose, folded, nearest};

const CALIBRATE: &str = "calibrate";
/// Each model with its keys. The first is the default.
const MODELS: [(&str, &[&str]); 5] = [
    ("uniform", &["model", "least", "most"]),
    ("density", &["model", "share"]),
    ("roles", &["model", "roles", "share", "per_user"]),
    ("all", &["model"]),
    ("file", &["model", "path", "min_users", "layout", "header", "user", "permission", "granted"]),
];
const BOOLEANS: [(&str, bool); 6] =
    [("true", true), ("false", false), ("yes", true), ("no", false), ("on", true), ("off", false)];

/// Whether expressions could tell a parameter of this name from all else.
pub(crate) fn check_parameter_name(name: &str) -> Result<(), String> {
    let word = folded(name);
    let reason = if !is_name(name) {
        "a name starts with a letter, and has only letters, digits and `_`"
    } else if word == "k" || word == "n" {
        "k and n are set by `points`"
    } else if word == CALIBRATE {
        "that word marks the count to be found"
    } else if is_function(name) {
        "that is a function"
    } else {
        return Ok(());
    };
    Err(format!("a parameter cannot be called `{name}`: {reason}"))
}

/// The value of a key in a map, however the key's case and punctuation were typed.
pub(super) fn value_of<'a>(map: &'a Node, key: &str) -> Option<&'a Node> {
    let Value::Map(entries) = &map.value else { return None };
    let has_key = |(typed, _): &&(Node, Node)| typed.parsed(|typed| Ok(folded(typed) == folded(key))).unwrap_or(false);
    entries.iter().find(has_key).map(|(_, value)| value).filter(|value| !value.is_null())
}

/// Reads the families of one experiment file.
pub(crate) struct FamilyReader {
    /// k, n and the parameters.
    variables: Vec<String>,
    rights_files: RightsFiles,
    folder: PathBuf,
    /// The experiment's time limit.
    solving_seconds: f64,
}

impl FamilyReader {
    /// `folder` is the one that holds the experiment file. `stored` are the families of the results that it continues.
    pub fn new(parameters: Vec<String>, folder: &Path, stored: StoredFamilies) -> Self {
        let variables = ["k".into(), "n".into()].into_iter().chain(parameters).collect();
        Self {
            variables,
            rights_files: RightsFiles::new(folder, stored),
            folder: folder.into(),
            solving_seconds: f64::INFINITY,
        }
    }

    pub fn solving_for(self, solving_seconds: f64) -> Self {
        Self { solving_seconds, ..self }
    }

    pub fn read(&mut self, node: &Node) -> Result<CustomFamily, Fault> {
        let fields = fields_with_expressions(
            node,
            &["name", "authorisations", "attributes", "constraints", "generator", "count", "time_limit"],
        )?;
        let name = fields.required("name")?;
        if name.text()?.trim().is_empty() {
            return Err(name.fault("a family needs a name"));
        }
        let generator = self.generator(&fields)?;
        let attributes = fields.get("attributes").map_or(Ok(BTreeMap::new()), |node| self.attributes(node))?;
        Ok(CustomFamily {
            name: name.text()?.trim().into(),
            authorisations: match fields.get("authorisations") {
                Some(node) => self.model(node, name.text()?.trim())?,
                None => Model::Uniform { least: Expression::number(1.0), most: None },
            },
            constraints: fields.get("constraints").map_or(Ok(Vec::new()), |node| self.entries(node, &attributes))?,
            attributes,
            generator,
        })
    }

    fn generator(&self, fields: &Fields) -> Result<Option<Generator>, Fault> {
        if fields.get("generator").is_none() {
            fields.refuse(
                &["count", "time_limit"],
                "is for a family with a `generator`. Others have a count in each entry of `constraints`",
            )?;
            return Ok(None);
        }
        fields.refuse(
            &["authorisations", "attributes", "constraints"],
            "cannot go with a `generator`, which makes the whole instance",
        )?;
        let count = match fields.optional("count", |text| self.count(text))? {
            None => GeneratorCount::Unused,
            Some(None) => GeneratorCount::Calibrated,
            Some(Some(expression)) => GeneratorCount::Given(expression),
        };
        generator::read(fields, count, &self.variables[2..], &self.folder, self.solving_seconds).map(Some)
    }

    /// `{department: {classes: 2k}}`, or `{department: 2k}`.
    fn attributes(&self, node: &Node) -> Result<BTreeMap<String, Expression>, Fault> {
        let mut attributes: BTreeMap<String, Expression> = BTreeMap::new();
        for (key, value) in node.entries("{grade: {classes: 6}}")? {
            let name = key.parsed(|name| Ok(name.trim().to_owned()))?;
            if name.is_empty() || attributes.keys().any(|other| folded(other) == folded(&name)) {
                return Err(key.fault("each attribute needs a name, and one that is unlike the others'"));
            }
            let classes = match value.value {
                Value::Map(_) => fields_with_expressions(value, &["classes"])?.required("classes")?,
                _ => value,
            };
            attributes.insert(name, self.expression(classes)?);
        }
        Ok(attributes)
    }

    fn model(&mut self, node: &Node, family: &str) -> Result<Model, Fault> {
        if let Value::Text(_) = node.value {
            return model_without_keys(node);
        }
        let (model, keys) = value_of(node, "model").map_or(Ok(MODELS[0]), named_model)?;
        refuse_keys_of_other_models(node, model, keys)?;
        let fields = fields_with_expressions(node, keys)?;
        let required = |key| self.expression(fields.required(key)?);
        let or_one = |key| self.optional(&fields, key).map(|given| given.unwrap_or(Expression::number(1.0)));
        Ok(match model {
            "uniform" => Model::Uniform { least: or_one("least")?, most: self.optional(&fields, "most")? },
            "density" => Model::Density { share: required("share")? },
            "roles" => {
                Model::Roles { roles: required("roles")?, share: required("share")?, per_user: required("per_user")? }
            }
            "all" => Model::All,
            _ => Model::File {
                min_users: or_one("min_users")?,
                file: StoredRights(self.rights_files.read(&fields, family)?),
            },
        })
    }

    fn entries(&self, list: &Node, attributes: &BTreeMap<String, Expression>) -> Result<Vec<EntryDefinition>, Fault> {
        let mut entries: Vec<EntryDefinition> = Vec::new();
        if matches!(&list.value, Value::List(items) if items.is_empty()) {
            return Ok(entries);
        }
        for node in list.items()? {
            let entry = self.entry(node, attributes)?;
            if let Some(first) = entries.iter().position(|other| other.count.is_none() && entry.count.is_none()) {
                return Err(value_of(node, "count").unwrap_or(node).fault(format!(
                    "only one entry can have `count: {CALIBRATE}`, and entry {} ({}) already has it. Give one of them \
                     a number or a parameter",
                    first + 1,
                    entries[first].constraint.0
                )));
            }
            entries.push(entry);
        }
        Ok(entries)
    }

    fn entry(&self, node: &Node, attributes: &BTreeMap<String, Expression>) -> Result<EntryDefinition, Fault> {
        let constraint = constraint_type(node)?;
        let mut keys = vec!["type", "count"];
        keys.extend(constraint.settings().iter().map(|setting| setting.name()));
        if constraint.has_scope() {
            keys.push("distinct");
        }
        keys.extend(constraint.may_go_by_attribute().then_some("by"));
        let fields = fields_with_expressions(node, &keys)?;
        if constraint == ConstraintType::Senior {
            fields.required("by")?.text()?;
        }
        if constraint == ConstraintType::Capacity {
            // This limit has no default.
            self.expression(fields.required(Setting::Limit.name())?)?;
        }
        let mut settings = BTreeMap::new();
        for setting in constraint.settings() {
            if let Some(expression) = self.optional(&fields, setting.name())? {
                settings.insert(setting.name().into(), expression);
            }
        }
        Ok(EntryDefinition {
            constraint: StoredType(constraint),
            count: fields.required("count")?.parsed(|text| self.count(text))?,
            settings,
            distinct: fields.optional("distinct", |word| choose("value", word, &BOOLEANS))?.unwrap_or(false),
            by: fields.optional("by", |name| attribute_named(name, attributes))?,
        })
    }

    /// An expression, or none for the calibrated count.
    fn count(&self, text: &str) -> Result<Option<Expression>, String> {
        if text.trim().eq_ignore_ascii_case(CALIBRATE) {
            return Ok(None);
        }
        Expression::parse(text, &self.variables).map(Some).map_err(|cause| {
            let choices = self.variables.iter().map(String::as_str).chain([CALIBRATE]);
            if is_name(text.trim()) && nearest(text, choices) == Some(CALIBRATE) {
                format!("unknown count `{text}`: did you mean `{CALIBRATE}`?")
            } else {
                cause
            }
        })
    }

    fn expression(&self, node: &Node) -> Result<Expression, Fault> {
        node.parsed(|text| Expression::parse(text, &self.variables))
    }

    fn optional(&self, fields: &Fields<'_>, key: &str) -> Result<Option<Expression>, Fault> {
        fields.get(key).map(|node| self.expression(node)).transpose()
    }
}

fn attribute_named(name: &str, attributes: &BTreeMap<String, Expression>) -> Result<String, String> {
    if attributes.is_empty() {
        return Err(format!("unknown attribute `{name}`: give the family `attributes: {{{name}: {{classes: 6}}}}`"));
    }
    let choices: Vec<_> = attributes.keys().map(|known| (known.as_str(), known)).collect();
    choose("attribute", name, &choices).cloned()
}

/// Within `{…}`, YAML ends a value at a comma, so it reads `count: max(k, 5)` as two keys.
fn fields_with_expressions<'a>(map: &'a Node, keys: &[&'static str]) -> Result<Fields<'a>, Fault> {
    map.fields(keys).map_err(|fault| {
        let is_cut = |text: &str| text.matches('(').count() > text.matches(')').count();
        match keys.iter().filter_map(|key| value_of(map, key)).find(|value| value.text().is_ok_and(is_cut)) {
            Some(value) => value.fault("YAML ends this value at its comma: put quotes around it, as in \"max(k, 5)\""),
            None => fault,
        }
    })
}

fn named_model(node: &Node) -> Result<(&'static str, &'static [&'static str]), Fault> {
    node.parsed(|word| choose("model", word, &MODELS.map(|model| (model.0, model))))
}

/// `authorisations: all` stands for `authorisations: {model: all}`.
fn model_without_keys(node: &Node) -> Result<Model, Fault> {
    match named_model(node)? {
        ("uniform", _) => Ok(Model::Uniform { least: Expression::number(1.0), most: None }),
        ("all", _) => Ok(Model::All),
        ("file", _) => Err(node.fault("write `{model: file, path: …}`")),
        (model, keys) => Err(node.fault(format!("write `{{model: {model}, {}: …}}`", keys[1..].join(": …, ")))),
    }
}

/// A key of another model usually means that `model` is wrong or was forgotten.
fn refuse_keys_of_other_models(node: &Node, model: &str, keys: &[&str]) -> Result<(), Fault> {
    for (other_model, other_keys) in MODELS {
        for key in other_keys.iter().filter(|key| !keys.contains(key)) {
            if let Some(value) = value_of(node, key) {
                return Err(value.fault(format!(
                    "`{key}` is a key of `model: {other_model}`, but the model is {model}, whose keys are {}",
                    keys.join(", ")
                )));
            }
        }
    }
    Ok(())
}

/// The type decides which other keys an entry may have, so it is read first.
fn constraint_type(entry: &Node) -> Result<ConstraintType, Fault> {
    let Some(node) = value_of(entry, "type") else {
        let settings = ConstraintType::NAMES.iter().flat_map(|(_, constraint)| constraint.settings());
        let mut keys = vec!["type", "count", "distinct", "by"];
        keys.extend(crate::model::distinct(settings.map(|setting| setting.name())));
        entry.fields(&keys)?;
        return Err(entry.fault("the key `type` is missing, as in `{type: sod, count: 20}`"));
    };
    node.parsed(|word| match folded(word).as_str() {
        // The paper's name for an at-most constraint with the default settings.
        "am3" => Ok(ConstraintType::AtMost),
        _ => choose("type", word, &ConstraintType::NAMES),
    })
}
