//! The sizes and limits of generated constraints, and their text form `name=value name=value`.

use std::fmt;
use std::str::FromStr;

use super::{Kind, RecipeError};
use crate::words::choose;

/// The sizes and limits of generated constraints. The defaults are the paper's.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shapes {
    /// Steps in a separation of duty (2).
    pub sod_scope: usize,
    /// Steps in an at-most constraint (5).
    pub am3_scope: usize,
    /// Users that an at-most constraint allows, r (3).
    pub am3_limit: usize,
    /// Steps in a SUAL constraint (5).
    pub sual_scope: usize,
    /// The number of users up to which a SUAL constraint binds, h (3).
    pub sual_limit: usize,
    /// Super users in a SUAL constraint (5).
    pub sual_users: usize,
    /// Steps in a WL constraint (2).
    pub wl_scope: usize,
    /// Disjoint teams in a WL constraint (2).
    pub wl_teams: usize,
    /// A WL team has n divided by this many users, rounded down (4).
    pub wl_divisor: usize,
    /// Each set of an ADA constraint has n divided by this many users, rounded down (2).
    pub ada_divisor: usize,
}

impl Default for Shapes {
    fn default() -> Self {
        Self {
            sod_scope: 2,
            am3_scope: 5,
            am3_limit: 3,
            sual_scope: 5,
            sual_limit: 3,
            sual_users: 5,
            wl_scope: 2,
            wl_teams: 2,
            wl_divisor: 4,
            ada_divisor: 2,
        }
    }
}

type Field = fn(&mut Shapes) -> &mut usize;

const FIELDS: [(&str, Field); 10] = [
    ("sod_scope", |shapes| &mut shapes.sod_scope),
    ("am3_scope", |shapes| &mut shapes.am3_scope),
    ("am3_limit", |shapes| &mut shapes.am3_limit),
    ("sual_scope", |shapes| &mut shapes.sual_scope),
    ("sual_limit", |shapes| &mut shapes.sual_limit),
    ("sual_users", |shapes| &mut shapes.sual_users),
    ("wl_scope", |shapes| &mut shapes.wl_scope),
    ("wl_teams", |shapes| &mut shapes.wl_teams),
    ("wl_divisor", |shapes| &mut shapes.wl_divisor),
    ("ada_divisor", |shapes| &mut shapes.ada_divisor),
];

impl Shapes {
    pub(crate) fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let field = choose("shape", name, &FIELDS)?;
        let positive = value.parse().ok().filter(|&value| value > 0);
        *field(self) = positive.ok_or_else(|| format!("{name} must be a whole number from 1, not `{value}`"))?;
        Ok(())
    }

    pub(super) fn scope(&self, kind: Kind) -> usize {
        match kind {
            Kind::Sod => self.sod_scope,
            Kind::Am3 => self.am3_scope,
            Kind::Sual => self.sual_scope,
            Kind::Wl => self.wl_scope,
            Kind::Ada => 2,
        }
    }

    /// How many sets of users one constraint holds.
    pub(crate) fn user_sets(&self, kind: Kind) -> usize {
        match kind {
            Kind::Sod | Kind::Am3 => 0,
            Kind::Sual => 1,
            Kind::Wl => self.wl_teams,
            Kind::Ada => 2,
        }
    }

    pub(super) fn set_size(&self, kind: Kind, users: usize) -> usize {
        match kind {
            Kind::Sod | Kind::Am3 => 0,
            Kind::Sual => self.sual_users,
            Kind::Wl => users.checked_div(self.wl_divisor).unwrap_or(0),
            Kind::Ada => users.checked_div(self.ada_divisor).unwrap_or(0),
        }
    }

    /// Whether constraints of this kind can be drawn with so many steps and users.
    pub(super) fn check(&self, kind: Kind, steps: usize, users: usize) -> Result<(), String> {
        let (scope, set_size) = (self.scope(kind), self.set_size(kind, users));
        let needed = if kind == Kind::Wl { set_size.saturating_mul(self.wl_teams) } else { set_size };
        if !(1..=steps).contains(&scope) {
            Err(format!("{kind} constraints need {scope} steps, but k is {steps}"))
        } else if needed > users {
            Err(format!("{kind} constraints need {needed} users, but n is {users}"))
        } else if set_size == 0 && self.user_sets(kind) > 0 {
            Err(format!("the user sets of {kind} constraints would be empty with n = {users}"))
        } else {
            Ok(())
        }
    }
}

/// Lists what differs from the paper's shapes, so it is empty for those.
impl fmt::Display for Shapes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut ours, mut papers) = (self.clone(), Self::default());
        let values = FIELDS.iter().map(|(name, field)| (name, *field(&mut ours), *field(&mut papers)));
        let changed =
            values.filter(|(_, ours, papers)| ours != papers).map(|(name, value, _)| format!("{name}={value}"));
        f.write_str(&changed.collect::<Vec<_>>().join(" "))
    }
}

impl FromStr for Shapes {
    type Err = RecipeError;

    fn from_str(text: &str) -> Result<Self, RecipeError> {
        let mut shapes = Self::default();
        for setting in text.split([' ', ',']).filter(|setting| !setting.is_empty()) {
            let (name, value) = setting.split_once('=').unwrap_or((setting, ""));
            shapes.set(name, value).map_err(RecipeError)?;
        }
        Ok(shapes)
    }
}
