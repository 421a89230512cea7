//! Builds a tree from a YAML parser's events. It resolves aliases and merge keys, within limits on depth and size.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use saphyr_parser::{Event, Parser, ScalarStyle, ScanError, StrInput, Tag};

use super::node::{Fault, Node, Value};

const MAX_DEPTH: usize = 32;
/// The most that a tree may weigh with its aliases expanded, unless its text alone could weigh more. A node weighs its
/// text and [`WEIGHT_OF_A_NODE`].
const MAX_WEIGHT: usize = 1 << 21;
const WEIGHT_OF_A_NODE: usize = 8;
const NULLS: [&str; 5] = ["", "~", "null", "Null", "NULL"];
/// The parser's number for a node without an anchor.
const NO_ANCHOR: usize = 0;

/// The tree of a text that holds one document. An empty text is a null.
pub(super) fn parse(text: &str) -> Result<Node, Fault> {
    refuse_control_characters(text)?;
    let text = &with_surrogates_joined(text);
    let most_weight = MAX_WEIGHT.max(WEIGHT_OF_A_NODE * text.len());
    let mut builder = Builder { parser: Parser::new_from_str(text), anchors: BTreeMap::new(), weight: 0, most_weight };
    let mut root = None;
    loop {
        let (event, line) = builder.next_event()?;
        match event {
            Event::StreamEnd => break,
            Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd => {}
            start => {
                let document = builder.node(start, line, 0)?;
                // A `---` above or below the one document makes an empty one.
                if !document.is_null && root.replace(document).is_some() {
                    return Err(Fault { line, cause: "a second YAML document starts here: keep one".into() });
                }
            }
        }
    }
    Ok(root.unwrap_or(Node { value: Value::Text(String::new()), line: 1, is_null: true }))
}

/// JSON may write an emoji as two `\u` escapes, which the parser refuses.
fn with_surrogates_joined(text: &str) -> Cow<'_, str> {
    let may_have_some = text.trim_start().starts_with('{') && text.contains("\\u");
    if !may_have_some {
        return text.into();
    }
    let mut joined = String::new();
    let mut rest = text;
    while let Some(at) = rest.find('\\') {
        joined.push_str(&rest[..at]);
        rest = &rest[at..];
        let pair = rest.get(..12).and_then(|escapes| serde_json::from_str::<char>(&format!("\"{escapes}\"")).ok());
        // An escaped backslash starts no escape.
        let length = if pair.is_some() { 12 } else { 1 + usize::from(rest.starts_with("\\\\")) };
        joined += &pair.map_or_else(|| rest[..length].into(), String::from);
        rest = &rest[length..];
    }
    (joined + rest).into()
}

/// YAML allows none of these, but the parser lets most of them through.
fn refuse_control_characters(text: &str) -> Result<(), Fault> {
    for (line, content) in (1..).zip(text.lines()) {
        if let Some(control) = content.chars().find(|&c| c < ' ' && c != '\t') {
            let cause = format!("this is not YAML that can be read: it has the control character {control:?}");
            return Err(Fault { line, cause });
        }
    }
    Ok(())
}

struct Builder<'a> {
    parser: Parser<'a, StrInput<'a>>,
    anchors: BTreeMap<usize, Anchored>,
    /// Of all nodes so far.
    weight: usize,
    most_weight: usize,
}

/// A node that aliases can repeat.
struct Anchored {
    node: Node,
    weight: usize,
}

impl<'a> Builder<'a> {
    fn next_event(&mut self) -> Result<(Event<'a>, usize), Fault> {
        match self.parser.next_event() {
            Some(Ok((event, span))) => Ok((event, span.start.line())),
            Some(Err(error)) => Err(syntax_fault(&error)),
            None => Ok((Event::StreamEnd, usize::MAX)),
        }
    }

    /// Reads the node that `start` opens, which lies within `depth` lists and maps.
    fn node(&mut self, start: Event<'a>, line: usize, depth: usize) -> Result<Node, Fault> {
        if depth > MAX_DEPTH {
            return Err(too_deep(line));
        }
        let weight_before = self.weight;
        self.add_weight(WEIGHT_OF_A_NODE, line)?;
        let mut is_null = false;
        let (value, anchor, tag) = match start {
            Event::Alias(anchor) => return self.alias(anchor, line, depth),
            Event::Scalar(text, style, anchor, tag) => {
                self.add_weight(text.len(), line)?;
                is_null = match &tag {
                    Some(tag) => tag.suffix == "null",
                    None => style == ScalarStyle::Plain && NULLS.contains(&text.as_ref()),
                };
                (Value::Text(text.into_owned()), anchor, tag)
            }
            Event::SequenceStart(anchor, tag) => (Value::List(self.items(depth + 1)?), anchor, tag),
            Event::MappingStart(anchor, tag) => (Value::Map(self.entries(depth + 1)?), anchor, tag),
            _ => return Err(Fault { line, cause: "a value is missing".into() }),
        };
        let node = Node { value, line, is_null };
        if let Some(tag) = tag.filter(|tag| !is_standard(tag)) {
            return Err(node.fault(format!("the tag `{tag}` is not known. Put text that starts with ! in quotes")));
        }
        if anchor != NO_ANCHOR {
            self.anchors.insert(anchor, Anchored { node: node.clone(), weight: self.weight - weight_before });
        }
        Ok(node)
    }

    fn alias(&mut self, anchor: usize, line: usize, depth: usize) -> Result<Node, Fault> {
        let Some(anchored) = self.anchors.get(&anchor) else {
            return Err(Fault { line, cause: "this alias stands within the value that it repeats".into() });
        };
        if depth + height(&anchored.node) > MAX_DEPTH {
            return Err(too_deep(line));
        }
        self.add_weight(anchored.weight - WEIGHT_OF_A_NODE, line)?;
        Ok(self.anchors[&anchor].node.clone())
    }

    fn items(&mut self, depth: usize) -> Result<Vec<Node>, Fault> {
        let mut items = Vec::new();
        loop {
            match self.next_event()? {
                (Event::SequenceEnd, _) => return Ok(items),
                (start, line) => items.push(self.node(start, line, depth)?),
            }
        }
    }

    fn entries(&mut self, depth: usize) -> Result<Vec<(Node, Node)>, Fault> {
        let mut own = Vec::new();
        let mut inherited = Vec::new();
        loop {
            let (start, line) = self.next_event()?;
            if start == Event::MappingEnd {
                return Ok(merged(own, inherited));
            }
            let is_merge = is_merge_key(&start);
            let key = self.node(start, line, depth)?;

            let (start, line) = self.next_event()?;
            // The parser places a value that was left out wherever the next thing starts.
            let is_left_out = matches!(&start, Event::Scalar(text, ScalarStyle::Plain, ..) if text.is_empty());
            let value = self.node(start, if is_left_out { key.line } else { line }, depth)?;
            if is_merge {
                inherited.extend(entries_to_merge(value, &key)?);
            } else {
                own.push((key, value));
            }
        }
    }

    fn add_weight(&mut self, weight: usize, line: usize) -> Result<(), Fault> {
        self.weight += weight;
        if self.weight > self.most_weight {
            let cause =
                format!("with its aliases expanded it is past the size limit of {} MiB", self.most_weight >> 20);
            return Err(Fault { line, cause });
        }
        Ok(())
    }
}

/// Such as `!!str`, or the bare `!` that only says that a scalar is text.
fn is_standard(tag: &Tag) -> bool {
    let name = format!("{}{}", tag.handle, tag.suffix);
    name == "!" || name.starts_with("tag:yaml.org,2002:")
}

fn is_merge_key(event: &Event) -> bool {
    match event {
        Event::Scalar(_, _, _, Some(tag)) => tag.suffix == "merge",
        Event::Scalar(text, style, _, None) => text == "<<" && *style == ScalarStyle::Plain,
        _ => false,
    }
}

/// The entries of the map, or of the list of maps, that a merge key names.
fn entries_to_merge(value: Node, merge_key: &Node) -> Result<Vec<(Node, Node)>, Fault> {
    let maps = match value.value {
        Value::List(items) => items,
        Value::Text(_) | Value::Map(_) => vec![value],
    };
    let mut entries = Vec::new();
    for map in maps {
        let Value::Map(its_entries) = map.value else {
            return Err(merge_key.fault("`<<` takes keys and values, or a list of them, as in `<<: *first`"));
        };
        entries.extend(its_entries);
    }
    Ok(entries)
}

/// A map's own keys win over merged ones, and earlier merged keys over later ones.
fn merged(own: Vec<(Node, Node)>, mut inherited: Vec<(Node, Node)>) -> Vec<(Node, Node)> {
    if inherited.is_empty() {
        return own;
    }
    let name = |key: &Node| key.text().ok().map(str::to_owned);
    let mut taken: BTreeSet<String> = own.iter().filter_map(|(key, _)| name(key)).collect();
    inherited.retain(|(key, _)| name(key).is_none_or(|name| taken.insert(name)));
    inherited.extend(own);
    inherited
}

/// How many levels lie below a node.
fn height(node: &Node) -> usize {
    let tallest_child = match &node.value {
        Value::Text(_) => None,
        Value::List(items) => items.iter().map(height).max(),
        Value::Map(entries) => entries.iter().map(|(key, value)| height(key).max(height(value))).max(),
    };
    tallest_child.map_or(0, |height| height + 1)
}

fn too_deep(line: usize) -> Fault {
    Fault { line, cause: format!("that is past the nesting limit of {MAX_DEPTH}") }
}

fn syntax_fault(error: &ScanError) -> Fault {
    let line = error.marker().line();
    // The parser looks ahead through a line's brackets, so it can reach its own, higher limit first.
    if error.info().contains("recursion limit") {
        return too_deep(line);
    }
    let hint = "Check the indentation, brackets, and the space after each colon";
    Fault { line, cause: format!("this is not YAML that can be read: {}. {hint}", error.info()) }
}
