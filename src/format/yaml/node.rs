//! The nodes of a YAML tree, and ways to read them that name the line of whatever is wrong.

use std::collections::BTreeMap;

use crate::format::text::plain_line;
use crate::words::choose;

/// A value and the line on which it starts. Aliases and merge keys have already been resolved.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub value: Value,
    pub line: usize,
    /// Whether YAML takes the value for null. Its text is kept, since `null` may also be a solver's argument.
    pub(super) is_null: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    /// A scalar as it was typed, so `1.10` is not `1.1`.
    Text(String),
    List(Vec<Node>),
    Map(Vec<(Node, Node)>),
}

/// What is wrong with a node.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(super) line: usize,
    pub(super) cause: String,
}

impl Node {
    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault { line: self.line, cause: cause.into() }
    }

    /// Whether the value is `null`, `~` or nothing at all, without quotes.
    pub fn is_null(&self) -> bool {
        self.is_null
    }

    /// A single value, exactly as it was typed.
    pub fn text(&self) -> Result<&str, Fault> {
        match &self.value {
            Value::Text(text) if text.is_empty() => Err(self.missing_value()),
            Value::Text(text) => Ok(text),
            Value::List(_) | Value::Map(_) => Err(self.fault("expected a single value, not a list or keys")),
        }
    }

    /// A single value that is a keyword or a number, so that typographic characters can stand for plain ones.
    pub fn parsed<T>(&self, parse: impl FnOnce(&str) -> Result<T, String>) -> Result<T, Fault> {
        // A block scalar ends with a line break, which is no part of a keyword or a number.
        let text = self.text()?.trim_end_matches('\n');
        parse(&plain_line(text)).map_err(|cause| self.fault(cause))
    }

    /// The items of a list. A single value is a list of one.
    pub fn items(&self) -> Result<&[Node], Fault> {
        match &self.value {
            Value::List(items) if items.is_empty() => Err(self.fault("the list is empty")),
            Value::List(items) => Ok(items),
            Value::Text(_) | Value::Map(_) => Ok(std::slice::from_ref(self)),
        }
    }

    /// The keys and values of a map whose keys are free, each given once. `example` shows such a map.
    #[cfg(feature = "harness")]
    pub fn entries(&self, example: &str) -> Result<&[(Node, Node)], Fault> {
        let Value::Map(entries) = &self.value else {
            return Err(self.fault(format!("expected keys and values, such as `{example}`")));
        };
        let mut names = std::collections::BTreeSet::new();
        for (key, _) in entries {
            let name = key.text()?;
            if !names.insert(name) {
                return Err(key.fault(format!("`{name}` is given twice: keep one")));
            }
        }
        Ok(entries)
    }

    /// A map whose keys are among `keys`, in any letter case and punctuation, and each given once.
    pub fn fields(&self, keys: &[&'static str]) -> Result<Fields<'_>, Fault> {
        let Value::Map(entries) = &self.value else {
            return Err(self.fault(format!("expected `key: value` pairs, with the keys {}", keys.join(", "))));
        };
        let choices: Vec<_> = keys.iter().map(|&key| (key, key)).collect();
        let mut values = BTreeMap::new();
        for (key, value) in entries {
            let name = key.parsed(|word| match word.split_once(':') {
                Some((key, value)) => Err(format!("a colon needs a space after it: write `{key}: {value}`")),
                None => choose("key", word, &choices),
            })?;
            if values.insert(name, value).is_some() {
                return Err(key.fault(format!("`{name}` is given twice: keep one")));
            }
        }
        Ok(Fields { owner: self, values })
    }

    pub fn missing_value(&self) -> Fault {
        self.fault("a value is missing")
    }
}

/// The values of a map, by the proper spelling of their keys.
pub(crate) struct Fields<'a> {
    /// The map itself.
    pub owner: &'a Node,
    values: BTreeMap<&'static str, &'a Node>,
}

impl<'a> Fields<'a> {
    /// The value of an optional key. A null counts as absent, so it means the key's default.
    pub fn get(&self, key: &str) -> Option<&'a Node> {
        self.as_typed(key).filter(|node| !node.is_null())
    }

    /// The value of a key, even if it is a null.
    pub fn as_typed(&self, key: &str) -> Option<&'a Node> {
        self.values.get(key).copied()
    }

    /// The value of a key that has no default. Here the word `null` is only a word, and can be a solver's name.
    pub fn required(&self, key: &str) -> Result<&'a Node, Fault> {
        self.as_typed(key).ok_or_else(|| self.owner.fault(format!("the key `{key}` is missing")))
    }

    /// The value of an optional key, as [`Node::parsed`] reads it.
    pub fn optional<T>(&self, key: &str, parse: impl FnOnce(&str) -> Result<T, String>) -> Result<Option<T>, Fault> {
        self.get(key).map(|node| node.parsed(parse)).transpose()
    }

    /// Fails at the first of `keys` that has a value. The reason completes a sentence that starts with that key.
    pub fn refuse(&self, keys: &[&str], reason: &str) -> Result<(), Fault> {
        for key in keys {
            if let Some(node) = self.get(key) {
                return Err(node.fault(format!("`{key}` {reason}")));
            }
        }
        Ok(())
    }
}
