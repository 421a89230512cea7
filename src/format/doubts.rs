//! What is well formed in an instance file, but probably not what its author meant.

use crate::model::{Attribute, Constraint, Step, distinct};

pub(crate) fn doubt_about_values(attribute: &Attribute) -> Option<String> {
    let [first, second] = attribute.lookalikes()?;
    let name = attribute.name();
    Some(format!("the values `{first}` and `{second}` of `{name}` differ only in case or spacing, but are two classes"))
}

pub(crate) fn doubt_about(constraint: &Constraint) -> Option<&'static str> {
    let has_repeat = |scope: &[Step]| distinct(scope).len() < scope.len();
    match constraint {
        Constraint::SeparationOfDuty { scope } if has_repeat(scope) => {
            Some("a step is to be separated from itself, which no plan can satisfy")
        }
        Constraint::SeparationOfDuty { scope } | Constraint::BindingOfDuty { scope } if scope.len() == 1 => {
            Some("with one step this constraint always holds. Is a step missing?")
        }
        Constraint::BindingOfDuty { scope }
        | Constraint::AtMost { scope, .. }
        | Constraint::AtLeast { scope, .. }
        | Constraint::SuperUserAtLeast { scope, .. }
        | Constraint::OneTeam { scope, .. }
            if has_repeat(scope) =>
        {
            Some("a step is listed twice, and counts once")
        }
        Constraint::ByClass { count, scope, .. } => doubt_about(&count.of_users(scope)),
        Constraint::Senior { senior, junior, .. } if senior == junior => {
            Some("a step is to be senior to itself, which no plan can satisfy")
        }
        _ => None,
    }
}
