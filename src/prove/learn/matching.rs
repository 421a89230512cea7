//! Finds steps that have too few users between them, by augmenting paths.

use std::collections::BTreeMap;

use super::view::{Steps, View};

/// Some steps, and every user whom one of them can still have. Those users have too little room for the steps.
pub(super) struct Shortage {
    pub steps: Steps,
    pub users: Vec<usize>,
}

struct Matching<'a> {
    view: &'a View<'a>,
    room: &'a dyn Fn(usize) -> usize,
    /// The steps that each user has been given.
    holders: BTreeMap<usize, Steps>,
}

/// A shortage by which more than `tolerated` of the steps go without a user, if each user takes only so many steps as
/// it has room for.
pub(super) fn shortage(view: &View, steps: Steps, tolerated: usize, room: &dyn Fn(usize) -> usize) -> Option<Shortage> {
    let mut matching = Matching { view, room, holders: BTreeMap::new() };
    let mut crowded = Steps::EMPTY;
    let mut unmatched = 0;
    for step in steps {
        let mut visited = crowded;
        if matching.place(step, &mut visited) {
            continue;
        }
        crowded = visited;
        unmatched += 1;
        if unmatched > tolerated {
            let users = crate::model::distinct(crowded.into_iter().flat_map(|step| view.users(step)));
            return Some(Shortage { steps: crowded, users });
        }
    }
    None
}

impl Matching<'_> {
    fn holders(&self, user: usize) -> Steps {
        self.holders.get(&user).copied().unwrap_or(Steps::EMPTY)
    }

    /// Gives a step a user, and moves steps that have not been visited if it must.
    fn place(&mut self, step: usize, visited: &mut Steps) -> bool {
        visited.insert(step);
        let view = self.view;
        let with_room = view.users(step).find(|&user| self.holders(user).len() < (self.room)(user));
        let Some(user) = with_room.or_else(|| view.users(step).find(|&user| self.make_room(user, visited))) else {
            return false;
        };
        self.holders.insert(user, self.holders(user) | Steps::single(step));
        true
    }

    fn make_room(&mut self, user: usize, visited: &mut Steps) -> bool {
        let moved = self.holders(user).into_iter().find(|&step| !visited.contains(step) && self.place(step, visited));
        if let Some(step) = moved {
            self.holders.insert(user, self.holders(user) & !Steps::single(step));
        }
        moved.is_some()
    }
}
