//! The sizes and limits of generated constraints, and their text form `name=value name=value`.

use std::fmt;
use std::str::FromStr;

use super::error::RecipeError;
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

type ShapeField = fn(&mut Shapes) -> &mut usize;

const FIELDS: [(&str, ShapeField); 10] = [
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
    pub(super) fn field(&mut self, name: &str) -> Result<&mut usize, String> {
        choose("shape", name, &FIELDS).map(|field| field(self))
    }

    pub(crate) fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let field = self.field(name)?;
        let positive = value.parse().ok().filter(|&value| value > 0);
        *field = positive.ok_or_else(|| format!("{name} must be a whole number from 1, not `{value}`"))?;
        Ok(())
    }
}

/// Lists what differs from the paper's shapes, so it is empty for those.
impl fmt::Display for Shapes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut ours = self.clone();
        let mut papers = Self::default();
        let mut separator = "";
        for (name, field) in FIELDS {
            let value = *field(&mut ours);
            if value != *field(&mut papers) {
                write!(f, "{separator}{name}={value}")?;
                separator = " ";
            }
        }
        Ok(())
    }
}

impl FromStr for Shapes {
    type Err = RecipeError;

    fn from_str(text: &str) -> Result<Self, RecipeError> {
        let mut shapes = Self::default();
        for setting in text.split([' ', ',']).filter(|setting| !setting.is_empty()) {
            let (name, value) = setting.split_once('=').unwrap_or((setting, ""));
            shapes.set(name, value).map_err(RecipeError::unreadable)?;
        }
        Ok(shapes)
    }
}
