//! What a workflow calls its steps, users, roles and constraints.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use unicode_normalization::UnicodeNormalization;

use super::text::plain;
use crate::model::{Step, User, UserSet};
use crate::words::{closest, unknown};

/// A message lists the choices if there are no more than this.
const MOST_CHOICES: usize = 12;

/// The names of an instance's steps, users and constraints. The default has none, and calls them `s1` and `u1`.
///
/// ```
/// use wsp_lab::format::Names;
/// use wsp_lab::model::{Step, User};
///
/// let names = Names::new(["order", "pay"], ["Ann", "Bo"]);
/// assert_eq!(names.step(Step::new(1)), "pay");
/// assert_eq!(names.find_user("Ann"), Some(User::new(0)));
/// assert_eq!(Names::default().step(Step::new(1)), "s2");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Names {
    pub(crate) steps: NameList,
    pub(crate) users: NameList,
    /// By position.
    pub(crate) constraints: BTreeMap<usize, String>,
    /// Their rights are among the instance's authorisations. They are kept so that saving loses no name.
    pub(crate) roles: Vec<Role>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Role {
    pub name: String,
    pub steps: Vec<Step>,
    pub members: UserSet,
}

impl Names {
    /// The names of the steps and of the users, in order. A name that is given twice cannot be saved.
    #[must_use]
    pub fn new(
        steps: impl IntoIterator<Item = impl Into<String>>,
        users: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self {
            steps: steps.into_iter().map(Into::into).collect(),
            users: users.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }

    /// These names, with one for the constraint at a position of
    /// [`Instance::constraints`](crate::model::Instance::constraints).
    #[must_use]
    pub fn with_constraint(mut self, position: usize, name: impl Into<String>) -> Self {
        self.constraints.insert(position, name.into());
        self
    }

    /// Whether steps and users have numbers alone.
    #[must_use]
    pub fn are_numbers(&self) -> bool {
        self.steps.len() == 0
    }

    /// A step's name.
    #[must_use]
    pub fn step(&self, step: Step) -> Cow<'_, str> {
        self.steps.names.get(step.index()).map_or_else(|| step.to_string().into(), Cow::from)
    }

    /// A user's name.
    #[must_use]
    pub fn user(&self, user: User) -> Cow<'_, str> {
        self.users.names.get(user.index()).map_or_else(|| user.to_string().into(), Cow::from)
    }

    /// The name of the constraint at a position, if it has one.
    #[must_use]
    pub fn constraint(&self, position: usize) -> Option<&str> {
        self.constraints.get(&position).map(String::as_str)
    }

    /// The step that has exactly this name.
    #[must_use]
    pub fn find_step(&self, name: &str) -> Option<Step> {
        self.steps.position(name).map(Step::new)
    }

    /// The user who has exactly this name.
    #[must_use]
    pub fn find_user(&self, name: &str) -> Option<User> {
        self.users.position(name).map(User::new)
    }
}

/// The names of one kind of thing, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct NameList {
    pub names: Vec<String>,
    /// Where each name first stands.
    positions: HashMap<String, usize>,
    /// The same for all the names that are alike but for case, spacing and typography.
    alike: HashMap<String, Vec<usize>>,
}

impl NameList {
    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }

    pub fn push(&mut self, name: String) {
        self.positions.entry(name.clone()).or_insert(self.names.len());
        self.alike.entry(tidied(&name).to_lowercase()).or_default().push(self.names.len());
        self.names.push(name);
    }

    pub fn first_repeat(&self) -> Option<&str> {
        self.names.iter().enumerate().find(|&(at, name)| self.positions[name] != at).map(|(_, name)| name.as_str())
    }

    /// The positions of the names that differ from this one in case, spacing or typography at most.
    pub fn alike(&self, name: &str) -> &[usize] {
        self.alike.get(&tidied(name).to_lowercase()).map_or(&[], Vec::as_slice)
    }

    /// The position of the name, or else of the only one that is alike.
    pub fn meant_by(&self, typed: &str) -> Option<usize> {
        self.position(typed).or_else(|| <[usize; 1]>::try_from(self.alike(typed)).ok().map(|[only]| only))
    }

    /// The same, or a message with the nearest name. `what` says what kind of thing it should name.
    pub fn find(&self, what: &str, typed: &str) -> Result<usize, String> {
        self.meant_by(typed).ok_or_else(|| {
            let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
            match closest(typed, names.iter().copied()) {
                None => format!("unknown {what} `{typed}`: no {what} is declared"),
                Some(nearest) if names.len() > MOST_CHOICES => {
                    format!("unknown {what} `{typed}`: the nearest is `{nearest}`")
                }
                Some(_) => unknown(what, typed, &names),
            }
        })
    }
}

impl FromIterator<String> for NameList {
    fn from_iter<I: IntoIterator<Item = String>>(names: I) -> Self {
        let mut list = Self::default();
        names.into_iter().for_each(|name| list.push(name));
        list
    }
}

/// A name with single spaces, plain punctuation and composed accents. Nobody means two things by such differences.
pub(crate) fn tidied(name: &str) -> String {
    let plain: String = name.chars().filter_map(plain).collect();
    let composed = if plain.is_ascii() { plain } else { plain.nfc().collect() };
    composed.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether a character would break a line, steer a terminal, or be dropped by a reader.
fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
}

/// A name in double quotes, which JSON and YAML read alike.
pub(crate) fn in_quotes(name: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if is_unprintable(c) => format!("\\u{:04X}", u32::from(c)),
        _ => c.into(),
    };
    format!("\"{}\"", name.chars().map(escaped).collect::<String>())
}

/// A name for a line of text. It is in quotes if it has one of these signs, or could not be seen whole otherwise.
pub(crate) fn as_word(name: &str, signs: &[char]) -> String {
    let is_bare =
        !name.is_empty() && name.trim() == name && !name.contains(|c| is_unprintable(c) || signs.contains(&c));
    if is_bare { name.into() } else { in_quotes(name) }
}
