//! Draws an entry's constraints, one after the other.

use super::entry::Shape;
use super::names::ConstraintType;
use super::scopes::Scopes;
use super::stream::{LazyShuffle, Stream};
use crate::model::{Attribute, ClassCount, Constraint, Step, User, UserSet};

/// The constraints of an entry at every count: those at a count are the first so many. The sequence ends only when
/// distinct scopes, or users to give a capacity, run out.
pub(crate) struct Constraints {
    shape: Shape,
    stream: Stream,
    scopes: Scopes,
    /// Those who have no capacity yet.
    unbound_users: LazyShuffle,
    everyone: UserSet,
    remaining: usize,
    attribute: Option<Attribute>,
}

impl Constraints {
    /// The shape must have passed its entry's check.
    pub(super) fn new(shape: Shape, stream: Stream, attribute: Option<Attribute>) -> Self {
        Self {
            attribute,
            shape,
            stream,
            scopes: Scopes::new(shape.scopes, shape.distinct && shape.constraint.has_scope()),
            unbound_users: LazyShuffle::new(shape.users),
            everyone: if shape.user_sets > 0 { UserSet::all(shape.users) } else { UserSet::new() },
            remaining: shape.most_constraints(),
        }
    }

    fn scope(&mut self) -> Vec<Step> {
        let mut scope = self.scopes.draw(&mut self.stream);
        scope.sort_unstable();
        scope
    }

    fn user_set(&mut self) -> UserSet {
        self.stream.subset(&self.everyone, self.shape.set_size)
    }

    fn disjoint_teams(&mut self) -> Vec<UserSet> {
        let mut unplaced = self.everyone.clone();
        let mut teams = Vec::with_capacity(self.shape.user_sets);
        for _ in 0..self.shape.user_sets {
            let team = self.stream.subset(&unplaced, self.shape.set_size);
            unplaced = unplaced.difference(&team);
            teams.push(team);
        }
        teams
    }
}

impl Iterator for Constraints {
    type Item = Constraint;

    /// The order of the draws is part of what a seed means: the scope comes first, then the sets of users.
    fn next(&mut self) -> Option<Constraint> {
        self.remaining = self.remaining.checked_sub(1)?;
        let limit = self.shape.limit;
        let constraint = match self.shape.constraint {
            ConstraintType::Sod => Constraint::SeparationOfDuty { scope: self.scope() },
            ConstraintType::Bod => Constraint::BindingOfDuty { scope: self.scope() },
            ConstraintType::AtMost => Constraint::AtMost { limit, scope: self.scope() },
            ConstraintType::AtLeast => Constraint::AtLeast { limit, scope: self.scope() },
            ConstraintType::Sual => {
                Constraint::SuperUserAtLeast { limit, scope: self.scope(), super_users: self.user_set() }
            }
            ConstraintType::Wl => Constraint::OneTeam { scope: self.scope(), teams: self.disjoint_teams() },
            ConstraintType::Ada => {
                let pair = self.scopes.draw(&mut self.stream);
                let if_users = self.user_set();
                let then_users = self.user_set();
                Constraint::AssignmentDependent { first: pair[0], second: pair[1], if_users, then_users }
            }
            ConstraintType::Capacity => {
                Constraint::Capacity { user: User::new(self.unbound_users.draw(&mut self.stream)), limit }
            }
            ConstraintType::Senior => {
                let pair = self.scopes.draw(&mut self.stream);
                return Some(Constraint::Senior {
                    senior: pair[0],
                    junior: pair[1],
                    attribute: self.attribute.clone()?,
                });
            }
        };
        let Some(attribute) = self.attribute.clone() else { return Some(constraint) };
        ClassCount::of(constraint).map(|(count, scope)| Constraint::ByClass { attribute, count, scope })
    }
}
