//! The changes that a repair may pay for, and the instances that making them gives.

use std::cmp::Reverse;

use crate::model::{Billionths, Instance, Plan, RepairWeights, UserSet, Violation, Weight, violations};

/// A change tolerates one violation: it waives a constraint, or lets anyone do a step. Those that have a price are
/// known by their numbers. Those that are free are always made.
pub(super) struct Changes<'a> {
    pub instance: &'a Instance,
    pub weights: &'a RepairWeights,
    priced: Vec<Violation>,
    /// By number.
    pub prices: Vec<Billionths>,
    free: Vec<Violation>,
    pub cheapest: Billionths,
    /// Every cost is a multiple of this.
    unit: Billionths,
}

impl<'a> Changes<'a> {
    pub fn new(instance: &'a Instance, weights: &'a RepairWeights) -> Self {
        let restricted = instance.steps().filter(|&step| instance.authorised(step).len() < instance.user_count());
        let waivers = (0..instance.constraints().len()).map(Violation::Constraint);
        let mut changes =
            Self { instance, weights, priced: Vec::new(), prices: Vec::new(), free: Vec::new(), cheapest: 1, unit: 0 };
        for change in restricted.map(Violation::Unauthorised).chain(waivers) {
            match changes.weight_of(change).billionths() {
                None => {}
                Some(0) => changes.free.push(change),
                Some(price) => {
                    changes.priced.push(change);
                    changes.prices.push(price);
                    changes.unit = greatest_common_divisor(price, changes.unit);
                }
            }
        }
        changes.unit = changes.unit.max(1);
        changes.cheapest = changes.prices.iter().copied().min().unwrap_or(1);
        changes
    }

    fn weight_of(&self, violation: Violation) -> Weight {
        match violation {
            Violation::Constraint(position) => self.weights.of_constraint(position),
            Violation::Unauthorised(_) => self.weights.of_grant(),
            Violation::WrongLength => Weight::HARD,
        }
    }

    pub fn has_free_ones(&self) -> bool {
        !self.free.is_empty()
    }

    /// The least that a plan can cost if it costs more than so much.
    pub fn next_cost_after(&self, cost: Billionths) -> Billionths {
        ((cost / self.unit + 1) * self.unit).max(self.cheapest)
    }

    /// The most that a plan can cost if it costs less than so much.
    pub fn last_cost_before(&self, cost: Billionths) -> Billionths {
        cost.saturating_sub(1) / self.unit * self.unit
    }

    /// By the plan checker. A plan that breaks something hard costs more than any other.
    pub fn cost_of(&self, plan: &Plan) -> Billionths {
        let prices = violations(self.instance, plan).into_iter().map(|it| self.weight_of(it).billionths());
        prices.sum::<Option<_>>().unwrap_or(Billionths::MAX)
    }

    /// The numbers of the changes that a plan needs, in ascending order.
    pub fn made_by(&self, plan: &Plan) -> Vec<usize> {
        // Both lists have the steps first, and ascend.
        let mut needed = violations(self.instance, plan)
            .into_iter()
            .filter(|&it| self.weight_of(it).billionths() > Some(0))
            .peekable();
        (0..self.priced.len()).filter(|&number| needed.next_if_eq(&self.priced[number]).is_some()).collect()
    }

    pub fn dearest_first(&self) -> Vec<usize> {
        let mut numbers: Vec<usize> = (0..self.priced.len()).collect();
        numbers.sort_by_key(|&number| Reverse(self.prices[number]));
        numbers
    }

    /// The numbers of all but these.
    pub fn all_but(&self, numbers: &[usize]) -> Vec<usize> {
        let mut is_left = vec![true; self.priced.len()];
        for &number in numbers {
            is_left[number] = false;
        }
        (0..is_left.len()).filter(|&number| is_left[number]).collect()
    }

    /// The instance once these changes are made.
    pub fn making(&self, numbers: &[usize]) -> Instance {
        self.tolerating(
            &numbers.iter().map(|&number| self.priced[number]).chain(self.free.iter().copied()).collect::<Vec<_>>(),
        )
    }

    /// The instance once all other changes are made.
    pub fn refusing(&self, numbers: &[usize]) -> Instance {
        self.making(&self.all_but(numbers))
    }

    /// The instance in which a plan with these violations is valid.
    pub fn tolerating(&self, tolerated: &[Violation]) -> Instance {
        let mut is_kept = vec![true; self.instance.constraints().len()];
        for violation in tolerated {
            if let Violation::Constraint(position) = violation {
                is_kept[*position] = false;
            }
        }
        let mut instance = self.instance.with_only((0..is_kept.len()).filter(|&position| is_kept[position]));
        for violation in tolerated {
            if let Violation::Unauthorised(step) = violation {
                instance.set_authorised(*step, UserSet::all(instance.user_count()));
            }
        }
        instance
    }
}

fn greatest_common_divisor(first: Billionths, second: Billionths) -> Billionths {
    if second == 0 { first } else { greatest_common_divisor(second, first % second) }
}
