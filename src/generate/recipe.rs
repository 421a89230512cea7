//! The recipe: all that determines a generated instance.

use super::attributes::DrawnAttribute;
use super::authorisations::Authorisations;
use super::constraints::Constraints;
use super::entry::{Entry, Shape};
use super::error::{Cause, RecipeError};
use super::names::{ConstraintType, Kind, Rule};
use super::shapes::Shapes;
use super::stream::Stream;
use crate::format::{MAX_CONSTRAINTS, MAX_SCOPE_STEPS, check_set_memory, sets_by_attribute};
use crate::model::{Instance, InvalidInstance, MAX_STEPS};

const AUTHORISATION_STREAM: u64 = 0;

/// Everything that determines a generated instance.
///
/// It prints as one line, and is read back from that line with [`str::parse`]. The `recipe` column of runs.csv holds
/// such lines.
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
    /// The most steps that a user has under uniform authorisations, unless they state it.
    pub rule: Rule,
    /// Scope sizes, limits and set sizes, for the entries that do not state them.
    pub shapes: Shapes,
    authorisations: Authorisations,
    attributes: Vec<DrawnAttribute>,
    entries: Vec<Entry>,
}

impl Recipe {
    /// A recipe with the paper's authorisations and no constraints.
    #[must_use]
    pub fn new(steps: usize, users: usize) -> Self {
        Self {
            steps,
            users,
            seed: 1,
            instance: 0,
            rule: Rule::default(),
            shapes: Shapes::default(),
            authorisations: Authorisations::default(),
            attributes: Vec::new(),
            entries: Vec::new(),
        }
    }

    /// This recipe with so many constraints of a kind. It sets the count of the first entry of that type. If there is
    /// none, one is put where the paper's instances have it.
    #[must_use]
    pub fn with(mut self, kind: Kind, count: usize) -> Self {
        let position = self.entry_for(kind);
        self.entries[position].count = count;
        // Having none of a kind is the same as never having had any. But a later entry's stream depends on this one.
        let is_only_entry = self.entries_of(kind.into()).count() == 1;
        if is_only_entry && self.entries[position] == Entry::new(kind.into(), 0) {
            self.entries.remove(position);
        }
        self
    }

    /// This recipe with another entry after its others.
    #[must_use]
    pub fn with_entry(mut self, entry: Entry) -> Self {
        self.entries.push(entry);
        self
    }

    /// This recipe with an attribute, whose value for each user is uniform from 1 to `classes`.
    #[must_use]
    pub fn with_attribute(mut self, name: impl Into<String>, classes: usize) -> Self {
        self.attributes.push(DrawnAttribute { name: name.into(), classes });
        self
    }

    /// The name of each of its attributes, and the number of its classes.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, usize)> {
        self.attributes.iter().map(|attribute| (attribute.name.as_str(), attribute.classes))
    }

    /// This recipe with another authorisation model.
    #[must_use]
    pub fn authorised_by(self, authorisations: Authorisations) -> Self {
        Self { authorisations, ..self }
    }

    /// This recipe with another instance number.
    #[must_use]
    pub fn numbered(self, instance: u64) -> Self {
        Self { instance, ..self }
    }

    /// How many constraints of a kind it has, in all its entries of that type that go by no attribute.
    #[must_use]
    pub fn count(&self, kind: Kind) -> usize {
        self.entries_of(kind.into()).map(Entry::count).fold(0, usize::saturating_add)
    }

    /// Its authorisation model.
    #[must_use]
    pub fn authorisations(&self) -> &Authorisations {
        &self.authorisations
    }

    /// Its constraint entries, in the order in which the instance lists their constraints.
    #[must_use]
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The instance.
    ///
    /// # Errors
    /// If it is past a size limit, if it needs more steps, users or scopes than there are, or if its rights file
    /// cannot be read or has changed.
    pub fn generate(&self) -> Result<Instance, RecipeError> {
        self.validate()?;
        let mut stream = self.stream(AUTHORISATION_STREAM);
        let authorised = self.authorisations.draw(self.rule, self.steps, self.users, &mut stream)?;
        let mut instance = Instance::new(self.users, authorised).map_err(Cause::Size)?;
        for attribute in &self.attributes {
            instance
                .add_attribute(attribute.draw(self.users, self.stream(attribute.stream_number())))
                .map_err(Cause::Size)?;
        }
        for (position, entry) in self.entries.iter().enumerate().filter(|(_, entry)| entry.count > 0) {
            for constraint in self.constraints(position, &instance).take(entry.count) {
                instance.add(constraint).map_err(Cause::Size)?;
            }
        }
        Ok(instance)
    }

    /// Finds all that keeps the recipe from giving an instance, except what depends on the users drawn from a rights
    /// file.
    pub(crate) fn validate(&self) -> Result<(), RecipeError> {
        Instance::check_size(self.steps, self.users).map_err(Cause::Size)?;
        self.authorisations.check(self.rule, self.steps, self.users)?;
        for (position, attribute) in self.attributes.iter().enumerate() {
            attribute.check(&self.attributes[..position])?;
        }
        let mut bounded_steps: usize = 0;
        let mut constraints: usize = 0;
        let mut scope_steps: usize = 0;
        let mut sets = self.steps;
        check_set_memory(sets, self.users).map_err(Cause::TooMuchMemory)?;
        for (position, entry) in self.entries.iter().enumerate() {
            let in_entry = |cause| RecipeError::in_entry(position, cause);
            constraints = constraints.saturating_add(entry.count);
            if constraints > MAX_CONSTRAINTS {
                return Err(in_entry(Cause::TooManyConstraints));
            }
            let shape = self.shape(entry);
            entry.check(&shape).map_err(in_entry)?;
            scope_steps = scope_steps.saturating_add(entry.count.saturating_mul(shape.scopes.size));
            if scope_steps > MAX_SCOPE_STEPS {
                return Err(in_entry(Cause::ScopesTooLarge(scope_steps)));
            }
            let classes = self.classes_of(entry).map_err(in_entry)?;
            if classes > 0 && shape.scopes.size > 2 && entry.constraint_type() != ConstraintType::Bod {
                bounded_steps += self.steps.min(entry.count * shape.scopes.size);
            }
            if self.steps + bounded_steps.min(self.steps * self.attributes.len()) > MAX_STEPS {
                return Err(in_entry(Cause::Size(InvalidInstance::TooManyBoundedSteps)));
            }
            sets = sets.saturating_add(entry.count.saturating_mul(shape.user_sets + sets_by_attribute(classes)));
            check_set_memory(sets, self.users).map_err(|message| in_entry(Cause::TooMuchMemory(message)))?;
        }
        Ok(())
    }

    /// The most classes that an entry's attribute can have, or 0 if it goes by none.
    fn classes_of(&self, entry: &Entry) -> Result<usize, Cause> {
        let Some(name) = entry.attribute() else { return Ok(0) };
        let attribute = self.attributes.iter().find(|attribute| attribute.is_named(name));
        Ok(attribute.ok_or_else(|| Cause::UnknownAttribute(name.into()))?.classes.min(self.users))
    }

    /// The position of the first entry of a kind's type. If there is none, an empty one is added.
    pub(crate) fn entry_for(&mut self, kind: Kind) -> usize {
        let constraint = ConstraintType::from(kind);
        if let Some(position) = self.entries.iter().position(|entry| entry.stream_kind() == (constraint, false)) {
            return position;
        }
        let rank = |constraint| Kind::LISTED.iter().position(|&kind| ConstraintType::from(kind) == constraint);
        let first_later = self.entries.iter().position(|entry| rank(entry.constraint_type()) > rank(constraint));
        let position = first_later.unwrap_or(self.entries.len());
        self.entries.insert(position, Entry::new(constraint, 0));
        position
    }

    /// This recipe with another count in the entry at a position.
    pub(crate) fn with_count(mut self, position: usize, count: usize) -> Self {
        self.entries[position].count = count;
        self
    }

    /// The constraints of the entry at a position, however many it counts. The recipe must be valid with at least one,
    /// and `instance` must have its attributes.
    pub(crate) fn constraints(&self, position: usize, instance: &Instance) -> Constraints {
        let entry = &self.entries[position];
        let (constraint, goes_by_attribute) = entry.stream_kind();
        let earlier =
            self.entries[..position].iter().filter(|other| other.stream_kind() == entry.stream_kind()).count();
        let attribute = entry.attribute().and_then(|name| instance.attribute(name)).cloned();
        Constraints::new(
            self.shape(entry),
            self.stream(constraint.stream_number(goes_by_attribute, earlier)),
            attribute,
        )
    }

    fn entries_of(&self, constraint: ConstraintType) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(move |entry| entry.stream_kind() == (constraint, false))
    }

    fn shape(&self, entry: &Entry) -> Shape {
        entry.shape(&self.shapes, self.steps, self.users)
    }

    fn stream(&self, number: u64) -> Stream {
        Stream::new([self.seed, self.steps as u64, self.users as u64, self.instance], number)
    }
}
