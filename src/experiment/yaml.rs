//! YAML as people save and type it, read into a tree of texts whose nodes can be traced to their lines.
//!
//! `serde_yaml` tells positions only in errors. So nodes are numbered as they are read, and a node's line is found by
//! reading the text again and failing at that number.

use std::cell::{Cell, RefCell};
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::format::Diagnostic;
use crate::format::text::{decode, is_legacy, numbered_lines, plain};

pub(super) const MAX_BYTES: usize = 1 << 20;
const MAX_DEPTH: usize = 32;
/// Nodes and their bytes, with aliases expanded.
const MAX_EXPANDED: usize = 1 << 21;
const COST_OF_A_NODE: usize = 8;

pub(super) struct Node {
    number: usize,
    pub value: Value,
}

pub(super) enum Value {
    Text(String),
    List(Vec<Node>),
    Map(Vec<(Node, Node)>),
}

/// What is wrong with a node.
pub(super) struct Fault(usize, String);

impl Node {
    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault(self.number, cause.into())
    }
}

pub(super) struct Document {
    pub root: Node,
    pub warnings: Vec<Diagnostic>,
    text: String,
    /// Which nodes are scalars.
    scalars: Vec<bool>,
}

impl Document {
    pub fn parse(bytes: &[u8]) -> Result<Self, Diagnostic> {
        let (text, mut warnings) = tidy(&decode(bytes))?;
        if let Some((line, content)) =
            numbered_lines(&text).find(|(_, line)| !line.is_ascii()).filter(|_| is_legacy(bytes))
        {
            let guess =
                "the file is not UTF-8, so it is read as Windows-1252. If this line looks wrong, save it as UTF-8";
            warnings.push(Diagnostic::new(line, content, guess));
        }
        // The first reading finds the scalars, so that the second can take them as typed: `1.10` is not `1.1`.
        let first = Reading::default();
        first.read(&text)?;
        let scalars = first.found_scalars.take();
        let root = Reading { known_scalars: &scalars, ..Reading::default() }.read(&text)?;
        Ok(Self { root, warnings, text, scalars })
    }

    pub fn locate(&self, Fault(number, cause): Fault) -> Diagnostic {
        let reading = Reading { known_scalars: &self.scalars, fail_at: Some(number), ..Reading::default() };
        at_line(&self.text, reading.read(&self.text).err().map_or(1, |error| error.line()), &cause)
    }
}

fn at_line(text: &str, line: usize, cause: &str) -> Diagnostic {
    Diagnostic::new(line, text.lines().nth(line - 1).unwrap_or(""), cause)
}

/// Undoes what editors and word processors do, keeping every line in its place and all quoted text as it is.
fn tidy(text: &str) -> Result<(String, Vec<Diagnostic>), Diagnostic> {
    let (mut tidied, mut warnings, mut depth, mut in_heading) = (String::new(), Vec::new(), 0_usize, true);
    for (number, raw) in numbered_lines(text) {
        let (mut line, mut quote) = (String::new(), None);
        for c in raw.chars() {
            let (starts_word, indenting) =
                (line.is_empty() || line.ends_with([' ', '[', '{', ',']), c == '\t' && line.len() < 256);
            let Some(c) = (if quote.is_some() && c != '\u{201D}' { Some(c) } else { plain(c) }) else { continue };
            match c {
                '"' | '\'' if quote == Some(c) => quote = None,
                _ if quote.is_some() => {}
                '"' | '\'' if starts_word => quote = Some(c),
                // A comment may hold anything, and YAML refuses some characters even there.
                '#' if starts_word => break,
                '[' | '{' => depth += 1,
                ']' | '}' => depth = depth.saturating_sub(1),
                ' ' if indenting && line.trim_start().is_empty() => line.push_str("   "),
                _ => {}
            }
            if depth > MAX_DEPTH {
                return Err(Diagnostic::new(number, raw, format!("that is past the nesting limit of {MAX_DEPTH}")));
            }
            line.push(c);
        }
        let content = line.trim();
        let is_blank = content.is_empty() || content.starts_with("---");
        in_heading &= is_blank || !content.contains([':', '=', '{', '[']) && !content.starts_with(['-', '%']);
        if in_heading && !is_blank {
            warnings.push(Diagnostic::new(
                number,
                raw,
                "this line stands above the first key, so it is taken for a title",
            ));
            line.clear();
        }
        tidied.push_str(&line);
        tidied.push('\n');
    }
    Ok((tidied, warnings))
}

#[derive(Default)]
struct Reading<'a> {
    known_scalars: &'a [bool],
    fail_at: Option<usize>,
    found_scalars: RefCell<Vec<bool>>,
    expanded: Cell<usize>,
}

impl Reading<'_> {
    fn read(&self, text: &str) -> Result<Node, Diagnostic> {
        Seed { reading: self, depth: 0 }.deserialize(serde_yaml::Deserializer::from_str(text)).map_err(|error| {
            let cause = error.to_string();
            let cause = cause.split(" at line ").next().unwrap_or_default();
            let cause = cause.rsplit(": ").next().unwrap_or_default();
            let hint = if cause.contains("limit") {
                ""
            } else {
                ". Check the indentation, brackets, and the space after each colon"
            };
            let line = error.location().map_or(1, |at| at.line()).clamp(1, text.lines().count().max(1));
            at_line(text, line, &format!("this is not YAML that can be read: {cause}{hint}"))
        })
    }
}

#[derive(Clone, Copy)]
struct Seed<'a> {
    reading: &'a Reading<'a>,
    depth: usize,
}

impl Seed<'_> {
    /// Numbers the node that starts here.
    fn start<E: de::Error>(self, text: Option<&str>) -> Result<usize, E> {
        let (reading, mut found) = (self.reading, self.reading.found_scalars.borrow_mut());
        let number = found.len();
        found.push(text.is_some());
        reading.expanded.set(reading.expanded.get() + COST_OF_A_NODE + text.map_or(0, str::len));
        if reading.fail_at == Some(number) {
            Err(E::custom("located"))
        } else if self.depth > MAX_DEPTH {
            Err(E::custom(format!("that is past the nesting limit of {MAX_DEPTH}")))
        } else if reading.expanded.get() > MAX_EXPANDED {
            Err(E::custom(format!("with its aliases expanded it is past the size limit of {} MiB", MAX_EXPANDED >> 20)))
        } else {
            Ok(number)
        }
    }

    fn inner(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }
}

impl<'de> DeserializeSeed<'de> for Seed<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        let number = self.reading.found_scalars.borrow().len();
        // An empty file is one scalar that cannot be read as text.
        if number > 0 && self.reading.known_scalars.get(number) == Some(&true) {
            deserializer.deserialize_str(self)
        } else {
            deserializer.deserialize_any(self)
        }
    }
}

macro_rules! visit_scalars {
    ($($method:ident($($type:ty)?))*) => {$(
        fn $method<E: de::Error>(self $(, _: $type)?) -> Result<Node, E> {
            self.visit_str("")
        }
    )*};
}

impl<'de> Visitor<'de> for Seed<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value without a tag")
    }

    visit_scalars! {
        visit_bool(bool) visit_i64(i64) visit_u64(u64) visit_i128(i128) visit_u128(u128) visit_f64(f64)
        visit_unit() visit_none()
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        Ok(Node { number: self.start(Some(text))?, value: Value::Text(text.into()) })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Node, A::Error> {
        let number = self.start(None)?;
        let items = std::iter::from_fn(|| list.next_element_seed(self.inner()).transpose());
        Ok(Node { number, value: Value::List(items.collect::<Result<_, _>>()?) })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Node, A::Error> {
        let number = self.start(None)?;
        let entries = std::iter::from_fn(|| map.next_entry_seed(self.inner(), self.inner()).transpose());
        Ok(Node { number, value: Value::Map(entries.collect::<Result<_, _>>()?) })
    }
}
