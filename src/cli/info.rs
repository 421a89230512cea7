//! `wsp info`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use super::input::load_instance;
use super::{Out, print_json};
use crate::model::{ClassCount, Constraint, Instance};
use crate::report::table::TextTable;

/// A branching factor is written out below this, where a float still has every digit.
const LONGEST_WRITTEN_OUT: f64 = 1e12;

/// Print an instance's sizes, its constraints by type, and their branching factors
#[derive(Args)]
#[command(after_help = "Example:\n  wsp generate -k 18 -n 180 --am3 18 --sod 27 --wl 4 | wsp info -")]
pub(super) struct InfoCommand {
    /// The instance or workflow, or - for standard input
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct InstanceInfo<'a> {
    k: usize,
    n: usize,
    authorisations: usize,
    /// The share of all pairs of a step and a user that are authorised.
    density: f64,
    attributes: Vec<AttributeInfo<'a>>,
    constraints: usize,
    types: Vec<TypeInfo>,
    #[serde(flatten)]
    branching: Branching,
}

#[derive(Serialize)]
struct AttributeInfo<'a> {
    name: &'a str,
    classes: usize,
}

#[derive(Serialize)]
struct TypeInfo {
    #[serde(rename = "type")]
    name: String,
    count: usize,
    /// That of one constraint, or the largest if they differ.
    branching_factor_each: f64,
    #[serde(flatten)]
    branching: Branching,
}

/// The length of the longest list of authorisation functions, once some constraints are absorbed.
#[derive(Clone, Copy, Serialize)]
#[expect(clippy::struct_field_names, reason = "they are the keys in JSON")]
struct Branching {
    /// It is null in JSON past 10^308.
    branching_factor: f64,
    branching_factor_log10: f64,
    is_upper_bound: bool,
}

impl Branching {
    const NONE: Self = Self { branching_factor: 1.0, branching_factor_log10: 0.0, is_upper_bound: false };

    /// Conditions may never hold together, and classes may have a shorter list than ours.
    fn of(constraint: &Constraint, users: usize) -> Self {
        let family = constraint.family(users);
        let lists = family.disjunctions.iter().map(|disjunction| disjunction.options.len().max(1) as f64);
        let length: f64 = lists.chain(family.class_bounds.iter().map(|bound| bound.function_count().round())).product();
        let has_conditions = matches!(constraint, Constraint::When { conditions, .. } if !conditions.is_empty());
        let is_upper_bound = length > 1.0 && (has_conditions || constraint.attribute().is_some());
        Self { branching_factor: length, branching_factor_log10: length.log10(), is_upper_bound }
    }

    fn times(self, other: Self) -> Self {
        Self {
            branching_factor: self.branching_factor * other.branching_factor,
            branching_factor_log10: self.branching_factor_log10 + other.branching_factor_log10,
            is_upper_bound: self.is_upper_bound || other.is_upper_bound,
        }
    }

    fn shown(self) -> String {
        let bound = if self.is_upper_bound { "at most " } else { "" };
        if self.branching_factor < LONGEST_WRITTEN_OUT {
            format!("{bound}{}", self.branching_factor)
        } else {
            format!("{bound}10^{:.1}", self.branching_factor_log10)
        }
    }
}

fn type_name(constraint: &Constraint) -> String {
    let name = match constraint {
        Constraint::ByClass { count, .. } => {
            return format!("{} by {}", type_name(&ClassCount::of_users(*count, &[])), by(constraint));
        }
        Constraint::Senior { .. } => return format!("senior by {}", by(constraint)),
        Constraint::SeparationOfDuty { .. } => "sod",
        Constraint::BindingOfDuty { .. } => "bod",
        Constraint::AtMost { .. } => "at-most",
        Constraint::AtLeast { .. } => "at-least",
        Constraint::SuperUserAtLeast { .. } => "sual",
        Constraint::OneTeam { .. } => "wl",
        Constraint::AssignmentDependent { .. } => "ada",
        Constraint::Capacity { .. } => "capacity",
        Constraint::AnyOf { .. } => "any-of",
        Constraint::When { .. } => "when",
        Constraint::Custom(_) => "custom",
    };
    name.into()
}

fn by(constraint: &Constraint) -> &str {
    constraint.attribute().map_or("", crate::model::Attribute::name)
}

impl<'a> InstanceInfo<'a> {
    fn of(instance: &'a Instance) -> Self {
        let mut types: Vec<TypeInfo> = Vec::new();
        for constraint in instance.constraints() {
            let name = type_name(constraint);
            let position = types.iter().position(|known| known.name == name).unwrap_or_else(|| {
                types.push(TypeInfo { name, count: 0, branching_factor_each: 1.0, branching: Branching::NONE });
                types.len() - 1
            });
            let branching = Branching::of(constraint, instance.user_count());
            let of_type = &mut types[position];
            of_type.count += 1;
            of_type.branching_factor_each = of_type.branching_factor_each.max(branching.branching_factor);
            of_type.branching = of_type.branching.times(branching);
        }
        let (k, n) = (instance.step_count(), instance.user_count());
        let authorisations = instance.steps().map(|step| instance.authorised(step).len()).sum();
        let attributes = instance.attributes().iter();
        Self {
            k,
            n,
            authorisations,
            density: authorisations as f64 / (k * n) as f64,
            attributes: attributes.map(|it| AttributeInfo { name: it.name(), classes: it.class_count() }).collect(),
            constraints: instance.constraints().len(),
            branching: types.iter().map(|of_type| of_type.branching).fold(Branching::NONE, Branching::times),
            types,
        }
    }

    fn print(&self, out: Out) -> Result<()> {
        writeln!(out, "steps: {}\nusers: {}", self.k, self.n)?;
        writeln!(out, "authorisations: {}, a density of {:.3}", self.authorisations, self.density)?;
        for AttributeInfo { name, classes } in &self.attributes {
            writeln!(out, "attribute {}: {classes} classes", crate::format::printable(name, 100))?;
        }
        let row = |of_type: &TypeInfo| {
            let each = of_type.branching_factor_each;
            let each = Branching { branching_factor: each, branching_factor_log10: each.log10(), ..of_type.branching };
            vec![of_type.name.clone(), of_type.count.to_string(), each.shown(), of_type.branching.shown()]
        };
        let caption = format!("constraints: {}", self.constraints);
        let headings = ["type", "count", "branching factor of one", "of all"];
        match TextTable::new(caption.clone(), String::new(), &headings, 1, self.types.iter().map(row)) {
            Some(table) => writeln!(out, "{}", table.text().trim_end())?,
            None => writeln!(out, "{caption}")?,
        }
        let remark = if self.branching.is_upper_bound { " (an upper bound)" } else { "" };
        Ok(writeln!(out, "branching factor: {}{remark}", self.branching.shown())?)
    }
}

impl InfoCommand {
    pub fn run(self, out: Out) -> Result<()> {
        let instance = load_instance(&self.file)?.instance;
        let info = InstanceInfo::of(&instance);
        if self.json { print_json(out, &info) } else { info.print(out) }
    }
}
