//! A recipe as one line of text, which is what the `recipe` column of runs.csv holds. `docs/families.md` has the
//! grammar. Users keep these lines, so whatever one release wrote must mean the same in every later one.
//!
//! ```text
//! k=24 n=240 model=density:share=0.2 at-most=24:scope=5:limit=3 sod=46:distinct seed=1 instance=7
//! ```
//!
//! A line is ASCII, and has no comma, semicolon or quote, so that it passes through shells and spreadsheets unchanged.
//! It ends with the instance number, so a line that was cut short is refused.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use super::authorisations::{Authorisations, Share};
use super::entry::Entry;
use super::error::RecipeError;
use super::escape::{escaped, unescaped};
use super::names::{ConstraintType, Kind, Rule};
use super::recipe::Recipe;
use super::rights::{RightsFile, RightsKeys};
use super::shapes::Shapes;
use crate::format::text::plain_line;
use crate::words::choose;

const REQUIRED_WORDS: [&str; 4] = ["k", "n", "seed", "instance"];
const OPTIONAL_WORDS: [&str; 4] = ["rule", "shapes", "model", "attribute"];

impl Display for Recipe {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "k={} n={}", self.steps, self.users)?;
        if self.rule != Rule::default() {
            write!(f, " rule={}", self.rule)?;
        }
        if self.shapes != Shapes::default() {
            write!(f, " shapes:{}", self.shapes.to_string().replace(' ', ":"))?;
        }
        if *self.authorisations() != Authorisations::default() {
            write_model(f, self.authorisations())?;
        }
        for (name, classes) in self.attributes() {
            write!(f, " attribute={}:classes={classes}", escaped(name.as_bytes()))?;
        }
        for entry in self.entries() {
            write!(f, " {}={}", entry.constraint_type(), entry.count())?;
            if let Some(name) = entry.attribute() {
                write!(f, ":by={}", escaped(name.as_bytes()))?;
            }
            for (setting, value) in entry.settings() {
                write!(f, ":{setting}={value}")?;
            }
            if entry.is_distinct() {
                f.write_str(":distinct")?;
            }
        }
        write!(f, " seed={} instance={}", self.seed, self.instance)
    }
}

fn write_model(f: &mut Formatter<'_>, model: &Authorisations) -> fmt::Result {
    match model {
        Authorisations::Uniform { least, most: None } => write!(f, " model=uniform:least={least}"),
        Authorisations::Uniform { least, most: Some(most) } => write!(f, " model=uniform:least={least}:most={most}"),
        Authorisations::Density { share } => write!(f, " model=density:share={share}"),
        Authorisations::Roles { roles, share, per_user } => {
            write!(f, " model=roles:roles={roles}:share={share}:per_user={per_user}")
        }
        Authorisations::All => f.write_str(" model=all"),
        Authorisations::File { file, min_users } => {
            write!(f, " model=file:min_users={min_users}")?;
            for (key, values) in file.keys().stated() {
                let values: Vec<String> = values.iter().map(|value| escaped(value.as_bytes())).collect();
                write!(f, ":{key}={}", values.join("+"))?;
            }
            write!(f, ":hash={:016x}:path={}", file.hash(), escaped(file.path().as_os_str().as_encoded_bytes()))
        }
    }
}

/// Reading touches no file. A rights file is read, and its hash checked, when an instance is generated.
impl FromStr for Recipe {
    type Err = RecipeError;

    fn from_str(line: &str) -> Result<Self, RecipeError> {
        if line.trim_start_matches([' ', '"', '\'']).starts_with("generator=") {
            return Err(RecipeError::unreadable(
                "this instance comes from a generator, which only its experiment knows: name that, the family, and the row's k, n, count and instance",
            ));
        }
        let mut recipe = Self::new(0, 0);
        let mut given = BTreeSet::new();
        for text in plain_line(line).trim_matches([' ', '"', '\'']).split_whitespace() {
            let word = Word::split(text)?;
            if let Some(&(_, constraint)) = ConstraintType::NAMES.iter().find(|(name, _)| *name == word.name) {
                recipe = recipe.with_entry(word.entry(constraint)?);
                continue;
            }
            if word.name == "attribute" {
                word.only(&["classes"])?;
                recipe = recipe.with_attribute(word.unescaped(word.value)?, word.required("classes")?);
                continue;
            }
            if !given.insert(word.name) {
                return Err(word.error(format_args!("`{}` is given twice", word.name)));
            }
            match word.name {
                "k" => recipe.steps = word.lone_value()?,
                "n" => recipe.users = word.lone_value()?,
                "seed" => recipe.seed = word.lone_value()?,
                "instance" => recipe.instance = word.lone_value()?,
                "rule" => recipe.rule = word.only(&[]).and_then(|()| word.value.parse())?,
                "shapes" => recipe.shapes = word.shapes()?,
                _ => recipe = recipe.authorised_by(word.model()?),
            }
        }
        match REQUIRED_WORDS.iter().find(|name| !given.contains(*name)) {
            Some(name) => Err(RecipeError::unreadable(format!(
                "the recipe has no `{name}=`. Give the whole cell, in quotes, from `k=` to the instance number"
            ))),
            None => Ok(recipe),
        }
    }
}

impl FromStr for Rule {
    type Err = RecipeError;

    fn from_str(name: &str) -> Result<Self, RecipeError> {
        choose("rule", name, &Self::NAMES).map_err(RecipeError::unreadable)
    }
}

impl FromStr for Kind {
    type Err = RecipeError;

    fn from_str(name: &str) -> Result<Self, RecipeError> {
        choose("family", name, &Self::NAMES).map_err(RecipeError::unreadable)
    }
}

/// `name=value:key=value:key=value`, where any `=value` may be absent.
struct Word<'a> {
    text: &'a str,
    name: &'static str,
    value: &'a str,
    settings: Vec<(&'a str, &'a str)>,
}

impl<'a> Word<'a> {
    fn split(text: &'a str) -> Result<Self, RecipeError> {
        let mut parts = text.split(':').map(|part| part.split_once('=').unwrap_or((part, "")));
        let (name, value) = parts.next().unwrap_or_default();
        let types = ConstraintType::NAMES.map(|(name, _)| name);
        let mut word = Self { text, name: "", value, settings: parts.collect() };
        word.name = word.one_of("name", name, &[&REQUIRED_WORDS[..], &OPTIONAL_WORDS, &types].concat())?;
        let mut keys = BTreeSet::new();
        match word.settings.iter().find(|(key, _)| !keys.insert(*key)) {
            Some((key, _)) => Err(word.error(format_args!("`{key}` is given twice"))),
            None => Ok(word),
        }
    }

    fn error(&self, cause: impl Display) -> RecipeError {
        RecipeError::unreadable(format!("in `{}` of the recipe: {cause}", self.text.escape_debug()))
    }

    fn one_of(&self, what: &str, typed: &str, names: &[&'static str]) -> Result<&'static str, RecipeError> {
        let choices: Vec<_> = names.iter().map(|&name| (name, name)).collect();
        choose(what, typed, &choices).map_err(|cause| self.error(cause))
    }

    /// Refuses any setting but these.
    fn only(&self, keys: &[&'static str]) -> Result<(), RecipeError> {
        match self.settings.iter().find(|(key, _)| !keys.contains(key)) {
            None => Ok(()),
            Some((key, _)) if keys.is_empty() => Err(self.error(format_args!("`{key}` has no meaning here"))),
            Some((key, _)) => Err(self.error(format_args!("write `{}`", self.one_of("key", key, keys)?))),
        }
    }

    fn number<T: FromStr>(&self, name: &str, value: &str) -> Result<T, RecipeError> {
        value.parse().map_err(|_| self.error(format_args!("`{value}` is not a number that `{name}` can be")))
    }

    fn unescaped(&self, text: &str) -> Result<String, RecipeError> {
        unescaped(text).ok_or_else(|| self.error("each `%` must start a UTF-8 byte, as in `%20`"))
    }

    fn lone_value<T: FromStr>(&self) -> Result<T, RecipeError> {
        self.only(&[])?;
        self.number(self.name, self.value)
    }

    fn text_of(&self, key: &str) -> Option<&'a str> {
        self.settings.iter().find(|setting| setting.0 == key).map(|setting| setting.1)
    }

    fn optional<T: FromStr>(&self, key: &str) -> Result<Option<T>, RecipeError> {
        self.text_of(key).map(|value| self.number(key, value)).transpose()
    }

    fn required<T: FromStr>(&self, key: &str) -> Result<T, RecipeError> {
        self.optional(key)?.ok_or_else(|| self.error(format_args!("`:{key}=` is missing")))
    }

    fn entry(&self, constraint: ConstraintType) -> Result<Entry, RecipeError> {
        let mut keys: Vec<_> = constraint.settings().iter().map(|setting| setting.name()).collect();
        keys.push("distinct");
        keys.extend(constraint.may_go_by_attribute().then_some("by"));
        self.only(&keys)?;
        let mut entry = Entry::new(constraint, self.number(self.name, self.value)?);
        for &setting in constraint.settings() {
            if let Some(value) = self.optional(setting.name())? {
                entry = entry.with(setting, value);
            }
        }
        if let Some(name) = self.text_of("by") {
            entry = entry.by(self.unescaped(name)?);
        }
        match self.text_of("distinct") {
            None => Ok(entry),
            Some("") => Ok(entry.distinct()),
            Some(_) => Err(self.error("`distinct` takes no value")),
        }
    }

    fn shapes(&self) -> Result<Shapes, RecipeError> {
        if !self.value.is_empty() {
            return Err(self.error("write `shapes:name=value:name=value`"));
        }
        let mut shapes = Shapes::default();
        for (name, value) in &self.settings {
            *shapes.field(name).map_err(|cause| self.error(cause))? = self.number(name, value)?;
        }
        Ok(shapes)
    }

    fn model(&self) -> Result<Authorisations, RecipeError> {
        let share = || Share::new(self.required("share")?);
        Ok(match self.one_of("model", self.value, &["uniform", "density", "roles", "all", "file"])? {
            "uniform" => {
                self.only(&["least", "most"])?;
                Authorisations::Uniform { least: self.optional("least")?.unwrap_or(1), most: self.optional("most")? }
            }
            "density" => {
                self.only(&["share"])?;
                Authorisations::Density { share: share()? }
            }
            "roles" => {
                self.only(&["roles", "share", "per_user"])?;
                let roles = self.required("roles")?;
                Authorisations::Roles { roles, share: share()?, per_user: self.required("per_user")? }
            }
            "all" => {
                self.only(&[])?;
                Authorisations::All
            }
            _ => {
                self.only(&[&["min_users", "hash", "path"][..], &RightsKeys::NAMES].concat())?;
                Authorisations::File { file: self.rights_file()?, min_users: self.optional("min_users")?.unwrap_or(1) }
            }
        })
    }

    fn rights_file(&self) -> Result<RightsFile, RecipeError> {
        let hash = u64::from_str_radix(&self.required::<String>("hash")?, 16);
        let hash = hash.map_err(|_| self.error("the hash must be 16 hexadecimal digits"))?;
        let read = |text: &str| self.unescaped(text);
        let mut keys = RightsKeys::default();
        for (key, values) in self.settings.iter().filter(|(key, _)| RightsKeys::NAMES.contains(key)) {
            let values = values.split('+').map(read).collect::<Result<Vec<_>, _>>()?;
            keys = keys.with(key, &values).map_err(|cause| self.error(cause))?;
        }
        Ok(RightsFile::unread(read(&self.required::<String>("path")?)?.into(), keys, hash))
    }
}
