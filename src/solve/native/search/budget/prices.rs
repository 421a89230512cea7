//! The constraints that the search within a budget knows, and what breaking each costs.

use super::super::problem::is_small_at_most;
use crate::model::{Billionths, Constraint, Family, Instance, RepairWeights};
use crate::solve::sets::{Bits, FixedArray};

/// The price of what is hard. No budget reaches it, and sums of it do not overflow.
pub(super) const PRICELESS: Billionths = Billionths::MAX >> 32;

pub(super) struct Prices {
    /// For two steps: the SoD constraints that giving them one user would break.
    of_pairs: Vec<[Billionths; 64]>,
    /// By step: the steps with which it has such a price.
    pub partners: FixedArray<Bits<1>, 1>,
    /// In the order of the problem's small at-most constraints.
    pub of_at_most: Vec<Billionths>,
    pub of_grant: Billionths,
    /// The least of all these. It is not 0.
    pub cheapest: Billionths,
}

impl Prices {
    /// The prices, and the constraints that they are for. Grants must not be free.
    pub fn of(instance: &Instance, weights: &RepairWeights) -> (Self, Family) {
        let of_grant = weights.of_grant().billionths().unwrap_or(PRICELESS);
        let mut prices = Self {
            of_pairs: vec![[0; 64]; instance.step_count()],
            partners: FixedArray::filled(Bits::EMPTY),
            of_at_most: Vec::new(),
            of_grant,
            cheapest: of_grant,
        };
        let mut known = Family::unrestricted();
        for (position, constraint) in instance.constraints().iter().enumerate() {
            let price = weights.of_constraint(position).billionths().unwrap_or(PRICELESS);
            let family = || constraint.family(instance.user_count());
            match constraint {
                _ if price == 0 => continue,
                Constraint::SeparationOfDuty { scope } if scope.len() == 2 && scope[0] != scope[1] => {
                    prices.add_pair([scope[0].index(), scope[1].index()], price);
                }
                Constraint::AtMost { .. }
                    if prices.of_at_most.len() < 64 && family().disjunctions.iter().any(is_small_at_most) =>
                {
                    prices.of_at_most.push(price);
                }
                _ => continue,
            }
            prices.cheapest = prices.cheapest.min(price);
            known.intersect(family());
        }
        (prices, known)
    }

    fn add_pair(&mut self, [first, second]: [usize; 2], price: Billionths) {
        for (step, other) in [(first, second), (second, first)] {
            self.of_pairs[step][other] += price;
            self.partners[step].insert(other);
        }
    }

    /// The price of the SoD constraints between two sets of steps.
    #[inline(always)]
    pub fn across(&self, first: Bits<1>, second: Bits<1>) -> Billionths {
        let mut price = 0;
        for step in first {
            for other in self.partners[step] & second {
                price += self.of_pairs[step][other];
            }
        }
        price
    }
}
