//! The disjunctions that can hold in several ways: by an option, or by a condition that is false.
//!
//! Invariant: each such disjunction has one chosen way, and only that is in force. An option is in force through the
//! users that its steps *want*: those who are authorised, and whom every chosen option allows.

use std::collections::BTreeMap;

use super::counts::ScopeCounts;
use super::flaws::Flaws;
use crate::model::{AuthorisationFunction, Disjunction, Instance, Plan, Step, UserSet, distinct};
use crate::solve::sets::{self, SetId, SetTable};

pub(super) enum Way {
    /// This count holds.
    Count(usize),
    /// These steps keep to the users of an option.
    Restrict(Vec<usize>),
}

impl Way {
    pub fn restricted_steps(&self) -> &[usize] {
        match self {
            Self::Count(_) => &[],
            Self::Restrict(steps) => steps,
        }
    }
}

pub(super) struct DisjunctionChoice {
    pub ways: Vec<Way>,
    pub chosen: usize,
}

/// While a way is chosen, some step keeps to the users of a set.
#[derive(Clone, Copy)]
struct Demand {
    choice: usize,
    way: usize,
    users: SetId,
}

pub(super) struct Choices {
    pub all: Vec<DisjunctionChoice>,
    /// For each step, the disjunctions that name it and have more than one way.
    of_step: Vec<Vec<usize>>,
    demands: Vec<Vec<Demand>>,
    /// The users who are authorised for each step, then those of the demands.
    sets: SetTable,
    users: usize,
    is_hopeless: bool,
}

/// For each step, the users who satisfy one of the options by taking that step, whatever the other steps do.
fn sufficient_users(options: &[AuthorisationFunction]) -> BTreeMap<Step, UserSet> {
    let mut sufficient = BTreeMap::<Step, UserSet>::new();
    for option in options {
        if let [(steps, users)] = option.restrictions()
            && let [step] = steps[..]
        {
            let so_far = sufficient.entry(step).or_default();
            *so_far = so_far.union(users);
        }
    }
    sufficient
}

impl Choices {
    pub fn new(instance: &Instance) -> Self {
        let mut sets = SetTable::new(instance.user_count());
        for step in instance.steps() {
            sets.push(instance.authorised(step).words());
        }
        Self {
            all: Vec::new(),
            of_step: vec![Vec::new(); instance.step_count()],
            demands: vec![Vec::new(); instance.step_count()],
            sets,
            users: instance.user_count(),
            is_hopeless: false,
        }
    }

    /// Adds a disjunction, and chooses the way that the plan is nearest to.
    pub fn add(
        &mut self,
        disjunction: &Disjunction,
        plan: &Plan,
        block_of: &[usize],
        counts: &mut ScopeCounts,
        flaws: &mut Flaws,
    ) {
        let mut ways = Vec::new();
        let mut distances = Vec::new();
        for condition in &disjunction.conditions {
            let count = counts.add_negation(condition, block_of, flaws);
            ways.push(Way::Count(count));
            distances.push(counts.distance(count));
        }
        let sufficient = sufficient_users(&disjunction.options);
        for option in &disjunction.options {
            ways.push(self.add_option(option, ways.len(), &sufficient));
            let refusals = option
                .restrictions()
                .iter()
                .flat_map(|(steps, users)| steps.iter().filter(|&&step| !users.contains(plan.user(step))));
            distances.push(refusals.count());
        }
        let Some(chosen) = (0..ways.len()).min_by_key(|&way| distances[way]) else {
            self.is_hopeless = true;
            return;
        };
        if let Way::Count(count) = ways[chosen] {
            counts.set_in_force(count, true, flaws);
        }
        if ways.len() > 1 {
            for step in distinct(disjunction.steps()) {
                self.of_step[step.index()].push(self.all.len());
            }
        }
        self.all.push(DisjunctionChoice { ways, chosen });
    }

    /// An option also allows the users who would satisfy the disjunction anyway. So "if A then B" asks for B alone.
    fn add_option(&mut self, option: &AuthorisationFunction, way: usize, sufficient: &BTreeMap<Step, UserSet>) -> Way {
        let mut restricted = Vec::new();
        for (steps, users) in option.restrictions() {
            let mut plain = None;
            for step in steps {
                let users = match sufficient.get(step).map(|more| more.union(users)) {
                    Some(widened) if widened.len() == self.users => continue,
                    Some(widened) => self.sets.push(widened.words()),
                    None => *plain.get_or_insert_with(|| self.sets.push(users.words())),
                };
                self.demands[step.index()].push(Demand { choice: self.all.len(), way, users });
                restricted.push(step.index());
            }
        }
        Way::Restrict(distinct(restricted))
    }

    /// Whether some disjunction has no way at all.
    pub fn is_hopeless(&self) -> bool {
        self.is_hopeless
    }

    #[inline]
    pub fn of_step(&self, step: usize) -> &[usize] {
        &self.of_step[step]
    }

    /// Works out the users that a step wants, and returns the effort that this took.
    pub fn write_wanted(&self, step: usize, wanted: &mut [u64]) -> u64 {
        wanted.copy_from_slice(&self.sets[step]);
        for demand in &self.demands[step] {
            if self.all[demand.choice].chosen == demand.way {
                sets::intersect(wanted, self.sets.get(demand.users));
            }
        }
        ((1 + self.demands[step].len()) * (4 + wanted.len() / 2)) as u64
    }

    pub fn bytes(&self) -> usize {
        self.sets.bytes_in_use() + self.demands.iter().map(|demands| size_of_val(demands.as_slice())).sum::<usize>()
    }
}
