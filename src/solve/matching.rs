//! Maximum bipartite matching of steps to users, by augmenting paths, for the tree search and the proof writer.
//!
//! A step takes the first user with room, and at most k users are ever taken, so the work does not grow with n.

use std::collections::BTreeMap;

use super::sets::Bits;

/// Some steps, each with one of its users. `W` words hold a set of steps.
pub(crate) struct Matching<const W: usize> {
    /// By user: the steps that the user has been given.
    holders: BTreeMap<usize, Bits<W>>,
    /// How many steps found no user.
    pub unmatched: usize,
    /// The unmatched steps, and those that compete with them. Together they have too few users: a Hall violator.
    pub crowded: Bits<W>,
}

impl<const W: usize> Matching<W> {
    /// Gives as many steps as possible one of their users, and no user more steps than `room` allows. It stops early
    /// once more than `tolerated` steps are unmatched.
    pub fn new<Users: Iterator<Item = usize>>(
        steps: Bits<W>,
        users_of: impl Fn(usize) -> Users,
        room: &dyn Fn(usize) -> usize,
        tolerated: usize,
    ) -> Self {
        let mut matching = Self { holders: BTreeMap::new(), unmatched: 0, crowded: Bits::EMPTY };
        for step in steps {
            // No path through a step that has failed once can succeed later.
            let mut visited = matching.crowded;
            if matching.unmatched <= tolerated && !matching.augment(step, &mut visited, &users_of, room) {
                matching.unmatched += 1;
                matching.crowded = visited;
            }
        }
        matching
    }

    /// Finds the step a user, moving other steps to other users if it must. Returns whether it found one.
    fn augment<Users: Iterator<Item = usize>>(
        &mut self,
        step: usize,
        visited: &mut Bits<W>,
        users_of: &impl Fn(usize) -> Users,
        room: &dyn Fn(usize) -> usize,
    ) -> bool {
        visited.insert(step);
        if let Some(user) = users_of(step).find(|user| self.holders.get(user).map_or(0, Bits::len) < room(*user)) {
            self.holders.entry(user).or_insert(Bits::EMPTY).insert(step);
            return true;
        }
        for user in users_of(step) {
            for holder in self.holders.get(&user).copied().unwrap_or(Bits::EMPTY) {
                if !visited.contains(holder) && self.augment(holder, visited, users_of, room) {
                    let holders = self.holders.entry(user).or_insert(Bits::EMPTY);
                    holders.remove(holder);
                    holders.insert(step);
                    return true;
                }
            }
        }
        false
    }

    /// Each matched step with its user.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.holders.iter().flat_map(|(&user, &steps)| steps.into_iter().map(move |step| (step, user)))
    }
}
