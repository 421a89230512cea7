//! The generator's vocabulary: rules, kinds, constraint types and settings, with the words that name them.

use std::fmt;

/// How many steps a user may be authorised for: each draws a count uniformly from 1 to m.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// m = ⌊(k − 1)/2⌋, as in the paper's published instances.
    #[default]
    Published,
    /// m = ⌊k/2⌋, as in the paper's text.
    Text,
}

impl Rule {
    pub(crate) const NAMES: [(&str, Self); 2] = [("published", Self::Published), ("text", Self::Text)];

    pub(super) fn most_steps_per_user(self, steps: usize) -> usize {
        let most = match self {
            Self::Published => (steps - 1) / 2,
            Self::Text => steps / 2,
        };
        most.max(1)
    }
}

/// One of the paper's constraint types. Each also names the benchmark family whose count of it is calibrated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Separation of duty.
    Sod,
    /// At most three users.
    Am3,
    /// Super-user at-least.
    Sual,
    /// Wang–Li: one team.
    Wl,
    /// Assignment-dependent authorisation.
    Ada,
}

impl Kind {
    pub(super) const NAMES: [(&str, Self); 5] =
        [("sod", Self::Sod), ("am3", Self::Am3), ("sual", Self::Sual), ("wl", Self::Wl), ("ada", Self::Ada)];

    /// In the order in which the paper's instances list them.
    pub(crate) const LISTED: [Self; 5] = [Self::Am3, Self::Sod, Self::Sual, Self::Wl, Self::Ada];
}

/// A type of constraint that can be generated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ConstraintType {
    /// Separation of duty.
    Sod,
    /// Binding of duty.
    Bod,
    /// At most so many users in a scope.
    AtMost,
    /// At least so many users in a scope.
    AtLeast,
    /// Super-user at-least.
    Sual,
    /// Wang–Li: one team.
    Wl,
    /// Assignment-dependent authorisation.
    Ada,
    /// A user does at most so many steps. An entry binds each user once at most.
    Capacity,
    /// The user of one step is senior to the user of another, by an attribute.
    Senior,
}

impl ConstraintType {
    pub(crate) const NAMES: [(&str, Self); 9] = [
        ("sod", Self::Sod),
        ("bod", Self::Bod),
        ("at-most", Self::AtMost),
        ("at-least", Self::AtLeast),
        ("sual", Self::Sual),
        ("wl", Self::Wl),
        ("ada", Self::Ada),
        ("capacity", Self::Capacity),
        ("senior", Self::Senior),
    ];

    /// The settings that an entry of this type may have.
    pub(crate) fn settings(self) -> &'static [Setting] {
        use Setting::{Limit, Scope, SetSize, TeamSize, Teams, Users, Window};
        match self {
            Self::Sod | Self::Bod => &[Scope, Window],
            Self::AtMost | Self::AtLeast => &[Scope, Limit, Window],
            Self::Sual => &[Scope, Limit, Users, Window],
            Self::Wl => &[Scope, Teams, TeamSize, Window],
            Self::Ada => &[SetSize, Window],
            Self::Capacity => &[Limit],
            Self::Senior => &[Window],
        }
    }

    /// Whether its constraints can go by an attribute. Seniority must.
    pub(crate) fn may_go_by_attribute(self) -> bool {
        matches!(self, Self::Sod | Self::Bod | Self::AtMost | Self::AtLeast | Self::Senior)
    }

    /// Whether its constraints are on steps, and not on a user.
    pub(crate) fn has_scope(self) -> bool {
        self != Self::Capacity
    }

    /// The stream of an entry that follows so many others of this type. Entries by an attribute are counted apart.
    /// Stream 0 is the authorisations'. These numbers are part of what a seed means, so they never change.
    pub(super) fn stream_number(self, goes_by_attribute: bool, earlier_entries: usize) -> u64 {
        let first = match self {
            Self::Sod => 1,
            Self::AtMost => 2,
            Self::Sual => 3,
            Self::Wl => 4,
            Self::Ada => 5,
            Self::Bod => 6,
            Self::AtLeast => 7,
            Self::Capacity => 8,
            Self::Senior => 9,
        };
        first + 128 * u64::from(goes_by_attribute) + 256 * earlier_entries as u64
    }
}

impl From<Kind> for ConstraintType {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Sod => Self::Sod,
            Kind::Am3 => Self::AtMost,
            Kind::Sual => Self::Sual,
            Kind::Wl => Self::Wl,
            Kind::Ada => Self::Ada,
        }
    }
}

/// A number that shapes the constraints of an [`Entry`](super::Entry).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// The steps in a constraint. ADA always has two, and capacity none.
    Scope,
    /// The bound of an at-most, at-least, SUAL or capacity constraint. Capacity has no default.
    Limit,
    /// The super users of a SUAL constraint.
    Users,
    /// The disjoint teams of a WL constraint.
    Teams,
    /// The users in a WL team.
    TeamSize,
    /// The users in each set of an ADA constraint.
    SetSize,
    /// A scope lies within this many consecutive steps.
    Window,
}

impl Setting {
    pub(super) const NAMES: [(&str, Self); 7] = [
        ("scope", Self::Scope),
        ("limit", Self::Limit),
        ("users", Self::Users),
        ("teams", Self::Teams),
        ("team_size", Self::TeamSize),
        ("set_size", Self::SetSize),
        ("window", Self::Window),
    ];
}

/// Each `NAMES` is in the order of its enum's variants.
macro_rules! display_by_name {
    ($($type:ty),*) => {$(
        impl $type {
            pub(crate) fn name(self) -> &'static str {
                Self::NAMES[self as usize].0
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }
    )*};
}
display_by_name!(Rule, Kind, ConstraintType, Setting);
