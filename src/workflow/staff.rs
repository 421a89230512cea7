//! A workflow's users: what each may do, and their attributes.

use std::collections::HashMap;
use std::path::Path;

use super::lookup::{self, Lookup, Mention, NameKind, named_entries};
use super::{rights, staff_file};
use crate::format::authorisations::NO_LINE;
use crate::format::limits::check_set_memory;
use crate::format::names::{NameList, Role, tidied};
use crate::format::yaml::{Fault, Fields, Node, Value};
use crate::model::{Attribute, Instance, Step, User, UserSet};
use crate::words::{folded, misspelt};

/// The keys of a user that are no attributes.
pub(super) const GRANTING_KEYS: [&str; 2] = ["roles", "steps"];

#[derive(Default)]
pub(super) struct Staff {
    pub roles: Vec<Role>,
    /// By step: the users who were granted it apart from a role.
    granted: Vec<UserSet>,
    pub attributes: NameList,
    /// By attribute and user. A user who has no value has an empty one, or is past the end.
    values: Vec<Vec<String>>,
    /// By attribute and value in lower case: the spellings that a staff file has had, the first one first.
    spellings: HashMap<(usize, String), Vec<String>>,
    /// By user: the line of the workflow file, if it lists its users.
    pub user_lines: Vec<usize>,
    /// The staff file, and each user's line in it.
    pub file_lines: Option<(String, Vec<usize>)>,
    pub notes: Vec<String>,
}

impl Staff {
    pub fn read(fields: &Fields, folder: &Path, lookup: &mut Lookup) -> Result<Self, Fault> {
        let mut staff = Self { granted: vec![UserSet::new(); lookup.steps.len()], ..Self::default() };
        if let Some(roles) = fields.get("roles") {
            for (key, steps) in named_entries(roles, "buyer: [raise order, receive goods]")? {
                let name = lookup::name(key)?;
                lookup.declare(NameKind::Role, name, key.into())?;
                staff.roles.push(Role { name: name.into(), steps: lookup.scope(steps)?, members: UserSet::new() });
            }
        }
        let rights = fields.get("rights");
        match (fields.get("users"), rights) {
            (None, None) => {
                return Err(fields.owner.fault("the key `users` is missing. It lists the staff, or names their file"));
            }
            (None, Some(_)) => {}
            (Some(users), _) => match &users.value {
                Value::Text(path) => {
                    staff_file::read(users, &folder.join(path.trim_end()), rights.is_some(), &mut staff, lookup)?;
                }
                Value::Map(entries) => {
                    entries.iter().try_for_each(|(key, about)| staff.read_user(key, Some(about), lookup))?;
                }
                Value::List(_) if rights.is_none() => {
                    return Err(
                        users.fault("say what each user may do, as in `Ann: {roles: [buyer]}`, or give `rights`")
                    );
                }
                Value::List(names) => names.iter().try_for_each(|name| staff.read_user(name, None, lookup))?,
            },
        }
        if let Some(node) = rights {
            rights::read(node, folder, fields.get("users").is_some(), &mut staff, lookup)?;
        }
        Ok(staff)
    }

    fn read_user(&mut self, key: &Node, about: Option<&Node>, lookup: &mut Lookup) -> Result<(), Fault> {
        let user = User::new(lookup.declare(NameKind::User, lookup::name(key)?, key.into())?);
        self.user_lines.push(key.line);
        let Some(about) = about else { return Ok(()) };
        let mut seen = Vec::new();
        for (key, value) in named_entries(about, "Ann: {roles: [buyer], grade: 2}")? {
            let title = lookup::name(key)?;
            if seen.contains(&title.to_lowercase()) {
                return Err(key.fault(format!("`{title}` is given twice: keep one")));
            }
            seen.push(title.to_lowercase());
            match folded(title).as_str() {
                "roles" => self.give_roles(user, &lookup.find_distinct(NameKind::Role, value)?),
                "steps" => self.grant(user, &lookup.find_distinct(NameKind::Step, value)?),
                _ => {
                    let Value::Text(text) = &value.value else {
                        let advice = misspelt(title, GRANTING_KEYS).map(|key| format!(". Did you mean `{key}`?"));
                        return Err(value.fault(format!(
                            "`{title}` is an attribute, so it takes one value{}",
                            advice.unwrap_or_default()
                        )));
                    };
                    // An attribute's key shows a slip, since YAML would take `grade:2` for one.
                    if lookup::is_left_out(value) && title.contains(':') {
                        return Err(key.fault(format!("a colon needs a space after it, in `{title}`")));
                    }
                    let attribute = self.attribute_named(title, key.into(), lookup);
                    self.set_value(attribute, user, if value.is_null() { "" } else { text });
                }
            }
        }
        Ok(())
    }

    pub fn give_roles(&mut self, user: User, roles: &[usize]) {
        for &role in roles {
            self.roles[role].members.insert(user);
        }
    }

    pub fn grant(&mut self, user: User, steps: &[usize]) {
        for &step in steps {
            self.granted[step].insert(user);
        }
    }

    /// The number of the attribute, which is added if it is new.
    pub fn attribute_named(&mut self, title: &str, place: Mention, lookup: &mut Lookup) -> usize {
        self.attributes.meant_by(title).unwrap_or_else(|| {
            if let Some(key) = misspelt(title, GRANTING_KEYS) {
                lookup
                    .doubts
                    .push(place.fault(format!(
                        "`{title}` is read as an attribute, and grants nothing. Did you mean `{key}`?"
                    )));
            }
            self.attributes.push(title.into());
            self.values.push(Vec::new());
            self.values.len() - 1
        })
    }

    /// A spreadsheet's `finance` is its `Finance`. Two classes there would let a plan pass for valid that is not.
    pub fn usual_spelling(&mut self, attribute: usize, typed: &str, place: Mention, lookup: &mut Lookup) -> String {
        let value = tidied(typed);
        let spellings = self.spellings.entry((attribute, value.to_lowercase())).or_default();
        if !spellings.contains(&value) {
            lookup.doubts.extend(
                spellings.first().map(|first| place.fault(format!("`{value}` is taken for the value `{first}`"))),
            );
            spellings.push(value);
        }
        spellings[0].clone()
    }

    pub fn set_value(&mut self, attribute: usize, user: User, value: &str) {
        let values = &mut self.values[attribute];
        values.resize(user.index(), String::new());
        // A value stands on one line of an instance file.
        values.push(value.trim_end_matches('\n').replace(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'], " "));
    }

    /// Where a user is listed, for a message.
    pub fn place_of(&self, user: User) -> String {
        match (&self.file_lines, self.user_lines.get(user.index())) {
            (Some((file, lines)), _) => format!(" ({file}, line {})", lines[user.index()]),
            (None, Some(&line)) if line != NO_LINE => format!(" (line {line})"),
            (None, _) => String::new(),
        }
    }

    /// The instance without its constraints.
    pub fn instance(&self, fields: &Fields, lookup: &Lookup) -> Result<Instance, Fault> {
        let fault = |cause: String| fields.get("users").unwrap_or(fields.owner).fault(cause);
        let users = lookup.users.len();
        check_set_memory(self.granted.len(), users).map_err(fault)?;
        let mut authorised = self.granted.clone();
        for role in &self.roles {
            for step in role.steps.iter().copied().map(Step::index) {
                authorised[step] = authorised[step].union(&role.members);
            }
        }
        let mut instance = Instance::new(users, authorised).map_err(|error| fault(error.to_string()))?;
        for (name, values) in self.attributes.names.iter().zip(&self.values) {
            let values = (0..users).map(|user| values.get(user).map_or("", String::as_str));
            instance.add_attribute(Attribute::new(name, values)).map_err(|error| fault(error.to_string()))?;
        }
        Ok(instance)
    }
}
