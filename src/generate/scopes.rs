//! Draws the scopes of an entry's constraints: within a window, and with or without repeats.

use std::collections::HashSet;

use fnv::FnvBuildHasher;

use super::stream::Stream;
use crate::model::Step;

/// The sets of `size` steps that lie within `window` consecutive ones.
#[derive(Clone, Copy, Debug)]
pub(super) struct ScopeSpace {
    pub steps: usize,
    pub size: usize,
    pub window: usize,
}

impl ScopeSpace {
    /// How many scopes there are, or `usize::MAX` if that is fewer.
    pub fn len(self) -> usize {
        // Those in the last window, and those that start at the first step of each earlier one.
        let in_last_window = binomial(self.window, self.size);
        let with_same_start = binomial(self.window - 1, self.size - 1);
        in_last_window.saturating_add(with_same_start.saturating_mul(self.steps - self.window))
    }

    fn windows(self) -> usize {
        self.steps - self.window + 1
    }

    /// How many windows hold a sorted scope. Its chance of being drawn is in proportion to this.
    fn windows_holding(self, scope: &[Step]) -> usize {
        let latest_start = scope[0].index().min(self.steps - self.window);
        let earliest_start = (scope[self.size - 1].index() + 1).saturating_sub(self.window);
        latest_start - earliest_start + 1
    }

    /// Visits every scope, sorted, in lexicographic order.
    fn for_each(self, mut visit: impl FnMut(&[Step])) {
        for first in 0..=self.steps - self.size {
            let end = self.steps.min(first + self.window);
            let mut scope: Vec<Step> = (first..first + self.size).map(Step::new).collect();
            loop {
                visit(&scope);
                let can_advance = |&position: &usize| scope[position].index() + self.size - position < end;
                let Some(position) = (1..self.size).rfind(can_advance) else { break };
                let next = scope[position].index() + 1;
                for (step, index) in scope[position..].iter_mut().zip(next..) {
                    *step = Step::new(index);
                }
            }
        }
    }
}

/// The ways to choose so many of the items, or `usize::MAX` if that is fewer.
fn binomial(items: usize, chosen: usize) -> usize {
    let mut ways = 1;
    for taken in 0..chosen.min(items - chosen) {
        let next = ways as u128 * (items - taken) as u128 / (taken + 1) as u128;
        let Ok(next) = usize::try_from(next) else { return usize::MAX };
        ways = next;
    }
    ways
}

/// A sequence of scopes, each with its steps in random order.
pub(super) struct Scopes {
    space: ScopeSpace,
    /// The positions within a window, in the order that the last draw left them.
    deck: Vec<Step>,
    repeats: Repeats,
}

enum Repeats {
    Allowed,
    /// A scope that was seen is drawn again. That gets slow as they run out, so it stops when half are seen.
    Redrawn {
        seen: HashSet<Vec<Step>, FnvBuildHasher>,
        half: usize,
    },
    /// The unseen scopes are listed, and drawn from the list with the same chances.
    Listed(Unseen),
}

impl Scopes {
    pub fn new(space: ScopeSpace, distinct: bool) -> Self {
        let repeats = if distinct {
            Repeats::Redrawn { seen: HashSet::default(), half: space.len().div_ceil(2) }
        } else {
            Repeats::Allowed
        };
        Self { space, deck: (0..space.window).map(Step::new).collect(), repeats }
    }

    /// The next scope. If they are distinct, one must be left.
    pub fn draw(&mut self, stream: &mut Stream) -> Vec<Step> {
        loop {
            match &mut self.repeats {
                Repeats::Allowed => return draw_any(self.space, &mut self.deck, stream),
                Repeats::Redrawn { seen, half } if seen.len() < *half => {
                    let scope = draw_any(self.space, &mut self.deck, stream);
                    let mut sorted = scope.clone();
                    sorted.sort_unstable();
                    if seen.insert(sorted) {
                        return scope;
                    }
                }
                Repeats::Redrawn { seen, .. } => self.repeats = Repeats::Listed(Unseen::list(self.space, seen)),
                Repeats::Listed(unseen) => {
                    let mut scope = unseen.take(self.space, stream);
                    stream.deal(&mut scope, self.space.size);
                    return scope;
                }
            }
        }
    }
}

fn draw_any(space: ScopeSpace, deck: &mut [Step], stream: &mut Stream) -> Vec<Step> {
    let start = if space.windows() > 1 { stream.below(space.windows()) } else { 0 };
    stream.deal(deck, space.size).iter().map(|position| Step::new(start + position.index())).collect()
}

/// The scopes that are still to be drawn. A scope's weight is the number of windows that hold it.
struct Unseen {
    scopes: Vec<Vec<Step>>,
    /// How many scopes have each weight, up to the greatest that any has.
    with_weight: Vec<usize>,
}

impl Unseen {
    fn list(space: ScopeSpace, seen: &HashSet<Vec<Step>, FnvBuildHasher>) -> Self {
        let mut scopes = Vec::new();
        let mut with_weight = vec![0; space.windows() + 1];
        space.for_each(|scope| {
            if !seen.contains(scope) {
                scopes.push(scope.to_vec());
                with_weight[space.windows_holding(scope)] += 1;
            }
        });
        Self { scopes, with_weight }
    }

    /// Picks scopes uniformly, and accepts one in proportion to its weight. Heavy scopes go first, so the greatest
    /// weight stays near the usual one and few picks are refused.
    fn take(&mut self, space: ScopeSpace, stream: &mut Stream) -> Vec<Step> {
        while self.with_weight.pop_if(|scopes| *scopes == 0).is_some() {}
        let greatest_weight = self.with_weight.len() - 1;
        loop {
            let picked = stream.below(self.scopes.len());
            let weight = space.windows_holding(&self.scopes[picked]);
            if stream.below(greatest_weight) < weight {
                self.with_weight[weight] -= 1;
                return self.scopes.swap_remove(picked);
            }
        }
    }
}
