//! A family at one size: a recipe, and the entry whose count is to be found.

use crate::format::MAX_CONSTRAINTS;
use crate::generate::{ConstraintType, Constraints, Kind, Recipe, RecipeError};
use crate::model::{Instance, Plan};

/// The SoD count of the paper's other families: three quarters of family `sod`'s, rounded half up.
pub(crate) fn base_sod(sod_count: usize) -> usize {
    (3 * sod_count + 2) / 4
}

/// The recipe of one of the paper's families at a count. `blank` gives the size, seed, rule and shapes.
pub(crate) fn family_recipe(blank: &Recipe, family: Kind, base_sod: usize, count: usize) -> Recipe {
    let base = blank.clone().with(Kind::Am3, blank.steps).with(Kind::Sod, base_sod);
    let already = base.count(family);
    base.with(family, already + count)
}

/// Where the search gives up on a flat curve: at 4k² constraints, since so many SoD separate all but one pair in 3,000.
pub(super) fn usual_ceiling(steps: usize) -> usize {
    (4 * steps * steps).min(MAX_CONSTRAINTS / 2)
}

/// A recipe with one entry that grows. A count is the number of constraints added to those that the entry starts with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Growing {
    base: Recipe,
    entry: usize,
}

impl Growing {
    /// The recipe must have an entry at this position.
    pub fn new(base: Recipe, entry: usize) -> Self {
        Self { base, entry }
    }

    /// One of the paper's families. `blank` gives the size, seed, rule and shapes.
    pub fn paper(blank: &Recipe, family: Kind, base_sod: usize) -> Self {
        let mut base = family_recipe(blank, family, base_sod, 0);
        let entry = base.entry_for(family);
        Self { base, entry }
    }

    pub fn at(&self, count: usize) -> Recipe {
        self.base.clone().with_count(self.entry, self.count_at_start().saturating_add(count))
    }

    /// Whether the entry can grow at all.
    pub fn validate(&self) -> Result<(), RecipeError> {
        self.at(1).validate()
    }

    /// The usual ceiling, or the count at which every user has a capacity. It is lower if distinct scopes or the size
    /// limits run out first.
    pub fn ceiling(&self) -> usize {
        let wanted = match self.base.entries()[self.entry].constraint_type() {
            ConstraintType::Capacity => self.base.users,
            _ => usual_ceiling(self.base.steps),
        };
        let mut valid = 0;
        let mut too_many = wanted + 1;
        while valid + 1 < too_many {
            let middle = usize::midpoint(valid, too_many);
            if self.at(middle).validate().is_ok() {
                valid = middle;
            } else {
                too_many = middle;
            }
        }
        valid
    }

    /// An instance at a count, and the constraints that higher counts add to it.
    ///
    /// The growing entry's constraints come last, wherever the recipe lists it. So the constraints at a lower count
    /// are a prefix of those at a higher one, which is what resuming a search requires.
    pub(super) fn instance(&self, number: u64, count: usize) -> Result<GrowingInstance, RecipeError> {
        let others = self.base.clone().numbered(number).with_count(self.entry, 0);
        let instance = others.generate()?;
        let mut growing = GrowingInstance { further: others.constraints(self.entry, &instance), instance, count: 0 };
        for _ in 0..self.count_at_start() + count {
            growing.grow();
        }
        growing.count = count;
        Ok(growing)
    }

    fn count_at_start(&self) -> usize {
        self.base.entries()[self.entry].count()
    }
}

/// An instance that can be taken to the next count.
pub(super) struct GrowingInstance {
    pub instance: Instance,
    pub count: usize,
    further: Constraints,
}

impl GrowingInstance {
    /// Whether there is a plan from the count below, and the newest constraint allows it too.
    pub fn still_allows(&self, plan: Option<&Plan>) -> bool {
        plan.zip(self.instance.constraints().last()).is_some_and(|(plan, newest)| newest.holds(plan))
    }

    /// Adds the next constraint at the end. The count must be below the ceiling.
    pub fn grow(&mut self) {
        let constraint = self.further.next().expect("an entry has constraints up to its ceiling");
        self.instance.add(constraint).expect("a generated constraint fits its instance");
        self.count += 1;
    }
}
