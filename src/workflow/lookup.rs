//! Declares a workflow's names, and finds what a later mention of one means.

use std::collections::HashSet;
use std::path::Path;

use crate::format::names::{NameList, tidied};
use crate::format::yaml::{Fault, Node, Value};
use crate::model::{Step, User, UserSet};

/// What may stand between the names of a list that is written as one text.
const LIST_SEPARATORS: [char; 5] = [';', ',', '|', '\n', '\t'];
/// A name is looked for across at most so many of those.
const MOST_PIECES: usize = 8;

/// Where something was said: in the workflow file, or in a file that one of its nodes names.
#[derive(Clone, Copy)]
pub(super) struct Mention<'a> {
    pub node: &'a Node,
    pub in_file: Option<(&'a Path, usize)>,
}

impl<'a> From<&'a Node> for Mention<'a> {
    fn from(node: &'a Node) -> Self {
        Self { node, in_file: None }
    }
}

impl Mention<'_> {
    pub fn fault(self, cause: impl Into<String>) -> Fault {
        match self.in_file {
            Some((path, line)) => self.node.fault(format!("{}, line {line}: {}", path.display(), cause.into())),
            None => self.node.fault(cause),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum NameKind {
    Step,
    User,
    Role,
}

impl NameKind {
    fn word(self) -> &'static str {
        match self {
            Self::Step => "step",
            Self::User => "user",
            Self::Role => "role",
        }
    }
}

#[derive(Default)]
pub(super) struct Lookup {
    pub steps: NameList,
    pub users: NameList,
    pub roles: NameList,
    pub doubts: Vec<Fault>,
    /// Each guess is told once.
    guessed: HashSet<(NameKind, String)>,
}

impl Lookup {
    fn list(&mut self, kind: NameKind) -> &mut NameList {
        match kind {
            NameKind::Step => &mut self.steps,
            NameKind::User => &mut self.users,
            NameKind::Role => &mut self.roles,
        }
    }

    pub fn declare_step(&mut self, node: &Node) -> Result<usize, Fault> {
        self.declare(NameKind::Step, name(node)?, node.into())
    }

    pub fn declare(&mut self, kind: NameKind, name: &str, place: Mention) -> Result<usize, Fault> {
        let (what, list) = (kind.word(), self.list(kind));
        if list.position(name).is_some() {
            return Err(place.fault(format!("the {what} `{name}` is given twice: keep one, or tell them apart")));
        }
        let twin = list.alike(name).first().map(|&twin| list.names[twin].clone());
        list.push(name.into());
        let position = list.len() - 1;
        if let Some(twin) = twin {
            self.doubts.push(place.fault(format!("`{name}` and `{twin}` look alike, but are two {what}s")));
        }
        Ok(position)
    }

    pub fn find(&mut self, kind: NameKind, typed: &str, place: Mention) -> Result<usize, Fault> {
        let (what, list) = (kind.word(), self.list(kind));
        let position = list.find(what, typed).map_err(|cause| place.fault(cause))?;
        let name = &list.names[position];
        if name != typed && tidied(name) != tidied(typed) {
            let doubt = place.fault(format!("`{typed}` is taken for the {what} `{name}`"));
            if self.guessed.insert((kind, typed.into())) {
                self.doubts.push(doubt);
            }
        }
        Ok(position)
    }

    /// The names in a cell. A known name may itself have a separator, as `Smith, Ann` has.
    pub fn find_in_text(&mut self, kind: NameKind, text: &str, place: Mention) -> Result<Vec<usize>, Fault> {
        if self.list(kind).meant_by(text).is_some() {
            return Ok(vec![self.find(kind, text, place)?]);
        }
        let inside = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        let mut rest = inside.unwrap_or(text);
        let mut found = Vec::new();
        while !rest.is_empty() {
            let ends = rest.match_indices(LIST_SEPARATORS).map(|(at, _)| at).chain([rest.len()]);
            let ends: Vec<usize> = ends.take(MOST_PIECES).collect();
            let item = |end: usize| {
                if inside.is_some() { rest[..end].trim().trim_matches(['\'', '"']) } else { rest[..end].trim() }
            };
            let list = self.list(kind);
            let end = ends.iter().copied().rfind(|&end| list.meant_by(item(end)).is_some()).unwrap_or(ends[0]);
            if !item(end).is_empty() {
                found.push(self.find(kind, item(end), place)?);
            }
            rest = rest.get(end + 1..).unwrap_or_default();
        }
        Ok(found)
    }

    /// The names of a list, which may be empty, or of a text.
    pub fn find_all(&mut self, kind: NameKind, node: &Node) -> Result<Vec<usize>, Fault> {
        match &node.value {
            Value::Text(text) if node.is_null() && self.list(kind).position(text).is_none() => Ok(Vec::new()),
            Value::Text(text) => self.find_in_text(kind, text, node.into()),
            Value::List(items) => items.iter().map(|item| self.find(kind, name(item)?, item.into())).collect(),
            Value::Map(_) => Err(node.fault(format!("expected a list of {}s", kind.word()))),
        }
    }

    /// The same, where none may stand twice.
    pub fn find_distinct(&mut self, kind: NameKind, node: &Node) -> Result<Vec<usize>, Fault> {
        let found = self.find_all(kind, node)?;
        let mut seen = HashSet::new();
        let Some(repeat) = found.iter().position(|&position| !seen.insert(position)) else { return Ok(found) };
        let name = &self.list(kind).names[found[repeat]];
        let place = possibly_empty(node).get(repeat).unwrap_or(node);
        Err(place.fault(format!("the {} `{name}` is listed twice: keep one", kind.word())))
    }

    pub fn scope(&mut self, node: &Node) -> Result<Vec<Step>, Fault> {
        Ok(self.find_distinct(NameKind::Step, node)?.into_iter().map(Step::new).collect())
    }

    pub fn user_set(&mut self, node: &Node) -> Result<UserSet, Fault> {
        Ok(self.find_distinct(NameKind::User, node)?.into_iter().map(User::new).collect())
    }
}

/// A name is text as it was typed, even `no`, `null` or `007`.
pub(super) fn name(node: &Node) -> Result<&str, Fault> {
    match &node.value {
        _ if is_left_out(node) => Err(node.missing_value()),
        Value::Text(text) => Ok(text),
        Value::List(_) | Value::Map(_) => {
            Err(node.fault("expected a name. Put one that has `: ` or brackets in quotes"))
        }
    }
}

pub(super) fn is_left_out(node: &Node) -> bool {
    node.is_null() && matches!(&node.value, Value::Text(text) if text.is_empty())
}

/// The items of a list. Anything else is a list of one.
pub(super) fn possibly_empty(node: &Node) -> &[Node] {
    if let Value::List(items) = &node.value { items } else { std::slice::from_ref(node) }
}

/// The entries of a map whose keys are names. `example` shows such a map.
pub(super) fn named_entries<'a>(node: &'a Node, example: &str) -> Result<&'a [(Node, Node)], Fault> {
    match &node.value {
        Value::Map(entries) => Ok(entries),
        _ if node.is_null() => Ok(&[]),
        _ => Err(node.fault(format!("expected keys and values, such as `{example}`"))),
    }
}
