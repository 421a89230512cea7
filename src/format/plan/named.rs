//! Plans in a workflow's names, and plans that are half done.
//!
//! No line is passed over here, since a step that it hid would only seem to be still open.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::line::{self, PlanLine};
use super::{read_plan, size_of_instance};
use crate::format::names::as_word;
use crate::format::text::{decode, numbered_lines};
use crate::format::tokens::{Cursor, Size};
use crate::format::yaml::{self, Fault, Node, Value};
use crate::format::{Diagnostic, Names};
use crate::model::{Instance, PartialPlan, Plan, Step, User};
use crate::words::folded;

const MAX_JSON_BYTES: usize = 1 << 24;
/// What may stand between a step and its user.
const LINKS: [&str; 8] = [":", "->", "=>", "→", "=", "\t", ",", ";"];
/// A name that has one of these is written in quotes.
const SIGNS: [char; 5] = [':', '#', '"', '{', '\''];

/// Writes one line `raise order: Ann` for each step. A name that could be misread is in quotes.
///
/// # Errors
/// If writing fails.
pub fn write_named_plan(plan: &Plan, names: &Names, out: &mut impl Write) -> io::Result<()> {
    let word = |name: &str| as_word(name, if name.starts_with(SIGNS) { &SIGNS } else { &SIGNS[..1] });
    for (index, &user) in plan.users().iter().enumerate() {
        writeln!(out, "{}: {}", word(&names.step(Step::new(index))), word(&names.user(user)))?;
    }
    Ok(())
}

/// Reads a plan from lines such as `raise order: Ann`, or from a JSON object from steps to users, which may stand under
/// `plan`. It also takes what [`read_plan`] does, with the steps and users by their numbers.
///
/// # Errors
/// If a line is malformed, a name is unknown, or a step has no user or two.
pub fn read_named_plan(bytes: &[u8], instance: &Instance, names: &Names) -> Result<Plan, Diagnostic> {
    let GivenPlan { plan, .. } = read_partial_plan(bytes, instance, names).map_err(|refusal| {
        // The reader of numbered plans knows more forms, and so has the better messages for them.
        if names.are_numbers() { read_plan(bytes, instance).err().unwrap_or(refusal) } else { refusal }
    })?;
    let user = |step| {
        plan.user(step).ok_or_else(|| {
            let last_line = numbered_lines(&decode(bytes)).count().max(1);
            let (name, user) = (names.shown_step(step), names.shown_user(User::new(0)));
            Diagnostic::new(last_line, "", format!("{name} has no user: add a line such as `{name}: {user}`"))
        })
    };
    instance.steps().map(user).collect()
}

/// A plan that may be half done, and the line of each of its steps where that is known.
pub(crate) struct GivenPlan {
    pub plan: PartialPlan,
    #[cfg_attr(not(feature = "harness"), expect(dead_code, reason = "only the program names them"))]
    pub lines: BTreeMap<Step, usize>,
}

/// Reads what [`read_named_plan`] does, but steps may be left out, or have nothing or `null` for a user.
pub(crate) fn read_partial_plan(bytes: &[u8], instance: &Instance, names: &Names) -> Result<GivenPlan, Diagnostic> {
    let text = decode(bytes);
    let mut reader = PlanReader { names, size: size_of_instance(instance), assigned: BTreeMap::new() };
    let read = if text.trim_start().starts_with('{') { reader.read_json(bytes) } else { reader.read_lines(&text) };
    match read {
        Ok(()) => Ok(GivenPlan {
            plan: reader.assigned.iter().map(|(&step, &(user, _))| (step, user)).collect(),
            lines: reader.assigned.iter().map(|(&step, &(_, line))| (step, line)).collect(),
        }),
        // Another program's answer has numbers, unless the workflow's own names look like those.
        Err(refusal) if names.steps.meant_by("s1").is_some() => Err(refusal),
        Err(refusal) => {
            let whole = read_plan(bytes, instance).map_err(|_| refusal)?;
            Ok(GivenPlan {
                plan: instance.steps().map(|step| (step, whole.user(step))).collect(),
                lines: BTreeMap::new(),
            })
        }
    }
}

#[derive(Clone)]
struct PlanReader<'a> {
    names: &'a Names,
    size: Size,
    /// Each with its line.
    assigned: BTreeMap<Step, (User, usize)>,
}

impl PlanReader<'_> {
    /// A numbered step or user is `s1`, `u1` or `1`.
    fn numbered<'t, T>(&self, text: &'t str, read: impl Fn(&mut Cursor<'t>) -> Result<T, String>) -> Result<T, String> {
        let mut cursor = Cursor::new(text.trim_end_matches(".0"), self.size);
        cursor.bare_numbers = true;
        let found = read(&mut cursor)?;
        cursor.end().map(|()| found)
    }

    fn step(&self, name: &str) -> Result<Step, String> {
        if self.names.are_numbers() {
            self.numbered(name, Cursor::step)
        } else {
            self.names.steps.find("step", name).map(Step::new)
        }
    }

    fn user(&self, name: &str) -> Result<User, String> {
        if self.names.are_numbers() {
            self.numbered(name, Cursor::user)
        } else {
            self.names.users.find("user", name).map(User::new)
        }
    }

    fn assign(&mut self, step: Step, user: User, line: usize) -> Result<(), String> {
        match self.assigned.insert(step, (user, line)) {
            Some((_, earlier)) => Err(format!("{} already has a user on line {earlier}", self.names.shown_step(step))),
            None => Ok(()),
        }
    }

    fn read_lines(&mut self, text: &str) -> Result<(), Diagnostic> {
        for (number, content) in numbered_lines(text) {
            let pairs =
                self.pairs_in(content.trim_matches(|c: char| c.is_whitespace() && c != '\t' || c == '\u{FEFF}'));
            let assign = |pairs: Vec<_>| pairs.into_iter().try_for_each(|(step, user)| self.assign(step, user, number));
            pairs.and_then(assign).map_err(|cause| Diagnostic::new(number, content, cause))?;
        }
        Ok(())
    }

    fn pairs_in(&self, content: &str) -> Result<Vec<(Step, User)>, String> {
        let pairs = if self.names.are_numbers() {
            match line::read(content, self.size) {
                PlanLine::Blank => Ok(Vec::new()),
                PlanLine::Assignments { pairs, .. } => pairs,
                PlanLine::Unsat | PlanLine::Remark { .. } => self.pair_in(content),
            }
        } else {
            self.pair_in(content)
        };
        pairs.or_else(|cause| match folded(content).as_str() {
            "" | "sat" | "plan" | "stepuser" => Ok(Vec::new()),
            "unsat" => Err("the file says `unsat`, so it holds no plan to check".into()),
            _ => Err(cause),
        })
    }

    /// A name may itself have a link in it, so each place is tried.
    fn pair_in(&self, content: &str) -> Result<Vec<(Step, User)>, String> {
        if content.trim_start().starts_with('#') {
            return Ok(Vec::new());
        }
        let places = LINKS.iter().flat_map(|link| content.match_indices(link));
        let (mut about_step, mut about_user) = (None, None);
        for (at, link) in places {
            let typed_user = content[at + link.len()..].trim();
            match self.step(&unquoted(&content[..at])).map(|step| (step, self.user(&unquoted(typed_user)))) {
                Ok(_) if typed_user.is_empty() => return Ok(Vec::new()),
                Ok((step, Ok(user))) => return Ok(vec![(step, user)]),
                Ok(_) if ["null", "~"].contains(&typed_user) => return Ok(Vec::new()),
                Ok((_, Err(cause))) => about_user = about_user.or(Some(cause)),
                Err(cause) => about_step = about_step.or(Some(cause)),
            }
        }
        let example = || format!("{}: {}", self.names.shown_step(Step::new(0)), self.names.shown_user(User::new(0)));
        Err(about_user
            .or(about_step)
            .unwrap_or_else(|| format!("expected a step and its user, such as `{}`", example())))
    }

    fn read_json(&mut self, bytes: &[u8]) -> Result<(), Diagnostic> {
        (*self, _) = yaml::read(bytes, MAX_JSON_BYTES, |root| self.clone().with_object(root))?;
        Ok(())
    }

    fn with_object(mut self, root: &Node) -> Result<Self, Fault> {
        let Value::Map(entries) = &root.value else { return Err(root.fault("expected an object from steps to users")) };
        let value_of = |key: &str| {
            entries.iter().find(|(name, _)| name.text().is_ok_and(|name| name == key)).map(|(_, value)| value)
        };
        let plan = match value_of("plan") {
            Some(plan) if !matches!(plan.value, Value::Text(_)) => plan,
            Some(plan) if plan.is_null() && self.step("plan").is_err() => {
                let verdict = value_of("verdict").and_then(|verdict| verdict.text().ok()).unwrap_or("null");
                return Err(plan.fault(format!("the file says `{verdict}`, so it holds no plan to check")));
            }
            _ => root,
        };
        match &plan.value {
            Value::Map(entries) => {
                for (key, user) in entries {
                    let step = self.step(text_of(key)?).map_err(|cause| key.fault(cause))?;
                    self.assign_node(step, user)?;
                }
            }
            Value::List(users) if users.len() == self.size.steps && self.names.are_numbers() => {
                users.iter().enumerate().try_for_each(|(step, user)| self.assign_node(Step::new(step), user))?;
            }
            _ => return Err(plan.fault("expected an object from steps to users")),
        }
        Ok(self)
    }

    fn assign_node(&mut self, step: Step, node: &Node) -> Result<(), Fault> {
        if node.is_null() {
            return Ok(());
        }
        self.user(text_of(node)?).and_then(|user| self.assign(step, user, node.line)).map_err(|cause| node.fault(cause))
    }
}

fn text_of(node: &Node) -> Result<&str, Fault> {
    if let Value::Text(text) = &node.value { Ok(text) } else { node.text() }
}

/// A name without the quotes that JSON, YAML or a spreadsheet put around it.
fn unquoted(text: &str) -> String {
    let text = text.trim();
    let within = |quote: &str| Some(text.strip_prefix(quote)?.strip_suffix(quote)?.replace(&quote.repeat(2), quote));
    serde_json::from_str(text).ok().or_else(|| within("\"")).or_else(|| within("'")).unwrap_or_else(|| text.into())
}
