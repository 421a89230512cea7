//! Matches blocks to users by augmenting paths.
//!
//! A block takes the first user with room, and at most k users are ever taken, so the work does not grow with n.

use std::collections::BTreeMap;

use super::bits::Bits;
use super::state::State;
use super::users::Arena;

/// Some steps or blocks, each with one of its users.
pub(super) struct Matching<'a, const W: usize, const C: usize> {
    state: &'a State<W, C>,
    arena: &'a Arena,
    room: &'a dyn Fn(usize) -> usize,
    holders: BTreeMap<usize, Bits<W>>,
    /// How many found no user.
    pub unmatched: usize,
    /// Those that compete with an unmatched one. Together they have too few users: a Hall violator.
    pub crowded: Bits<W>,
}

impl<'a, const W: usize, const C: usize> Matching<'a, W, C> {
    /// Gives as many of the steps as possible a user of their block, and no user more steps than it has room for.
    pub fn new(state: &'a State<W, C>, arena: &'a Arena, steps: Bits<W>, room: &'a dyn Fn(usize) -> usize) -> Self {
        let mut matching = Self { state, arena, room, holders: BTreeMap::new(), unmatched: 0, crowded: Bits::EMPTY };
        for step in steps {
            // No path through a step that has failed once can succeed later.
            let mut visited = matching.crowded;
            if !matching.augment(step, &mut visited) {
                matching.unmatched += 1;
                matching.crowded = visited;
            }
        }
        matching
    }

    /// Finds the step a user, moving other steps to other users if it must.
    fn augment(&mut self, step: usize, visited: &mut Bits<W>) -> bool {
        visited.insert(step);
        let arena = self.arena;
        let users = self.state.users_of(step);
        let has_room = |user: &usize| self.holders.get(user).map_or(0, Bits::len) < (self.room)(*user);
        if let Some(user) = arena.members(users).find(has_room) {
            self.holders.entry(user).or_insert(Bits::EMPTY).insert(step);
            return true;
        }
        for user in arena.members(users) {
            for holder in self.holders.get(&user).copied().unwrap_or(Bits::EMPTY) {
                if !visited.contains(holder) && self.augment(holder, visited) {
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
