//! The constraints of a workflow file.

use super::lookup::{self, Lookup, NameKind, named_entries, possibly_empty};
use super::staff::Staff;
use crate::format::doubts::{doubt_about, doubt_about_values};
use crate::format::limits::{MAX_CONSTRAINTS, check_set_memory, sets_by_attribute};
use crate::format::yaml::{Fault, Fields, Node, Value};
use crate::model::{
    Attribute, AuthorisationFunction, ClassCount, Condition, Constraint, Instance, Step, User, UserSet,
};
use crate::words::choose;

const KEYS_OF_ALL: [&str; 3] = ["name", "type", "weight"];
const KEYS_OF_SOME: [&str; 10] = ["steps", "limit", "by", "users", "teams", "if", "then", "user", "options", "when"];
/// Each type with its keys.
const TYPES: [(&str, &[&str]); 10] = [
    ("sod", &["steps", "by"]),
    ("bod", &["steps", "by"]),
    ("at-most", &["steps", "limit", "by"]),
    ("at-least", &["steps", "limit", "by"]),
    ("senior", &["steps", "by"]),
    ("sual", &["steps", "limit", "users"]),
    ("wl", &["steps", "teams"]),
    ("ada", &["steps", "if", "then"]),
    ("capacity", &["user", "limit"]),
    ("any-of", &["options", "when"]),
];

pub(super) struct ConstraintReader<'a> {
    lookup: &'a mut Lookup,
    staff: &'a Staff,
    /// So far, for the size limit.
    user_sets: usize,
    /// The attributes that constraints have named, and that were found whole.
    checked_attributes: Vec<usize>,
}

impl<'a> ConstraintReader<'a> {
    pub fn new(lookup: &'a mut Lookup, staff: &'a Staff) -> Self {
        Self { user_sets: lookup.steps.len(), lookup, staff, checked_attributes: Vec::new() }
    }

    /// Adds a constraint to the instance, and gives its keys.
    pub fn add<'n>(&mut self, node: &'n Node, instance: &mut Instance) -> Result<Fields<'n>, Fault> {
        if instance.constraints().len() == MAX_CONSTRAINTS {
            return Err(node.fault(format!("the file is past the size limit of {MAX_CONSTRAINTS} constraints")));
        }
        let fields = node.fields(&[&KEYS_OF_ALL[..], &KEYS_OF_SOME].concat())?;
        let (kind, keys) = fields.required("type")?.parsed(|word| choose("type", word, &TYPES.map(|it| (it.0, it))))?;
        let foreign: Vec<&str> = KEYS_OF_SOME.into_iter().filter(|key| !keys.contains(key)).collect();
        fields.refuse(&foreign, &format!("does not go with `{kind}`, which takes `{}`", keys.join("`, `")))?;

        let mut constraint = self.constraint(kind, &fields, instance)?;
        if let Some(by) = fields.as_typed("by")
            && let Some((count, scope)) = ClassCount::of(constraint.clone())
        {
            constraint = Constraint::ByClass { attribute: self.attribute(by, instance)?, count, scope };
        }
        self.lookup.doubts.extend(doubt_about(&constraint).map(|doubt| node.fault(doubt)));
        instance.add(constraint).map_err(|error| node.fault(error.to_string()))?;
        Ok(fields)
    }

    fn constraint(&mut self, kind: &str, fields: &Fields, instance: &Instance) -> Result<Constraint, Fault> {
        let limit = || limit(fields.required("limit")?);
        Ok(match kind {
            "sod" => Constraint::SeparationOfDuty { scope: self.scope(fields)? },
            "bod" => Constraint::BindingOfDuty { scope: self.scope(fields)? },
            "at-most" => Constraint::AtMost { limit: limit()?, scope: self.scope(fields)? },
            "at-least" => Constraint::AtLeast { limit: limit()?, scope: self.scope(fields)? },
            "senior" => {
                let [senior, junior] = self.pair(fields, "the senior's and then the junior's")?;
                let attribute = self.attribute(fields.required("by")?, instance)?;
                if let Some(word) = attribute.word()
                    && let Some(user) = attribute.values().position(|value| value == word)
                {
                    let cause = format!(
                        "seniority needs numbers, but the `{}` of {} is `{word}`",
                        attribute.name(),
                        self.who(user)
                    );
                    return Err(fields.owner.fault(cause));
                }
                Constraint::Senior { senior, junior, attribute }
            }
            "sual" => {
                let super_users = self.user_set(fields.required("users")?)?;
                Constraint::SuperUserAtLeast { limit: limit()?, scope: self.scope(fields)?, super_users }
            }
            "wl" => Constraint::OneTeam { scope: self.scope(fields)?, teams: self.teams(fields.required("teams")?)? },
            "ada" => {
                let [first, second] = self.pair(fields, "that of `if` and then that of `then`")?;
                let if_users = self.user_set(fields.required("if")?)?;
                Constraint::AssignmentDependent {
                    first,
                    second,
                    if_users,
                    then_users: self.user_set(fields.required("then")?)?,
                }
            }
            "capacity" => {
                let user = fields.required("user")?;
                let user = User::new(self.lookup.find(NameKind::User, lookup::name(user)?, user.into())?);
                Constraint::Capacity { user, limit: limit()? }
            }
            _ => self.any_of(fields)?,
        })
    }

    fn scope(&mut self, fields: &Fields) -> Result<Vec<Step>, Fault> {
        let node = fields.required("steps")?;
        Some(self.lookup.scope(node)?)
            .filter(|scope| !scope.is_empty())
            .ok_or_else(|| node.fault("the list of steps is empty"))
    }

    fn pair(&mut self, fields: &Fields, meaning: &str) -> Result<[Step; 2], Fault> {
        let node = fields.required("steps")?;
        let pair = <[usize; 2]>::try_from(self.lookup.find_all(NameKind::Step, node)?);
        Ok(pair.map_err(|_| node.fault(format!("this takes two steps: {meaning}")))?.map(Step::new))
    }

    fn count_sets(&mut self, sets: usize, node: &Node) -> Result<(), Fault> {
        self.user_sets += sets;
        check_set_memory(self.user_sets, self.lookup.users.len()).map_err(|cause| node.fault(cause))
    }

    fn user_set(&mut self, node: &Node) -> Result<UserSet, Fault> {
        if lookup::is_left_out(node) {
            return Err(node.fault("the users are missing. Write `[]` for nobody"));
        }
        self.count_sets(1, node)?;
        self.lookup.user_set(node)
    }

    fn teams(&mut self, node: &Node) -> Result<Vec<UserSet>, Fault> {
        let team = |team: &Node| match team.value {
            Value::List(_) => self.user_set(team),
            _ => Err(team.fault("each team is a list, as in `teams: [[Ann, Bo], [Cy, Di]]`")),
        };
        possibly_empty(node).iter().map(team).collect()
    }

    fn attribute(&mut self, node: &Node, instance: &Instance) -> Result<Attribute, Fault> {
        let position = self.staff.attributes.find("attribute", lookup::name(node)?).map_err(|cause| {
            match &self.staff.file_lines {
                Some((file, _)) => node.fault(format!("{file} has no such column: {cause}")),
                None => node.fault(cause),
            }
        })?;
        let attribute = &instance.attributes()[position];
        self.count_sets(sets_by_attribute(attribute.class_count()), node)?;
        if !self.checked_attributes.contains(&position) {
            if let Some(user) = attribute.values().position(str::is_empty) {
                return Err(node.fault(format!("{} has no value of `{}`", self.who(user), attribute.name())));
            }
            self.lookup.doubts.extend(doubt_about_values(attribute).map(|doubt| node.fault(doubt)));
            self.checked_attributes.push(position);
        }
        Ok(attribute.clone())
    }

    /// A user's name, and where the user is listed.
    fn who(&self, user: usize) -> String {
        format!("`{}`{}", self.lookup.users.names[user], self.staff.place_of(User::new(user)))
    }

    fn any_of(&mut self, fields: &Fields) -> Result<Constraint, Fault> {
        let conditions = fields.get("when").map_or(&[][..], possibly_empty).iter().map(|node| self.condition(node));
        let conditions = conditions.collect::<Result<Vec<_>, _>>()?;
        let options = possibly_empty(fields.required("options")?).iter().map(|node| self.option(node));
        let options = options.collect::<Result<Vec<_>, _>>()?;
        Ok(if conditions.is_empty() && !options.is_empty() {
            Constraint::AnyOf { options }
        } else {
            Constraint::When { conditions, options }
        })
    }

    fn option(&mut self, node: &Node) -> Result<AuthorisationFunction, Fault> {
        if node.is_null() {
            return Err(node.fault("an option is missing. Write `options: []` for none"));
        }
        let mut function = AuthorisationFunction::unrestricted();
        for (key, users) in named_entries(node, "{pay invoice: [Ann, Bo]}")? {
            let name = lookup::name(key)?;
            let step = Step::new(self.lookup.find(NameKind::Step, name, key.into())?);
            if function.steps().any(|earlier| earlier == step) {
                return Err(key.fault(format!("the step `{name}` is given twice: keep one")));
            }
            function = function.restrict(&[step], self.user_set(users)?);
        }
        Ok(function)
    }

    fn condition(&mut self, node: &Node) -> Result<Condition, Fault> {
        let fields = node.fields(&["at-most", "at-least", "steps"])?;
        match (fields.get("at-most"), fields.get("at-least")) {
            (Some(most), None) => Ok(Condition::at_most_blocks(limit(most)?, &self.scope(&fields)?)),
            (None, Some(least)) => Ok(Condition::at_least_blocks(limit(least)?, &self.scope(&fields)?)),
            _ => Err(node.fault("a condition has either `at-most` or `at-least`")),
        }
    }
}

/// `3`, or what other programs make of it: `3.0`.
fn limit(node: &Node) -> Result<usize, Fault> {
    node.parsed(|text| {
        let whole = text
            .split_once('.')
            .filter(|(_, decimals)| decimals.bytes().all(|digit| digit == b'0'))
            .map_or(text, |(whole, _)| whole);
        whole.trim().parse().map_err(|_| format!("expected a whole number from 0 up, but found `{text}`"))
    })
}
