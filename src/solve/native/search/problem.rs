//! What the search needs to know about an instance, worked out from its authorisation family alone.
//!
//! Each disjunction becomes the cheapest thing that expresses it: steps to keep apart, steps to merge,
//! a small at-most constraint, or else a general disjunction. Options are numbered in the order of their constraints,
//! so adding a constraint leaves earlier numbers unchanged.

use std::ops::Range;

use super::at_most::{POSITIONS, Scope};
use super::colouring::ClassGraph;
use crate::model::{Condition, Disjunction, Family, Instance, Step, UserSet};
use crate::solve::native::capacities::Capacities;
use crate::solve::sets::{Arena, Bits, FixedArray, SetId};

/// "The scope meets at most `limit` blocks."
#[derive(Clone, Copy)]
pub(super) struct Bound<const W: usize> {
    pub scope: Bits<W>,
    pub limit: usize,
}

/// "These steps go to some of these users."
#[derive(Clone, Copy)]
pub(super) struct Restriction<const W: usize> {
    pub steps: Bits<W>,
    pub users: SetId,
}

/// One authorisation function on a disjunction's list.
pub(super) struct DisjunctionOption<const W: usize> {
    pub disjunction: usize,
    pub restrictions: Vec<Restriction<W>>,
}

/// Once merging has made all `triggers` true, one of the `escapes` must become true or one of the `options` hold.
pub(super) struct GeneralDisjunction<const W: usize> {
    /// Every step that the disjunction mentions.
    pub scope: Bits<W>,
    pub triggers: Vec<Bound<W>>,
    pub escapes: Vec<Bound<W>>,
    pub options: Range<usize>,
}

pub(super) struct Problem<const W: usize, const C: usize> {
    pub steps: usize,
    pub users: usize,
    /// For each step, a step of the instance that it stands for.
    pub original_steps: FixedArray<u16, W>,
    /// By step.
    pub authorised: Vec<SetId>,
    /// For each step, those that must have another user.
    pub apart: FixedArray<Bits<W>, W>,
    pub bound_together: Vec<(usize, usize)>,
    /// The small at-most constraints, of which there are `small_count`.
    pub small: FixedArray<Scope, C>,
    pub small_count: usize,
    pub disjunctions: Vec<GeneralDisjunction<W>>,
    pub options: Vec<DisjunctionOption<W>>,
    pub capacities: Capacities,
    pub class_graphs: Vec<ClassGraph>,
    /// Whether a state may have paid to break constraints and authorisations.
    pub is_priced: bool,
}

/// Whether the disjunction is an at-most constraint that `at_most` can handle.
pub(super) fn is_small_at_most(disjunction: &Disjunction) -> bool {
    let small = |only: &Condition| !only.at_most && only.limit > 1 && only.scope.len() <= POSITIONS.min(only.limit + 2);
    disjunction.options.is_empty() && matches!(disjunction.conditions.as_slice(), [only] if small(only))
}

fn bits<const W: usize>(steps: &[Step]) -> Bits<W> {
    steps.iter().map(|step| step.index()).collect()
}

impl<const W: usize, const C: usize> Problem<W, C> {
    pub fn new(instance: &Instance, constraints: &Family, arena: &mut Arena) -> Self {
        let mut problem = Self::blank(instance.step_count(), instance.user_count());
        problem.authorised = instance.steps().map(|step| arena.store(instance.authorised(step))).collect();
        for disjunction in &constraints.disjunctions {
            problem.add(disjunction, arena);
        }
        problem.capacities = Capacities::new(instance, constraints, |users| arena.store(users));
        problem.class_graphs = ClassGraph::all_of(constraints, arena);
        problem
    }

    /// A problem that has no constraints, and lacks its authorisations.
    pub fn blank(steps: usize, users: usize) -> Self {
        let mut original_steps = FixedArray::filled(0);
        for step in (0..).take(steps) {
            original_steps[usize::from(step)] = step;
        }
        Self {
            steps,
            users,
            original_steps,
            authorised: Vec::new(),
            apart: FixedArray::filled(Bits::EMPTY),
            bound_together: Vec::new(),
            small: FixedArray::filled(Scope::default()),
            small_count: 0,
            disjunctions: Vec::new(),
            options: Vec::new(),
            capacities: Capacities::default(),
            class_graphs: Vec::new(),
            is_priced: false,
        }
    }

    pub fn small_scopes(&self) -> impl Iterator<Item = Scope> {
        (0..self.small_count).map(|constraint| self.small[constraint])
    }

    fn add(&mut self, disjunction: &Disjunction, arena: &mut Arena) {
        match (disjunction.conditions.as_slice(), disjunction.options.is_empty()) {
            ([only], true) if only.at_most && only.limit + 1 == only.scope.len() => {
                let scope = bits(&only.scope);
                for step in scope {
                    self.apart[step] |= scope & !Bits::single(step);
                }
            }
            ([only], true) if !only.at_most && only.limit == 1 => {
                self.bound_together.extend(only.scope.windows(2).map(|pair| (pair[0].index(), pair[1].index())));
            }
            ([only], _) if is_small_at_most(disjunction) && self.small_count < 64 * C => {
                let short = |number: usize| u16::try_from(number).expect("MAX_STEPS fits in 16 bits");
                let steps = std::array::from_fn(|at| short(only.scope.get(at).unwrap_or(&only.scope[0]).index()));
                let len = only.scope.len();
                self.small[self.small_count] = Scope { steps, len, needs_two: len == only.limit + 2 };
                self.small_count += 1;
            }
            _ => self.add_general(disjunction, arena),
        }
    }

    fn add_general(&mut self, disjunction: &Disjunction, arena: &mut Arena) {
        let bounds = |at_most: bool| {
            let chosen = disjunction.conditions.iter().filter(move |condition| condition.at_most == at_most);
            chosen.map(|condition| Bound { scope: bits(&condition.scope), limit: condition.limit }).collect()
        };
        let first_option = self.options.len();
        for function in &disjunction.options {
            let store =
                |(steps, users): &(Vec<Step>, UserSet)| Restriction { steps: bits(steps), users: arena.store(users) };
            let restrictions = function.restrictions().iter().map(store).collect();
            self.options.push(DisjunctionOption { disjunction: self.disjunctions.len(), restrictions });
        }
        self.disjunctions.push(GeneralDisjunction {
            scope: disjunction.steps().map(Step::index).collect(),
            triggers: bounds(true),
            escapes: bounds(false),
            options: first_option..self.options.len(),
        });
    }
}
