//! A flow of steps through their groups to users with capacities. It finds the steps that overload their users.
//!
//! A user takes one step of a group at most. A group that demands fewer users than it has steps may leave the rest
//! out.

use std::collections::{BTreeMap, BTreeSet};

use super::demand::Demand;
use super::facts::{Facts, Steps};
use crate::model::User;

/// Where a step can go.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    User(User),
    /// Among the steps that the group at this position leaves out.
    LeftOut(usize),
}

struct Flow<'a> {
    facts: &'a Facts,
    groups: &'a [Demand],
    /// By step: the position of its group.
    group_of: Vec<usize>,
    place_of: Vec<Option<Place>>,
    steps_at: BTreeMap<Place, Steps>,
}

/// A step that finds no place, and those that compete with it. The groups have no step in common.
pub(super) fn crowded_steps(groups: &[Demand], facts: &Facts) -> Option<Steps> {
    let steps = facts.users.len();
    let mut flow =
        Flow { facts, groups, group_of: vec![0; steps], place_of: vec![None; steps], steps_at: BTreeMap::new() };
    for (position, group) in groups.iter().enumerate() {
        for step in group.steps {
            flow.group_of[step] = position;
            if let Some(crowded) = flow.augment(step) {
                return Some(crowded);
            }
        }
    }
    None
}

impl Flow<'_> {
    /// Places a step by a breadth-first search for steps to move. If that fails, it gives all the steps it reached.
    fn augment(&mut self, newcomer: usize) -> Option<Steps> {
        // Each with the position here of the step that would take its place.
        let mut queue = vec![(newcomer, 0)];
        let mut reached = Steps::single(newcomer);
        let mut full_places = BTreeSet::new();
        let mut at = 0;
        while let Some(&(step, _)) = queue.get(at) {
            let group = self.group_of[step];
            let Demand { steps: fellows, users: demanded, .. } = self.groups[group];
            for place in self.facts.users[step].iter().map(Place::User).chain([Place::LeftOut(group)]) {
                self.facts.spend(2);
                let holders = self.steps_at.get(&place).copied().unwrap_or(Steps::EMPTY);
                let (rival, room) = match place {
                    Place::User(user) => (holders & fellows, self.facts.capacity_of(user)),
                    Place::LeftOut(_) => (Steps::EMPTY, fellows.len() - demanded),
                };
                let in_the_way = if !rival.is_empty() {
                    rival
                } else if holders.len() < room {
                    self.shift(&queue, at, place);
                    return None;
                } else if full_places.insert(place) {
                    holders
                } else {
                    continue;
                };
                queue.extend((in_the_way & !reached).into_iter().map(|holder| (holder, at)));
                reached |= in_the_way;
            }
            at += 1;
        }
        Some(reached)
    }

    /// Moves a step of the queue to a free place, and each step on the way back to the place that was just left.
    fn shift(&mut self, queue: &[(usize, usize)], mut at: usize, mut place: Place) {
        loop {
            let (step, successor) = queue[at];
            self.steps_at.entry(place).or_insert(Steps::EMPTY).insert(step);
            let Some(left) = self.place_of[step].replace(place) else { return };
            self.steps_at.entry(left).or_insert(Steps::EMPTY).remove(step);
            (at, place) = (successor, left);
        }
    }
}
