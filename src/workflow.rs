//! The workflow file: named steps, roles, users and constraints, in YAML or JSON. `docs/workflows.md` lists its keys.

mod constraints;
mod lookup;
mod rights;
mod sheet;
mod staff;
mod staff_file;
mod write;

use std::path::Path;

pub use write::write_workflow;

use self::lookup::Lookup;
use self::staff::Staff;
use crate::format::read::MOST_WARNINGS;
use crate::format::text::{decode, numbered_lines, plain_line};
use crate::format::yaml::{self, Fault, Fields, Node, Value};
use crate::format::{Diagnostic, Document, Names, read_instance};
use crate::model::{Instance, RepairWeights, Weight};
use crate::words::folded;

const MAX_BYTES: usize = 64 << 20;
const KEYS: [&str; 6] = ["steps", "roles", "users", "rights", "constraints", "grant_cost"];

/// Reads a workflow file, or an instance in either format. The content decides. The files that it names for its staff
/// and its rights are looked for from `folder`.
///
/// ```
/// use wsp_lab::workflow::read_workflow;
///
/// let text = "
/// steps: [order, pay]
/// users: {Ann: {steps: [order, pay]}, Bo: {steps: pay}}
/// constraints: [{name: Four eyes, type: sod, steps: [order, pay]}]";
/// let workflow = read_workflow(text.as_bytes(), ".".as_ref())?;
/// assert_eq!(workflow.names.describe(&workflow.instance, 0), "Four eyes: order and pay must go to different users");
/// # Ok::<(), wsp_lab::format::Diagnostic>(())
/// ```
///
/// # Errors
/// At the first line that is wrong, ambiguous or past a size limit. A fault in another file is reported at the line
/// that names that file, and its message has the file and its line.
pub fn read_workflow(bytes: &[u8], folder: &Path) -> Result<Document, Diagnostic> {
    // A large instance is spared the pass that looks for a workflow's keys.
    let instance = bytes.starts_with(b"#Steps:").then(|| read_instance(bytes));
    if matches!(instance, Some(Ok(_))) || !looks_like_a_workflow(bytes) {
        return instance.unwrap_or_else(|| read_instance(bytes));
    }

    match yaml::read(bytes, MAX_BYTES, |root| document(root, folder)) {
        Ok(((mut document, doubts), about_the_text)) => {
            let text = decode(bytes);
            let doubts = doubts.iter().take(MOST_WARNINGS).map(|doubt| yaml::locate(doubt, &text));
            document.warnings = about_the_text.into_iter().chain(doubts).collect();
            Ok(document)
        }
        // An instance may have any title above its header.
        Err(refusal) => read_instance(bytes).map_err(|_| refusal),
    }
}

/// Whether it is JSON, or has a workflow's key with something other than a count after it.
fn looks_like_a_workflow(bytes: &[u8]) -> bool {
    let is_key = |line: &str| {
        let line = plain_line(line);
        let Some((key, value)) = line.split_once(':').filter(|(key, _)| !key.contains('#')) else { return false };
        ["steps", "users", "roles", "rights"].contains(&folded(key).as_str())
            && !value.trim_start().starts_with(|c: char| c.is_ascii_digit())
    };
    let text = decode(bytes);
    text.trim_start().starts_with('{') || numbered_lines(&text).any(|(_, line)| is_key(line))
}

/// The workflow, and what is doubtful in it.
fn document(root: &Node, folder: &Path) -> Result<(Document, Vec<Fault>), Fault> {
    let fields = root.fields(&KEYS)?;
    let mut lookup = Lookup::default();
    let steps = fields.required("steps")?;
    if matches!(&steps.value, Value::Text(text) if text.contains(',')) {
        return Err(steps.fault("put the steps in brackets, as in `steps: [raise order, pay invoice]`"));
    }
    for step in steps.items()? {
        lookup.declare_step(step)?;
    }
    Instance::check_size(lookup.steps.len(), 1).map_err(|error| steps.fault(error.to_string()))?;

    let staff = Staff::read(&fields, folder, &mut lookup)?;
    let mut instance = staff.instance(&fields, &lookup)?;
    let mut weights = RepairWeights::default().with_grant(weight(&fields, "grant_cost")?);
    let mut names = Names::default();
    let mut constraint_lines = Vec::new();
    let mut reader = constraints::ConstraintReader::new(&mut lookup, &staff);
    for (position, node) in fields.get("constraints").map_or(&[][..], lookup::possibly_empty).iter().enumerate() {
        let fields = reader.add(node, &mut instance)?;
        weights = weights.with_constraint(position, weight(&fields, "weight")?);
        if let Some(name) = fields.as_typed("name").filter(|name| !lookup::is_left_out(name)) {
            names = names.with_constraint(position, lookup::name(name)?);
        }
        constraint_lines.push(node.line);
    }

    let Staff { roles, notes, user_lines, .. } = staff;
    let Lookup { steps, users, doubts, .. } = lookup;
    let names = Names { steps, users, roles, ..names };
    Ok((Document { instance, warnings: Vec::new(), names, weights, notes, constraint_lines, user_lines }, doubts))
}

fn weight(fields: &Fields, key: &str) -> Result<Weight, Fault> {
    Ok(fields.optional(key, Weight::parse)?.unwrap_or(Weight::ONE))
}
