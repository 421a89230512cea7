//! The key `rights`: authorisations from a rights file in any layout. Its permissions are steps.

use std::path::Path;

use super::lookup::{Lookup, Mention, NameKind};
use super::staff::Staff;
use crate::format::text::{decode, numbered_lines};
use crate::format::yaml::{Fault, Node, Value};
use crate::generate::{RecipeError, RightsFile, RightsKeys};
use crate::model::User;
use crate::words::{counted, misspelt, nearest};

/// If the workflow lists its users, the file may name no others. Otherwise its users are the workflow's.
pub(super) fn read(
    node: &Node,
    folder: &Path,
    lists_users: bool,
    staff: &mut Staff,
    lookup: &mut Lookup,
) -> Result<(), Fault> {
    let file = open(node, folder)?;
    let refusal = |error: RecipeError| node.fault(error.to_string());
    let rights = file.rights().map_err(|cause| refusal(cause.into()))?;
    staff.notes.push(file.summary().map_err(refusal)?);
    lookup.doubts.extend(file.warnings().into_iter().map(|warning| node.fault(warning)));

    // A real file has many permissions that are none of this workflow's steps.
    let step = |name| lookup.steps.meant_by(name).and_then(|_| lookup.find(NameKind::Step, name, node.into()).ok());
    let step_of: Vec<Option<usize>> = rights.permissions.iter().map(step).collect();
    let others: Vec<&str> =
        rights.permissions.iter().zip(&step_of).filter(|(_, step)| step.is_none()).map(|(name, _)| name).collect();
    if others.len() == step_of.len() {
        let cause = lookup.steps.find("step", others[0]).err().unwrap_or_default();
        return Err(place_in(&file, others[0], node)
            .fault(format!("no permission of this file is a step. The first is an {cause}")));
    }
    if !others.is_empty() {
        let count = counted(others.len(), "permission");
        staff.notes.push(format!("{}: left out {count} that the workflow has no step for", file.path().display()));
    }
    warn_of_slips(&others, &step_of, &file, node, lookup);

    for (number, name) in rights.users.iter().enumerate() {
        let steps: Vec<usize> = rights.held_by(number).iter().filter_map(|&held| step_of[held as usize]).collect();
        let user = match lookup.users.position(name) {
            _ if !lists_users => lookup.declare(NameKind::User, name, node.into())?,
            Some(user) => user,
            None if steps.is_empty() => continue,
            None if lookup.users.meant_by(name).is_some() => lookup.find(NameKind::User, name, node.into())?,
            None => lookup.find(NameKind::User, name, place_in(&file, name, node))?,
        };
        staff.grant(User::new(user), &steps);
    }
    Ok(())
}

fn open(node: &Node, folder: &Path) -> Result<RightsFile, Fault> {
    let (path, keys) = match node.value {
        Value::Map(_) => {
            let fields = node.fields(&[&["path"][..], &RightsKeys::NAMES].concat())?;
            (fields.required("path")?, RightsKeys::of_fields(&fields)?)
        }
        _ => (node, RightsKeys::default()),
    };
    RightsFile::read_with(folder.join(path.text()?.trim_end()), keys).map_err(|error| path.fault(error.to_string()))
}

/// The first line that has a name. The reader keeps no lines, so this reads the file again, for a message.
fn place_in<'a>(file: &'a RightsFile, name: &str, node: &'a Node) -> Mention<'a> {
    let bytes = std::fs::read(file.path()).unwrap_or_default();
    let has_name = |line: &str| {
        let is_whole = |(at, _): (usize, &str)| {
            !line[..at].ends_with(char::is_alphanumeric) && !line[at + name.len()..].starts_with(char::is_alphanumeric)
        };
        line.match_indices(name).any(is_whole)
    };
    let line = numbered_lines(&decode(&bytes)).find(|(_, line)| has_name(line)).map_or(1, |(line, _)| line);
    Mention { node, in_file: Some((file.path(), line)) }
}

/// Warns of the first few permissions that were left out, but may have been meant as steps.
fn warn_of_slips(others: &[&str], step_of: &[Option<usize>], file: &RightsFile, node: &Node, lookup: &mut Lookup) {
    const MOST_COMPARED: usize = 2000;
    const MOST_WARNINGS: usize = 10;
    let steps = || lookup.steps.names.iter().map(String::as_str);
    let ungranted: Vec<&str> =
        steps().enumerate().filter(|(step, _)| !step_of.contains(&Some(*step))).map(|(_, name)| name).collect();
    let digits = |name: &str| name.matches(char::is_numeric).collect::<String>();
    let slip = |&name: &&str| {
        // Codes that differ in a digit are no slips.
        let step = misspelt(name, steps())
            .or_else(|| nearest(name, ungranted.iter().copied()))
            .filter(|step| digits(step) == digits(name))?;
        Some(place_in(file, name, node).fault(format!("`{name}` is no step, and is left out. Did you mean `{step}`?")))
    };
    let slips: Vec<Fault> = others.iter().take(MOST_COMPARED).filter_map(slip).take(MOST_WARNINGS).collect();
    lookup.doubts.extend(slips);
}
