//! Demands: lower bounds on the users of some steps.

use std::cmp::Reverse;

use super::facts::{Bound, Facts, Steps};
use crate::model::{User, UserSet};

/// In every valid plan, these steps have at least so many users.
#[derive(Clone, Debug)]
pub(crate) struct Demand {
    pub steps: Steps,
    pub users: usize,
    pub grounds: Grounds,
}

/// Why a demand holds.
#[derive(Clone, Debug)]
pub(crate) enum Grounds {
    /// SoD keeps every two of the steps apart.
    Clique,
    /// The steps are in the scope of this at-least constraint, whose other steps bring one user each at most.
    AtLeast(Bound),
    /// These demands have no step in common. A user's *share* is how many of them the user can serve, and it takes so
    /// many users for the shares to add up. The last of those users has the share `least_share`.
    Load { groups: Vec<Demand>, least_share: usize },
    /// These demands have no user in common, so they add up.
    Sum(Vec<Demand>),
}

/// A way to split steps into groups, each with a demand of its own.
#[derive(Clone, Copy)]
pub(super) enum Grouping {
    /// The scopes of SoD constraints, the largest first, and then cliques of the other steps.
    Cliques,
    /// The same with the scopes of all at-least constraints.
    Scopes,
}

impl Grouping {
    pub const ALL: [Self; 2] = [Self::Cliques, Self::Scopes];

    pub fn of(self, mut steps: Steps, facts: &Facts) -> Vec<Demand> {
        facts.spend(facts.at_least.len());
        let mut groups = Vec::new();
        // Whole scopes go first, so that one which overlaps two others does not cut them up.
        for must_be_whole in [true, false] {
            for &bound in facts.at_least.iter().filter(|bound| matches!(self, Self::Scopes) || is_clique(bound)) {
                let group = Demand::of_bound(bound, steps).filter(|group| group.users > 1);
                if let Some(group) = group.filter(|group| !must_be_whole || group.steps == bound.scope) {
                    steps &= !group.steps;
                    groups.push(group);
                }
            }
        }
        groups.extend(facts.disjoint_cliques(steps).into_iter().map(Demand::of_clique));
        groups
    }
}

fn is_clique(bound: &Bound) -> bool {
    bound.limit == bound.scope.len()
}

impl Demand {
    pub fn of_clique(steps: Steps) -> Self {
        Self { steps, users: steps.len(), grounds: Grounds::Clique }
    }

    /// What an at-least constraint demands of some steps, unless its other steps could bring all its users.
    pub(super) fn of_bound(bound: Bound, steps: Steps) -> Option<Self> {
        let users = bound.limit.checked_sub((bound.scope & !steps).len()).filter(|&users| users > 0)?;
        let grounds = if is_clique(&bound) { Grounds::Clique } else { Grounds::AtLeast(bound) };
        Some(Self { steps: bound.scope & steps, users, grounds })
    }

    /// What is left of a clique's or an at-least constraint's demand on fewer steps.
    pub(super) fn within(&self, steps: Steps) -> Option<Self> {
        let whole = Bound { scope: self.steps, limit: self.users };
        Self::of_bound(if let Grounds::AtLeast(bound) = self.grounds { bound } else { whole }, self.steps & steps)
    }

    /// If all shares together fall short, this demands more users than may do the steps.
    pub(super) fn of_load(groups: Vec<Self>, facts: &Facts) -> Self {
        let mut shares: Vec<usize> = Self::shares(&groups, facts).into_iter().map(|(_, share)| share).collect();
        shares.sort_unstable_by_key(|&share| Reverse(share));
        let mut unserved: usize = groups.iter().map(|group| group.users).sum();
        let mut users = 0;
        let mut least_share = 1;
        for share in shares {
            if unserved == 0 {
                break;
            }
            (users, least_share, unserved) = (users + 1, share, unserved.saturating_sub(share));
        }
        let steps = groups.iter().fold(Steps::EMPTY, |steps, group| steps | group.steps);
        Self { steps, users: users + unserved.div_ceil(least_share), grounds: Grounds::Load { groups, least_share } }
    }

    /// For each user who may do one of their steps: how many of the groups the user can serve.
    pub fn shares(groups: &[Self], facts: &Facts) -> Vec<(User, usize)> {
        let mut served: Vec<usize> = Vec::new();
        for users in groups.iter().map(|group| facts.users_of(group.steps)) {
            facts.spend(users.len());
            served.resize(served.len().max(users.last().map_or(0, |last| last.index() + 1)), 0);
            users.iter().for_each(|user| served[user.index()] += 1);
        }
        let able = (0..).map(User::new).zip(served).filter(|&(_, groups)| groups > 0);
        able.map(|(user, groups)| (user, groups.min(facts.capacity_of(user)))).collect()
    }

    /// The greatest demand that is found among some steps.
    pub(super) fn greatest(steps: Steps, facts: &Facts) -> Self {
        let parts: Vec<Self> = components(steps, facts).into_iter().map(|part| Self::undivided(part, facts)).collect();
        let users = parts.iter().map(|part| part.users).sum();
        let of_parts = Self { steps, users, grounds: Grounds::Sum(parts) };
        Self::of_bounds(steps, facts).filter(|across_parts| across_parts.users >= users).unwrap_or(of_parts)
    }

    fn undivided(steps: Steps, facts: &Facts) -> Self {
        let of_clique = Self::of_clique(facts.clique_among(steps));
        let of_loads = Grouping::ALL.map(|grouping| Self::of_load(grouping.of(steps, facts), facts));
        let others = Self::of_bounds(steps, facts).into_iter().chain(of_loads);
        others.fold(of_clique, |best, other| if other.users > best.users { other } else { best })
    }

    fn of_bounds(steps: Steps, facts: &Facts) -> Option<Self> {
        facts.spend(facts.at_least.len());
        facts.at_least.iter().filter_map(|&bound| Self::of_bound(bound, steps)).max_by_key(|demand| demand.users)
    }
}

/// Splits the steps as finely as it can, so that nobody may do steps of two parts.
fn components(steps: Steps, facts: &Facts) -> Vec<Steps> {
    let mut parts: Vec<(Steps, UserSet)> = Vec::new();
    for step in steps {
        facts.spend(1 + parts.len());
        let own = &facts.users[step];
        let joined = parts.extract_if(.., |(_, users)| !users.intersection(own).is_empty());
        let part = joined.fold((Steps::single(step), own.clone()), |(steps, users), (more_steps, more_users)| {
            (steps | more_steps, users.union(&more_users))
        });
        parts.push(part);
    }
    parts.into_iter().map(|(steps, _)| steps).collect()
}
