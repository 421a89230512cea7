//! The clause database and unit propagation, with two watched literals.
//!
//! Invariant: a clause is watched on its first two literals, and the first is the one that it implies. The database is
//! reduced before any decision at which the learnt clauses exceed the room that the settings give them.

use std::cmp::Reverse;

use super::reason::{LitReason, Propagation};
use super::settings::Settings;
use crate::solve::cdcl::{ClauseWatch, Lit, Trail, compact};

/// The room for learnt clauses that each reduction adds.
const ROOM_STEP: usize = 100;
/// Clauses with an LBD up to this are the last to be forgotten.
const LOW_LBD: u32 = 3;

/// A clause is a header of these words, and then its literals.
const LENGTH: usize = 0;
/// The LBD when the clause was learnt, or [`PERMANENT`].
const LBD: usize = 1;
/// How many clauses had been learnt when a conflict last needed this one.
const LAST_USE: usize = 2;
const HEADER: usize = 3;

/// Stands for the LBD of a clause that states a constraint, and is never forgotten.
pub(super) const PERMANENT: u32 = 0;
/// Stands for the place of a clause of two literals, all of which is in its watches.
const BINARY: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Clauses {
    words: Vec<u32>,
    /// By literal: the clauses to visit when it becomes false.
    watches: Vec<Vec<ClauseWatch>>,
    learnt: usize,
    learnt_literals: usize,
    /// Counts learnt clauses, and wraps.
    clock: u32,
    reductions: usize,
    pub ticks: u64,
}

impl Clauses {
    pub fn add_variable(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    /// Stores a clause of two or more literals, and returns the reason by which it implies the first.
    pub fn add(&mut self, lits: &[Lit], lbd: u32) -> LitReason {
        let place = self.words.len();
        self.words.extend([compact(lits.len()), lbd, self.clock]);
        self.words.extend(lits.iter().map(|lit| lit.0));
        self.clock = self.clock.wrapping_add(1);
        self.ticks += 8 + lits.len() as u64;
        self.enlist(place)
    }

    /// Counts and watches the clause at a place.
    fn enlist(&mut self, place: usize) -> LitReason {
        let length = self.words[place + LENGTH] as usize;
        if self.words[place + LBD] != PERMANENT {
            self.learnt += 1;
            self.learnt_literals += length;
        }
        let first = Lit(self.words[place + HEADER]);
        let second = Lit(self.words[place + HEADER + 1]);
        let clause = if length == 2 { BINARY } else { compact(place) };
        self.watches[first.index()].push(ClauseWatch { clause, blocker: second });
        self.watches[second.index()].push(ClauseWatch { clause, blocker: first });
        if length == 2 { LitReason::Binary(second) } else { LitReason::Clause(clause) }
    }

    #[inline]
    pub fn lits(&self, place: usize) -> impl Iterator<Item = Lit> + '_ {
        self.words[place + HEADER..][..self.words[place + LENGTH] as usize].iter().map(|&word| Lit(word))
    }

    #[inline]
    pub fn note_use(&mut self, place: usize) {
        self.words[place + LAST_USE] = self.clock;
    }

    /// Visits the clauses that watch a literal which has become false.
    #[inline]
    pub fn propagate(&mut self, falsified: Lit, trail: &mut Trail<LitReason>) -> Propagation {
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        self.ticks += 2 + watches.len() as u64;
        let mut result = Ok(());
        let mut kept = 0;
        let mut next = 0;
        while next < watches.len() && result.is_ok() {
            let watch = watches[next];
            next += 1;
            watches[kept] = watch;
            kept += 1;
            if trail.is_true(watch.blocker) {
                continue;
            }
            if watch.clause == BINARY {
                result = trail.imply(watch.blocker, LitReason::Binary(falsified));
                continue;
            }
            self.ticks += 3;
            let place = watch.clause as usize;
            let length = self.words[place + LENGTH] as usize;
            let (front, rest) = self.words[place + HEADER..][..length].split_at_mut(2);
            let other = Lit(front[0] ^ front[1] ^ falsified.0);
            watches[kept - 1].blocker = other;
            if trail.is_true(other) {
                continue;
            }
            front[0] = other.0;
            if let Some(word) = rest.iter_mut().find(|word| !trail.is_false(Lit(**word))) {
                front[1] = std::mem::replace(word, falsified.0);
                self.watches[front[1] as usize].push(ClauseWatch { clause: watch.clause, blocker: other });
                kept -= 1;
            } else {
                front[1] = falsified.0;
                result = trail.imply(other, LitReason::Clause(watch.clause));
            }
        }
        if next < watches.len() {
            watches.copy_within(next.., kept);
        }
        watches.truncate(watches.len() - (next - kept));
        self.watches[falsified.index()] = watches;
        result
    }

    pub fn bytes(&self) -> usize {
        let watches: usize = self.watches.iter().map(Vec::capacity).sum();
        self.words.capacity() * size_of::<u32>() + watches * size_of::<ClauseWatch>()
    }

    pub fn is_full(&self, settings: &Settings) -> bool {
        let room = (settings.first_room + ROOM_STEP * self.reductions).min(settings.most_room);
        self.learnt >= room || self.learnt_literals >= settings.most_learnt_literals
    }

    /// Clause-database reduction: forgets the less useful half of the learnt clauses, and all that are true at level 0.
    pub fn reduce(&mut self, trail: &mut Trail<LitReason>, settings: &Settings) {
        let mut kept: Vec<usize> = Vec::new();
        let mut learnt = Vec::new();
        for place in self.places() {
            self.detach_reason(place, trail);
            if !self.lits(place).any(|lit| trail.is_fixed(lit)) {
                if self.words[place + LBD] == PERMANENT { kept.push(place) } else { learnt.push(place) }
            }
        }
        learnt.sort_by_cached_key(|&place| self.dispensability(place));
        let mut literals = 0;
        kept.extend(learnt.iter().take(self.learnt / 2).take_while(|&&place| {
            literals += self.words[place + LENGTH] as usize;
            literals <= settings.most_learnt_literals / 2
        }));
        kept.sort_unstable();
        self.ticks += self.words.len() as u64 + self.watches.len() as u64;
        self.keep_only(&kept, trail);
        self.reductions += 1;
    }

    fn places(&self) -> impl Iterator<Item = usize> + '_ {
        let next = |&place: &usize| Some(place + HEADER + *self.words.get(place + LENGTH)? as usize);
        std::iter::successors(Some(0), next).take_while(|&place| place < self.words.len())
    }

    /// Copies the clause to the trail if it is a reason there, so that it may be moved or forgotten.
    fn detach_reason(&self, place: usize, trail: &mut Trail<LitReason>) {
        let first = Lit(self.words[place + HEADER]);
        if trail.is_true(first) && trail.reason_of(first) == LitReason::Clause(compact(place)) {
            trail.write_explanation(first, &self.lits(place).skip(1).collect::<Vec<_>>());
        }
    }

    fn dispensability(&self, place: usize) -> impl Ord + use<> {
        let idle = self.clock.wrapping_sub(self.words[place + LAST_USE]);
        let lbd = self.words[place + LBD];
        (lbd > LOW_LBD && self.words[place + LENGTH] > 2, idle, Reverse(place))
    }

    /// Rebuilds the store from the clauses at these places, without their literals that are false at level 0.
    fn keep_only(&mut self, places: &[usize], trail: &Trail<LitReason>) {
        let old = std::mem::take(&mut self.words);
        self.words.reserve(old.len());
        for watches in &mut self.watches {
            // Otherwise each list would stay as large as it has ever been.
            watches.shrink_to(2 * watches.len());
            watches.clear();
        }
        self.learnt = 0;
        self.learnt_literals = 0;
        for &old_place in places {
            let clause = &old[old_place..][..HEADER + old[old_place + LENGTH] as usize];
            let (header_and_watched, rest) = clause.split_at(HEADER + 2);
            let place = self.words.len();
            self.words.extend(header_and_watched);
            self.words.extend(rest.iter().filter(|&&word| !trail.is_fixed(!Lit(word))));
            self.words[place + LENGTH] = compact(self.words.len() - place - HEADER);
            self.enlist(place);
        }
    }
}
