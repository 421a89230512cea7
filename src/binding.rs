//! What the Python extension in `python/` needs beyond the public library. It is no part of the library's interface.

use crate::encode::{Formulation, Language};
use crate::format::{Diagnostic, Document, Format, MAX_CONSTRAINTS, Names, Role, check_set_memory};
use crate::model::{
    Attribute, AuthorisationFunction, ClassCount, Condition, Constraint, Instance, PartialPlan, Step, UserSet, Weight,
};

/// The version of this crate, and so of the program that goes with the extension.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The words for instance formats.
pub const FORMATS: &[(&str, Format)] = &crate::format::FORMATS;
/// The words for formulations.
pub const FORMULATIONS: &[(&str, Formulation)] = &crate::encode::FORMULATIONS;
/// The words for solvers' languages.
pub const LANGUAGES: &[(&str, Language)] = &crate::encode::LANGUAGES;

/// The value that a word names, whatever its case and punctuation.
///
/// # Errors
/// If it names none. The message suggests the nearest name, and lists all.
pub fn choose<T: Clone>(what: &str, word: &str, choices: &[(&str, T)]) -> Result<T, String> {
    crate::words::choose(what, word, choices)
}

/// The most similar of the choices, unless none is much like the name.
pub fn nearest<'a>(name: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    crate::words::nearest(name, choices)
}

/// Groups of steps, each with the users to whom the function restricts it.
#[must_use]
pub fn restrictions(function: &AuthorisationFunction) -> &[(Vec<Step>, UserSet)] {
    function.restrictions()
}

/// Whether a condition is an upper bound, the bound, and its scope.
#[must_use]
pub fn bound_of(condition: &Condition) -> (bool, usize, &[Step]) {
    (condition.at_most, condition.limit + usize::from(!condition.at_most), &condition.scope)
}

/// The constraint that asks of users what a count asks of classes.
#[must_use]
pub fn of_users(count: ClassCount, scope: &[Step]) -> Constraint {
    count.of_users(scope)
}

/// An SoD, BoD, at-most or at-least constraint, by an attribute.
#[must_use]
pub fn by_class(constraint: Constraint, attribute: Attribute) -> Option<Constraint> {
    ClassCount::of(constraint).map(|(count, scope)| Constraint::ByClass { attribute, count, scope })
}

/// A warning, if two of an attribute's values may be meant as one.
#[must_use]
pub fn doubt_about_values(attribute: &Attribute) -> Option<String> {
    crate::format::doubt_about_values(attribute)
}

/// About how many sets of users a constraint by an attribute takes.
#[must_use]
pub fn sets_by_attribute(attribute: &Attribute) -> usize {
    crate::format::sets_by_attribute(attribute.class_count())
}

/// Holds an instance that is about to be built to the size limits of one that is read.
///
/// # Errors
/// If it has too many constraints, or its sets of users would take too much memory.
pub fn check_size(constraints: usize, user_sets: usize, users: usize) -> Result<(), String> {
    if constraints > MAX_CONSTRAINTS {
        return Err(format!("that is past the size limit of {MAX_CONSTRAINTS} constraints"));
    }
    check_set_memory(user_sets, users)
}

/// A role's name, its steps and its members.
pub type PlainRole = (String, Vec<Step>, UserSet);

/// The roles that a workflow file has declared.
#[must_use]
pub fn roles_of(names: &Names) -> Vec<PlainRole> {
    names.roles.iter().map(|role| (role.name.clone(), role.steps.clone(), role.members.clone())).collect()
}

/// The names with these roles, whose rights must be among the instance's authorisations.
#[must_use]
pub fn with_roles(mut names: Names, roles: Vec<PlainRole>) -> Names {
    names.roles = roles.into_iter().map(|(name, steps, members)| Role { name, steps, members }).collect();
    names
}

/// What was read from the other files that a workflow file names.
#[must_use]
pub fn notes_of(document: &Document) -> &[String] {
    &document.notes
}

/// Reads a plan that may be half done.
///
/// # Errors
/// If a line is malformed, a name is unknown, or a step has two users.
pub fn read_partial_plan(bytes: &[u8], instance: &Instance, names: &Names) -> Result<PartialPlan, Diagnostic> {
    Ok(crate::format::read_partial_plan(bytes, instance, names)?.plan)
}

/// Reads `3`, `0.5` or `hard`.
///
/// # Errors
/// If it is none of those, or out of range.
pub fn parse_weight(text: &str) -> Result<Weight, String> {
    Weight::parse(text)
}
