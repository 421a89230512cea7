//! Seeded instances of every constraint type, close to the point where they stop having plans.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::super::settings::Settings;
use crate::model::{
    AuthorisationFunction, Condition, Constraint, CustomConstraint, Family, Instance, Plan, Step, User, UserSet,
};

/// A custom constraint that means what its authorisation family says.
#[derive(Debug)]
struct GivenAuthorisationFamily(Family);

impl CustomConstraint for GivenAuthorisationFamily {
    fn holds(&self, plan: &Plan) -> bool {
        self.0.allows(plan)
    }

    fn family(&self, _users: usize) -> Family {
        self.0.clone()
    }
}

pub struct Generator {
    random: ChaCha8Rng,
    steps: usize,
    users: usize,
    widest_scope: usize,
    /// Users are this far apart in number, so that their sets may span several words.
    spacing: usize,
    /// So many users in a row are in the same sets.
    twins: usize,
}

impl Generator {
    pub fn new(seed: u64, steps: RangeInclusive<usize>, users: RangeInclusive<usize>) -> Self {
        let random = ChaCha8Rng::seed_from_u64(seed);
        let mut generator = Self { random, steps: 0, users: 0, widest_scope: 0, spacing: 1, twins: 1 };
        generator.steps = generator.within(steps);
        generator.users = generator.within(users);
        generator.widest_scope = generator.steps.min(9);
        generator.spacing = generator.one_of(&[1, 1, 37]);
        generator.twins = generator.one_of(&[1, 1, 1, 2, 3]);
        generator
    }

    fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.random.next_u32() as usize % (range.end() - range.start() + 1)
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.within(0..=choices.len() - 1)]
    }

    fn user_set(&mut self, percent: usize) -> UserSet {
        let is_in: Vec<bool> = (0..self.users).map(|_| self.within(1..=100) <= percent).collect();
        (0..self.users).filter(|user| is_in[user / self.twins]).map(|user| User::new(user * self.spacing)).collect()
    }

    fn scope(&mut self, size: usize) -> Vec<Step> {
        let mut deck: Vec<Step> = (0..self.steps).map(Step::new).collect();
        (0..size.min(self.steps)).map(|_| deck.swap_remove(self.within(0..=deck.len() - 1))).collect()
    }

    /// A scope with a limit that is seldom trivial.
    fn bound(&mut self) -> (usize, Vec<Step>) {
        let size = self.within(2..=self.widest_scope.max(2));
        let limit = match self.within(0..=30) {
            0 => self.within(0..=size),
            _ => self.within(size / 2..=size - 1).min(self.users),
        };
        (limit, self.scope(size))
    }

    fn function(&mut self) -> AuthorisationFunction {
        (0..self.within(1..=2)).fold(AuthorisationFunction::unrestricted(), |function, _| {
            let size = self.within(1..=2);
            function.restrict(&self.scope(size), self.user_set(60))
        })
    }

    fn functions(&mut self, count: RangeInclusive<usize>) -> Vec<AuthorisationFunction> {
        (0..self.within(count)).map(|_| self.function()).collect()
    }

    fn condition(&mut self) -> Condition {
        let (limit, scope) = self.bound();
        self.one_of(&[Condition::at_most_blocks, Condition::more_blocks_than])(limit, &scope)
    }

    fn capacity(&mut self, user: usize) -> Constraint {
        let even_share = self.steps.div_ceil(self.users);
        Constraint::Capacity {
            user: User::new(user * self.spacing),
            limit: self.within(even_share - 1..=even_share + 2),
        }
    }

    pub fn constraint(&mut self) -> Constraint {
        let (limit, scope) = self.bound();
        match self.within(0..=19) {
            0..=5 => Constraint::SeparationOfDuty { scope: self.scope(2) },
            6 => Constraint::SeparationOfDuty { scope: self.scope(limit.min(4)) },
            7 => Constraint::BindingOfDuty { scope: self.scope(limit.min(2)) },
            8..=11 => Constraint::AtMost { limit, scope },
            12 => Constraint::AtLeast { limit, scope },
            13 => Constraint::SuperUserAtLeast { limit, scope, super_users: self.user_set(60) },
            14 => Constraint::OneTeam { scope: self.scope(3), teams: (0..3).map(|_| self.user_set(60)).collect() },
            15 => Constraint::AssignmentDependent {
                first: self.scope(1)[0],
                second: self.scope(1)[0],
                if_users: self.user_set(50),
                then_users: self.user_set(50),
            },
            16 => {
                let user = self.within(0..=self.users - 1);
                self.capacity(user)
            }
            17 => Constraint::AnyOf { options: self.functions(1..=4) },
            _ => {
                let conditions = (0..self.within(1..=3)).map(|_| self.condition()).collect();
                Constraint::Custom(Arc::new(GivenAuthorisationFamily(Family::when(conditions, self.functions(0..=2)))))
            }
        }
    }

    /// An instance that has authorisations, and sometimes a capacity for everyone or many separations.
    pub fn start(&mut self, densities: &[usize]) -> Instance {
        let percent = self.one_of(densities);
        let steps = 0..self.steps;
        let some_users = |_| std::iter::repeat_with(|| self.user_set(percent)).find(|set| !set.is_empty()).unwrap();
        let authorised = steps.map(some_users).collect();
        let mut instance = Instance::new(self.users * self.spacing, authorised).unwrap();
        let constraints = match self.within(0..=3) {
            0 => (0..self.users).map(|user| self.capacity(user)).collect(),
            1 => (0..3 * self.steps / 2).map(|_| Constraint::SeparationOfDuty { scope: self.scope(2) }).collect(),
            _ => Vec::new(),
        };
        for constraint in constraints {
            instance.add(constraint).unwrap();
        }
        instance
    }

    /// Each setting is as usual, or small enough to matter in a small instance.
    pub(in super::super) fn settings(&mut self) -> Settings {
        let usual = Settings::default();
        let room = self.one_of(&[usual.first_room, 4]);
        Settings {
            most_clauses_for_bound: self.one_of(&[usual.most_clauses_for_bound, 0]),
            widest_at_most_with_pairs: self.one_of(&[usual.widest_at_most_with_pairs, 5, 0]),
            widest_at_least_with_pairs: self.one_of(&[usual.widest_at_least_with_pairs, 0]),
            crowd_effort: self.one_of(&[usual.crowd_effort, 4]),
            most_listed_users: self.one_of(&[usual.most_listed_users, usual.most_listed_users, 3, 0]),
            blame_to_list: self.one_of(&[usual.blame_to_list, 1]),
            shortest_run: self.one_of(&[usual.shortest_run, 1]),
            first_room: room,
            most_room: 10 * room,
            ..usual
        }
    }
}
