//! The kinds of value that only an experiment's YAML has.

use std::path::Path;

use super::{FOLDER_PLACEHOLDER, units};
use crate::format::yaml::{Fault, Fields, Node, Value};
use crate::system::python::PythonFunction;

impl Node {
    /// A value that may hold several words, between commas or spaces.
    pub fn words<T>(&self, parse: impl Fn(&str) -> Result<T, String>) -> Result<Vec<T>, Fault> {
        let parse_each = |text: &str| text.split([',', ';', ' ']).filter(|word| !word.is_empty()).map(&parse).collect();
        let words: Vec<T> = self.parsed(parse_each)?;
        if words.is_empty() {
            return Err(self.missing_value());
        }
        Ok(words)
    }

    /// A program and its arguments. `example` shows such a list.
    pub fn command(&self, example: &str) -> Result<Vec<String>, Fault> {
        if !matches!(self.value, Value::List(_)) {
            return Err(self.fault(format!("a command is a list, such as {example}, since no shell reads it")));
        }
        let word = |item: &Node| match &item.value {
            Value::Text(text) => Ok(text.clone()),
            _ => Err(item.fault("put an argument with braces in quotes, as in \"{file}\"")),
        };
        self.items()?.iter().map(word).collect()
    }

    /// What `{dir}` stands for in this node's command, if the command has it. `folder` holds the file.
    pub fn folder_for<'a>(&self, command: &[String], folder: &'a Path) -> Result<Option<&'a str>, Fault> {
        if !command.iter().any(|word| word.contains(FOLDER_PLACEHOLDER)) {
            return Ok(None);
        }
        let not_text =
            || self.fault(format!("`{{dir}}` cannot stand for {}, since that path is not UTF-8", folder.display()));
        let spelling = folder.to_str().ok_or_else(not_text)?;
        Ok(Some(if spelling.is_empty() { "." } else { spelling }))
    }

    /// A function as the Python package describes it.
    pub fn python_function(&self) -> Result<PythonFunction, Fault> {
        let fields = self.fields(&["function", "python", "pickle", "takes", "source"])?;
        let text = |key| fields.required(key)?.text().map(String::from);
        let takes = fields.get("takes").map_or(Ok(Vec::new()), |names| names.command("[k, n]"))?;
        let source = text("source").ok();
        Ok(PythonFunction { name: text("function")?, python: text("python")?, pickle: text("pickle")?, takes, source })
    }

    /// The first single value within it that passes a test.
    pub fn find(&self, is_meant: &dyn Fn(&str) -> bool) -> Option<&Node> {
        match &self.value {
            Value::Text(text) => is_meant(text).then_some(self),
            Value::List(items) => items.iter().find_map(|item| item.find(is_meant)),
            Value::Map(entries) => entries.iter().find_map(|(_, value)| value.find(is_meant)),
        }
    }
}

impl Fields<'_> {
    /// The value of an optional key that is a duration.
    pub fn seconds(&self, key: &str) -> Result<Option<f64>, Fault> {
        let duration = self.optional(key, units::duration)?;
        Ok(duration.map(|duration| duration.as_secs_f64()))
    }
}
