//! Seeded benchmark instances.
//!
//! Authorisations and each constraint type draw from a ChaCha stream of their own, so the instance with one more
//! constraint of any type extends the one without it. A recipe gives the same instance in every release.

mod shapes;
mod stream;

use std::fmt;
use std::str::FromStr;

pub use shapes::Shapes;
use stream::Stream;

use crate::format::{MAX_CONSTRAINTS, check_set_memory};
use crate::model::{Constraint, Instance, Step, UserSet};
use crate::words::choose;

/// Why a recipe gives no instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct RecipeError(String);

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
    const NAMES: [(&str, Self); 2] = [("published", Self::Published), ("text", Self::Text)];

    fn most_steps_per_user(self, steps: usize) -> usize {
        match self {
            Self::Published => (steps - 1) / 2,
            Self::Text => steps / 2,
        }
        .max(1)
    }
}

/// A type of generated constraint. Each also names the benchmark family whose count of it is calibrated.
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
    const NAMES: [(&str, Self); 5] =
        [("sod", Self::Sod), ("am3", Self::Am3), ("sual", Self::Sual), ("wl", Self::Wl), ("ada", Self::Ada)];

    /// In the order in which an instance lists them.
    pub(crate) const LISTED: [Self; 5] = [Self::Am3, Self::Sod, Self::Sual, Self::Wl, Self::Ada];

    /// Part of what a seed means: these never change. Stream 0 is the authorisations'.
    fn stream_number(self) -> u64 {
        match self {
            Self::Sod => 1,
            Self::Am3 => 2,
            Self::Sual => 3,
            Self::Wl => 4,
            Self::Ada => 5,
        }
    }
}

macro_rules! named {
    ($type:ty, $what:literal) => {
        impl FromStr for $type {
            type Err = RecipeError;

            fn from_str(name: &str) -> Result<Self, RecipeError> {
                choose($what, name, &Self::NAMES).map_err(RecipeError)
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(Self::NAMES[*self as usize].0)
            }
        }
    };
}
named!(Rule, "rule");
named!(Kind, "family");

/// Everything that determines a generated instance.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recipe {
    /// The number of steps, k.
    pub steps: usize,
    /// The number of users, n.
    pub users: usize,
    /// Chooses the whole sample. The default is 1.
    pub seed: u64,
    /// Chooses one instance of the sample. The default is 0.
    pub instance: u64,
    /// How authorisations are drawn.
    pub rule: Rule,
    /// Scope sizes, limits and set sizes.
    pub shapes: Shapes,
    counts: [usize; Kind::LISTED.len()],
}

impl Recipe {
    /// A recipe without constraints.
    #[must_use]
    pub fn new(steps: usize, users: usize) -> Self {
        Self { steps, users, seed: 1, instance: 0, rule: Rule::default(), shapes: Shapes::default(), counts: [0; _] }
    }

    /// This recipe with so many constraints of a kind.
    #[must_use]
    pub fn with(mut self, kind: Kind, count: usize) -> Self {
        self.counts[kind as usize] = count;
        self
    }

    /// This recipe with another instance number.
    #[must_use]
    pub fn numbered(self, instance: u64) -> Self {
        Self { instance, ..self }
    }

    /// How many constraints of a kind it has.
    #[must_use]
    pub fn count(&self, kind: Kind) -> usize {
        self.counts[kind as usize]
    }

    /// The instance.
    ///
    /// # Errors
    /// If it is past a size limit, or a shape needs more steps or users than there are.
    pub fn generate(&self) -> Result<Instance, RecipeError> {
        self.validate()?;
        let invalid = |error: crate::model::InvalidInstance| RecipeError(error.to_string());
        let mut instance = Instance::new(self.users, self.authorisations()).map_err(invalid)?;
        for kind in Kind::LISTED {
            self.constraints(kind).take(self.count(kind)).try_for_each(|c| instance.add(c)).map_err(invalid)?;
        }
        Ok(instance)
    }

    pub(crate) fn validate(&self) -> Result<(), RecipeError> {
        Instance::check_size(self.steps, self.users).map_err(|error| RecipeError(error.to_string()))?;
        if self.counts.iter().fold(0, |sum: usize, &count| sum.saturating_add(count)) > MAX_CONSTRAINTS {
            return Err(RecipeError(format!("that is past the size limit of {MAX_CONSTRAINTS} constraints")));
        }
        let mut sets = self.steps;
        for kind in Kind::LISTED.into_iter().filter(|&kind| self.count(kind) > 0) {
            self.shapes.check(kind, self.steps, self.users).map_err(RecipeError)?;
            sets += self.count(kind) * self.shapes.user_sets(kind);
        }
        check_set_memory(sets, self.users).map_err(RecipeError)
    }

    fn stream(&self, number: u64) -> Stream {
        Stream::new([self.seed, self.steps as u64, self.users as u64, self.instance], number)
    }

    fn authorisations(&self) -> Vec<UserSet> {
        let mut stream = self.stream(0);
        let most = self.rule.most_steps_per_user(self.steps);
        let mut words = vec![vec![0; self.users.div_ceil(64)]; self.steps];
        // A partial shuffle gives a uniform subset whatever order the previous user left behind.
        let mut deck: Vec<usize> = (0..self.steps).collect();
        for user in 0..self.users {
            let count = 1 + stream.below(most);
            for &step in stream.deal(&mut deck, count) {
                words[step][user / 64] |= 1 << (user % 64);
            }
        }
        words.into_iter().map(UserSet::from_words).collect()
    }

    /// The endless sequence of a kind's constraints. The kind's shape must fit the instance.
    pub(crate) fn constraints(&self, kind: Kind) -> impl Iterator<Item = Constraint> + '_ {
        let mut stream = self.stream(kind.stream_number());
        let mut deck: Vec<Step> = (0..self.steps).map(Step::new).collect();
        let (shapes, everyone) = (&self.shapes, UserSet::all(self.users));
        std::iter::repeat_with(move || {
            let mut scope = stream.deal(&mut deck, shapes.scope(kind)).to_vec();
            if kind != Kind::Ada {
                scope.sort_unstable();
            }
            let set_size = shapes.set_size(kind, self.users);
            match kind {
                Kind::Sod => Constraint::SeparationOfDuty { scope },
                Kind::Am3 => Constraint::AtMost { limit: shapes.am3_limit, scope },
                Kind::Sual => {
                    let super_users = stream.subset(&everyone, set_size);
                    Constraint::SuperUserAtLeast { limit: shapes.sual_limit, scope, super_users }
                }
                Kind::Wl => {
                    let mut unplaced = everyone.clone();
                    let teams = (0..shapes.wl_teams).map(|_| {
                        let team = stream.subset(&unplaced, set_size);
                        unplaced = unplaced.difference(&team);
                        team
                    });
                    Constraint::OneTeam { scope, teams: teams.collect() }
                }
                Kind::Ada => {
                    let if_users = stream.subset(&everyone, set_size);
                    let then_users = stream.subset(&everyone, set_size);
                    Constraint::AssignmentDependent { first: scope[0], second: scope[1], if_users, then_users }
                }
            }
        })
    }
}
