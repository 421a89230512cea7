//! Attributes of users, such as a department or a grade. The users with one value form a *class*.

use std::collections::{BTreeMap, HashMap};
use std::fmt::{self, Display, Write};
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::decimal::Decimal;
use super::{User, UserSet};

/// A value as it is compared.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum AttributeValue {
    Number(Decimal),
    Word(String),
}

impl AttributeValue {
    pub fn of(text: &str) -> Self {
        Decimal::parse(text).map_or_else(|| Self::Word(text.into()), Self::Number)
    }
}

/// Gives each user a value, which is a word or a number. Clones share the values.
///
/// ```
/// use wsp_lab::model::{Attribute, User};
///
/// let grade = Attribute::new("grade", ["2", "10", "2.0"]);
/// assert_eq!(grade.value(User::new(1)), "10");
/// assert_eq!(grade.class_count(), 2);
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Attribute(Arc<AttributeTable>);

#[derive(PartialEq, Eq)]
struct AttributeTable {
    name: String,
    /// By class: its value as it was first written. Numbers come first, and ascend.
    values: Vec<String>,
    /// By user.
    classes: Vec<usize>,
    has_words: bool,
}

impl Attribute {
    /// An attribute with a value for each user, in order. Values that read as numbers are compared as numbers, and
    /// all others as they are written.
    #[must_use]
    pub fn new(name: impl Into<String>, values: impl IntoIterator<Item = impl Display>) -> Self {
        let (spellings, spelling_of_user) = numbered_spellings(values);
        let mut spellings_of_value: BTreeMap<AttributeValue, Vec<usize>> = BTreeMap::new();
        for (number, spelling) in spellings.iter().enumerate() {
            spellings_of_value.entry(AttributeValue::of(spelling)).or_default().push(number);
        }
        let mut class_of_spelling = vec![0; spellings.len()];
        for (class, numbers) in spellings_of_value.values().enumerate() {
            for &number in numbers {
                class_of_spelling[number] = class;
            }
        }
        Self(Arc::new(AttributeTable {
            name: name.into(),
            values: spellings_of_value.values().map(|numbers| spellings[numbers[0]].clone()).collect(),
            classes: spelling_of_user.into_iter().map(|number| class_of_spelling[number]).collect(),
            has_words: spellings_of_value.keys().any(|value| matches!(value, AttributeValue::Word(_))),
        }))
    }

    /// Its name.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// A user's value. A number that was written in several ways has its first spelling.
    ///
    /// # Panics
    /// If the attribute has no value for the user.
    #[must_use]
    pub fn value(&self, user: User) -> &str {
        &self.0.values[self.class_of(user)]
    }

    /// The same for a user who may not exist, as in a plan that is yet to be checked.
    pub(super) fn get(&self, user: User) -> Option<&str> {
        (user.index() < self.0.classes.len()).then(|| self.value(user))
    }

    /// The users' values, in order.
    #[must_use]
    pub fn values(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.classes.iter().map(|&class| self.0.values[class].as_str())
    }

    /// How many different values there are.
    #[must_use]
    pub fn class_count(&self) -> usize {
        self.0.values.len()
    }

    /// One of its values that is no number, if it has any.
    pub(crate) fn word(&self) -> Option<&str> {
        self.0.values.last().filter(|_| self.0.has_words).map(String::as_str)
    }

    /// Whether this is its name, in any letter case.
    pub(crate) fn is_named(&self, name: &str) -> bool {
        self.name().to_lowercase() == name.to_lowercase()
    }

    /// Two of its values that differ only in case or spacing, and so may be meant as one.
    pub(crate) fn lookalikes(&self) -> Option<[&str; 2]> {
        let mut first_of_form = HashMap::new();
        self.0.values.iter().find_map(|value| {
            let form = value.split_whitespace().collect::<String>().nfc().collect::<String>().to_lowercase();
            first_of_form.insert(form, value.as_str()).map(|earlier| [earlier, value])
        })
    }

    /// Classes are numbered from 0. A greater number has a higher class.
    pub(crate) fn class_of(&self, user: User) -> usize {
        self.0.classes[user.index()]
    }

    /// Some users, class by class. Classes that have none of them are left out.
    pub(crate) fn classes_among(&self, users: &UserSet) -> BTreeMap<usize, UserSet> {
        let mut classes: BTreeMap<usize, UserSet> = BTreeMap::new();
        for user in users.iter() {
            classes.entry(self.class_of(user)).or_default().insert(user);
        }
        classes
    }

    /// The users of each class, in order.
    pub(crate) fn classes(&self) -> Vec<UserSet> {
        let mut classes = vec![UserSet::new(); self.class_count()];
        for (user, &class) in self.0.classes.iter().enumerate() {
            classes[class].insert(User::new(user));
        }
        classes
    }

    /// The users whose class passes a test.
    pub(super) fn users_where(&self, is_chosen: impl Fn(usize) -> bool) -> UserSet {
        (0..self.0.classes.len()).map(User::new).filter(|&user| is_chosen(self.class_of(user))).collect()
    }

    pub(super) fn everyone(&self) -> UserSet {
        UserSet::all(self.0.classes.len())
    }
}

/// The different texts in order of first use, and each value's number among them.
fn numbered_spellings(values: impl IntoIterator<Item = impl Display>) -> (Vec<String>, Vec<usize>) {
    let mut spellings = Vec::new();
    let mut numbers: HashMap<String, usize> = HashMap::new();
    let mut text = String::new();
    let number_of = |value| {
        text.clear();
        let _ = write!(text, "{value}");
        numbers.get(&text).copied().unwrap_or_else(|| {
            numbers.insert(text.clone(), spellings.len());
            spellings.push(text.clone());
            spellings.len() - 1
        })
    };
    let numbered = values.into_iter().map(number_of).collect();
    (spellings, numbered)
}

impl fmt::Debug for Attribute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Attribute").field(&self.name()).field(&self.values().collect::<Vec<_>>()).finish()
    }
}
