//! A constraint entry: so many constraints of one type and shape.

use super::error::Cause;
use super::names::{ConstraintType, Setting};
use super::scopes::ScopeSpace;
use super::shapes::Shapes;

/// So many constraints of one type and shape. A setting that is not given comes from the recipe's
/// [`Shapes`]. BoD has a scope of 2, and at-least a scope of 5 and a limit of 3.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    constraint: ConstraintType,
    pub(super) count: usize,
    settings: [Option<usize>; Setting::NAMES.len()],
    distinct: bool,
    attribute: Option<String>,
}

impl Entry {
    /// An entry with the default settings, whose scopes may repeat.
    #[must_use]
    pub fn new(constraint: ConstraintType, count: usize) -> Self {
        Self { constraint, count, settings: [None; _], distinct: false, attribute: None }
    }

    /// This entry with a setting.
    #[must_use]
    pub fn with(mut self, setting: Setting, value: usize) -> Self {
        self.settings[setting as usize] = Some(value);
        self
    }

    /// This entry with no set of steps as a scope twice.
    #[must_use]
    pub fn distinct(self) -> Self {
        Self { distinct: true, ..self }
    }

    /// This entry with its constraints on the classes of one of [the recipe's
    /// attributes](super::Recipe::with_attribute).
    #[must_use]
    pub fn by(self, attribute: impl Into<String>) -> Self {
        Self { attribute: Some(attribute.into()), ..self }
    }

    /// The attribute that it goes by, if any.
    #[must_use]
    pub fn attribute(&self) -> Option<&str> {
        self.attribute.as_deref()
    }

    /// The type of its constraints.
    #[must_use]
    pub fn constraint_type(&self) -> ConstraintType {
        self.constraint
    }

    /// The number of its constraints.
    #[must_use]
    pub fn count(&self) -> usize {
        self.count
    }

    /// A setting, if it was given.
    #[must_use]
    pub fn setting(&self, setting: Setting) -> Option<usize> {
        self.settings[setting as usize]
    }

    /// Whether it never repeats a scope.
    #[must_use]
    pub fn is_distinct(&self) -> bool {
        self.distinct
    }

    /// Its type, and whether it goes by an attribute. Entries that share these take successive streams.
    pub(super) fn stream_kind(&self) -> (ConstraintType, bool) {
        (self.constraint, self.attribute.is_some())
    }

    /// The settings that were given.
    pub(super) fn settings(&self) -> impl Iterator<Item = (Setting, usize)> {
        Setting::NAMES.into_iter().filter_map(|(_, setting)| Some((setting, self.setting(setting)?)))
    }

    /// The entry's shape in a workflow of this size, with every default filled in.
    pub(super) fn shape(&self, defaults: &Shapes, steps: usize, users: usize) -> Shape {
        use ConstraintType::{Ada, AtLeast, AtMost, Bod, Capacity, Senior, Sod, Sual, Wl};
        let given_or = |setting, default| self.setting(setting).unwrap_or(default);
        let part_of_users = |divisor| users.checked_div(divisor).unwrap_or(0);
        let (default_scope, default_limit) = match self.constraint {
            Sod => (defaults.sod_scope, 0),
            Bod | Ada | Senior => (2, 0),
            AtMost => (defaults.am3_scope, defaults.am3_limit),
            AtLeast => (5, 3),
            Sual => (defaults.sual_scope, defaults.sual_limit),
            Wl => (defaults.wl_scope, 0),
            Capacity => (0, 0),
        };
        let (user_sets, set_size) = match self.constraint {
            Sod | Bod | AtMost | AtLeast | Capacity | Senior => (0, 0),
            Sual => (1, given_or(Setting::Users, defaults.sual_users)),
            Wl => (
                given_or(Setting::Teams, defaults.wl_teams),
                given_or(Setting::TeamSize, part_of_users(defaults.wl_divisor)),
            ),
            Ada => (2, given_or(Setting::SetSize, part_of_users(defaults.ada_divisor))),
        };
        Shape {
            constraint: self.constraint,
            scopes: ScopeSpace {
                steps,
                size: given_or(Setting::Scope, default_scope),
                window: given_or(Setting::Window, steps),
            },
            distinct: self.distinct,
            limit: given_or(Setting::Limit, default_limit),
            users,
            user_sets,
            set_size,
        }
    }

    /// Whether the entry's constraints can be drawn in this shape. An entry without constraints need not fit the
    /// workflow, but its settings must still agree with each other.
    pub(super) fn check(&self, shape: &Shape) -> Result<(), Cause> {
        let constraint = self.constraint;
        for (setting, value) in self.settings() {
            if !constraint.settings().contains(&setting) {
                return Err(Cause::UnusedSetting { constraint, setting });
            }
            if value == 0 && setting != Setting::Limit {
                return Err(Cause::ZeroSetting { constraint, setting });
            }
        }
        match self.attribute {
            Some(_) if !constraint.may_go_by_attribute() => return Err(Cause::UnusedAttribute(constraint)),
            None if constraint == ConstraintType::Senior => return Err(Cause::MissingAttribute),
            _ => {}
        }
        if constraint == ConstraintType::Capacity && self.setting(Setting::Limit).is_none() {
            return Err(Cause::MissingSetting { constraint, setting: Setting::Limit });
        }
        if let Some(window) = self.setting(Setting::Window).filter(|&window| window < shape.scopes.size) {
            return Err(Cause::NarrowWindow { window, scope: shape.scopes.size });
        }
        if self.count == 0 {
            return Ok(());
        }
        if constraint.has_scope() {
            shape.check_scopes(self.count)?;
        }
        shape.check_users(self.count)
    }
}

/// All that is needed to draw an entry's constraints.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub constraint: ConstraintType,
    pub scopes: ScopeSpace,
    pub distinct: bool,
    pub limit: usize,
    /// The users in the workflow.
    pub users: usize,
    /// How many sets of users one constraint holds.
    pub user_sets: usize,
    pub set_size: usize,
}

impl Shape {
    /// The highest count that does not run out of scopes or users.
    pub fn most_constraints(&self) -> usize {
        if !self.constraint.has_scope() {
            self.users
        } else if self.distinct {
            self.scopes.len()
        } else {
            usize::MAX
        }
    }

    fn check_scopes(&self, count: usize) -> Result<(), Cause> {
        let constraint = self.constraint;
        let ScopeSpace { steps, size, window } = self.scopes;
        if !(1..=steps).contains(&size) {
            Err(Cause::TooFewSteps { constraint, scope: size, steps })
        } else if window > steps {
            Err(Cause::WideWindow { window, steps })
        } else if count > self.most_constraints() {
            Err(Cause::TooFewScopes { constraint, count, available: self.most_constraints() })
        } else {
            Ok(())
        }
    }

    fn check_users(&self, count: usize) -> Result<(), Cause> {
        let Self { constraint, users, .. } = *self;
        let needed = match constraint {
            ConstraintType::Capacity => count,
            ConstraintType::Wl => self.set_size.saturating_mul(self.user_sets),
            _ => self.set_size,
        };
        if needed > users {
            Err(Cause::TooFewUsers { constraint, needed, users })
        } else if self.set_size == 0 && self.user_sets > 0 {
            Err(Cause::EmptySets { constraint, users })
        } else {
            Ok(())
        }
    }
}
