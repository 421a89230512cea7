//! Matches steps to the users of their blocks, by shortest augmenting paths. Unlike `solve::matching` it is kept and
//! repaired as the search goes on, and it counts its work.
//!
//! Invariant: no user has more steps than room, and `full` holds those who have no room left. Only users who have a
//! step are ever visited one by one, so nothing but the bitsets grows with n.

use super::blocks::Blocks;
use crate::solve::sets;

/// Steps that have too little room among their users: a Hall violator.
pub(super) struct HallViolator {
    pub steps: Vec<usize>,
    /// Every user of those steps' blocks.
    pub users: Vec<u64>,
}

/// A step to be matched, and its user if it has one.
#[derive(Clone, Copy)]
struct Seat {
    step: usize,
    user: Option<usize>,
}

/// A seat that the search for a path has reached, and the visit whose step would like its user.
#[derive(Clone, Copy)]
struct Visit {
    seat: usize,
    wanted_by: Option<usize>,
}

pub(super) struct IncrementalMatching {
    seats: Vec<Seat>,
    full: Vec<u64>,
    visits: Vec<Visit>,
    /// The users of the steps that have been visited.
    reached: Vec<u64>,
    ticks: u64,
}

impl IncrementalMatching {
    pub fn new(width: usize) -> Self {
        Self { seats: Vec::new(), full: vec![0; width], visits: Vec::new(), reached: vec![0; width], ticks: 20 }
    }

    /// Adds a step without a user, and returns its seat. Seats are numbered from 0.
    pub fn add(&mut self, step: usize) -> usize {
        self.seats.push(Seat { step, user: None });
        self.seats.len() - 1
    }

    pub fn user_at(&self, seat: usize) -> Option<usize> {
        self.seats[seat].user
    }

    /// Each step that has a user, with that user.
    pub fn placed(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.seats.iter().filter_map(|seat| Some((seat.step, seat.user?)))
    }

    pub fn vacate(&mut self, seat: usize) {
        if let Some(user) = self.seats[seat].user.take() {
            sets::remove(&mut self.full, user);
        }
    }

    /// Finds a user for an empty seat, moving others if it must, and returns whether it could.
    pub fn place(&mut self, seat: usize, blocks: &Blocks, room: impl Fn(usize) -> usize) -> bool {
        self.visits.clear();
        self.visits.push(Visit { seat, wanted_by: None });
        let Some((last, free_user)) = self.search(blocks) else { return false };
        let mut handed_on = Some(free_user);
        let mut next = Some(last);
        while let Some(visit) = next.map(|at| self.visits[at]) {
            handed_on = std::mem::replace(&mut self.seats[visit.seat].user, handed_on);
            next = visit.wanted_by;
        }
        let room = room(free_user);
        if room == 1 || self.seats.iter().filter(|seat| seat.user == Some(free_user)).count() == room {
            sets::insert(&mut self.full, free_user);
        }
        self.ticks += if room == 1 { 0 } else { self.seats.len() as u64 / 2 };
        true
    }

    /// Searches breadth first from the visits so far, until one has a user with room. Returns that visit and that user.
    fn search(&mut self, blocks: &Blocks) -> Option<(usize, usize)> {
        self.reached.fill(0);
        let mut at = 0;
        while let Some(visit) = self.visits.get(at) {
            let users = blocks.users(self.seats[visit.seat].step);
            self.ticks += 4 + users.len() as u64;
            if let Some(user) = sets::first_outside(users, &self.full) {
                return Some((at, user));
            }
            if !sets::is_subset(users, &self.reached) {
                self.ticks += self.seats.len() as u64;
                let is_new = |user: usize| sets::contains(users, user) && !sets::contains(&self.reached, user);
                let holders = (0..self.seats.len()).filter(|&seat| self.seats[seat].user.is_some_and(is_new));
                self.visits.extend(holders.map(|seat| Visit { seat, wanted_by: Some(at) }));
                sets::unite(&mut self.reached, users);
            }
            at += 1;
        }
        None
    }

    /// Why the last seat could not be placed.
    pub fn shortage(&self) -> HallViolator {
        let steps = self.visits.iter().map(|visit| self.seats[visit.seat].step).collect();
        HallViolator { steps, users: self.reached.clone() }
    }

    /// Why none of the empty seats can be placed, after all have been tried.
    pub fn shortage_of_all(&mut self, blocks: &Blocks) -> HallViolator {
        let empty = (0..self.seats.len()).filter(|&seat| self.seats[seat].user.is_none());
        self.visits = empty.map(|seat| Visit { seat, wanted_by: None }).collect();
        let path = self.search(blocks);
        assert!(path.is_none(), "a seat that could not be placed stays so");
        self.shortage()
    }

    /// The work done since this was last asked.
    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.ticks)
    }
}
